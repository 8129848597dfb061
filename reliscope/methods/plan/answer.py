"""The improvement plan's answer in words."""

import math
from dataclasses import replace

from engine.errors import listed
from engine.plan import PlanResult
from engine.plan.choices import ImprovementPlan
from engine.plan.needed_cuts import suggested
from reliscope.methods.plan import wording
from reliscope.views import formats, verdicts
from reliscope.views.charts import shortened
from reliscope.views.formats import amount
from reliscope.views.parts import Answer, KeyFigure, Verdict


def answer(result: PlanResult, target_is_the_profiles: bool = False) -> Answer:
    origin = ("The target comes from the Operational profile.",) if target_is_the_profiles else ()
    plan = result.plan
    if plan is None:
        return _without_costs(result, origin)
    saved = wording.prevented(result, _gain(result.now, plan))
    figures = (
        KeyFigure(
            "Reliability after",
            wording.reliability(result, plan),
            f"now {wording.reliability(result, result.now)}",
            "Mission reliability once every action of the plan is done.",
        ),
        KeyFigure("Cost", amount(plan.cost), "" if result.budget is None else f"of {amount(result.budget)}"),
        KeyFigure("Failures prevented", formats.percent(saved), help="The share of today's failed missions."),
        _proof(result, plan),
    )
    return Answer(
        _headline(result, plan),
        _first_step(result),
        figures,
        _verdict(result, plan, not origin),
        (*_remarks(result, plan), *origin),
        _warnings(plan),
    )


def _gain(now: ImprovementPlan, plan: ImprovementPlan) -> float:
    return plan.reliability * -math.expm1(plan.loss - now.loss) if plan.actions and plan.loss < now.loss else 0.0


def _verdict(result: PlanResult, plan: ImprovementPlan, counts: bool) -> Verdict | None:
    if (target := result.target) is None:
        return None
    today, planned = (
        replace(verdicts.success(each.reliability, each.unreliability, target), met=result.meets_target(each))
        for each in (result.now, plan)
    )
    outlook = (planned, "with this plan") if plan.actions else ()
    return replace(verdicts.at_least("Mission reliability", target, today, *outlook), counts=counts)


def _is_out_of_reach(result: PlanResult) -> bool:
    return result.budget is None and result.target is not None and not result.seeks_cheapest


def _headline(result: PlanResult, plan: ImprovementPlan) -> str:
    if _is_out_of_reach(result):
        best = "at best" if result.proven else "the best plan found"
        return f"These actions fall short: {best}, {wording.reliability(result, plan)} for {amount(plan.cost)}."
    if not plan.actions:
        if result.seeks_cheapest:
            return "The target is met already: nothing need be spent."
        return "No useful action fits the budget." if result.gains.any() else "No action raises reliability."
    spend = f"Spend {amount(plan.cost)} on {formats.counted(len(plan.actions), 'action')}"
    now, after = result.now.unreliability, plan.unreliability
    if now < 0.1 and after > 0 and formats.one_in(now) != formats.one_in(after):
        return f"{spend}: failed missions fall from 1 in {formats.one_in(now)} to 1 in {formats.one_in(after)}."
    return f"{spend} to reach a reliability of {wording.reliability(result, plan)}."


def _first_step(result: PlanResult) -> str:
    if ranked := wording.ranked(result):
        first = ranked[0]
        work = f" ({shortened(first.description, 60)})" if first.description else ""
        return f"First {wording.action_text(first)}{work}, for {amount(first.cost)}."
    if result.seeks_cheapest:
        return "A higher target, or a budget, would give a plan."
    useful = [action.cost for action, gain in zip(result.actions, result.gains, strict=True) if gain > 0]
    return f"The cheapest costs {amount(min(useful))}." if useful else "Add actions on tools that the profiles run."


def _remarks(result: PlanResult, plan: ImprovementPlan) -> list[str]:
    if _is_out_of_reach(result):
        return [f"Add stronger actions. {_needed_cut(result)}" if result.needed_cuts else "Add stronger actions."]
    if result.budget is None and result.target is None:
        return ["This is the most that the actions can do. Enter a budget or a target to choose among them."]
    if result.bound is not None:
        limit = f"meets the target for less than {amount(math.floor(100 * result.bound) / 100)}"
        if not result.seeks_cheapest:
            gap = wording.share_rounded_up(_gap(result, plan))
            limit = f"within the budget prevents more than {gap} of the failures that remain"
        return [f"The search stopped at its limit, but no plan {limit}."]
    if not plan.actions:
        return []
    return ["No cheaper plan meets the target." if result.seeks_cheapest else "No plan within the budget does better."]


def _gap(result: PlanResult, plan: ImprovementPlan) -> float:
    found = plan.cost if result.seeks_cheapest else plan.unreliability
    return 1 - result.bound / found if result.bound is not None and found else 0.0


def _proof(result: PlanResult, plan: ImprovementPlan) -> KeyFigure:
    if result.proven:
        return KeyFigure("Plan", "Proven best", help="Every other allowed set of these actions was ruled out.")
    measure = "cost" if result.seeks_cheapest else "chance of failure"
    explanation = f"The best plan's {measure} is lower than this one's by at most this share."
    return KeyFigure("Gap to the best", f"≤ {wording.share_rounded_up(_gap(result, plan))}", "not proven", explanation)


def _warnings(plan: ImprovementPlan) -> tuple[str, ...]:
    ideal = [wording.part(action) for action in plan.actions if action.is_spare and action.effect == 1]
    if not ideal:
        return ()
    return (
        f"The plan counts on a spare taking over every failure of {listed(ideal, 3)}, but copies of one program "
        "often fail together. Give the share of failures that the spare can take over as its effect.",
    )


def _needed_cut(result: PlanResult) -> str:
    needed = suggested(result.needed_cuts)
    count = len(needed.tools)
    whose = f"the rate of {wording.tools(needed)}" if count == 1 else f"the rates of the top {count:,} tools"
    return f"To {wording.goal(result)}, cut {whose} by {wording.share_rounded_up(needed.cut)}."


def _without_costs(result: PlanResult, origin: tuple[str, ...]) -> Answer:
    now = KeyFigure("Reliability now", wording.reliability(result, result.now))
    verdict = _verdict(result, result.now, not origin)
    lacking = "Give the actions their costs" if result.actions else "List what you could do, with costs,"
    advice = f"{lacking} to get a plan for a budget or a target."
    if result.meets_target(result.now):
        return Answer("The target is met already: no rate need fall.", advice, (now,), verdict, origin)
    if not result.needed_cuts:
        return Answer("No mission fails, so there is nothing to improve.", "", (now,))
    needed = suggested(result.needed_cuts)
    cut, count = wording.share_rounded_up(needed.cut), len(needed.tools)
    figures = (
        now,
        KeyFigure("Cut needed", cut, help="The same share of each of these tools' failure rates."),
        KeyFigure("Tools to improve", f"{count:,}", f"of {len(result.profile.asts):,}"),
    )
    action = f"Improve {wording.tools(needed)}."
    return Answer(_needed_cut(result), action, figures, verdict, (advice, *origin))
