"""The plan as a problem of choice: one option of each choice is taken, and the options' columns add up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from engine.lazy import cached_property
from engine.numeric import Floats, Indices, Mask

COST = 0
"""The first column, and the first measure."""


@dataclass(frozen=True, eq=False)
class Minorant:
    """A linear function of a measure's columns that is nowhere above its loss."""

    offset: float
    slopes: Floats


class Measure(Protocol):
    """Something to keep low: the cost, or a method's loss −ln R. `points` has a row of its columns for each plan."""

    @property
    def columns(self) -> Indices: ...

    @property
    def effort(self) -> int:
        """Of one evaluation, in array cells."""

    def losses(self, points: Floats) -> Floats: ...

    def at_least(self, low: Floats, high: Floats) -> Floats:
        """A bound on the loss of any plan whose columns lie between these."""

    def minorant(self, at: Floats, problem: "Problem") -> Minorant:
        """One that is close to the loss near `at`."""


@dataclass(frozen=True, eq=False)
class Sum:
    """A measure that is one column: a cost, a weight, or the loss of parts in series."""

    columns: Indices
    effort: int = 1

    def losses(self, points: Floats) -> Floats:
        return points[:, 0]

    def at_least(self, low: Floats, high: Floats) -> Floats:
        return low[:, 0]

    def minorant(self, at: Floats, problem: "Problem") -> Minorant:
        return Minorant(0.0, np.ones(1))


@dataclass(frozen=True, eq=False)
class Problem:
    measures: Sequence[Measure]
    fixed: Floats
    """What the columns hold whatever is chosen."""
    values: Floats
    """Options × columns. The options of a choice are neighbours."""
    choice: Indices
    """Of each option, rising."""
    origin: Indices
    """Each option's place in the whole problem, of which this may be a part."""
    is_monotone: Mask
    """The columns in which less is never worse."""

    @cached_property
    def starts(self) -> Indices:
        return np.flatnonzero(np.diff(self.choice, prepend=-1))

    @cached_property
    def sizes(self) -> Indices:
        return np.diff(self.starts, append=len(self.choice))

    def least(self, by_option: Floats) -> Floats:
        """For each choice, the least among its options."""
        return np.minimum.reduceat(by_option, self.starts) if len(self.starts) else by_option

    def span(self, by_option: Floats) -> tuple[Floats, Floats]:
        """The least and the most that these can add up to."""
        return self.least(by_option).sum(axis=0), -self.least(-by_option).sum(axis=0)

    def best_options(self, by_option: Floats) -> Indices:
        """For each choice, the first option at which this is least."""
        return np.lexsort((by_option, self.choice))[self.starts]

    def only(self, options: Mask) -> "Problem":
        return replace(self, values=self.values[options], choice=self.choice[options], origin=self.origin[options])

    def point(self, picks: Indices) -> Floats:
        return self.fixed + self.values[picks].sum(axis=0)


@dataclass(frozen=True, eq=False)
class Goal:
    """Make the weighted sum of the measures least, with each at or under its cap."""

    weights: Floats
    caps: Floats

    @cached_property
    def capped(self) -> list[int]:
        return np.flatnonzero(np.isfinite(self.caps)).tolist()

    @cached_property
    def used(self) -> list[int]:
        return np.flatnonzero(np.isfinite(self.caps) | (self.weights > 0)).tolist()

    def losses(self, problem: Problem, points: Floats) -> Floats:
        """Plans × measures, with 0 for the measures that do not matter here."""
        losses = np.zeros((len(points), len(problem.measures)))
        for index in self.used:
            measure = problem.measures[index]
            losses[:, index] = measure.losses(points[:, measure.columns])
        return losses

    def effort(self, problem: Problem) -> int:
        return problem.values.shape[1] + sum(problem.measures[index].effort for index in self.used)

    def excess(self, losses: Floats) -> Floats:
        """0 for a plan within all caps, and more the further it is over."""
        caps = self.caps[self.capped]
        return np.log1p(np.maximum(losses[:, self.capped] - caps, 0) / np.maximum(caps, 1e-200)).sum(axis=1)


class Allowance:
    """The work that is left, in array cells. A count and not a time, so that all machines agree."""

    def __init__(self, cells: float) -> None:
        self.cells = cells

    def take(self, count: int, each: int) -> int:
        """How many of `count` evaluations may be done."""
        granted = int(min(count, max(self.cells, 0) // each))
        self.cells -= granted * each
        return granted
