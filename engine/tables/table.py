"""A checked table, as the methods receive it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from engine.errors import InputError, Problem, listed
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec


@dataclass(frozen=True, eq=False)
class Table:
    """Typed values with times in hours and rates per hour.

    `frame` has every declared column, and the spreadsheet's row numbers as its index. A blank is NaN in a column
    of numbers, False in a yes/no column and "" in any other.
    """

    spec: TableSpec
    frame: pd.DataFrame
    notes: tuple[str, ...]
    raw: RawTable
    """The text behind `frame`, without total rows and with merged cells filled."""
    positions: Mapping[str, int]
    """Where in `raw` each column that the user gave stands."""
    has_unit: Mapping[str, pd.Series]
    """For each column of numbers, the rows whose unit the heading or the cell states."""
    further: pd.DataFrame
    """The further columns that the declaration allows, by heading."""

    @property
    def source(self) -> str:
        return self.raw.source

    def problem(self, row: int | None, column: str, message: str, kind: str = "") -> Problem:
        """A problem at a cell, naming the column as the user headed it."""
        labels = {declared.name: declared.label for declared in self.spec.columns}
        heading = self.raw.headings[self.positions[column]] if column in self.positions else labels.get(column, column)
        return Problem(message, self.source, None if row is None else int(row), heading, kind)


def optional_table(tables: Iterable[Table], spec: TableSpec) -> Table | None:
    """The table of this kind, if there is one. Two are an error, since they may be two versions of one list."""
    found = [table for table in tables if table.spec is spec]
    if len(found) > 1:
        sources = listed([table.source for table in found])
        raise InputError(f"{sources} each hold the {spec.title} table. Give one of them, or join their rows.")
    return found[0] if found else None


def required_table(tables: Iterable[Table], spec: TableSpec) -> Table:
    table = optional_table(tables, spec)
    if table is None:
        columns = listed([spec[group[0]].label for group in spec.requirements])
        raise InputError(f"The {spec.title} table is missing or has no rows. Add it, with the columns {columns}.")
    return table
