"""A verdict as a bullet chart: where its marks stand, and the same as HTML that needs no script."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

from reliscope.views import charts
from reliscope.views.verdicts import Call, Estimate, Verdict

TARGET_AT = 0.6
"""The same in every chart, so that a stack of them has one line. Better is to the right."""
COLOURS = {Call.MET: charts.GREEN, Call.MISSED: charts.RED, Call.CLOSE: charts.ORANGE, Call.PLANNED: charts.BLUE}

# The scale spans at least and at most this many times the failures that the target allows.
_LEAST_RATIO, _MOST_RATIO = 3.0, 1000.0
_EDGE = 0.03

STYLE = """
.bullet { position: relative; height: 22px; border-radius: 3px; background: rgba(134, 142, 153, 0.16);
  print-color-adjust: exact; }
.bullet > i { position: absolute; box-sizing: border-box; }
.bullet .bar { left: 0; top: 6px; height: 10px; border-radius: 0 3px 3px 0; }
.bullet .range { top: 5px; height: 12px; border: solid; border-width: 0 2px; opacity: 0.8;
  background: linear-gradient(currentColor, currentColor) center / 100% 2px no-repeat; }
.bullet .goal { top: -3px; width: 3px; height: 28px; margin-left: -1px; background: currentColor; }
.bullet .planned { top: 5px; width: 12px; height: 12px; margin-left: -6px; transform: rotate(45deg);
  border: 1.5px solid white; background: #1f66b3; }
"""


@dataclass(frozen=True)
class Bullet:
    """Places from 0 to 1, on a logarithmic scale of the failures over those that the target allows."""

    value: float | None
    interval: tuple[float, float] | None
    planned: float | None
    colour: str


def bullet(verdict: Verdict) -> Bullet:
    def margin(value: float) -> float:
        return max(-math.log(_MOST_RATIO), min(verdict.margin_of(value), math.log(_MOST_RATIO)))

    today, planned = (
        None if verdict.goal is None or not e or math.isnan(e.value) else e for e in (verdict.today, verdict.planned)
    )
    values = [each.value for each in (today, planned) if each] + list(today.interval or () if today else ())
    margins = [margin(value) for value in values]
    reach = max(
        [math.log(_LEAST_RATIO), *(-m * 1.15 for m in margins), *(m * TARGET_AT / (1 - TARGET_AT) for m in margins)]
    )

    def place(value: float) -> float:
        return TARGET_AT + (TARGET_AT - _EDGE * 1.5) * margin(value) / reach

    ends = sorted(map(place, today.interval)) if today and today.interval else None
    return Bullet(
        place(today.value) if today else None,
        (ends[0], ends[1]) if ends else None,
        place(planned.value) if planned else None,
        COLOURS[verdict.call],
    )


def key(verdicts: Iterable[Verdict]) -> str:
    """Explains the marks that these charts have."""
    found = list(map(bullet, verdicts))
    marks = {
        "Bar: today.": any(each.value is not None for each in found),
        "Bracket: 90% interval.": any(each.interval for each in found),
        "Diamond: as planned.": any(each.planned is not None for each in found),
        "Right of the line meets the target.": True,
    }
    return " ".join(text for text, is_drawn in marks.items() if is_drawn)


def described(estimate: Estimate) -> str:
    """The value, with its interval and chance where it has them."""
    interval = f" ({estimate.interval_text})" if estimate.interval_text else ""
    return f"{estimate.text}{interval}{estimate.chance_text and f', chance {estimate.chance_text}'}"


def as_html(verdict: Verdict) -> str:
    """Needs `STYLE`. The marks take the colour of the text around them."""
    marks, found = [], bullet(verdict)
    if found.value is not None:
        marks.append(f'<i class="bar" style="width:{found.value:.1%};background:{found.colour}"></i>')
    if found.interval:
        low, high = found.interval
        marks.append(f'<i class="range" style="left:{low:.1%};width:{high - low:.1%}"></i>')
    marks.append(f'<i class="goal" style="left:{TARGET_AT:.0%}"></i>')
    if found.planned is not None:
        marks.append(f'<i class="planned" style="left:{found.planned:.1%}"></i>')
    sides = (("today", verdict.today), (verdict.condition, verdict.planned))
    label = "; ".join(
        [f"{verdict.measure}, target {verdict.target}", *(f"{when} {described(e)}" for when, e in sides if e)]
    )
    return f'<div class="bullet" role="img" aria-label="{escape(label)}">{"".join(marks)}</div>'
