"""The operational profile's answer in words."""

import math

from engine.errors import listed
from engine.profile import ProfileResult
from engine.profile.missions import DEFAULT_PROFILE
from reliscope.views import formats, verdicts
from reliscope.views.charts import described
from reliscope.views.parts import Answer, KeyFigure

_TOOLS_NAMED = 3


def answer(result: ProfileResult, target: float | None) -> Answer:
    figures = [
        KeyFigure(
            "Mission reliability",
            formats.probability(result.reliability, result.unreliability, against=target),
            help="The chance that a mission ends without a software failure, averaged over the profiles.",
        ),
        KeyFigure("Chance of failure", formats.probability(result.unreliability, result.reliability)),
    ]
    headline, action, assumed = (
        _headline(result),
        _action(result),
        (*_assumed_mission(result), *result.remarks, *_next_tools(result)),
    )
    if target is None:
        return Answer(headline, action, tuple(figures), remarks=assumed)
    figure, remark = _longest_mission(result, target)
    verdict = verdicts.at_least(
        "Mission reliability", target, verdicts.success(result.reliability, result.unreliability, target)
    )
    return Answer(headline, action, (*figures, figure), verdict, (remark, *assumed))


def advised_tools(result: ProfileResult) -> list[str]:
    """The tools to fix, best first."""
    best = result.by_gain(_TOOLS_NAMED)
    return best.index[best["weight"] > 0].tolist()


def common_duration(result: ProfileResult) -> float | None:
    """The duration that all activities share, if they do."""
    durations = result.activities["duration"]
    return float(durations.iloc[0]) if durations.min() == durations.max() else None


def tool_label(result: ProfileResult, name: str) -> str:
    return described(name, result.asts.at[name, "description"])


def _headline(result: ProfileResult) -> str:
    if result.unreliability == 0:
        return "No mission fails: every tool that runs has a failure rate or a duration of 0."
    # A plain list of tools says nothing of a mission's length, so the figure must not be read without it.
    is_assumed = _is_plain_list(result) and result.depends_on_time
    ending = f", if a mission lasts {formats.duration(result.mean_duration)}." if is_assumed else "."
    if result.unreliability < 0.1:
        return f"About 1 mission in {formats.one_in(result.unreliability)} fails{ending}"
    if result.reliability >= 0.1:
        return f"About {100 * result.unreliability:.0f} missions in 100 fail{ending}"
    if result.reliability > 1e-12:
        return f"Only about 1 mission in {formats.one_in(result.reliability)} succeeds{ending}"
    return "Practically every mission fails. Check the units of the rates and durations."


def _is_plain_list(result: ProfileResult) -> bool:
    return result.side_by_side == len(result.activities)


def _assumed_mission(result: ProfileResult) -> tuple[str, ...]:
    """Every figure rests on this, so it must not hide among the notes."""
    length, each = formats.duration(result.mean_duration), common_duration(result)
    if list(result.profiles.index) != [DEFAULT_PROFILE]:
        # Tools that are steps of a profile take turns, unlike those of a plain list.
        if result.depends_on_time and each is not None and result.activities.index.equals(result.asts.index):
            return (f"Each step of a profile lasts {formats.duration(each)}, so the average mission lasts {length}.",)
        return ()
    lead = "A mission is taken to run"
    if not result.depends_on_time:
        has_calls = (result.modules["calls"] != 1).any()
        return (f"{lead} everything once{', with all its calls' if has_calls else ''}.",)
    if not _is_plain_list(result):
        beside = " Tools without an activity run beside the others." if result.side_by_side else ""
        return (f"{lead} everything once and to last {length}.{beside}",)
    if len(result.asts) == 1:
        return ()
    time = f"for {length}" if each == result.mean_duration else "each for its own time"
    return (f"A mission is taken to need all tools at the same time, {time}.",)


def _action(result: ProfileResult) -> str:
    advised = advised_tools(result)
    if not advised:
        return ""
    if len(result.asts) == 1:
        return "With a single tool there is nothing to rank: list several to see which to fix first."
    fix = f"Fix tool {tool_label(result, advised[0])} first"
    if not result.unreliability or result.reliability < 0.01:
        return f"{fix}."
    saved = formats.percent(min(result.asts.at[advised[0], "gain"] / result.unreliability, 1.0))
    return f"{fix}: a perfect one would prevent {saved} of the failed missions."


def _next_tools(result: ProfileResult) -> list[str]:
    others = [tool_label(result, name) for name in advised_tools(result)[1:]]
    return [f"Next to fix: {listed(others)}."] if others else []


def _longest_mission(result: ProfileResult, target: float) -> tuple[KeyFigure, str]:
    scale = result.longest_scale(target)
    explanation = "How long the average mission can last and still meet the target, with all durations scaled alike."
    if math.isinf(scale):
        return KeyFigure(
            "Longest mission", "no limit", help=explanation
        ), "The target holds however long a mission lasts."
    if scale == 0 and (least := float(result.unreliability_at(0.0))) > 0:
        chance = formats.percent(least)
        remark = f"No shorter mission meets the target: the tools that fail per run alone fail {chance} of missions."
        return KeyFigure("Longest mission", "none", help=explanation), remark
    mission = formats.duration(scale * result.mean_duration, at_most=True)
    figure = KeyFigure("Longest mission", mission, f"now {formats.duration(result.mean_duration)}", explanation)
    if scale == 0:
        return figure, "Only tools that never fail can meet a target of 1."
    each = common_duration(result)
    if _is_plain_list(result) and each == result.mean_duration:
        return figure, f"The target holds for missions of up to {mission}."
    if each is not None:
        limit = formats.duration(scale * each, at_most=True)
        return figure, f"The target holds for missions of up to {mission} on average, or {limit} per activity."
    return figure, f"The target holds for missions of up to {mission} on average, with all activities scaled alike."
