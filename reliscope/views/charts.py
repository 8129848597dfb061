"""The one chart theme. Its colours hold on a light and on a dark page; text and grid take the page's own."""

import html
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

BLUE, ORANGE, GREEN, PURPLE, RED, TEAL, GREY = (
    "#3b82d0",
    "#d9820f",
    "#2a9d6f",
    "#9a6fd0",
    "#d9534f",
    "#2aa3b5",
    "#868e99",
)
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, TEAL, GREY)
# Colour is never the only signal.
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
# Fills for boxes that carry white text.
DEEP_BLUE, DEEP_GREEN, DEEP_RED, SLATE = "#1f66b3", "#1d7553", "#b3372f", "#57606c"
# Below this chance of failure a reliability looks like 1, so a chart shows the failure instead.
NEARLY_PERFECT = 1e-4
SMALLEST_LABEL = 11
# For the costs or hours beside it: 20,000 and not 2×10⁴.
PLAIN_TICKS = {"tickformat": ",.12~g"}


def figure(title: str, x_title: str = "", y_title: str = "", height: int = 400, subtitle: str = "") -> go.Figure:
    """An empty chart. Its titles are plain text."""
    axis = {
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 5,
        "separatethousands": True,
        "zeroline": False,
    }
    return go.Figure(
        layout={
            "title": {"text": text(title), "subtitle": {"text": text(subtitle)}, "font": {"size": 16}, "x": 0},
            "xaxis": {"title": {"text": text(x_title)}, **axis},
            "yaxis": {"title": {"text": text(y_title)}, **axis},
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 70 if subtitle else 50, "b": 10},
            "legend": {"orientation": "h", "yref": "container", "yanchor": "bottom", "y": 0, "x": 0},
            # Plotly would shrink a label until it fits its bar.
            "uniformtext": {"minsize": SMALLEST_LABEL, "mode": "show"},
            "colorway": COLOURS,
            "hoverlabel": {"namelength": -1, "align": "left"},
        }
    )


def text(plain: object, longest: int = 200) -> str:
    """A user's text for a chart: Plotly would read its tags, and in a hover template its %{…}."""
    return html.escape(shortened(str(plain), longest), quote=False).replace("%{", "%\u2060{")


def shortened(plain: str, longest: int) -> str:
    return plain if len(plain) <= longest else f"{plain[: longest - 1]}…"


def described(name: str, description: str) -> str:
    """An item by its name and what it is, since a name may be only a number."""
    return f"{shortened(name, 50)} ({shortened(description, 50)})" if description else shortened(name, 50)


def wrapped(plain: str, width: int = 18, lines: int = 3) -> str:
    """A label for a graph's node, on a few short lines."""
    return "\n".join(textwrap.wrap(plain[: 2 * width * lines], width, max_lines=lines, placeholder="…"))


def hover(*lines: object) -> str:
    """Hover text from plain lines, the first in bold."""
    first, *rest = (text(line) for line in lines if line)
    return "<br>".join([f"<b>{first}</b>", *rest])


def line_style(index: int, width: float = 2) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "dash": DASHES[index % len(DASHES)], "width": width}


def named_axis(names: Iterable[object], longest: int = 28) -> dict[str, Any]:
    """An axis with a name at 0, 1, 2…. Plotly's own categories would merge 1.1 with 1.10, and two shortened names."""
    labels = [text(name, longest) for name in names]
    return {"tickmode": "array", "tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False}


def add_target(chart: go.Figure, x: Sequence[float], y: Sequence[float], label: str) -> None:
    """A target line between two points. It is a trace, so that it counts for the axis range and has a legend."""
    line = {"color": RED, "dash": "dash", "width": 1.5}
    chart.add_scatter(x=list(x), y=list(y), mode="lines", name=text(label), line=line, hoverinfo="name")
