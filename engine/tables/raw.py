"""A table as text: what the user typed, before any of it is trusted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from engine.pacing import pause

DecimalMark = Literal["point", "comma"]
# One conversion between rows and columns holds up every other thread.
_ROWS_PER_BLOCK = 20_000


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
    two_way: tuple[tuple[int, int], ...] = ()
    """The positions of a workbook's stored numbers that read like 1.234."""
    merged: tuple[tuple[int, int, int], ...] = ()
    """The column position, first row and last row of each cell that is merged with those below it."""

    def unambiguous(self) -> pd.DataFrame:
        """The cells, with a fourth decimal on those numbers, so that no decimal mark makes thousands of them."""
        texts = self.cells.to_numpy(dtype=object, copy=True)
        for place in self.two_way:
            texts[place] += "0"
        return pd.DataFrame(texts, index=self.cells.index, dtype="str")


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

    @classmethod
    def from_rows(cls, key: str, source: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> "RawTable":
        every, blocks = list(rows), []
        for start in range(0, len(every) or 1, _ROWS_PER_BLOCK):
            pause()
            block = every[start : start + _ROWS_PER_BLOCK]
            blocks.append(pd.DataFrame(block, columns=range(len(headings)), dtype="str").fillna(""))
        cells = pd.concat(blocks) if len(blocks) > 1 else blocks[0]
        return cls(key, source, tuple(headings), cells).renumbered()

    def rows(self) -> list[list[str]]:
        rows: list[list[str]] = []
        for start in range(0, len(self.cells), _ROWS_PER_BLOCK):
            pause()
            rows += self.cells.iloc[start : start + _ROWS_PER_BLOCK].to_numpy().tolist()
        return rows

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
    def is_blank(self) -> bool:
        return not any((self.cells[position] != "").any() for position in self.cells)
