"""The time until a chain without cycles reaches state 0, at any times and for rates of any spread.

Early times come from uniformisation, which keeps the digits of the smallest probability. Later ones come from the
Laplace transform, which such a chain gives by substitution, so their cost does not grow with stiffness.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.errors import LimitError
from engine.lazy import cached_property
from engine.numeric import Floats, Indices

_MOST_DENSE_STATES = 48
# Jumps expected by the time at which the transform takes over: at least this many, and so many for each in a path.
_FEWEST_JUMPS, _JUMPS_PER_DEPTH = 100, 10
# In edges visited. A step costs the interpreter as much as this many.
_MOST_WORK, _STEP_OVERHEAD = 1e9, 4000
_CELLS = 2_000_000
# One contour serves times that differ by a factor, if two numbers of nodes agree so closely. A narrow band is surer.
_BANDS, _NODES = ((8.0, 1e-10), (1.25, 1e-7)), (32, 44)
_NOISE = 1e-11


@dataclass(frozen=True, eq=False)
class AcyclicChain:
    """States from `size` on are choices: the chain passes at once to one of their options, and nothing says which."""

    size: int
    start: int
    source: Indices
    target: Indices
    rate: Floats
    depth: int
    """No path has more edges."""
    options: Indices
    first_option: Indices
    """For each choice, where its `options` begin."""
    _stepped: dict[str, Floats] = field(default_factory=dict)

    @property
    def has_choices(self) -> bool:
        return len(self.first_option) > 0

    @cached_property
    def outflow(self) -> Floats:
        return np.bincount(self.source, self.rate, self.size).astype(float)

    @cached_property
    def pace(self) -> float:
        return float(self.outflow.max()) or 1.0

    @cached_property
    def horizon(self) -> float:
        """By this time the chain has come to rest, but for a chance that is too small for a float."""
        slowest = float(self.outflow[self.outflow > 0].min(initial=self.pace))
        return min((800 + 10 * self.depth) / slowest, 1e290 / max(self.pace, 1))

    def mean_time(self) -> float:
        """Infinite if the chain can come to rest elsewhere."""
        if (self.outflow[1:] == 0).any():
            return math.inf
        means = np.zeros(self.size)
        for states, edges, firsts in self._layers if len(self.rate) else ():
            later = np.add.reduceat(self.rate[edges] * means[self.target[edges]], firsts)
            means[states] = (1 + later) / self.outflow[states]
        return float(means[self.start])

    def at(self, times: Floats) -> Floats:
        """For each time: the chance of having reached state 0, that of not having, and the density."""
        times = np.minimum(times, self.horizon)
        jumps = self.pace * times
        is_late = jumps > max(_FEWEST_JUMPS, _JUMPS_PER_DEPTH * self.depth)
        if not is_late.any():
            return self._uniformised(jumps)
        found = np.empty((len(times), 3))
        found[is_late] = self._inverted(times[is_late]) if len(self.rate) else self._uniformised(np.zeros(1))
        is_open = ~is_late | np.isnan(found[:, 0])
        if is_open.any():
            if self._steps_for(jumps[is_open].max()) > self._most_steps:
                raise LimitError("The rates under a dynamic gate differ too much for so long a chain. Split the gate.")
            found[is_open] = self._uniformised(jumps[is_open])
        return found

    def bound(self, times: Floats, is_upper: bool) -> Floats:
        """For each time: a bound on the chance of having reached state 0, however the choices fall, and its complement.

        The choices are made by someone who knows how many jumps are left, which is more than any real cause knows.
        """
        jumps = np.minimum(self.pace * np.minimum(times, self.horizon), 1e15)
        steps = min(self._steps_for(jumps.max()), self._most_steps)
        key = "upper" if is_upper else "lower"
        if len(self._stepped.get(key, ())) < steps:
            self._stepped[key] = self._extreme_readings(steps, is_upper)
        readings = self._stepped[key]
        # The chance only grows with the steps, so the last one bounds all later ones from below.
        beyond = self._extreme_in_the_end() if is_upper else readings[-1]
        return _mixture(readings, jumps, self.depth, beyond)

    def with_rates(self, rates: Floats, time: float) -> Floats:
        """Two rows, the chance of having reached state 0 and that of not having, for each column of edges' rates."""
        outflow = np.zeros((self.size, rates.shape[1]))
        np.add.at(outflow, self.source, rates)
        found = np.zeros((2, rates.shape[1]))
        if time == 0 or not len(self.rate):
            return found + np.array([[self.start == 0], [self.start != 0]])
        for point, weight in zip(*_contour(time, 1.0, 20), strict=True):
            reached, waiting = self._transforms(np.full(rates.shape[1], point), rates, outflow)
            found += (weight * np.exp(point * time) * np.array([reached / point, waiting])).imag
        return np.clip(found, 0, 1)

    @property
    def _most_steps(self) -> int:
        return int(_MOST_WORK / (len(self.rate) + self.size + _STEP_OVERHEAD))

    def _steps_for(self, jumps: float) -> int:
        return int(jumps + _spread(jumps, self.depth)) + 1

    def _uniformised(self, jumps: Floats) -> Floats:
        steps = self._steps_for(float(jumps.max(initial=0)))
        if len(known := self._stepped.get("exact", ())) < steps:
            self._stepped["exact"] = self._readings(max(steps, 2 * len(known)))
        return _mixture(self._stepped["exact"], jumps, self.depth)

    def _readings(self, steps: int) -> Floats:
        """The three figures after each number of steps of I + Q/pace."""
        readout = np.zeros((self.size, 3))
        readout[0, 0] = readout[1:, 1] = 1
        readout[:, 2] = np.bincount(self.source, self.rate * (self.target == 0), self.size)
        stay, move = 1 - self.outflow / self.pace, self.rate / self.pace
        rows = np.zeros((1, self.size))
        rows[0, self.start] = 1
        if self.size <= _MOST_DENSE_STATES:
            leap = np.diag(stay)
            np.add.at(leap, (self.source, self.target), move)
            while len(rows) < steps:
                rows, leap = np.concatenate([rows, rows @ leap]), leap @ leap
            return rows @ readout
        vector, readings = rows[0], np.empty((steps, 3))
        for reading in readings:
            reading[:] = vector @ readout
            vector = stay * vector + np.bincount(self.target, move * vector.take(self.source), self.size)
        return readings

    def _chosen(self, values: Floats, is_largest: bool) -> Floats:
        choose = np.maximum if is_largest else np.minimum
        return np.concatenate([values, choose.reduceat(values[self.options], self.first_option)])

    def _extreme_readings(self, steps: int, is_upper: bool) -> Floats:
        stay, move = 1 - self.outflow / self.pace, self.rate / self.pace
        readings = np.empty((steps, 2))
        for side in (0, 1):
            values = ((np.arange(self.size) == 0) != side).astype(float)
            for step in range(steps):
                chosen = self._chosen(values, is_upper != side)
                readings[step, side] = chosen[self.start]
                values = stay * values + np.bincount(self.source, move * chosen[self.target], self.size)
        return readings

    def _extreme_in_the_end(self) -> Floats:
        values, shares = (np.arange(self.size) == 0).astype(float), self.rate / self.outflow[self.source]
        for _ in range(self.depth):
            values[1:] = np.bincount(self.source, shares * self._chosen(values, True)[self.target], self.size)[1:]
        ever = min(float(self._chosen(values, True)[self.start]), 1.0)
        return np.array([ever, 1 - ever])

    @cached_property
    def _layers(self) -> list[tuple[Indices, Indices, Indices]]:
        """From the end of the chain back: some states, their edges, and where each state's begin among those."""
        heights = np.zeros(self.size, dtype=np.intp)
        while (heights[self.source] <= heights[self.target]).any():
            np.maximum.at(heights, self.source, heights[self.target] + 1)
        edges = np.lexsort((self.source, heights[self.source]))
        layers = []
        for layer in np.split(edges, np.flatnonzero(np.diff(heights[self.source[edges]])) + 1):
            states, firsts = np.unique(self.source[layer], return_index=True)
            layers.append((states, layer, firsts))
        return layers

    def _transforms(self, points: Any, rates: Floats, outflow: Floats) -> tuple[Any, Any]:
        """The Laplace transforms of the density and of the chance of not having arrived, at each point."""
        reached = np.zeros((self.size, len(points)), dtype=complex)
        waiting = reached + 1 / points
        reached[0], waiting[0] = 1, 0
        for states, edges, firsts in self._layers:
            flows, targets, scale = rates[edges], self.target[edges], 1 / (points + outflow[states])
            reached[states] = np.add.reduceat(flows * reached[targets], firsts) * scale
            waiting[states] = (1 + np.add.reduceat(flows * waiting[targets], firsts)) * scale
        return reached[self.start], waiting[self.start]

    def _inverted(self, times: Floats) -> Floats:
        """NaN where two contours disagree, as they do for a long row of equal rates."""
        found = np.full((len(times), 3), np.nan)
        for width, agreement in _BANDS:
            bands = np.where(np.isnan(found[:, 0]), np.ceil(np.log(times) / math.log(width)), np.nan)
            for band in np.unique(bands[~np.isnan(bands)]).tolist():
                rough, fine = (self._in_band(times[bands == band], width**band, width, nodes) for nodes in _NODES)
                agree = (np.abs(rough - fine)[:, :2] <= agreement * fine[:, :2] + [1e-300, _NOISE]).all(axis=1)
                found[bands == band] = np.where(np.reshape(agree, (-1, 1)), np.clip(fine, 0, [1, 1, np.inf]), np.nan)
        return found

    def _in_band(self, times: Floats, last: float, width: float, nodes: int) -> Floats:
        points, weights = _contour(last, width, nodes)
        if (key := f"{last} {width} {nodes}") not in self._stepped:
            parts = np.array_split(points, min(1 + len(points) * len(self.rate) // _CELLS, len(points)))
            columns = self.rate[:, np.newaxis], self.outflow[:, np.newaxis]
            self._stepped[key] = np.hstack([self._transforms(part, *columns) for part in parts])
        reached, waiting = self._stepped[key]
        transforms = np.column_stack([reached / points, waiting, reached])
        found = ((weights * np.exp(np.outer(times, points))) @ transforms).imag
        found[found[:, 1] * times < _NOISE * abs(waiting[0]), 1:] = 0
        return found


def _contour(last: float, band: float, nodes: int) -> tuple[Any, Any]:
    """The upper half of Weideman and Trefethen's hyperbola for times from last/band to last: points and weights."""
    angle = 1.05 if band > 2 else 1.17
    opening = 4 * angle - math.pi
    reach = math.acosh(((math.pi - 2 * angle) * band + opening) / (opening * math.sin(angle)))
    step, scale = reach / nodes, math.pi * opening / reach * nodes / last
    along = 1j * step * (np.arange(nodes) + 0.5) - angle
    return scale * (1 + np.sin(along)), 1j * scale * np.cos(along) * step / math.pi


def _spread(jumps: Any, depth: int) -> Any:
    """Further from the mean than this, a Poisson weight adds nothing, even to a chance that takes `depth` jumps."""
    return 9 * jumps**0.5 + 16 + 2 * depth


def _mixture(readings: Floats, jumps: Floats, depth: int, beyond: Floats | None = None) -> Floats:
    """The readings averaged over a Poisson number of steps. `beyond` stands for those past the last."""
    found = np.empty((len(jumps), readings.shape[1]))
    for chosen, first, end in _windows(jumps, depth):
        if first >= len(readings):
            found[chosen] = beyond
            continue
        steps, means = np.arange(first, end), np.maximum(jumps[chosen], 1e-300)[:, np.newaxis]
        log_factorials = np.cumsum(np.log(np.maximum(steps, 1)))
        logs = np.log(means) * (steps - first) - (log_factorials - log_factorials[0])
        weights = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -700)) * (steps <= means * 1e200)
        values = readings[first:end]
        if len(values) < len(steps):
            values = np.concatenate([values, np.tile(np.asarray(beyond), (len(steps) - len(values), 1))])
        found[chosen] = weights @ values / weights.sum(axis=1, keepdims=True)
    return found


def _windows(jumps: Floats, depth: int) -> Iterator[tuple[slice, int, int]]:
    """Times, and the range of steps that has weight for them: all at once if that range is short."""
    most = float(jumps.max(initial=0))
    if (end := int(most + _spread(most, depth)) + 1) * len(jumps) <= _CELLS:
        yield slice(None), 0, end
        return
    for index, mean in enumerate(jumps.tolist()):
        yield slice(index, index + 1), max(int(mean - _spread(mean, depth)), 0), int(mean + _spread(mean, depth)) + 1
