"""The Overview's cards, and its picture of the links."""

from typing import Any

import streamlit as st

from reliscope import methods
from reliscope.methods.base import Method
from reliscope.projects.answers import answer_of
from reliscope.projects.link_graph import link_graph
from reliscope.widgets import navigation, session, show, upload
from reliscope.widgets.answer import badges


def cards() -> None:
    every_method = methods.load_all()
    # All uploads come in first, since one can change what another method's links give.
    for method in every_method:
        upload.receive_upload(method)
    for start in range(0, len(every_method), 2):
        for column, method in zip(st.columns(2), every_method[start : start + 2], strict=False):
            with column:
                _card(method)


def links() -> None:
    show.graph(link_graph(session.current().project))


def _card(method: Method[Any]) -> None:
    state = session.current()
    with st.container(border=True, gap="xsmall", height="stretch", key=f"card-{method.key}"):
        st.page_link(navigation.page_of(method), label=f"**{method.title}**", help=method.question)
        outcome = state.outcome(method)
        answer = answer_of(method, outcome)
        badges(answer, state.inputs(method))
        if answer is None:
            st.markdown(f"**No result yet.** {show.escaped(str(outcome.error).splitlines()[0])}")
            return
        st.markdown(f"**{show.escaped(answer.headline)}** {show.escaped(answer.action)}")
        if answer.confidence:
            st.caption(show.escaped(" · ".join(f"{figure.label}: {figure.value}" for figure in answer.confidence)))
        for warning in answer.warnings:
            st.caption(f":material/warning: {show.escaped(warning)}")
