"""What the visitor's browser remembers of reviews: her keys, her name, and what she has seen."""

import secrets
from dataclasses import dataclass, field

import streamlit as st

from reliscope.reviews import limits, tokens
from reliscope.ui.elements.browser_script import run_script

KEY = "review-memory"


@dataclass
class Memory:
    keys: list[str] = field(default_factory=list)
    """Usually one. A key from another browser is added, so that no link loses its manager."""
    has_failed: bool = False
    """The browser does not keep the keys."""
    request: str = field(default_factory=lambda: secrets.token_hex(8))
    _unsent: list[str] = field(default_factory=list)
    _is_forgetting: bool = False
    _earlier: dict[str, object] = field(default_factory=dict)
    """The notes from before this session."""
    _notes: dict[str, object] = field(default_factory=dict)
    _reply: object = None

    def add_keys(self, keys: list[str]) -> None:
        self._unsent = list(dict.fromkeys([*self._unsent, *keys]))
        self.keys = list(dict.fromkeys([*self.keys, *keys]))
        self.request = secrets.token_hex(8)

    def forget_keys(self) -> None:
        self.keys, self._unsent, self._is_forgetting, self.request = [], [], True, secrets.token_hex(8)

    @property
    def name(self) -> str:
        return str(self._get("name") or "")

    @name.setter
    def name(self, name: str) -> None:
        self._notes["name"] = name

    def project_of(self, token: str) -> str:
        """The id of the project in this browser that the link shows. Empty if that is not known."""
        return str(self._get(_about(token, "project")) or "")

    def assign(self, token: str, project_id: str) -> None:
        self._notes[_about(token, "project")] = project_id

    def last_read(self, token: str, page: str) -> int:
        """The id of the newest comment on that page that she has had before her."""
        found = (notes.get(_about(token, f"read {page}")) for notes in (self._earlier, self._notes))
        return max((each for each in found if isinstance(each, int)), default=0)

    def mark_read(self, token: str, page: str, comment: int) -> None:
        if comment > self.last_read(token, page):
            self._notes[_about(token, f"read {page}")] = comment

    def seen_versions(self, token: str, earlier_only: bool = False) -> set[int]:
        start, names = _about(token, "saw "), [*self._earlier, *(() if earlier_only else self._notes)]
        numbers = (name.removeprefix(start) for name in names if name.startswith(start))
        return {int(number) for number in numbers if number.isdecimal() and len(number) < 9}

    def mark_seen(self, token: str, version: int) -> None:
        self._notes[_about(token, f"saw {version}")] = True

    def receive(self) -> None:
        reply = (st.session_state.get(f"memory-{self.request}") or {}).get("reply")
        if not isinstance(reply, dict) or (self.request, reply) == self._reply:
            return
        self._reply, self.has_failed = (self.request, reply), "keys" not in reply
        if not self.has_failed:
            self.keys = tokens.keys_in(str(reply["keys"]))[: limits.MAX_KEYS_PER_BROWSER]
            self._earlier = reply["notes"] if isinstance(reply.get("notes"), dict) else {}
            self._unsent, self._is_forgetting = [], False

    def send(self) -> None:
        data = {"request": self.request, "add": self._unsent, "forget": self._is_forgetting, "notes": self._notes}
        run_script("review_memory", f"memory-{self.request}", data, "reply")

    def _get(self, name: str) -> object:
        return self._notes.get(name, self._earlier.get(name))


def current() -> Memory:
    if KEY not in st.session_state:
        st.session_state[KEY] = Memory()
    return st.session_state[KEY]


def _about(token: str, what: str) -> str:
    # The token itself would open the link to the next user of a shared computer.
    return f"{tokens.hashed(token)[:12]} {what}"
