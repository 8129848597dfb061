"""The visitor's projects, kept in her own browser so that they outlive a reload, a closed tab and a server restart."""

from dataclasses import dataclass, replace

import msgspec
import streamlit as st

from engine.errors import ReliscopeError
from reliscope.projects.chunks import Chunks
from reliscope.projects.example import example_project
from reliscope.projects.files import as_json
from reliscope.projects.records import head_of
from reliscope.runtime.jobs import is_large_file
from reliscope.ui.elements import show
from reliscope.ui.elements.browser_script import run_script
from reliscope.ui.project.inbox import Inbox, Message
from reliscope.ui.project.keeping import Keeper, Stored
from reliscope.ui.state import session
from reliscope.ui.state.background import can_try_again

_COOKIE = "reliscope-has-projects"
_TROUBLES = {
    "full": "This browser's storage is full. Keep a file, then delete projects for good under Projects to make room.",
    "unavailable": "This browser does not let Reliscope store anything. Keep a file before you leave.",
}


@dataclass
class _Draft:
    inbox: Inbox
    keeper: Keeper
    is_expected: bool
    """The browser is known to hold a project, so the example's figures must not show in its place."""
    is_awaited: bool = True
    trouble: str = ""
    """A key of _TROUBLES."""
    unreadable: Message | None = None
    error: ReliscopeError | None = None


def receive() -> bool:
    """Before the page: acts on what the browser has sent. False while a project is still on its way."""
    if not session.current().keeps_draft:
        return True
    draft = _draft()
    inbox = draft.inbox
    inbox.take((st.session_state.get(_key(draft, "before")) or {}).get("part"))
    with st.container():
        while inbox.waiting:
            message = inbox.waiting[0]
            try:
                if isinstance(message, ReliscopeError):
                    raise message
                _act(draft, message)
            except ReliscopeError as error:
                draft.error = error.with_traceback(None)
                draft.unreadable = message if isinstance(message, Message) else None
                if draft.unreadable and draft.unreadable.kind == "changed":
                    # What cannot be merged must not be overwritten.
                    draft.keeper.state.project_id = session.new_project_id()
            draft.keeper.state.background.forget("draft")
            draft.is_awaited = False
            del inbox.waiting[0]
        # Another project must not take the place of one that exists only in this session.
        draft.keeper.state.has_project_list = not (draft.is_awaited or draft.trouble or draft.keeper.is_too_large)
        if inbox.share < 1:
            st.progress(max(inbox.share, 0.0), "Opening your project…")
        elif draft.is_awaited and draft.is_expected:
            st.caption("Opening your project…")
            st.button(
                "Show the example meanwhile", on_click=setattr, args=(draft, "is_expected", False), type="tertiary"
            )
        else:
            _warnings(draft)
            return True
    return False


def send(moment: str) -> None:
    """Hands the browser the project if that has changed. `moment` is "before" or "after" the page."""
    state = session.current()
    if not state.keeps_draft:
        return
    draft = _draft()
    keeper, key = draft.keeper, _key(draft, moment)
    is_due = keeper.is_due and not draft.is_awaited
    if moment == "before" or is_due:
        parting, write = keeper.parting, (keeper.next_write() if is_due else None) or keeper.write
        data = {
            "session": draft.inbox.session,
            "received": draft.inbox.received if moment == "before" else None,
            "asks": draft.is_awaited,
            "project": state.project_id,
            "base": keeper.base,
            "parting": parting,
            "write": write,
            "isTooLarge": keeper.is_too_large,
        }
        run_script("projects", key, data, "part")


def _act(draft: _Draft, message: Message) -> None:
    keeper, state = draft.keeper, draft.keeper.state
    if message.kind == "changed":
        keeper.merge(_unpacked(draft, message), message.accepted)
    elif message.kind == "resend":
        keeper.resend()
    elif message.kind in ("saved", *_TROUBLES):
        draft.trouble = "" if message.kind == "saved" else message.kind
    elif message.kind == "new":
        keeper.open_example(example_project())
        state.project = replace(state.project, name=message.name, notes="")
        draft.error = None
    elif message.record:
        uploads = dict(state.uploads) if draft.is_awaited else {}
        keeper.open(_unpacked(draft, message))
        state.uploads.update(uploads)
        if draft.is_awaited and keeper.parting:
            state.notice = "You edited the example while your project was opening. That edit is under Projects."
        draft.error = None
    elif not draft.is_awaited:
        keeper.open_example(example_project())


def _unpacked(draft: _Draft, message: Message) -> Stored:
    if message.record is None:
        raise ReliscopeError("The browser sent no project.")
    head = head_of(message.record, message.texts)
    is_large = is_large_file("".join(head.texts.values()).encode(errors="replace"), True)
    project = draft.keeper.state.background.result("draft", id(message), Chunks.project, head, is_large=is_large)
    return Stored(message.record, message.texts, head, project)


def _warnings(draft: _Draft) -> None:
    keeper = draft.keeper
    if draft.error:
        _offer_unreadable(draft, draft.error)
    if keeper.clash:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(show.escaped(keeper.clash), icon=":material/call_split:")
            st.button("Got it", on_click=setattr, args=(keeper, "clash", ""))
    if draft.trouble and keeper.write:
        project = keeper.state.project
        with st.container(horizontal=True, vertical_alignment="center"):
            text = f"**Your last change is not saved.** {_TROUBLES[draft.trouble]}"
            st.warning(text, icon=":material/save:")
            name = f"{project.name or 'project'}.json"
            show.download("Save as a file", lambda: as_json(project), name, key="save-unsaved", type="primary")
            st.button("Try again", on_click=keeper.resend)


def _offer_unreadable(draft: _Draft, error: ReliscopeError) -> None:
    message = draft.unreadable

    def close(again: bool) -> None:
        draft.inbox.waiting += [message] if again and message else []
        draft.error = draft.unreadable = None

    def contents() -> bytes:
        assert message and message.record
        try:
            return Chunks(message.record.chunks, message.texts).file()
        except ReliscopeError:
            return msgspec.json.encode(message)

    show.error("A project in this browser could not be opened. It is untouched, and stays under Projects.", error)
    with st.container(horizontal=True, vertical_alignment="center"):
        if can_try_again(error):
            st.button("Open it again", on_click=close, args=(True,), type="primary")
        if message and message.record:
            show.download("Download what is stored", contents, "stored-project.json")
        st.button("Go on without it", on_click=close, args=(False,))


def _draft() -> _Draft:
    if "draft" not in st.session_state:
        inbox = Inbox()
        st.session_state["draft"] = _Draft(
            inbox, Keeper(session.current(), inbox.session), st.context.cookies.get(_COOKIE) == "1"
        )
    return st.session_state["draft"]


def _key(draft: _Draft, moment: str) -> str:
    # A new key once a part has arrived, or the browser would send it along with every rerun.
    return f"draft-{draft.inbox.session}-{draft.inbox.received}-{moment}"
