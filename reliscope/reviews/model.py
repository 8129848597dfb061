"""What is shared, and how sharing can fail."""

from dataclasses import dataclass
from datetime import UTC, datetime

from engine.errors import ReliscopeError
from engine.project import Project


class StoreError(ReliscopeError):
    """The store cannot be used at present. The message is fit for any visitor to read."""


class LinkError(ReliscopeError):
    """The link is revoked, expired, mistyped or damaged, or the key does not manage it."""


@dataclass(frozen=True)
class Snapshot:
    """A project as it was when it was shared."""

    project: Project
    fingerprint: str
    created: datetime
    number: int = 1
    """Which version of its link it is."""
    result: str = ""
    """Its stored result, as JSON. Empty in a self-contained link, and in a link from before results were stored."""


@dataclass(frozen=True)
class Version:
    """What a link's list of versions says of a snapshot."""

    number: int
    name: str
    """The project's."""
    note: str
    """What the manager tells reviewers about it."""
    fingerprint: str
    created: datetime


@dataclass(frozen=True)
class Review:
    """A stored link, without its projects."""

    token: str
    label: str
    """The manager's own note of who has the link."""
    created: datetime
    expires: datetime | None
    revoked: datetime | None
    versions: tuple[Version, ...]
    """Numbered from 1, without gaps."""

    @property
    def newest(self) -> Version:
        return self.versions[-1]

    def closed_reason(self, now: datetime) -> str:
        """Why the link no longer opens, as in "was revoked on 3 May 2027, 09:00 UTC". Empty while it does."""
        if self.revoked:
            return f"was revoked on {moment(self.revoked)}"
        return f"expired on {moment(self.expires)}" if self.expires and self.expires <= now else ""


def now() -> datetime:
    return datetime.now(UTC)


def moment(when: datetime) -> str:
    return f"{when.day} {when:%b %Y, %H:%M} UTC"
