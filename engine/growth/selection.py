"""Which rows are failures: by the usual words of trackers, and by the user's own filters."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError, Problem, did_you_mean, listed, listed_names, quoted
from engine.growth.tables import FILTERS
from engine.growth.words import LABEL_SEPARATOR, doubtful, no_failures
from engine.numeric import Mask
from engine.tables.cells.spelling import spelling_key
from engine.tables.table import Table

BLANK = "(blank)"
_MOST_VALUES_OFFERED = 300


@dataclass(frozen=True, eq=False)
class Selection:
    is_failure: Mask
    """Before the user's filters narrow it."""
    is_counted: Mask
    is_tool_kept: Mask
    reasons: dict[str, int]
    """How many rows each value takes out."""
    doubts: dict[str, int]
    """How many rows count with a value that she may not mean to count."""
    filtered: frozenset[str]
    """The `column_keys` that her filters name."""


def filter_options(tables: Sequence[Table]) -> list[str]:
    """Each as "Heading: value"."""
    names = ("tool", *(column.name for column in FILTERS if column.name != "parent"))
    found: dict[str, None] = {}
    for table in tables:
        for position in (table.positions[name] for name in names if name in table.positions):
            values = [value for value, _ in _tally(table, position).most_common(_MOST_VALUES_OFFERED)]
            found |= dict.fromkeys(f"{_heading(table, position)}: {value}" for value in sorted(values))
    return list(found)


def select(table: Table, only: Sequence[str], leave_out: Sequence[str]) -> Selection:
    """A column that `only` names follows that choice alone, and not the usual words."""
    wanted, unwanted = _by_column(table, only, "Count only"), _by_column(table, leave_out, "Leave out")
    # Exports that were joined repeat their header.
    is_counted, reasons = np.ones(len(table.frame), dtype=bool), dict[str, int]()
    for name in {"start", "date"}.intersection(table.positions):
        is_counted &= (table.frame[name] != table.heading(name)).to_numpy()

    def tally(position: int, rows: Mask) -> dict[str, int]:
        counts = _tally(table, position, rows & is_counted)
        return {f"{_heading(table, position)} {quoted(value, 30)}": count for value, count in counts.items()}

    def take_out(position: int, is_out: Mask, is_any_value: bool = False) -> None:
        found = tally(position, is_out)
        reasons.update({f"a {_heading(table, position)}": sum(found.values())} if is_any_value and found else found)
        is_counted[is_out] = False

    read = {c.name: table.positions[c.name] for c in FILTERS if table.positions.get(c.name, -1) not in (-1, *wanted)}
    others = {name: no_failures(name, Counter(table.raw.cells[position].tolist())) for name, position in read.items()}
    for name, position in read.items():
        take_out(position, table.raw.cells[position].isin(others[name]).to_numpy(), name == "parent")
    is_failure, is_tool_kept = is_counted.copy(), np.ones(len(is_counted), dtype=bool)
    for position, is_out in (*((p, ~mask) for p, mask in wanted.items()), *unwanted.items()):
        take_out(position, is_out)
        if position == table.positions.get("tool"):
            is_tool_kept &= ~is_out
    doubts = dict[str, int]()
    for name, position in read.items():
        cells = table.raw.cells[position]
        values = doubtful(name, cells[is_counted].unique().tolist(), bool(others[name]))
        doubts |= tally(position, cells.isin(values).to_numpy())
    filtered = frozenset(table.raw.column_keys[position] for position in (*wanted, *unwanted))
    return Selection(is_failure, is_counted, is_tool_kept, reasons, doubts, filtered)


def unmatched(tables: Sequence[Table], filters: Sequence[str], label: str) -> list[str]:
    """A sentence for each filter that no row has."""
    lacking = [
        each for each in filters if not any(m.any() for t in tables for m in _by_column(t, [each], label).values())
    ]
    known = filter_options(tables) if lacking else []
    return [f"No row has {quoted(each)}.{did_you_mean(each, known)}" for each in lacking]


def remarks_on(selections: Sequence[Selection], noun: str = "") -> list[str]:
    """What was left out, and what was not. `noun` is for rows that are not one failure each."""

    def counted(tallies: Iterable[dict[str, int]]) -> str:
        ranked = sum(map(Counter, tallies), Counter[str]()).most_common()
        return listed([f"{count:,}{noun} with {reason}" for reason, count in ranked], 5)

    left_out, kept = counted(each.reasons for each in selections), counted(each.doubts for each in selections)
    sentences = (
        left_out and f"Not counted as failures: {left_out}.",
        kept and f"Counted, unless you filter them out: {kept}.",
    )
    return list(filter(None, sentences))


def _heading(table: Table, position: int) -> str:
    return table.raw.column_keys[position].replace(";", ",")


def _as_filter(value: str) -> str:
    """A semicolon parts one filter from the next."""
    return value.replace(";", ",") or BLANK


def _tally(table: Table, position: int, rows: Mask | None = None) -> Counter[str]:
    cells, counts = table.raw.cells[position].array, Counter[str]()
    for text, count in Counter((cells if rows is None else cells[rows]).tolist()).items():
        counts[_as_filter(text)] += count
    return counts


def _by_column(table: Table, filters: Sequence[str], label: str) -> dict[int, Mask]:
    """For each column that the filters name, the rows that have one of their values."""
    names = {spelling_key(table.spec[name].label): position for name, position in table.positions.items()}
    names |= {spelling_key(_heading(table, position)): position for position in range(len(table.raw.headings))}
    found: dict[int, Mask] = {}
    for text in filters:
        splits = [(text[: mark.start()], text[mark.end() :]) for mark in re.finditer("[:=]", text)]
        heading, value = next((split for split in splits if spelling_key(split[0]) in names), ("", ""))
        if not heading:
            columns = listed_names(table.raw.column_keys, 12)
            message = (
                f'{quoted(text)} names no column of {table.source}. Write "Heading: value", with one of {columns}.'
            )
            raise InputError(Problem(message, label, kind="setting"))
        position, value = names[spelling_key(heading)], value.strip().casefold() or BLANK
        cells = table.raw.cells[position]
        is_list = position == table.positions.get("labels")
        texts = [
            each
            for each in cells.unique()
            if value == _as_filter(each).casefold()
            or (is_list and value in map(str.strip, LABEL_SEPARATOR.split(each.casefold())))
        ]
        found[position] = found.get(position, False) | cells.isin(texts).to_numpy()
    return found
