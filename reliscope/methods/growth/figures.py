"""The charts of the failure history."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.growth import GrowthResult
from engine.growth.record import Counts, Times
from engine.growth.trend import CRITICAL_VALUE, laplace
from engine.numeric import Floats
from engine.tables.cells.units import HOURS_PER_YEAR
from reliscope.methods.growth.tables import moment_text
from reliscope.methods.growth.wording import MODEL_NAMES, Clock, running
from reliscope.views import charts, formats

_MOST_POINTS, _MOST_BARS, _MOST_TOOLS, _FAN_STEPS, _TREND_STEPS = 600, 160, 15, 6, 60
_FANS = (("90% range", (0.05, 0.95), "rgba(217,130,15,0.2)"), ("50% range", (0.25, 0.75), "rgba(217,130,15,0.35)"))
_BAR_LENGTHS = (("week", 168.0), ("four weeks", 672.0), ("year", HOURS_PER_YEAR))


def _axis(result: GrowthResult, hours: Floats) -> list[Any]:
    clock, calendar = Clock(result), result.reading.calendar
    if clock.has_dates:
        return np.datetime_as_string(clock.moments(hours), "m").tolist()
    return (calendar.elapsed_at(hours) / 24 if calendar and result.reading.is_calendar_time else hours).tolist()


def _figure(result: GrowthResult, title: str, y_title: str, subtitle: str = "") -> go.Figure:
    x_title = "Date" if Clock(result).has_dates else "Days" if result.reading.is_calendar_time else "Running time (h)"
    return charts.figure(title, x_title, y_title, subtitle=subtitle)


def _add_record(chart: go.Figure, result: GrowthResult) -> None:
    record = result.record
    marks = record.times if isinstance(record, Times) else record.ends
    marks = marks if len(marks) <= _MOST_POINTS else record.cuts(np.linspace(0, 1, _MOST_POINTS))
    hours = np.unique(np.concatenate([[0.0], marks, [record.hours]]))
    line = {"color": charts.BLUE, "width": 2.5, "shape": "hv" if isinstance(record, Times) else "linear"}
    chart.add_scatter(
        x=_axis(result, hours), y=record.count_until(hours), mode="lines", name="Failures so far", line=line
    )


def forecast(result: GrowthResult) -> go.Figure:
    subtitle = "A curve that flattens means that failures are getting rarer."
    chart = _figure(result, "Failures so far, and the forecast", "Failures, added up", subtitle)
    reach = max(result.ahead, result.hours / 4, min(result.hours_to_target or 0, result.hours))
    ahead = np.unique([*np.linspace(0, reach, _FAN_STEPS + 1)[1:], result.ahead])
    x = _axis(result, result.hours + np.concatenate([[0.0], ahead]))
    chances = (*_FANS[0][1], *_FANS[1][1], 0.5)
    counts = result.failures + np.array([[0] * 5, *(result.prediction.failure_quantiles(h, chances) for h in ahead)])
    for index, (name, _, colour) in enumerate(_FANS):
        low, high = counts[:, 2 * index].tolist(), counts[:, 2 * index + 1].tolist()
        outline = {"x": x + x[::-1], "y": high + low[::-1], "mode": "lines", "line": {"width": 0}}
        chart.add_scatter(**outline, fill="toself", fillcolor=colour, name=name, hoverinfo="skip")
    _add_record(chart, result)
    hover = [charts.hover(f"{row[4]:,} in all", f"90% range: {row[0]:,} to {row[1]:,}") for row in counts.tolist()]
    line = {"color": charts.ORANGE, "dash": "dash", "width": 2}
    chart.add_scatter(x=x, y=counts[:, 4], mode="lines", name="Forecast", line=line, text=hover, hoverinfo="x+text")
    if result.hours_to_target and result.hours_to_target <= reach:
        at = _axis(result, np.full(2, result.hours + result.hours_to_target))
        charts.add_target(chart, at, [0, float(counts.max())], "Even odds of the target")
    return chart.update_layout(legend_traceorder="reversed")


def per_period(result: GrowthResult) -> go.Figure:
    name, edges = _bars(result)
    counts = np.diff(result.record.count_until(edges[1:]), prepend=0.0)
    lengths = np.diff(edges)
    is_short = isinstance(result.record, Times) and lengths[-1] < 0.99 * lengths[0]
    chart = _figure(result, f"Failures per {name}", "Failures", "The last bar covers less time." if is_short else "")
    hover = [
        charts.hover(
            formats.counted(round(count), "failure"),
            f"from {moment_text(result, start)}",
            f"{running(length)} of running",
        )
        for count, start, length in zip(counts.tolist(), edges.tolist(), lengths.tolist(), strict=False)
    ]
    x = _axis(result, edges[:-1])
    chart.add_bar(x=x, y=counts, marker_color=charts.BLUE, name="Failures", hovertext=hover, hoverinfo="text")
    if result.target_rate:
        line = {"color": charts.RED, "dash": "dash", "width": 1.5}
        allowed = result.target_rate * (np.full(len(x), lengths[0]) if is_short else lengths)
        chart.add_scatter(x=x, y=allowed, mode="lines", name="What the target allows", line=line)
    return chart


def _bars(result: GrowthResult) -> tuple[str, Floats]:
    record, calendar = result.record, result.reading.calendar
    if isinstance(record, Counts):
        step = -(-len(record.ends) // _MOST_BARS)
        return "period" if step == 1 else f"{step} periods", np.unique([*record.edges[::step], record.hours])
    if calendar and (elapsed := record.hours / calendar.pace) > 24:
        fitting = (each for each in _BAR_LENGTHS if elapsed / each[1] <= _MOST_BARS)
        name, length = ("day", 24.0) if elapsed < 4 * 168 else next(fitting, ("stretch", elapsed / _MOST_BARS))
        length *= calendar.pace
    else:
        length = float(f"{record.hours / 20:.1g}")
        name = f"{running(length)} of running"
    return name, np.append(np.arange(0, record.hours * (1 - 1e-9), length), record.hours)


def tool_ranking(result: GrowthResult, measure: str) -> go.Figure:
    """`measure` is "failures" or "downtime"."""
    values = {name: getattr(tool, measure) or 0 for name, tool in result.tools.items()}
    names, clock = sorted(values, key=lambda name: -values[name])[:_MOST_TOOLS], Clock(result)
    subtitle = f"The first {len(names)} of {len(values):,}." if len(values) > len(names) else ""
    x_title = "Failures in the window" if measure == "failures" else "Downtime in the window (h)"
    chart = charts.figure(f"Tools by {measure}", x_title, height=150 + 28 * len(names), subtitle=subtitle)
    tools = [result.tools[name] for name in names]
    chart.add_bar(
        x=[values[name] for name in names],
        y=list(range(len(names))),
        orientation="h",
        marker_color=charts.BLUE if measure == "failures" else charts.PURPLE,
        text=[formats.number(values[name]) for name in names],
        hovertext=[
            charts.hover(name, f"Trend: {tool.trend.verdict}", f"Now one failure every {clock.gap(tool)[0]}")
            for name, tool in zip(names, tools, strict=True)
        ],
        hoverinfo="text",
    )
    return chart.update_yaxes(charts.named_axis(names), autorange="reversed")


def trend_test(result: GrowthResult) -> go.Figure:
    subtitle = "Laplace's test. Below the band failures are getting rarer; inside it, the record could be chance."
    chart = _figure(result, "The trend test, as the record grew", "Trend statistic", subtitle)
    hours = np.unique(result.record.cuts(np.linspace(0, 1, _TREND_STEPS + 1)[1:]))
    hours = hours[hours > 0]
    ends = _axis(result, np.array([0, result.hours]))
    band = {"x": ends + ends[::-1], "y": [CRITICAL_VALUE] * 2 + [-CRITICAL_VALUE] * 2, "mode": "lines", "line_width": 0}
    chart.add_scatter(**band, fill="toself", fillcolor="rgba(134,142,153,0.25)", name="No trend", hoverinfo="skip")
    values = [laplace(result.record.until(each)) for each in hours.tolist()]
    chart.add_scatter(x=_axis(result, hours), y=values, mode="lines", name="The record", line=charts.line_style(0))
    return chart


def model_curves(result: GrowthResult) -> go.Figure:
    subtitle = "The forecast weighs all of them, since no single one can be trusted."
    chart = _figure(result, "Each model's best fit", "Failures, added up", subtitle)
    _add_record(chart, result)
    hours = np.linspace(0, 1.25 * result.hours, 60)
    for index, (key, fit) in enumerate(result.models.items(), start=1):
        if fit:
            line = charts.line_style(index, 1.5)
            chart.add_scatter(x=_axis(result, hours), y=fit.mean(hours), mode="lines", name=MODEL_NAMES[key], line=line)
    return chart.update_yaxes(range=[0, 1.6 * max(result.failures, 1)])


def earlier_forecasts(result: GrowthResult) -> go.Figure:
    earlier = result.earlier_forecasts
    held = sum(each.held for each in earlier)
    subtitle = "Each was made from the record up to that point alone, for the next fifth of the window."
    chart = charts.figure(f"{held} of {len(earlier)} earlier forecasts held", "Made at", "Failures", subtitle=subtitle)
    low, high = np.array([each.forecast.interval for each in earlier]).reshape(-1, 2).T
    x, hover = list(range(len(earlier))), [f"{a:,} to {b:,}" for a, b in zip(low, high, strict=True)]
    bars = {"marker_color": _FANS[1][2], "width": 0.3, "hovertext": hover, "hoverinfo": "text"}
    chart.add_bar(x=x, y=high - low, base=low, name="Forecast, 90% range", **bars)
    marker = {"color": charts.BLUE, "size": 13, "symbol": ["circle" if each.held else "x" for each in earlier]}
    chart.add_scatter(x=x, y=[each.outcome for each in earlier], mode="markers", name="What came", marker=marker)
    return chart.update_xaxes(charts.named_axis(moment_text(result, each.start) for each in earlier))
