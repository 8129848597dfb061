"""The top event over time: Q(t), the mean time to failure, and the longest mission for a target."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.fault_tree.laws import Law, Laws
from engine.fault_tree.monitor import Monitor
from engine.lazy import cached_property
from engine.numeric import Floats
from engine.solvers.bdd.diagram import Diagram
from engine.solvers.bdd.kernel import COMPLEMENT, OCCURS

# Gauss–Lobatto. Unlike Gauss–Legendre it holds an interval's ends, so a sudden fall of R(t) cannot hide beside one.
_LEGENDRE = np.polynomial.Legendre.basis(10)
_POINTS = np.concatenate([[-1.0], _LEGENDRE.deriv().roots().real, [1.0]])
_WEIGHTS = 2 / (10 * 11 * _LEGENDRE(_POINTS) ** 2)
_TOLERANCE = 1e-11
_MOST_HALVINGS, _MOST_INTERVALS = 40, 5000
_WORK_PER_BATCH = 5_000_000
# A law takes as long as this many nodes.
_WORK_PER_LAW = 10
_LONGEST_LOG_TIME = 700.0


@dataclass(frozen=True, eq=False)
class Timeline:
    diagram: Diagram
    laws: list[Law]

    def at(self, hours: ArrayLike, monitor: Monitor | None = None) -> Floats:
        """For each time: Q, 1 − Q and the failure intensity."""
        times = np.atleast_1d(np.asarray(hours, dtype=np.float64))
        batch = max(1, _WORK_PER_BATCH // (len(self.diagram.nodes) + _WORK_PER_LAW * len(self.laws)))
        parts = []
        for start in range(0, len(times), batch):
            if monitor:
                monitor.report(0.95, "Following the system over time")
            parts.append(self.diagram.evaluate(self._laws.at(times[start : start + batch])))
        return np.concatenate(parts)

    def mean_time_to_failure(self, monitor: Monitor) -> float:
        """∫ R(t) dt, by adaptive quadrature over ln t, since lifetimes can differ by any factor."""
        first, last = self._log_span()
        if self.at(math.exp(last))[0, COMPLEMENT] > 0:
            return math.inf
        edges = np.linspace(first, last, math.ceil((last - first) / 2) + 1)
        starts, width = edges[:-1], edges[1] - edges[0]
        # Before the first edge R has hardly moved.
        total = math.exp(first) * self.at(math.exp(first))[0, COMPLEMENT]
        coarse = self._integrals(starts, width, monitor)
        for _ in range(_MOST_HALVINGS):
            width /= 2
            halves = np.column_stack([starts, starts + width])
            fine = self._integrals(halves.ravel(), width, monitor).reshape(-1, 2)
            is_settled = np.abs(fine.sum(axis=1) - coarse) <= _TOLERANCE * (total + fine.sum())
            total += fine[is_settled].sum()
            starts, coarse = halves[~is_settled].ravel(), fine[~is_settled].ravel()
            if not 0 < len(starts) < _MOST_INTERVALS:
                break
        return float(total + coarse.sum())

    def longest_mission(self, accepted: float, monitor: Monitor) -> float:
        """The last time at which Q, which only grows, is at most `accepted`."""
        low, high = -_LONGEST_LOG_TIME, self._log_span()[1]
        ends = self.at(np.exp([low, high]))[:, OCCURS]
        if ends[0] > accepted or ends[1] <= accepted:
            return 0.0 if ends[0] > accepted else math.inf
        while high - low > 1e-12:
            grid = np.linspace(low, high, 9)
            within = int((self.at(np.exp(grid[1:-1]), monitor)[:, OCCURS] <= accepted).sum())
            low, high = grid[within], grid[within + 1]
        return math.exp(low)

    @cached_property
    def _laws(self) -> Laws:
        return Laws(self.laws)

    def _integrals(self, starts: Floats, width: float, monitor: Monitor) -> Floats:
        times = np.exp(starts[:, np.newaxis] + width * (_POINTS + 1) / 2)
        return (self.at(times.ravel(), monitor)[:, COMPLEMENT].reshape(times.shape) * times) @ _WEIGHTS * width / 2

    def _log_span(self) -> tuple[float, float]:
        """ln of a time too short to add to the mean life, and of one by which all that can fail has failed."""
        lives = [life for law in self.laws for life in law.lives] or [(1.0, 1.0, 0.0)]
        first = min(math.log(scale) - math.log(len(lives)) / shape for shape, scale, _ in lives) - 30
        last = max(math.log(scale + delay) + math.log(800) / shape + 1 for shape, scale, delay in lives)
        first = min(max(first, -_LONGEST_LOG_TIME), _LONGEST_LOG_TIME - 1)
        return first, min(max(last, first + 1), _LONGEST_LOG_TIME)
