"""What stands above every page of a review, or in its place when the link does not open."""

import streamlit as st

from engine.errors import ReliscopeError
from reliscope.projects.comments import APPROVED
from reliscope.release import VERSION as RELEASE
from reliscope.report.scope import scope_of
from reliscope.report.stored_result import StoredResult
from reliscope.reviews.model import Review, Snapshot, StoreError, moment
from reliscope.ui.elements import changes, show
from reliscope.ui.review import memory, review_changes, review_comments
from reliscope.ui.review.figures import result_today
from reliscope.ui.review.review_visit import Shown, Visit, keep_in_address
from reliscope.ui.state import session
from reliscope.views.charts import shortened
from reliscope.views.parts import UNNAMED


def banner(visit: Visit, snapshot: Snapshot, page: str) -> None:
    with st.container(border=True, gap=None, key="review-banner"):
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(gap=None):
                _identity(visit, snapshot)
            with st.container(horizontal=True, gap="xsmall", width="content"):
                if visit.is_trying:
                    st.button("Back to what was shared", on_click=visit.back_to_snapshot, icon=":material/lock:")
                else:
                    _version_picker(visit, snapshot)
                    explanation = "Edit a copy that only you see. What was shared stays as it is."
                    st.button("Try changes", on_click=visit.try_changes, icon=":material/edit:", help=explanation)
                if not visit.is_inline:
                    review_comments.popover(visit, snapshot, page)
        keep_in_address(visit)
    with st.container(gap="xsmall"):
        if visit.review and snapshot.number < (newest := visit.review.newest).number:
            with st.container(horizontal=True, vertical_alignment="center"):
                news = f"Version {newest.number} was published on {moment(newest.created)}."
                st.warning(f"**This is an earlier version.** {show.escaped(news)}", icon=":material/history:")
                st.button(
                    f"Open version {newest.number}", on_click=visit.ask_for, args=(newest.number,), type="primary"
                )
        if not visit.is_trying and any(method.key == page for method in scope_of(snapshot.project).left_out):
            note = "**This page is not part of the review.** The sender has put no tables of this project here."
            st.info(note, icon=":material/info:")


def comparisons(visit: Visit, page: str) -> None:
    """With other releases and versions. They need every method solved, so they are drawn once the page is."""
    if not (visit.review and visit.shown) or visit.is_trying:
        return
    try:
        was_known = visit.shown.is_known_to_differ
        _release_warning(visit.shown)
        if visit.shown.is_known_to_differ and not was_known:
            # The approvals above were drawn as valid.
            st.rerun()
        if visit.shown.snapshot.number > 1:
            _what_changed(visit, visit.review, visit.shown, page)
    except ReliscopeError as error:
        show.error("This version could not be compared with what was published.", error)
    memory.current().mark_seen(visit.token, visit.shown.snapshot.number)


def closed(visit: Visit) -> None:
    if visit.error is None:
        st.space("large")
        st.caption("Opening the review…")
    else:
        st.title("This review cannot be opened", anchor=False)
        st.error(show.escaped(str(visit.error)), icon=":material/link_off:")
        if isinstance(visit.error, StoreError):
            st.button("Try again", icon=":material/refresh:")
        st.link_button("Open your own project", "./", type="tertiary", icon=":material/open_in_new:")
    keep_in_address(visit)


def _identity(visit: Visit, snapshot: Snapshot) -> None:
    name, verdicts = show.escaped(shortened(snapshot.project.name, 80) or UNNAMED), ""
    if visit.is_trying:
        badge = ":orange-badge[:material/edit: Your trial copy]"
        detail = "Nobody else sees your changes, and a reload discards them. The sidebar saves them as a file."
    else:
        badge = ":blue-badge[:material/lock: Review, read-only]"
        # Word joiners keep the fingerprint on one line.
        fingerprint = snapshot.fingerprint.replace("-", "-\u2060")
        detail = f"Shared {moment(snapshot.created)} · Fingerprint {fingerprint}"
        if visit.is_inline:
            detail += " · This link takes no comments: reply to its sender."
        elif not snapshot.result:
            detail += " · Its figures were not stored: these are today's."
        verdicts = review_comments.verdict_tally(visit.judged(visit.comments))
    st.markdown(f"{badge} **{name}** &nbsp; {verdicts}")
    explanation = "A fingerprint is computed from every input. Two copies with the same one hold the same data."
    st.markdown(f":gray[:small[{show.escaped(detail)}]]", help=None if visit.is_trying else explanation)


def _version_picker(visit: Visit, snapshot: Snapshot) -> None:
    if not visit.review or (newest := visit.review.newest.number) == 1:
        return
    key = f"version-{newest}-{session.current().revision}"

    def choose(number: int) -> None:
        if visit.snapshot is snapshot:
            visit.ask_for(number)

    st.selectbox(
        "Version",
        range(newest, 0, -1),
        newest - snapshot.number,
        lambda number: f"Version {number} of {newest}",
        key=key,
        on_change=changes.handler(key, choose),
        label_visibility="collapsed",
        width=165,
    )


def _release_warning(shown: Shown) -> None:
    if (moved := shown.changes_by_release()) is None:
        return
    then = f"Reliscope {StoredResult.from_json(shown.snapshot.result).release}" if moved else "an earlier Reliscope"
    text = (
        f"This version was published with {then}. The pages show what today's {RELEASE} computes from the same inputs, "
        "which earlier approvals do not cover. To give a verdict, ask the sender to publish an update."
    )
    st.warning(
        f"**The figures differ from those that were published.** {show.escaped(text)}", icon=":material/warning:"
    )
    if moved:
        review_changes.rows_table("What differs", ("Page", "Figure", "As published", "Today"), moved)


def _what_changed(visit: Visit, review: Review, shown: Shown, page: str) -> None:
    """It opens by itself for someone who has seen an earlier version and not yet this one."""
    number, notes, name = shown.snapshot.number, memory.current(), review_comments.author().casefold()
    approved = {c.version for c in visit.comments if c.verdict == APPROVED and c.author.casefold() == name}
    reasons = dict.fromkeys(notes.seen_versions(visit.token), "saw") | dict.fromkeys(approved, "approved")
    earlier = [each for each in reasons if 0 < each < number]
    since = max(approved.intersection(earlier) or earlier, default=number - 1)
    is_news = bool(earlier) and number not in notes.seen_versions(visit.token, earlier_only=True)
    shown.first_page = shown.first_page or page

    def worded(version: int) -> str:
        return f"version {version}" + (f", which you {reasons[version]}" if version in reasons else "")

    key = f"changes-{number}-{since}-{is_news}-{page}"
    is_open = is_news and page == shown.first_page
    label = f"**What changed** since {worded(st.session_state.get(f'since-{key}', since))}"
    box = st.expander(
        label, st.session_state.get(key, is_open), key=key, icon=":material/difference:", on_change="rerun"
    )
    if not box.open:
        return
    with box, st.container(gap="xsmall"):
        if number > 2:
            options = range(number - 1, 0, -1)
            since = st.selectbox("Compare with", options, options.index(since), worded, key=f"since-{key}", width=300)
        for version in (each for each in review.versions[since:number] if each.note):
            st.markdown(f"**The sender's note on version {version.number}**")
            st.text(version.note)
        snapshot = shown.snapshot
        today = result_today(shown.frozen)
        review_changes.changes(shown.frozen, visit.earlier(since), snapshot.project, today, f"Version {number}")
