"""The improvement plan's result tables."""

import math

import numpy as np
import pandas as pd

from engine.errors import rows_phrase
from engine.plan import PlanResult
from engine.plan.choices import ImprovementPlan
from engine.plan.curve import Curve
from engine.plan.joint.analysis import JointPlan
from engine.plan.joint.parts import Slot, Step
from reliscope.methods.plan import wording
from reliscope.methods.plan.planning import Planning
from reliscope.views import formats
from reliscope.views.formats import amount
from reliscope.views.parts import Format, ResultTable

_FAILURE = "Chance of failure"
_FORMATS: dict[str, Format] = {
    **dict.fromkeys(("Cost", "Spent so far", "Spend"), amount),
    **dict.fromkeys((_FAILURE, "Fails now", "Fails after"), formats.probability),
    "Share of missions": formats.percent,
    **dict.fromkeys(("Rate now (per hour)", "Rate after (per hour)"), formats.rate),
    **dict.fromkeys(("Fails now (per run)", "Fails after (per run)"), formats.probability),
    "Cut needed": wording.share_rounded_up,
}


def result_tables(planning: Planning) -> list[ResultTable]:
    tables = [steps(planning), targets(planning), *other_plans(planning), candidates(planning)]
    if tools := planning.tools:
        tables += [*([profiles(tools, tools.plan)] if tools.plan else []), new_rates(tools), needed_cuts(tools)]
        tables += [spending(tools.curve)] if tools.curve and planning.is_about_tools_alone else []
    return [table for table in tables if len(table.frame)]


def steps(planning: Planning) -> ResultTable:
    """The plan's actions and spares, and then the steps that have no price."""
    chosen, unpriced = [step for step, _ in planning.ranked], [text for _, text in planning.unpriced]
    named = _named(planning, chosen)
    columns = {
        name: [*texts, *(unpriced if name == "Action" else [""] * len(unpriced))] for name, texts in named.items()
    }
    helped = [keys for _, keys in planning.ranked] + [(key,) for key, _ in planning.unpriced]
    costs = np.r_[[step.cost for step in chosen], np.full(len(unpriced), np.nan)]
    frame = pd.DataFrame({**columns, "Cost": costs, "Spent so far": np.cumsum(costs)})
    if len(planning.targets) > 1 or len(planning.joint.plan.figures) > 1:
        frame = frame.drop(columns="Spent so far")
        frame["Helps"] = [", ".join(planning.titles[key] for key in keys) for keys in helped]
    explained = {"Cost": "A step that another page asks for has no price."} if unpriced else {}
    return ResultTable("What to do, best value first", frame, _FORMATS, explained)


def targets(planning: Planning) -> ResultTable:
    rows = []
    for target in planning.targets:
        verdict, after = target.verdict, target.after
        today = verdict.today if verdict else None
        row = {"Page": target.title, "Target": verdict.target.removeprefix("of ") if verdict else ""}
        for when, estimate in (("Today", today), ("After", after)):
            row[when] = estimate.text if estimate else formats.NOT_APPLICABLE
            row[f"Chance {when.lower()}"] = estimate.chance_text if estimate else ""
        rows.append(row | {"Would then be": after.call.value if after else "not judged"})
    frame = pd.DataFrame(rows)
    frame = frame[[name for name in frame if (frame[name] != "").any()]]
    explained = {name: "The chance of meeting the target." for name in frame if name.startswith("Chance")}
    return ResultTable("Targets before and after", frame, help=explained)


def other_plans(planning: Planning) -> list[ResultTable]:
    """What more money would do."""

    def listing(title: str, plan: JointPlan) -> ResultTable:
        columns = {**_named(planning, plan.steps), "Cost": [step.cost for step in plan.steps]}
        return ResultTable(title, pd.DataFrame(columns), _FORMATS)

    joint = planning.joint
    others = (("What the whole budget buys", joint.whole_budget), ("The plan without a budget", joint.unlimited))
    return [listing(title, plan) for title, plan in others if plan and plan.cost > joint.plan.cost]


def candidates(planning: Planning) -> ResultTable:
    project, by_slot = planning.joint.project, dict[Slot, list[Step]]()
    for step in project.steps:
        by_slot.setdefault(step.slot, []).append(step)
    rivals = [[other.row or 0 for other in by_slot[step.slot] if step.excludes(other)] for step in project.steps]
    shares = planning.prevented_alone
    prevented = {
        planning.titles[key] if len(shares) > 1 else "Failures prevented": each for key, each in shares.items()
    }
    columns = {"Row": [step.row for step in project.steps], **_named(planning, project.steps), **prevented}
    columns["Excludes"] = [rows_phrase(rows) if rows else "" for rows in rivals]
    if project.has_costs:
        chosen = set(planning.joint.plan.steps)
        columns["Cost"] = [step.cost for step in project.steps]
        columns["In the plan"] = ["yes" if step in chosen else "" for step in project.steps]
    explained = {
        "Row": "In the Actions table.",
        **dict.fromkeys(prevented, "The share of today's failures that is prevented if only this action is taken."),
        "Excludes": "Alternatives to this action: no plan takes both.",
    }
    shown = {**_FORMATS, **dict.fromkeys(prevented, formats.percent)}
    return ResultTable("Each action alone", pd.DataFrame(columns), shown, explained)


def needed_cuts(result: PlanResult) -> ResultTable:
    cuts = result.needed_cuts
    frame = pd.DataFrame(
        {
            "Top tools": [len(needed.tools) for needed in cuts],
            "Which": [wording.tools(result, needed) for needed in cuts],
            "Cut needed": [needed.cut for needed in cuts],
            "Reliability if perfect": [math.exp(-needed.best_loss) for needed in cuts],
            "Fails if perfect": [-math.expm1(-needed.best_loss) for needed in cuts],
        }
    )
    return ResultTable(
        f"Cuts that {wording.goal(result)}",
        frame,
        {**_FORMATS, "Fails if perfect": formats.probability},
        {"Cut needed": "The share by which each of these tools' rates must fall. Empty if even 100% is not enough."},
        {"Reliability if perfect": "Fails if perfect"},
    )


def profiles(result: PlanResult, plan: ImprovementPlan) -> ResultTable:
    frame = pd.DataFrame(
        {
            "Profile": result.profile.profiles.index,
            "Share of missions": result.profile.profiles["probability"].to_numpy(),
            "Reliability now": np.exp(-result.now.exposures),
            "Reliability after": np.exp(-plan.exposures),
            "Fails now": -np.expm1(-result.now.exposures),
            "Fails after": -np.expm1(-plan.exposures),
        }
    )
    complements = {"Reliability now": "Fails now", "Reliability after": "Fails after"}
    return ResultTable("Profiles before and after", frame, _FORMATS, complements=complements)


def new_rates(result: PlanResult) -> ResultTable:
    names, tools = [*result.tool_rates, *result.tool_chances], result.profile.asts
    frame = pd.DataFrame({"Tool": names})
    for now, after, column, values in (
        ("Rate now (per hour)", "Rate after (per hour)", "failure_rate", result.tool_rates),
        ("Fails now (per run)", "Fails after (per run)", "chance_per_run", result.tool_chances),
    ):
        if values:
            frame[now], frame[after] = (
                tools[column].loc[names].to_numpy(),
                [values.get(name, math.nan) for name in names],
            )
    return ResultTable("Failure rates before and after", frame, _FORMATS)


def spending(curve: Curve) -> ResultTable:
    columns = {"Spend": curve.costs, "Reliability": np.exp(-curve.losses), _FAILURE: -np.expm1(-curve.losses)}
    title = "Reliability against spend"
    return ResultTable(title, pd.DataFrame(columns), _FORMATS, complements={"Reliability": _FAILURE})


def _named(planning: Planning, chosen: list[Step]) -> dict[str, list[str]]:
    descriptions = [step.description for step in chosen]
    named = {"Action": [wording.sentence(step, planning.joint.project) for step in chosen]}
    return named | ({"Description": descriptions} if any(descriptions) else {})
