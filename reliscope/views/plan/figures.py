"""The improvement plan's charts."""

import math

import numpy as np
import plotly.graph_objects as go

from engine.plan import PlanResult
from engine.plan.choices import Plan
from engine.plan.curve import Curve
from engine.plan.exposure import allowed_loss
from engine.plan.needed_cuts import suggested
from reliscope.views import charts, formats
from reliscope.views.plan import wording
from reliscope.views.redundancy.odds_axis import PLAIN_TICKS
from reliscope.views.redundancy.wording import amount

_MOST_POINTS = 600
# Below this chance of failure, reliabilities all read 0.9999…, so the curve shows the failure instead.
_NEARLY_PERFECT = 1e-4


def spending(result: PlanResult, plan: Plan, curve: Curve) -> go.Figure:
    as_failure = 0 < result.now.unreliability < _NEARLY_PERFECT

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
        level = height(allowed_loss(result.target))
        charts.add_target(chart, [0, costs[-1]], [level, level], f"Target {formats.target(result.target)}")
    return chart.update_layout(xaxis=PLAIN_TICKS)


def value_for_money(result: PlanResult, plan: Plan) -> go.Figure:
    subtitle = "Each action taken alone. The best buys are at the upper left."
    chart = charts.figure("What each action costs and brings", "Cost", "Failed missions prevented", 380, subtitle)
    chosen = set(plan.actions)
    for name, is_in, symbol, colour in (
        ("In the plan", True, "star", charts.ORANGE),
        ("Left out", False, "circle-open", charts.BLUE),
    ):
        shown = [
            (action, wording.prevented(result, gain))
            for action, gain in zip(result.actions, result.gains, strict=True)
            if (action in chosen) == is_in
        ]
        chart.add_scatter(
            x=[action.cost for action, _ in shown],
            y=[share for _, share in shown],
            name=name,
            mode="markers+text" if len(result.actions) <= 30 else "markers",
            text=[charts.text(action.tool + (action.module and f" / {action.module}"), 20) for action, _ in shown],
            textposition="middle right",
            marker={"symbol": symbol, "size": 13 if is_in else 10, "color": colour, "line": {"width": 2 * (not is_in)}},
            hoverinfo="text",
            hovertext=[
                charts.hover(
                    wording.sentence(action),
                    action.description,
                    f"Costs {amount(action.cost)}",
                    f"Prevents {formats.percent(share)} of the failed missions",
                )
                for action, share in shown
            ],
        )
    return chart.update_layout(
        xaxis={**PLAIN_TICKS, "rangemode": "tozero"}, yaxis={"tickformat": ".3~%", "rangemode": "tozero"}
    )


def needed_cuts(result: PlanResult) -> go.Figure:
    cuts, advised = result.needed_cuts, suggested(result.needed_cuts)
    subtitle = "The more tools share the work, the smaller the cut. No bar: even perfect tools would not be enough."
    title = f"How far the top tools' rates must fall to {wording.goal(result)}"
    chart = charts.figure(title, "Tools improved, those that matter most first", "Cut in each rate", 380, subtitle)
    chart.add_bar(
        x=list(range(len(cuts))),
        y=[0 if math.isnan(needed.cut) else needed.cut for needed in cuts],
        text=[wording.needed_cut(needed.cut) + ("<br>suggested" if needed is advised else "") for needed in cuts],
        textposition="outside",
        cliponaxis=False,
        marker_color=[charts.ORANGE if needed is advised else charts.BLUE for needed in cuts],
        hoverinfo="text",
        hovertext=[
            charts.hover(
                wording.tools(needed, 10),
                f"Cut needed: {wording.needed_cut(needed.cut)}",
                f"Reliability if they never failed: {wording.at_loss(needed.best_loss, result.target)}",
            )
            for needed in cuts
        ],
    )
    labels = [*(f"Top {len(needed.tools):,}" for needed in cuts[:-1]), f"All {len(cuts[-1].tools):,}"]
    return chart.update_layout(xaxis=charts.named_axis(labels), yaxis={"tickformat": ".3~%", "rangemode": "tozero"})
