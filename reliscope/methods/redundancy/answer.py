"""The redundancy answer in words."""

import math
from dataclasses import replace

import numpy as np

from engine.errors import listed
from engine.redundancy import RedundancyResult
from reliscope.methods.redundancy.wording import chance, cost_label, measure, part_name
from reliscope.views import formats, verdicts
from reliscope.views.formats import amount
from reliscope.views.parts import Answer, KeyFigure, Verdict

_MOST_LISTED = 6


def answer(result: RedundancyResult) -> Answer:
    own = filter(None, [_left_behind(result), _assumed_cold(result), _against_the_chain(result)])
    remarks = (*result.system.remarks, *own)
    return Answer(_headline(result), _action(result), _figures(result), _verdict(result), remarks, _warnings(result))


def _verdict(result: RedundancyResult) -> Verdict | None:
    """Today means with the spares on hand. With alternative parts there is no system until they are chosen."""
    target, plan, bare = result.target, result.plan, result.without_buying
    if target is None:
        return None
    name = measure(result).capitalize()
    reached = replace(verdicts.success(plan.reliability, plan.unreliability, target), met=True)
    if len(result.system.names) < len(result.system.subsystem):
        return verdicts.at_least(name, target, None, reached, "with these parts")
    if not plan.to_buy.any():
        return verdicts.at_least(name, target, reached)
    today = verdicts.success(bare.reliability, bare.unreliability, target)
    return verdicts.at_least(name, target, today, reached, "with these spares")


def _headline(result: RedundancyResult) -> str:
    plan, with_working = result.plan, result.system.counts_working_units
    total, reached = int(plan.to_buy.sum()), f"{measure(result)} {chance(result, plan)}"
    if result.system.mission_hours is not None:
        reached += f" over {formats.number(result.system.mission_hours, 6)} h"
    if total == 0:
        purchase = f"Buy no spares, only the working units for {amount(plan.cost)}" if with_working else "Buy no spares"
    else:
        spares = formats.counted(total, "spare")
        purchase = f"Buy {'the working units and ' if with_working else ''}{spares} for {amount(plan.cost)}"
    if held := int(result.without_buying.spares.sum()):
        purchase += f"{', on top of' if total else ' and use'} {held:,} on hand"
    if not result.optimum.proven:
        return f"{purchase}: {reached}. This is the best plan found, not a proven optimum."
    if result.target is None:
        return f"{purchase}: {reached}, and nothing within {amount(result.goal.budget)} does better."
    if plan.cost == 0:
        return f"{purchase}: {reached} already meets {formats.target(result.target)}."
    rival = "nothing cheaper within the weight limit" if math.isfinite(result.goal.weight) else "nothing cheaper"
    return f"{purchase}: {reached}, and {rival} reaches {formats.target(result.target)}."


def _action(result: RedundancyResult) -> str:
    plan = result.plan

    def share(subsystem: int) -> str:
        return f"{plan.to_buy[subsystem] or 'none'} for {part_name(result, plan.parts[subsystem])}"

    rivals = np.bincount(result.system.subsystem) > 1
    named = np.flatnonzero((plan.to_buy > 0) | rivals)
    if not len(named):
        return (
            ""
            if result.target is not None or plan.loss == 0
            else f"No {'further ' * result.system.has_stock}spare that would help fits the limits."
        )
    lead = "Spares to buy" if result.system.has_stock else "Spares"
    if len(named) > _MOST_LISTED:
        most = named[np.argsort(-plan.to_buy[named], kind="stable")[:3]]
        rest = int(plan.to_buy.sum() - plan.to_buy[most].sum())
        others = f"{rest or 'none'} for the other subsystems together"
        return f"{lead}: {listed([*map(share, most.tolist()), others])}."
    return f"{lead}: {listed(list(map(share, named.tolist())))}."


def _left_behind(result: RedundancyResult) -> str:
    system, plan = result.system, result.plan
    unused = system.on_hand.copy()
    unused[plan.parts] -= result.without_buying.spares
    names = [f"{unused[part]:,} for {part_name(result, part)}" for part in np.flatnonzero(unused).tolist()]
    return f"Spares on hand that the plan leaves unused: {listed(names, 4)}." if names else ""


def _assumed_cold(result: RedundancyResult) -> str:
    """A blank mode is the hopeful one, so the answer itself must say so."""
    system, plan = result.system, result.plan
    bought = plan.parts[plan.spares > 0]
    is_blank = system.table.frame["mode"].loc[system.row[bought]].eq("").to_numpy()
    if not (is_blank & (system.mode[bought] == "cold")).any():
        return ""
    return "This assumes that spares with no Mode cannot fail while they wait. If they run, set their Mode to active."


def _against_the_chain(result: RedundancyResult) -> str:
    plan, greedy = result.plan, result.greedy
    rule = "Buying the best-value spare each time"
    if greedy is None:
        return f"{rule} would break the weight limit."
    if result.target is not None and greedy.cost > plan.cost:
        saved = float(f"{greedy.cost - plan.cost:.10g}")
        share = formats.percent(saved / greedy.cost)
        return f"{rule} would cost {amount(greedy.cost)}: this plan saves {amount(saved)} ({share})."
    if result.target is None and greedy.loss > plan.loss * (1 + 1e-6):
        return f"{rule} would stop at {chance(result, greedy)}, for {amount(greedy.cost)}."
    return ""


def _figures(result: RedundancyResult) -> tuple[KeyFigure, ...]:
    plan, goal, bare = result.plan, result.goal, result.without_buying
    lacking = "with only those on hand" if bare.spares.any() else "without spares"
    budget = "" if goal.is_target else f"budget {amount(goal.budget)}"
    if result.system.availability:
        meaning = "The long-run share of time in which every subsystem has enough working units."
        before = f"{formats.downtime_per_year(bare.unreliability)} {lacking}"
        risk = KeyFigure("Downtime per year", formats.downtime_per_year(plan.unreliability), before)
    else:
        meaning = "The chance that every subsystem has enough working units for the whole mission."
        odds = f"1 mission in {formats.one_in(plan.unreliability)}" if 0 < plan.unreliability < 0.5 else ""
        risk = KeyFigure("Chance of failure", formats.probability(plan.unreliability, plan.reliability), odds)
    figures = (
        KeyFigure(cost_label(result), amount(plan.cost), budget),
        KeyFigure(measure(result).capitalize(), chance(result, plan), f"{chance(result, bare)} {lacking}", meaning),
        risk,
    )
    if math.isnan(plan.weight):
        return figures
    limit = f"limit {amount(goal.weight)}" if math.isfinite(goal.weight) else ""
    return (*figures, KeyFigure("Weight", amount(plan.weight), limit))


def _warnings(result: RedundancyResult) -> tuple[str, ...]:
    if result.plan.reliability < 1e-12 and result.target is None:
        return ("Practically every mission fails even so. Raise the budget, or check the rates and the mission time.",)
    if result.optimum.proven:
        return ()
    better = "cheaper" if result.goal.is_target else "less likely to fail"
    return (
        "The search stopped at its limit. The plan keeps every constraint, and no plan is more than "
        f"{formats.percent(result.gap)} {better}. Rounding the costs to fewer digits usually allows a proof.",
    )


def own_plan_verdict(result: RedundancyResult) -> list[str]:
    """Sentences on the user's own plan: what it achieves, then how it stands against the best plans."""
    own, goal = result.own_plan, result.goal
    if own is None:
        return []
    plan = own.plan
    lines = [f"Your plan costs {amount(plan.cost)} and reaches {chance(result, plan)}."]
    if result.system.has_stock:
        lines.append(f"Its spares include those on hand, which leaves {plan.to_buy.sum():,} to buy.")
    if result.target is not None:
        is_met = plan.loss <= goal.loss or own.meets_goal
        lines.append(f"It {'meets' if is_met else 'misses'} the target of {formats.target(result.target)}.")
    if not own.meets_goal:
        if plan.cost > goal.budget:
            lines.append(f"It is over the budget of {amount(goal.budget)}.")
        if plan.weight > goal.weight:
            lines.append(f"It weighs {amount(plan.weight)}, over the limit of {amount(goal.weight)}.")
        if own.over_max_spares:
            lines.append(f"It has more than Max spares for {listed(own.over_max_spares)}.")
    better, cheaper = own.for_same_cost, own.for_same_reliability
    gains = []
    if better and better.plan.loss < plan.loss * (1 - 1e-9):
        gains.append(f"the same money reaches {chance(result, better.plan)}")
    if cheaper and cheaper.plan.cost < plan.cost:
        gains.append(f"at least this {measure(result)} can be had for {amount(cheaper.plan.cost)}")
    if gains:
        lines.append(f"There are better plans: {', and '.join(gains)}.")
    elif better and better.proven and not own.over_max_spares and not plan.weight > goal.weight:
        lines.append("Nothing at this cost does better.")
    return lines
