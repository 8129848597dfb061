"""A view's Plotly figure, made ready for a sheet of paper."""

import html
from dataclasses import dataclass

import plotly.graph_objects as go

WIDTH = 860
"""That of the report's column, which is printed smaller. A chart of fixed width needs no redrawing for print."""
_TALLEST = 1100


@dataclass(frozen=True)
class Plot:
    title: str
    subtitle: str
    height: int
    figure: str
    """As JSON."""


def plot(figure: go.Figure) -> Plot:
    """The titles move out of the chart into a caption, where they wrap and can be read without scripts."""
    layout = figure.layout
    title, subtitle = (html.unescape(text or "") for text in (layout.title.text, layout.title.subtitle.text))
    height = min((layout.height or 400) - (layout.margin.t or 0) + 16, _TALLEST)
    sheet = go.Figure(figure)
    sheet.layout.title = None
    sheet.update_layout(template="plotly_white", width=WIDTH, height=height, margin_t=16, dragmode=False)
    sheet.update_layout(font={"family": "Arial, Helvetica, sans-serif", "size": 13, "color": "#1c2430"})
    sheet.update_xaxes(title_font_size=14).update_yaxes(title_font_size=14)
    return Plot(title, subtitle, height, sheet.to_json())
