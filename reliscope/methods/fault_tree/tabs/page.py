"""What each tab of the Fault tree page shows."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from engine.fault_tree import FaultTreeResult, write_galileo, write_open_psa
from engine.fault_tree.dynamic.galileo import fits_galileo
from engine.fault_tree.tables import BLOCKS, DYNAMIC_TYPES
from engine.tables.formats.writing import frame_to_csv
from reliscope.methods.fault_tree.declaration import COPIES, METHOD, ONE_FAILURE
from reliscope.methods.fault_tree.tabs import results
from reliscope.methods.fault_tree.tabs.blocks import blocks_view
from reliscope.methods.fault_tree.tabs.tree import tree_view
from reliscope.methods.fault_tree.wording import in_quotes, some
from reliscope.projects.outcome import Outcome
from reliscope.ui.elements import show
from reliscope.ui.frame.method_page import Solved, method_page
from reliscope.ui.state import session


def exports(outcome: Outcome) -> None:
    if outcome.tables:
        raw = outcome.tables[0].raw
        cells, separator = raw.cells.set_axis(raw.headings, axis="columns"), ";" if raw.decimal == "comma" else ","
        noun, name = ("diagram", "block diagram") if raw.key == BLOCKS.key else ("tree", "fault tree")
        show.download(f"This {noun}, as CSV", lambda: frame_to_csv(cells, separator), f"{name}.csv")
    if outcome.error is None:
        result, tables = outcome.result, outcome.tables
        ends, one_failure = result.options["ends"], result.options["one_failure"]
        if not any(each.type in DYNAMIC_TYPES for each in result.tree.values()):
            show.download(
                "This tree, as Open-PSA XML", lambda: write_open_psa(tables, ends, one_failure), "fault tree.xml"
            )
        if fits_galileo(result.tree):
            dft = partial(write_galileo, tables, result.top, ends, one_failure)
            show.download("This tree, as Galileo", dft, "fault tree.dft")


def draw() -> None:
    has_blocks = any(raw.key == BLOCKS.key for raw in session.current().inputs(METHOD).tables)

    def tab(view: Callable[[Solved[FaultTreeResult]], None], solved: Solved[FaultTreeResult]) -> None:
        # An upload comes in after the tabs are chosen.
        if has_blocks != bool(solved.result.blocks):
            st.rerun()
        _ask_about_links(solved)
        view(solved)

    first = {"Blocks": blocks_view, "As a fault tree": tree_view} if has_blocks else {"Tree": tree_view}
    views = {
        **first,
        "Cut sets": results.cut_sets,
        "What matters most": results.importance,
        "Allocation": results.allocation,
        "Over time": results.over_time,
        "Show the working": results.the_working,
    }
    method_page(METHOD, {label: partial(tab, view) for label, view in views.items()}, data_downloads=exports)


def _ask_about_links(solved: Solved[FaultTreeResult]) -> None:
    """Asks about the first link that several events share, until all are settled."""
    state, links = session.current(), solved.result.open_links
    if links and not state.read_only:
        link, inputs = next(iter(links)), state.inputs(METHOD)
        with st.container(border=True):
            st.markdown(
                show.escaped(
                    f"{some(links[link])} all take their value from {in_quotes(link)}. If it is one installation, they "
                    "fail together, and neither backs up the other."
                )
            )
            with st.container(horizontal=True):
                for label, setting in (("They are one failure", ONE_FAILURE), ("They are separate copies", COPIES)):
                    listed = "; ".join(filter(None, (inputs.settings.get(setting.name), link)))
                    st.button(label, on_click=state.edit, args=(METHOD, inputs.with_setting(setting.name, listed)))
