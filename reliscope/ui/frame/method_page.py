"""The shape that every method's page has: answer, views, data, explanation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic

import streamlit as st

from engine.errors import InfeasibleError
from engine.tables.spec import TableSpec
from engine.tables.table import Table
from reliscope import registry
from reliscope.declaration import Method, Result, Values
from reliscope.projects.outcome import Outcome
from reliscope.report.scope import is_own
from reliscope.ui.data import differences, links, loading, reading, section, upload
from reliscope.ui.data.settings import setting_options, settings_panel
from reliscope.ui.elements import show
from reliscope.ui.elements.answer import answer_block, answer_strip, badges
from reliscope.ui.elements.routes import SHARE, file_of, page_of
from reliscope.ui.frame import navigation
from reliscope.ui.state import session
from reliscope.ui.state.background import show_failure
from reliscope.ui.state.history import last_change
from reliscope.views.charts import shortened
from reliscope.views.movement import movement
from reliscope.views.parts import Answer
from reliscope.views.verdicts import Call

_PROBLEMS_BESIDE_ANSWER = 3


@dataclass(frozen=True)
class Solved(Generic[Result]):
    """What a view of the page gets to draw from."""

    method: Method[Result]
    result: Result
    values: Values
    tables: Sequence[Table]


def method_page(
    method: Method[Result],
    views: Mapping[str, Callable[[Solved[Result]], None]],
    data_tables: Sequence[TableSpec] | None = None,
    data_buttons: Callable[[Outcome], None] = lambda outcome: None,
    data_downloads: Callable[[Outcome], None] = lambda outcome: None,
    below_data: Callable[[Outcome], None] = lambda outcome: None,
    under_answer: Callable[[Outcome], None] = lambda outcome: None,
) -> None:
    """Draws the whole page, with a tab for each of `views`.

    The data section edits `data_tables` (by default all), with `data_buttons` in its toolbar and `data_downloads` in
    its Download menu.
    """
    navigation.ensure_routed()
    state = session.current()
    st.title(method.title, anchor=False)
    st.markdown(f"{show.escaped(method.question)}  \n:gray[:small[{show.escaped(method.glossary)}]]")
    # Each part has a container of its own, so that the editor keeps its place and focus when a part changes size.
    with st.container():
        loading.receive_upload(method)
        if method.key in state.uploads:
            st.markdown("**What follows is not about that file, but about the data from before.**")
    main, side = st.columns([2, 1])
    with main:
        outcome = state.outcome(method)
        _answer(method, outcome)
        under_answer(outcome)
        reading.unused_buttons(outcome)
        reading.dropped_columns(outcome)
        loading.inherited_settings(method)
        last_change(method.key, "top")
        with st.container(gap="xsmall"):
            section.notes(outcome)
            links.linked_values_panel(outcome)
    with side, st.container(gap="xsmall"):
        settings_panel(method, outcome.options)
        label = f"Use your own spreadsheet{method.own_format and f' or {method.own_format} file'}"
        upload.uploader(method.key, label, _columns_needed(method))
        section.starter_template(method)
    with st.container(gap="xsmall"):
        differences.upload_differences(outcome)
        reading.reading_panel(outcome)
    with st.container():
        if outcome.error is None:
            solved = Solved(method, outcome.result, outcome.values, outcome.tables)
            show.tabs(f"views-{method.key}", {label: partial(draw, solved) for label, draw in views.items()})
    with st.container():
        problem = shortened(str(outcome.error or "").partition("\n")[0], 200)
        answer_strip(outcome.answer, _moves(method, outcome), problem)
        section.data_section(
            method,
            outcome,
            data_tables or method.tables,
            partial(data_buttons, outcome),
            partial(data_downloads, outcome),
        )
        last_change(method.key, "data")
        if method.key in state.uploads:
            st.info(
                "The table that you loaded needs your attention at the top of the page.", icon=":material/arrow_upward:"
            )
    with st.container():
        below_data(outcome)
    st.expander("How this is calculated", icon=":material/function:").markdown(method.explanation)


def result_tables(solved: Solved[Any]) -> None:
    """A view that most methods have."""
    for table in solved.method.result_tables(solved.result, solved.values):
        show.table(table)


def _moves(method: Method[Any], outcome: Outcome) -> list[str] | None:
    """Since the last answer that the page showed of this project. None if there was none."""
    key = f"answers-{method.key}"
    project, before, latest = st.session_state.get(key, ("", None, None))
    if project != session.current().project_id:
        before = latest = None
    if outcome.answer and outcome.answer is not latest:
        before, latest = latest, outcome.answer
    st.session_state[key] = session.current().project_id, before, latest
    return movement(before, latest) if before and latest else None


def _columns_needed(method: Method[Any]) -> str:
    tables = [
        f"{spec.title}: {', '.join(spec[group[0]].label for group in spec.requirements)}" for spec in method.main_tables
    ]
    return f"The least that a table needs:\n\n{show.bullets(tables)}\n\nDownload, under Data, has templates."


def _next_step(method: Method[Any], answer: Answer) -> tuple[Any, str] | None:
    """The page that her own verdict leads to, and the words for it."""
    state = session.current()
    if state.read_only or not (answer.verdicts or answer.plan) or not is_own(state.project, method):
        return None
    if not method.needs and any(verdict.call is Call.MISSED for verdict in answer.verdicts):
        return page_of(registry.planner()), "Plan the fixes"
    is_settled = answer.plan or all(verdict.call is Call.MET for verdict in answer.verdicts)
    return (file_of(SHARE), "Send it to reviewers") if is_settled and not state.comments else None


def _answer(method: Method[Any], outcome: Outcome) -> None:
    state = session.current()
    if answer := outcome.answer:
        answer_block(method, answer, state.inputs(method), _next_step(method, answer))
        return
    with st.container(border=True, key="no-answer"):
        badges(method, None, state.inputs(method))
        if isinstance(outcome.error, InfeasibleError):
            show.error("This cannot be met.", outcome.error)
        elif outcome.error:
            try_again = partial(state.forget_outcome, method.key)
            show_failure("No result yet.", outcome.error, method.key, try_again, _PROBLEMS_BESIDE_ANSWER)
            setting_options(method, outcome.error)
