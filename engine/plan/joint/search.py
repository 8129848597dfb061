"""The best plan for a goal: branch and bound, breadth first, with every finished plan judged by the exact formulas."""

import math
from dataclasses import dataclass

import numpy as np

from engine.numeric import Floats, Indices, Mask
from engine.plan import limits
from engine.plan.choices import undominated
from engine.plan.joint.bounds import Bounds, linear_bounds
from engine.plan.joint.moves import improved
from engine.plan.joint.problem import COST, Allowance, Goal, Problem
from engine.progress import Progress

# A narrow sweep finds a good plan quickly, and that plan lets the next one drop far more.
_WIDTHS = (100, 3_000, 200_000)
_CELLS_AT_ONCE = 10_000_000
# Objectives that differ by less than this, relatively, are equal.
_TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Found:
    picks: Indices | None
    """The `origin` of each choice's option. None if no plan was found within the caps."""
    value: float
    bound: float
    """No plan within the caps has a lower objective. It equals `value` once that is proven."""

    @property
    def proven(self) -> bool:
        return self.bound >= self.value


def best_plan(problem: Problem, goal: Goal, known: list[Indices], allowance: Allowance, progress: Progress) -> Found:
    """`known` are plans to start from, which need not be within the caps."""
    search = _Search(problem, goal, allowance, progress)
    plans = math.prod(problem.sizes.tolist())
    if plans == 1 or plans * goal.effort(problem) <= limits.ENUMERATED_CELLS:
        every = np.arange(plans)[:, None] // (np.cumprod(problem.sizes) // problem.sizes) % problem.sizes
        search.offer(problem, problem.starts + every)
        return Found(search.picks, search.value, search.value)
    low, high = (problem.fixed + end for end in problem.span(problem.values))
    if not search.may_keep_caps(low[None], high[None])[0]:
        return Found(None, math.inf, math.inf)
    bounds = linear_bounds(problem, goal, progress)
    for picks in known:
        search.offer(problem, np.flatnonzero(np.isin(problem.origin, picks))[None])
    search.improve(bounds.rounded)
    if search.picks is None:
        search.improve(problem.starts + problem.sizes - 1)
    bound, narrowed, bounded = 0.0, problem, len(problem.choice)
    for width in _WIDTHS:
        before, narrowed = search.value, search.narrowed(narrowed, bounds)
        # With fewer options the minorants are closer, which drops more options.
        while (
            width > _WIDTHS[0] and len(narrowed.starts) == len(problem.starts) and len(narrowed.choice) < 0.97 * bounded
        ):
            bounds, bounded = linear_bounds(narrowed, goal, progress), len(narrowed.choice)
            narrowed = search.narrowed(narrowed, bounds)
        is_exhausted = len(narrowed.starts) < len(problem.starts)
        bound = math.inf if is_exhausted else max(bound, search.sweep(narrowed, bounds, width))
        if bound >= search.cutoff:
            return Found(search.picks, search.value, search.value)
        if search.picks is not None and search.value < before:
            search.improve(np.flatnonzero(np.isin(problem.origin, search.picks)))
    return Found(search.picks, search.value, search.value if bound >= search.cutoff else bound)


class _Search:
    def __init__(self, problem: Problem, goal: Goal, allowance: Allowance, progress: Progress) -> None:
        self._problem, self._goal, self._allowance, self._progress = problem, goal, allowance, progress
        self.picks: Indices | None = None
        self.value = math.inf
        is_about_cost = np.flatnonzero(goal.weights).tolist() == [COST]
        self._step = goal.weights[COST] * _common_step(problem.values[:, COST]) if is_about_cost else 0.0

    @property
    def cutoff(self) -> float:
        """Only a plan below this is better than the best so far."""
        return self.value if math.isinf(self.value) else self.value - max(0.999 * self._step, _TIE * self.value)

    def offer(self, problem: Problem, plans: Indices) -> None:
        """Keeps the best of these plans. Of equal ones, that is the one with the most room under the caps."""
        goal, points = self._goal, np.tile(problem.fixed, (len(plans), 1))
        for picks in plans.T:
            points += problem.values[picks]
        losses = goal.losses(problem, points)
        values = np.where(goal.excess(losses) == 0, losses @ goal.weights, math.inf)
        if values.min() < self.value:
            used = (losses[:, goal.capped] / np.maximum(goal.caps[goal.capped], 1e-200)).sum(axis=1)
            tied = np.flatnonzero(values <= values.min() * (1 + 1e-14))
            best = tied[np.lexsort((used[tied], points[tied, COST]))[0]]
            self.picks, self.value = problem.origin[plans[best]], float(values[best])

    def improve(self, start: Indices) -> None:
        share = Allowance(self._allowance.cells / 4)
        self._allowance.cells -= share.cells
        self.offer(self._problem, improved(self._problem, self._goal, start, share, self._progress)[None])
        self._allowance.cells += share.cells

    def may_keep_caps(self, low: Floats, high: Floats) -> Mask:
        goal, least = self._goal, np.zeros((len(low), len(self._goal.caps)))
        for index in goal.used:
            measure = self._problem.measures[index]
            least[:, index] = measure.at_least(low[:, measure.columns], high[:, measure.columns]) * (1 - 1e-12)
        return (least <= goal.caps).all(axis=1) & (least @ goal.weights < self.cutoff)

    def narrowed(self, problem: Problem, bounds: Bounds) -> Problem:
        """Without the options that no better plan takes. If a choice has none left, there is no better plan."""
        choices = len(problem.starts)
        while len(problem.starts) == choices:
            charges = problem.values @ bounds.slopes
            least = problem.least(charges)
            extra = charges - np.repeat(least, problem.sizes, axis=0)
            total = bounds.offsets + problem.fixed @ bounds.slopes + least.sum(axis=0)
            if (kept := (total + extra).max(axis=1) < self.cutoff).all():
                break
            problem = problem.only(kept)
        return problem

    def sweep(self, problem: Problem, bounds: Bounds, width: int) -> float:
        """Grows partial plans one choice at a time. Returns the least bound of those dropped for lack of room."""
        charges, sizes, starts = problem.values @ bounds.slopes, problem.sizes, problem.starts
        least, lows, highs = problem.least(charges), problem.least(problem.values), -problem.least(-problem.values)
        # The dearest decisions come first, since the bounds on the rest are then closest.
        order = [c for c in np.argsort(lows[:, COST] - highs[:, COST], kind="stable").tolist() if sizes[c] > 1]
        to_come = [np.cumsum(each[order][::-1], axis=0)[::-1] for each in (lows, highs)]
        points = problem.point(starts[sizes == 1])[None]
        promises = (bounds.offsets + problem.fixed @ bounds.slopes + least.sum(axis=0))[None]
        measures = [problem.measures[index] for index in self._goal.used]
        cells = len(bounds.offsets) + problem.values.shape[1] + sum(min(m.effort, limits.SLOW_EFFORT) for m in measures)
        columns = np.unique(np.concatenate([[COST], *(measure.columns for measure in measures)]))
        can_dominate = problem.is_monotone[columns].all() and len(columns) <= 8
        trail, dropped = list[tuple[Indices, Indices]](), math.inf
        for stage, choice in enumerate(order, 1):
            self._progress.report(stage / len(order), "Comparing plans")
            options = np.arange(starts[choice], starts[choice] + sizes[choice])
            extra = charges[options] - least[choice]
            # A stage may take more than its even share, since the last ones need little.
            share = min(self._allowance.cells / (1 + (len(order) - stage) / 3) / 2, _CELLS_AT_ONCE)
            room = max(min(width * 2, int(share // cells)), 2)
            promise = np.array([(promises + each).max(axis=1) for each in extra])
            self._allowance.cells -= promise.size * len(bounds.offsets) / 4
            hopeful = np.flatnonzero(promise.ravel() < self.cutoff)
            if len(hopeful) > room:
                ranked = hopeful[np.argpartition(promise.flat[hopeful], room)]
                hopeful, dropped = ranked[:room], min(dropped, float(promise.flat[ranked[room]]))
            option, parent = np.divmod(hopeful, len(points))
            self._allowance.cells -= len(parent) * cells
            points, kept = points[parent] + problem.values[options[option]], np.arange(len(parent))
            if stage < len(order) and len(kept):
                kept = kept[self.may_keep_caps(points + to_come[0][stage], points + to_come[1][stage])]
            if can_dominate and len(kept):
                rivals = points[np.ix_(kept, columns)]
                kept = kept[undominated(rivals[:, 0], rivals, np.zeros(len(columns)), np.ones(len(columns)))]
            if not len(kept):
                return dropped
            points, promises = points[kept], promises[parent[kept]] + extra[option[kept]]
            trail.append((parent[kept], options[option[kept]]))
        return min(dropped, self._judge(problem, order, trail, promises.max(axis=1)))

    def _judge(
        self, problem: Problem, order: list[int], trail: list[tuple[Indices, Indices]], promise: Floats
    ) -> float:
        """Evaluates the finished plans, the most promising first. Returns the least bound of those left."""
        effort, waiting = self._goal.effort(problem), np.argsort(promise, kind="stable")
        batch = max(1, _CELLS_AT_ONCE // 10 // (effort + len(problem.starts)))
        while len(waiting) and promise[waiting[0]] < self.cutoff:
            self._progress.report(1.0)
            count = min(batch, len(waiting))
            if effort > limits.SLOW_EFFORT and not (count := self._allowance.take(count, effort)):
                return float(promise[waiting[0]])
            places, waiting = waiting[:count], waiting[count:]
            plans = np.tile(problem.starts, (count, 1))
            for choice, (parents, options) in zip(order[::-1], trail[::-1], strict=True):
                plans[:, choice], places = options[places], parents[places]
            self.offer(problem, plans)
        return math.inf


def _common_step(costs: Floats) -> float:
    """The greatest amount of which every cost is a whole multiple, or 0."""
    for scale in (1, 100):
        whole = np.rint(costs * scale)
        if whole.max(initial=0) < 1e15 and np.allclose(costs * scale, whole, rtol=1e-14, atol=0):
            return float(np.gcd.reduce(whole.astype(np.int64))) / scale
    return 0.0
