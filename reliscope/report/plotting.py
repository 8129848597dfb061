"""A view's Plotly figure, made ready for a sheet of paper."""

import html
from dataclasses import dataclass
from functools import cache
from typing import Any

import plotly.graph_objects as go
import plotly.io as pio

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
    sheet = figure.to_dict()
    margin = {**sheet["layout"].get("margin", {}), "t": 16}
    sheet["layout"].update(title={}, template=_paper_theme(), width=WIDTH, height=height, margin=margin, dragmode=False)
    return Plot(title, subtitle, height, pio.to_json(sheet, validate=False))


@cache
def _paper_theme() -> dict[str, Any]:
    """As plain data, since Plotly takes longer to check a theme than a view takes to make its chart."""
    theme = go.layout.Template(pio.templates["plotly_white"])
    theme.layout.update(
        font={"family": "Arial, Helvetica, sans-serif", "size": 13, "color": "#1c2430"},
        xaxis_title_font_size=14,
        yaxis={"title_font_size": 14, "ticklabelstandoff": 6},
    )
    return theme.to_plotly_json()
