"""What reviewers say about a project. The store keeps it, and the pages and the report show it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from reliscope import registry

APPROVED = "approved"
CHANGES_REQUESTED = "changes requested"
WHOLE_PROJECT = "overview"


@dataclass(frozen=True)
class Comment:
    author: str
    page: str
    """A method's key, which outlasts a change of its title, or WHOLE_PROJECT."""
    text: str
    verdict: str
    """APPROVED, CHANGES_REQUESTED, or empty for a plain comment."""
    created: datetime
    """In UTC."""
    version: int = 1
    """The version of its link that it was written on."""
    is_outdated: bool = False
    """That version has other inputs or figures than those that the comment is shown beside."""
    id: int = 0
    reply_to: int | None = None
    """The id of the comment that began its thread."""
    by_owner: bool = False
    """Written with the link's key."""
    resolved: datetime | None = None

    @property
    def subject(self) -> str:
        return subject_of(self.page)

    @property
    def is_open(self) -> bool:
        """It begins a thread that waits for the owner. An approval waits for nothing."""
        return self.reply_to is None and self.verdict != APPROVED and not self.resolved


def subject_of(page: str) -> str:
    """What a comment on this page is about, to follow "on"."""
    if page in registry.names():
        return registry.load(page).title
    return "the whole project" if page == WHOLE_PROJECT else page


def in_order(comments: Iterable[Comment]) -> list[Comment]:
    return sorted(comments, key=lambda comment: comment.created)


def threads(comments: Iterable[Comment]) -> list[list[Comment]]:
    """Each comment with its replies, oldest first."""
    ordered = in_order(comments)
    replies: dict[int | None, list[Comment]] = {}
    for comment in ordered:
        replies.setdefault(comment.reply_to, []).append(comment)
    return [[first, *replies.get(first.id, ())] for first in replies.get(None, ())]


def standing_verdicts(comments: Iterable[Comment]) -> list[Comment]:
    """Each reviewer's latest verdict on each page of these very figures.

    Approving one page does not withdraw a request on another.
    """
    return list(_latest_verdicts(each for each in comments if not each.is_outdated).values())


def outdated_verdicts(comments: Iterable[Comment]) -> list[Comment]:
    """Each reviewer's latest verdict on each page of another version, where she has given none on this one."""
    every = list(comments)
    standing = _latest_verdicts(each for each in every if not each.is_outdated)
    return [each for key, each in _latest_verdicts(every).items() if key not in standing]


def _latest_verdicts(comments: Iterable[Comment]) -> dict[tuple[str, str], Comment]:
    return {(each.author.casefold(), each.page): each for each in in_order(comments) if each.verdict}
