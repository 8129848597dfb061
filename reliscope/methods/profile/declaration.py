"""The operational-profile method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine import profile
from engine.links import FAILURE_PROBABILITY, FAILURE_RATE
from engine.profile import ProfileResult
from engine.profile.links import TOOL, TOOL_RUN, tool_chances, tool_rates
from engine.profile.missions import PROBABILITY_SUM, normalised
from engine.profile.tables import ASTS, PROFILES
from engine.tables.headings import bindings_of
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind
from reliscope.declaration import PROJECT_EXAMPLE, Example, Interval, LinkColumn, Method, Offer, Repair, Setting, Values
from reliscope.methods.profile import answer, explanation, tables
from reliscope.views import uncertainty


def _as_mission_length(raws: Sequence[RawTable]) -> Column | None:
    """Without activities and profiles the tools run side by side, so the hours are those of the whole mission."""
    filled = [raw for raw in raws if not raw.is_blank]
    if [raw.key for raw in filled] != [ASTS.key]:
        return None
    timing = (b.position for b in bindings_of(filled[0], ASTS) if b.column.name in ("activity", "duration"))
    if any((filled[0].cells[position] != "").any() for position in timing):
        return None
    meaning = "In hours; 30 min and 2 days work too. All the tools must run for this long."
    return replace(HOURS.column, label="How long is a mission?", help=meaning)


TARGET = Setting(
    Column("target", "Target reliability", Kind.PROBABILITY, "The share of missions that must succeed, such as 0.99."),
    verdict_only=True,
    after_analysis=True,
)
HOURS: Setting = Setting(
    Column(
        "hours",
        "Hours per activity",
        Kind.TIME,
        "How long an activity lasts when the table gives it no duration; without activities and profiles, how long a "
        "mission lasts. 30 min and 2 days work too.",
        required=True,
    ),
    default="1",
    shown=lambda texts: not texts["timed"],
    reworded=_as_mission_length,
)
TIMED = Setting(
    Column(
        "timed",
        "Each module runs",
        Kind.CHOICE,
        "Count each module only from its start to its end, which the table gives in this unit.",
        choices=(("s", "seconds"), ("min", "minutes"), ("h", "hours")),
    ),
    labels={
        "": "for its whole activity",
        "s": "from start to end, in seconds",
        "min": "from start to end, in minutes",
        "h": "from start to end, in hours",
    },
    follows_data=True,
)


def _to_json(result: ProfileResult, values: Values) -> dict[str, Any]:
    return {
        "reliability": result.reliability,
        "unreliability": result.unreliability,
        "dual_reliability": result.dual_reliability,
        "profiles": result.profiles[["probability", "reliability", "unreliability"]].to_dict("index"),
        "activities": result.activities[["reliability", "unreliability"]].to_dict("index"),
        "asts": result.asts[["failure_rate", "chance_per_run", "reliability", "weight", "gain", "rate_share"]].to_dict(
            "index"
        ),
        "uncertainty": result.sampled
        and {"failure_rates": result.rate_intervals, "chances_per_run": result.chance_intervals},
    }


METHOD = Method[ProfileResult](
    key="profile",
    order=20,
    title="Operational profile",
    question="How likely is a mission to succeed, and which tool drags it down?",
    glossary="A mission follows a profile: a sequence of activities, each served by software tools (ASTs).",
    suits="failure rates or tests",
    icon=":material/route:",
    tables=profile.TABLES,
    main_tables=(ASTS,),
    settings=(TARGET, HOURS, TIMED),
    examples=(
        Example(
            "Time-critical targeting",
            "the published example of Vasilescu (2010)",
            ("profile/tools.csv", "profile/profiles.csv"),
            {"target": "0.99"},
            fits_project=True,
        ),
    ),
    analyse=lambda tables, values, progress: profile.analyse(tables, values["hours"], values["timed"], progress),
    answer=lambda result, values: answer.answer(result, values["target"]),
    result_tables=lambda result, values: tables.result_tables(result),
    to_json=_to_json,
    key_numbers=lambda result: {"reliability": result.reliability, "unreliability": result.unreliability},
    target=TARGET,
    offers=(
        Offer(TOOL, FAILURE_RATE, "a tool's failure rate", lambda result, _: tool_rates(result), aliases=("ast",)),
        Offer(
            TOOL_RUN, FAILURE_PROBABILITY, "a tool's chance of failure per run", lambda result, _: tool_chances(result)
        ),
    ),
    accepts=(LinkColumn(ASTS, "failure_rate", FAILURE_RATE),),
    interval=Interval(
        lambda result, *_: result.sampled,
        lambda _: "mission reliability",
        own_inputs=lambda result: result.uncertain.tools.values() if result.uncertain else (),
    ),
    project_example=Example(
        PROJECT_EXAMPLE,
        "the published example of Vasilescu (2010), with illustrative error factors and test evidence",
        ("project/tools.csv", "profile/profiles.csv"),
        {"target": "0.99"},
    ),
    explanation=explanation.TEXT + uncertainty.EXPLANATION,
    repairs={PROBABILITY_SUM: Repair("Scale the probabilities to add up to 1", PROFILES, normalised)},
)
