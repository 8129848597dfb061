"""Charts of the metrics, of their trend, and of the prediction over two of them."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from engine.itad import ItadResult
from engine.itad.assessments import Assessment
from engine.itad.inference import predict_many
from engine.itad.metrics import METRICS
from engine.itad.score import factors
from reliscope.methods.itad import wording
from reliscope.views import charts, formats

_MOST_REVIEWS = 60
_MAP_POINTS = 81
# Beyond these, only the published term H holds, so a chart would waste most of its room there.
_TELLING_RANGE = (1.8, 3.6, 4.8, 1.6)
_NO_RULE = "rgba(134,142,153,0.35)"
_SYMBOLS = ("circle", "square", "diamond", "triangle-up")


def planned(assessment: Assessment) -> go.Figure:
    shares = [1 - value / metric.worst for value, metric in zip(assessment.metrics, METRICS, strict=True)]
    labels = [
        f"{formats.percent(share)} planned · factor {wording.reading(float(factor))}"
        for share, factor in zip(shares, factors(assessment.metrics), strict=True)
    ]
    subtitle = "Each area gives a factor, and the index is their product. So one weak area pulls it far down."
    chart = charts.figure("How much of each area is planned", "Share planned", height=280, subtitle=subtitle)
    hovers = [
        charts.hover(metric.title, f"{metric.symbol} = {formats.number(value)}, from 0 (best) to {metric.worst}", label)
        for metric, value, label in zip(METRICS, assessment.metrics, labels, strict=True)
    ]
    chart.add_bar(
        x=shares,
        y=list(range(len(METRICS))),
        orientation="h",
        text=[formats.percent(share) for share in shares],
        marker_color=charts.DEEP_BLUE,
        insidetextfont_color="white",
        hovertext=hovers,
        hoverinfo="text",
    )
    names = charts.named_axis(metric.title for metric in METRICS)
    return chart.update_layout(
        xaxis={"range": [0, 1], "tickformat": ".0%", "showgrid": True}, yaxis={**names, "autorange": "reversed"}
    )


def trend(result: ItadResult, target: float | None) -> go.Figure:
    snapshots = result.snapshots.tail(_MOST_REVIEWS)
    subtitle = "A gap means that no rule fires." if snapshots["prediction"].isna().any() else "Higher is better."
    chart = _by_review(result, "Index and prediction by review", "From 0 to 1", subtitle)
    names = {"score": "Readiness index", "prediction": wording.prediction_label(result.is_published_calibration)}
    for index, (column, name) in enumerate(names.items()):
        hovers = [charts.hover(review, f"{name} {wording.reading(v)}") for review, v in snapshots[column].items()]
        _add_line(chart, index, name, snapshots[column].tolist(), hovers)
    if target is not None:
        charts.add_target(chart, [-0.3, len(snapshots) - 0.7], [target, target], f"Target {formats.target(target)}")
    return chart


def metric_trend(result: ItadResult) -> go.Figure:
    snapshots = result.snapshots.tail(_MOST_REVIEWS)
    chart = _by_review(result, "The four metrics by review", "Share planned", "Higher is better.")
    for index, metric in enumerate(METRICS):
        values = snapshots[metric.symbol]
        hovers = [
            charts.hover(
                review, f"{metric.symbol} = {formats.number(v)}", f"{formats.percent(1 - v / metric.worst)} planned"
            )
            for review, v in values.items()
        ]
        _add_line(chart, index, metric.title, (1 - values / metric.worst).tolist(), hovers)
    return chart.update_layout(yaxis_tickformat=".0%")


def axis_end(index: int, value: float, result: ItadResult) -> float:
    """How far an axis of this metric should reach to show the value and every term's beginning."""
    metric = METRICS[index]
    last_start = max((left for left, _, _ in result.calibration.triangles[metric.symbol].values()), default=0)
    return min(metric.worst, max(_TELLING_RANGE[index], 1.1 * value, 1.1 * last_start))


def slider_stops(index: int, value: float) -> list[float]:
    """Fine steps where the terms change, coarse ones beyond, and the value itself."""
    fine = np.arange(0, _TELLING_RANGE[index], 0.01 if _TELLING_RANGE[index] < 2 else 0.025)
    coarse = np.arange(2, 4 * METRICS[index].worst + 1) / 4
    return sorted({*fine.round(3).tolist(), *coarse.tolist(), value})


def heat_map(result: ItadResult, metrics: Sequence[float], across: int, up: int) -> go.Figure:
    """The prediction over two metrics, with the other two held at their values."""
    x, y = (np.linspace(0, axis_end(index, metrics[index], result), _MAP_POINTS) for index in (across, up))
    varied = {across: x[np.newaxis, :], up: y[:, np.newaxis]}
    grid = predict_many([varied.get(i, value) for i, value in enumerate(metrics)], result.calibration, result.defuzzify)
    label = wording.prediction_label(result.is_published_calibration)
    first, second = METRICS[across], METRICS[up]
    held = " and ".join(f"{m.symbol} = {formats.number(metrics[i])}" for i, m in enumerate(METRICS) if i not in varied)
    chart = charts.figure(
        f"{label} over {first.symbol} and {second.symbol}",
        f"{first.title} ({first.symbol}; 0 is best)",
        f"{second.title} ({second.symbol}; 0 is best)",
        height=480,
        subtitle=f"With {held}. No rule fires in the grey area, {formats.percent(np.isnan(grid).mean())} of this map.",
    )
    place = f"{first.symbol} = %{{x:.2f}}, {second.symbol} = %{{y:.2f}}<br>"
    common = {"x": x, "y": y, "hoverongaps": False}
    chart.add_heatmap(
        z=grid,
        zmin=0,
        zmax=1,
        colorscale="Viridis",
        colorbar={"title": {"text": "Prediction"}, "thickness": 14},
        hovertemplate=f"{place}Prediction %{{z:.3f}}<extra></extra>",
        **common,
    )
    chart.add_heatmap(
        z=np.where(np.isnan(grid), 1.0, np.nan),
        colorscale=[[0, _NO_RULE], [1, _NO_RULE]],
        showscale=False,
        hovertemplate=f"{place}No rule fires<extra></extra>",
        **common,
    )
    if np.isnan(grid).any():
        swatch = {"size": 14, "symbol": "square", "color": _NO_RULE, "line": {"color": charts.GREY, "width": 1}}
        chart.add_scatter(x=[None], y=[None], mode="markers", marker=swatch, name="No rule fires")
    marker = {"size": 15, "symbol": "x", "color": charts.RED, "line": {"color": "white", "width": 1.5}}
    chart.add_scatter(
        x=[metrics[across]],
        y=[metrics[up]],
        mode="markers",
        marker=marker,
        name="These values",
        showlegend=True,
        cliponaxis=False,
        hoverinfo="name",
    )
    return chart.update_layout(xaxis={"range": [0, x[-1]]}, yaxis={"range": [0, y[-1]], "showgrid": False})


def _by_review(result: ItadResult, title: str, y_title: str, subtitle: str = "") -> go.Figure:
    if len(result.snapshots) > _MOST_REVIEWS:
        subtitle = f"The last {_MOST_REVIEWS} reviews. {subtitle}"
    chart = charts.figure(title, "Review", y_title, subtitle=subtitle)
    names = result.snapshots.index[-_MOST_REVIEWS:]
    return chart.update_layout(
        xaxis={**charts.named_axis(names), "range": [-0.3, len(names) - 0.7]}, yaxis_range=[-0.03, 1.03]
    )


def _add_line(chart: go.Figure, index: int, name: str, values: list[float], hovers: list[str]) -> None:
    chart.add_scatter(
        y=values,
        name=name,
        mode="lines+markers",
        line=charts.line_style(index),
        marker={"size": 9, "symbol": _SYMBOLS[index]},
        hovertext=hovers,
        hoverinfo="text",
    )
