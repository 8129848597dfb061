"""A method's card on the Overview."""

from typing import Any

import streamlit as st

from reliscope.methods.base import Method
from reliscope.widgets import navigation, session, show, upload
from reliscope.widgets.answer import badges
from reliscope.widgets.jobs import outcome_of


def method_card(method: Method[Any]) -> None:
    state = session.current()
    with st.container(border=True, gap="xsmall", height="stretch"):
        st.page_link(navigation.page_of(method), label=f"**{method.title}**")
        st.caption(show.escaped(method.question))
        upload.receive_upload(method)
        inputs = state.inputs(method)
        outcome = outcome_of(state.jobs, method.key, method, inputs)
        answer = None if outcome.error else method.answer(outcome.result, outcome.values)
        badges(answer, inputs)
        if answer is None:
            st.markdown("No result yet. Its page says why.")
            return
        st.markdown(f"**{show.escaped(answer.headline)}** {show.escaped(answer.action)}")
        for warning in answer.warnings:
            st.caption(f":material/warning: {show.escaped(warning)}")
