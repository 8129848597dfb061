"""The fault tree's answer in words."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR

from engine.fault_tree import FaultTreeResult
from engine.fault_tree.result import Bounds
from reliscope.methods.fault_tree.wording import NAMED, count_text, in_quotes, rounded, some
from reliscope.views import formats, verdicts
from reliscope.views.charts import shortened
from reliscope.views.parts import Answer, KeyFigure

_ROUNDING = 1e-12
_MEASURE = "Top-event probability"
_CODE = re.compile(r"[A-Za-z]{0,4}[-_]?[0-9][0-9._-]*|TOP")


def answer(result: FaultTreeResult) -> Answer:
    today = _estimate(result)
    verdict = verdicts.at_most(_MEASURE, result.accepted, today) if result.accepted is not None and today else None
    remarks = []
    if result.timeline and any(law.is_restored for law in result.timeline.laws):
        remarks.append(
            "With repair, this is the chance of being down at that moment, not of an outage at any time before."
        )
    if result.longest_mission:
        limit = formats.duration(result.longest_mission, at_most=True)
        is_endless = result.longest_mission == float("inf")
        remarks.append(f"The target holds for {'any mission time' if is_endless else f'missions of up to {limit}'}.")
    warnings = list(result.remarks)
    if result.is_truncated:
        warnings.append("The tree is too entangled to solve exactly, so its chance is given as proven bounds.")
    elif result.bounds:
        where = some([name for name, module in result.modules.items() if module.depends_on_order])
        warnings.append(
            f"Under {where}, the order of failures in one instant changes the answer, so it has two bounds."
        )
    elif 0 in result.cut_sets_by_order:
        warnings.append("The top event occurs even when no event does. Check the houses and the negating gates.")
    elif not result.cut_sets_by_order:
        warnings.append("No combination of events causes the top event. Check the houses and the negating gates.")
    return Answer(_headline(result), _action(result), _figures(result), verdict, tuple(remarks), tuple(warnings))


def is_within(probability: float, limit: float) -> bool:
    return probability <= limit * (1 + _ROUNDING)


def bounds_text(bounds: Bounds) -> str:
    """Rounded outwards, so that what is shown is still proven."""
    digits = next((n for n in range(3, 7) if bounds.upper - bounds.lower > bounds.upper * 10 ** (1 - n)), 7)
    return f"{rounded(bounds.lower, ROUND_FLOOR, digits)} to {rounded(bounds.upper, ROUND_CEILING, digits)}"


def _estimate(result: FaultTreeResult) -> verdicts.Estimate | None:
    """With bounds, only the upper one can meet a target, and only the lower one can miss it."""
    accepted, probability, bounds = result.accepted, result.probability, result.bounds
    if accepted is None or probability is None:
        return None
    met = is_within(probability, accepted)
    if bounds is None:
        return verdicts.Estimate(probability, _probability_text(result), met)
    text = bounds_text(bounds)
    return verdicts.Estimate(
        probability, text, met, bounds, text, straddles=not met and is_within(bounds.lower, accepted)
    )


def _probability_text(result: FaultTreeResult) -> str:
    if result.bounds:
        return bounds_text(result.bounds)
    return formats.probability(result.probability, result.reliability, against=result.accepted)


def single_points_text(result: FaultTreeResult, most: int = NAMED) -> str:
    alone = result.single_points
    if not alone:
        return "No single event causes it alone." if any(result.cut_sets_by_order) else ""
    return f"{some(alone, most)} {'is a single point' if len(alone) == 1 else 'are single points'} of failure."


def _explained(result: FaultTreeResult, name: str) -> str:
    """A code such as E12 says nothing without its description."""
    description = result.tree[name].description if name in result.tree and _CODE.fullmatch(name) else ""
    return in_quotes(name, 50) + (description and f" ({shortened(description, 60)})")


def _headline(result: FaultTreeResult) -> str:
    top, chance = _explained(result, result.top), result.probability
    if chance is None:
        count, more = result.cut_set_count, "at least " if result.is_truncated else ""
        return f"{top} can come about in {more}{count_text(count)} {'way' if count == 1 else 'ways'}."
    when = ""
    if result.timeline:
        laws = result.timeline.laws
        can_recover = result.has_negation or any(law.is_restored or (law.curve and not law.lives) for law in laws)
        when = f" {'at' if can_recover else 'within'} {formats.duration(result.hours)}"
    if result.bounds:
        return f"{top} has a chance of {bounds_text(result.bounds)}{when}."
    if chance == 0 or result.reliability == 0:
        return f"{top} {'does not occur' if chance == 0 else 'is certain'}{when}."
    if chance > 0.99:
        return f"{top} is almost certain{when}."
    odds = f"1 in {formats.one_in(chance)}" if chance < 0.1 else f"{100 * chance:.0f} in 100"
    return f"{top} has a chance of about {odds}{when}."


def _action(result: FaultTreeResult) -> str:
    events = result.events
    if result.probability is None:
        missing = some(events.index[events["probability"].isna()].tolist())
        return f"{single_points_text(result)} For its chance, enter a probability or a rate for {missing}.".strip()
    if result.is_truncated and result.cut_sets and result.cut_sets[0].events:
        return f"Start with the likeliest cut set found: {some(result.cut_sets[0].events, 4)}."
    ranked = result.criticalities[result.criticalities > 0].drop(result.top, errors="ignore")
    if ranked.empty:
        return single_points_text(result)
    saved = formats.percent(min(ranked.iloc[0], 1.0))
    verb = "failed" if result.blocks or ranked.index[0] not in result.events.index else "occurred"
    figure = "upper bound" if result.bounds else "chance"
    fix = f"Fix {_explained(result, ranked.index[0])} first: if it never {verb}, the {figure} would fall by {saved}."
    return f"{fix} {single_points_text(result)}".strip()


def _figures(result: FaultTreeResult) -> tuple[KeyFigure, ...]:
    figures = [
        KeyFigure(
            f"{_MEASURE}, bounds" if result.bounds else _MEASURE,
            _probability_text(result),
            help="The chance of the top event is proven to lie in this range."
            if result.bounds
            else "The exact chance of the top event, with shared events and common causes counted once.",
        ),
        KeyFigure(
            "Minimal cut sets",
            "not counted" if result.is_truncated else count_text(result.cut_set_count),
            "each dynamic module as one" if result.modules else "",
            help="The different smallest combinations of events that cause the top event."
            + (" A group of events whose order matters counts as one." if result.modules else ""),
        ),
        KeyFigure("Single points", f"{len(result.single_points):,}", help="Events that cause the top event all alone."),
    ]
    if result.mttf is not None:
        meaning = "Mean time to failure: how long it takes, on average, until the top event occurs."
        figures.append(KeyFigure("MTTF", formats.duration(result.mttf), help=meaning))
    # Beside events with a fixed probability the intensity counts only a part, so it is left to the tab that says so.
    elif (
        result.failure_intensity is not None
        and result.timeline
        and all(law.probability is None for law in result.timeline.laws)
    ):
        meaning = "Failure intensity: how often the top event occurs at the end of the mission."
        figures.append(KeyFigure("Failures per hour", formats.rate(result.failure_intensity), help=meaning))
    return tuple(figures)
