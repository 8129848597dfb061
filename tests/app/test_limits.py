"""docs/limits.md states every limit, with the value that the code has."""

import re
from importlib import import_module

from reliscope import paths

# By module: each row of the table, and the constants that it states, in order.
ROWS = {
    "engine.limits": {
        "A file, or the project in a link or a draft": "MAX_FILE_BYTES",
        "A table": "MAX_ROWS MAX_COLUMNS MAX_CELLS",
        "A workbook": "MAX_SHEETS MAX_WORKBOOK_CELLS MAX_WORKBOOK_UNPACKED_BYTES",
        "Text of a workbook, an XML file or a filled-down column": "MAX_EXPANDED_CHARACTERS",
        "A JSON export": "MAX_JSON_OBJECTS MAX_JSON_VALUES",
        "The header": "MAX_HEADER_ROW",
        "A number": "MAX_MAGNITUDE",
        "Problems listed at once": "MAX_PROBLEMS_SHOWN",
    },
    "engine.project.json_file": {
        "Rows of a project": "MAX_LISTS",
    },
    "engine.project.schema": {
        "A project": "MAX_SCENARIOS MAX_TABLES",
    },
    "engine.project.profile_tree": {
        "A fault tree made from a profile": "MAX_PROFILES MAX_RUNS",
    },
    "reliscope.runtime.limits": {
        "One calculation": "MAX_SECONDS MAX_ELAPSED_SECONDS MAX_WORKER_MEGABYTES",
        "Long calculations at once": "MAX_WORKERS",
    },
    "engine.growth.limits": {
        "Tools in a record": "MAX_TOOLS",
        "A table of counts": "MAX_PERIODS MAX_FAILURES",
    },
    "engine.itad.tables": {
        "A count": "MAX_COUNT",
    },
    "engine.itad.assessments": {
        "Reviews": "MAX_SNAPSHOTS",
    },
    "engine.itad.calibration": {
        "Rules": "MAX_RULES",
    },
    "engine.profile.limits": {
        "All profiles": "MAX_STEPS MAX_TOOL_RUNS",
        "An uncertain tool's modules, times the ways that activities sum them": "MAX_SUMMED_MODULES",
    },
    "engine.fault_tree.limits": {
        "A tree": "MAX_TREE_ROWS MAX_INPUTS MAX_OPERATIONS",
        "Solving a tree": "MAX_NODES MAX_SECONDS",
        "A dynamic module": "MAX_DYNAMIC_ROWS MAX_DYNAMIC_STATES MAX_DYNAMIC_WORK",
        "Common causes of one MGL, alpha or phi group": "MAX_COMMON_CAUSES",
        "A probability formula": "MAX_FORMULA_PARTS",
        "Cut sets counted": "MAX_CUT_SETS",
        "Diagram nodes times cut-set orders": "MAX_ORDER_COUNTS MAX_LONG_ORDER_COUNTS",
        "Cut sets asked for": "MAX_LISTED_CUT_SETS",
        "Events in all listed cut sets": "MAX_LISTED_EVENTS",
        "Fussell–Vesely; the gates' probabilities": "FUSSELL_VESELY_STEPS GATE_PROBABILITY_STEPS",
    },
    "engine.fault_tree.open_psa.document": {
        "Open-PSA XML": "MAX_ELEMENTS MAX_DEPTH",
    },
    "engine.redundancy.limits": {
        "Subsystems and options": "MAX_ROWS",
        "One subsystem": "MAX_WORKING_UNITS MAX_SPARES",
        "Spare counts to weigh, in all": "MAX_CHOICES",
        "The search for spares": "MAX_PARTIAL_PLANS",
    },
    "engine.redundancy.architectures": {
        "Copies in an architecture": "MAX_COPIES",
    },
    "engine.markov.analysis": {
        "A system": "MAX_COMPONENTS MAX_STATES MAX_ROWS",
    },
    "engine.markov.tables": {
        "Units of a component": "MAX_UNITS",
    },
    "engine.markov.parameters": {
        "Parameters": "MAX_PARAMETERS",
    },
    "engine.markov.formulas": {
        "A formula": "MAX_FORMULA_LENGTH MAX_NESTING",
    },
    "engine.plan.limits": {
        "Actions": "MAX_ACTIONS MAX_EFFECTS",
        "Ways to combine one tool's actions": "MAX_COMBINATIONS",
        "The search for actions": "MAX_SEARCH_CELLS SORTING_CELLS",
        "The exact budget curve": "MAX_CURVE_PLANS MAX_CURVE_CELLS",
        "A plan across methods": "MAX_JOINED_OPTIONS MAX_SPARE_OPTIONS MAX_JOINT_SEARCH_CELLS",
        "Its options times columns": "MAX_JOINT_CELLS",
        "Combinations of actions in a dynamic module": "MAX_CHAIN_WORK",
    },
    "engine.evidence.limits": {
        "Uncertain values; profiles; diagram nodes": "MAX_UNCERTAIN_VALUES MAX_PROFILES MAX_DIAGRAM_NODES",
        "Linked and uncertain": "MAX_SUBSYSTEMS MAX_COMPONENTS",
    },
    "reliscope.reviews.limits": {
        "Stored projects, compressed": "MAX_SNAPSHOT_BYTES MAX_STORE_BYTES",
        "A self-contained link": "MAX_INLINE_CHARACTERS",
        "Links": "MAX_LINKS_PER_KEY MAX_KEYS_PER_BROWSER MAX_VERSIONS_PER_LINK",
        "New links in an hour": "MAX_LINKS_PER_KEY_AND_HOUR MAX_LINKS_PER_HOUR",
        "A name; a comment": "MAX_NAME_CHARACTERS MAX_COMMENT_CHARACTERS",
        "Comments on a link": "MAX_COMMENTS_PER_LINK MAX_COMMENTS_PER_LINK_AND_MINUTE",
    },
}


def spelled(name, value):
    if isinstance(value, float):
        return f"{value:g}".replace("+", "")
    return f"{value >> 20 if name.endswith('_BYTES') else value:,}"


def test_the_stated_limits_are_the_real_ones():
    lines = (paths.SITE / "docs" / "limits.md").read_text(encoding="utf-8").splitlines()
    cells = [line.split("|") for line in lines if line.startswith("|")][2:]
    stated = {row[2].strip(): re.findall(r"\d+(?:[,e]\d+)*", row[3]) for row in cells}
    assert stated == {
        what: [spelled(name, getattr(import_module(module), name)) for name in names.split()]
        for module, rows in ROWS.items()
        for what, names in rows.items()
    }


def test_no_limit_is_left_out():
    for path in (path for package in ("engine", "reliscope") for path in (paths.SITE / package).rglob("limits.py")):
        module = ".".join(path.relative_to(paths.SITE).with_suffix("").parts)
        declared = {name for name in vars(import_module(module)) if name.startswith("MAX_")}
        assert declared <= set(" ".join(ROWS[module].values()).split()), module
