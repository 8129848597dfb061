"""A visit that began with a review link. It lasts as long as the session, and never touches the visitor's draft."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from urllib.parse import urlencode

import streamlit as st

from reliscope.projects.comments import Comment
from reliscope.report.result_changes import Move
from reliscope.reviews import hosting, limits, links
from reliscope.reviews.model import LinkError, Review, Snapshot, StoreError
from reliscope.ui.elements.browser_script import run_script
from reliscope.ui.review.figures import changes_by_release
from reliscope.ui.state import session
from reliscope.ui.state.session import Session

_KEY = "review"


@dataclass
class Shown:
    """A version that is open."""

    snapshot: Snapshot
    frozen: Session
    first_page: str = ""
    _recomputed: tuple[list[Move] | None] | None = None

    def changes_by_release(self) -> list[Move] | None:
        """Solves every method the first time. Raises ReliscopeError."""
        self._recomputed = self._recomputed or (changes_by_release(self.snapshot, self.frozen),)
        return self._recomputed[0]

    @property
    def is_known_to_differ(self) -> bool:
        return self._recomputed is not None and self._recomputed[0] is not None


@dataclass
class Visit:
    token: str
    wanted: int | None = None
    """The version to show. An update that is published meanwhile does not take its place unasked."""
    is_chosen: bool = False
    """She has asked for an earlier version, so a reload stays on it."""
    shown: Shown | None = None
    review: Review | None = None
    comments: list[Comment] = field(default_factory=list)
    error: LinkError | StoreError | None = None
    trials: dict[int, Session] = field(default_factory=dict)
    """By version."""
    compared: Snapshot | None = None
    nonce: str = field(default_factory=lambda: secrets.token_hex(8))
    """Tells this session's messages from those that the browser repeats after a server restart."""
    runs: int = 0

    @property
    def snapshot(self) -> Snapshot | None:
        return self.shown.snapshot if self.shown else None

    @property
    def is_inline(self) -> bool:
        return self.token == links.INLINE

    @property
    def is_trying(self) -> bool:
        return not session.current().read_only

    @property
    def shows_snapshot(self) -> bool:
        return self.snapshot is not None and session.current().project is self.snapshot.project

    def judged(self, comments: Sequence[Comment]) -> list[Comment]:
        """As they stand to the figures on the screen."""
        number = self.shown.snapshot.number if self.shown and not self.shown.is_known_to_differ else None
        return [
            c if c.is_outdated == (c.version != number) else replace(c, is_outdated=not c.is_outdated) for c in comments
        ]

    def ask_for(self, version: int) -> None:
        self.wanted, self.is_chosen = version, bool(self.review and version < self.review.newest.number)

    def earlier(self, version: int) -> Snapshot:
        if self.compared is None or self.compared.number != version:
            self.compared = hosting.store().snapshot(self.token, version)
        return self.compared

    def try_changes(self) -> None:
        if self.shown:
            frozen = self.shown.frozen
            trial = Session(frozen.project, keeps_draft=False, outcomes=dict(frozen.outcomes))
            session.switch_to(self.trials.setdefault(self.shown.snapshot.number, trial))

    def back_to_snapshot(self) -> None:
        if self.shown:
            session.switch_to(self.shown.frozen)


def current() -> Visit | None:
    return st.session_state.get(_KEY)


def refreshed() -> Visit | None:
    """Before the page: opens the link in the address, or checks that it still opens. None outside a review."""
    if _KEY not in st.session_state and links.PARAMETER in st.query_params:
        version = st.query_params.get(links.VERSION_PARAMETER, "")[:6]
        st.session_state[_KEY] = Visit(
            st.query_params[links.PARAMETER][:100], int(version) if version.isdecimal() else None
        )
    if visit := current():
        try:
            (_read_fragment if visit.is_inline else _read_store)(visit)
        except StoreError as error:
            # What is already open stays open.
            visit.error = error.with_traceback(None)
            if visit.snapshot and visit.wanted != visit.snapshot.number:
                session.current().notice = f"Version {visit.wanted} could not be opened. {error}"
                session.current().revision += 1
                visit.ask_for(visit.snapshot.number)
        except LinkError as error:
            visit.error = error.with_traceback(None)
            visit.shown, visit.review, visit.compared, visit.trials, visit.comments = None, None, None, {}, []
            st.session_state.pop(session.KEY, None)
    return visit


def keep_in_address(visit: Visit) -> None:
    # The script runs only when its data changes.
    visit.runs += 1
    query: dict[str, object] = {links.PARAMETER: visit.token}
    if visit.is_chosen:
        query[links.VERSION_PARAMETER] = visit.wanted
    data = {
        "query": urlencode(query),
        "ask": visit.nonce if _awaits_fragment(visit) else "",
        "longest": limits.MAX_INLINE_CHARACTERS,
        "run": visit.runs,
    }
    run_script("review_address", _script_key(visit), data, "fragment")


def _read_store(visit: Visit) -> None:
    store = hosting.store()
    (visit.review, visit.comments), visit.error = store.opened(visit.token), None
    newest = visit.review.newest.number
    if visit.snapshot is None:
        visit.ask_for(visit.wanted if visit.wanted and visit.wanted <= newest else newest)
    if visit.snapshot is None or visit.snapshot.number != visit.wanted:
        _open(visit, store.snapshot(visit.token, visit.wanted))


def _read_fragment(visit: Visit) -> None:
    fragment = (st.session_state.get(_script_key(visit)) or {}).get("fragment")
    if _awaits_fragment(visit) and isinstance(fragment, str):
        _open(visit, links.inline_snapshot(fragment))


def _open(visit: Visit, snapshot: Snapshot) -> None:
    visit.shown = Shown(snapshot, Session(snapshot.project, read_only=True, keeps_draft=False))
    visit.back_to_snapshot()


def _awaits_fragment(visit: Visit) -> bool:
    return visit.is_inline and visit.snapshot is None and visit.error is None


def _script_key(visit: Visit) -> str:
    # A new key once the fragment has arrived, or the browser would send it along with every rerun.
    return f"review-{visit.nonce}-{_awaits_fragment(visit)}"
