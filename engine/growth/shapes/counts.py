"""Counts of failures with a column for each tool, or one for each period."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from engine.growth.dates import FEWEST_PERIODS, are_regular, look_like_dates
from engine.tables.headings import bind, bindings_of, free_positions, unmet
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec
from engine.tables.totals import is_total

_PERIOD = re.compile(
    r"(?i)(?:week|wk|w|cw|kw|sprint|day|month)\.? ?\d{1,3}|\d{4}-w?\d\d"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ '-]+(?:\d\d|\d{4})"
)
# Beside new failures, sheets count the fixed and the open ones, and much else.
_NO_TOOL = re.compile(
    r"(?i)\b(?:open|opened|closed|fixed|resolved|backlog|remaining|hours?|minutes|mins|points|tests?|users|target|cost)\b"
)


def column_per_tool(sheet: RawTable, counts: TableSpec) -> Sequence[RawTable]:
    """A period, and beside it nothing but whole numbers."""
    if len(sheet.headings) < 3 or [(b.column.name, b.position) for b in bindings_of(sheet, counts)] != [("period", 0)]:
        return ()
    tools = [position for position in free_positions(sheet, counts) if not is_total(sheet.headings[position])]
    if len(tools) < 2 or any(_NO_TOOL.search(sheet.headings[p]) or not _are_counts(sheet.cells[p]) for p in tools):
        return ()
    rows = sheet.cells[[bool(text.strip()) and not is_total(text) for text in sheet.cells[0]]]
    # A log has dates too, but not one row for each period.
    if sheet.key not in ("", counts.key) and not are_regular(rows[0]):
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
        or len(periods) < FEWEST_PERIODS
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
