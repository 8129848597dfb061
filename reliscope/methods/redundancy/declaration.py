"""The redundancy method."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine import redundancy
from engine.errors import InputError
from engine.links import FAILURE_PROBABILITY, FAILURE_RATE, LinkedValue
from engine.progress import Progress
from engine.redundancy import Design, RedundancyResult, compare_architectures
from engine.redundancy.architectures import MAX_COPIES, Comparison
from engine.redundancy.links import sample_plan, subsystem_chances
from engine.redundancy.tables import SUBSYSTEMS
from engine.tables.checking import read_value
from engine.tables.spec import Column, Kind
from engine.tables.table import Table
from reliscope.declaration import PROJECT_EXAMPLE, Example, Interval, LinkColumn, Method, Offer, Setting, Values
from reliscope.methods.redundancy import answer, explanation, export, tables
from reliscope.methods.redundancy.wording import measure
from reliscope.projects.planned import PlannedValue
from reliscope.views import uncertainty

TARGET = Setting(
    Column(
        "target",
        "Target",
        Kind.PROBABILITY,
        "Find the cheapest plan with at least this reliability or availability, such as 0.99.",
        above_minimum=True,
    ),
    replaces=("budget",),
)
BUDGET = Setting(
    Column("budget", "Or a budget", Kind.AMOUNT, "In place of a target: find the best plan that costs at most this."),
    replaces=("target",),
)
HOURS = Setting(
    Column("hours", "Mission hours", Kind.TIME, "How long the system must last without repair. 90 days works too."),
)
MAX_WEIGHT = Setting(
    Column("max_weight", "Weight limit", Kind.AMOUNT, "The most that the plan may weigh, in the table's unit."),
    follows_data=True,
)
AVAILABILITY = Setting(
    Column(
        "availability",
        "Units are repaired (availability)",
        Kind.YES_NO,
        "Plan for the long-run share of time that the system is up. Each row then needs a repair rate or an MTTR.",
    ),
)
COUNT_WORKING_UNITS = Setting(
    Column(
        "count_working_units",
        "Count the working units too",
        Kind.YES_NO,
        "Cost and weight count every unit, not only the spares. With alternative parts they always do.",
    )
)


def _in_tab(name: str, label: str, kind: Kind, help: str, default: str = "", blank: str = "", **limits: Any) -> Setting:
    """A setting of the Architectures tab. A bad value hides every tab, so the box then moves beside the answer."""
    meaning = f"Architectures: {help}" + (f" A blank is {blank}." if blank else "")
    column = Column(name, label, kind, meaning, required=bool(default), **limits)

    def is_bad(texts: Mapping[str, str]) -> bool:
        try:
            read_value(texts[name], column)
        except InputError:
            return True
        return False

    return Setting(column, default, placeholder=blank, follows_data=True, shown=is_bad)


def _rate(name: str, label: str, help: str, blank: str = "the AST's rate") -> Setting:
    return _in_tab(name, label, Kind.RATE, help, blank=blank, above_minimum=True)


ARCHITECTURE_BASIS = (
    _rate("ast_rate", "AST failure rate", "failures per hour.", "the first subsystem's"),
    _in_tab("ast_hours", "Compare at (hours)", Kind.TIME, "the time to compare at.", blank="the mission hours"),
)
ARCHITECTURE_DETAILS = (
    _in_tab("k", "k out of n: needed", Kind.WHOLE, "how many copies must agree.", str(Design.k), minimum=1),
    _in_tab("n", "k out of n: copies", Kind.WHOLE, "how many run.", str(Design.n), minimum=1, maximum=MAX_COPIES),
    _rate("second_rate", "Second AST's rate", "the second AST's rate in a TMR of different ASTs."),
    _rate("third_rate", "Third AST's rate", "the third AST's rate in a TMR of different ASTs."),
    _rate("spare_rate", "Spare's running rate", "the spare's rate once it takes over."),
    _in_tab(
        "waiting_rate",
        "Warm spare's rate",
        Kind.RATE,
        "a warm spare's rate while it waits.",
        blank="a tenth of its running rate",
    ),
    _in_tab(
        "voter",
        "Voter's reliability",
        Kind.PROBABILITY,
        "the chance that the voter or comparator works.",
        f"{Design.voter:g}",
        above_minimum=True,
    ),
    _in_tab(
        "diagnosis",
        "Diagnosis chance",
        Kind.PROBABILITY,
        "when two copies disagree, the chance that the faulty one is found.",
        f"{Design.diagnosis:g}",
    ),
    _in_tab(
        "compensation",
        "Compensation chance",
        Kind.PROBABILITY,
        "in a TMR with one faulty AST, the chance that an error in another still leaves the vote right.",
        f"{Design.compensation:g}",
    ),
)
ARCHITECTURE_SETTINGS = (*ARCHITECTURE_BASIS, *ARCHITECTURE_DETAILS)


def comparison_of(result: RedundancyResult, values: Values) -> Comparison:
    """The Architectures tab's result. Raises InputError while its settings are incomplete."""
    system, first = result.system, result.plan.parts[0]
    own_rate = system.exposure[first] / system.hours if system.hours else system.failure_rate[first]
    rate = values["ast_rate"] or float(own_rate)
    hours = system.hours if values["ast_hours"] is None else values["ast_hours"]
    if hours is None:
        raise InputError('Enter the time to compare them at, under "Compare at (hours)".')
    if not rate > 0:
        raise InputError('Enter the "AST failure rate".')
    same_name = ("second_rate", "third_rate", "spare_rate", "waiting_rate", "voter", "diagnosis", "compensation")
    others = {name: values[name] for name in same_name}
    return compare_architectures(Design(rate, hours, k=int(values["k"]), n=int(values["n"]), **others))


def _analyse(given: Sequence[Table], values: Values, progress: Progress) -> RedundancyResult:
    options = ("availability", "target", "budget", "max_weight", "count_working_units")
    result = redundancy.analyse(given, values["hours"], progress=progress, **{name: values[name] for name in options})
    try:
        if _asks_for_comparison(values):
            comparison_of(result, values)
    except InputError as error:
        return replace(result, notes=(*result.notes, f"The architectures were not compared. {error}"))
    return result


def _asks_for_comparison(values: Values) -> bool:
    return any(values[s.name] != read_value(s.default, s.column) for s in ARCHITECTURE_SETTINGS)


def _asked_comparison(result: RedundancyResult, values: Values) -> Comparison | None:
    """Tables and JSON hold the architectures once any of their settings is given."""
    try:
        return comparison_of(result, values) if _asks_for_comparison(values) else None
    except InputError:
        return None  # The result's notes say why.


def _subsystems(result: RedundancyResult) -> dict[str, LinkedValue]:
    offered, today = subsystem_chances(result), subsystem_chances(result, result.without_buying)
    return {
        name: PlannedValue(**vars(value), today=today[name], condition="with the planned spares") if to_buy else value
        for (name, value), to_buy in zip(offered.items(), result.plan.to_buy.tolist(), strict=True)
    }


METHOD = Method[RedundancyResult](
    key="redundancy",
    order=40,
    title="Redundancy",
    question="What is the cheapest set of spares that meets the target?",
    glossary="The system needs all its subsystems. A spare is an extra unit that takes over when a working one fails.",
    suits="parts and prices",
    icon=":material/content_copy:",
    tables=redundancy.TABLES,
    main_tables=(SUBSYSTEMS,),
    settings=(TARGET, BUDGET, HOURS, MAX_WEIGHT, AVAILABILITY, COUNT_WORKING_UNITS, *ARCHITECTURE_SETTINGS),
    examples=(
        Example(
            "Three software modules",
            "the published example of Vasilescu, with the working units that its tables imply",
            ("redundancy/three_modules.csv",),
            {"hours": "3000", "target": "0.95", "second_rate": "0.0005", "third_rate": "0.0003"},
        ),
        Example(
            "Ground station",
            "illustrative, with alternative parts, mixed spares and a weight limit",
            ("redundancy/ground_station.csv",),
            {"hours": "2000", "target": "0.98", "max_weight": "160"},
        ),
        Example(
            "Web service",
            "illustrative, with repair",
            ("redundancy/web_service.csv",),
            {"availability": "yes", "target": "0.99999", "ast_hours": "720"},
        ),
    ),
    analyse=_analyse,
    answer=lambda result, values: answer.answer(result),
    result_tables=lambda result, values: tables.result_tables(result, _asked_comparison(result, values)),
    to_json=lambda result, values: export.to_json(result, _asked_comparison(result, values)),
    key_numbers=lambda result: {
        "cost": result.plan.cost,
        "reliability": result.plan.reliability,
        "unreliability": result.plan.unreliability,
    },
    target=TARGET,
    offers=(
        Offer(
            "subsystem",
            FAILURE_PROBABILITY,
            "a subsystem with its planned spares",
            lambda result, _: _subsystems(result),
        ),
    ),
    accepts=(LinkColumn(SUBSYSTEMS, "failure_rate", FAILURE_RATE),),
    interval=Interval(
        lambda result, *_: sample_plan(result),
        lambda result: f"this plan's {measure(result)}",
        sample_today=lambda result: sample_plan(result, result.without_buying),
    ),
    project_example=Example(
        PROJECT_EXAMPLE,
        "illustrative costs for the tools that matter most, over a 30-day deployment",
        ("project/subsystems.csv",),
        {"hours": "720", "target": "0.98"},
    ),
    explanation=explanation.TEXT + uncertainty.EXPLANATION,
)
