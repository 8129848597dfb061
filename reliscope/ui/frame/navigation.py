"""The app's pages and their addresses."""

from contextvars import ContextVar
from typing import Any

import streamlit as st

from reliscope import paths, registry
from reliscope.projects.comments import WHOLE_PROJECT
from reliscope.ui.elements import show, workarounds
from reliscope.ui.elements.routes import SHARE, file_of, page_of
from reliscope.ui.frame import server
from reliscope.ui.project import draft, panel
from reliscope.ui.review import conversation, memory, review_banner, review_visit, sign_in
from reliscope.ui.review.review_visit import Visit
from reliscope.ui.state import history

_IS_ROUTED = ContextVar("is_routed", default=False)


def run() -> None:
    server.prepare()
    workarounds.run_one_at_a_time()
    st.set_page_config(page_icon=paths.ICON.read_text(encoding="utf-8"), layout="wide", initial_sidebar_state=220)
    overview = st.Page(file_of(WHOLE_PROJECT), title="Overview", icon=":material/home:", default=True)
    share = st.Page(file_of(SHARE), title="Share and report", icon=":material/share:")
    is_admitted = sign_in.is_admitted()
    visit = review_visit.refreshed() if is_admitted else None
    has_project = is_admitted and (visit is None or visit.snapshot is not None)
    pages = [overview, *map(page_of, registry.load_all()), share]
    page = st.navigation(pages, position="sidebar" if has_project else "hidden")
    st.set_page_config(page_title=f"{page.title} · Reliscope")
    show.page_style()
    if not is_admitted:
        sign_in.gate()
        return
    sign_in.account()
    if visit and not visit.snapshot:
        review_banner.closed(visit)
        return
    _run_page(page, visit)


def _run_page(page: Any, visit: Visit | None) -> None:
    """Each part has a container of its own, so that the page keeps its place when one of them appears."""
    key, notes = page.url_path or WHOLE_PROJECT, memory.current()
    notes.receive()
    with st.sidebar:
        sidebar = st.container(gap=None, key="project-panel")
    with sidebar:
        news, name = st.container(gap="xsmall"), st.container()
        history.follow_keys()
    top = st.container(gap="xsmall")
    with top:
        is_open = draft.receive()
        # Before the page too, so that a long analysis does not hold the draft up.
        with sidebar:
            draft.send("before")
        if not is_open:
            return
        if visit and visit.snapshot:
            review_banner.banner(visit, visit.snapshot, key)
        comparisons = st.container(gap="xsmall")
        conversation.above_page(key)
    history.show_notice()
    before = _IS_ROUTED.set(True)
    try:
        page.run()
    finally:
        _IS_ROUTED.reset(before)
    if visit:
        with comparisons:
            review_banner.comparisons(visit, key)
    with sidebar:
        panel.sidebar(name)
        notes.send()
        with news:
            conversation.in_sidebar(key)
        draft.send("after")


def ensure_routed() -> None:
    """Until `st.navigation` has run once, Streamlit opens a file in pages/ without app.py. Hand over to it."""
    if not _IS_ROUTED.get():
        run()
        st.stop()
