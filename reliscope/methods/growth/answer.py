"""The failure history in words."""

import math
from collections.abc import Iterator
from dataclasses import replace

from engine.growth import GrowthResult
from engine.growth.trend import FEWEST_FAILURES
from engine.tables.cells.units import HOURS_PER_MONTH
from reliscope.methods.growth.wording import PERIODS, Clock, day, per_period, running, span
from reliscope.views import formats, verdicts
from reliscope.views.charts import shortened
from reliscope.views.parts import Answer, KeyFigure

_SURE = 0.9
_FAR_ABOVE, _CLEARLY_WORSE = 20, 1.25
# In lengths of the record.
_FURTHEST = 5


def answer(result: GrowthResult, target_availability: float | None) -> Answer:
    clock = Clock(result)
    found = [*_rate_verdict(result, clock), *_availability_verdict(result, target_availability)]
    warnings = (*result.reading.warnings, *_on_the_targets(result, clock, target_availability))
    remarks = (_on_the_date(result), _worst_tool(result), *_assumptions(result, clock), *result.reading.remarks)
    return Answer(
        headline=_headline(result, clock),
        action=" ".join(filter(None, (_forecast(result, clock), _outlook(result, clock)))),
        figures=tuple(_figures(result, clock, target_availability)),
        verdict=found[0] if found else None,
        more_verdicts=tuple(found[1:]),
        remarks=tuple(filter(None, remarks)),
        warnings=warnings,
        remedy=_remedy(result, clock),
    )


def _on_the_targets(result: GrowthResult, clock: Clock, availability: float | None) -> Iterator[str]:
    if availability is not None and result.availability is None:
        if result.reading.has_unconfirmed_ends:
            yield "The availability target is not checked until you confirm that a closed ticket is a restored service."
        else:
            yield "The availability target is not checked, because the record does not say when outages ended."
    if (target := result.target_rate) is None:
        return
    # A round number per week or month was most likely meant by the calendar.
    name, hours = next((period for period in PERIODS if _is_round(target * period[1])), PERIODS[0])
    count = formats.number(target * hours)
    if hours > 1 and not result.reading.is_calendar_time and (clock.is_running_time or clock.pace != 1):
        other = f" For {count} a calendar {name}, enter {clock.rate(target / clock.pace, digits=3)}."
        taken = f"The target of {count} a {name} is taken as {count} per {running(hours)} of running."
        yield taken if clock.is_running_time else taken + other
    elif hours == 1 and target >= 1 and target > _FAR_ABOVE * result.rate_interval[1]:
        yield f"The target is taken per hour, and is far above the rate. Did you mean {count} a month?"


def _is_round(value: float) -> bool:
    return math.isclose(value, float(f"{value:.3g}"), rel_tol=1e-9)


def _headline(result: GrowthResult, clock: Clock) -> str:
    gap, interval = clock.gap(result)
    every = f"every {gap}" if result.reading.is_calendar_time else f"every {gap} of running"
    is_below_average = result.rate < result.failures / result.hours
    if not result.failures:
        least = 1 / result.rate_interval[1]
        gap = span(least) if result.reading.is_calendar_time else f"{running(least)} of running"
        return f"No failure so far: it is 95% sure that they are more than {gap} apart, on average."
    if result.trend.verdict == "too few":
        return f"Too little to show a trend: allow for one failure {every} (likely {interval})."
    lead = {
        ("improving", True): "Failures are getting rarer",
        ("improving", False): "Failures had become rarer, but have picked up again",
        ("worsening", False): "Failures are getting more frequent",
        ("worsening", True): "Failures had become more frequent, but have eased",
    }.get((result.trend.verdict, is_below_average), "Failures show no clear trend")
    return f"{lead}: about one {every} now (likely {interval})."


def _next(result: GrowthResult, clock: Clock) -> str:
    is_a_month = not clock.is_running_time and abs(result.ahead / clock.pace - HOURS_PER_MONTH) < 1
    return "month" if is_a_month else clock.ahead(result.ahead)


def _count(result: GrowthResult) -> str:
    low, high = result.forecast.interval
    return f"{low:,} to {high:,}" if high > low else f"{low:,}"


def _forecast(result: GrowthResult, clock: Clock) -> str:
    stretch = _next(result, clock)
    when = f"the {stretch} after {day(clock.last_day)}" if clock.last_day else f"the next {stretch}"
    return f"Expect {f'{_count(result)} more' if result.forecast.interval[1] else 'none'} in {when}."


def _outlook(result: GrowthResult, clock: Clock) -> str:
    """When the target is reached, or why that cannot be said and what would help."""
    verdict, likely, surely = result.trend.verdict, result.hours_to_target, result.hours_to_target_surely
    if verdict == "too few":
        if result.failures >= FEWEST_FAILURES:
            return "A trend needs more than one period: give the counts by day or by week."
        return f"A trend needs {FEWEST_FAILURES} failures, and there are {result.failures}: a longer record would help."
    if result.target_rate is None:
        return "For a release date, set a target rate." if verdict == "improving" else ""
    if surely == 0:
        return ""
    if verdict == "worsening":
        return "There is no release date while failures rise: find what changed, and fix that first."
    if verdict == "steady":
        if likely == 0:
            return "Only a longer record can show that the target is met."
        return "There is no release date, because waiting does not lower the rate: it takes fixes."
    if likely is None:
        return "There is no release date: at this pace the target is not in sight."
    sure = _when_sure(result, clock)
    if not likely:
        return f"The target is more likely met than not ({sure})."
    return f"At even odds, the target is reached {clock.when(likely)} ({sure})."


def _when_sure(result: GrowthResult, clock: Clock) -> str:
    surely = result.hours_to_target_surely
    is_in_sight = surely and surely < _FURTHEST * result.hours
    return f"90% sure {clock.when(surely)}" if surely and is_in_sight else "no date is 90% sure yet"


def _on_the_date(result: GrowthResult) -> str:
    if result.hours_to_target is None or result.hours_to_target_surely == 0 or result.trend.verdict != "improving":
        return ""
    rough = " It is further ahead than the record is long, so take it as rough."
    return "A date assumes that fixing goes on as it has." + (rough if result.hours_to_target > result.hours else "")


def _remedy(result: GrowthResult, clock: Clock) -> tuple[tuple[str, ...], verdicts.Estimate] | None:
    """The step that the plan lists. A date further ahead than the record is long is nothing to plan on."""
    likely, surely, target = result.hours_to_target, result.hours_to_target_surely, result.target_rate
    is_sure = bool(surely and surely <= result.hours)
    if target is None or not (hours := surely if is_sure else likely) or hours > result.hours:
        return None
    odds = "90% sure" if is_sure else "even odds"
    step = f"Go on testing and fixing: the failure rate is on target {clock.when(hours)} ({odds})"
    goal = f"at most {clock.rate(target, digits=6)}"
    return (step,), verdicts.Estimate(target, goal, True, chance=_SURE if is_sure else 0.5)


def _worst_tool(result: GrowthResult) -> str:
    if len(result.tools) < 2 or not result.failures:
        return ""
    first, second, *_ = sorted(result.tools, key=lambda name: -result.tools[name].rate)
    is_clear = result.tools[first].rate > _CLEARLY_WORSE * result.tools[second].rate
    return f"{shortened(first, 60)} has the highest rate now." if is_clear else "No single tool stands out."


def _figures(result: GrowthResult, clock: Clock, target: float | None) -> Iterator[KeyFigure]:
    like = result.target_rate or result.rate
    if likely := result.hours_to_target:
        meaning = "When the failure rate is as likely to be on target as not. To promise a date, take the 90% one."
        date = clock.when(likely).removeprefix("by ").removeprefix("in ")
        yield KeyFigure("Release, at even odds", date, _when_sure(result, clock), meaning)
    low, high = (clock.rate(end, like) for end in result.rate_interval)
    meaning = "The best estimate at the end of the record. The true rate lies in the range with a chance of 90%."
    yield KeyFigure(
        "Failure rate now", clock.rate(result.rate, like), f"{low.split()[0]} to {high.split()[0]}", meaning
    )
    yield KeyFigure("Failures counted", f"{result.failures:,}", clock.window, "In the window, after the filters.")
    if result.availability is None or result.unavailability is None:
        expected = f"{formats.number(result.forecast.failures, 2)} expected"
        yield KeyFigure("Forecast", _count(result), expected, f"Failures in the next {_next(result, clock)}, at 90%.")
        return
    yield KeyFigure(
        "Availability",
        formats.probability(result.availability, result.unavailability, against=target),
        f"up {formats.percent(result.availability)}, down {formats.duration(result.downtime)}",
        "Measured: the share of the window in which no outage was on. Outages that overlap count once.",
    )
    yield KeyFigure("MTTR", formats.duration(result.mttr), "mean time to restore", "Of the outages that have ended.")


def _assumptions(result: GrowthResult, clock: Clock) -> Iterator[str]:
    reading, average = result.reading, result.failures / result.hours
    if result.trend.verdict == "improving" and result.prediction.chance_of_rate_within(average) < _SURE:
        yield "The failures come unevenly, so the improvement may be chance."
    if reading.is_calendar_time:
        yield "Calendar time stands in for use: less use would also look like fewer failures."
    elif not clock.is_running_time:
        yield f"Rates are per hour of running. Dates assume {running(168 * clock.pace)} of running a week."
        if result.target_rate:
            name, hours = per_period(allowed := result.target_rate * clock.pace)
            yield f"At that use, the target allows {formats.number(allowed * hours, 2)} failures per {name} in all."
    end = day(clock.last_day) if clock.last_day else running(result.hours)
    first = "failure" if result.downtime is None else "row"
    if not reading.is_end_stated and not reading.is_start_stated:
        yield f"The record is taken to run from its first {first} to its last row. If it is longer, set From and Until."
    elif not reading.is_end_stated:
        yield f"The record is taken to end at its last row ({end}). If it ran on without a failure, set Until."
    elif not reading.is_start_stated:
        yield f"The record is taken to start on the day of its first {first}. If it began earlier, set From."


def _rate_verdict(result: GrowthResult, clock: Clock) -> Iterator[verdicts.Verdict]:
    if (target := result.target_rate) is None:
        return
    low, high = (clock.rate(end, target) for end in result.rate_interval)
    goal = clock.rate(target, digits=6)
    today = verdicts.Estimate(
        result.rate,
        # With enough digits to tell it from the target.
        next((text for digits in range(2, 8) if (text := clock.rate(result.rate, target, digits)) != goal), goal),
        result.rate <= target,
        result.rate_interval,
        f"{low.split()[0]} to {high}",
        result.chance_of_meeting_target,
    )
    yield replace(verdicts.at_most("Failure rate", target, today, goal), settled_by="the running system")


def _availability_verdict(result: GrowthResult, target: float | None) -> Iterator[verdicts.Verdict]:
    if target is not None and result.availability is not None and result.unavailability is not None:
        today = verdicts.success(result.availability, result.unavailability, target)
        verdict = verdicts.at_least("Measured availability", target, today)
        yield replace(verdict, target=f"availability {verdict.target}")
