"""Columns of a log that their cells give away, whatever their headings."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.growth.dates import Dates, Order, are_regular, look_like_dates, read_dates, times_of_day
from engine.growth.words import no_failures
from engine.tables.headings import bindings_of, free_positions, positions_in, unmet
from engine.tables.raw import RawTable
from engine.tables.roles import ROWS_SAMPLED, filled_sample
from engine.tables.spec import TableSpec

_MOST_VALUES = 12
_EARLIEST_TYPICAL_TIME = 8
_REPORTED = re.compile(r"(?i)(?:date )?(?:created|opened|reported|créé|erstellt)(?:[ _]?(?:at|on|date|time|am|le))?")


def dated_as_log(log: TableSpec, sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    """A column such as "Failure time" may hold running hours or dates."""
    times = [binding.position for binding in bindings_of(sheet, spec) if binding.column.name == "time"]
    is_dated = times and not unmet(bindings_of(sheet, log), log) and look_like_dates(filled_sample(sheet, times[0]))
    return [replace(sheet, key=log.key)] if is_dated else ()


def uncounted_as_log(log: TableSpec, sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    """A column such as "Defects" may hold counts or the keys of tickets."""
    counts = [filled_sample(sheet, b.position) for b in bindings_of(sheet, spec) if b.column.name == "failures"]
    is_named = counts and len(counts[0]) and counts[0].str.match(r"[^\W\d].*\d").all()
    return [replace(sheet, key=log.key)] if is_named and not unmet(bindings_of(sheet, log), log) else ()


def timed_as_times(sheet: RawTable, log: TableSpec, times: TableSpec) -> Sequence[RawTable]:
    """The reverse: beside a date, the user may name a column of running hours as the "Failure time"."""
    starts = [binding.position for binding in bindings_of(sheet, log) if binding.column.name == "start"]
    is_time = starts and any(b.position == starts[0] and b.column.name == "time" for b in bindings_of(sheet, times))
    if not is_time or sheet.column_keys[starts[0]] not in sheet.read_as:
        return ()
    cells = filled_sample(sheet, starts[0])
    is_running = bool(cells.str.fullmatch(r"[\d.,]+").all()) and np.isnan(read_dates(cells).year).any()
    return [replace(sheet, key=times.key)] if is_running else ()


def with_columns_known_by_cells(sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    if sheet.key != spec.key:
        return ()
    choices = _telling_column(sheet, spec) | _reported_first(sheet, spec)
    choices |= _separate_times_of_day(sheet.reading(choices), spec)
    return [sheet.reading(choices)] if choices else ()


def _separate_times_of_day(sheet: RawTable, spec: TableSpec) -> dict[str, str]:
    """After a column of days, the first with times of day is the start's. The end's must stand next to its day."""
    bound = positions_in(sheet, spec)
    days = [bound[name] for name in ("start", "date") if name in bound]
    if "date" not in bound and days and _are_clocks(filled_sample(sheet, days[0])):
        day = earliest_dates(sheet, free_positions(sheet, spec))
        return {} if day is None else {sheet.column_keys[day]: spec["date"].label}
    if len(days) != 1 or not _are_days(filled_sample(sheet, days[0])):
        return {}
    clocks = [p for p in free_positions(sheet, spec) if p > days[0] and _are_times_of_day(filled_sample(sheet, p))]
    meant = {}
    if (end := bound.get("end", -2)) + 1 in clocks and "end_date" not in bound and _are_days(filled_sample(sheet, end)):
        meant = {end: "end_date", end + 1: "end"}
    if start := next((p for p in clocks if p not in meant), None):
        meant |= {days[0]: "date", start: "start"}
    return {sheet.column_keys[position]: spec[name].label for position, name in meant.items()}


def earliest_dates(sheet: RawTable, positions: Sequence[int]) -> int | None:
    """The column on whose dates things began. One with a row for each week or month belongs to a table of counts."""
    cells = {p: sheet.cells[p].head(ROWS_SAMPLED).str.strip() for p in positions}
    dates = {
        p: read_dates(texts)
        for p, texts in cells.items()
        if len(filled := texts[texts != ""]) and look_like_dates(filled) and not are_regular(filled)
    }
    order = _likely_order(*dates.values())
    hours = pd.DataFrame({position: each.hours(order) for position, each in dates.items()})
    return int(hours.eq(hours.min(axis="columns"), axis="index").sum().idxmax()) if dates else None


def _likely_order(*columns: Dates) -> Order:
    """Good enough to compare columns. The analysis settles the order, and asks where it must."""
    return "mdy" if any((each.is_numeric & (each.second > 12)).any() for each in columns) else "dmy"


def _are_clocks(cells: pd.Series) -> bool:
    return bool(len(cells)) and not np.isnan(times_of_day(cells)).any()


def _are_days(cells: pd.Series) -> bool:
    return bool(len(cells)) and look_like_dates(cells) and bool(np.isnan(read_dates(cells).clock).all())


def _are_times_of_day(cells: pd.Series) -> bool:
    """A length of time is written alike, but is seldom as late as that."""
    return _are_clocks(cells) and float(np.median(times_of_day(cells))) >= _EARLIEST_TYPICAL_TIME


def _telling_column(sheet: RawTable, spec: TableSpec) -> dict[str, str]:
    """Whatever its heading, a column with a few words such as Up and Down decides what counts."""
    if any(binding.column.name == "filter" for binding in bindings_of(sheet, spec)):
        return {}
    for position in free_positions(sheet, spec):
        cells = sheet.cells[position]
        if filled_sample(sheet, position).nunique() <= _MOST_VALUES and no_failures(
            "filter", cells.value_counts().head(_MOST_VALUES).to_dict()
        ):
            return {sheet.column_keys[position]: spec["filter"].label}
    return {}


def _reported_first(sheet: RawTable, spec: TableSpec) -> dict[str, str]:
    """A failure cannot begin after it is reported. In a tracker, "Started" is when work on it began."""
    bound = positions_in(sheet, spec)
    reported = next((p for p in free_positions(sheet, spec) if _REPORTED.fullmatch(sheet.headings[p])), None)
    if reported is None or "start" not in bound or "end" in bound or sheet.column_keys[bound["start"]] in sheet.read_as:
        return {}
    began, created = (read_dates(sheet.cells[p].head(ROWS_SAMPLED).str.strip()) for p in (bound["start"], reported))
    order = _likely_order(created)
    is_later = ~(began.hours(order) <= created.hours(order)) | np.isnan(began.clock) & ~np.isnan(created.clock)
    is_dated = ~np.isnan(created.hours(order))
    is_better = is_dated.any() and is_later[is_dated].mean() > 0.5
    return {sheet.column_keys[reported]: spec["start"].label} if is_better else {}
