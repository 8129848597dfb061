"""The failure-history method."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from engine import growth
from engine.growth import GrowthResult
from engine.growth.demonstration import demonstration
from engine.growth.history import History
from engine.growth.links import RECORD, RECORD_REPAIR, repair_rates, todays_rates
from engine.growth.tables import COUNTS, LOG, TIMES, without_unused_columns
from engine.links import FAILURE_RATE, REPAIR_RATE
from engine.progress import Progress
from engine.tables.table import Table
from reliscope.declaration import Example, Method, Offer, Values
from reliscope.methods.growth import answer, explanation, settings, tables

_AS_THEY_ARE = (
    "since",
    "until",
    "dates",
    "ahead",
    "target_rate",
    "hours_per_week",
    "copies",
    "period",
    "closed_is_restored",
)
_FORMS = (LOG, COUNTS, TIMES)


def _analyse(found: Sequence[Table], values: Values, progress: Progress) -> GrowthResult:
    filters: dict[str, Any] = {
        name: [each.strip() for each in (values[name] or "").split(";") if each.strip()]
        for name in ("only", "leave_out")
    }
    return growth.analyse(found, **{name: values[name] for name in _AS_THEY_ARE}, **filters, progress=progress)


def _history_json(history: History) -> dict[str, Any]:
    models = {
        key: fit and {name: getattr(fit, name) for name in ("a", "b", "log_likelihood", "aic", "rate_now")}
        for key, fit in history.models.items()
    }
    figures = ("rate", "rate_interval", "chance_of_meeting_target", "hours_to_target", "hours_to_target_surely")
    return {
        "failures": history.failures,
        "hours": history.hours,
        "trend": asdict(history.trend),
        "models": models,
        "forecast": asdict(history.forecast),
        **{name: getattr(history, name) for name in (*figures, "mttr", "downtime", "availability", "unavailability")},
    }


def _to_json(result: GrowthResult, values: Values) -> dict[str, Any]:
    target, test = result.target_rate, (values["confidence"], int(values["allowed_failures"]))
    return {
        **_history_json(result),
        "left_out": result.reading.left_out,
        "demonstration": asdict(demonstration(result, target, *test)) if target else None,
        "tools": {name: _history_json(tool) for name, tool in result.tools.items()},
    }


METHOD = Method[GrowthResult](
    key="growth",
    order=5,
    title="Failure history",
    question="Is it getting better, how often does it fail now, and when can we ship?",
    glossary="From a tracker's export, an outage log or failures per week. Each range holds with a chance of 90%.",
    suits="a failure log",
    icon=":material/timeline:",
    tables=growth.TABLES,
    main_tables=_FORMS,
    alternatives=_FORMS,
    settings=settings.ALL,
    examples=(
        Example(
            "Tracker export",
            "illustrative tickets",
            ("growth/tracker.csv",),
            {"target_rate": "2 a month", "since": "2026-01-05", "until": "2026-06-30"},
            fits_project=True,
        ),
        Example(
            "Outage log",
            "illustrative outages",
            ("growth/outages.csv",),
            {"target_availability": "99.5%", "since": "2026-01-05", "until": "2026-06-30"},
        ),
        Example("Failures per test week", "illustrative counts", ("growth/weeks.csv",), {"target_rate": "1 per 100 h"}),
    ),
    analyse=_analyse,
    answer=lambda result, values: answer.answer(result, values["target_availability"]),
    result_tables=lambda result, values: tables.result_tables(
        result, values["confidence"], int(values["allowed_failures"])
    ),
    to_json=_to_json,
    key_numbers=lambda result: {
        name: getattr(result, name) for name in ("failures", "hours", "rate", "hours_to_target", "mttr", "availability")
    },
    target=settings.TARGET_RATE,
    offers=(
        Offer(RECORD, FAILURE_RATE, "a failure history's rate now", lambda result, _: todays_rates(result)),
        Offer(RECORD_REPAIR, REPAIR_RATE, "an outage log's MTTR", lambda result, _: repair_rates(result)),
    ),
    for_storing=without_unused_columns,
    explanation=explanation.TEXT,
)
