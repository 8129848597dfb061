"""A sampled result in words and as JSON, with no more digits than the sampling supports."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from engine.evidence import LEVEL, SAMPLES, Sampled, Unsampled
from engine.evidence.intervals import interval, standard_errors
from reliscope.views import formats
from reliscope.views.parts import Answer, KeyFigure
from reliscope.views.verdicts import Estimate, chance_text

EXPLANATION = rf"""
**How sure the result is.** A rate from $n$ failures in $T$ test hours follows Gamma$(n + \tfrac12, T)$ (Jeffreys'
prior). A value with an error factor is lognormal, and the factor is its 95th percentile over its median. The main
figures use each value's mean. The 90% interval and the chance of meeting the target come from {SAMPLES:,} seeded
samples, in which a tool has one rate wherever it is used. A value with neither evidence nor a factor counts as exact,
and doubt about the model itself is not included.
"""

TargetTest = Callable[[Any, Any], Any]
"""Whether chances of success and of failure meet the target, sample by sample."""

_MOST_DIGITS = 6


def at_least(target: float) -> TargetTest:
    return lambda success, failure: formats.meets(success, failure, target)


def at_most(limit: float) -> TargetTest:
    return lambda success, failure: failure <= limit * (1 + 1e-12)


def with_interval(
    answer: Answer, sampled: Sampled | Unsampled | None, measure: str, goal: TargetTest | None, of_failure: bool = False
) -> Answer:
    """Adds the interval of `measure`, which is a chance of success unless `of_failure`."""
    if sampled is None:
        return answer
    if isinstance(sampled, Unsampled):
        cure = "To get one, analyse a smaller part."
        warning = f"These figures rest on uncertain values but have no interval: {sampled.reason}. {cure}"
        return replace(answer, warnings=(*answer.warnings, warning))
    ends, (low, high) = _ends(sampled, of_failure)
    span = f"stays at {low}" if low == high else f"lies between {low} and {high}"
    sentence = f"Allowing for uncertain inputs, {measure} {span} ({formats.percent(LEVEL)} interval)"
    confidence, verdict = [KeyFigure(f"{formats.percent(LEVEL)} interval", f"{low} to {high}")], answer.verdict
    if goal:
        chance = chance_of(goal, sampled)
        sentence += f", and the chance of meeting the target is {chance_text(chance)}"
        confidence.append(KeyFigure("Chance of meeting the target", chance_text(chance)))
        spread: dict[str, Any] = {"interval": ends, "interval_text": f"{low} to {high}", "chance": chance}
        if verdict and verdict.planned:
            verdict = replace(verdict, planned=replace(verdict.planned, **spread))
        elif verdict and not (verdict.today and verdict.today.straddles):
            verdict = replace(verdict, today=replace(verdict.today or Estimate(math.nan, "", verdict.met), **spread))
    return replace(answer, verdict=verdict, remarks=(f"{sentence}.", *answer.remarks), confidence=tuple(confidence))


def with_samples(
    estimate: Estimate, sampled: Sampled | Unsampled | None, goal: TargetTest, of_failure: bool
) -> Estimate:
    if not isinstance(sampled, Sampled):
        return estimate
    ends, texts = _ends(sampled, of_failure)
    return replace(estimate, interval=ends, interval_text=" to ".join(texts), chance=chance_of(goal, sampled))


def as_json(
    sampled: Sampled | Unsampled | None, success: str, failure: str, goal: TargetTest | None
) -> dict[str, Any] | None:
    """`success` and `failure` are the keys of the two intervals."""
    if sampled is None:
        return None
    blank = {"level": LEVEL, "samples": 0, success: None, failure: None, "chance_of_meeting_target": None}
    if isinstance(sampled, Unsampled):
        return {**blank, "not_sampled": sampled.reason}
    return {
        **blank,
        "samples": len(sampled.failure),
        success: interval(sampled.success),
        failure: interval(sampled.failure),
        "chance_of_meeting_target": chance_of(goal, sampled) if goal else None,
        "not_sampled": None,
    }


def chance_of(goal: TargetTest, sampled: Sampled) -> float:
    return float(np.mean(goal(sampled.success, sampled.failure)))


def _ends(sampled: Sampled, of_failure: bool) -> tuple[tuple[float, float], list[str]]:
    """Of the interval, and their texts. An end near 1 is rounded by its complement, which holds the digits."""
    shown, other = (sampled.failure, sampled.success) if of_failure else (sampled.success, sampled.failure)
    shown, other = np.sort(shown), np.sort(other)
    ends = interval(shown)
    values = zip(ends, standard_errors(shown), strict=True)
    rests = zip(interval(other)[::-1], standard_errors(other)[::-1], strict=True)
    return ends, [
        formats.number(_rounded(*value), _MOST_DIGITS) if value[0] < 0.5 else _one_minus(_rounded(*rest))
        for value, rest in zip(values, rests, strict=True)
    ]


def _rounded(value: float, error: float) -> float:
    """The last digit kept is worth at least the standard error, but the first digit always stays."""
    if value <= 0:
        return 0.0
    digits = math.floor(math.log10(value)) + 1 - math.ceil(math.log10(error)) if error > 0 else _MOST_DIGITS
    return float(f"{value:.{min(max(digits, 1), _MOST_DIGITS)}g}")


def _one_minus(rest: float) -> str:
    if 0 < rest < 1e-9:
        return f"1 − {formats.scientific(rest, _MOST_DIGITS)}"
    return f"{(1 - Decimal(repr(rest))).normalize():f}"
