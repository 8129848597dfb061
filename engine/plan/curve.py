"""Reliability against spend."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.numeric import Floats
from engine.plan import limits
from engine.plan.choices import Menu, Plan
from engine.plan.exposure import loss_of
from engine.plan.relaxation import Upgrades, chord_for
from engine.plan.search import PartialPlans
from engine.progress import Progress


@dataclass(frozen=True, eq=False)
class Curve:
    """Plans by rising cost, each more reliable than the one before, and each judged by the exact formula."""

    costs: Floats
    losses: Floats
    plan: Callable[[int], Plan]
    is_complete: bool
    """Whether it holds the best plan for every budget. If not, it buys the best value for money first."""


def spending_curve(menu: Menu, progress: Progress) -> Curve:
    chord, plans, work = chord_for(menu, progress), PartialPlans(menu.fixed), 0
    for stage, choice in enumerate(menu.choices):
        progress.report(stage / len(menu.choices), "Tracing reliability against spend")
        cells = len(plans.costs) * choice.exposures.size
        work += cells
        too_large = cells > limits.MAX_SEARCH_CELLS // 10 or work > limits.MAX_CURVE_CELLS
        if too_large or len(plans.costs) > limits.MAX_CURVE_PLANS:
            return _best_value_first(menu, Upgrades(menu.choices, chord.weights))
        plans.extend(choice)
        plans.drop_dominated(chord)
    return _rising(menu, plans.costs, loss_of(plans.exposures, menu.probability), plans.options, True)


def _best_value_first(menu: Menu, upgrades: Upgrades) -> Curve:
    steps = list(zip(upgrades.choice.tolist(), upgrades.option.tolist(), strict=True))

    def options(count: int) -> list[int]:
        taken = [0] * len(menu.choices)
        for choice, option in steps[:count]:
            taken[choice] = max(taken[choice], option)
        return taken

    taken, costs, savings = options(0), [0.0], []
    for index, option in steps:
        choice, old = menu.choices[index], taken[index]
        taken[index] = new = max(old, option)
        costs.append(costs[-1] + choice.costs[new] - choice.costs[old])
        savings.append(choice.exposures[old] - choice.exposures[new])
    # Summed from the last plan backwards, so that a small exposure is no difference of large ones.
    exposures = np.cumsum([menu.plan(taken).exposures, *savings[::-1]], axis=0)[::-1]
    return _rising(menu, np.array(costs), loss_of(np.maximum(exposures, 0), menu.probability), options, False)


def _rising(menu: Menu, costs: Floats, losses: Floats, options: Callable[[int], list[int]], complete: bool) -> Curve:
    order = np.lexsort((losses, costs))
    kept = order[np.r_[True, losses[order][1:] < np.minimum.accumulate(losses[order])[:-1] * (1 - 1e-14)]]
    return Curve(costs[kept], losses[kept], lambda position: menu.plan(options(int(kept[position]))), complete)
