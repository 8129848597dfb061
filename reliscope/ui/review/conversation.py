"""The comments on the open project, for its manager and its reviewers: above the page, and counted in the sidebar."""

from collections import Counter
from dataclasses import replace

import streamlit as st

from engine.errors import ReliscopeError
from reliscope import registry
from reliscope.projects.comments import WHOLE_PROJECT, Comment
from reliscope.projects.identity import fingerprint_of
from reliscope.reviews import hosting
from reliscope.reviews.model import LinkError, Review, StoreError, now
from reliscope.runtime.jobs import are_large
from reliscope.ui.elements import show
from reliscope.ui.elements.routes import SHARE, file_of
from reliscope.ui.review import own_links, review_comments, review_visit, threads
from reliscope.ui.review.own_links import Links
from reliscope.ui.state import session
from reliscope.views.charts import shortened
from reliscope.views.formats import counted

_SECONDS_BETWEEN_LOOKS = 30
_UNFOLDS = "conversation-to-unfold"


def above_page(page: str) -> None:
    """One line that opens into this page's threads. The page that shares lists them all itself."""
    links, state = _links(page), session.current()
    state.comments = [comment for comments in links.values() for comment in comments] if links else None
    here = {review: [each for each in comments if _page_of(each) == page] for review, comments in links.items()}
    every = [comment for comments in here.values() for comment in comments]
    if not every:
        return
    new = [comment for link in here.items() for comment in threads.unread(*link)]
    key = f"conversation-{page}"
    if st.session_state.pop(_UNFOLDS, None) == page:
        st.session_state[key] = True
    # Its label is part of its identity, so a new comment must not close it.
    is_open = st.session_state.get(key, False)
    label = _summary(every, [] if is_open else new, page)
    if page == WHOLE_PROJECT and not review_visit.current():
        # A reviewer has the verdicts in the banner.
        label += " &nbsp; " + " ".join(review_comments.verdict_tally(_judged(*link)) for link in links.items())
    box = st.expander(label, is_open, key=key, icon=":material/forum:", on_change="rerun")
    if box.open:
        with box, st.container(gap="xsmall"):
            threads.listing({review: _judged(review, each) for review, each in here.items() if each}, key)


def in_sidebar(page: str) -> None:
    """After the page, which may have shown some of the new comments."""
    if not (links := _links(page)):
        return
    new = Counter(_page_of(comment) for link in links.items() for comment in threads.unread(*link))
    if new:
        with st.container(gap="xxsmall", key="new-comments"):
            st.markdown(f":blue-badge[:material/mark_chat_unread: {counted(new.total(), 'new comment')}]")
            for key, count in new.items():
                title = "Overview" if key == WHOLE_PROJECT else registry.load(key).title
                _way_to_comments(key, f"{title} ({count})", page)
            st.space("xxsmall")
    if page != SHARE and not review_visit.current():
        _unpublished(links)
    _watch(page, links, [True])


def _way_to_comments(key: str, label: str, page: str) -> None:
    if st.button(label, key=f"to-comments-{key}", icon=":material/forum:", type="tertiary"):
        st.session_state[_UNFOLDS] = key
        st.rerun() if key == page else st.switch_page(file_of(key))


def _unpublished(links: Links) -> None:
    """She must not think that reviewers see her edits."""
    project = session.current().project
    versions = [review.newest for review in links if not review.closed_reason(now())]
    # A large project's fingerprint would hold up every edit.
    if versions and not are_large(project.tables) and all(v.fingerprint != fingerprint_of(project) for v in versions):
        with st.container(gap="xxsmall", key="unpublished"):
            st.markdown(":orange-badge[Changes not shared yet]")
            st.page_link(file_of(SHARE), label="Publish an update", icon=":material/publish:")
            st.space("xsmall")


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _watch(page: str, shown: Links, is_with_page: list[bool]) -> None:
    """Draws the page again once there is a new comment or version, or the link has closed."""
    if is_with_page:
        is_with_page.clear()
        return
    try:
        if visit := review_visit.current():
            found = dict([hosting.store().opened(visit.token)])
        else:
            found = own_links.of_project(page, is_due=True)
    except StoreError:
        return
    except LinkError:
        found = {}
    if found != shown:
        st.rerun()


def _links(page: str) -> Links:
    if visit := review_visit.current():
        return {visit.review: visit.comments} if visit.review else {}
    return own_links.of_project(page)


def _judged(review: Review, comments: list[Comment]) -> list[Comment]:
    if visit := review_visit.current():
        return visit.judged(comments)
    try:
        # Comparing is slow for a large project, and would follow every edit.
        return own_links.judged(review, comments) if any(each.verdict for each in comments) else comments
    except ReliscopeError as error:
        show.error("Verdicts are shown as out of date, since they could not be compared with your project.", error)
        return [replace(comment, is_outdated=True) for comment in comments]


def _page_of(comment: Comment) -> str:
    return comment.page if comment.page in registry.names() else WHOLE_PROJECT


def _summary(comments: list[Comment], new: list[Comment], page: str) -> str:
    waiting = [comment for comment in comments if comment.is_open]
    where = "on the whole project" if page == WHOLE_PROJECT else "on this page"
    count = counted(len(waiting), "open comment") if waiting else counted(len(comments), "comment")
    parts = [f"**{count}** {where}{'' if waiting else ', none open'}", f":blue-badge[{len(new)} new]" * bool(new)]
    if latest := next((comment for comment in reversed(new or waiting) if comment.text), None):
        parts.append(f":gray[{show.escaped(shortened(f'{latest.author}: {latest.text}', 80))}]")
    return " &nbsp; ".join(filter(None, parts))
