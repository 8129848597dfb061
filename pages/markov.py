import streamlit as st

from engine.markov import MarkovResult
from engine.markov.tables import COMPONENTS, EQUIPMENT, PARAMETERS, STATES, TRANSITIONS
from reliscope.methods.markov import METHOD
from reliscope.views.markov import figures
from reliscope.widgets import markov_chain, markov_what_if, show
from reliscope.widgets.markov_starters import starter_menu
from reliscope.widgets.method_page import Solved, method_page, result_tables


def downtime(solved: Solved[MarkovResult]) -> None:
    if solved.result.steady_unavailability > 0:
        show.chart(figures.downtime(solved.result))
    else:
        st.info("There is no long-run downtime to break down. The tab Over time shows the mission.")


def over_time(solved: Solved[MarkovResult]) -> None:
    result = solved.result
    with st.container(horizontal=True, vertical_alignment="center"):
        label = "Show the small chances of failure, on a logarithmic scale"
        complement = st.toggle(label, result.unavailability < figures.TOO_SMALL_TO_SEE)
        chosen = []
        if len(result.components) > figures.MOST_CURVES:
            chosen = st.multiselect("Components", result.components, placeholder="The worst", max_selections=6)
    left, right = st.columns(2)
    with left:
        show.chart(figures.over_time(result, "reliability", complement, chosen))
    with right:
        show.chart(figures.over_time(result, "availability", complement, chosen))


method_page(
    METHOD,
    {
        "Downtime": downtime,
        "What matters most": markov_what_if.tornado,
        "Vary one input": markov_what_if.sweep,
        "Over time": over_time,
        "State graph": markov_chain.state_graph,
        "States over time": markov_chain.state_probabilities,
        "Matrix and equations": markov_chain.model,
        "All results": result_tables,
    },
    data_tables=(EQUIPMENT, COMPONENTS, STATES, TRANSITIONS, PARAMETERS),
    data_buttons=starter_menu,
)
