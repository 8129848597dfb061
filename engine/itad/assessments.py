"""Each review's counts and metrics, from whichever form of table the user gave."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from engine.errors import InputError, LimitError, Problem, Problems, listed, listed_names, quoted, rows_phrase
from engine.itad.inventory import check_inventory, counts_by_review
from engine.itad.metrics import COUNTS, PARTS, PLURALS, SYMBOLS, TOTALS, metrics_of
from engine.itad.tables import COUNT_LIST, COUNT_ROWS, FORMS, INVENTORY, MAX_COUNT, METRIC_ROWS
from engine.lazy import weak_cache
from engine.progress import Progress
from engine.tables.table import Table

DEFAULT_NAME = "Current"
MAX_SNAPSHOTS = 10_000
MAX_NOTES = 100
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

_Cells = dict[str, tuple[float, int, str]]
"""Each given count's value, row and column."""


@dataclass(frozen=True, eq=False)
class Assessment:
    name: str
    table: Table
    metrics: tuple[float, ...]
    """D, I, C and F."""
    counts: dict[str, float] | None = None
    items: pd.DataFrame | None = None
    """The inventory's rows."""


def read_assessments(tables: Sequence[Table], progress: Progress | None = None) -> tuple[list[Assessment], list[str]]:
    """The assessments, oldest first, and notes."""
    tables = [table for table in tables if table.spec in FORMS]
    if not tables:
        raise InputError("There is nothing to assess yet. Add rows to an Inventory, a Counts or a Metrics table.")
    found: dict[str, Assessment] = {}
    notes: list[str] = []
    problems, progress = Problems(), progress or Progress()
    # Files without a review column would all be called Current.
    nameless = [table for table in tables if (table.frame["snapshot"] == "").all() and table.further.columns.empty]
    for table in tables:
        default = table.source if table in nameless and len(nameless) > 1 else DEFAULT_NAME
        names = table.frame["snapshot"].replace("", default)
        reviews = len(names) if table.spec in (COUNT_ROWS, METRIC_ROWS) else names.nunique()
        if len(found) + reviews > MAX_SNAPSHOTS:
            raise LimitError(Problem(f"there are more than {MAX_SNAPSHOTS:,} reviews. Split the file.", table.source))
        for row, assessment in _assessments_in(table, names, problems, notes):
            progress.report(0.0, "Reading the reviews")
            if assessment.name in found:
                message = f"the review {quoted(assessment.name)} is given twice. Give each review a name of its own."
                problems.add(table.problem(row, "snapshot", message))
            found[assessment.name] = assessment
    problems.raise_any()
    assessments = list(found.values())
    if all(_ISO_DATE.fullmatch(name) for name in found):
        assessments.sort(key=lambda assessment: assessment.name)
    if len(notes) > MAX_NOTES:
        notes[MAX_NOTES:] = [f"… and {len(notes) - MAX_NOTES:,} more notes like these."]
    return assessments, notes + _empty_part_notes(assessments)


def _assessments_in(
    table: Table, names: pd.Series, problems: Problems, notes: list[str]
) -> Iterator[tuple[int | None, Assessment]]:
    frame = table.frame
    if table.spec == METRIC_ROWS:
        for row, name, metrics in zip(frame.index, names, frame[list(SYMBOLS)].to_numpy().tolist(), strict=True):
            yield row, Assessment(name, table, tuple(metrics))
    elif table.spec == INVENTORY:
        reviews, remarks, faults = _inventory(table, tuple(names))
        notes += [f"{table.source}: {note}" for note in remarks]
        if faults:
            problems.absorb(faults)
        for name, items, counts in reviews:
            if max(counts.values()) > MAX_COUNT:
                message = (
                    f"the review {quoted(name)} has more than {MAX_COUNT:,} items of one kind. Assess it in parts."
                )
                raise LimitError(Problem(message, table.source))
            yield items.index[0], Assessment(name, table, metrics_of(counts), counts, items)
    else:
        for name, cells in _count_cells(table, names, problems):
            counts = _checked_counts(table, name, cells, problems, notes)
            first_row = next((row for _, row, _ in cells.values()), None)
            yield first_row, Assessment(name, table, metrics_of(counts), counts)


@weak_cache
def _inventory(
    table: Table, snapshots: tuple[str, ...]
) -> tuple[list[tuple[str, pd.DataFrame, dict[str, float]]], list[str], InputError | None]:
    """Its reviews, notes and faults. An edit changes only one review's table, and the others are not counted again."""
    names, problems, faults = pd.Series(snapshots, table.frame.index), Problems(), None
    notes = check_inventory(table, names, problems)
    try:
        problems.raise_any()
    except InputError as error:
        faults = error.with_traceback(None)
    by_review = zip(
        table.frame.groupby(names, sort=False), counts_by_review(table.frame, pd.factorize(names)[0]), strict=True
    )
    return [(name, items, counts) for (name, items), counts in by_review], notes, faults


def _count_cells(table: Table, names: pd.Series, problems: Problems) -> Iterator[tuple[str, _Cells]]:
    frame = table.frame
    if table.spec == COUNT_ROWS:
        for (row, values), name in zip(frame[list(COUNTS)].to_dict("index").items(), names, strict=True):
            yield name, {count: (value, row, count) for count, value in values.items() if not math.isnan(value)}
        return
    assert table.spec == COUNT_LIST
    repeated = frame["count"][pd.DataFrame({"name": names, "count": frame["count"]}).duplicated()]
    messages = (
        table.problem(row, "count", f"{name} is given twice. Delete one row.") for row, name in repeated.items()
    )
    problems.extend(messages, len(repeated))
    frame, further, names = (each.drop(repeated.index) for each in (frame, table.further, names))

    def cells(values: pd.Series, column: str) -> _Cells:
        return {frame.at[row, "count"]: (value, row, column) for row, value in values.dropna().items()}

    has_values = frame["value"].notna().any()
    if len(table.further.columns) and (has_values or names.nunique() > 1):
        message = (
            "this column of numbers stands beside a Value or Review column, so it is unclear whether it is a review. "
            "Delete it, or head every column of counts with its review's name."
        )
        problems.add(table.problem(None, table.further.columns[0], message))
    elif len(table.further.columns):
        yield from ((heading, cells(values, heading)) for heading, values in further.items())
    elif "value" in table.positions:
        yield from ((name, cells(values, "value")) for name, values in frame["value"].groupby(names, sort=False))
    else:
        problems.add(table.problem(None, "", "no column holds numbers. Add one headed Value, or one per review."))


def _checked_counts(table: Table, name: str, cells: _Cells, problems: Problems, notes: list[str]) -> dict[str, float]:
    counts = {count: cells[count][0] if count in cells else 0.0 for count in COUNTS}
    for symbol, (value, row, column) in cells.items():
        count, total = COUNTS[symbol], counts[COUNTS[symbol].total]
        if count.is_whole and value % 1:
            problems.add(
                table.problem(row, column, f"{symbol} is {value:g}, but it counts items. Enter a whole number.")
            )
        # A count without its total earns nothing, and gets a note.
        elif total and value > total:
            message = (
                f"{symbol} is {value:g}, which is more than its total {count.total} of {total:g}. Correct one of them."
            )
            problems.add(table.problem(row, column, message))
    if missing := [part.name for part in PARTS if part.name not in cells and counts[part.total]]:
        notes.append(f"{name}: {listed(missing)} not given, and counted as 0.")
    for test in PARTS:
        if (planned := test.tests) and counts[test.name] > counts[planned.name]:
            place = rows_phrase([cells[test.name][1]])
            notes.append(f"{name}: {test.name} ({place}) is above {planned.name}, so it tests more than is planned.")
    return counts


def _empty_part_notes(assessments: Sequence[Assessment]) -> list[str]:
    notes = []
    for kind, total in TOTALS.items():
        if names := [each.name for each in assessments if each.counts and not each.counts[total]]:
            lack = f"there are no {PLURALS[kind]} ({total} is 0)"
            notes.append(f"{listed_names(names)}: {lack}, so that part earns nothing.")
    return notes
