"""The tables of the Markov method: plain equipment, ready-made pairs, and the three tables of a chain of one's own."""

import math

from engine.markov.shapes import matrix_as_transitions, with_columns_recognised
from engine.tables import scope, vocabulary
from engine.tables.spec import Column, Kind, Shape, TableSpec

MAX_UNITS = 200
_MATRIX = Shape(
    "a matrix of transitions",
    lambda sheet, _: matrix_as_transitions(sheet, STATES, TRANSITIONS),
)
_SIDES = {"sw": "software", "hw": "hardware"}
_COMPONENT_ALIASES = ("components", "subsystem", "equipment")
# After "software", a unit such as FIT would no longer be taken for one, and a recovery is the switch by hand.
_RATE_WORDS = tuple(name for name in vocabulary.FAILURE_RATE if not name.startswith(("FIT", "FPMH", "failures")))
_REPAIR_TIME_WORDS = tuple(name for name in vocabulary.MEAN_TIME_TO_REPAIR if "recover" not in name)


def _headings(side: str, *names: str) -> tuple[str, ...]:
    """The ways to head one side's column: "MTBF SW", "software MTBF" and so on."""
    return tuple(
        text for name in names for word in (side.upper(), _SIDES[side]) for text in (f"{word} {name}", f"{name} {word}")
    )


def _pair_column(stem: str, side: str, label: str, kind: Kind, meaning: str, *names: str, **more: object) -> Column:
    word = _SIDES[side]
    return Column(
        f"{stem}_{side}",
        f"{word.capitalize()} {label}",
        kind,
        meaning.format(side=word),
        aliases=_headings(side, label, *names),
        required=True,
        **more,  # type: ignore[arg-type]
    )


def _pair_columns() -> list[Column]:
    failure = "How often the {side} of one of the two units fails, per hour. An MTBF column can stand in for it."
    repair = "Repairs of failed {side} per hour: 0.25 means that one takes 4 hours. An MTTR column can stand in for it."
    recovery = "Hours to switch to the backup by hand after a {side} failure, when the automatic switch has failed."
    coverages = (
        ("cd", "detection", "The share of {side} failures that are noticed."),
        ("ci", "isolation", "The share of noticed {side} failures that are traced to the right unit."),
        ("cr", "recovery", "The share of traced {side} failures after which the backup takes over by itself."),
    )
    return [
        *(
            _pair_column(
                "lambda",
                side,
                "failure rate",
                Kind.RATE,
                failure,
                *_RATE_WORDS,
                inverse_aliases=_headings(side, *vocabulary.MEAN_TIME_TO_FAILURE),
                worse="high",
            )
            for side in _SIDES
        ),
        *(
            _pair_column(
                "mu",
                side,
                "repair rate",
                Kind.RATE,
                repair,
                "μ",
                inverse_aliases=_headings(side, *_REPAIR_TIME_WORDS),
                worse="low",
            )
            for side in _SIDES
        ),
        *(
            _pair_column(
                "tr",
                side,
                "manual recovery time",
                Kind.TIME,
                recovery,
                "recovery time",
                above_minimum=True,
                worse="high",
            )
            for side in _SIDES
        ),
        *(
            _pair_column(stem, side, f"{step} coverage", Kind.PROBABILITY, meaning, worse="low")
            for side in _SIDES
            for stem, step, meaning in coverages
        ),
    ]


def _chain_name(meaning: str, groups: str = "") -> Column:
    return Column("component", "Component", Kind.TEXT, meaning, aliases=(*_COMPONENT_ALIASES, "chain"), groups=groups)


def _description(meaning: str) -> Column:
    return Column("description", "Description", Kind.TEXT, meaning, aliases=("meaning", "explanation", "comment"))


EQUIPMENT = TableSpec(
    key="equipment",
    title="Equipment",
    description="The simplest form: one row per kind of unit, with how often one fails and how long its repair takes.",
    columns=(
        Column(
            "component",
            "Component",
            Kind.TEXT,
            "The name of this kind of unit. The system is up only while every component is.",
            # Not "name": a list of tools has that beside its rates.
            aliases=(
                *(*_COMPONENT_ALIASES, "item", "part", "device", "machine", "asset", "server", "service"),
                *("dependency", "application", "system", "resource", "provider", "vendor", "supplier"),
            ),
            required=True,
        ),
        Column(
            "failure_rate",
            "Failure rate",
            Kind.RATE,
            "Failures per hour of one unit, such as 5e-4. An MTBF column can stand in for it.",
            # This table has two rates, so a bare "Rate" could be either.
            aliases=tuple(name for name in vocabulary.FAILURE_RATE if name != "rate"),
            inverse_aliases=vocabulary.MEAN_TIME_TO_FAILURE,
            worse="high",
            required=True,
            stand_ins=("availability",),
            alternatives=("period_downtime",),
        ),
        Column(
            "repair_rate",
            "Repair rate",
            Kind.RATE,
            "Repairs per hour of one failed unit: 0.25 means that it is out for 4 hours, all waiting included. "
            "An MTTR column can stand in for it.",
            aliases=vocabulary.REPAIR_RATE,
            inverse_aliases=vocabulary.MEAN_TIME_TO_REPAIR,
            worse="low",
            required=True,
            stand_ins=("availability",),
            alternatives=("period_downtime",),
        ),
        Column(
            "units",
            "Units",
            Kind.WHOLE,
            "How many there are, spares included. A blank is as many as are needed, or 1.",
            aliases=(
                "quantity",
                "qty",
                "installed",
                "units installed",
                "number of units",
                "no of units",
                *vocabulary.QUANTITY,
                "nodes",
                *vocabulary.INSTALLED,
            ),
            minimum=1,
            maximum=MAX_UNITS,
        ),
        Column(
            "needed",
            "Needed",
            Kind.WHOLE,
            "How many must work: 1 for a redundant pair. A blank is all of them.",
            aliases=(
                *("units needed", "units required", "required units", "required", "working units"),
                *("qty needed", "qty required", "quantity needed", "quantity required"),
                *(
                    "min required",
                    "minimum required",
                    "min needed",
                    "minimum needed",
                    "min units",
                    "min healthy",
                    "quorum",
                ),
                *("instances needed", "instances required", "replicas needed", "replicas required", "must work"),
            ),
            minimum=1,
            maximum=MAX_UNITS,
        ),
        Column(
            "redundancy",
            "Redundancy",
            Kind.TEXT,
            "In place of Needed: N+1, 2N, 1+1, 2 of 3, active/passive or none. It must fit the units installed.",
            aliases=(
                *(f"redundancy {word}" for word in ("scheme", "level", "model", "type", "mode", "configuration")),
                *("redundant", "sparing", "voting", "k of n", "k out of n", "KooN", "MooN"),
            ),
            on_request=True,
        ),
        Column(
            "availability",
            "Availability",
            Kind.PROBABILITY,
            "In place of the failure rate: the share of time that one unit is up, such as an SLA of 99.9%. "
            "Without an MTTR beside it, there are only long-run figures.",
            aliases=(
                *("uptime", "monthly uptime", "annual uptime", "uptime percentage", "service availability", "avail"),
                *("SLA", "uptime SLA", "SLA uptime", "availability SLA", "SLA availability", "SLO", "service level"),
                *("guaranteed uptime", "guaranteed availability", "uptime guarantee", "uptime commitment"),
            ),
            above_minimum=True,
            worse="low",
            on_request=True,
        ),
        Column(
            "period_downtime",
            "Downtime in the period",
            Kind.TIME,
            "In place of the rates: how long the component was down in all, as in Total downtime last year (min).",
            worse="high",
            on_request=True,
        ),
        Column(
            "period_outages",
            "Outages in the period",
            Kind.NUMBER,
            "With a total downtime: how many outages made it up. The two give the MTBF and the MTTR.",
            worse="high",
            on_request=True,
        ),
        Column(
            "period_observed",
            "Period observed",
            Kind.TIME,
            "With a total downtime: the time that it covers, such as 90 days, unless a heading says so.",
            aliases=("observation period", "time observed", "observed time"),
            above_minimum=True,
            worse="low",
            on_request=True,
        ),
        *scope.COLUMNS,
    ),
    needs_sheet_name=True,
    shapes=(Shape("a list of equipment, with a column known by its values", with_columns_recognised),),
    starter=(("Component", "MTBF (h)", "MTTR (h)"), ("Web server", "2000", "4")),
)

PAIR_VALUES = tuple(_pair_columns())

COMPONENTS = TableSpec(
    key="components",
    title="Components",
    description="One row per component: a main unit and its backup, each with hardware and software.",
    columns=(
        Column(
            "component",
            "Component",
            Kind.TEXT,
            "The name of the pair. The system is up only while every component is.",
            aliases=(*_COMPONENT_ALIASES, "name", "pair", "item"),
            required=True,
        ),
        *PAIR_VALUES,
        *scope.COLUMNS,
    ),
)

STATES: TableSpec = TableSpec(
    key="states",
    title="States",
    description="For a chain of your own: the conditions that a component can be in.",
    columns=(
        Column(
            "state", "State", Kind.TEXT, "The state's name or number.", aliases=("states", "name", "id"), required=True
        ),
        Column(
            "up",
            "Up",
            Kind.YES_NO,
            "Whether the component does its job in this state.",
            aliases=("is up", "up/down", "up or down", "working", "operational", "available", "status", "state type"),
            required=True,
            choices=(
                ("up", "working", "operational", "available", "ok", "success", "degraded"),
                ("down", "failed", "failure", "unavailable"),
            ),
        ),
        Column(
            "initial",
            "Initial probability",
            Kind.PROBABILITY,
            "The chance of starting in this state. If all are blank, the chain starts in its first state.",
            aliases=("start probability", "starting probability", "initial state", "start", "init", "p0"),
        ),
        _description("What the state means."),
        _chain_name("Which chain the state belongs to, if there are several in series.", groups="state"),
    ),
    # A matrix with a state called Up has the headings of this table.
    shapes=(_MATRIX,),
)

TRANSITIONS: TableSpec = TableSpec(
    key="transitions",
    title="Transitions",
    description="For a chain of your own: how it moves from state to state.",
    columns=(
        Column(
            "from",
            "From",
            Kind.TEXT,
            "The state that is left.",
            aliases=("from state", "source", "source state", "origin"),
            required=True,
            groups="to",
        ),
        Column(
            "to",
            "To",
            Kind.TEXT,
            "The state that is entered.",
            aliases=("to state", "target", "target state", "destination", "next state"),
            required=True,
        ),
        Column(
            "rate",
            "Rate",
            Kind.RATE,
            "How often this happens, per hour: a number, or arithmetic over the parameters such as 2*lambda*(1-c).",
            aliases=("transition rate", "rates", "intensity", "transition intensity"),
            inverse_aliases=("mean time",),
            required=True,
            stand_ins=("probability",),
            # A row's diagonal may be negative. Any other negative rate is refused when the chain is built.
            minimum=-math.inf,
            formulas=True,
        ),
        _chain_name("Which chain the transition belongs to, if there are several in series.", groups="from"),
        Column(
            "probability",
            "Probability",
            Kind.PROBABILITY,
            "In place of every rate: the chance of this move in one step, whose length is then asked for.",
            aliases=("transition probability", "probability per step", "chance", "prob"),
            on_request=True,
        ),
    ),
    shapes=(_MATRIX,),
)

PARAMETERS = TableSpec(
    key="parameters",
    title="Parameters",
    description="For a chain of your own: the named values that its rates use.",
    columns=(
        Column(
            "parameter",
            "Parameter",
            Kind.TEXT,
            "A name of letters, digits and underscores, such as mttr. Capitals count.",
            aliases=("parameters", "param", "symbol", "variable", "constant", "name"),
            required=True,
        ),
        Column(
            "value",
            "Value",
            Kind.NUMBER,
            "A number such as 0.001, 95%, 30 min or 2 per year, or arithmetic over other parameters.",
            aliases=("values",),
            required=True,
            minimum=-math.inf,
            formulas=True,
        ),
        Column(
            "unit",
            "Unit",
            Kind.TEXT,
            "The value's unit, such as min, per year, FIT or %. Without one, times are hours and rates are per hour.",
            aliases=("units", "UoM", "unit of measure"),
        ),
        _description("What the parameter means. Charts and advice use these words."),
        _chain_name("The one chain that this value is for. If blank, it is for all."),
    ),
)

TABLES = (EQUIPMENT, COMPONENTS, STATES, TRANSITIONS, PARAMETERS)
