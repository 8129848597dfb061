"""Undo and Redo, by button and by key."""

from collections.abc import Callable, Sequence

import streamlit as st

from reliscope.projects.history import Change
from reliscope.ui.elements import show
from reliscope.ui.elements.browser_script import run_script
from reliscope.ui.state import session
from reliscope.views.charts import shortened


def last_change(page: str, place: str) -> None:
    """Announces the last step with an Undo, if it replaced or deleted data on this page."""
    history = session.current().history
    with st.container(horizontal=True, vertical_alignment="center"):
        if history and history[-1].announced_on == page:
            st.caption(show.escaped(history[-1].description), width="content")
            _button("Undo", place, history, session.current().undo)


def buttons() -> None:
    state = session.current()
    with st.container(horizontal=True, gap="small"):
        _button("Undo", "sidebar", state.history, state.undo)
        _button("Redo", "sidebar", state.undone, state.redo)
    if state.history:
        st.caption(show.escaped(f"Last step: {shortened(state.history[-1].description, 90)}"))


def follow_keys() -> None:
    """Before the page, and so after an edit that came with the same message."""
    state = session.current()
    if not state.read_only:
        step = run_script("keys", "undo-keys", {}, "step").get("step")
        if step in ("undo", "redo"):
            (state.undo if step == "undo" else state.redo)()


def show_notice() -> None:
    state = session.current()
    if state.notice:
        st.toast(show.escaped(state.notice))
        state.notice = ""


def _button(verb: str, place: str, steps: Sequence[Change], act: Callable[[], None]) -> None:
    keys = "Ctrl+Z" if verb == "Undo" else "Ctrl+Y"
    st.button(
        verb,
        key=f"{verb.lower()}-{place}",
        on_click=act,
        disabled=not steps,
        help=show.escaped(f"{verb} ({keys}): {steps[-1].description}") if steps else None,
        type="tertiary",
        icon=f":material/{verb.lower()}:",
    )
