"""A table as text: what the user typed, before any of it is trusted."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import pandas as pd

from engine.lazy import cached_property
from engine.numeric import Mask

DecimalMark = Literal["point", "comma"]
MAYBE_THOUSANDS = r"-?[1-9][0-9]{0,2}\.[0-9]{3}"
UNCALCULATED = "(formula not calculated)"
"""Stands in a cell whose formula the workbook stores without its result."""
_DOUBTFUL_NUMBER = r"\s*[-+]?(?:[0-9. ]*,[0-9]|[1-9][0-9]{0,2}\.[0-9]{3}\b)"


@dataclass(frozen=True, eq=False)
class Grid:
    """A whole sheet as text, title rows and all. The index holds the spreadsheet's row numbers."""

    source: str
    cells: pd.DataFrame
    separator: str = ""
    """Empty for a workbook's sheet."""
    decimal: DecimalMark | None = None
    notes: tuple[str, ...] = ()
    sheet: str = ""
    stored_numbers: Mask | None = None
    """Which cells the file stores as numbers, not as text."""
    merged: tuple[tuple[int, int, int], ...] = ()
    """The column position, first row and last row of each cell that is merged with those below it."""

    def unambiguous(self) -> pd.DataFrame:
        """The cells, with a fourth decimal on a stored 1.234, so that no decimal mark makes thousands of it."""
        if self.stored_numbers is None:
            return self.cells
        reads_two_ways = self.cells.apply(lambda cells: cells.str.fullmatch(MAYBE_THOUSANDS)).to_numpy(dtype=bool)
        return self.cells.mask(self.stored_numbers & reads_two_ways, self.cells + "0")

    def with_decimal_mark(self) -> "Grid":
        """For a file that stores numbers: a point, unless those typed as text may use a decimal comma."""
        is_doubtful = self.cells.apply(lambda cells: cells.str.match(_DOUBTFUL_NUMBER)).to_numpy(dtype=bool)
        if self.stored_numbers is not None and (is_doubtful & ~self.stored_numbers).any():
            return replace(self, cells=self.unambiguous(), decimal=None)
        return replace(self, decimal="point")


@dataclass(frozen=True, eq=False)
class RawTable:
    """Headings and text cells. `cells` has a column per heading, by position, and row numbers as its index."""

    key: str
    """The key of the table's declaration; empty when the headings fit none."""
    source: str
    headings: tuple[str, ...]
    cells: pd.DataFrame
    decimal: DecimalMark | None = None
    """The decimal mark, once the user or the file's own numbers have settled it."""
    point_is_likely: bool = True
    """Whether 1.234 is a decimal when nothing else decides. Not so in a semicolon or tab file."""
    notes: tuple[str, ...] = ()
    has_stored_numbers: bool = False
    """The points in a workbook's numbers are ours, and say nothing about a 1.500 that was typed as text."""
    read_as: Mapping[str, str] = field(default_factory=dict)
    """The user's choices: by `column_keys`, a heading that the reader knows, or "" to leave the column out."""

    @classmethod
    def from_rows(cls, key: str, source: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> "RawTable":
        cells = pd.DataFrame(list(rows), columns=range(len(headings)), dtype="str").fillna("")
        return cls(key, source, tuple(headings), cells).renumbered()

    @property
    def column_keys(self) -> tuple[str, ...]:
        return column_keys(self.headings)

    def is_dismissed(self, position: int) -> bool:
        return bool(self.read_as) and self.read_as.get(self.column_keys[position]) == ""

    def reading(self, choices: Mapping[str, str]) -> "RawTable":
        return replace(self, read_as={**self.read_as, **choices})

    def rows(self) -> list[list[str]]:
        return self.cells.to_numpy().tolist()

    def renumbered(self) -> "RawTable":
        return replace(self, cells=self.cells.set_axis(pd.RangeIndex(1, len(self.cells) + 1)))

    def noting(self, *notes: str) -> "RawTable":
        return replace(self, notes=(*self.notes, *(f"{self.source}: {note}" for note in notes)))

    def with_column(self, position: int, cells: pd.Series) -> "RawTable":
        changed = self.cells.copy(deep=False)
        changed[position] = cells.astype("str")
        return replace(self, cells=changed)

    def with_new_column(self, heading: str, cells: pd.Series | None = None) -> "RawTable":
        filling = pd.Series("", index=self.cells.index) if cells is None else cells
        return replace(self.with_column(len(self.headings), filling), headings=(*self.headings, heading))

    def with_heading(self, position: int, heading: str) -> "RawTable":
        return replace(self, headings=(*self.headings[:position], heading, *self.headings[position + 1 :]))

    def keeping_columns(self, positions: Sequence[int]) -> "RawTable":
        cells = self.cells[list(positions)].set_axis(range(len(positions)), axis="columns")
        return replace(self, headings=tuple(self.headings[p] for p in positions), cells=cells)

    @property
    def has_doubtful_points(self) -> bool:
        """Whether `has_stored_numbers` can change how a cell is read."""
        return self.has_stored_numbers and not self.decimal and not self.point_is_likely

    @cached_property
    def is_blank(self) -> bool:
        return not any((self.cells[position] != "").any() for position in self.cells)


def column_keys(headings: Sequence[str]) -> tuple[str, ...]:
    """The headings, with a repeated one numbered from its second time on."""
    seen: dict[str, int] = {}
    keys = []
    for heading in headings:
        seen[heading] = seen.get(heading, 0) + 1
        keys.append(heading if seen[heading] == 1 else f"{heading} #{seen[heading]}")
    return tuple(keys)
