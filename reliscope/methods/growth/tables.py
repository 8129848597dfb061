"""The result tables of the failure history."""

import math

import pandas as pd

from engine.growth import GrowthResult
from engine.growth.demonstration import demonstration
from engine.growth.models import Fit
from reliscope.methods.growth.wording import MODEL_NAMES, Clock, day, running
from reliscope.views import formats
from reliscope.views.parts import Format, ResultTable
from reliscope.views.verdicts import chance_text

_MOST_ALLOWED = 5


def result_tables(result: GrowthResult, confidence: float, allowed_failures: int) -> list[ResultTable]:
    tables = [tools(result), models(result), earlier_forecasts(result), tests(result, confidence, allowed_failures)]
    return [table for table in tables if len(table.frame)]


def tools(result: GrowthResult) -> ResultTable:
    clock = Clock(result)
    ranked = sorted(result.tools.items(), key=lambda item: -item[1].rate)
    rows = [
        (name, tool.failures, tool.trend.verdict, tool.rate, clock.gap(tool)[0], *tool.rate_interval)
        + ((tool.downtime, tool.mttr, tool.availability) if result.observed.outages else ())
        for name, tool in ranked
    ]
    rates = ["Rate now (per hour)", "Rate, low end", "Rate, high end"]
    outages = ["Downtime (h)", "MTTR (h)", "Availability"] if result.observed.outages else []
    frame = pd.DataFrame(
        rows, columns=["Tool", "Failures", "Trend", rates[0], "One failure every", *rates[1:], *outages]
    )
    shown = dict.fromkeys(rates, formats.rate) | dict.fromkeys(outages[:2], formats.number)
    ends = dict.fromkeys(rates[1:], "Of the 90% interval.")
    return ResultTable("Tools", frame, shown | dict.fromkeys(outages[2:], formats.probability), ends)


def models(result: GrowthResult) -> ResultTable:
    best = min(fit.aic for fit in result.models.values() if fit)
    lack = "too few failures" if result.trend.verdict == "too few" else "does not fit this record"
    rows = [
        (MODEL_NAMES[key], _fit_text(fit.aic - best), fit.rate_now, fit.aic, fit.log_likelihood, fit.a, fit.b)
        if fit
        else (MODEL_NAMES[key], lack, *[math.nan] * 5)
        for key, fit in result.models.items()
    ]
    frame = pd.DataFrame(rows, columns=["Model", "Fit", "Rate now (per hour)", "AIC", "Log-likelihood", "a", "b"])
    shown = {"Rate now (per hour)": formats.rate} | dict.fromkeys(frame.columns[3:], lambda v: formats.number(v, 5))
    if target := result.target_rate:
        frame.insert(2, "On target", [_on_target(result, fit, target) if fit else "" for fit in result.models.values()])
    meanings = {
        "On target": "If this one curve were right. The answer's date weighs them all, so it can be far from the best.",
        "AIC": "Akaike's criterion: lower is better, and a difference under 2 means nothing.",
        "a": "The parameters in the model's formula, under How this is calculated, with time in hours.",
    }
    return ResultTable("The models side by side", frame, shown, meanings)


def _on_target(result: GrowthResult, fit: Fit, target: float) -> str:
    hours = fit.hours_until(target, result.hours)
    return "not in sight" if hours is None else Clock(result).when(hours) if hours else "now"


def _fit_text(behind: float) -> str:
    return "best" if behind == 0 else "as good" if behind < 2 else "worse" if behind < 10 else "far worse"


def earlier_forecasts(result: GrowthResult) -> ResultTable:
    rows = [
        (
            moment_text(result, each.start),
            moment_text(result, each.start + each.forecast.hours),
            *each.forecast.interval,
            each.outcome,
            "held" if each.held else "too low" if each.outcome > each.forecast.interval[1] else "too high",
        )
        for each in result.earlier_forecasts
    ]
    frame = pd.DataFrame(
        rows, columns=["Made at", "Up to", "At least", "At most", "Failures that came", "The forecast"]
    )
    return ResultTable("How earlier forecasts would have done", frame)


def moment_text(result: GrowthResult, hours: float) -> str:
    return day(moment) if (moment := Clock(result).moment(hours)) else running(hours)


def tests(result: GrowthResult, confidence: float, allowed_failures: int) -> ResultTable:
    counts = sorted({*range(_MOST_ALLOWED + 1), allowed_failures}) if result.target_rate else []
    plans = (demonstration(result, result.target_rate or 0.0, confidence, count) for count in counts)
    columns = ["Failures allowed", "New test (h)", "Chance of passing", "Counting the record (h more)"]
    frame = pd.DataFrame(
        [(each.allowed_failures, each.hours, each.chance_of_passing, each.hours_with_record) for each in plans],
        columns=columns,
    ).astype({columns[3]: float})
    if not (frame[columns[3]] < frame[columns[1]]).any():
        frame = frame[columns[:3]]
    meanings = {
        columns[1]: "Hours of running, over all copies, of a test that rests on nothing before it.",
        columns[2]: "That the new test has no more than the failures allowed, by the forecast.",
        columns[3]: "If the failures and hours so far are part of the test, which holds unless it has got worse.",
    }
    shown: dict[str, Format] = {columns[1]: formats.number, columns[2]: formats.percent, columns[3]: formats.number}
    return ResultTable(
        f"Tests that show the target at {formats.percent(confidence)} confidence", frame, shown, meanings
    )


def test_in_words(result: GrowthResult, confidence: float, allowed_failures: int) -> str:
    if result.target_rate is None:
        return "Enter a target failure rate to see how long a test must run to show it."
    plan, clock = demonstration(result, result.target_rate, confidence, allowed_failures), Clock(result)
    outcome = (
        f"with at most {formats.counted(allowed_failures, 'failure')}" if allowed_failures else "without a failure"
    )
    takes = "" if clock.is_running_time else f" ({clock.ahead(plan.hours)})"
    text = (
        f"{running(plan.hours)} of running{takes} {outcome} show the target at {formats.percent(confidence)} "
        f"confidence. By the forecast, the chance of passing is {chance_text(plan.chance_of_passing)}."
    )
    if plan.hours_with_record == 0:
        return f"The record so far already shows it, unless the system has got worse. For a new test, {text}"
    if plan.hours_with_record is not None and plan.hours_with_record < plan.hours:
        return f"{text} If the record so far counts too, {running(plan.hours_with_record)} more are enough."
    return text
