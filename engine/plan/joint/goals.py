"""Which plan is wanted: the cheapest that meets every target or, failing that, the closest."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from engine.numeric import Floats, Indices, Mask
from engine.plan import limits
from engine.plan.joint.problem import COST, Allowance, Goal, Problem
from engine.plan.joint.search import Found, best_plan
from engine.progress import Progress


@dataclass(frozen=True, eq=False)
class Selection:
    picks: Indices
    kept: tuple[int, ...]
    """The measures that it keeps within their caps."""
    weights: Floats
    value: float
    bound: float
    """No plan that keeps them has a lower weighted sum of the measures."""
    is_most_kept: bool = True
    """Whether it is proven that no plan keeps more."""

    @property
    def proven(self) -> bool:
        return self.is_most_kept and self.bound >= self.value


class Planner:
    """Measures are given by their number in the problem."""

    def __init__(
        self, problem: Problem, caps: Mapping[int, float], limits_: Mapping[int, float], progress: Progress
    ) -> None:
        """A plan should keep `caps`, and must keep `limits_`."""
        self._problem, self._caps, self._limits, self._progress = problem, caps, limits_, progress
        self.allowance = Allowance(limits.MAX_JOINT_SEARCH_CELLS)
        self._known: list[Indices] = [problem.starts]
        self._cheapest: dict[frozenset[int], Found] = {}
        varies = -problem.least(-problem.values) > problem.least(problem.values)
        self._touched: list[Mask] = [varies[:, measure.columns].sum(axis=1) > 0 for measure in problem.measures]

    def can_change(self, measure: int) -> bool:
        return bool(self._touched[measure].any())

    def cheapest(self, kept: Sequence[int]) -> Found:
        """Measures that share no choice are planned apart, which is far quicker to prove."""
        blocks: list[tuple[frozenset[int], Mask]] = []
        for index in (*kept, *self._limits):
            sharing = [block for block in blocks if (block[1] & self._touched[index]).any()]
            members = frozenset({index}.union(*(block[0] for block in sharing)))
            choices = np.any([self._touched[index], *(block[1] for block in sharing)], axis=0)
            blocks = [*(block for block in blocks if block[0].isdisjoint(members)), (members, choices)]
        picks, value, bound = self._problem.starts.copy(), 0.0, 0.0
        for members, choices in sorted(blocks, key=lambda block: int(block[1].sum())):
            if members not in self._cheapest:
                self._cheapest[members] = self._cheapest_within(members, choices)
            found = self._cheapest[members]
            if found.picks is None:
                return Found(None, math.inf, bound + found.bound)
            picks[choices], value, bound = found.picks[choices], value + found.value, bound + found.bound
        self._known.append(picks)
        return Found(picks, value, bound)

    def _cheapest_within(self, members: frozenset[int], choices: Mask) -> Found:
        problem = self._problem
        is_open = choices[problem.choice]
        is_open[problem.starts] = True
        caps = {index: cap for index, cap in {**self._caps, **self._limits}.items() if index in members}
        return self._search(problem.only(is_open), self._goal({COST: 1.0}, caps))

    def best(self, budget: float, scales: Mapping[int, float]) -> Selection:
        """Keeps as many caps as the budget can. Among such plans it is the cheapest, if that is all caps.

        Otherwise it has the least sum of the other measures, each over its scale.
        """
        is_sure = True

        def affordable(kept: Sequence[int]) -> bool:
            nonlocal is_sure
            found, most = self.cheapest(kept), budget * (1 + limits.ROUNDING)
            is_within = found.picks is not None and found.value <= most
            is_sure &= is_within or found.bound > most or found.bound == math.inf
            return is_within

        every = tuple(self._caps)
        if every and affordable(every):
            found = self.cheapest(every)
            assert found.picks is not None
            return Selection(found.picks, every, self._goal({COST: 1.0}, {}).weights, found.value, found.bound)
        reachable = [index for index in every if len(every) > 1 and affordable([index])]
        for count in range(min(len(reachable), len(every) - 1), 0, -1):
            if sets := [kept for kept in combinations(reachable, count) if affordable(kept)]:
                break
        else:
            sets = [()]
        rivals = [self.closest(budget, kept, {i: s for i, s in scales.items() if i not in kept}) for kept in sets]

        def shortfall(rival: Selection, value: float) -> float:
            return value - sum(rival.weights[index] * cap for index, cap in self._caps.items() if rival.weights[index])

        best = min(rivals, key=lambda rival: shortfall(rival, rival.value))
        gap = shortfall(best, best.value) - min(shortfall(rival, rival.bound) for rival in rivals)
        return replace(best, bound=best.value - max(gap, 0.0), is_most_kept=is_sure)

    def closest(self, budget: float, kept: Sequence[int], scales: Mapping[int, float]) -> Selection:
        """`kept` must be within the budget."""
        caps = {COST: budget, **{index: self._caps[index] for index in kept}, **self._limits}
        goal = self._goal({index: 1 / scale for index, scale in scales.items()}, caps)
        found = self._search(self._problem, goal)
        picks = self._problem.starts if found.picks is None else self._without_waste(goal, found.picks)
        return Selection(picks, tuple(kept), goal.weights, found.value, found.bound)

    def _without_waste(self, goal: Goal, picks: Indices) -> Indices:
        """Takes cheaper options for as long as that loses nothing."""
        problem, picks = self._problem, picks.copy()
        value = goal.losses(problem, problem.point(picks)[None])[0] @ goal.weights
        for choice in np.argsort(-problem.values[picks, COST]).tolist():
            if not len(cheaper := np.arange(problem.starts[choice], picks[choice])):
                continue
            self._progress.report(1.0)
            losses = goal.losses(problem, problem.point(np.delete(picks, choice)) + problem.values[cheaper])
            if (is_as_good := (goal.excess(losses) == 0) & (losses @ goal.weights <= value * (1 + 1e-12))).any():
                picks[choice] = cheaper[is_as_good.argmax()]
        return picks

    def _goal(self, weights: Mapping[int, float], caps: Mapping[int, float]) -> Goal:
        numbers = range(len(self._problem.measures))
        widened = np.array([caps.get(index, math.inf) for index in numbers]) * (1 + limits.ROUNDING)
        return Goal(np.array([weights.get(index, 0.0) for index in numbers]), widened)

    def _search(self, problem: Problem, goal: Goal) -> Found:
        """Each search may use half of what is left, so that all of them together stay within the limit."""
        granted = self.allowance.cells / 2
        own = Allowance(granted)
        known = [picks for picks in self._known if np.isin(picks, problem.origin).all()]
        found = best_plan(problem, goal, known, own, self._progress)
        self.allowance.cells -= granted - max(own.cells, 0)
        return found
