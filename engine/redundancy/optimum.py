"""The least cost for a target, or the best reliability for a budget, within a weight limit."""

import math
from dataclasses import dataclass

import numpy as np

from engine.errors import InfeasibleError, LimitError, ReliscopeError, listed, quoted
from engine.numeric import Floats, Indices
from engine.progress import Progress
from engine.redundancy.choices import KnapsackItems, list_choices
from engine.redundancy.limits import ROUNDING
from engine.redundancy.relaxation import Knapsack, run_starts
from engine.redundancy.search import SearchResult, search
from engine.redundancy.system import SparesPlan, System, chance_column

# A loss this far below the system's is lost in rounding, so no further spare for that part can matter.
_NEGLIGIBLE = 1e-15
# Spares are not weighed beyond this chance of failure.
MIN_LOSS = 1e-250
# Choices reach past the budget, so that the chart can show what more money buys.
BEYOND_BUDGET = 1.3


@dataclass(frozen=True)
class SparesGoal:
    """Either `loss` (−ln of the target) or `budget` is finite."""

    loss: float = math.inf
    budget: float = math.inf
    weight: float = math.inf

    @property
    def is_target(self) -> bool:
        return math.isfinite(self.loss)

    def is_met_by(self, plan: SparesPlan) -> bool:
        # A hair wider than the search's own rounding, since the sums are taken in another order.
        slack = 1 + 1.5 * ROUNDING
        is_too_heavy = plan.weight > self.weight * slack
        return plan.loss <= self.loss * slack and plan.cost <= self.budget * slack and not is_too_heavy


@dataclass(frozen=True, eq=False)
class Optimum:
    plan: SparesPlan
    proven: bool
    bound: float
    """No plan that meets the goal has a lower cost (for a target) or a lower loss (for a budget)."""
    choices: KnapsackItems


def optimise(system: System, goal: SparesGoal, effort: int, progress: Progress) -> Optimum:
    """Raises InfeasibleError, naming the best that can be had, when no plan meets the goal."""
    _refuse_dead_subsystems(system)
    if goal.loss == 0 and (np.minimum.reduceat(system.exposure, run_starts(system.subsystem)) > 0).any():
        raise InfeasibleError(
            "A target of 1 cannot be reached: however many spares there are, all of them can fail. "
            "Enter a target below 1, such as 0.9999."
        )
    fewest_spares, most_spares = _fewest_spares(system, goal), _most_spares(system, goal)
    negligible = _NEGLIGIBLE * (goal.loss or 1.0 if goal.is_target else 1e-6)
    while True:
        choices = list_choices(system, negligible, fewest_spares, most_spares, progress)
        optimum = best_among(choices, goal, effort, progress)
        if optimum is None:
            raise InfeasibleError(_why_not(choices, goal, effort, progress))
        # What is negligible for a budget depends on the answer.
        wanted = max(_NEGLIGIBLE * optimum.plan.loss, MIN_LOSS)
        if goal.is_target or negligible <= wanted or optimum.plan.loss == 0:
            return optimum
        negligible = max(min(wanted / 1000, negligible**1.5), MIN_LOSS)


def best_among(choices: KnapsackItems, goal: SparesGoal, effort: int, progress: Progress) -> Optimum | None:
    """None when it is proven that no plan meets the goal."""
    objective, limited = (choices.cost, choices.loss) if goal.is_target else (choices.loss, choices.cost)
    limit = goal.loss if goal.is_target else goal.budget / choices.cost_step
    amounts, limits = [objective, limited], [_widened(limited, limit)]
    if math.isfinite(goal.weight):
        amounts.append(choices.weight)
        limits.append(_widened(choices.weight, goal.weight / choices.weight_step))
    usable = np.flatnonzero(np.logical_and.reduce([a <= most for a, most in zip(amounts[1:], limits, strict=True)]))
    group = choices.subsystem[usable]
    if not len(group) or len(run_starts(group)) < len(choices.system.names):
        return None
    found = _solve(Knapsack(group, np.array([a[usable] for a in amounts]), np.array(limits)), effort, progress)
    if found is None:
        return None
    plan = choices.plan(usable[found.picks])
    if not goal.is_met_by(plan) or (plan.spares > choices.system.max_spares[plan.parts]).any():
        raise ReliscopeError("The plan that was found failed its recheck, so it is withheld. Please report this input.")
    bound = found.bound * choices.cost_step if goal.is_target else found.bound
    reached = plan.cost if goal.is_target else plan.loss
    return Optimum(plan, found.proven, reached if found.proven else bound, choices)


def _solve(problem: Knapsack, effort: int, progress: Progress) -> SearchResult | None:
    unweighed = Knapsack(problem.group, problem.amounts[:2], problem.limits[:1])
    safest = problem.cheapest(problem.amounts[1])
    if not unweighed.allows(unweighed.totals(safest)):
        return None
    if len(problem.limits) == 1:
        return search(problem, safest, effort, progress)
    found = search(unweighed, safest, effort // 4, progress)
    if found.proven and problem.allows(problem.totals(found.picks)):
        return found
    # The lightest plan within the first limit shows whether both limits can be kept, and is a start.
    by_weight = Knapsack(problem.group, problem.amounts[[2, 1]], problem.limits[:1])
    lightest = search(by_weight, safest, effort // 4, progress)
    starts = [picks for picks in (found.picks, lightest.picks) if problem.allows(problem.totals(picks))]
    if starts:
        return search(problem, starts[0], effort, progress)
    if lightest.proven or lightest.bound > problem.limits[1]:
        return None
    raise LimitError(
        "The search reached its limit before it found a plan within the weight limit, or a proof that there is none. "
        "Raise the weight limit a little."
    )


def _widened(amounts: Floats, limit: float) -> float:
    """The limit with room for rounding. Whole amounts cannot use a fraction, and dropping it sharpens the bounds."""
    limit *= 1 + ROUNDING
    return float(math.floor(limit)) if (amounts == np.rint(amounts)).all() else limit


def _fewest_spares(system: System, goal: SparesGoal) -> Indices:
    """A spare on hand is free and never harms, so only a weight limit can be a reason to leave it behind."""
    may_be_left = math.isfinite(goal.weight) & (system.weight > 0)
    return np.where(may_be_left, 0, np.minimum(system.on_hand, system.max_spares)).astype(np.intp)


def _most_spares(system: System, goal: SparesGoal) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        affordable = np.fmin(BEYOND_BUDGET * goal.budget / system.cost + system.on_hand, goal.weight / system.weight)
    return np.minimum(system.max_spares, np.floor(affordable) + 1)


def _refuse_dead_subsystems(system: System) -> None:
    starts = run_starts(system.subsystem)
    if len(dead := starts[np.isinf(np.minimum.reduceat(system.exposure, starts))]):
        message = (
            f"{quoted(system.names[system.subsystem[dead[0]]])} never works, so the best reachable reliability is 0, "
            "whatever the spares. Enter a reliability above 0."
        )
        raise InfeasibleError(str(system.problem(dead[0], chance_column(system.table), message)))


def _why_not(choices: KnapsackItems, goal: SparesGoal, effort: int, progress: Progress) -> str:
    system, starts = choices.system, run_starts(choices.subsystem)
    cheapest = np.minimum.reduceat(choices.cost, starts).sum() * choices.cost_step
    lightest = np.minimum.reduceat(choices.weight, starts).sum() * choices.weight_step
    if cheapest > goal.budget * (1 + ROUNDING):
        return f"The working units alone cost {cheapest:,.12g}, which is over the budget. Raise the budget."
    if lightest > goal.weight * (1 + ROUNDING):
        return f"The working units alone weigh {lightest:,.12g}, which is over the weight limit. Raise the limit."
    if not goal.is_target:
        return "The parts within the budget are too heavy, and the lighter ones cost too much. Raise either limit."
    problem = Knapsack(choices.subsystem, np.array([choices.loss, choices.weight]), np.zeros(1))
    best, found = choices.plan(problem.cheapest(choices.loss)), "reachable"
    if is_too_heavy := best.weight > goal.weight * (1 + ROUNDING):
        problem.limits[0] = _widened(choices.weight, goal.weight / choices.weight_step)
        result = search(problem, problem.cheapest(choices.weight), effort, progress)
        best, found = choices.plan(result.picks), "reachable" if result.proven else "found"
    is_capped = (best.spares >= system.max_spares[best.parts]) & (best.losses > 0)
    capped = [quoted(system.names[index]) for index in np.argsort(-best.losses, kind="stable") if is_capped[index]]
    causes = [f"the weight limit of {goal.weight:,.12g}"] if is_too_heavy else []
    causes += [f"Max spares of {listed(capped, 3)}"] if capped else []
    measure = "availability" if system.availability else "reliability"
    return (
        f"The target cannot be reached. The best {found} {measure} is {_short_of(best, goal)}, held back by "
        f"{' and by '.join(causes)}. Raise that limit, lower the target or use better units."
    )


def _short_of(plan: SparesPlan, goal: SparesGoal) -> str:
    """The plan's reliability, with enough digits not to read as the target."""
    target = math.exp(-goal.loss)
    texts = [f"{plan.reliability:.{digits}g}" for digits in range(6, 18)]
    return next((text for text in texts if float(text) < target * (1 - 1e-15)), texts[-1])
