"""Lower bounds on a plan's objective that are linear in the columns, from Lagrange multipliers on the caps.

The multipliers come from a linear programme in which options may be taken in part, and in which each loss is replaced
by its tangents (Kelley's cutting planes). Any multipliers give a true bound, so none rests on the solver's precision.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from engine.numeric import Floats, Indices
from engine.plan.joint.problem import Goal, Problem
from engine.progress import Progress

_MOST_ROUNDS = 25
_CONVERGED = 1e-4
# The price of passing a cap by its own size, where the objective is about 1.
_PENALTY = 1e4
_VARIANTS = 64
# Every bound is lowered by this share of its terms, so that rounding never cuts off the best plan.
_SLACK = 1e-12


@dataclass(frozen=True, eq=False)
class Bounds:
    """For each row: offset + slopes·columns ≤ the objective of any plan within the caps. The first is the best."""

    offsets: Floats
    slopes: Floats
    """Columns × rows."""
    rounded: Indices
    """The option of each choice that the linear programme takes most of."""


def linear_bounds(problem: Problem, goal: Goal, progress: Progress) -> Bounds:
    from scipy.optimize import linprog  # Slow to import, and a small problem needs none.

    options, used = len(problem.choice), goal.used
    ends = np.array([problem.point(problem.starts), problem.point(problem.starts + problem.sizes - 1)])
    typical = goal.losses(problem, ends).max(axis=0)
    scales = np.where(np.isfinite(goal.caps) & (goal.caps > 0), goal.caps, np.where(typical > 0, typical, 1.0))
    unit = float(goal.weights @ scales) or 1.0
    one_each = sparse.csr_array(
        (np.ones(options), (np.repeat(np.arange(len(problem.starts)), problem.sizes), np.arange(options))),
        (len(problem.starts), options + 2 * len(used)),
    )
    # Beside the options: each measure over its scale, as the part within its cap and the part above.
    prices = goal.weights[used] * scales[used] / unit
    objective = np.r_[np.zeros(options), prices, prices + _PENALTY]
    upper = np.r_[np.ones(options), goal.caps[used] / scales[used], np.full(len(used), np.inf)]

    owners, cuts = list[int](), list[Floats]()

    def add_cut(index: int, point: Floats, level: float = -np.inf) -> bool:
        measure = problem.measures[index]
        found, cut = measure.minorant(point[measure.columns], problem), np.zeros(1 + len(point))
        cut[0], cut[1 + measure.columns] = found.offset, found.slopes
        if is_new := bool(cut[0] + cut[1:] @ point > level + _CONVERGED * scales[index]):
            owners.append(index)
            cuts.append(cut)
        return is_new

    for index in used:
        add_cut(index, ends[0])
    duals, shares = np.zeros(len(cuts)), np.zeros(options)
    for _ in range(_MOST_ROUNDS):
        progress.report(progress.fraction, "Bounding the plans")
        scaled, whose = np.array(cuts) / scales[owners, None], np.equal.outer(owners, used)
        solution = linprog(
            objective,
            A_ub=np.hstack([scaled[:, 1:] @ problem.values.T, -1.0 * whose, -1.0 * whose]),
            b_ub=-scaled[:, 0] - scaled[:, 1:] @ problem.fixed,
            A_eq=one_each,
            b_eq=np.ones(len(problem.starts)),
            bounds=np.column_stack([np.zeros_like(upper), upper]),
            options={"presolve": False},
        )
        if solution.status != 0:
            break
        duals, shares = np.maximum(-solution.ineqlin.marginals, 0) * unit / scales[owners], solution.x[:options]
        levels = solution.x[options:].reshape(2, -1).sum(axis=0) * scales[used]
        point = problem.fixed + shares @ problem.values
        if not sum(add_cut(index, point, level) for index, level in zip(used, levels, strict=True)):
            break
    duals = np.r_[duals, np.zeros(len(cuts) - len(duals))]
    rows = _rows(goal, np.array(cuts), np.array(owners), duals, unit / scales)
    largest = np.abs(problem.fixed) + problem.span(np.abs(problem.values))[1]
    offsets = rows[:, 0] - _SLACK * (np.abs(rows[:, 0]) + np.abs(rows[:, 1:]) @ largest)
    return Bounds(offsets, rows[:, 1:].T, problem.best_options(-shares))


def _rows(goal: Goal, cuts: Floats, owners: Indices, duals: Floats, usual_prices: Floats) -> Floats:
    """The programme's own multipliers, and then variants, which suit the plans that stray from its solution."""
    draw, rows = np.random.default_rng(0), np.zeros((_VARIANTS, cuts.shape[1]))
    spread = np.r_[0.0, np.geomspace(0.05, 2, _VARIANTS - 1)]
    for index in goal.used:
        own, weights = cuts[owners == index], duals[owners == index]
        mean = weights @ own / weights.sum() if weights.any() else own[-1]
        share = np.minimum(spread, 1)[:, None] * (draw.random((_VARIANTS, 1)) < 0.5)
        minorants = (1 - share) * mean + share * own[draw.integers(len(own), size=_VARIANTS)]
        rows += goal.weights[index] * minorants
        if np.isfinite(goal.caps[index]):
            price, steps = max(weights.sum() - goal.weights[index], 0.0), spread * draw.standard_normal(_VARIANTS)
            prices = price * np.exp(steps) if price else 0.3 * usual_prices[index] * np.maximum(steps, 0)
            minorants[:, 0] -= goal.caps[index]
            rows += prices[:, None] * minorants
    return rows
