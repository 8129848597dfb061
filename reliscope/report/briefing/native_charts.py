"""A view's Plotly figure as a PowerPoint chart, whose data can be edited there."""

import html
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import plotly.graph_objects as go
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION
from pptx.enum.dml import MSO_LINE
from pptx.util import Pt

from reliscope.report.briefing.drawing import RULE, Box, colour
from reliscope.views import charts
from reliscope.views.text import printable

_MOST_BARS, _LONG_LABEL, _MOST_POINTS = 12, 32, 400
_EXCEL_EPOCH = datetime(1899, 12, 30)
# The chart's workbook would make a formula or a link of these. A word joiner stops that unseen.
_ACTIVE_IN_A_CELL = re.compile(r"^(?=[={]|\w+:)")


@dataclass(frozen=True)
class Series:
    name: str
    x: Sequence[Any]
    y: Sequence[Any]
    colour: str
    has_line: bool = True
    is_dashed: bool = False
    is_outline: bool = False


def can_draw(figure: go.Figure) -> bool:
    """Bars by name, or lines on plain axes. An axis with labels of its own holds transformed values."""
    if not figure.data:
        return False
    if figure.data[0].type == "bar":
        return bool(_name_axis(figure).ticktext) and figure.data[0].base is None
    axes = (figure.layout.xaxis, figure.layout.yaxis)
    return all(trace.type == "scatter" for trace in figure.data) and not any(
        a.ticktext or a.type == "log" for a in axes
    )


def add_chart(slide: Any, figure: go.Figure, box: Box) -> None:
    is_bars = figure.data[0].type == "bar"
    frame = (_bars if is_bars else _lines)(slide, figure, box)
    chart, title = frame.chart, _plain(figure.layout.title.text)
    frame.name = title
    chart.font.size = Pt(12)
    _set_title(chart.chart_title, title, 14)
    chart.has_legend = sum(len(plot.series) for plot in chart.plots) > 1
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.BOTTOM, False
    chart.value_axis.major_gridlines.format.line.color.rgb = colour(RULE)
    chart.category_axis.has_major_gridlines = False


def _bars(slide: Any, figure: go.Figure, box: Box) -> Any:
    is_flat, layout = figure.data[0].orientation == "h", figure.layout
    names, scale = _name_axis(figure), layout.xaxis if is_flat else layout.yaxis
    # PowerPoint leaves out labels that have no room.
    most = _MOST_BARS if max(map(len, names.ticktext[:_MOST_BARS])) < _LONG_LABEL else _MOST_BARS // 2
    places = list(names.tickvals)[:most]
    traces = [trace for trace in figure.data if trace.type == "bar"]
    data = CategoryChartData()
    data.categories = [_cell(text) for text in names.ticktext[:most]]
    values = [dict(zip(t.y, t.x, strict=True) if is_flat else zip(t.x, t.y, strict=True)) for t in traces]
    for trace, own in zip(traces, values, strict=True):
        data.add_series(_cell(trace.name or scale.title.text or "Value"), [_finite(own.get(place)) for place in places])
    frame = slide.shapes.add_chart(XL_CHART_TYPE.BAR_CLUSTERED, *box.emu, data)
    chart, plot = frame.chart, frame.chart.plots[0]
    plot.gap_width, plot.overlap, plot.vary_by_categories = 50, 100 if layout.barmode == "overlay" else 0, False
    for index, (trace, series) in enumerate(zip(traces, plot.series, strict=True)):
        series.invert_if_negative = False
        series.format.fill.solid()
        series.format.fill.fore_color.rgb = colour(_hex(trace.marker.color, index))
    chart.category_axis.reverse_order = True
    chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    cut = f" (the first {most})" if len(names.tickvals) > most else ""
    _set_axis(chart.value_axis, scale, [value for own in values for value in own.values()], cut)
    if all(value >= 0 for own in values for value in own.values()):
        chart.value_axis.minimum_scale = 0
    return frame


def _lines(slide: Any, figure: go.Figure, box: Box) -> Any:
    found = [half for index, trace in enumerate(figure.data) for half in _halves(_series(trace, index))]
    # LibreOffice does not draw a series that comes before a longer one.
    found.sort(key=lambda each: -len(_kept_points(each)))
    is_dated, data = isinstance(found[0].x[0], str), XyChartData()
    xs, ys = [], []
    for each in found:
        series = data.add_series(_cell(each.name))
        for index in _kept_points(each):
            x, y = _day_number(each.x[index]) if is_dated else _finite(each.x[index]), _finite(each.y[index])
            if x is not None and y is not None:
                series.add_data_point(x, y)
                xs.append(x)
                ys.append(y)
    frame = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS, *box.emu, data)
    chart = frame.chart
    for each, series in zip(found, chart.plots[0].series, strict=True):
        line = series.format.line
        if each.has_line:
            line.color.rgb, line.width = colour(each.colour), Pt(1.25 if each.is_outline else 2.25)
            line.dash_style = MSO_LINE.DASH if each.is_dashed else MSO_LINE.SOLID
        else:
            line.fill.background()
            series.marker.style, series.marker.size = XL_MARKER_STYLE.CIRCLE, 9
            series.marker.format.fill.solid()
            series.marker.format.fill.fore_color.rgb = colour(each.colour)
    _set_axis(chart.category_axis, figure.layout.xaxis, xs)
    _set_axis(chart.value_axis, figure.layout.yaxis, ys)
    if is_dated:
        axis = chart.category_axis
        axis.minimum_scale, axis.maximum_scale = math.floor(min(xs)), math.ceil(max(xs))
        axis.tick_labels.number_format = "d mmm yy"
    return frame


def _kept_points(series: Series) -> list[int]:
    step = -(-len(series.x) // _MOST_POINTS) or 1
    return sorted({*range(0, len(series.x), step), len(series.x) - 1} - {-1})


def _series(trace: Any, index: int) -> Series:
    is_outline, has_line = trace.fill == "toself", "lines" in (trace.mode or "lines")
    shade = trace.fillcolor if is_outline else trace.line.color if has_line else trace.marker.color
    is_dashed = trace.line.dash not in (None, "solid")
    return Series(trace.name or "Value", trace.x, trace.y, _hex(shade, index), has_line, is_dashed, is_outline)


def _halves(series: Series) -> list[Series]:
    """A filled range runs out along its top and back along its bottom, and becomes those two lines."""
    if not series.is_outline:
        return [series]
    middle = len(series.x) // 2
    top = replace(series, name=f"{series.name}, top", x=series.x[:middle], y=series.y[:middle])
    return [top, replace(series, name=f"{series.name}, bottom", x=series.x[middle:][::-1], y=series.y[middle:][::-1])]


def _name_axis(figure: go.Figure) -> Any:
    return figure.layout.yaxis if figure.data[0].orientation == "h" else figure.layout.xaxis


def _set_axis(axis: Any, source: Any, values: Sequence[float], suffix: str = "") -> None:
    if source.title.text:
        _set_title(axis.axis_title, _plain(source.title.text) + suffix, 12)
    largest = max((abs(value) for value in values if _finite(value)), default=1.0)
    if 0.9 < largest <= 1:
        axis.maximum_scale = 1
    if (source.tickformat or "").endswith("%"):
        shown = "0%" if largest > 0.08 else "0.0##%"
    else:
        shown = "0.0E+00" if largest < 1e-3 else "#,##0" if largest >= 1000 else "General"
    axis.tick_labels.number_format, axis.tick_labels.number_format_is_linked = shown, False


def _set_title(title: Any, text: str, points: int) -> None:
    title.text_frame.text = text
    for run in title.text_frame.paragraphs[0].runs:
        run.font.size, run.font.bold = Pt(points), points > 12


def _plain(text: str | None) -> str:
    """Undoes `charts.text`. A tag in there is ours, since a user's are escaped."""
    return printable(html.unescape(re.sub("<[^>]*>", " ", text or "").replace("\u2060", "")))


def _cell(text: str) -> str:
    return _ACTIVE_IN_A_CELL.sub("\u2060", _plain(text))


def _finite(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def _day_number(moment: str) -> float:
    return (datetime.fromisoformat(moment) - _EXCEL_EPOCH).total_seconds() / 86_400


def _hex(shade: object, index: int) -> str:
    if isinstance(shade, str) and (parts := re.match(r"rgba?\((\d+), ?(\d+), ?(\d+)", shade)):
        return "#" + "".join(f"{int(part):02x}" for part in parts.groups())
    is_hex = isinstance(shade, str) and re.fullmatch("#[0-9a-fA-F]{6}", shade)
    return str(shade) if is_hex else charts.COLOURS[index % len(charts.COLOURS)]
