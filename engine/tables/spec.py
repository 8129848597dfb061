"""A table's declaration: the one source for reading, checking, the editor, the template and the docs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Literal

from engine.tables.raw import RawTable


class Kind(Enum):
    TEXT = "text"
    YES_NO = "yes or no"
    CHOICE = "choice"
    NUMBER = "number"
    WHOLE = "whole number"
    AMOUNT = "amount"
    PROBABILITY = "probability"
    RATE = "rate"
    TIME = "time"

    @property
    def is_numeric(self) -> bool:
        return self not in (Kind.TEXT, Kind.YES_NO, Kind.CHOICE)


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Kind
    help: str
    aliases: tuple[str, ...] = ()
    """Other headings, best first. One that is itself a unit ("FIT") also sets the unit."""
    inverse_aliases: tuple[str, ...] = ()
    """Headings of a mean time that stands in for this rate ("MTBF")."""
    required: bool = False
    """The column must be there, and no cell of it blank."""
    stand_ins: tuple[str, ...] = ()
    """Columns that together can take the place of this required one, in a row or in the whole table."""
    alternatives: tuple[str, ...] = ()
    """Columns of which each alone can take its place."""
    minimum: float = 0.0
    maximum: float | None = None
    above_minimum: bool = False
    """The minimum itself is not allowed."""
    choices: tuple[tuple[str, ...], ...] = ()
    """Each allowed value, followed by its other spellings."""
    groups: str = ""
    """The column whose rows this one groups. A blank left by a merged cell is then filled down."""
    formulas: bool = False
    """A cell that is no number in a known unit is not refused: it stays NaN, and the method reads its text."""
    worse: Literal["high", "low", ""] = ""
    """Which end is the cautious one, of a range such as 500-800 or a bound such as >1000."""
    on_request: bool = False
    """It is read if the user has it, but the editor and the template do not add it."""
    relative: bool = False
    """Only the ratios of its values matter, so a unit in the sheet's title needs no question."""
    switch_for: tuple[str, str] | None = None
    """A column and one of its choices. In the rows with that choice, TRUE and FALSE stand for 1 and 0 here."""
    once_per: str = ""
    """The column for each of whose names one row may give this value."""
    find: "Callable[[RawTable, Sequence[int]], int | None] | None" = field(default=None, compare=False)
    """Which of these positions holds it, by cells as telling as dates are. That one is suggested under any heading."""

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def upper_bound(self) -> float | None:
        return 1.0 if self.maximum is None and self.kind is Kind.PROBABILITY else self.maximum

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(spellings[0] for spellings in self.choices)


@dataclass(frozen=True)
class Shape:
    """Another layout in which people keep a table, and the one step that turns it into the plain form."""

    name: str
    """Follows "read as", as in "one column per module"."""
    reshape: "Callable[[RawTable, TableSpec], Sequence[RawTable]]"
    """The plain tables, each with its key. Nothing, and quickly, for a sheet of another shape."""


@dataclass(frozen=True)
class TableSpec:
    """Compared by value, since a table that comes back from another process holds a copy."""

    key: str
    title: str
    description: str
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...] = ()
    """Beside the required columns: groups of columns of which one must be there. Their cells may be blank."""
    further: Column | None = None
    """How to read further columns that hold numbers, such as one column per review."""
    needs_sheet_name: bool = False
    """Its columns also suit a sheet of background, so beside another table its sheet must be named after it."""
    yields_to_others: bool = False
    """It needs so little, such as a date, that many sheets fit. One that also fits another table is most often that."""
    shapes: tuple[Shape, ...] = field(default=(), compare=False)
    starter: tuple[tuple[str, ...], ...] = ()
    """The fewest headings that give an answer, and then a row of illustrative values, or as few as are needed."""

    def __hash__(self) -> int:
        return hash(self.key)

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @cached_property
    def requirements(self) -> tuple[tuple[str, ...], ...]:
        required = (
            (column.name, *column.stand_ins[:1], *column.alternatives) for column in self.columns if column.required
        )
        return (*required, *self.needs)
