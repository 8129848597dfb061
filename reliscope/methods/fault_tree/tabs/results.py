"""The Fault tree page's tabs of results."""

import streamlit as st

from engine.fault_tree import FaultTreeResult
from reliscope.methods.fault_tree import figures, tables, working
from reliscope.methods.fault_tree.answer import single_points_text
from reliscope.methods.fault_tree.declaration import CUT_SETS
from reliscope.ui.data.settings import setting_widget
from reliscope.ui.elements import show
from reliscope.ui.frame.method_page import Solved

_ONLY_BOUNDS = (
    "This needs the exact solution. Choose a lower gate as the top event, or switch branches off with houses."
)


def cut_sets(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
    st.markdown(show.escaped(f"Each row is one way to the top event. {single_points_text(result, most=10)}"))
    show.table(tables.cut_sets(result))
    with st.container(width=200):
        setting_widget(solved.method, CUT_SETS)
    if result.modules:
        show.table(tables.modules(result))
    if result.cut_sets_by_order and not result.is_truncated:
        show.chart(figures.orders(result))


def importance(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
    measures = [measure for measure in tables.MEASURES if result.events[measure].notna().any()]
    if not measures:
        st.info(
            _ONLY_BOUNDS
            if result.is_truncated
            else "Give every event a probability or a rate to see which of them matter most."
        )
        return
    measure = st.segmented_control(
        "Rank by", measures, default=measures[0], required=True, format_func=lambda name: tables.MEASURES[name][0]
    )
    show.chart(figures.importance(result, measure))
    show.table(tables.importance(result))
    if result.modules:
        show.table(tables.inner_events(result))
    st.caption(show.bullets([f"{label}. {meaning}" for label, meaning in tables.MEASURES.values()]))


def allocation(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
    if result.is_truncated:
        st.info(_ONLY_BOUNDS)
        return
    if result.allocation is None:
        cure = "Enter the accepted probability above, such as 0.03, to see how good each module must be."
        st.info(cure if result.accepted is None else "The top event occurs without any failure, so no limit can help.")
        return
    st.markdown(show.escaped(tables.allocation_text(result, result.allocation)))
    if result.cut_sets_by_order:
        show.table(tables.allocation(result, result.allocation))
        show.chart(figures.allocation(result, result.allocation))


def over_time(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
    if result.timeline is None:
        cure = "Give the events failure rates or Weibull lifetimes to see how the risk grows with time."
        st.info(_ONLY_BOUNDS if result.is_truncated else cure)
        return
    curve = st.segmented_control("Show", figures.curves(result), default=figures.PROBABILITY, required=True)
    with st.spinner("Following the system over time…"):
        show.chart(figures.over_time(result, result.timeline, curve))
    show.table(tables.over_time(result))
    if result.why_no_lifetime:
        st.caption(show.escaped(f"There is no MTTF, failure rate or longest mission: {result.why_no_lifetime}."))


def the_working(solved: Solved[FaultTreeResult]) -> None:
    steps = working.expansion_tables(solved.result)
    if steps:
        st.markdown("The cut sets by hand: start from the top event, and replace one gate at a time by its inputs.")
        for table in steps:
            show.table(table)
    else:
        st.caption(working.NO_EXPANSION)
    modules = working.modules_table(solved.result)
    if len(modules.frame):
        show.table(modules)
    else:
        st.caption("No gate below the top event is an independent module: each shares an event with the rest.")
    if diagram := working.decision_diagram(solved.result):
        show.graph(diagram)
        show.download("Diagram as DOT", lambda: working.diagram_dot(diagram), "decision diagram.dot")
    else:
        st.caption(working.NO_DIAGRAM)
