"""The operational profile's charts."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.numeric import typed_complement
from engine.profile import ProfileResult
from engine.tables.cells.names import is_among
from reliscope.methods.profile.answer import advised_tools, common_duration, tool_label
from reliscope.methods.profile.tables import MEASURES
from reliscope.views import charts, formats

_ADVICE = ("Fix 1st", "Fix 2nd", "Fix 3rd")
_MOST_BARS = 30
_MOST_CURVES = 5
_MOST_TILES = (60, 400, 1500)
_MOST_WINDOWS = 60


def ranking(result: ProfileResult, measure: str) -> go.Figure:
    """The tools from worst to best by one of `MEASURES`, with their cumulative share."""
    label, meaning = MEASURES[measure]
    everything = result.asts[measure].fillna(0.0)
    if measure == "rate_share" and result.split_exposure:
        meaning = "Tools that fail per run have no rate per hour, and so no share here. Rank by gain to compare all."
    places = np.argsort(-everything.to_numpy(), kind="stable")[:_MOST_BARS]
    shown = everything.iloc[places]
    cumulative = shown.cumsum() / (everything.sum() or math.nan)
    scope = f"The top {len(shown)} of {len(everything):,} tools" if len(shown) < len(everything) else "Tools"
    x_title = "Gain in mission reliability" if measure == "gain" else label
    chart = charts.figure(f"{scope} ranked by {label.lower()}", x_title, "", 190 + 22 * len(shown), meaning)
    tools = result.asts.iloc[places].to_dict("index")
    hovers = [
        charts.hover(
            charts.described(name, tool["description"]),
            f"Weight {formats.percent(tool['weight'])}",
            f"Gain {formats.probability(tool['gain'])}",
            f"Chance of failure {formats.probability(tool['chance_per_run'])} per run"
            if math.isnan(tool["failure_rate"])
            else f"Failure rate {formats.rate(tool['failure_rate'])} per hour",
            f"Cumulative share {formats.percent(min(share, 1.0))}",
        )
        for (name, tool), share in zip(tools.items(), cumulative.tolist(), strict=True)
    ]
    common = {"y": list(range(len(shown))), "hovertext": hovers, "hoverinfo": "text"}
    # The advice goes by gain, so under another measure it need not be the first bars.
    advice = dict(zip(advised_tools(result), _ADVICE, strict=False))
    chart.add_bar(
        x=shown.tolist(),
        orientation="h",
        name=label,
        marker_color=[charts.DEEP_GREEN if name in advice else charts.BLUE for name in shown.index],
        text=[advice.get(name, "") for name in shown.index],
        textangle=0,
        textposition="inside",
        showlegend=False,
        insidetextfont_color="white",
        **common,
    )
    line = {"color": charts.ORANGE}
    chart.add_scatter(
        x=cumulative.tolist(), name="Cumulative share", xaxis="x2", mode="lines+markers", line=line, **common
    )
    return chart.update_layout(
        yaxis={
            **charts.named_axis(f"{name} {tool['description']}".strip() for name, tool in tools.items()),
            "autorange": "reversed",
        },
        xaxis={"tickformat": None if measure == "gain" else ".3~%", "rangemode": "tozero", "showgrid": True},
        xaxis2={
            "overlaying": "x",
            "side": "top",
            "automargin": True,
            "title": "Cumulative share",
            "range": [0, 1.05],
            "tickmode": "linear",
            "dtick": 0.5,
            "tickformat": ".0%",
            "showgrid": False,
        },
    )


def over_time(result: ProfileResult, target: float | None) -> go.Figure:
    """R(t) for the system and its likeliest profiles, as all durations scale together."""
    limit = math.inf if target is None else result.longest_scale(target)
    scales = np.linspace(0, max(2.0, 1.25 * limit if math.isfinite(limit) else 0), 121)
    each = common_duration(result)
    hours = result.mean_duration if each is None else each
    system = result.unreliability_at(scales)
    as_failure = 0 < system[-1] < charts.NEARLY_PERFECT
    profiles = (
        result.profiles.nlargest(_MOST_CURVES, "probability") if len(result.profiles) > 1 else result.profiles[:0]
    )
    across = "Average length of a mission (hours)" if each is None else "Duration of each activity (hours)"
    if result.side_by_side == len(result.activities):
        across, hours = "Length of a mission (hours)", result.mean_duration
    remarks = [f"With the {_MOST_CURVES} likeliest profiles."] if len(result.profiles) > _MOST_CURVES else []
    remarks += ["Tools that fail per run count the same at any length."] if result.split_exposure else []
    chart = charts.figure(
        "Chance of failure as missions get longer" if as_failure else "Reliability as missions get longer",
        across,
        "Chance of failure" if as_failure else "Reliability R(t)",
        height=430,
        subtitle=" ".join(remarks),
    )

    def add(name: str, at: np.ndarray, failure: np.ndarray, **style: object) -> None:
        hovers = [
            charts.hover(name, formats.duration(scale * hours), f"Reliability {formats.probability(1 - q, q)}")
            for scale, q in zip(at, failure, strict=True)
        ]
        y = failure if as_failure else 1 - failure
        chart.add_scatter(x=at * hours, y=y, name=charts.text(name, 30), hovertext=hovers, hoverinfo="text", **style)

    add("All missions", scales, system, mode="lines", line=charts.line_style(0, width=3.5))
    places = result.profiles.index.get_indexer(profiles.index)
    fixed, growing = (part[places] for part in result.exposure_parts)
    for index, name in enumerate(profiles.index, start=1):
        add(
            name,
            scales,
            -np.expm1(-fixed[index - 1] - scales * growing[index - 1]),
            mode="lines",
            line=charts.line_style(index),
        )
    marker = {"size": 11, "color": charts.BLUE}
    add("Now", np.ones(1), np.array([result.unreliability]), mode="markers", marker=marker)
    if target is not None:
        allowed = typed_complement(target)
        level = allowed if as_failure else target
        charts.add_target(chart, [0, scales[-1] * hours], [level, level], f"Target {formats.target(target)}")
        if math.isfinite(limit) and (limit > 0 or system[0] <= allowed):
            marker = {"size": 12, "symbol": "diamond", "color": charts.RED}
            add("Longest on target", np.array([limit]), np.array([allowed]), mode="markers", marker=marker)
    return chart


def drill_down(result: ProfileResult) -> go.Figure:
    """Activities, their tools and those tools' modules, sized by the failures expected in one run."""
    modules = result.modules.assign(module=result.modules["module"].replace("", "(unnamed)"))
    levels = ["activity", "ast", "module"] if (result.modules["module"] != "").any() else ["activity", "ast"]
    total = modules["exposure"].sum() or 1.0
    ids: dict[tuple[str, ...], int] = {(): 0}
    tiles = [{"parent": "", "label": "All activities", "rest": 1.0, "hover": "All activities", "colour": charts.SLATE}]
    for depth, noun in enumerate(("Activity", "Tool", "Module")[: len(levels)], start=1):
        exposures = modules.groupby(levels[:depth], sort=False)["exposure"].sum().nlargest(_MOST_TILES[depth - 1])
        for key, exposure in exposures.items():
            path = key if depth > 1 else (key,)
            if path[:-1] not in ids:
                continue
            parent, ids[path], share = ids[path[:-1]], len(tiles), exposure / total
            tiles[parent]["rest"] -= share
            failure = formats.probability(-math.expm1(-exposure))
            name = tool_label(result, path[-1]) if depth == 2 else path[-1]
            hover = charts.hover(
                f"{noun} {name}", f"Chance of failure per run {failure}", f"{formats.percent(share)} of all"
            )
            label = f"{noun} {charts.text(name, 40)} · {formats.percent(share)}"
            colour = (charts.DEEP_BLUE, charts.DEEP_GREEN, charts.SLATE)[depth - 1]
            tiles.append({"parent": str(parent), "label": label, "rest": share, "hover": hover, "colour": colour})
    frame = pd.DataFrame(tiles)
    subtitle = "Area is the failures expected in one run. Click a tile to open it, and the top bar to go back."
    chart = charts.figure("From activity to tool to module", height=480, subtitle=subtitle)
    chart.add_treemap(
        ids=[str(index) for index in frame.index],
        parents=frame["parent"].tolist(),
        labels=frame["label"].tolist(),
        values=frame["rest"].clip(lower=0).tolist(),
        hovertext=frame["hover"].tolist(),
        hoverinfo="text",
        marker={"colors": frame["colour"].tolist(), "line": {"color": "white", "width": 1}},
        textfont={"color": "white"},
        maxdepth=3,
        pathbar_visible=False,
    )
    return chart.update_layout(uniformtext_mode="hide")


def tools_with_windows(result: ProfileResult) -> list[str]:
    """Worst first."""
    timed = result.modules.dropna(subset=["start", "end"])["ast"]
    return result.asts[is_among(result.asts.index, timed)].sort_values("weight", ascending=False).index.tolist()


def time_windows(result: ProfileResult, tool: str) -> go.Figure:
    everything = result.modules[result.modules["ast"] == tool].dropna(subset=["start", "end"])
    modules = everything.head(_MOST_WINDOWS)
    names = modules["module"].replace("", "(unnamed)")
    if modules["activity"].nunique() > 1:
        names = names + " in " + modules["activity"]
    in_hours = result.windows_in_hours
    chart = charts.figure(
        f"When the modules of {tool_label(result, tool)} run",
        f"Time since the activity began ({'hours' if in_hours else 'as in the table'})",
        "Module",
        height=max(260, 140 + 22 * len(modules)),
        subtitle=f"The first {_MOST_WINDOWS} of {len(everything):,} modules." if len(modules) < len(everything) else "",
    )
    time = formats.duration if in_hours else formats.number
    rates = [
        f"{formats.probability(-math.expm1(-exposure))} per run"
        if math.isnan(rate)
        else f"{formats.rate(rate)} per hour"
        for rate, exposure in zip(modules["failure_rate"], modules["per_try"], strict=True)
    ]
    chart.add_bar(
        y=list(range(len(modules))),
        base=modules["start"].tolist(),
        x=(modules["end"] - modules["start"]).tolist(),
        orientation="h",
        marker_color=charts.BLUE,
        text=rates,
        textposition="outside",
        hovertext=[
            charts.hover(f"Module {name}", f"From {time(start)} to {time(end)}", f"Failure rate {rate}")
            for name, start, end, rate in zip(names, modules["start"], modules["end"], rates, strict=True)
        ],
        hoverinfo="text",
    )
    # Room for the last bar's label.
    across = {"showgrid": True, "autorangeoptions": {"include": 1.15 * modules["end"].max()}}
    return chart.update_layout(yaxis={**charts.named_axis(names), "autorange": "reversed"}, xaxis=across)
