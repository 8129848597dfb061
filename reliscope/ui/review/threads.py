"""Comments with their replies: reading, answering and resolving them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import streamlit as st

from engine.errors import ReliscopeError
from reliscope.projects.comments import APPROVED, Comment, threads
from reliscope.reviews import hosting
from reliscope.reviews.model import Review, moment, now
from reliscope.ui.elements import show
from reliscope.ui.review import memory, own_links, review_comments, review_visit

_SHOWN_AT_FIRST = 10
_OWNER = "Project owner"


@dataclass
class _Reading:
    place: str = ""
    shown: int = _SHOWN_AT_FIRST
    fresh: set[int] = field(default_factory=set)
    """The comments that were new when the list was opened. They stay marked while it is."""
    replying: int | None = None
    refusal: str = ""


def unread(review: Review, comments: Sequence[Comment]) -> list[Comment]:
    notes, is_owner = memory.current(), review_visit.current() is None
    last_read = {page: notes.last_read(review.token, page) for page in {comment.page for comment in comments}}
    name = review_comments.author().casefold()
    return [
        comment
        for comment in comments
        if comment.id > last_read[comment.page]
        and not (comment.by_owner if is_owner else not comment.by_owner and comment.author.casefold() == name)
    ]


def listing(links: Mapping[Review, Sequence[Comment]], place: str, with_pages: bool = False) -> None:
    """New threads first, then open ones. What is listed counts as read."""
    reading: _Reading = st.session_state.setdefault("reading", _Reading())
    if reading.place != place:
        reading = st.session_state["reading"] = _Reading(place)
    reading.fresh.update(comment.id for link in links.items() for comment in unread(*link))

    def rank(thread: list[Comment]) -> tuple[bool, bool, int]:
        return any(comment.id in reading.fresh for comment in thread), thread[0].is_open, thread[0].id

    found = [(review, thread) for review, comments in links.items() for thread in threads(comments)]
    found.sort(key=lambda each: rank(each[1]), reverse=True)
    if reading.refusal and reading.replying is None:
        st.error(show.escaped(reading.refusal), icon=":material/error:")
        reading.refusal = ""
    for review, thread in found[: reading.shown]:
        with st.container(border=True, gap="xxsmall", key=f"thread-{thread[0].id}"):
            where = [f"on {thread[0].subject}"] * with_pages + [review.label] * (len(links) > 1 and bool(review.label))
            for comment in thread:
                _comment(comment, review, where if comment is thread[0] else [], comment.id in reading.fresh)
            _actions(review, thread[0], reading)
    if (rest := len(found) - reading.shown) > 0:
        more = (reading, "shown", reading.shown + 4 * _SHOWN_AT_FIRST)
        st.button(f"Show more ({rest:,} not shown)", on_click=setattr, args=more, type="tertiary")
    notes = memory.current()
    for review, comments in links.items():
        for page, last in {comment.page: comment.id for comment in comments}.items():
            notes.mark_read(review.token, page, last)


def _comment(comment: Comment, review: Review, where: list[str], is_new: bool) -> None:
    badges = [
        f":violet-badge[{_OWNER}]" * comment.by_owner,
        review_comments.verdict_badge(comment.verdict, comment.version, comment.is_outdated),
        ":gray-badge[:material/done: Resolved]" * bool(comment.resolved),
        ":blue-badge[New]" * is_new,
    ]
    version = [f"version {comment.version}"] * (len(review.versions) > 1 or comment.is_outdated)
    detail = show.escaped(" · ".join([*where, *version, moment(comment.created)]))
    lead = "" if comment.reply_to is None else ":material/subdirectory_arrow_right: "
    name = "" if comment.by_owner and comment.author == _OWNER else f"**{show.escaped(comment.author)}** "
    st.markdown(f"{lead}{name}{' '.join(filter(None, badges))} :gray[:small[{detail}]]")
    if comment.text:
        st.text(comment.text)


def _actions(review: Review, first: Comment, reading: _Reading) -> None:
    keys = None if review_visit.current() else memory.current().keys

    def resolve(is_resolved: bool) -> None:
        try:
            hosting.store().resolve(review.token, keys or [], first.id, is_resolved)
        except ReliscopeError as error:
            reading.refusal = str(error)
        reading.replying = None
        own_links.look_again()

    if reading.replying == first.id:
        _reply_form(review, first, reading, keys)
        return
    with st.container(horizontal=True):
        if not review.closed_reason(now()):
            begin = (reading, "replying", first.id)
            st.button(
                "Reply", key=f"reply-{first.id}", on_click=setattr, args=begin, type="tertiary", icon=":material/reply:"
            )
        if keys is not None and first.verdict != APPROVED:
            verb, icon = ("Reopen", ":material/undo:") if first.resolved else ("Resolve", ":material/done:")
            key = f"{verb}-{first.id}"
            st.button(verb, key=key, on_click=resolve, args=(not first.resolved,), type="tertiary", icon=icon)


def _reply_form(review: Review, first: Comment, reading: _Reading, keys: list[str] | None) -> None:
    visit = review_visit.current()
    version = visit.snapshot.number if visit and visit.snapshot else review.newest.number
    with st.form(f"reply-form-{first.id}", border=False, enter_to_submit=False), st.container(gap="xsmall"):
        show.focus_first_empty_box(f"reply-{first.id}")
        text = st.text_area("Your reply", key=f"reply-text-{first.id}")
        author = review_comments.name_box("reply-author", _OWNER if keys else "")
        with st.container(horizontal=True, vertical_alignment="center"):
            is_sent = st.form_submit_button("Send reply", type="primary")
            resolves = bool(keys and first.is_open) and st.form_submit_button("Send and resolve")
            st.form_submit_button("Cancel", on_click=setattr, args=(reading, "replying", None), type="tertiary")
            st.caption("Everyone with this link can read it.")
        if not (is_sent or resolves):
            return
        notes = memory.current()
        try:
            name = author.strip() or (_OWNER if keys else "")
            hosting.store().add_comment(review.token, name, first.page, text, "", version, first.id, keys)
            if resolves:
                hosting.store().resolve(review.token, keys or [], first.id)
        except ReliscopeError as error:
            st.error(show.escaped(str(error)), icon=":material/error:")
            return
        reading.replying, notes.name = None, " ".join(author.split())
    own_links.look_again()
    st.rerun()
