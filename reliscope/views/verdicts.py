"""A target, the figure that is held against it, and the one rule that judges them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from reliscope.views import formats

SURE = 0.9
"""A target is met at this chance or more, and missed at its complement or less."""
_ROUNDING = 1e-12


class Call(Enum):
    MET = "met"
    MISSED = "missed"
    CLOSE = "too close to call"
    PLANNED = "only planned"
    """There is a figure for a plan, but none for today."""


@dataclass(frozen=True)
class Estimate:
    """A figure against its target."""

    value: float
    text: str
    met: bool
    """By the value alone."""
    interval: tuple[float, float] | None = None
    """The 90% interval, low end first."""
    interval_text: str = ""
    chance: float | None = None
    """Of meeting the target. None if nothing behind the value is uncertain."""
    straddles: bool = False
    """Only bounds are known, which `interval` then holds, and the target lies between them."""

    @property
    def call(self) -> Call:
        if self.straddles:
            return Call.CLOSE
        chance = float(self.met) if self.chance is None else self.chance
        if chance >= SURE - _ROUNDING:
            return Call.MET
        return Call.MISSED if chance <= 1 - SURE + _ROUNDING else Call.CLOSE

    @property
    def chance_text(self) -> str:
        return "" if self.chance is None else chance_text(self.chance)


@dataclass(frozen=True)
class Verdict:
    """One target. People read its `call`, which is about today and allows for uncertainty."""

    met: bool
    """By the main figure alone, and once `condition` holds. `report --check` goes by this."""
    target: str
    condition: str = ""
    """What has yet to be done for `planned` to hold, such as "with these spares"."""
    measure: str = ""
    """What the target is about, such as "Mission reliability"."""
    goal: float | None = None
    """The target as a number."""
    at_most: bool = False
    """Less is better."""
    today: Estimate | None = None
    planned: Estimate | None = None
    settled_by: str = ""
    """The input whose evidence would do most to settle a close call, such as "tool Search"."""
    counts: bool = True
    """False for a target that is set, and counted, on another page."""

    @property
    def call(self) -> Call:
        if self.today:
            return self.today.call
        return Call.MISSED if not self.met else Call.PLANNED if self.condition else Call.MET

    def margin_of(self, value: float) -> float:
        """ln of the failures that the target allows over those at this value: below 0 for a miss."""
        allowed, actual = (self.goal or 0.0, value) if self.at_most else (1 - (self.goal or 0.0), 1 - value)
        return math.log(max(allowed, 1e-300)) - math.log(max(actual, 1e-300))

    @property
    def margin(self) -> float:
        return self.margin_of(self.today.value) if self.today and self.goal is not None else 0.0

    @property
    def outlook(self) -> str:
        """What the plan would do, where today's figure does not meet the target."""
        if not self.condition or self.call is Call.MET:
            return ""
        call = self.planned.call if self.planned else Call.MET if self.met else Call.MISSED
        words = {Call.MET: "be reached", Call.MISSED: "still be missed", Call.CLOSE: "be too close to call"}[call]
        return f"would {words} {self.condition}"

    @property
    def doubt(self) -> str:
        """Why this is a close call, and what would settle it."""
        if self.call is not Call.CLOSE or not self.today:
            return ""
        reason = "" if self.today.straddles else f"The chance of meeting the target is {self.today.chance_text}."
        return f"{reason} {self.cure}".strip()

    @property
    def cure(self) -> str:
        if self.call is not Call.CLOSE or not self.today:
            return ""
        if self.today.straddles:
            return f"Only bounds are known, {self.today.interval_text}, and the target lies between them."
        return self.settled_by and f"More test evidence on {self.settled_by} would do most to settle it."

    def __str__(self) -> str:
        if self.call is Call.PLANNED:
            return f"Target {self.target} {self.outlook}"
        return f"Target {self.target} {self.call.value}{self.outlook and f' today; {self.outlook}'}"


def success(value: float, complement: float, target: float) -> Estimate:
    """A reliability or an availability against the least that it may be."""
    text = formats.probability(value, complement, against=target)
    return Estimate(value, text, bool(formats.meets(value, complement, target)))


def at_least(
    measure: str, target: float, today: Estimate | None, planned: Estimate | None = None, condition: str = ""
) -> Verdict:
    main = planned or today
    assert main
    return Verdict(main.met, formats.target(target), condition, measure, target, False, today, planned)


def at_most(measure: str, limit: float, today: Estimate, limit_text: str = "") -> Verdict:
    return Verdict(today.met, f"of at most {limit_text or formats.target(limit)}", "", measure, limit, True, today)


def titled(title: str, verdicts: Sequence[Verdict]) -> list[tuple[str, Verdict]]:
    """A target goes by its method's title, and among several also by its measure."""
    return [(f"{title} ({each.measure.lower()})" if len(verdicts) > 1 else title, each) for each in verdicts]


def chance_text(chance: float) -> str:
    """Its standard error is up to half a point. With no sample on one side, that side has less than 3 in 10,000."""
    if chance >= 0.995:
        return "over 99.9%" if chance == 1 else "over 99%"
    if chance <= 0.005:
        return "under 0.1%" if chance == 0 else "under 1%"
    points = round(100 * chance)
    # A close call must not read as the threshold that it has not reached.
    if 1 - SURE + _ROUNDING < chance < SURE - _ROUNDING and points in (10, 90):
        return "just over 10%" if points == 10 else "just under 90%"
    return f"about {points}%"
