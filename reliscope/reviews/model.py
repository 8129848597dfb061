"""What is shared, what reviewers say about it, and how sharing can fail."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

from engine.errors import ReliscopeError
from engine.project import Project

APPROVED = "approved"
CHANGES_REQUESTED = "changes requested"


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


@dataclass(frozen=True)
class Review:
    """A stored link, without its project."""

    token: str
    name: str
    label: str
    """The manager's own note of who has the link."""
    fingerprint: str
    created: datetime
    expires: datetime | None
    revoked: datetime | None

    def closure(self, now: datetime) -> str:
        """Why the link no longer opens, as in "was revoked on 3 May 2027, 09:00 UTC". Empty while it does."""
        if self.revoked:
            return f"was revoked on {moment(self.revoked)}"
        return f"expired on {moment(self.expires)}" if self.expires and self.expires <= now else ""


@dataclass(frozen=True)
class Comment:
    author: str
    page: str
    """The page's address, which outlasts a change of its title."""
    text: str
    verdict: str
    created: datetime


def standing_verdicts(comments: Iterable[Comment]) -> list[Comment]:
    """Each reviewer's latest verdict on each page, from comments in the order written."""
    return list({(each.author.casefold(), each.page): each for each in comments if each.verdict}.values())


def now() -> datetime:
    return datetime.now(UTC)


def moment(when: datetime) -> str:
    return f"{when.day} {when:%b %Y, %H:%M} UTC"
