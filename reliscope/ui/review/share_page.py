"""The parts of the Share and report page, for the manager and for a reviewer."""

from datetime import datetime

import streamlit as st

from engine.errors import LimitError, ReliscopeError
from engine.project import Project
from reliscope.projects.files import as_json
from reliscope.projects.identity import fingerprint_of
from reliscope.reviews import hosting, links
from reliscope.reviews.model import StoreError, now
from reliscope.ui.elements import show
from reliscope.ui.project.report import report_panel
from reliscope.ui.review import own_links, review_comments, share_keys, share_links, share_reach, threads
from reliscope.ui.review.review_visit import Visit
from reliscope.ui.state import session


def for_manager() -> None:
    views = {
        "Review link": _stored_links,
        "Self-contained link": _inline_link,
        share_reach.REPORT_TAB: _managers_report,
    }
    if not hosting.has_store():
        del views["Review link"]
    show.tabs("views-share", views)


def for_reviewer(visit: Visit) -> None:
    def comments() -> None:
        if visit.error:
            show.error("The comments may be out of date.", visit.error)
        every = visit.judged(visit.comments)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(review_comments.tally(every), width="content")
            if every:
                review_comments.download(every, "all")
        if visit.review:
            with st.container(gap="xsmall"):
                threads.listing({visit.review: every}, "all", with_pages=True)
        st.caption("Comment or approve, at the top, is about the page that you are on. Here that is the whole project.")

    def report() -> None:
        if not visit.shows_snapshot:
            st.caption("This is a report of your trial copy, so it leaves out the comments on what was shared.")
        try:
            if visit.shown and visit.shows_snapshot:
                visit.shown.changes_by_release()
        except ReliscopeError as error:
            show.error("There is no report until the figures are compared with those that were approved.", error)
        else:
            report_panel(visit.judged(visit.comments) if visit.shows_snapshot else [])

    if visit.is_inline:
        report_panel([])
    else:
        show.tabs("views-share", {"All comments": comments, share_reach.REPORT_TAB: report})


def _stored_links() -> None:
    st.markdown(
        "A review link shows the project read-only. Whoever has it can look, comment and approve. "
        "They see your later edits only when you publish an update, under the same link."
    )
    if (base := share_reach.checked_base()) is None:
        return
    with st.container():
        share_links.carry_out_request()
    try:
        every = own_links.every_link()
    except StoreError as error:
        show.error("Your links cannot be shown.", error)
    else:
        share_links.link_list(every, base)
    share_keys.key_panel()


def _inline_link() -> None:
    st.markdown(
        "The whole project travels inside this long link, and the server stores nothing. "
        "**It cannot be revoked or updated, never expires and takes no comments.** Whoever has the link has the data."
    )
    if (base := share_reach.checked_base()) is None:
        return
    project = session.current().project
    try:
        link = links.inline_link(base, project, _since(project))
    except LimitError as error:
        st.warning(f"**This project is too large for a link.** {show.escaped(str(error))}", icon=":material/warning:")
    else:
        share_links.link_box(link, "inline")
        st.caption(
            f"{len(link):,} characters. Fingerprint {fingerprint_of(project)}. "
            "If your mail or chat program cuts the link, send the project file."
        )
    show.download("Download the project file", lambda: as_json(project), f"{project.name or 'project'}.json")


def _managers_report() -> None:
    try:
        every = own_links.every_link().items()
        comments = [c for link in every if link[1] and own_links.belongs(link[0]) for c in own_links.judged(*link)]
    except ReliscopeError as error:
        show.error("The report will have no comments.", error)
        comments = []
    if any(comment.verdict and comment.is_outdated for comment in comments):
        st.caption("Verdicts on other versions than your project as it is now are marked as out of date.")
    report_panel(comments)


def _since(project: Project) -> datetime:
    """When this session first showed a link for it, so that the link stays the same from run to run."""
    known = st.session_state.get("share-since")
    if known is None or known[0] is not project:
        known = st.session_state["share-since"] = project, now()
    return known[1]
