"""From checked tables to the history of the whole system and of each tool."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from engine.errors import InputError, Problem, listed, short_repr
from engine.growth.counts import read_counts
from engine.growth.dates import Order
from engine.growth.history import History
from engine.growth.log import read_log
from engine.growth.record import Reading
from engine.growth.selection import select, unmatched
from engine.growth.tables import COUNTS, LOG, TABLES, TIMES
from engine.growth.times import read_times
from engine.growth.window import Window
from engine.progress import Progress
from engine.tables.cells.units import HOURS_PER_MONTH
from engine.tables.table import Table, as_tables, optional_table, required_table

# A record shorter than two months is forecast for this share of its length.
_SHARE_AHEAD = 0.2
_SHORTEST_WINDOW, _FURTHEST_AHEAD = 1e-9, 1000


@dataclass(frozen=True, eq=False, repr=False)
class GrowthResult(History):
    """The whole system's history, and each tool's in `tools`."""

    reading: Reading = field(kw_only=True)
    tools: dict[str, History] = field(kw_only=True)
    filtered_by: frozenset[str] = field(default=frozenset(), kw_only=True)
    """The headings of the columns that the filters name."""

    @property
    def notes(self) -> tuple[str, ...]:
        return self.reading.notes

    @property
    def remarks(self) -> tuple[str, ...]:
        return (*self.reading.remarks, *self.reading.warnings)

    def __repr__(self) -> str:
        return short_repr(self, "failures", "hours", "trend.verdict", "rate")


def analyse(
    tables: Table | Iterable[Table],
    *,
    since: str | None = None,
    until: str | None = None,
    dates: Order | None = None,
    ahead: float | None = None,
    target_rate: float | None = None,
    hours_per_week: float | None = None,
    copies: float | None = None,
    period: float | None = None,
    closed_is_restored: bool = False,
    only: Sequence[str] = (),
    leave_out: Sequence[str] = (),
    progress: Progress | None = None,
) -> GrowthResult:
    """The trend, today's rate and the forecast, from logs, failure times or counts.

    `since` and `until` are dates or running times, as text. `ahead` and `period` are in hours: of the calendar if the
    record has one, and else of running. A filter in `only` or `leave_out` reads "Heading: value".
    """
    positive = {
        "ahead": ahead,
        "target_rate": target_rate,
        "hours_per_week": hours_per_week,
        "copies": copies,
        "period": period,
    }
    if wrong := [name for name, value in positive.items() if value is not None and not 0 < value < math.inf]:
        raise InputError(f"{listed(wrong)} must be above 0.")
    if dates not in (None, "dmy", "mdy"):
        raise InputError('dates must be "dmy" or "mdy".')
    found = [table for table in as_tables(tables) if table.spec in TABLES] or [required_table((), LOG)]
    if len(kinds := dict.fromkeys(table.spec.title for table in found)) > 1:
        raise InputError(f"There are tables of {listed(list(kinds))}, which may hold the same failures. Give one kind.")
    if lacking := unmatched(found, only, "Count only"):
        raise InputError(Problem(f"{lacking[0]} Correct or remove this filter.", "Count only", kind="setting"))
    window, selections = (
        Window(since or "", until or "", dates, hours_per_week, copies),
        [select(t, only, leave_out) for t in found],
    )
    if table := optional_table(found, COUNTS):
        reading = read_counts(table, selections[0], window, period)
    elif table := optional_table(found, TIMES):
        reading = read_times(table, selections[0], window)
    else:
        reading = read_log(found, selections, window, closed_is_restored)
    idle = (f"A filter leaves nothing out. {sentence}" for sentence in unmatched(found, leave_out, "Leave out"))
    reading = replace(reading, warnings=(*reading.warnings, *idle))
    hours = _hours_ahead(reading, ahead)
    tools = {name: History(observed, hours, target_rate) for name, observed in reading.tools.items()}
    for index, history in enumerate(tools.values()):
        (progress or Progress()).report(index / len(tools), "Following each tool")
        _ = history.rate
    filtered_by = frozenset(key for each in selections for key in each.filtered)
    return GrowthResult(reading.whole, hours, target_rate, reading=reading, tools=tools, filtered_by=filtered_by)


def _hours_ahead(reading: Reading, ahead: float | None) -> float:
    """Of running."""
    hours, pace = reading.whole.record.hours, reading.calendar.pace if reading.calendar else 1.0
    if hours < _SHORTEST_WINDOW:
        raise InputError("The record lasts less than a millisecond. Check the unit of its times.")
    if ahead is None:
        return (
            HOURS_PER_MONTH * pace if reading.calendar and hours >= 2 * HOURS_PER_MONTH * pace else _SHARE_AHEAD * hours
        )
    if not _SHORTEST_WINDOW <= ahead * pace / hours <= _FURTHEST_AHEAD:
        message = f"a forecast reaches at most {_FURTHEST_AHEAD:,} times as far as the record. Check its unit."
        raise InputError(Problem(message, "Forecast for", kind="setting"))
    return ahead * pace
