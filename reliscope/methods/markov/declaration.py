"""The Markov availability method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine import markov
from engine.errors import InputError
from engine.links import FAILURE_PROBABILITY, FAILURE_RATE, REPAIR_RATE
from engine.markov import MarkovResult, links
from engine.markov.analysis import FIGURE_NAMES
from engine.markov.component import Figures
from engine.markov.diagonal import STEP_QUESTION
from engine.markov.implied_states import DOWN_QUESTION, state_names
from engine.markov.tables import COMPONENTS, EQUIPMENT, STATES, TRANSITIONS
from engine.progress import Progress
from engine.tables.cells.spelling import clean_name
from engine.tables.editing import blank_table
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, TableSpec
from engine.tables.table import Table
from reliscope.declaration import (
    BAD_SETTING,
    PROJECT_EXAMPLE,
    Example,
    Interval,
    LinkColumn,
    Method,
    Offer,
    Setting,
    Values,
)
from reliscope.methods.markov import answer, explanation, tables
from reliscope.views import uncertainty

_MOST_OPTIONS = 1000

TARGET = Setting(
    Column(
        "target",
        "Target availability",
        Kind.PROBABILITY,
        "The share of time that the system must be up in the long run, such as 0.9999 or 99.99%.",
    ),
    verdict_only=True,
    after_analysis=True,
)
HOURS = Setting(
    Column(
        "hours",
        "Mission hours",
        Kind.TIME,
        "How long the system must run without going down, for mission reliability. 30 days and 1 year work too.",
        required=True,
    ),
    default="720",
)
DOWN = Setting(
    Column(
        "down", "Down states", Kind.TEXT, "For transitions without a States table: a state in which the system is down."
    ),
    options=lambda found: _states_to_choose(found),
    several=True,
    placeholder="Choose one or more",
)
STEP = Setting(
    Column(
        "step",
        "Length of a step",
        Kind.TIME,
        "For transitions that are chances per step: how many hours one step lasts. 1 day works too.",
        above_minimum=True,
    ),
    shown=lambda texts: bool(texts["step"] or texts["down"]),
)


def _states_to_choose(found: Sequence[Table]) -> list[str]:
    if any(table.spec == STATES for table in found):
        return []
    return [name for table in found if table.spec == TRANSITIONS for name in state_names(table)[:_MOST_OPTIONS]]


def _analyse(found: Sequence[Table], values: Values, progress: Progress) -> MarkovResult:
    down = list(filter(None, map(clean_name, (values["down"] or "").split(";"))))
    try:
        return markov.analyse(found, values["hours"], progress, down=down, step=values["step"])
    except InputError as error:
        if error.problems[0].kind not in (DOWN_QUESTION, STEP_QUESTION):
            raise
        # The file is sound, so it loads, and the page asks.
        raise InputError(replace(error.problems[0], kind=BAD_SETTING)) from None


def _figures(figures: Figures) -> dict[str, float]:
    return {name: getattr(figures, name) for name in FIGURE_NAMES}


def _to_json(result: MarkovResult, values: Values) -> dict[str, Any]:
    components = {name: _figures(part) for name, part in result.components.items()}
    return {"hours": result.hours, **_figures(result), "components": components}


def _blank(spec: TableSpec) -> RawTable:
    """Equipment is known by its mean times, and one typed under a rate's heading would pass for a rate."""
    if spec != EQUIPMENT:
        return blank_table(spec)
    return RawTable.from_rows(spec.key, spec.title, ["Component", "MTBF (h)", "MTTR (h)", "Units", "Needed"], [])


METHOD = Method[MarkovResult](
    key="markov",
    order=50,
    title="Availability",
    question="With repair and failover, how often is the system down?",
    glossary="List each component with its MTBF (mean time between failures) and MTTR (mean time to repair), or SLA.",
    suits="MTBFs or SLAs",
    icon=":material/autorenew:",
    tables=markov.TABLES,
    main_tables=(EQUIPMENT, COMPONENTS, TRANSITIONS),
    settings=(TARGET, HOURS, DOWN, STEP),
    examples=(
        Example(
            "Three redundant pairs",
            "illustrative values in the model of Vasilescu",
            ("markov/components.csv",),
            {"target": "0.9999"},
        ),
        Example(
            "Two servers with failover",
            "an illustrative chain",
            ("markov/states.csv", "markov/transitions.csv", "markov/parameters.csv"),
            {"target": "0.99995"},
        ),
        Example("A list of equipment", "illustrative MTBF and MTTR", ("markov/equipment.csv",), {"target": "0.9999"}),
    ),
    analyse=_analyse,
    answer=lambda result, values: answer.answer(result, values["target"]),
    result_tables=lambda result, values: tables.result_tables(result),
    to_json=_to_json,
    key_numbers=_figures,
    target=TARGET,
    offers=(
        Offer("component", FAILURE_PROBABILITY, "a component going down in the mission", links.mission_chances),
        Offer("component down", FAILURE_PROBABILITY, "a component's long-run unavailability", links.unavailabilities),
    ),
    accepts=(
        LinkColumn(EQUIPMENT, "failure_rate", FAILURE_RATE),
        LinkColumn(EQUIPMENT, "repair_rate", REPAIR_RATE),
        LinkColumn(COMPONENTS, "lambda_sw", FAILURE_RATE),
        LinkColumn(COMPONENTS, "mu_sw", REPAIR_RATE),
    ),
    interval=Interval(
        lambda result, tables, _: links.sample_availability(result, tables),
        lambda _: "availability",
        keys=("steady_availability", "steady_unavailability"),
    ),
    project_example=Example(
        PROJECT_EXAMPLE,
        "illustrative hardware under three of the tools",
        ("project/components.csv",),
        {"hours": "720", "target": "0.9999"},
    ),
    explanation=explanation.TEXT + uncertainty.EXPLANATION,
    # So it has a template of its own, and no empty tab whose rows would join the example.
    alternatives=(EQUIPMENT,),
    blank=_blank,
)
