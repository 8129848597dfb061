"""The improvement plan's charts."""

import math

import numpy as np
import plotly.graph_objects as go

from engine.errors import listed
from engine.numeric import typed_loss
from engine.plan import PlanResult
from engine.plan.choices import ImprovementPlan
from engine.plan.curve import Curve
from engine.plan.needed_cuts import suggested
from reliscope.methods.plan import wording
from reliscope.methods.plan.planning import Planning
from reliscope.views import charts, formats
from reliscope.views.charts import PLAIN_TICKS
from reliscope.views.formats import amount

_MOST_POINTS = 600
_MOST_BARS = 25


def spending(result: PlanResult, plan: ImprovementPlan, curve: Curve) -> go.Figure:
    as_failure = 0 < result.now.unreliability < charts.NEARLY_PERFECT

    def height(loss: float) -> float:
        return -math.expm1(-loss) if as_failure else math.exp(-loss)

    points = np.unique(np.linspace(0, len(curve.costs) - 1, _MOST_POINTS).round().astype(int))
    is_whole = curve.is_complete and len(points) == len(curve.costs)
    what = "The best plan for every budget." if is_whole else "Good plans along the way; a budget may buy a bit more."
    measure = "Chance of failure" if as_failure else "Mission reliability"
    chart = charts.figure(f"{measure} against spend", "Spend (in the unit of your costs)", measure, 380, what)
    costs, losses = curve.costs[points].tolist(), curve.losses[points].tolist()
    chart.add_scatter(
        x=costs,
        y=list(map(height, losses)),
        name="What a budget buys",
        mode="lines" if len(costs) > 40 else "lines+markers",
        line={"color": charts.BLUE, "shape": "hv"},
        hoverinfo="text",
        hovertext=[
            charts.hover(f"Spend {amount(cost)}", f"Reliability {wording.at_loss(loss, result.target)}")
            for cost, loss in zip(costs, losses, strict=True)
        ],
    )
    for name, shown, symbol, colour in (
        ("Now", result.now, "circle", charts.GREY),
        ("The plan", plan, "star", charts.ORANGE),
    ):
        chart.add_scatter(
            x=[shown.cost],
            y=[height(shown.loss)],
            name=name,
            mode="markers",
            marker={"symbol": symbol, "size": 18 if symbol == "star" else 11, "color": colour},
            hoverinfo="text",
            hovertext=charts.hover(
                name, f"Spend {amount(shown.cost)}", f"Reliability {wording.reliability(result, shown)}"
            ),
        )
    ends = [height(result.now.loss), height(losses[-1])]
    if result.budget is not None and result.budget <= costs[-1]:
        line = {"color": charts.GREY, "dash": "dot", "width": 1.5}
        name = f"Budget {amount(result.budget)}"
        chart.add_scatter(x=[result.budget] * 2, y=ends, name=name, mode="lines", line=line, hoverinfo="name")
    # A target that was passed long ago would only squeeze the curve.
    if result.target is not None and not result.meets_target(result.now):
        level = height(typed_loss(result.target))
        charts.add_target(chart, [0, costs[-1]], [level, level], f"Target {formats.target(result.target)}")
    return chart.update_layout(xaxis=PLAIN_TICKS)


def value_for_money(planning: Planning) -> go.Figure:
    joint, by_method = planning.joint, planning.prevented_alone
    helped = [key for key, each in by_method.items() if (each > 0).any()]
    project, keys = joint.project, [key for key in joint.now.missed if key in helped] or helped
    gains = sum((by_method[key] for key in keys), np.zeros(len(project.steps))) / max(len(keys), 1)
    shares = dict(zip(project.steps, gains.tolist(), strict=True))
    prices = {action: action.cost / (100 * share) for action, share in shares.items() if share > 1e-200}
    shown, chosen = sorted(prices, key=prices.__getitem__)[:_MOST_BARS], set(joint.plan.steps)
    whose = (
        f"the failures of {listed([planning.titles[key] for key in keys], 4)}{', on average,' if len(keys) > 1 else ''}"
    )
    chart = charts.figure(
        f"The {len(shown)} best buys of {len(prices):,}" if len(shown) < len(prices) else "Actions by value for money",
        "Cost per 1%",
        height=190 + 24 * len(shown),
        subtitle=f"The cost of preventing 1% of {whose} with each action alone; shorter is better.",
    )
    for name, is_in, colour in (("In the plan (✓)", True, charts.ORANGE), ("Left out", False, charts.BLUE)):
        actions = [action for action in shown if (action in chosen) == is_in]
        chart.add_bar(
            x=[prices[action] for action in actions],
            y=[shown.index(action) for action in actions],
            orientation="h",
            width=0.8,
            name=name,
            marker_color=colour,
            text=["✓" if is_in else ""] * len(actions),
            textposition="outside",
            cliponaxis=False,
            hoverinfo="text",
            hovertext=[
                charts.hover(
                    wording.sentence(action, project),
                    action.description,
                    f"Costs {amount(action.cost)}",
                    f"Prevents {formats.percent(shares[action])} of those failures",
                )
                for action in actions
            ],
        )
    labels = charts.named_axis((wording.brief(action, project) for action in shown), 40)
    return chart.update_layout(barmode="overlay", xaxis=PLAIN_TICKS, yaxis={**labels, "autorange": "reversed"})


def needed_cuts(result: PlanResult) -> go.Figure:
    cuts, advised = result.needed_cuts, suggested(result.needed_cuts)
    subtitle = "The more tools share the work, the smaller the cut. No bar: even perfect tools would not be enough."
    title = f"How far the top tools' rates must fall to {wording.goal(result)}"
    chart = charts.figure(title, "Tools improved, those that matter most first", "Cut in each rate", 380, subtitle)
    chart.add_bar(
        x=list(range(len(cuts))),
        y=[0 if math.isnan(needed.cut) else needed.cut for needed in cuts],
        text=[wording.share_rounded_up(needed.cut) + ("<br>suggested" if needed is advised else "") for needed in cuts],
        textposition="outside",
        cliponaxis=False,
        marker_color=[charts.ORANGE if needed is advised else charts.BLUE for needed in cuts],
        hoverinfo="text",
        hovertext=[
            charts.hover(
                wording.tools(result, needed, 5),
                f"Cut needed: {wording.share_rounded_up(needed.cut)}",
                f"Reliability if they never failed: {wording.at_loss(needed.best_loss, result.target)}",
            )
            for needed in cuts
        ],
    )
    labels = [*(f"Top {len(needed.tools):,}" for needed in cuts[:-1]), f"All {len(cuts[-1].tools):,}"]
    return chart.update_layout(xaxis=charts.named_axis(labels), yaxis={"tickformat": ".3~%", "rangemode": "tozero"})
