"""The rows of one log, each with its start and its end in hours since 1970."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from engine.errors import InputError, Option, Problem, Problems, listed, quoted, rows_phrase
from engine.growth.dates import Dates, Order, read_dates, settle_order, times_of_day
from engine.growth.selection import Selection
from engine.numeric import Floats, Mask
from engine.tables.cells.languages import in_english
from engine.tables.filling import filled_down
from engine.tables.headings import bindings_of, column_flag
from engine.tables.table import Table

_STILL_OPEN = r"(?i)|[-–—?]+|n/?a|none|null|nat|tbd|open|ongoing|unresolved|active|still (?:down|open)|in progress"
_CLOCK_SPAN = re.compile(r"(?:(\d+)(?: ?d(?:ays?)?,? |\.))?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_WORDED_SPAN = re.compile(
    r"(\d+(?:[.,]\d+)?) ?(d|days?|h|hrs?|hours?|m|mins?|minutes?|s|secs?|seconds?)\b[ ,]*(?:and )?"
)
_HOURS_IN = {"d": 24, "h": 1, "m": 1 / 60, "s": 1 / 3600}
_FEWEST_SWAPPED = 3


@dataclass
class Tickets:
    frame: pd.DataFrame
    """start, down_from, end (NaN if open), latest (how far the row shows the record to go), tool, key, selection."""
    order: Order | None
    has_ends: bool
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_tickets(table: Table, selection: Selection, stated: Order | None, closed_is_end: bool) -> Tickets:
    table, notes = _with_days_filled(table)
    frame, problems = table.frame, Problems()
    matters = selection.is_counted
    given = {name for name in ("end", "end_date", "closed") if name in table.positions and (frame[name] != "").any()}
    has_spans = "downtime" in table.positions and (table.raw.cells[table.positions["downtime"]] != "").any()
    ends: list[str] = [name for name in ("end", "end_date") if name in given]
    ends = ends or (["closed"] if closed_is_end and "closed" in given and not has_spans else [])
    starts = [name for name in ("start", "date") if name in table.positions]
    columns = {name: read_dates(frame[name]) for name in (*starts, *ends)}
    # A time of closing may be what settles the order.
    is_open_question = "closed" in given - set(ends) and any(dates.is_numeric.any() for dates in columns.values())
    witnesses = columns | ({"closed": read_dates(frame["closed"])} if is_open_question else {})
    order = settle_order([(dates, table.heading(name)) for name, dates in witnesses.items()], table.source, stated)

    start, has_clock, _ = _moments(table, {name: columns[name] for name in starts}, order, None)
    undated = np.flatnonzero(np.isnan(start) & matters).tolist()
    # Beside a time of day, the fault is in the day's column.
    blamed = np.where(np.isnan(columns[starts[-1]].hours(order)), starts[-1], starts[0])
    cure = "Enter when it began, or delete the row."
    problems.extend((_no_date(table, str(blamed[index]), index, cure) for index in undated), len(undated))
    problems.raise_any()

    end = np.full(len(frame), np.nan)
    if ends:
        end, end_has_clock, is_clock_only = _moments(table, {name: columns[name] for name in ends}, order, start)
        is_open = np.logical_and.reduce([frame[name].str.fullmatch(_STILL_OPEN).to_numpy() for name in ends])
        unread = np.flatnonzero(np.isnan(end) & ~is_open & matters).tolist()
        problems.extend(
            (_no_date(table, ends[0], i, "Correct it, or clear it if it is still on.") for i in unread), len(unread)
        )
        if (is_overnight := is_clock_only & (end < start) & matters).any():
            end[is_overnight] += 24
            notes.append(f"took the end in {rows_phrase(frame.index[is_overnight])} to be on the next day.")
        backwards = np.flatnonzero((np.where(end_has_clock, end, end + 24 - 1e-9) < start) & matters).tolist()
        problems.extend((_backwards(table, ends[0], starts[0], index) for index in backwards), len(backwards))
        problems.raise_any()
        if not end_has_clock[matters].any() and not has_spans:
            notes.append(
                "the ends have no time of day, so the downtime is unknown. Add the times, or a Downtime column."
            )
            ends, end = [], np.full(len(frame), np.nan)
        end = np.where(end_has_clock | ~has_spans, np.maximum(end, start), np.nan)
    if not has_clock[matters].all():
        notes.append("took a date without a time of day as noon.")
    down_from = midday = np.where(has_clock, start, start + 12)
    if has_spans and (is_lacking := np.isnan(end) | ~has_clock).any():
        spans = _spans(table, matters & is_lacking, notes)
        # Nothing says that two outages of one day overlapped, and to assume it would hide downtime.
        is_first = ~frame[["key", "tool"]].assign(day=start).duplicated().to_numpy() | (frame["key"] == "").to_numpy()
        untimed = pd.Series(np.where(matters & ~has_clock & is_first, np.nan_to_num(spans), 0.0))
        down_from = midday + np.where(has_clock, 0.0, untimed.groupby(start).cumsum() - untimed)
        if (down_from > midday).any():
            notes.append("took the outages of one day to follow each other, since they have no time of day.")
        end = np.where(is_lacking & ~np.isnan(spans), down_from + spans, end)
    if any(dates.has_zone.any() for dates in columns.values()):
        notes.append("turned times with a zone into UTC. Times without one, and the window's, are taken as UTC.")
    if order and any(dates.is_numeric.any() for dates in columns.values()):
        notes.append(f"read the dates with the {'day' if order == 'dmy' else 'month'} first.")

    found = pd.DataFrame(
        {
            "start": midday,
            "down_from": down_from,
            "end": np.maximum(end, midday),
            "latest": np.fmax(np.where(has_clock, start, start + 24), end),
            "tool": frame["tool"],
            "key": frame["key"],
            "is_failure": selection.is_failure,
            "is_counted": selection.is_counted,
            "is_tool_kept": selection.is_tool_kept,
        }
    )
    warnings = [_swap_warning(table, columns[starts[-1]])] if _may_be_swapped(columns[starts[-1]]) else []
    notes = [f"{table.source}: {note}" for note in notes]
    return Tickets(found[~np.isnan(start)], order, bool(ends) or bool(has_spans), notes, warnings)


def _with_days_filled(table: Table) -> tuple[Table, list[str]]:
    """A log by hand often has the day only in its first row, and a time in every row."""
    frame = table.frame
    if not {"start", "date"} <= table.positions.keys() or not (is_blank := frame["date"] == "").any():
        return table, []
    days = filled_down(table.raw, table.positions["date"])
    is_blank[is_blank] = ~np.isnan(times_of_day(frame["start"][is_blank])) & (days[is_blank] != "")
    if not is_blank.any():
        return table, []
    note = (
        f"filled the blank {quoted(table.heading('date'))} from the row above in {rows_phrase(frame.index[is_blank])}."
    )
    return replace(table, frame=frame.assign(date=frame["date"].mask(is_blank, days))), [note]


def _moments(
    table: Table, columns: dict[str, Dates], order: Order | None, start: Floats | None
) -> tuple[Floats, Mask, Mask]:
    """From a moment, or a day and a time: the hours, which have a time of day, and which take `start`'s day."""
    (name, main), *others = columns.items()
    hours, has_clock = main.hours(order), ~np.isnan(main.clock)
    day = others[0][1].hours(order) if others else np.full(len(hours), np.nan)
    is_clock_only = np.zeros(len(hours), dtype=bool)
    if (is_lacking := np.isnan(hours) & (table.frame[name] != "").to_numpy()).any():
        clock = np.full(len(hours), np.nan)
        clock[is_lacking] = times_of_day(table.frame[name][is_lacking])
        is_clock_only = np.isnan(day) & ~np.isnan(clock) & (start is not None)
        day = day if start is None else np.where(is_clock_only, start, day)
        hours, has_clock = np.where(is_lacking, day // 24 * 24 + clock, hours), has_clock | is_lacking
    if others:
        is_blank = (table.frame[name] == "").to_numpy()
        hours, has_clock = np.where(is_blank, day, hours), np.where(is_blank, ~np.isnan(others[0][1].clock), has_clock)
    return hours, has_clock, is_clock_only


def _no_date(table: Table, column: str, index: int, cure: str) -> Problem:
    text = table.frame[column].iloc[index]
    if column == "start" and _is_time_of_day(text):
        return table.problem(table.frame.index[index], column, "this time of day has no day. Add a column Date.")
    fault = f"{quoted(text)} is no date with a year, such as 2026-03-31 14:05." if text else "this is blank."
    return table.problem(table.frame.index[index], column, f"{fault} {cure}")


def _is_time_of_day(text: str) -> bool:
    return not np.isnan(times_of_day(pd.Series([text], dtype="str"))[0])


def _backwards(table: Table, end: str, start: str, index: int) -> Problem:
    texts = table.frame.iloc[index]
    message = f"{quoted(texts[end])} is before the start, {quoted(texts[start])}. Correct one of them."
    return table.problem(table.frame.index[index], end, message)


def _spans(table: Table, matters: Mask, notes: list[str]) -> Floats:
    """The Downtime column in hours."""
    position, spans = table.positions["downtime"], table.frame["downtime"].to_numpy(copy=True)
    cells, key = table.raw.cells[position], table.raw.column_keys[position]
    if (~np.isnan(spans) & ~table.has_unit["downtime"].to_numpy() & matters & (spans > 0)).any():
        units = ("minutes", "hours", "seconds")
        options = tuple(Option(f"{key} is in {unit}", ((key, f"Downtime ({unit})"),)) for unit in units)
        flag = listed([column_flag(f"Downtime ({unit})", key) for unit in units], joiner="or")
        raise InputError(
            Problem("its unit is not stated. Say which it is.", table.source, None, key, "", flag, options)
        )
    is_worded = np.isnan(spans) & ~cells.str.fullmatch(_STILL_OPEN).to_numpy() & matters
    unit = next(binding.factor for binding in bindings_of(table.raw, table.spec) if binding.position == position)
    worded, is_in_minutes = cells[is_worded], unit is not None and unit < 1
    spans[is_worded] = worded.map({text: _span(text, is_in_minutes) for text in worded.unique()})
    for text in worded[worded.str.fullmatch(r"\d+:\d\d")].head(1):
        notes.append(f"read {quoted(text)} under {quoted(key)} as {60 * _span(text, is_in_minutes):.6g} minutes.")
    problems, unread = Problems(), cells[is_worded & np.isnan(spans)]
    cure = "is no length of time. Write one such as 45 min, 1h 30m or 1:30."
    problems.extend(
        (table.problem(row, "downtime", f"{quoted(text)} {cure}") for row, text in unread.items()), len(unread)
    )
    problems.raise_any()
    return spans


def _span(text: str, is_in_minutes: bool) -> float:
    text = re.sub(r"^(\d+) ?h ?([0-5]\d)$", r"\1h \2m", in_english(text[:80]).lower())
    if match := _CLOCK_SPAN.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return (24 * days + hours + minutes / 60 + seconds / 3600) / (60 if is_in_minutes and not match[4] else 1)
    spaced = re.sub(r"(?<=[a-z])(?=\d)", " ", text)
    if _WORDED_SPAN.sub("", spaced):
        return np.nan
    return sum(float(number.replace(",", ".")) * _HOURS_IN[unit[0]] for number, unit in _WORDED_SPAN.findall(spaced))


def _may_be_swapped(dates: Dates) -> bool:
    """A spreadsheet in the other order converts the dates that it can, wrongly, and leaves the rest as text."""
    converted, typed = ~dates.is_numeric & ~np.isnan(dates.year), dates.is_numeric
    if min(converted.sum(), typed.sum()) < _FEWEST_SWAPPED:
        return False
    return bool((dates.second[converted] <= 12).all() and (np.maximum(dates.first, dates.second)[typed] > 12).all())


def _swap_warning(table: Table, dates: Dates) -> str:
    row = dates.texts.index[(~dates.is_numeric & ~np.isnan(dates.year)).argmax()]
    return (
        f"A spreadsheet seems to have swapped day and month in some dates of {table.source}, such as "
        f"{quoted(dates.texts[row])} in row {row}. Check it, and if so use the export as the tracker wrote it."
    )
