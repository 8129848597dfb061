"""A good plan near a given one, by changing one or two choices at a time. It proves nothing."""

import numpy as np

from engine.numeric import Floats, Indices
from engine.plan.joint.problem import Allowance, Goal, Problem
from engine.progress import Progress

_MOST_PAIRS = 1_500


def improved(problem: Problem, goal: Goal, picks: Indices, allowance: Allowance, progress: Progress) -> Indices:
    """First towards the caps, by the cheapest steps, and then to a lower objective within them."""
    picks, effort = picks.copy(), goal.effort(problem)
    owner = np.repeat(np.arange(len(picks)), problem.sizes)

    def judged(points: Floats) -> tuple[Floats, Floats, Floats]:
        losses = goal.losses(problem, np.maximum(points, 0))
        return losses, losses @ goal.weights, goal.excess(losses)

    while allowance.take(len(owner), effort) == len(owner):
        progress.report(progress.fraction, "Improving a plan")
        point, steps = problem.point(picks), problem.values - problem.values[picks[owner]]
        losses, values, excess = judged(point + steps)
        now, value, over = (each[picks[0]] for each in (losses, values, excess))
        if over > 0:
            if not len(helping := np.flatnonzero(excess < over * (1 - 1e-9))):
                break
            move = helping[[((values[helping] - value) / (over - excess[helping])).argmin()]]
        elif len(better := np.flatnonzero((excess == 0) & (values < value * (1 - 1e-9)))):
            move = better[[values[better].argmin()]]
        else:
            pairs = _likely_pairs(goal, now, losses - now, owner)
            if not len(pairs := pairs[: allowance.take(len(pairs), effort)]):
                break
            _, values, excess = judged(point + steps[pairs[:, 0]] + steps[pairs[:, 1]])
            if not len(better := np.flatnonzero((excess == 0) & (values < value * (1 - 1e-9)))):
                break
            move = pairs[better[values[better].argmin()]]
        picks[owner[move]] = move
    return picks


def _likely_pairs(goal: Goal, now: Floats, changes: Floats, owner: Indices) -> Indices:
    """The pairs of moves that would lower the objective within the caps, if their changes added up. Best first."""
    rises = changes @ goal.weights
    first, second = np.flatnonzero(rises < 0)[:_MOST_PAIRS], np.flatnonzero(changes.min(axis=1) < 0)[:_MOST_PAIRS]
    total = rises[first, None] + rises[second]
    is_likely = (total < 0) & (owner[first, None] != owner[second])
    for index in goal.capped:
        is_likely &= now[index] + changes[first, index, None] + changes[second, index] <= goal.caps[index] * 1.001
    one, other = np.nonzero(is_likely)
    order = np.argsort(total[one, other], kind="stable")[:_MOST_PAIRS]
    return np.column_stack([first[one[order]], second[other[order]]])
