"""Reviewers' comments, as the report takes them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

APPROVED, CHANGES_REQUESTED = "approved", "changes requested"


@dataclass(frozen=True)
class Remark:
    author: str
    page: str
    """The title of the page that it was left on."""
    text: str
    verdict: str
    """APPROVED, CHANGES_REQUESTED, or empty for a plain comment."""
    when: datetime
    """Taken as UTC if it has no time zone."""

    @property
    def moment(self) -> datetime:
        return in_utc(self.when)


def in_utc(when: datetime) -> datetime:
    return when.astimezone(UTC) if when.tzinfo else when.replace(tzinfo=UTC)


def standing_verdicts(remarks: Iterable[Remark]) -> list[Remark]:
    """Each reviewer's latest verdict on each page. Approving one page does not withdraw a request on another."""
    in_order = sorted(remarks, key=lambda remark: remark.moment)
    return list({(each.author.casefold(), each.page): each for each in in_order if each.verdict}.values())
