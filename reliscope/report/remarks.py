"""Reviewers' comments, as the report takes them."""

from dataclasses import dataclass
from datetime import datetime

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
