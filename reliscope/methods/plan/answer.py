"""The improvement plan's answer in words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.errors import listed
from engine.plan import PlanResult
from engine.plan.joint.analysis import JointPlan
from engine.plan.joint.parts import SUBSYSTEM, TOOL
from engine.plan.joint.project import PROFILE
from engine.plan.needed_cuts import suggested
from engine.plan.tables import SPARE
from reliscope.methods.plan import wording
from reliscope.methods.plan.planning import WITH_THE_PLAN, PlannedTarget, Planning
from reliscope.views import formats
from reliscope.views.formats import amount, counted
from reliscope.views.parts import Answer, KeyFigure, PlanSummary, ToDo, Verdict
from reliscope.views.verdicts import Call


def answer(planning: Planning) -> Answer:
    if not planning.has_choice:
        return _without_costs(planning)
    summary = PlanSummary(
        amount(planning.joint.plan.cost), to_do(planning), {t.title: t.verdict for t in planning.targets if t.verdict}
    )
    remarks, warnings = tuple(_remarks(planning)), _warnings(planning)
    return Answer(
        _headline(planning), _advice(planning), _figures(planning), _verdict(planning), remarks, warnings, plan=summary
    )


def to_do(planning: Planning) -> tuple[ToDo, ...]:
    project, titles = planning.joint.project, planning.titles
    priced = (
        ToDo(wording.in_full(step, project), amount(step.cost), tuple(titles[key] for key in helped))
        for step, helped in planning.ranked
    )
    return (*priced, *(ToDo(text, "", (titles[key],)) for key, text in planning.unpriced))


def _verdict(planning: Planning) -> Verdict | None:
    """A target that is set here counts here. The profile's is repeated only where the plan is about nothing else."""
    verdict = next((target.verdict for target in planning.targets if target.key == PROFILE), None)
    if verdict is None or not (planning.settings["target"] or len(planning.targets) == 1):
        return None
    return replace(verdict, counts=planning.has_own_target)


def _missed(planning: Planning) -> list[PlannedTarget]:
    return [target for target in planning.targets if not target.is_reached]


def _doubtful(planning: Planning) -> list[PlannedTarget]:
    return [t for t in planning.targets if t.is_reached and t.after and t.after.call is not Call.MET]


def _titles(targets: Sequence[PlannedTarget]) -> str:
    return listed([target.title for target in targets], len(targets))


def _work(planning: Planning) -> str:
    plan, others = planning.joint.plan, planning.unpriced
    spend = [f"spend {amount(plan.cost)} on {counted(len(plan.steps), 'action')}"] if plan.steps else []
    return " and ".join(spend + ([f"take {counted(len(others), 'unpriced step')}"] if others else []))


def _headline(planning: Planning) -> str:
    joint, work, total = planning.joint, _work(planning), len(planning.targets)
    if not total:
        return _without_targets(planning)
    every, missed = {1: "the target", 2: "both targets"}.get(total, f"all {total} targets"), _missed(planning)
    if not missed and not work:
        if doubtful := _doubtful(planning):
            return f"The main figures need no spending, but {_titles(doubtful)} cannot be called met."
        return f"{'The target is' if total == 1 else 'Every target is'} met already: nothing need be spent."
    close = len(_doubtful(planning))
    reach = f"reach {every}" + (
        f", {'but' if close == total else f'{close} of them'} without a safe margin" if close else ""
    )
    if not missed and joint.whole_budget:
        return f"Less than the budget is enough: {work} to {reach}."
    if not missed:
        return f"{work.capitalize()} to {reach}."
    if joint.unlimited and len(joint.unlimited.missed) < len(joint.plan.missed):
        lead = f"The budget of {amount(joint.budget or 0)} falls short"
    else:
        lead = f"{'No plan' if (joint.unlimited or joint.plan).gap is not None else 'No plan found'} reaches {every}"
    if not work:
        return f"{lead}{': no useful action fits it' if joint.unlimited else ': no action helps'}."
    reached = total - len(missed)
    return f"{lead}: {work} to {f'reach {reached} of {total}' if reached else 'come closest'}."


def _without_targets(planning: Planning) -> str:
    joint = planning.joint
    if not joint.plan.steps:
        return "No useful action fits the budget." if joint.unlimited else "No action improves any figure."
    spend, key = _work(planning).capitalize(), planning.ranked[0][1][:1] or list(joint.plan.figures)[:1]
    now, after = joint.now.figures[key[0]], joint.plan.figures[key[0]]
    odds = [formats.one_in(figure.failure) for figure in (now, after)]
    if key[0] == PROFILE and now.failure < 0.1 and after.failure > 0 and odds[0] != odds[1]:
        return f"{spend}: failed missions fall from 1 in {odds[0]} to 1 in {odds[1]}."
    before, then = (planning.reading(key[0], figure) for figure in (now, after))
    return f"{spend}: {planning.measure(key[0]).lower()} goes from {before} to {then}."


def _advice(planning: Planning) -> str:
    joint = planning.joint
    if missed := _missed(planning):
        if joint.unlimited and len(joint.unlimited.missed) < len(joint.plan.missed):
            what = "them all" if len(missed) == len(joint.plan.missed) and not joint.unlimited.missed else "more"
            what = "it" if len(missed) == 1 else what
            return (
                f"Still missed: {_titles(missed)}. To reach {what}, the plan would cost {amount(joint.unlimited.cost)}."
            )
        if blank := [target for target in missed if target.verdict is None]:
            return f"{_titles(blank)} cannot be planned without a result. See to that first."
        if joint.project.steps and not joint.project.has_costs:
            return f"Still missed: {_titles(missed)}. Give the actions their costs, so that the plan can use them."
        if idle := [t for t in missed if t.key in joint.untouched or t.key not in joint.project.models]:
            rest = [target for target in missed if target not in idle]
            return f"No action reaches {_titles(idle)}.{f' Those for {_titles(rest)} are too weak.' if rest else ''}"
        if not joint.out_of_reach:
            return f"Still missed: {_titles(missed)}. What helps one target harms or excludes what another needs."
        return f"The actions are too weak to reach the target of {_titles(missed)}. Add further or stronger ones."
    if doubtful := _doubtful(planning):
        is_spent = len(joint.plan.steps) >= len(joint.project.steps)
        cure = (
            "For a margin, add further actions, or get more test evidence."
            if planning.settings["sure"] or is_spent
            else "For a margin, aim for a 90% chance."
        )
        return f"{_titles(doubtful)} would then be too close to call. {cure}" if _work(planning) else cure
    if first := to_do(planning)[:1]:
        return f"First step: {first[0].text}{first[0].cost and f', for {first[0].cost}'}."
    if planning.targets:
        return "A higher target would give a plan."
    return f"The cheapest costs {amount(min(s.cost for s in joint.unlimited.steps))}." if joint.unlimited else ""


def _figures(planning: Planning) -> tuple[KeyFigure, ...]:
    joint, plan = planning.joint, planning.joint.plan
    budget = "" if joint.budget is None else f"of {amount(joint.budget)}"
    figures = [
        KeyFigure("Cost", amount(plan.cost), budget or ("without the unpriced steps" if planning.unpriced else ""))
    ]
    if len(planning.targets) > 1:
        calls = [target.after.call for target in planning.targets if target.after]
        today = sum(target.verdict.call is Call.MET for target in planning.targets if target.verdict)
        close = f"{calls.count(Call.CLOSE)} too close to call; " if Call.CLOSE in calls else ""
        meaning = "Once every step is done. With uncertain inputs, a target is met at a chance of 90% or more."
        value = f"{calls.count(Call.MET)} of {len(planning.targets)}"
        figures.append(KeyFigure("Targets met after", value, f"{close}{today} met today", meaning))
    else:
        for key in [t.key for t in planning.targets if t.key in plan.figures] or list(plan.figures)[:2]:
            label = f"{'Reliability' if key == PROFILE else planning.measure(key)} after"
            now, after = (planning.reading(key, each.figures[key]) for each in (joint.now, plan))
            figures.append(KeyFigure(label, after, f"now {now}", "Once every action of the plan is done."))
        for estimate in (t.after for t in planning.targets if t.after and t.after.chance_text):
            meaning = "Allowing for uncertain inputs. A target is met at 90% or more."
            figures.append(KeyFigure("Chance of the target", estimate.chance_text, WITH_THE_PLAN, meaning))
    return (*figures, _proof(plan))


def _proof(plan: JointPlan) -> KeyFigure:
    if plan.proven:
        value = "Proven cheapest" if plan.is_cheapest else "Proven closest" if plan.missed else "Proven best"
        return KeyFigure("Plan", value, help="Every other allowed set of these actions was ruled out.")
    if plan.gap is None:
        return KeyFigure("Plan", "Best found", "not proven", "Its figures are exact, but a better plan may exist.")
    measure = "cost" if plan.is_cheapest else "weighted chance of failure"
    explanation = f"The best plan's {measure} is lower than this one's by at most this share."
    return KeyFigure("Gap to the best", f"≤ {wording.share_rounded_up(plan.gap)}", "not proven", explanation)


def _remarks(planning: Planning) -> Iterator[str]:
    joint, plan = planning.joint, planning.joint.plan
    yield from (f"{wording.shortfall(target)}." for target in _missed(planning))
    if PROFILE in joint.out_of_reach and planning.cuts and planning.cuts.needed_cuts:
        yield f"{_needed_cut(planning.cuts).removesuffix('.')}, from what they are today."
    if (more := joint.whole_budget) and more.cost > plan.cost:
        moved = [
            f"{planning.titles[key]} to {planning.reading(key, figure)}"
            for key, figure in more.figures.items()
            if planning.reading(key, figure) != planning.reading(key, plan.figures[key])
        ]
        buys = f"{counted(len(more.steps), 'action')} for {amount(more.cost)}"
        yield f"The whole budget would buy {buys}{f', and bring {listed(moved, 4)}' if moved else ''}."
    apart = [
        t
        for t in planning.targets
        if t.key not in joint.project.models and t.verdict and t.verdict.call is not Call.MET
    ]
    if apart and plan.steps:
        yield f"The priced actions get no credit in {_titles(apart)}, where only new records change the figures."
    if planning.has_own_target:
        yield "The mission target here takes the place of the Operational profile's."
    if not planning.targets:
        yield "No target is set, so the plan prevents as many failures as it can. Set one on a method's page."
    if not plan.proven and plan.gap is not None:
        limit = amount(float(f"{plan.cost * (1 - plan.gap):.6g}") * 0.99999 // 1)
        yield "The search stopped at its limit" + (
            f", but no plan for less than {limit} meets the targets." if plan.is_cheapest else "."
        )
    if joint.project.solved.tree and joint.project.solved.tree.bounds:
        yield "The fault tree is known only within bounds, and the plan goes by the upper one."
    system = joint.project.solved.system
    if system and any(step.kind == SUBSYSTEM for step in plan.steps) and joint.project.has_costs:
        yield "The spares are chosen together with the actions, so their prices must be in the same unit."
    if system and system.counts_working_units:
        chosen = joint.project.solved.spares
        price = f", which cost {amount(system.plan(chosen.parts, 0 * chosen.spares).cost)}" if chosen else ""
        yield f"The cost leaves out the working units that Redundancy chose{price}."


def _warnings(planning: Planning) -> tuple[str, ...]:
    steps, project = planning.joint.plan.steps, planning.joint.project
    ideal = [wording.part(s, project) for s in steps if s.kind == TOOL and s.action == SPARE and s.effect == 1]
    if not ideal:
        return ()
    return (
        f"The plan counts on a spare taking over every failure of {listed(ideal, 3)}, but copies of one program "
        "often fail together. Give the share of failures that the spare can take over as its effect.",
    )


def _needed_cut(result: PlanResult) -> str:
    needed = suggested(result.needed_cuts)
    count = len(needed.tools)
    whose = f"the rate of {wording.tools(result, needed)}" if count == 1 else f"the rates of the top {count:,} tools"
    return f"To {wording.goal(result)}, cut {whose} by {wording.share_rounded_up(needed.cut)}."


def _without_costs(planning: Planning) -> Answer:
    lacking = "Give the actions their costs" if planning.joint.project.steps else "List what you could do, with costs,"
    advice, result, verdict = f"{lacking} to get a plan.", planning.cuts, _verdict(planning)
    unmet = [target for target in planning.targets if not (target.verdict and target.verdict.call is Call.MET)]
    others = [f"Not met today: {_titles(unmet)}."] if any(target.key != PROFILE for target in unmet) else []
    if result is None or (others and PROFILE not in planning.joint.now.missed):
        met = KeyFigure("Targets met today", f"{len(planning.targets) - len(unmet)} of {len(planning.targets)}")
        fine = "Every target is met already." if planning.targets else "No target is set, and no action has a cost."
        return Answer(others[0] if others else fine, advice, (met,) if planning.targets else (), verdict)
    now = KeyFigure("Reliability now", wording.reliability(result, result.now))
    if result.meets_target(result.now):
        headline = (
            "The main figure meets the target, but not safely."
            if unmet
            else "The target is met already: no rate need fall."
        )
        return Answer(headline, advice, (now,), verdict)
    if not result.needed_cuts:
        return Answer("No mission fails, so there is nothing to improve.", "", (now,))
    needed = suggested(result.needed_cuts)
    cut, count = wording.share_rounded_up(needed.cut), len(needed.tools)
    figures = (
        now,
        KeyFigure("Cut needed", cut, help="The same share of each of these tools' failure rates."),
        KeyFigure("Tools to improve", f"{count:,}", f"of {len(result.profile.asts):,}"),
    )
    return Answer(_needed_cut(result), f"Improve {wording.tools(result, needed)}.", figures, verdict, (*others, advice))
