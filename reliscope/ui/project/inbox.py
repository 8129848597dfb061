"""What the browser's project list tells the server. It comes in numbered parts, since a message has a size limit."""

import secrets
from dataclasses import dataclass, field
from typing import Any, Literal

import msgspec

from engine import limits
from engine.errors import InputError, LimitError, Problem, ReliscopeError
from reliscope.projects.chunks import SOURCE
from reliscope.projects.records import Record

# The largest project file in Base64, should it not compress at all, and its history.
_MOST_CHARACTERS = 2 * limits.MAX_FILE_BYTES


class Message(msgspec.Struct, frozen=True):
    kind: Literal["open", "changed", "new", "resend", "saved", "full", "unavailable"]
    record: Record | None = None
    texts: dict[str, str] = {}
    """The record's chunks."""
    accepted: str = ""
    """With "changed": the last revision of this tab's that was stored before the other tab's."""
    name: str = ""
    """Of a new project."""


class _Part(msgspec.Struct):
    session: str
    number: int
    text: str
    share: float
    """How much of the message has come with this part."""


@dataclass
class Inbox:
    session: str = field(default_factory=lambda: secrets.token_hex(8))
    """Tells this session's parts from those that the browser repeats after a server restart."""
    received: int = 0
    share: float = 1.0
    waiting: list[Message | ReliscopeError] = field(default_factory=list)
    """Whole messages. Each stays until it is dealt with, since a run can be cut short."""
    _texts: list[str] = field(default_factory=list)
    _length: int = 0

    def take(self, value: Any) -> None:
        try:
            part = msgspec.convert(value, _Part)
        except (msgspec.ValidationError, UnicodeError):
            return
        if (part.session, part.number) != (self.session, self.received + 1):
            return
        self.received, self.share, self._length = part.number, min(part.share, 1.0), self._length + len(part.text)
        if self._length <= _MOST_CHARACTERS:
            self._texts.append(part.text)
        if self.share == 1:
            self.waiting.append(self._message())
            self._texts, self._length = [], 0

    def _message(self) -> Message | ReliscopeError:
        if self._length > _MOST_CHARACTERS:
            return LimitError(
                Problem(f"it is over the limit of {limits.MAX_FILE_BYTES // limits.MEGABYTE} MB.", SOURCE)
            )
        try:
            return msgspec.json.decode("".join(self._texts), type=Message)
        except (msgspec.DecodeError, UnicodeError):
            return InputError(Problem("it is damaged, or a newer Reliscope stored it. Update Reliscope.", SOURCE))
