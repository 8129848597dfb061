"""Other layouts of a failure history."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.growth.dates import Order, look_like_dates, read_dates, times_of_day
from engine.growth.words import no_failures
from engine.tables.headings import bind, bindings_of, free_positions, unmet
from engine.tables.raw import RawTable
from engine.tables.roles import ROWS_SAMPLED, filled_sample
from engine.tables.spec import TableSpec
from engine.tables.totals import is_total

_MOST_VALUES, _FEWEST_PERIODS = 12, 3
_EARLIEST_TYPICAL_TIME = 8
_REPORTED = re.compile(r"(?i)(?:date )?(?:created|opened|reported|créé|erstellt)(?:[ _]?(?:at|on|date|time|am|le))?")
_PERIOD = re.compile(
    r"(?i)(?:week|wk|w|cw|kw|sprint|day|month)\.? ?\d{1,3}|\d{4}-w?\d\d"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ '-]+(?:\d\d|\d{4})"
)
# Beside new failures, sheets count the fixed and the open ones, and much else.
_NO_TOOL = re.compile(
    r"(?i)\b(?:open|opened|closed|fixed|resolved|backlog|remaining|hours?|minutes|mins|points|tests?|users|target|cost)\b"
)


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
    bound = {binding.column.name: binding.position for binding in bindings_of(sheet, spec)}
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
        if len(filled := texts[texts != ""]) and look_like_dates(filled) and not _are_regular(filled)
    }
    order: Order = "mdy" if any((each.is_numeric & (each.second > 12)).any() for each in dates.values()) else "dmy"
    hours = pd.DataFrame({position: each.hours(order) for position, each in dates.items()})
    return int(hours.eq(hours.min(axis="columns"), axis="index").sum().idxmax()) if dates else None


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
    bound = {binding.column.name: binding.position for binding in bindings_of(sheet, spec)}
    reported = next((p for p in free_positions(sheet, spec) if _REPORTED.fullmatch(sheet.headings[p])), None)
    if reported is None or "start" not in bound or "end" in bound or sheet.column_keys[bound["start"]] in sheet.read_as:
        return {}
    began, created = (read_dates(sheet.cells[p].head(ROWS_SAMPLED).str.strip()) for p in (bound["start"], reported))
    order: Order = "mdy" if (created.is_numeric & (created.second > 12)).any() else "dmy"
    is_later = ~(began.hours(order) <= created.hours(order)) | np.isnan(began.clock) & ~np.isnan(created.clock)
    is_dated = ~np.isnan(created.hours(order))
    is_better = is_dated.any() and is_later[is_dated].mean() > 0.5
    return {sheet.column_keys[reported]: spec["start"].label} if is_better else {}


def column_per_tool(sheet: RawTable, counts: TableSpec) -> Sequence[RawTable]:
    """A period, and beside it nothing but whole numbers."""
    if len(sheet.headings) < 3 or [(b.column.name, b.position) for b in bindings_of(sheet, counts)] != [("period", 0)]:
        return ()
    tools = [position for position in free_positions(sheet, counts) if not is_total(sheet.headings[position])]
    if len(tools) < 2 or any(_NO_TOOL.search(sheet.headings[p]) or not _are_counts(sheet.cells[p]) for p in tools):
        return ()
    rows = sheet.cells[[bool(text.strip()) and not is_total(text) for text in sheet.cells[0]]]
    # A log has dates too, but not one row for each period.
    if sheet.key not in ("", counts.key) and not _are_regular(rows[0]):
        return ()
    return [
        _plain(
            sheet,
            counts,
            sheet.headings[0],
            "Tool",
            [(r[0], sheet.headings[p], r[p]) for p in tools for r in rows.to_numpy()],
        )
    ]


def column_per_period(sheet: RawTable, counts: TableSpec) -> Sequence[RawTable]:
    periods = [position for position, heading in enumerate(sheet.headings) if position and not is_total(heading)]
    names = pd.Series([sheet.headings[position] for position in periods], dtype="str")
    if (
        not unmet(bindings_of(sheet, counts), counts)
        or len(periods) < _FEWEST_PERIODS
        or not (all(map(_PERIOD.fullmatch, names)) or look_like_dates(names))
    ):
        return ()
    # Reviews of a design have a column for each date too.
    kind = next((b.column for b in bind(sheet.headings[:1], counts) if b.column.name != "period"), None)
    if kind is None or kind.kind.is_numeric or not all(_are_counts(sheet.cells[position]) for position in periods):
        return ()
    rows = [row for row in sheet.rows() if any(row) and not is_total(row[0])]
    return [
        _plain(
            sheet,
            counts,
            "Period",
            sheet.headings[0],
            [(sheet.headings[p], row[0], row[p]) for row in rows for p in periods],
        )
    ]


def _plain(sheet: RawTable, counts: TableSpec, period: str, series: str, rows: list[tuple[str, str, str]]) -> RawTable:
    """A blank is none, unless the whole period is blank and so has yet to come."""
    begun = {label for label, _, count in rows if count.strip()}
    filled = [(label, name, count.strip() or "0") for label, name, count in rows if label in begun]
    plain = RawTable.from_rows(counts.key, sheet.source, (period, series, "Failures"), filled)
    return replace(sheet, key=counts.key, headings=plain.headings, cells=plain.cells)


def _are_counts(cells: pd.Series) -> bool:
    return bool(cells.str.fullmatch(r"\s*\d*\s*").all())


def _are_regular(texts: pd.Series) -> bool:
    dates = read_dates(texts.str.strip())
    gaps = (np.abs(np.diff(hours)) for hours in (dates.hours("dmy"), dates.hours("mdy")))
    return len(texts) >= _FEWEST_PERIODS and any(each.min() > 0 and np.ptp(each) <= 0.11 * each.min() for each in gaps)
