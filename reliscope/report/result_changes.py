"""What differs between two stored results: of two versions of a project, or of two releases on the same one."""

import math
from typing import NamedTuple

from reliscope.report.stored_result import StoredFinding, StoredResult
from reliscope.views.formats import NOT_APPLICABLE

VERDICT = "Verdict"
# Far below the digits that are shown, and far above what another processor or library changes.
_ROUNDING = 1e-8
_ABSENT = "not in the review"


class Move(NamedTuple):
    page: str
    figure: str
    before: str
    after: str


def moves(before: StoredResult, after: StoredResult) -> list[Move]:
    """Verdicts first, then figures as the pages showed them."""
    found = [move for key in after.methods | before.methods for move in _moves(before, after, key)]
    return sorted(found, key=lambda move: move.figure != VERDICT)


def recomputed(stored: StoredResult, today: StoredResult) -> list[Move]:
    """For the same inputs. A release that only words or rounds a page otherwise has changed nothing."""

    def differs(key: str) -> bool:
        old, new = stored.methods.get(key), today.methods.get(key)
        return not old or not new or old.status != new.status or bool(_moved_numbers(old, new))

    return [move for key in filter(differs, today.methods | stored.methods) for move in _moves(stored, today, key)]


def _moves(before: StoredResult, after: StoredResult, key: str) -> list[Move]:
    old, new = before.methods.get(key), after.methods.get(key)
    if old is None or new is None:
        title = (after.methods | before.methods)[key].title
        added = {"Answer": new.headline, **new.figures} if new else {}
        verdict = Move(title, VERDICT, *(each.verdict if each else _ABSENT for each in (old, new)))
        return [verdict, *(Move(title, label, NOT_APPLICABLE, text) for label, text in added.items() if text)]
    rows = [(VERDICT, old.verdict, new.verdict)] if old.verdict != new.verdict else []
    if old.status != new.status and not rows:
        rows = [(VERDICT, old.status, new.status)]
    pairs = (
        (label, old.figures.get(label, NOT_APPLICABLE), new.figures.get(label, NOT_APPLICABLE))
        for label in new.figures | old.figures
    )
    # A move that the rounded figures hide is shown in full.
    figures = [pair for pair in pairs if pair[1] != pair[2]] or [
        (name.replace("_", " ").capitalize(), _in_full(old.numbers[name]), _in_full(new.numbers[name]))
        for name in _moved_numbers(old, new)
    ]
    return [Move(new.title, *row) for row in (*rows, *figures)]


def _moved_numbers(old: StoredFinding, new: StoredFinding) -> list[str]:
    return [name for name, value in new.numbers.items() if name in old.numbers and _differ(old.numbers[name], value)]


def _differ(one: object, other: object) -> bool:
    if isinstance(one, int | float) and isinstance(other, int | float):
        return not math.isclose(one, other, rel_tol=_ROUNDING)
    return one != other


def _in_full(value: float | str | None) -> str:
    return NOT_APPLICABLE if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
