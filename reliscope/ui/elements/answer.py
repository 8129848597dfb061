"""The answer block at the top of a method's page."""

from collections.abc import Sequence
from typing import Any, Literal

import streamlit as st

from engine.project import Inputs
from reliscope.declaration import Method
from reliscope.projects.inputs import example_label
from reliscope.ui.elements.show import bullets, escaped
from reliscope.views.parts import Answer, KeyFigure
from reliscope.views.verdicts import Call, Verdict

_REMARKS_IN_A_PARAGRAPH = 2
# Canvas is the browser's own background for the page's theme.
_STRIP_STYLE = """<style>
div:has(> .st-key-answer-strip) { position: sticky; top: 3.75rem; z-index: 100; }
.st-key-answer-strip { background: Canvas; padding: 0.4rem 0.8rem; box-shadow: 0 2px 6px rgba(0, 0, 0, 0.15); }
.st-key-answer-strip [data-testid="stMarkdownContainer"], .st-key-answer-strip p { margin-bottom: 0; }
</style>"""
LOOKS: dict[Call, tuple[str, Literal["green", "red", "orange", "blue"]]] = {
    Call.MET: (":material/check_circle:", "green"),
    Call.MISSED: (":material/cancel:", "red"),
    Call.CLOSE: (":material/help:", "orange"),
    Call.PLANNED: (":material/pending:", "blue"),
}


def badges(method: Method[Any], answer: Answer | None, inputs: Inputs, onward: tuple[Any, str] | None = None) -> None:
    """Met or missed, whether the data is the user's own, and a link to the page `onward`."""
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        for verdict in answer.verdicts if answer else ():
            icon, colour = LOOKS[verdict.call]
            today, _, outlook = str(verdict).partition("; ")
            st.badge(escaped(today), icon=icon, color=colour)
            if outlook:
                st.badge(escaped(outlook.capitalize()), icon=LOOKS[Call.PLANNED][0], color="blue")
        if answer and not answer.verdicts and (unset := _unset_target(method, inputs)):
            st.badge(f"No {escaped(unset)} set yet", icon=":material/flag:", color="gray")
        if label := example_label(inputs):
            st.badge(escaped(label), icon=":material/science:", color="gray")
        if onward:
            st.space("stretch")
            st.page_link(onward[0], label=f"**{onward[1]}**", icon=":material/arrow_forward:", icon_position="right")


def _unset_target(method: Method[Any], inputs: Inputs) -> str:
    target = method.target
    is_unset = target and target.verdict_only and not inputs.settings.get(target.name, "").strip()
    return target.column.label.lower() if target and is_unset else ""


def answer_block(method: Method[Any], answer: Answer, inputs: Inputs, onward: tuple[Any, str] | None) -> None:
    """One sentence, one line of advice and the figures. The rest follows in small print."""
    with st.container(border=True, gap="xsmall", key="answer"):
        badges(method, answer, inputs, onward)
        st.header(escaped(answer.headline), anchor=False)
        if answer.action:
            st.markdown(escaped(answer.action))
        for warning in answer.warnings:
            st.warning(escaped(warning), icon=":material/warning:")
        with st.container(horizontal=True, horizontal_alignment="distribute", gap="small"):
            for figure in (*answer.figures, *_chance(answer)):
                st.metric(
                    escaped(figure.label),
                    escaped(figure.value),
                    help=escaped(figure.help) or None,
                    delta_description=escaped(figure.detail) or None,
                    width="content",
                )
        cures = (verdict.cure for verdict in answer.verdicts if verdict.cure)
        if lines := [*answer.remarks[:1], *cures, *answer.remarks[1:]]:
            st.caption(bullets(lines) if len(lines) > _REMARKS_IN_A_PARAGRAPH else escaped(" ".join(lines)))


def _chance(answer: Answer) -> list[KeyFigure]:
    verdict = answer.verdict
    estimate = verdict and (verdict.planned or verdict.today)
    if not (verdict and estimate and estimate.chance_text and answer.confidence):
        return []
    meaning = "Allowing for uncertain inputs. A target is met at 90% or more, and missed at 10% or less."
    return [KeyFigure("Chance of the target", estimate.chance_text, verdict.condition, meaning)]


def _call_badge(verdict: Verdict) -> str:
    icon, colour = LOOKS[verdict.call]
    return f":{colour}-badge[{icon} {verdict.call.value.capitalize()}{' today' if verdict.outlook else ''}]"


def answer_strip(answer: Answer | None, moves: Sequence[str] | None, problem: str) -> None:
    """Stays at the top of the window for as long as the container around it is in view."""
    st.html(_STRIP_STYLE)
    with st.container(border=True, gap=None, key="answer-strip"):
        if answer is None:
            st.markdown(f":red-badge[No result]  \n{escaped(problem)}")
            return
        calls = map(_call_badge, answer.verdicts)
        moved = (
            f"Last change: {' · '.join(moves) or 'no figure moved'}"
            if moves is not None
            else "Edit a cell to see how this moves."
        )
        st.markdown(f"{' '.join(calls)} **{escaped(answer.headline)}**  \n:small[{escaped(moved)}]")
