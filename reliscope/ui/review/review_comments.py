"""Writing a comment or a verdict, and summing up those of a link."""

import math
import time
from collections import Counter
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from engine.errors import InputError, ReliscopeError
from engine.tables.formats.writing import frame_to_csv
from reliscope import registry
from reliscope.projects.comments import (
    APPROVED,
    CHANGES_REQUESTED,
    WHOLE_PROJECT,
    Comment,
    outdated_verdicts,
    standing_verdicts,
    subject_of,
    threads,
)
from reliscope.reviews import hosting, limits
from reliscope.reviews.model import Snapshot
from reliscope.ui.elements import show
from reliscope.ui.review import memory, sign_in
from reliscope.ui.review.review_visit import Visit
from reliscope.views.formats import counted

_ICONS = {APPROVED: ":material/check_circle:", CHANGES_REQUESTED: ":material/feedback:", "": ":material/chat:"}
_SENT = {APPROVED: "Your approval", CHANGES_REQUESTED: "Your request for changes", "": "Your comment"}
_BADGES = {
    APPROVED: ":green-badge[:material/check_circle: Approved{}]",
    CHANGES_REQUESTED: ":orange-badge[:material/feedback: Changes requested{}]",
}
_OUTDATED = {APPROVED: "Approved version {}: out of date", CHANGES_REQUESTED: "Changes requested on version {}"}
_WAS_SENT, _SENT_AT = "comment-was-sent", "comment-sent-at"
SECONDS_OF_NEWS = 3
"""A confirmation must outlast the runs that the browser's scripts ask for."""


def popover(visit: Visit, snapshot: Snapshot, page: str) -> None:
    """On a page that is no method's, a comment is about the whole project."""
    box = st.popover("Comment or approve", type="primary", icon=":material/rate_review:", key="comments")
    with box, st.container(width=440, gap="xsmall"):
        show.focus_first_empty_box("comment")
        _form(visit, snapshot, page if page in registry.names() else WHOLE_PROJECT)


def author() -> str:
    """The name under which the visitor writes. Empty until she has."""
    return sign_in.name()[: limits.MAX_NAME_CHARACTERS] or memory.current().name


def name_box(key: str, placeholder: str = "") -> str:
    if sign_in.name():
        st.caption(show.escaped(f"You write as {author()}."))
        return author()
    # A value that is set in the session state would not reach a box in a closed menu.
    return st.text_input("Your name", author(), key=f"{key}-{author()}", placeholder=placeholder, autocomplete="name")


def verdict_badge(verdict: str, version: int, is_outdated: bool) -> str:
    if verdict in _OUTDATED and is_outdated:
        return f":gray-badge[:material/history: {_OUTDATED[verdict].format(version)}]"
    return _BADGES.get(verdict, "").format("")


def verdict_tally(comments: Sequence[Comment]) -> str:
    """Markdown. Reviewers are counted, and one who approves a single page has not approved the project."""
    standing = standing_verdicts(comments)
    badges = []
    for verdict, badge in _BADGES.items():
        given = [comment for comment in standing if comment.verdict == verdict]
        whole = {c.author.casefold() for c in given if c.page == WHOLE_PROJECT or verdict != APPROVED}
        in_part = {comment.author.casefold() for comment in given} - whole
        badges += [badge.format(f"{words} ({len(who)})") for words, who in (("", whole), (" in part", in_part)) if who]
    if outdated := [comment for comment in outdated_verdicts(comments) if comment.verdict == APPROVED]:
        versions = Counter(comment.version for comment in outdated)
        which = f"version {outdated[0].version}" if len(versions) == 1 else "other versions"
        people = len({comment.author.casefold() for comment in outdated})
        badges.append(f":gray-badge[:material/history: Out of date: {counted(people, 'approval')} of {which}]")
    return " ".join(badges)


def tally(comments: Sequence[Comment]) -> str:
    """Markdown: the verdicts, and how many comments there are."""
    waiting = sum(comment.is_open for comment in comments)
    count = f"{counted(len(comments), 'comment')}, {waiting or 'none'} open" if comments else "No comments"
    return f"{verdict_tally(comments)} {count}"


def download(comments: Sequence[Comment], key: str) -> None:
    show.download("Comments as CSV", lambda: as_csv(comments), "comments.csv", key=f"comments-csv-{key}")


def as_csv(comments: Sequence[Comment]) -> bytes:
    rows = [
        (
            *(f"{c.created:%Y-%m-%d %H:%M}", c.author, _titled(c.subject), c.verdict, c.text, c.version),
            "yes" if c.verdict and c.is_outdated else "",
            number,
            "reply" if c.reply_to is not None else "resolved" if c.resolved else "open" if c.is_open else "",
            "yes" if c.by_owner else "",
        )
        for number, thread in enumerate(threads(comments), start=1)
        for c in thread
    ]
    first = ["Time (UTC)", "Reviewer", "Page", "Verdict", "Comment"]
    return frame_to_csv(
        pd.DataFrame(rows, columns=[*first, "Version", "Out of date", "Thread", "State", "By the owner"])
    )


def _titled(text: str) -> str:
    return text[:1].upper() + text[1:]


def _form(visit: Visit, snapshot: Snapshot, page: str) -> None:
    """It has no callback and its boxes keep their keys, so that what was typed outlasts a restart of the server."""
    if sent := st.session_state.pop(_WAS_SENT, ""):
        st.session_state.update({"comment-text": "", _SENT_AT: (time.monotonic(), sent)})
    with st.form("comment", border=False, enter_to_submit=False), st.container(gap="xsmall"):
        name = name_box("comment-author")
        text = st.text_area(f"Your comment on {subject_of(page)}", key="comment-text")
        with st.container(horizontal=True, gap="xsmall"):
            chosen = [
                (verdict, about)
                for label, (verdict, about) in _buttons(page).items()
                # A click that was meant for one version must not count for the next.
                if st.form_submit_button(
                    label,
                    icon=_ICONS[verdict],
                    key=f"comment-{label}-{snapshot.number if verdict else ''}",
                    disabled=bool(verdict) and not visit.shows_snapshot,
                )
            ]
        reach = (
            f"A verdict is on version {snapshot.number}."
            if visit.shows_snapshot
            else "You are looking at your own changes. Go back to what was shared to give a verdict."
        )
        st.caption(f"{reach} Everyone with this link can read it.")
        refusal: ReliscopeError | None = visit.error
        if chosen:
            verdict, about = chosen[0] if visit.shows_snapshot else ("", page)
            try:
                _send(visit, snapshot, name, about, text, verdict)
            except ReliscopeError as error:
                refusal = error
            else:
                st.session_state[_WAS_SENT] = _SENT[verdict]
                st.rerun()
        sent_at, what = st.session_state.get(_SENT_AT, (-math.inf, ""))
        if refusal:
            st.error(show.escaped(str(refusal)), icon=":material/error:")
        elif time.monotonic() - sent_at < SECONDS_OF_NEWS:
            st.success(f"{what} was sent.", icon=":material/check_circle:")


def _buttons(page: str) -> dict[str, tuple[str, str]]:
    """By label, the verdict and what it is about."""
    approvals = (
        {"Approve": page}
        if page == WHOLE_PROJECT
        else {"Approve the whole project": WHOLE_PROJECT, "Approve this page": page}
    )
    others = {"Ask for changes": (CHANGES_REQUESTED, page), "Comment only": ("", page)}
    return {label: (APPROVED, about) for label, about in approvals.items()} | others


def _send(visit: Visit, snapshot: Snapshot, name: str, page: str, text: str, verdict: str) -> None:
    notes = memory.current()
    if verdict and visit.shown and visit.shown.changes_by_release() is not None:
        raise InputError(
            "These are not the figures that were published, so a verdict would be recorded against others. "
            "Send this as a comment only, and ask for an update."
        )
    hosting.store().add_comment(visit.token, name, page, text, verdict, snapshot.number)
    notes.name = " ".join(name.split())
