"""The plan as JSON, and its headline figures."""

from typing import Any

from engine.plan import PlanResult
from engine.plan.joint.analysis import JointPlan
from reliscope.methods.plan import wording
from reliscope.methods.plan.planning import PlannedTarget, Planning


def project_json(planning: Planning) -> dict[str, Any]:
    """What `reliscope plan --json` prints."""
    joint, plan, targets = planning.joint, planning.joint.plan, dict[str, Any]()
    for target in planning.targets:
        # A method's further targets are named after their measures.
        measure = target.verdict.measure.lower().replace(" ", "_") if target.verdict else ""
        targets[f"{target.key}_{measure}" if target.key in targets else target.key] = _target(planning, target)

    def brief(of: JointPlan) -> dict[str, Any]:
        actions = sorted(step.description or wording.sentence(step, joint.project) for step in of.steps)
        return {"cost": of.cost, "actions": actions, "proven": of.proven, "gap": of.gap}

    return {
        **brief(plan),
        "budget": joint.budget,
        "targets": targets,
        "steps": [
            {"row": s.row, "on": s.kind, "name": s.name, "module": s.module, "action": s.action}
            | {"effect": s.effect, "count": s.count, "cost": s.cost}
            for s, _ in planning.ranked
        ],
        "unpriced_steps": [text for _, text in planning.unpriced],
        "without_budget": joint.unlimited and brief(joint.unlimited),
        "whole_budget": joint.whole_budget and brief(joint.whole_budget),
    }


def _target(planning: Planning, target: PlannedTarget) -> dict[str, Any]:
    verdict, after, joint = target.verdict, target.after, planning.joint
    today = verdict.today if verdict else None
    is_fixed = target.key not in joint.project.models and not target.is_reached
    return {
        "target": verdict and verdict.goal,
        "before": today and today.value,
        "after": after and after.value,
        "met": target.is_reached,
        "chance_before": today and today.chance,
        "chance_after": after and after.chance,
        "verdict_before": today and today.call.value,
        "verdict_after": after and after.call.value,
        "out_of_reach": is_fixed or target.key in joint.out_of_reach,
    }


def to_json(planning: Planning) -> dict[str, Any]:
    return project_json(planning) | (_tools_json(planning.tools) if planning.tools else {})


def _tools_json(result: PlanResult) -> dict[str, Any]:
    chosen = result.plan
    return {
        "now": {"reliability": result.now.reliability, "unreliability": result.now.unreliability},
        "plan": chosen
        and {
            "cost": chosen.cost,
            "reliability": chosen.reliability,
            "unreliability": chosen.unreliability,
            "actions": [
                {"ast": a.tool, "module": a.module, "spare": a.is_spare, "effect": a.effect, "cost": a.cost}
                for a in sorted(chosen.actions, key=lambda action: action.row)
            ],
            "proven": result.proven,
            "bound": result.bound,
        },
        "tool_rates": dict(result.tool_rates),
        "tool_chances": dict(result.tool_chances),
        "needed_cuts": [{"top_tools": len(needed.tools), "cut": needed.cut} for needed in result.needed_cuts],
    }


def key_numbers(planning: Planning) -> dict[str, float | None]:
    plan, tools = planning.joint.plan if planning.has_choice else None, planning.joint.project.tools
    after = tools.figure(plan.taken, None) if tools and plan else None
    return {
        "reliability_now": tools.profile.reliability if tools else None,
        "cost": plan.cost if plan else None,
        "reliability": after.success if after else None,
        "unreliability": after.failure if after else None,
    }
