"""The two tables of the redundancy method."""

from engine.redundancy.limits import MAX_SPARES, MAX_WORKING_UNITS
from engine.redundancy.shapes import with_periods_recognised
from engine.tables import scope, vocabulary
from engine.tables.spec import Column, Kind, Shape, TableSpec

_SUBSYSTEM_ALIASES = ("subsystems", "component", "AST", "module", "stage", "item", "equipment", "tool", "name")
_HELD = (
    "on hand",
    "in hand",
    "in stock",
    "held",
    "owned",
    "already owned",
    "on shelf",
    "on the shelf",
    "in store",
    "on site",
)
_OPTION_ALIASES = ("options", "alternative", "design alternative", "variant", "choice")

SUBSYSTEMS = TableSpec(
    key="subsystems",
    title="Subsystems",
    description="One row per subsystem, or one per alternative part. The system needs every subsystem.",
    columns=(
        Column(
            "subsystem",
            "Subsystem",
            Kind.TEXT,
            "A part of the system that can be given spares.",
            aliases=(*_SUBSYSTEM_ALIASES, "part", "spare part", "spare item", "stock item", "article", "SKU"),
            required=True,
            groups="option",
        ),
        Column(
            "cost",
            "Cost",
            Kind.AMOUNT,
            "The cost of one unit, in any one currency.",
            aliases=(
                *("unit cost", "cost per unit", "cost each", "spare cost", "cost per spare", "price", "unit price"),
                *(
                    "price each",
                    "price per unit",
                    "price per piece",
                    "price per item",
                    "cost per item",
                    "purchase price",
                ),
            ),
            worse="high",
            required=True,
            above_minimum=True,
        ),
        Column(
            "failure_rate",
            "Failure rate",
            Kind.RATE,
            "Failures per hour of one working unit, such as 3e-5. An MTBF column can stand in for it.",
            aliases=vocabulary.FAILURE_RATE,
            inverse_aliases=vocabulary.MEAN_TIME_TO_FAILURE,
            worse="high",
        ),
        Column(
            "reliability",
            "Reliability",
            Kind.PROBABILITY,
            "In place of a failure rate: the chance that one working unit lasts the mission.",
            aliases=("unit reliability", "component reliability", "mission reliability"),
            worse="low",
        ),
        Column(
            "failure_probability",
            "Failure probability",
            Kind.PROBABILITY,
            "In place of a reliability: the chance that one working unit fails during the mission.",
            aliases=("probability of failure", "chance of failure", "failure chance", "unreliability"),
            worse="high",
            on_request=True,
        ),
        Column(
            "units",
            "Working units",
            Kind.WHOLE,
            "How many units must work at the same time. A blank is 1.",
            aliases=(
                *("units needed", "units required", "required units", "required", "needed", "quantity", "qty", "k"),
                *("qty needed", "qty required", "quantity needed", "quantity required", *vocabulary.QUANTITY),
                *vocabulary.INSTALLED,
            ),
            minimum=1,
            maximum=MAX_WORKING_UNITS,
        ),
        Column(
            "mode",
            "Mode",
            Kind.CHOICE,
            "Cold spares cannot fail while they wait, warm ones fail at the standby rate, and active ones run all the "
            "time. A blank is cold, or active for availability.",
            aliases=("redundancy", "redundancy type", "redundancy mode", "spare type", "standby type", "strategy"),
            choices=(
                ("cold", "cold standby", "cold spare", "standby", "spare", "passive"),
                ("warm", "warm standby", "warm spare"),
                ("active", "hot", "hot standby", "hot spare", "parallel", "k out of n", "r out of n"),
            ),
        ),
        Column(
            "standby_rate",
            "Standby rate",
            Kind.RATE,
            "Failures per hour of a warm spare while it waits.",
            aliases=("standby failure rate", "dormant failure rate", "dormant rate", "idle failure rate"),
            inverse_aliases=("standby MTBF", "standby MTTF", "dormant MTBF"),
            worse="high",
        ),
        Column(
            "repair_rate",
            "Repair rate",
            Kind.RATE,
            "Repairs per hour of one failed unit, for availability. An MTTR column can stand in for it.",
            aliases=vocabulary.REPAIR_RATE,
            inverse_aliases=vocabulary.MEAN_TIME_TO_REPAIR,
            worse="low",
        ),
        Column(
            "max_spares",
            "Max spares",
            Kind.WHOLE,
            "The most spares that there is room for. A blank is no limit.",
            aliases=("maximum spares", "most spares", "spares limit", "spare limit", "max"),
        ),
        Column(
            "weight",
            "Weight",
            Kind.AMOUNT,
            "The weight of one unit, or its share of anything else that is limited, such as power or rack space.",
            aliases=("unit weight", "weight per unit", "mass"),
            worse="high",
        ),
        Column(
            "option",
            "Option",
            Kind.TEXT,
            "Names an alternative part. Give the subsystem one row for each, and one of them is chosen.",
            aliases=_OPTION_ALIASES,
        ),
        Column(
            "on_hand",
            "Spares on hand",
            Kind.WHOLE,
            "Spares that you already have. They count in the plan, and cost nothing more. A blank is none.",
            aliases=(
                *(f"{noun} {state}".strip() for noun in ("", "spares", "qty", "quantity", "units") for state in _HELD),
                *(f"{state} spares" for state in ("existing", "current", "available", "owned", "stocked", "on hand")),
                *("spares available", "stock", "spare stock", "current stock", "stock level", "stock on hand"),
                *("inventory", "spares inventory", "already have"),
            ),
            maximum=MAX_SPARES,
            worse="low",
            on_request=True,
        ),
        *scope.COLUMNS,
    ),
    needs=(("failure_rate", "reliability", "failure_probability"),),
    shapes=(Shape("a list of parts, with a period in a heading", with_periods_recognised),),
    starter=(("Subsystem", "Unit cost", "MTBF (h)"), ("Web server", "500", "2000")),
)

OWN_PLAN = TableSpec(
    key="own_plan",
    title="My plan",
    description="Optional: a plan of your own, to compare with the best one.",
    columns=(
        Column(
            "subsystem",
            "Subsystem",
            Kind.TEXT,
            "As named in the Subsystems table. One that is left out gets no spares.",
            aliases=_SUBSYSTEM_ALIASES,
            required=True,
        ),
        Column(
            "spares",
            "Spares",
            Kind.WHOLE,
            "How many spares it gets, beyond its working units and with any that are on hand.",
            aliases=("number of spares", "spare units"),
            required=True,
            maximum=MAX_SPARES,
        ),
        Column("option", "Option", Kind.TEXT, "Which part, where there are several.", aliases=_OPTION_ALIASES),
    ),
)

TABLES = (SUBSYSTEMS, OWN_PLAN)
