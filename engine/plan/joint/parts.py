"""What a method tells the plan: the steps that can be taken, and how they change its columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from engine.evidence import Sampled, Unsampled
from engine.lazy import weak_cache
from engine.links import LinkedValue
from engine.numeric import Floats, Indices
from engine.plan import limits
from engine.plan.joint.problem import Measure
from engine.plan.tables import CUT, FASTER_REPAIR, SPARE
from engine.progress import Progress
from engine.tables.links import Link, links_in
from engine.tables.table import Table

TOOL, EVENT, COMPONENT, SUBSYSTEM = "tool", "event", "component", "subsystem"
# Stands for the loss of a part that never works, so that sums and differences stay numbers.
WORST_LOSS = 700.0


class Slot(NamedTuple):
    """Where a plan takes one option. A part's repair is a slot of its own."""

    kind: str
    name: str
    aspect: str = ""


@dataclass(frozen=True, eq=False)
class Step:
    """A row of the Actions table, or spares to buy for a subsystem of Redundancy."""

    kind: str
    name: str
    action: str
    effect: float
    cost: float
    row: int | None = None
    module: str = ""
    description: str = ""
    count: int = 1
    """Of spares."""

    @property
    def slot(self) -> Slot:
        return Slot(self.kind, self.name, FASTER_REPAIR if self.action == FASTER_REPAIR else "")

    def excludes(self, other: "Step") -> bool:
        on_different_modules = self.module and other.module and self.module != other.module
        return other is not self and self.slot == other.slot and not on_different_modules


Option = tuple[Step, ...]
Taken = Mapping[Slot, Option]
"""A plan. A slot that is absent stays as it is."""


@dataclass(frozen=True, eq=False)
class Term:
    """What some slots together add to some of a method's columns."""

    slots: Sequence[Slot]
    columns: Indices
    values: Callable[[Taken], Floats | Sequence[float]]
    most: int = limits.MAX_JOINED_OPTIONS
    """For how many combinations it can be worked out."""


@dataclass(frozen=True)
class Figure:
    """What a method's target is about."""

    success: float
    failure: float
    sampled: Sampled | Unsampled | None = None

    @staticmethod
    def of_loss(loss: float, sampled: Sampled | Unsampled | None = None) -> "Figure":
        return Figure(float(np.exp(-loss)), float(-np.expm1(-loss)), sampled)


class Source(Protocol):
    """A method whose items others link to."""

    def slots_behind(self, link: Link) -> list[Slot]: ...

    def linked(self, link: Link, given: LinkedValue, taken: Taken) -> LinkedValue:
        """What the link carries under this plan."""


class Model(Protocol):
    """One method, as a plan sees it."""

    def terms(self) -> list[Term]:
        """Its columns are the sum of these. They are counted from 0."""

    @property
    def monotone(self) -> Sequence[bool]:
        """For each of its columns, whether less is never worse."""

    def measure(self, columns: Indices) -> Measure: ...

    def figure(self, taken: Taken, progress: Progress | None) -> Figure:
        """With `progress`, it is sampled too."""


@weak_cache
def linked_cells(table: Table) -> list[tuple[int, Link]]:
    return links_in(table.raw, table.spec) if table.linked else []


class Links:
    """The linked cells of a table, under a plan."""

    def __init__(self, table: Table | None, sources: Mapping[str, Source]) -> None:
        self._cells = {
            (row, link.column): (link, table.linked[row, link.column], sources.get(link.kind))
            for row, link in (linked_cells(table) if table else ())
            if table and (row, link.column) in table.linked
        }

    def link(self, row: int, column: str) -> Link | None:
        return self._cells[row, column][0] if (row, column) in self._cells else None

    def slots(self, row: int, column: str) -> list[Slot]:
        link, _, source = self._cells.get((row, column), (None, None, None))
        return source.slots_behind(link) if link and source else []

    def value(self, row: int, column: str, taken: Taken) -> LinkedValue | None:
        """None for a cell that holds a number."""
        link, given, source = self._cells.get((row, column), (None, None, None))
        return source.linked(link, given, taken) if link and given and source else given


class Change(NamedTuple):
    """What a plan does to an event or a component."""

    failures: float
    repair_time: float
    """The shares that remain."""
    takeover: float
    """The share of failures that a spare takes over."""

    @staticmethod
    def of(kind: str, name: str, taken: Taken) -> "Change":
        effects = {step.action: step.effect for slot in slots_of(kind, name) for step in taken.get(slot, ())}
        return Change(1 - effects.get(CUT, 0.0), 1 - effects.get(FASTER_REPAIR, 0.0), effects.get(SPARE, 0.0))


def slots_of(kind: str, name: str) -> list[Slot]:
    return [Slot(kind, name), Slot(kind, name, FASTER_REPAIR)]


def as_loss(success: float, failure: float) -> float:
    """−ln R, from whichever holds the digits."""
    return float(-np.log1p(-failure) if failure < 0.5 else -np.log(max(success, np.exp(-WORST_LOSS))))
