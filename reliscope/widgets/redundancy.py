"""The two tabs of the Redundancy page that take input of their own."""

import streamlit as st

from engine.errors import InputError
from engine.redundancy import RedundancyResult
from engine.redundancy.tables import OWN_PLAN
from reliscope.methods.redundancy import ARCHITECTURE_SETTINGS, comparison_of
from reliscope.views import formats
from reliscope.views.redundancy import architectures, figures
from reliscope.views.redundancy.answer import own_plan_verdict
from reliscope.views.redundancy.tables import plan_to_edit
from reliscope.widgets import session, show
from reliscope.widgets.editor import table_editor
from reliscope.widgets.method_page import Solved
from reliscope.widgets.settings import setting_widget

_SETTINGS_PER_ROW = 2


def own_plan_tab(solved: Solved[RedundancyResult]) -> None:
    result, method, state = solved.result, solved.method, session.current()
    inputs = state.inputs(method)
    raw = next((table for table in inputs.tables if table.key == OWN_PLAN.key), None)
    start = plan_to_edit(result)
    left, right = st.columns([2, 3])
    with left:
        if result.own_plan_error:
            show.error("This plan does not fit the subsystems.", result.own_plan_error)
        else:
            lines = own_plan_verdict(result) or ["This is the best plan.", "Change a number of spares to try your own."]
            st.markdown(f"**{show.escaped(lines[0])}** {show.escaped(' '.join(lines[1:]))}")
        # Until it is edited the grid shows the best plan, so it starts afresh when that changes.
        table_editor(method, OWN_PLAN, raw, f"own-plan-{hash(tuple(start.cells.to_numpy().flat))}", start)
        if raw and not state.read_only:
            arguments = (method, inputs.without(OWN_PLAN.key), "Removed your own plan.")
            st.button("Back to the best plan", on_click=state.replace, args=arguments, icon=":material/undo:")
    with right:
        show.chart(figures.frontier(result, with_own_plan=True))


def architectures_tab(solved: Solved[RedundancyResult]) -> None:
    answer = st.container(gap="xsmall")
    comparison = None
    try:
        comparison = comparison_of(solved.result, solved.values)
    except InputError as error:
        answer.info(show.escaped(str(error)), icon=":material/edit:")
    left, right = st.columns([2, 3])
    with left, st.container(border=True, gap="xsmall"):
        for first in range(0, len(ARCHITECTURE_SETTINGS), _SETTINGS_PER_ROW):
            cells = st.columns(_SETTINGS_PER_ROW, gap="xsmall", vertical_alignment="bottom")
            for cell, setting in zip(cells, ARCHITECTURE_SETTINGS[first:], strict=False):
                with cell:
                    setting_widget(solved.method, setting)
        st.caption("Left blank, the rate is the first subsystem's and the time is the mission's.")
    if comparison is None:
        return
    headline, details = architectures.verdict(comparison)
    with answer:
        st.markdown(f"**{show.escaped(headline)}** {show.escaped(details)}")
        basis = f"One AST fails at {formats.rate(comparison.design.rate)} per hour."
        st.caption(show.escaped(f"{basis} {architectures.GLOSSARY}"))
    with right:
        show.chart(architectures.curves(comparison))
    show.table(architectures.ranking_table(comparison))
    show.table(architectures.crossings_table(comparison))
