"""The fault tree's charts."""

import math

import numpy as np
import plotly.graph_objects as go

from engine.fault_tree import FaultTreeResult
from engine.fault_tree.lifetime import Timeline
from engine.fault_tree.result import Allocation
from engine.numeric import Floats, typed_complement
from reliscope.methods.fault_tree.tables import MEASURES, SHARES, allocated_events, measure_format
from reliscope.methods.fault_tree.wording import count_text
from reliscope.views import charts, formats

PROBABILITY, RELIABILITY, INTENSITY, FAILURE_RATE = "Probability", "Reliability", "Failure intensity", "Failure rate"
_MOST_BARS = 15
_MOST_LIMITS = 30
_MOST_TESTS = 400
_NODE_VISITS_PER_CURVE = 100_000_000


def importance(result: FaultTreeResult, measure: str) -> go.Figure:
    label, meaning = MEASURES[measure]
    values = result.events[measure].sort_values(ascending=False, kind="stable")
    values = (result.criticalities if measure == "criticality" else values).dropna()
    shown, as_text = values.head(_MOST_BARS), measure_format(measure)
    scope = f"The top {len(shown)} of {len(values):,} events" if len(shown) < len(values) else "Events"
    chart = charts.figure(f"{scope}, ranked by {label}", label, height=170 + 26 * len(shown), subtitle=meaning)
    # An infinite worth gets the longest bar, and says so at its end.
    longest = 1.25 * max((value for value in shown if math.isfinite(value)), default=1.0)
    chart.add_bar(
        x=[min(value, longest) if math.isinf(value) else value for value in shown],
        y=list(range(len(shown))),
        orientation="h",
        marker_color=charts.BLUE,
        text=[as_text(value) for value in shown],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="text",
        hovertext=[_event_hover(result, name) for name in shown.index],
    )
    return chart.update_layout(
        xaxis={"tickformat": ".3~%" if measure in SHARES else None},
        yaxis={**charts.named_axis(shown.index), "autorange": "reversed"},
        margin={"r": 50},
    )


def _event_hover(result: FaultTreeResult, name: str) -> str:
    if name not in result.events.index:
        inner = result.inner_events.loc[name]
        return charts.hover(
            name, f"In {inner['module']}", f"Failure rate {formats.rate(inner['failure_rate'])} per hour"
        )
    event = result.events.loc[name]
    measures = (f"{title} {measure_format(each)(event[each])}" for each, (title, _) in MEASURES.items())
    return charts.hover(
        name, event["description"], f"Probability {formats.probability(event['probability'])}", *measures
    )


def orders(result: FaultTreeResult) -> go.Figure:
    counts = result.cut_sets_by_order
    chart = charts.figure("Minimal cut sets by size (order)", "Events in the set", "Cut sets", height=300)
    chart.add_bar(
        x=list(counts),
        y=[float(count) for count in counts.values()],
        marker_color=[charts.RED if order == 1 else charts.BLUE for order in counts],
        text=[count_text(count) for count in counts.values()] if len(counts) <= 12 else None,
        textposition="outside",
        cliponaxis=False,
        hoverinfo="text",
        hovertext=[charts.hover(f"Order {order}", f"{count_text(count)} cut sets") for order, count in counts.items()],
    )
    is_wide = max(counts.values()) > 100 * min(counts.values())
    return chart.update_layout(xaxis={"type": "category"}, yaxis={"type": "log" if is_wide else "linear"})


def allocation(result: FaultTreeResult, allocated: Allocation) -> go.Figure:
    everything = allocated_events(result, allocated)
    events = everything.head(_MOST_LIMITS).reset_index(names="name")
    scope = f"The first {len(events)} of {len(everything):,} events" if len(events) < len(everything) else "Each event"
    chart = charts.figure(f"{scope}: allowed probability and today's", "Probability", height=170 + 24 * len(events))
    series = (
        ("Allowed", events, "allowed", {"symbol": "line-ns", "size": 16, "line": {"width": 3, "color": charts.GREY}}),
        ("Today, within", events[~events["is_over"]], "probability", {"color": charts.GREEN, "size": 10}),
        ("Today, over", events[events["is_over"]], "probability", {"color": charts.RED, "size": 12, "symbol": "x"}),
    )
    for name, rows, column, marker in series:
        rows = rows.dropna(subset=column)
        hovers = [
            charts.hover(
                row.name, f"Allowed {formats.probability(row.allowed)}", f"Today {formats.probability(row.probability)}"
            )
            for row in rows.itertuples()
        ]
        points = {"x": rows[column].tolist(), "y": rows.index.tolist(), "hovertext": hovers, "hoverinfo": "text"}
        chart.add_scatter(name=name, mode="markers", marker=marker, **points)
    names = {**charts.named_axis(events["name"]), "range": [len(events) - 0.5, -0.5], "showgrid": True}
    shown = events[["allowed", "probability"]].stack()
    is_narrow = shown.max() < 1000 * shown[shown > 0].min()
    return chart.update_layout(
        xaxis={"type": "log", "dtick": "D2" if is_narrow else None, "tickformat": "~g"}, yaxis=names
    )


def curves(result: FaultTreeResult) -> list[str]:
    """The curves that have a meaning for this tree."""
    if not result.why_no_lifetime:
        return [PROBABILITY, RELIABILITY, FAILURE_RATE, INTENSITY]
    return [PROBABILITY] if result.has_negation or result.failure_intensity is None else [PROBABILITY, INTENSITY]


def over_time(result: FaultTreeResult, timeline: Timeline, curve: str) -> go.Figure:
    limit = result.longest_mission or 0
    times, caveat = _times(timeline, max(2 * result.hours, 1.25 * limit if math.isfinite(limit) else 0) or 1.0)
    times = np.union1d(times, [result.hours])
    q, rest, intensity = timeline.at(times).T
    with np.errstate(divide="ignore", invalid="ignore"):
        values = {PROBABILITY: q, RELIABILITY: rest, INTENSITY: intensity, FAILURE_RATE: intensity / rest}[curve]
    title, y_title = {
        PROBABILITY: ("The probability of the top event over time", "Probability of the top event"),
        RELIABILITY: ("The chance of getting this far without the top event", "Reliability"),
        INTENSITY: ("How often the top event occurs", "Failure intensity (per hour)"),
        FAILURE_RATE: ("How often the top event strikes a system that still works", "Failure rate (per hour)"),
    }[curve]
    if curve in (PROBABILITY, RELIABILITY):
        texts = list(map(formats.probability, values, rest if curve == PROBABILITY else q))
    else:
        texts = [f"{formats.rate(value)} per hour" for value in values]
    hovers = [charts.hover(text, f"after {formats.duration(time)}") for time, text in zip(times, texts, strict=True)]
    if result.bounds or any(module.depends_on_order for module in result.modules.values()):
        caveat = f"This is the upper bound, for the worst order of failures in one instant. {caveat}".strip()
    chart = charts.figure(title, "Time (hours)", y_title, subtitle=caveat)
    line = np.where(np.isfinite(values), values, np.nan)
    chart.add_scatter(x=times, y=line, name=y_title, line=charts.line_style(0), hovertext=hovers, hoverinfo="text")
    now = int(np.searchsorted(times, result.hours))
    mission = {"x": [result.hours], "y": [line[now]], "hovertext": [hovers[now]], "hoverinfo": "text"}
    chart.add_scatter(name="Mission time", mode="markers", marker={"size": 11, "color": charts.ORANGE}, **mission)
    if result.accepted is not None and curve in (PROBABILITY, RELIABILITY):
        level = result.accepted if curve == PROBABILITY else typed_complement(result.accepted)
        charts.add_target(chart, [0, times[-1]], [level, level], f"Target {formats.target(level)}")
    return chart.update_layout(yaxis={"rangemode": "normal" if curve == RELIABILITY else "tozero"})


def _times(timeline: Timeline, end: float) -> tuple[Floats, str]:
    """Even steps, and a point on either side of each test, where the curve drops."""
    affordable = _NODE_VISITS_PER_CURVE // len(timeline.diagram.nodes)
    times = np.linspace(0, end, min(max(affordable, 21), 161))
    schedules = {(law.first_test, law.test_interval) for law in timeline.laws if law.test_interval}
    if sum(end / interval for _, interval in schedules) > min(_MOST_TESTS, affordable):
        return times, "There are too many tests to draw each drop, so the curve can miss peaks."
    for first, interval in schedules:
        tests = np.arange(first, end, interval)
        times = np.concatenate([times, tests, tests + 1e-6 * interval])
    return times, ""
