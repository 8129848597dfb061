"""Changes that a user makes to a table's text: cell edits, added and deleted rows, and naming a column."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import pandas as pd

from engine.tables.headings import bindings_of
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, TableSpec

_DEFAULT_UNITS = {Kind.RATE: "per hour"}


def default_heading(column: Column) -> str:
    unit = _DEFAULT_UNITS.get(column.kind)
    return f"{column.label} ({unit})" if unit else column.label


@cache
def blank_table(spec: TableSpec) -> RawTable:
    return RawTable.from_rows(
        spec.key, spec.title, [default_heading(column) for column in spec.columns if not column.on_request], []
    )


def with_every_column(raw: RawTable, spec: TableSpec) -> RawTable:
    """Adds the optional columns that the user's file left out, so that she can fill them in."""
    if spec.further:
        return raw
    present = {binding.column.name for binding in bindings_of(raw, spec)}
    for column in spec.columns:
        if column.name not in present and not column.on_request:
            # Her own "Action" may be read as the description.
            headings = (default_heading(column), *(alias.capitalize() for alias in column.aliases[:1]))
            raw = raw.with_new_column(next((each for each in headings if each not in raw.headings), headings[0]))
    return raw


def row_names(raw: RawTable, spec: TableSpec) -> dict[int, str]:
    """What each row is about, by row number: its required names and those that group it, such as "4 / 4.3 / m1"."""
    members = {column.groups for column in spec.columns}
    bindings = sorted(bindings_of(raw, spec), key=lambda binding: spec.columns.index(binding.column))
    naming = [
        b
        for b in bindings
        if b.kind is Kind.TEXT and (b.column.required or b.column.groups or b.column.name in members)
    ]
    cells = raw.cells[[binding.position for binding in naming or bindings[:1]]]
    return {
        row: " / ".join(filter(None, names)) for row, names in zip(cells.index, cells.to_numpy().tolist(), strict=True)
    }


def edited(
    raw: RawTable,
    changes: Mapping[int, Mapping[int, str]],
    added: Sequence[Mapping[int, str]] = (),
    deleted: Sequence[int] = (),
) -> RawTable:
    """The table after an editing session. Rows and columns are counted from 0, as they stood in `raw`."""
    cells = raw.cells.reset_index(drop=True).copy()
    for position in {position for row in changes.values() for position in row}:
        texts = {row: change[position] for row, change in changes.items() if position in change}
        cells.loc[list(texts), position] = list(texts.values())
    new_rows = [[row.get(position, "") for position in cells] for row in added]
    extra = pd.DataFrame(new_rows, columns=cells.columns, dtype="str")
    return replace(raw, cells=pd.concat([cells.drop(index=list(deleted)), extra])).renumbered()
