"""The manager's stored links: making one, publishing an update, and closing it."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial

import streamlit as st

from engine.errors import ReliscopeError
from engine.project import Project
from reliscope.projects.comments import Comment
from reliscope.projects.comments import threads as comment_threads
from reliscope.projects.files import as_json
from reliscope.projects.identity import fingerprint_of
from reliscope.reviews import hosting, limits, links, tokens
from reliscope.reviews.model import Review, moment, now
from reliscope.ui.elements import show
from reliscope.ui.elements.browser_script import run_script
from reliscope.ui.review import memory, own_links, review_changes, review_comments, threads
from reliscope.ui.review.figures import result_today
from reliscope.ui.review.own_links import Links
from reliscope.ui.state import session
from reliscope.views.charts import shortened
from reliscope.views.formats import counted
from reliscope.views.parts import UNNAMED

_LIFETIMES = {
    "After 7 days": timedelta(days=7),
    "After 30 days": timedelta(days=30),
    "After 90 days": timedelta(days=90),
    "Never": None,
}


@dataclass
class _Desk:
    project_id: str
    request: Callable[[], str] | None = None
    """What a button asked for. It runs with the page, where it can show progress, and returns what to say."""
    asked_of: Project | None = None
    """The project when that began. If she leaves while it is solved, her later edits must not be published."""
    news: str = ""
    news_until: float = 0
    opened: str | None = None
    """The token of the one link whose details are shown. None for the first."""
    turn: int = 0
    """Part of the key of each form and menu. Raising it closes them."""

    def ask(self, request: Callable[[], str]) -> None:
        self.request, self.asked_of = request, None


def carry_out_request() -> None:
    """A run that a second click cuts short does it again, so each request must be safe to repeat."""
    desk = _desk()
    # Not in the callback: a new name that comes with the same click may not have arrived there.
    desk.asked_of = desk.asked_of or session.current().project
    if desk.request and desk.asked_of is not session.current().project:
        desk.request = None
        st.info("Nothing was shared, since the project changed meanwhile. Ask again when it is ready.")
    if desk.request:
        try:
            desk.news = desk.request()
        except ReliscopeError as error:
            desk.request, desk.news = None, ""
            st.error(show.escaped(str(error)), icon=":material/error:")
        else:
            desk.request, desk.turn = None, desk.turn + 1
            own_links.look_again()
            desk.news_until = time.monotonic() + review_comments.SECONDS_OF_NEWS
    if desk.news and time.monotonic() < desk.news_until:
        st.success(show.escaped(desk.news), icon=":material/check_circle:")


def link_list(every: Links, base: str) -> None:
    try:
        own = {review: own_links.judged(review, each) for review, each in every.items() if own_links.belongs(review)}
    except ReliscopeError as error:
        show.error("Your links could not be compared with your project.", error)
        own = {}
    has_open_link = any(not review.closed_reason(now()) for review in own)
    with st.container():
        if not has_open_link:
            _creation_form()
    with st.container(gap="xsmall"):
        for place, (review, comments) in enumerate(own.items()):
            _card(review, comments, base, is_own=True, is_first=place == 0)
        if has_open_link:
            label, key = "Another link, for other readers", f"another-link-{_desk().turn}"
            with st.popover(label, type="tertiary", icon=":material/add_link:", key=key):
                st.caption("It starts at version 1, and has comments of its own.")
                _creation_form()
    with st.container(gap="xsmall"):
        if others := [link for link in every.items() if link[0] not in own]:
            st.subheader("Links of other projects", anchor=False)
            for review, comments in others:
                _card(review, comments, base, is_own=False, is_first=False)


def link_box(link: str, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key=f"address-{key}"):
        st.code(link, language=None)
        with st.container(width=110):
            run_script("share_copy", f"copy-{key}", {"text": link})


def _creation_form() -> None:
    desk = _desk()

    def ask() -> None:
        label, lifetime = st.session_state.get("share-label", ""), st.session_state.get("share-lifetime")
        if lifetime in _LIFETIMES:
            desk.ask(partial(_create, label, _LIFETIMES[lifetime]))

    with st.form("share", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Who is it for? (optional)",
            key="share-label",
            placeholder="Safety board",
            max_chars=limits.MAX_NAME_CHARACTERS,
            help="Only you see this. Give each group its own link, and you can revoke one and keep the others.",
            width=240,
        )
        st.selectbox("Expires", _LIFETIMES, 1, key="share-lifetime", width=160)
        st.form_submit_button("Create review link", on_click=ask, type="primary", icon=":material/link:")


def _create(label: str, lifetime: timedelta | None) -> str:
    state, notes, desk = session.current(), memory.current(), _desk()
    result, twin = result_today(state).to_json().decode(), (" ".join(label.split()), fingerprint_of(state.project))
    for review in own_links.every_link():
        if (review.label, review.newest.fingerprint) == twin and not review.closed_reason(now()):
            if now() - review.created < timedelta(minutes=1):
                return "Your link is ready to copy."
            return "This link already shows the project as it is. For a second one, say who it is for."
    key = notes.keys[0] if notes.keys else tokens.new_key()
    desk.opened = hosting.store().share(state.project, key, lifetime, label, result).token
    notes.add_keys([key])
    notes.assign(desk.opened, state.project_id)
    # The browser stores a project once it changes, and an untouched example with a link must be stored too.
    state.project = replace(state.project) if not state.history else state.project
    return "Your link is ready to copy."


def _card(review: Review, comments: list[Comment], base: str, is_own: bool, is_first: bool) -> None:
    desk, closed_reason, newest = _desk(), review.closed_reason(now()), review.newest
    name = " · ".join(filter(None, (newest.name or UNNAMED, review.label, f"version {newest.number}")))
    closed = f":red-badge[:material/link_off: {'Revoked' if review.revoked else 'Expired'}] " * bool(closed_reason)
    is_open = desk.opened == review.token or (desk.opened is None and is_first)
    new = f" :blue-badge[{count} new]" if not is_open and (count := len(threads.unread(review, comments))) else ""
    title = f"**{show.escaped(name)}** &nbsp; {closed}{review_comments.tally(comments)}{new}"
    # Only the open one is drawn. Its title is part of its identity, so the desk says which that is.
    key = f"link-{review.token}-{is_open}"
    toggle = (desk, "opened", "" if is_open else review.token)
    box = st.expander(title, is_open, key=key, on_change=setattr, args=toggle)
    if not is_open:
        return
    with box, st.container(gap="xsmall"):
        if not closed_reason:
            link_box(links.stored_link(base, review.token), review.token)
            _update_panel(review, comments) if is_own else _adoption(review)
        validity = closed_reason or (f"expires on {moment(review.expires)}" if review.expires else "does not expire")
        published = (
            f"Version {newest.number} was published on {moment(newest.created)}, with fingerprint {newest.fingerprint}."
        )
        st.caption(show.escaped(f"This link {validity}. {published}"))
        _actions(review, bool(closed_reason), comments)
        threads.listing({review: comments}, key, with_pages=True)


def _update_panel(review: Review, comments: Sequence[Comment]) -> None:
    state, desk, newest = session.current(), _desk(), review.newest
    try:
        held = own_links.held_version(review)
    except ReliscopeError as error:
        show.error("This link could not be compared with your project.", error)
        return
    if held == newest.number:
        st.markdown(
            f":material/check_circle: Reviewers see version {newest.number}, which is your project as it is now."
        )
        return
    key = f"note-{review.token}-{desk.turn}"

    def ask(answered: Sequence[Comment] = ()) -> None:
        if key in st.session_state:
            desk.ask(partial(_publish, review.token, st.session_state[key], answered))

    with st.container(border=True, gap="xsmall", key="update"):
        is_release = fingerprint_of(state.project) == newest.fingerprint
        cause = "Today's release computes other figures than" if is_release else "Your project has changed since"
        st.markdown(f"**{cause} version {newest.number},** which reviewers still see.")
        with st.form(f"form-{key}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("A note for reviewers (optional)", key=key, placeholder="What you changed, and why")
            st.form_submit_button("Publish an update", on_click=ask, type="primary", icon=":material/publish:")
            if waiting := sum(comment.is_open for comment in comments):
                label = f"Publish and resolve {counted(waiting, 'comment')}"
                st.form_submit_button(label, on_click=ask, args=(comments,), icon=":material/done_all:")
        lifetime = (
            f", and the link lasts another {(review.expires - newest.created).days} days" if review.expires else ""
        )
        st.caption(f"It becomes version {newest.number + 1}. Earlier approvals show as out of date{lifetime}.")
        preview = st.expander("What reviewers will see as changed", key="preview", type="compact", on_change="rerun")
        if preview.open:
            with preview:
                try:
                    before, result = own_links.snapshot(review, newest.number), result_today(state)
                    review_changes.changes(state, before, state.project, result, "Now")
                except ReliscopeError as error:
                    show.error("The changes cannot be shown.", error)


def _publish(token: str, note: str, answered: Sequence[Comment]) -> str:
    """Also resolves the threads in `answered`, unless a reviewer has added to them since."""
    state, notes, store = session.current(), memory.current(), hosting.store()
    number = store.publish(token, notes.keys, state.project, result_today(state).to_json().decode(), note)
    notes.assign(token, state.project_id)
    seen = {comment.id for comment in answered}
    for thread in comment_threads(store.opened(token)[1]) if seen else ():
        if thread[0].is_open and seen.issuperset(comment.id for comment in thread):
            store.resolve(token, notes.keys, thread[0].id)
    return f"Version {number} is published under the same link. Reliscope sends no mail, so tell your reviewers."


def _adoption(review: Review) -> None:
    state = session.current()
    name = shortened(state.project.name, 60) or UNNAMED
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            show.escaped(f"To publish an update, open its project. Or is “{name}” that project?"), width="content"
        )
        st.button(
            "Use this link for the open project",
            on_click=memory.current().assign,
            args=(review.token, state.project_id),
        )


def _actions(review: Review, is_closed: bool, comments: Sequence[Comment]) -> None:
    desk, token, keys = _desk(), review.token, tuple(memory.current().keys)
    with st.container(horizontal=True, vertical_alignment="center"):
        if not is_closed:
            look, icon = own_links.look_again, ":material/refresh:"
            st.button("Check for comments", key=f"check-{token}", on_click=look, type="tertiary", icon=icon)
        if comments:
            review_comments.download(comments, token)
        with st.popover("Versions", type="tertiary", icon=":material/history:", key=f"versions-{token}"):
            _versions(review, keys)
        if is_closed:
            verb, icon, act = "Delete", ":material/delete:", hosting.store().erase
            consequence = "Every version and comment is erased from this server for good."
        else:
            verb, icon, act = "Revoke", ":material/link_off:", hosting.store().revoke
            consequence = "The link stops working for everyone and every version, for good. You keep the comments."
        with st.popover(verb, type="tertiary", icon=icon, key=f"ask-{verb}-{token}"):
            st.markdown(consequence)
            request = (lambda: act(token, keys) or "",)
            st.button(f"{verb} this link", key=f"{verb}-{token}", on_click=desk.ask, args=request)


def _versions(review: Review, keys: Sequence[str]) -> None:
    store, token = hosting.store(), review.token
    labels = {each.number: f"Version {each.number}, {moment(each.created)}" for each in reversed(review.versions)}
    number = st.selectbox("Published", labels, 0, labels.__getitem__, key=f"pick-{token}-{len(labels)}", width=320)
    version = review.versions[number - 1]
    st.caption(f"Fingerprint {version.fingerprint}")
    if version.note:
        st.text(version.note, width=320)
    name = f"{version.name or 'project'} version {number}.json"
    show.download("Project as shared", lambda: as_json(store.snapshot(token, number, keys).project), name)


def _desk() -> _Desk:
    project_id = session.current().project_id
    if "share-desk" not in st.session_state or st.session_state["share-desk"].project_id != project_id:
        st.session_state["share-desk"] = _Desk(project_id)
    return st.session_state["share-desk"]
