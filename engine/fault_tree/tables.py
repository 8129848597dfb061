"""The two tables of the fault-tree method: a tree, or a block diagram."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from engine.evidence import columns as evidence
from engine.fault_tree.shapes.causes import causes_under_one_gate
from engine.fault_tree.shapes.outline import outline_as_parents
from engine.fault_tree.shapes.shorthand import spelled_out
from engine.tables import vocabulary
from engine.tables.editing import default_heading
from engine.tables.headings import bindings_of, unmet
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, Shape, TableSpec

NEGATING_TYPES = ("not", "xor", "nand", "nor")
STATIC_TYPES = ("or", "and", "atleast", *NEGATING_TYPES)
ORDER_TYPES = ("pand", "por", "spare")
RULE_TYPES = ("fdep", "seq")
"""They have no output, and stand outside the tree."""
DYNAMIC_TYPES = (*ORDER_TYPES, *RULE_TYPES)
GATE_TYPES = (*STATIC_TYPES, *DYNAMIC_TYPES)
COLD_SPARE = ("csp", "cold spare", "cold spare gate", "cold standby")
HOT_SPARE = ("hsp", "hot spare", "hot spare gate", "hot standby")
# Their k is filled in at upload, and can then be edited like any other.
_VOTES = tuple(f"{k} {word} {n}" for n in range(2, 10) for k in range(1, n + 1) for word in ("of", "out of", "oo"))
_TYPES = (
    (
        *("event", "basic event", "basic", "be", "undeveloped", "undeveloped event", "primary event", "leaf"),
        *("conditional", "conditional event", "condition", "conditioning", "conditioning event"),
    ),
    ("or", "or gate", "any", "any of", "any of these", "any one of", "either", "either of", "one or more of"),
    ("and", "and gate", "all", "all of", "all of these", "both", "both of", "inhibit", "inhibit gate"),
    (
        "atleast",
        "at least gate",
        "vote",
        "vote gate",
        "voting",
        "voting gate",
        "k of n",
        "k out of n",
        "koon",
        "k/n",
        *_VOTES,
    ),
    ("not", "not gate"),
    ("xor", "xor gate", "exclusive or"),
    ("nand", "nand gate"),
    ("nor", "nor gate", "none of", "neither"),
    ("house", "house event", "switch"),
    ("pand", "pand gate", "priority and", "priority and gate"),
    ("por", "por gate", "priority or", "priority or gate"),
    ("spare", "spare gate", "standby", "failover", "wsp", "warm spare", "warm standby", *COLD_SPARE, *HOT_SPARE),
    ("fdep", "fdep gate", "functional dependency", "dependency"),
    ("seq", "seq gate", "sequence", "sequence enforcing", "sequence enforcer"),
)


def _with_chances(sheet: RawTable, spec: TableSpec) -> RawTable:
    return vocabulary.with_period_understood(sheet, spec, "probability")


def _chances_for_a_period(given: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    if unmet(bindings_of(given, spec), spec) or (sheet := _with_chances(given, spec)) is given:
        return ()
    return [replace(sheet, key=spec.key)]


TREE = TableSpec(
    key="fault_tree",
    title="Fault tree",
    description="One row per gate or event. The top event is the gate that no other gate uses.",
    columns=(
        Column(
            "name",
            "Name",
            Kind.TEXT,
            "The name by which gates list this row among their inputs.",
            aliases=(
                "node",
                "id",
                "event",
                "gate or event",
                "element",
                "identifier",
                "failure",
                "failure mode",
                "fault",
                "event or gate",
                "gate/event",
                "event/gate",
            ),
            required=True,
        ),
        Column(
            "type",
            "Type",
            Kind.CHOICE,
            "An event is a basic failure, and a house is a switch. The others are gates, which combine their inputs.",
            aliases=(
                "gate type",
                "node type",
                "kind",
                "gate",
                "logic",
                "operator",
                "gate logic",
                "logic gate",
                "and/or",
            ),
            required=True,
            choices=_TYPES,
        ),
        Column(
            "inputs",
            "Inputs",
            Kind.TEXT,
            "For a gate: the names of its inputs, separated by semicolons or commas.",
            aliases=("input", "children", "causes", "arguments", "caused by"),
        ),
        Column(
            "k",
            "k",
            Kind.WHOLE,
            "For an atleast gate: how many of its inputs must occur.",
            aliases=("votes", "vote", "threshold", "at least", "min"),
            minimum=1,
        ),
        Column(
            "probability",
            "Probability",
            Kind.PROBABILITY,
            "For an event: its chance of occurring, whatever the mission time. For a house: 1 is on and 0 is off.",
            aliases=(
                *("failure probability", "probability of failure", "prob", "p", "q", "unavailability", "PFD"),
                *("likelihood", "chance"),
            ),
            switch_for=("type", "house"),
            worse="high",
        ),
        Column(
            "failure_rate",
            "Failure rate",
            Kind.RATE,
            "For an event, in place of a probability: failures per hour. An MTBF column can stand in for it.",
            aliases=(*vocabulary.FAILURE_RATE, evidence.RATE_HEADING),
            inverse_aliases=vocabulary.MEAN_TIME_TO_FAILURE,
            worse="high",
        ),
        Column(
            "description",
            "Description",
            Kind.TEXT,
            "What happens, in words.",
            aliases=("label", "comment", "text", "event"),
        ),
        Column(
            "repair_rate",
            "Repair rate",
            Kind.RATE,
            "With a failure rate, if the failure is noticed and repaired: repairs per hour, or an MTTR column.",
            aliases=vocabulary.REPAIR_RATE,
            inverse_aliases=vocabulary.MEAN_TIME_TO_REPAIR,
            worse="low",
        ),
        Column(
            "test_interval",
            "Test interval",
            Kind.TIME,
            "With a failure rate, if the failure stays hidden until a test: the hours between tests.",
            aliases=("proof test interval", "inspection interval", "test period", "tau"),
            worse="high",
            above_minimum=True,
        ),
        Column(
            "shape",
            "Shape",
            Kind.NUMBER,
            "The shape of a Weibull lifetime: above 1 for wear, below 1 for early failures.",
            aliases=("Weibull shape", "Weibull beta"),
            minimum=0.05,
            maximum=100,
        ),
        Column(
            "scale",
            "Scale",
            Kind.TIME,
            "The scale of a Weibull lifetime: the hours by which 63% have failed.",
            aliases=("Weibull scale", "characteristic life", "eta", "Weibull eta"),
            worse="low",
            above_minimum=True,
        ),
        Column(
            "ccf_group",
            "CCF group",
            Kind.TEXT,
            "Events with the same name here have a common cause of failure (CCF), as copies of one program do.",
            aliases=("common cause group", "common cause", "CCF"),
        ),
        Column(
            "beta",
            "Beta",
            Kind.PROBABILITY,
            "The share of an event's failures that strike its whole CCF group at once.",
            aliases=("beta factor", "CCF beta"),
        ),
        Column(
            "beta_of",
            "Beta of",
            Kind.CHOICE,
            "What beta is a share of, for events with a lifetime. Blank is the rate; Open-PSA takes the probability.",
            choices=(("rate",), ("probability",)),
        ),
        Column(
            "first_test",
            "First test",
            Kind.TIME,
            "With a test interval: the hour of the first test, if it is not one interval after the start.",
        ),
        Column(
            "initial_probability",
            "Initial probability",
            Kind.PROBABILITY,
            "With a failure rate: the chance that the event has already occurred at the start.",
        ),
        Column(
            "delay",
            "Delay",
            Kind.TIME,
            "With a Weibull lifetime: the hours before which nothing fails.",
            aliases=("Weibull location", "failure-free time"),
        ),
        Column(
            "dormancy",
            "Dormancy",
            Kind.PROBABILITY,
            "For a spare: the share of its failure rate that holds while it waits. 0 is cold, and 1 or blank is hot.",
            aliases=("dorm", "dormancy factor"),
            worse="high",
            on_request=True,
        ),
        Column(
            "ccf_model",
            "CCF model",
            Kind.CHOICE,
            "In place of a beta, for a group of which only some members may be struck: the model of its CCF factors.",
            choices=(
                ("beta", "beta factor"),
                ("MGL", "multiple Greek letter", "multiple Greek letters"),
                ("alpha", "alpha factor"),
                ("phi", "phi factor"),
            ),
            on_request=True,
        ),
        Column(
            "ccf_factors",
            "CCF factors",
            Kind.TEXT,
            "With a CCF model: its factors in rising order of members struck, separated by semicolons.",
            on_request=True,
        ),
        Column(
            "probability_formula",
            "Probability formula",
            Kind.TEXT,
            "For an event that no other column describes: its probability after t hours, as in 0.01 + 1e-6 * t.",
            on_request=True,
        ),
        *evidence.COLUMNS,
        Column(
            "uncertainty_group",
            "Uncertainty group",
            Kind.TEXT,
            "Uncertain events with the same name here rest on one estimate, so they are high or low together.",
            on_request=True,
        ),
        Column(
            "is_top",
            "Is top",
            Kind.CHOICE,
            "Marks the top event, where that is not the one gate that no other uses.",
            choices=(("yes", "true", "x", "1"), ("no", "false", "0")),
            on_request=True,
        ),
        Column(
            "parent",
            "Parent",
            Kind.TEXT,
            "In place of Inputs, for the whole table: the gate above this row, or several separated by semicolons.",
            aliases=(
                "parent id",
                "parent gate",
                "parent event",
                "parents",
                "feeds",
                "feeds into",
                "input to",
                "output to",
            ),
        ),
    ),
    needs=(("inputs", "parent"),),
    shapes=(
        Shape(
            "an outline, with each row under the gate above it",
            lambda sheet, spec: outline_as_parents(_with_chances(sheet, spec), spec),
        ),
        Shape(
            "a tree in shorthand, with votes such as 2/3 or with blank types for events",
            lambda sheet, spec: spelled_out(_with_chances(sheet, spec), spec),
        ),
        Shape("a tree with chances for a period", _chances_for_a_period),
        Shape(
            "a list of causes, each of which is enough. For causes that must coincide, add an and gate",
            lambda sheet, spec: causes_under_one_gate(_with_chances(sheet, spec), spec),
        ),
    ),
    starter=(
        ("Name", "Type", "Parent", "Probability"),
        ("Outage", "or", "", ""),
        ("Server fails", "event", "Outage", "0.02"),
        ("Power fails", "event", "Outage", "0.005"),
    ),
)

_OF_A_BLOCK = {
    "probability": "The chance that the block is down, whatever the mission time. 0 for a mere junction.",
    "failure_rate": "In place of a probability: failures per hour. An MTBF column can stand in for it.",
    "description": "What the block is, in words.",
    "repair_rate": TREE["repair_rate"].help,
}
_ONLY_OF_A_TREE = ("name", "type", "inputs", "k", "parent", "dormancy", "is_top")

BLOCKS = TableSpec(
    key="blocks",
    title="Block diagram",
    description="One row per block. The system works while a way through working blocks leads from start to end.",
    columns=(
        Column(
            "name",
            "Block",
            Kind.TEXT,
            "The name by which other blocks come after this one.",
            aliases=("component", "unit", "item", "service", "element", "node", "subsystem", "equipment"),
            required=True,
        ),
        Column(
            "comes_after",
            "Comes after",
            Kind.TEXT,
            "The blocks that feed this one, separated by semicolons. Any one of them is enough. Blank is the start.",
            aliases=("predecessors", "predecessor", "after", "follows", "preceded by", "fed by", "upstream"),
        ),
        Column(
            "k",
            "k",
            Kind.WHOLE,
            "How many of the blocks that it comes after must work, if one is not enough.",
            aliases=("needs", "needed", "at least", "predecessors needed"),
            minimum=1,
        ),
        *(
            replace(
                column,
                help=_OF_A_BLOCK.get(column.name, column.help),
                on_request=column.name not in _OF_A_BLOCK,
                switch_for=None,
            )
            for column in TREE.columns
            if column.name not in _ONLY_OF_A_TREE
        ),
        Column(
            "reliability",
            "Reliability",
            Kind.PROBABILITY,
            "In place of a probability: the chance that the block works, whatever the mission time.",
            aliases=("availability", "chance of success", "probability of success", "success probability"),
            worse="low",
            on_request=True,
        ),
        Column(
            "number",
            "Number",
            Kind.TEXT,
            "A number by which Comes after can name this block, as in a project plan.",
            aliases=("id", "no", "nr"),
            on_request=True,
        ),
    ),
    needs=(("comes_after",),),
    starter=(
        ("Block", "Comes after", "MTBF (h)"),
        ("Gateway", "", "50000"),
        ("Server A", "Gateway", "8000"),
        ("Server B", "Gateway", "8000"),
        ("Database", "Server A; Server B", "30000"),
    ),
)

TABLES = (TREE, BLOCKS)


def table_of_rows(source: str, rows: Sequence[Mapping[str, str]]) -> RawTable:
    """A tree from another format, with the columns that its rows fill in."""
    filled = {"name", "type", "inputs", "k", "probability"}
    filled.update(name for name in set[str]().union(*rows) - filled if any(row.get(name) for row in rows))
    columns = [column for column in TREE.columns if column.name in filled]
    cells = zip(*([row.get(column.name, "") for row in rows] for column in columns), strict=True)
    return replace(RawTable.from_rows(TREE.key, source, list(map(default_heading, columns)), cells), decimal="point")
