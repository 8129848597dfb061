import streamlit as st

from engine.fault_tree import FaultTreeResult, write_open_psa
from engine.tables.writing import frame_to_csv
from reliscope.methods.fault_tree import CUT_SETS, METHOD
from reliscope.methods.inputs import Outcome
from reliscope.views.fault_tree import figures, tables, working
from reliscope.views.fault_tree.answer import single_points_text
from reliscope.widgets import show
from reliscope.widgets.fault_tree_picture import tree_view
from reliscope.widgets.method_page import Solved, method_page
from reliscope.widgets.settings import setting_widget


def cut_sets(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
    st.markdown(show.escaped(f"Each row is one way to the top event. {single_points_text(result, most=10)}"))
    show.table(tables.cut_sets(result))
    with st.container(width=200):
        setting_widget(METHOD, CUT_SETS)
    if result.cut_sets_by_order:
        show.chart(figures.orders(result))


def importance(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
    measures = [measure for measure in tables.MEASURES if result.events[measure].notna().any()]
    if not measures:
        st.info("Give every event a probability or a rate to see which of them matter most.")
        return
    measure = st.segmented_control(
        "Rank by", measures, default=measures[0], required=True, format_func=lambda name: tables.MEASURES[name][0]
    )
    show.chart(figures.importance(result, measure))
    show.table(tables.importance(result))
    st.caption(show.bullets([f"{label}. {meaning}" for label, meaning in tables.MEASURES.values()]))


def allocation(solved: Solved[FaultTreeResult]) -> None:
    result = solved.result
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
        st.info("Give the events failure rates or Weibull lifetimes to see how the risk grows with time.")
        return
    curve = st.segmented_control("Show", figures.curves(result), default=figures.PROBABILITY, required=True)
    with st.spinner("Following the system over time…"):
        show.chart(figures.over_time(result, result.timeline, curve))
    show.table(tables.over_time(result))
    if result.why_no_lifetime:
        st.caption(show.escaped(f"There is no MTTF, failure rate or longest mission: {result.why_no_lifetime}."))


def the_working(solved: Solved[FaultTreeResult]) -> None:
    steps = working.expansion_tables(solved.result)
    for table in steps:
        show.table(table)
    if not steps:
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


def exports(outcome: Outcome) -> None:
    if outcome.tables:
        raw = outcome.tables[0].raw
        cells, separator = raw.cells.set_axis(raw.headings, axis="columns"), ";" if raw.decimal == "comma" else ","
        show.download("This tree, as CSV", lambda: frame_to_csv(cells, separator), "fault tree.csv")
    if outcome.error is None:
        show.download("This tree, as Open-PSA XML", lambda: write_open_psa(outcome.tables), "fault tree.xml")


method_page(
    METHOD,
    {
        "Tree": tree_view,
        "Cut sets": cut_sets,
        "What matters most": importance,
        "Allocation": allocation,
        "Over time": over_time,
        "Show the working": the_working,
    },
    data_downloads=exports,
)
