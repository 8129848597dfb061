"""The answer block at the top of a method's page."""

from typing import Any, Literal

import streamlit as st

from engine.project import Inputs
from reliscope.declaration import Method
from reliscope.projects.inputs import example_label
from reliscope.ui.elements.show import bullets, escaped
from reliscope.views.parts import Answer
from reliscope.views.verdicts import Call

_REMARKS_IN_A_PARAGRAPH = 2
LOOKS: dict[Call, tuple[str, Literal["green", "red", "orange", "blue"]]] = {
    Call.MET: (":material/check_circle:", "green"),
    Call.MISSED: (":material/cancel:", "red"),
    Call.CLOSE: (":material/help:", "orange"),
    Call.PLANNED: (":material/pending:", "blue"),
}


def badges(method: Method[Any], answer: Answer | None, inputs: Inputs) -> None:
    """Met or missed, and whether the data is the user's own."""
    with st.container(horizontal=True, gap="xsmall"):
        for verdict in answer.verdicts if answer else ():
            icon, colour = LOOKS[verdict.call]
            st.badge(escaped(str(verdict)), icon=icon, color=colour)
        if answer and not answer.verdicts and (unset := _unset_target(method, inputs)):
            st.badge(f"No {escaped(unset)} set yet", icon=":material/flag:", color="gray")
        if label := example_label(inputs):
            st.badge(escaped(label), icon=":material/science:", color="gray")


def _unset_target(method: Method[Any], inputs: Inputs) -> str:
    target = method.target
    is_unset = target and target.verdict_only and not inputs.settings.get(target.name, "").strip()
    return target.column.label.lower() if target and is_unset else ""


def answer_block(method: Method[Any], answer: Answer, inputs: Inputs) -> None:
    with st.container(border=True, gap="xsmall", key="answer"):
        badges(method, answer, inputs)
        st.header(escaped(answer.headline), anchor=False)
        if len(answer.remarks) > _REMARKS_IN_A_PARAGRAPH:
            st.markdown(f"{escaped(answer.action)}\n\n{bullets(answer.remarks)}")
        else:
            st.markdown(escaped(" ".join((answer.action, *answer.remarks))))
        for warning in answer.warnings:
            st.warning(escaped(warning), icon=":material/warning:")
        with st.container(horizontal=True, horizontal_alignment="distribute", gap="small"):
            for figure in answer.figures:
                st.metric(
                    escaped(figure.label),
                    escaped(figure.value),
                    help=escaped(figure.help) or None,
                    delta_description=escaped(figure.detail) or None,
                    width="content",
                )
