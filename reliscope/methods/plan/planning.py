"""A project's plan, with each target before and after it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine import plan as tool_plan
from engine.errors import InputError, Problem, short_repr
from engine.lazy import cached_property
from engine.numeric import Floats
from engine.plan import PlanResult
from engine.plan.actions import chances_after, rates_after
from engine.plan.choices import ImprovementPlan
from engine.plan.joint.analysis import JointResult, analyse, loss
from engine.plan.joint.parts import TOOL, Figure, Step
from engine.plan.joint.project import FAULT_TREE, MARKOV, PROFILE, REDUNDANCY
from engine.plan.tables import ACTIONS
from engine.progress import Progress
from engine.tables.table import Table, optional_table
from reliscope.declaration import BAD_SETTING, Values
from reliscope.methods.plan import sources
from reliscope.projects.outcome import Outcome
from reliscope.views import formats, uncertainty, verdicts
from reliscope.views.verdicts import Call, Estimate, Verdict

WITH_THE_PLAN = "with this plan"
_MEASURES = {PROFILE: "Mission reliability", FAULT_TREE: "Top-event probability", MARKOV: "Availability"}


@dataclass(frozen=True)
class PlannedTarget:
    key: str
    """Its method's."""
    title: str
    verdict: Verdict | None
    """With the figure today and as planned. None if its method has no figure."""

    @property
    def is_reached(self) -> bool:
        """By the main figure."""
        return bool(self.verdict and self.verdict.met)

    @property
    def after(self) -> Estimate | None:
        return self.verdict.planned or self.verdict.today if self.verdict else None


@dataclass(frozen=True, eq=False)
class Planning:
    """It also has the attributes of the `PlanResult` in `tools`."""

    joint: JointResult
    targets: tuple[PlannedTarget, ...]
    titles: Mapping[str, str]
    """Of the methods, by key."""
    unpriced: tuple[tuple[str, str], ...]
    """Steps that a method asks for to reach its own target, such as Design readiness's to-do list, after its key."""
    table: Table | None
    has_own_target: bool
    """It aims at another mission reliability than the operational profile's."""
    settings: Values

    def __repr__(self) -> str:
        return short_repr(self, "joint.plan.cost", "joint.plan.proven")

    def __getattr__(self, name: str) -> Any:
        if name in vars(PlanResult) | PlanResult.__dataclass_fields__ and not name.startswith("_") and self.tools:
            return getattr(self.tools, name)
        raise AttributeError(name)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.joint.notes

    @property
    def has_choice(self) -> bool:
        """Whether there is a plan to make. Otherwise the page says what the rates would have to do."""
        project = self.joint.project
        return (
            project.has_costs
            or REDUNDANCY in project.models
            or bool(self.joint.plan.steps or (self.unpriced and not self.joint.now.missed))
        )

    @property
    def has_useful_action(self) -> bool:
        return self.joint.project.has_costs and any((each > 0).any() for each in self.prevented_alone.values())

    @property
    def is_about_tools_alone(self) -> bool:
        return list(self.joint.project.models) == [PROFILE]

    def measure(self, key: str) -> str:
        system = self.joint.project.solved.system
        return _MEASURES.get(key) or ("Availability" if system and system.availability else "Reliability")

    def reading(self, key: str, figure: Figure) -> str:
        text = _estimate(key, replace(figure, sampled=None), self.joint.project.solved.targets[key]).text
        return f"at most {text}" if self.is_upper_bound(key) else text

    def is_upper_bound(self, key: str) -> bool:
        tree = self.joint.project.solved.tree
        return key == FAULT_TREE and bool(tree and tree.bounds)

    def prevented(self, steps: Sequence[Step]) -> dict[str, Floats]:
        """By method, the share of today's failures that each of these steps prevents alone."""
        project = self.joint.project
        losses = project.losses({}, [{}, *({project.slot_of(step): (step,)} for step in steps)])
        failures = {key: -np.expm1(-each) for key, each in losses.items()}
        return {
            key: np.round(1 - each[1:] / each[0], 12) if each[0] else 0 * each[1:] for key, each in failures.items()
        }

    @cached_property
    def prevented_alone(self) -> dict[str, Floats]:
        """The same for every row of the Actions table."""
        return self.prevented(self.joint.project.steps)

    @cached_property
    def ranked(self) -> list[tuple[Step, tuple[str, ...]]]:
        """The plan's steps, best value for the missed targets first, each with the methods that it helps."""
        steps, joint = self.joint.plan.steps, self.joint
        shares = self.prevented(steps) if steps else {}
        gains = sum((shares[key] for key in joint.now.missed or shares if steps), np.zeros(len(steps)))
        order = sorted(range(len(steps)), key=lambda index: steps[index].cost / max(float(gains[index]), 1e-250))
        return [(steps[i], tuple(key for key, each in shares.items() if each[i] > 0)) for i in order]

    @cached_property
    def cuts(self) -> PlanResult | None:
        """What the tools' rates would have to do, whatever the actions."""
        solved = self.joint.project.solved
        return (
            tool_plan.analyse([], solved.profile, None, solved.targets.get(PROFILE) or None) if solved.profile else None
        )

    @cached_property
    def tools(self) -> PlanResult | None:
        """The actions on tools, as the operational profile sees them."""
        joint, tools = self.joint, self.joint.project.tools
        if tools is None:
            return None
        own = [replace(self.table, frame=self.table.frame.loc[[s.row for s in tools.actions]])] if self.table else []
        result = tool_plan.analyse(own, tools.profile, joint.budget, joint.project.solved.targets.get(PROFILE) or None)
        if result.plan is None:
            return result
        chosen = [tools.actions[step] for step in joint.plan.steps if step.kind == TOOL]
        after = loss(tools.figure(joint.plan.taken, None))
        plan = ImprovementPlan(tuple(chosen), joint.plan.cost, tools.exposures(joint.plan.taken), after)
        reached = plan.cost if joint.plan.is_cheapest else plan.unreliability
        return replace(
            result,
            plan=plan,
            seeks_cheapest=joint.plan.is_cheapest,
            bound=None if joint.plan.proven else reached * (1 - (1.0 if joint.plan.gap is None else joint.plan.gap)),
            tool_rates=rates_after(tools.profile, tools.runs, chosen),
            tool_chances=chances_after(tools.profile, tools.runs, chosen),
        )


def plan_project(tables: Sequence[Table], values: Values, progress: Progress) -> Planning:
    outcomes = {key: each for key, each in values.items() if isinstance(each, Outcome)}
    if values["target"] and PROFILE not in outcomes:
        message = "A mission reliability needs an Operational profile. Enter your tools there, or clear this target."
        raise InputError(Problem(message, kind=BAD_SETTING))
    solved, table = sources.as_solved(outcomes, values["target"]), optional_table(tables, ACTIONS)
    joint = analyse(solved, table, values["budget"], verdicts.SURE if values["sure"] else None, progress)
    titles = {key: outcome.method.title for key, outcome in outcomes.items()}
    counted, targets, unpriced = sources.counted(outcomes), list[PlannedTarget](), list[tuple[str, str]]()
    has_own_target = bool(values["target"]) and not (PROFILE in counted and counted[PROFILE].target == values["target"])
    planning = Planning(
        joint, (), titles, (), table, has_own_target, {name: values[name] for name in ("target", "sure")}
    )
    for key, outcome in outcomes.items():
        stated = list(outcome.answer.verdicts) if outcome.answer else []
        if key in joint.project.allowed:
            targets.append(PlannedTarget(key, titles[key], _verdict(planning, key, next(iter(stated), None), progress)))
        elif key in counted and stated:
            if outcome.answer and outcome.answer.remedy and stated[0].call is not Call.MET:
                steps, after = outcome.answer.remedy
                stated[0] = replace(stated[0], met=after.met, planned=after, condition=WITH_THE_PLAN)
                unpriced += [(key, step) for step in steps]
            targets += [PlannedTarget(key, *pair) for pair in verdicts.titled(titles[key], stated)]
        elif key in counted and outcome.target is not None:
            targets.append(PlannedTarget(key, titles[key], None))
    return replace(planning, targets=tuple(targets), unpriced=tuple(unpriced))


def _verdict(planning: Planning, key: str, on_its_page: Verdict | None, progress: Progress) -> Verdict:
    joint = planning.joint
    target = joint.project.solved.targets[key] or 0.0
    today = on_its_page.today if on_its_page and on_its_page.goal == target else None
    today = today or _estimate(key, joint.project.models[key].figure({}, progress), target)
    verdict = (
        verdicts.at_most(planning.measure(key), target, today)
        if key == FAULT_TREE
        else verdicts.at_least(planning.measure(key), target, today)
    )
    verdict = replace(verdict, settled_by=on_its_page.settled_by if on_its_page else "")
    if math.isclose(loss(joint.plan.figures[key]), loss(joint.now.figures[key]), rel_tol=1e-12):
        return verdict
    planned = replace(_estimate(key, joint.plan.figures[key], target), met=key not in joint.plan.missed)
    if planning.is_upper_bound(key):
        planned = replace(planned, text=f"at most {planned.text}", straddles=not planned.met)
    return replace(verdict, met=planned.met, planned=planned, condition=WITH_THE_PLAN)


def _estimate(key: str, figure: Figure, target: float | None) -> Estimate:
    is_tree = key == FAULT_TREE
    value, rest = (figure.failure, figure.success) if is_tree else (figure.success, figure.failure)
    text = formats.probability(value, rest, against=target)
    if target is None:
        return Estimate(value, text, True)
    goal = uncertainty.at_most(target) if is_tree else uncertainty.at_least(target)
    return uncertainty.with_samples(
        Estimate(value, text, bool(goal(figure.success, figure.failure))), figure.sampled, goal, is_tree
    )
