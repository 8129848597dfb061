"""What the user has said about the stretch of time that she means, and how much the system runs in it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NoReturn

import numpy as np
import pandas as pd

from engine.errors import InputError, Problem, quoted
from engine.growth.dates import Order, read_dates, settle_order
from engine.tables.checking import read_value
from engine.tables.spec import Column, Kind

HOURS_PER_WEEK = 168
SINCE, UNTIL = "From", "Until"


@dataclass(frozen=True)
class Bound:
    label: str
    text: str
    hours: float
    """Since 1970 for a date, and else of running."""
    is_date: bool


@dataclass(frozen=True)
class Window:
    since: str = ""
    until: str = ""
    dates: Order | None = None
    hours_per_week: float | None = None
    copies: float | None = None

    @property
    def is_use_stated(self) -> bool:
        return self.hours_per_week is not None or self.copies is not None

    @property
    def pace(self) -> float:
        """Running hours per elapsed hour."""
        return (self.hours_per_week or HOURS_PER_WEEK) / HOURS_PER_WEEK * (self.copies or 1)

    def bounds(self, order: Order | None, has_dates: bool) -> tuple[Bound | None, Bound | None]:
        """`order` is that of the table's dates. Both days count whole."""
        since, until = (
            _bound(label, text.strip(), order or self.dates) if text.strip() else None
            for label, text in ((SINCE, self.since), (UNTIL, self.until))
        )
        for bound in (bound for bound in (since, until) if bound and bound.is_date and not has_dates):
            refuse(bound, "is a date, but the table has none. Give a running time, such as 500 h or 12 weeks.")
        return since, until


def refuse(bound: Bound, message: str) -> NoReturn:
    raise InputError(Problem(f"{quoted(bound.text)} {message}", bound.label, kind="setting"))


def refuse_empty_window(since: Bound | None, until: Bound | None, source: str) -> NoReturn:
    if since and until:
        refuse(until, f"is not after the start, {quoted(since.text)}. Correct one of them.")
    if since:
        refuse(since, "is not before the last row. Choose an earlier start, or say when the record ends.")
    if until:
        refuse(until, "is not after the first row. Choose a later end, or say when the record starts.")
    message = "the record has no length, since every failure is at its start. Say when it ends."
    raise InputError(Problem(message, source, kind="setting", flag="--until"))


@lru_cache(maxsize=64)
def _bound(label: str, text: str, order: Order | None) -> Bound:
    dates = read_dates(pd.Series([text], dtype="str"))
    # A bare number is hours, not one of Excel's day numbers.
    if np.isnan(dates.year[0]) or text.replace(".", "", 1).isdigit():
        try:
            return Bound(label, text, float(read_value(text, Column("bound", label, Kind.TIME, "")) or 0), False)
        except InputError:
            message = "is neither a date nor a running time. Write one such as 2026-03-31, 500 h or 12 weeks."
            refuse(Bound(label, text, np.nan, False), message)
    try:
        # A day past the 12th speaks for itself, whatever the table's order.
        is_plain = max(dates.first[0], dates.second[0]) > 12
        hours = float(dates.hours(settle_order([(dates, "")], label, None if is_plain else order))[0])
    except InputError:
        refuse(Bound(label, text, np.nan, True), "could be read in two ways. Write it as 2026-03-31, year first.")
    if np.isnan(hours):
        refuse(Bound(label, text, hours, True), "is no day of the calendar. Correct it.")
    return Bound(label, text, hours + 24 * (label == UNTIL and bool(np.isnan(dates.clock[0]))), True)
