"""From a project's results and candidate actions to one plan for all its targets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError, rows_phrase
from engine.evidence import Sampled
from engine.lazy import cached_property
from engine.plan import limits
from engine.plan.joint.choices import Choices
from engine.plan.joint.goals import Planner, Selection
from engine.plan.joint.parts import SUBSYSTEM, Figure, Step, Taken, as_loss
from engine.plan.joint.problem import COST
from engine.plan.joint.project import JoinedProject, Solved
from engine.progress import Progress
from engine.redundancy.system import without_noise
from engine.tables.table import Table

# Where a target stays missed, spares could be bought without end. Each must close this share of what is missing.
_WORTH_A_SPARE = 1e-3
_MOST_SPARES_WEIGHED = 300
_MARGIN_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class JointPlan:
    taken: Taken
    figures: Mapping[str, Figure]
    """By method, once all is done."""
    missed: tuple[str, ...]
    is_cheapest: bool = False
    """It is sought as the cheapest that meets every target. Otherwise it comes closest to those that it misses."""
    proven: bool = True
    gap: float | None = 0.0
    """The most by which its cost, or else its weighted loss, could be lower, as a share. None if that is unknown."""

    @cached_property
    def steps(self) -> list[Step]:
        return sorted((step for option in self.taken.values() for step in option), key=lambda s: s.row or math.inf)

    @property
    def cost(self) -> float:
        return without_noise(math.fsum(step.cost for step in self.steps))


@dataclass(frozen=True, eq=False)
class JointResult:
    project: JoinedProject
    budget: float | None
    now: JointPlan
    plan: JointPlan
    """Within the budget. Only its figures are sampled."""
    unlimited: JointPlan | None
    """What any money could do, where the budget holds the plan back."""
    whole_budget: JointPlan | None
    """The best that the budget buys, where less is enough."""
    out_of_reach: tuple[str, ...]
    """The targets that no plan meets, even if it ignores all others."""
    untouched: tuple[str, ...]
    """The methods whose figure no action changes."""
    notes: tuple[str, ...]


def analyse(
    solved: Solved, actions: Table | None, budget: float | None, chance: float | None, progress: Progress
) -> JointResult:
    """A plan meets a target by its main figure or, if a `chance` is given, with at least that chance."""
    if budget is not None and not 0 <= budget < math.inf:
        raise InputError(f"The budget is {budget:g}. Enter an amount of 0 or more.")
    project = JoinedProject(solved, actions, progress)
    choices = project.choices(progress)
    plans = _Plans(project, choices, project.allowed, progress)
    plan, unlimited, whole_budget = plans.best(math.inf), None, None
    out_of_reach = tuple(key for key in plan.missed if plans.planner.cheapest([plans.numbers[key]]).bound == math.inf)
    if chance is not None:
        plans, plan = _with_margins(plans, plan, chance)
    if budget is not None and plan.cost > budget * (1 + limits.ROUNDING):
        plan, unlimited = plans.best(budget), plan
    elif budget is not None and plan.is_cheapest and plan.cost < budget:
        whole_budget = plans.most_for(budget)
    untouched = tuple(key for key, number in plans.numbers.items() if not plans.planner.can_change(number))
    notes = (*project.notes, *_idle_notes(project, choices, actions))
    plan = plans.sampled(plan)
    return JointResult(project, budget, plans.now, plan, unlimited, whole_budget, out_of_reach, untouched, notes)


def loss(figure: Figure) -> float:
    return as_loss(figure.success, figure.failure)


def _with_margins(plans: "_Plans", plan: JointPlan, chance: float) -> tuple["_Plans", JointPlan]:
    """Aims below each uncertain target, by the ratio of the plan's loss to its quantile at `chance`."""
    allowed, aims = plans.project.allowed, dict(plans.project.allowed)
    for _ in range(_MARGIN_ROUNDS):
        tighter: dict[str, float] = {}
        for key, figure in plans.sampled(plan).figures.items():
            if key in allowed and isinstance(figure.sampled, Sampled) and loss(figure) <= aims[key] * 1.000001:
                place = math.ceil(chance * len(figure.sampled.failure)) - 1
                high = as_loss(-np.sort(-figure.sampled.success)[place], np.sort(figure.sampled.failure)[place])
                tighter |= {key: loss(figure) * min(allowed[key] / high, 0.98)} if high > allowed[key] else {}
        if not tighter:
            break
        aims |= tighter
        further = plans.aiming_at(aims)
        # A margin that is out of reach must not cost a target that was met.
        if len((tried := further.best(math.inf)).missed) > len(plan.missed):
            break
        plans, plan = further, tried
    return plans, plan


class _Plans:
    def __init__(self, project: JoinedProject, choices: Choices, aims: Mapping[str, float], progress: Progress) -> None:
        """`aims` has the loss to stay under, for each target."""
        self.project, self._choices, self._aims, self._progress = project, choices, dict(aims), progress
        self.numbers = {key: number for number, key in enumerate(project.models, COST + 1)}
        weight = project.solved.max_weight
        self._limit = {COST + 1 + len(self.numbers): weight} if project.subsystems and math.isfinite(weight) else {}
        self.planner = Planner(
            choices.problem, {self.numbers[k]: aim for k, aim in aims.items()}, self._limit, progress
        )
        self.now = self.judged({})
        self._today = {key: loss(figure) for key, figure in self.now.figures.items()}

    def aiming_at(self, aims: Mapping[str, float]) -> "_Plans":
        further = _Plans(self.project, self._choices, aims, self._progress)
        further.planner.allowance = self.planner.allowance
        return further

    def best(self, budget: float) -> JointPlan:
        """What is missing of a target is measured against what is missing today."""
        aims, today = self._aims, self._today
        if aims and all(today[key] <= aim * (1 + limits.ROUNDING) for key, aim in aims.items()):
            return replace(self.now, is_cheapest=True)
        scales = {key: today[key] - aim if today[key] > aim * 1.000001 else aim for key, aim in aims.items()}
        return self._plan(self.planner.best(budget, self._by_number(scales or today)))

    def most_for(self, budget: float) -> JointPlan:
        kept = [self.numbers[key] for key in self._aims]
        self.planner.cheapest(kept)
        return self._plan(self.planner.closest(budget, kept, self._by_number(self._aims)))

    def judged(self, taken: Taken, progress: Progress | None = None) -> JointPlan:
        """From the methods' own formulas, with nothing taken over from the search."""
        figures = {key: model.figure(taken, progress) for key, model in self.project.models.items()}
        allowed = self.project.allowed.items()
        return JointPlan(
            taken, figures, tuple(k for k, most in allowed if loss(figures[k]) > most * (1 + 2 * limits.ROUNDING))
        )

    def sampled(self, plan: JointPlan) -> JointPlan:
        return replace(plan, figures=self.judged(plan.taken, self._progress).figures)

    def _by_number(self, scales: Mapping[str, float]) -> dict[int, float]:
        return {
            self.numbers[key]: scale if 0 < scale < math.inf else self._today[key] or 1.0
            for key, scale in scales.items()
        }

    def _plan(self, selection: Selection) -> JointPlan:
        taken, is_cheapest = self._choices.taken(selection.picks), bool(selection.weights[COST])
        plan = self.judged(taken if is_cheapest else self._without_idle_spares(taken, selection))
        if not (self._choices.is_complete and selection.is_most_kept and self._aims == self.project.allowed):
            return replace(plan, is_cheapest=is_cheapest, proven=False, gap=None)
        gap = 0.0 if selection.proven else min(1 - selection.bound / selection.value, 1.0)
        return replace(plan, is_cheapest=is_cheapest, proven=selection.proven, gap=gap)

    def _without_idle_spares(self, taken: Taken, selection: Selection) -> Taken:
        bought = [step for option in taken.values() for step in option if step.kind == SUBSYSTEM and step.cost]
        for step in sorted(bought, key=lambda step: -step.cost)[:_MOST_SPARES_WEIGHED]:
            self._progress.report(1.0)
            fewer = self._choices.options[step.slot][: step.count + 1]
            losses = self.project.losses(taken, [{step.slot: option} for option in fewer])
            objective = sum(selection.weights[self.numbers[key]] * each for key, each in losses.items())
            is_enough = np.asarray(objective - np.min(objective) < _WORTH_A_SPARE)
            for key, aim in self._aims.items():
                is_enough &= losses[key] <= aim if self.numbers[key] in selection.kept else True
            if is_enough.any():
                taken = {
                    slot: each for slot, each in {**taken, step.slot: fewer[int(is_enough.argmax())]}.items() if each
                }
        return taken


def _idle_notes(project: JoinedProject, choices: Choices, table: Table | None) -> list[str]:
    """Actions that reach no figure that counts."""
    if table is None or not project.has_costs:
        return []
    reached = {(slot.kind, slot.name) for slots in choices.slots for slot in slots}
    actions = project.tools.actions if project.tools else {}
    idle = [
        step.row or 0
        for step in project.steps
        if (step.kind, step.name) not in reached
        or not step.effect
        or (step in actions and not actions[step].before.any() and step.name not in project.linked_names)
    ]
    reason = "the effect is 0, or no figure depends on what it is done to"
    return [f"{table.source}: {rows_phrase(idle)} cannot change any result: {reason}."] if idle else []
