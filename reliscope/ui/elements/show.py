"""Puts views on the page: text, charts, tables and graphs. Users' text stays text."""

import html
import re
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from engine.errors import InputError, ReliscopeError
from engine.tables.formats.writing import frame_to_csv
from reliscope.ui.elements.browser_script import run_script
from reliscope.views import charts
from reliscope.views.parts import Graph, ResultTable

_ROWS_SHOWN = 500
_ROOM_FOR_TOOLBAR = 24
_NODE_WIDTH, _WIDEST_GRAPH = 180, 1600
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji and arrows of these even when they are escaped. A word joiner stops that unseen.
_STILL_MARKUP = re.compile(r"(?i):(?=\S)|@|www(?=\.)|[<>-](?=[-=>])|~(?==)")
# No one blue has enough contrast both as text on a dark page and under white text. And a formula or a link that scrolls
# sideways cannot be reached by keyboard.
_PAGE_STYLE = f"""<style>
button[kind^="primary"]:enabled, [data-tag], [data-baseweb="tag"] {{ background-color: {charts.DEEP_BLUE} !important; }}
[class*="st-key-address-"] pre {{ overflow: hidden; text-overflow: ellipsis; }}
[class*="st-key-focus-"] {{ position: absolute; }}
.katex-display > .katex {{ white-space: normal !important; }}
@media (max-width: 640px) {{ .katex-display .base {{ margin: 0.2em 0; }} }}
</style>"""
_CHART_CONFIG = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d", "sendChartToCloud"]}


def page_style() -> None:
    st.html(_PAGE_STYLE)


def focus_first_empty_box(key: str) -> None:
    """Of the current container, each time that it appears."""
    run_script("focus", f"focus-{key}", {})


def escaped(text: str) -> str:
    """Plain text for anything that renders Markdown."""
    return _PUNCTUATION.sub(r"\\\g<0>", _STILL_MARKUP.sub("\\g<0>\u2060", " ".join(text.split())))


def bullets(lines: Sequence[str]) -> str:
    return "\n".join(f"- {escaped(line)}" for line in lines)


def error(lead: str, cause: ReliscopeError, most: int | None = None) -> None:
    lines = str(cause).splitlines()
    if isinstance(cause, InputError) and most is not None and len(cause.problems) > most:
        lines = [*lines[:most], f"… and {len(cause.problems) + cause.omitted - most:,} more, listed beside the table."]
    st.error(
        f"**{escaped(lead)}**\n\n{bullets(lines) if len(lines) > 1 else escaped(lines[0])}", icon=":material/error:"
    )


def tabs(key: str, views: Mapping[str, Callable[[], None]], default: str | None = None) -> None:
    """Tabs of which only the open one is drawn: that is quicker, and a graph draws wrongly in a hidden tab."""
    containers = st.tabs(
        [escaped(label) for label in views], default=default and escaped(default), key=key, on_change="rerun"
    )
    for container, draw in zip(containers, views.values(), strict=True):
        if container.open:
            with container:
                draw()


def chart(figure: go.Figure) -> None:
    """The titles move out of the figure, because Plotly cannot wrap them on a narrow screen."""
    layout = figure.layout
    title, subtitle = (html.unescape(each.text or "") for each in (layout.title, layout.title.subtitle))
    layout.height -= layout.margin.t - _ROOM_FOR_TOOLBAR
    layout.margin.t, layout.title.text, layout.title.subtitle.text = _ROOM_FOR_TOOLBAR, "", ""
    with st.container(gap=None):
        st.markdown(f"**{escaped(title)}**" + (subtitle and f"  \n:small[{escaped(subtitle)}]"))
        st.plotly_chart(figure, config=_CHART_CONFIG, alt=title)


def table(result: ResultTable) -> None:
    """A result table that sorts by value, with its download."""
    texts = result.texts(_ROWS_SHOWN)
    styled = result.frame.head(_ROWS_SHOWN).style
    for name in (name for name in texts if name in result.formats or name in result.complements):
        # A styler formats by value, and two values that are both 1.0 can have different complements.
        by_value: dict[str, str] = {}
        for value, text in zip(styled.data[name], texts[name], strict=True):
            by_value[str(value)] = text if by_value.get(str(value), text) == text else "just under 1"
        styled = styled.format(lambda value, known=by_value: known.get(str(value), str(value)), subset=[name])
    help_texts = {name: st.column_config.Column(help=text) for name, text in result.help.items()}
    with st.container(gap="xsmall"):
        st.markdown(f"**{escaped(result.title)}**")
        st.dataframe(styled, hide_index=True, column_config=help_texts, alt=result.title, placeholder="–")
        if len(result.frame) > _ROWS_SHOWN:
            st.caption(f"The first {_ROWS_SHOWN} of {len(result.frame):,} rows. The download has them all.")
        # Above the grid, its toolbar would cover the button.
        download("Download CSV", lambda: frame_to_csv(result.frame), f"{result.title}.csv")


def download(label: str, make: Callable[[], bytes | str], file_name: str, **options: Any) -> None:
    """`make` runs on the click, and cannot see the session."""
    name = re.sub(r"[^\w.]+", "-", file_name.lower()).strip("-")
    options = {"type": "tertiary", "key": f"download-{label}-{file_name}", **options}
    st.download_button(label, make, name, on_click="ignore", icon=":material/download:", **options)


def graph(view: Graph) -> str | None:
    """Draws a graph, and returns the key of the node that the user has selected."""
    from streamlit_agraph import Config, Edge, Node, agraph  # Slow to import, and most views need no graph.

    # The component treats an id or a title as HTML and as a link, so users' text goes only into labels.
    ids = {node.key: f"n{index}" for index, node in enumerate(view.nodes)}
    node_style = {"shape": "box", "color": charts.DEEP_BLUE, "margin": 9, "font": {"color": "white", "size": 15}}
    nodes = [Node(ids[node.key], label=node.label, **{**node_style, **node.style}) for node in view.nodes]
    for node in nodes:
        node.title, node.div = "", {"innerHTML": ""}
    edge_style = {
        "color": charts.GREY,
        "font": {"color": "white", "background": charts.SLATE, "strokeWidth": 0, "size": 13, "align": "top"},
        "arrows": {"to": {"enabled": True, "scaleFactor": 0.6}},
        "smooth": False,
    }
    edges = [Edge(ids[e.source], ids[e.target], label=e.label, **{**edge_style, **e.style}) for e in view.edges]
    config = Config(height=view.height, physics=False)
    vars(config).update({"width": "100%", "groups": {}, "interaction": {"zoomView": False}, **view.options})
    st.markdown(f"**{escaped(view.title)}**")
    with _wide_enough(view):
        selected = agraph(nodes, edges, config)
    if view.caption:
        st.caption(escaped(view.caption))
    return next((key for key, node_id in ids.items() if node_id == selected), None)


def _wide_enough(view: Graph) -> Any:
    """A graph shrinks to fit its frame. On a narrow screen the frame scrolls instead, so the labels stay readable."""
    places = [node.style.get("x", 0) for node in view.nodes]
    width = 0.9 * min(max(places, default=0) - min(places, default=0) + _NODE_WIDTH, _WIDEST_GRAPH)
    key = f"graph-{zlib.crc32(view.title.encode(errors='replace'))}"
    frame = st.container(key=key, gap=None)
    # The hint takes the keyboard's focus, and the graph must not swallow a swipe.
    frame.html(
        f"""<style>.st-key-{key} .hint {{ display: none; font-size: 13px; }}
        @media (max-width: {min(width, 800):.0f}px) {{
          .st-key-{key} {{ overflow-x: auto; }}
          .st-key-{key} > :last-child {{ min-width: {width:.0f}px; }}
          .st-key-{key} .hint {{ display: block; }}
          @media (pointer: coarse) {{ .st-key-{key} iframe {{ pointer-events: none; }} }}
        }}</style><div class="hint" tabindex="0">Scroll sideways to see all of it.</div>"""
    )
    return frame
