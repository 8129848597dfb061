"""The fault tree's picture: select an element, walk into a subtree, light up a cut set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import streamlit as st

from engine.fault_tree import FaultTreeResult
from engine.fault_tree.result import CutSet
from engine.fault_tree.working import path_of
from reliscope.methods.fault_tree import picture
from reliscope.methods.fault_tree.layout import Box, lay_out, side_by_side
from reliscope.methods.fault_tree.tabs.editing import edit_menus
from reliscope.methods.fault_tree.wording import cut_set_text
from reliscope.ui.elements import show
from reliscope.ui.frame.method_page import Solved
from reliscope.views import charts, formats

_MOST_CUT_SETS, _MOST_NAMES = 200, 5000


@dataclass
class _Place:
    """Where the visitor is in the tree."""

    focus: str = ""
    page: int = 0
    selected: str = ""
    parent: str | None = None
    """The gate under which a shared element was clicked."""
    last_clicks: dict[str, str | None] = field(default_factory=dict)
    """By picture."""

    def look_at(self, focus: str, page: int = 0) -> None:
        self.focus, self.page = focus, page


def tree_view(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
    parents = result.parents
    place = st.session_state.setdefault("tree-place", _Place())
    if place.focus not in parents or not result.tree[place.focus].is_gate:
        place.look_at(result.top)

    tools = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    canvas = st.container(gap="xsmall")
    footer = st.container(horizontal=True, vertical_alignment="center")
    with tools:
        selection = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", width="content")
        cut_set = _cut_set_choice(result, place)
    path = path_of(result, cut_set.events) if cut_set else set()
    with canvas, st.spinner("Finding the probability of each gate…"):
        boxes = lay_out(result, place.focus, path, place.page)
    with canvas:
        way_around = st.container(horizontal=True, gap="xsmall")
        _take_click(place, boxes, show.graph(picture.graph(result, boxes, path)), "tree")
        if any(result.tree[box.name].is_gate and not box.inputs for box in boxes):
            st.caption("To see what is below a triangle, click it and then Open, above the picture.")
        if result.rules:
            rules = side_by_side(result, result.rules[: picture.MOST_RULES])
            _take_click(place, rules, show.graph(picture.rules_graph(result)), "rules")
    if place.selected not in parents:
        place.selected = place.focus
    users = parents[place.selected]
    with selection:
        _selection(place, parents)
        edit_menus(solved, place.selected, place.parent if place.parent in users else next(iter(users), None))
    with way_around:
        _way_around(result, place, parents, boxes)
    with footer:
        show.download("Picture as SVG", lambda: picture.svg(result, place.focus, path), "fault tree.svg")
        show.download("Picture as DOT", lambda: picture.tree_dot(result), "fault tree.dot")


def _take_click(place: _Place, boxes: list[Box], key: str | None, where: str) -> None:
    # The component repeats its last click on every run, until its picture changes.
    is_new, place.last_clicks[where] = key != place.last_clicks.get(where), key
    if not is_new or key is None or not key.isdigit():
        return
    box = boxes[int(key)]
    if box.left_out:
        place.look_at(box.name, place.page + 1 if box.name == place.focus else 0)
        st.rerun()
    place.selected, place.parent = box.name, box.parent.name if box.parent else None


def _selection(place: _Place, parents: Mapping[str, Sequence[str]]) -> None:
    def select() -> None:
        place.selected, place.parent = st.session_state["tree-selected"], None

    st.session_state["tree-selected"] = place.selected
    names = dict.fromkeys([*islice(parents, _MOST_NAMES), place.selected])
    # Any other name of a large tree can be typed.
    more: dict[str, Any] = {"accept_new_options": len(names) < len(parents), "width": 220}
    st.selectbox("Click a box, or select here", names, key="tree-selected", on_change=select, **more)


def _cut_set_choice(result: FaultTreeResult, place: _Place) -> CutSet | None:
    def label(cut: CutSet) -> str:
        chance = "" if cut.probability is None else f" ({formats.probability(cut.probability)})"
        return charts.shortened(cut_set_text(cut.events), 120) + chance

    options = {label(cut): cut for cut in reversed(result.cut_sets[:_MOST_CUT_SETS])}
    chosen = st.selectbox(
        "Light up a cut set",
        list(reversed(options)),
        None,
        placeholder="None",
        on_change=place.look_at,
        args=(result.top,),
    )
    return options.get(chosen or "")


def _way_around(result: FaultTreeResult, place: _Place, parents: Mapping[str, Sequence[str]], boxes: list[Box]) -> None:
    name = place.selected
    steps = []
    if place.focus != result.top:
        steps.append(("Back to the top", "vertical_align_top", result.top))
        steps += [("Up a level", "arrow_upward", gate) for gate in parents[place.focus][:1]]
    if result.tree[name].is_gate and name not in (place.focus, result.top):
        steps.append((f"Open {charts.shortened(name, 30)}", "zoom_in", name))
    elif parents[name] and all(box.name != name for box in boxes) and parents[name][0] != place.focus:
        steps.append((f"Show {charts.shortened(name, 30)}", "zoom_in", parents[name][0]))
    for label, icon, focus in steps:
        st.button(
            show.escaped(label), icon=f":material/{icon}:", on_click=place.look_at, args=(focus,), type="tertiary"
        )
    if description := result.tree[name].description:
        st.caption(show.escaped(f"{name}: {description}"), width="content")
