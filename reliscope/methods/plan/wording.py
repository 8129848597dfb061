"""The words that the answer, the tables and the charts share."""

import math
from decimal import ROUND_CEILING, Decimal

from engine.errors import listed
from engine.plan import PlanResult
from engine.plan.choices import ImprovementPlan
from engine.plan.joint.parts import COMPONENT, EVENT, SUBSYSTEM, TOOL, Step
from engine.plan.joint.project import JoinedProject
from engine.plan.needed_cuts import NeededCut
from engine.plan.tables import CUT, FASTER_REPAIR
from reliscope.methods.plan.planning import PlannedTarget
from reliscope.methods.plan.sources import READINESS
from reliscope.views import formats
from reliscope.views.charts import described, shortened
from reliscope.views.formats import amount


def part(step: Step, project: JoinedProject) -> str:
    if step.kind != TOOL or not project.tools:
        return shortened(step.name, 50)
    tool = f"tool {described(step.name, project.tools.profile.asts.at[step.name, 'description'])}"
    return f"module {shortened(step.module, 40)} of {tool}" if step.module else tool


def action_text(step: Step, project: JoinedProject) -> str:
    """What the step does, in lower case."""
    subject = part(step, project)
    if step.kind == SUBSYSTEM:
        return f"buy {formats.counted(step.count, 'spare')} for {subject}"
    if step.action == FASTER_REPAIR:
        return f"cut the repair time of {subject} by {share(step.effect)}"
    if step.action == CUT:
        what = {TOOL: "the rate of {}", EVENT: "“{}”", COMPONENT: "the failure rate of {}"}[step.kind]
        return f"cut {what.format(subject)} by {share(step.effect)}"
    limit = f" that covers {share(step.effect)} of failures" if step.effect < 1 else ""
    return f"add a spare for {subject}{limit}"


def sentence(step: Step, project: JoinedProject) -> str:
    text = action_text(step, project)
    return text[0].upper() + text[1:]


def brief(step: Step, project: JoinedProject) -> str:
    """For a chart's axis."""
    description = project.tools.profile.asts.at[step.name, "description"] if project.tools and step.kind == TOOL else ""
    name = shortened(f"{step.name}{step.module and f'/{step.module}'} {description}".strip(), 22)
    return f"{name}: {'repair' if step.action == FASTER_REPAIR else step.action} {share(step.effect)}"


def in_full(step: Step, project: JoinedProject) -> str:
    """With the user's own words first."""
    own = shortened(step.description, 80).rstrip(".")
    return f"{own}: {action_text(step, project)}" if own else sentence(step, project)


def shortfall(target: PlannedTarget) -> str:
    """By how much a target stays missed."""
    verdict, after = target.verdict, target.after
    if not (verdict and after):
        return f"{target.title} has no figure to judge"
    text = f"{target.title} ends at {after.text} against {verdict.target.removeprefix('of ')}"
    allowed, actual = (verdict.goal, after.value) if verdict.at_most else (1 - (verdict.goal or 0), 1 - after.value)
    if not allowed or target.key == READINESS or after.straddles or not actual > allowed:
        return text
    ratio = actual / allowed
    excess = (
        f"{share_rounded_up(ratio - 1)} more failures than"
        if ratio < 2
        else f"{formats.number(ratio, 2)} times the failures that"
    )
    return f"{text}, {excess} the target allows"


def share(value: float) -> str:
    """A share that the user typed, with all its digits."""
    return f"{amount(100 * value)}%"


def reliability(result: PlanResult, plan: ImprovementPlan) -> str:
    if plan.reliability == 0:
        return "almost 0"
    return formats.probability(plan.reliability, plan.unreliability, against=result.target)


def at_loss(loss: float, against: float | None = None) -> str:
    return formats.probability(math.exp(-loss), -math.expm1(-loss), against)


def share_rounded_up(cut: float) -> str:
    """Rounded up, so that a cut of the size shown does reach the goal, and a gap is never understated."""
    if math.isnan(cut):
        return "not enough"
    if cut >= 1:
        return "100%"
    decimals = max(1, -1 - math.floor(math.log10(min(cut, 1 - cut) or 1e-16)))
    percent = Decimal(f"{cut:.14g}").scaleb(2).quantize(Decimal(1).scaleb(-decimals), ROUND_CEILING)
    return f"{percent.normalize():f}%"


def tools(result: PlanResult, needed: NeededCut, most: int = 3) -> str:
    names = [described(name, result.profile.asts.at[name, "description"]) for name in needed.tools[: most + 1]]
    names += needed.tools[most + 1 :]
    return f"{'tool' if len(names) == 1 else 'tools'} {listed(names, most)}"


def goal(result: PlanResult) -> str:
    """What the needed cuts achieve."""
    if result.target is None or result.meets_target(result.now):
        return "halve the failed missions"
    return f"reach {formats.target(result.target)}"
