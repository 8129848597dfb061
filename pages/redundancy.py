import streamlit as st

from engine.redundancy import RedundancyResult
from reliscope.methods.redundancy import METHOD
from reliscope.views.redundancy import figures, tables
from reliscope.views.redundancy.diagram import block_diagram
from reliscope.widgets import show
from reliscope.widgets.method_page import Solved, method_page, result_tables
from reliscope.widgets.redundancy import architectures_tab, own_plan_tab


def frontier(solved: Solved[RedundancyResult]) -> None:
    result, chart = solved.result, st.container()
    is_cut_off = result.cost_range[0] > result.chain.cost[0]
    whole_chain = is_cut_off and st.toggle("Start the chart from no spares")
    with chart:
        show.chart(figures.frontier(result, whole_chain=whole_chain))


def plan(solved: Solved[RedundancyResult]) -> None:
    show.graph(block_diagram(solved.result))
    show.table(tables.plan_table(solved.result))


def value_of_spares(solved: Solved[RedundancyResult]) -> None:
    st.markdown(
        "Each further spare for a subsystem adds less than the one before. Buying the best value first is a quick "
        "way to a good plan, though not always to the cheapest."
    )
    show.chart(figures.phi(solved.result))
    show.table(tables.procedures_table(solved.result))


method_page(
    METHOD,
    {
        "What money buys": frontier,
        "The plan": plan,
        "Try my own plan": own_plan_tab,
        "Over time": lambda solved: show.chart(figures.over_time(solved.result)),
        "Value of each spare": value_of_spares,
        "Architectures": architectures_tab,
        "All results": result_tables,
    },
)
