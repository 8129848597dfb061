"""Units in headings and cells, as exact factors to hours, rates per hour and plain shares."""

import re
from fractions import Fraction
from functools import lru_cache

from engine.tables.cells.languages import in_english
from engine.tables.cells.spelling import plain_spelling
from engine.tables.spec import Kind

HOURS_PER_YEAR = 8760
HOURS_PER_MONTH = HOURS_PER_YEAR / 12

_HOURS_IN = {
    word: Fraction(hours)
    for words, hours in (
        ("ms msec millisecond milliseconds", Fraction(1, 3_600_000)),
        ("s sec secs second seconds", Fraction(1, 3600)),
        ("min mins minute minutes", Fraction(1, 60)),
        ("h hr hrs hour hours operatinghour operatinghours std", 1),
        ("d day days", 24),
        ("wk week weeks", 168),
        ("mo month months", HOURS_PER_YEAR // 12),
        ("qtr quarter quarters", HOURS_PER_YEAR // 4),
        ("y yr yrs year years annum", HOURS_PER_YEAR),
    )
    for word in words.split()
}
_NAMED_RATES = {"fit": Fraction(1, 10**9), "fits": Fraction(1, 10**9), "fpmh": Fraction(1, 10**6)}
_NAMED_SCALES = {"k": 3, "thousand": 3, "thousands": 3, "million": 6, "millions": 6, "billion": 9}

_TIME = "|".join(sorted(_HOURS_IN, key=len, reverse=True))
# "10e-6" is left out on purpose: people write it for 1e-6, and it means 1e-5.
_SCALE = (
    r"[x*]?(?:10\^[+-]?\d\d?|10-\d\d?|1?e[+-]?\d\d?|10{1,12}|10{0,2}(?:[,.]000){1,4}|thousands?|millions?|billion|k)"
)
_PERCENT = r"%|percent|pct"
_TIME_UNIT = re.compile(rf"(?P<scale>{_SCALE})?(?:of)?(?P<time>{_TIME})?")
_RATE_UNIT = re.compile(
    rf"(?P<before>{_SCALE}|{_PERCENT})?(?:failures?|faults?|repairs?|events?|f|1)?"
    rf"(?:(?:per|/|an?|every)(?P<span>{_SCALE}|[1-9][0-9]{{0,3}})?(?P<time>{_TIME})|(?P<inverted>{_TIME})\^?-1|(?P<named>fits?|fpmh))?"
    rf"(?P<after>{_SCALE})?"
)
_SHARE_UNIT = re.compile(rf"(?P<scale>{_SCALE}|{_PERCENT})|0-1|0to1|0\.\.1|fraction|share")
# Amounts are only compared with each other, so a currency or a mass converts to nothing.
AMOUNT_LABEL = r"[$€£¥₹]|us\$|usd|eur|euros?|gbp|chf|jpy|cad|aud|ron|dollars?|kg|g|lbs?"
# The scale is tried last, or "kg" would be a thousand of "g".
_AMOUNT_UNIT = re.compile(rf"(?P<scale>{_SCALE})??(?P<label>{AMOUNT_LABEL})?")
_SAME_LABELS = {"$": "us$ usd dollar dollars", "€": "eur euro euros", "£": "gbp", "¥": "jpy", "lb": "lbs"}

UNIT_EXAMPLES = {
    Kind.RATE: ("per hour", "per day", "per year", "per 1000 h", "FPMH", "FIT", "x10^-5"),
    Kind.TIME: ("hours", "seconds", "minutes", "days", "years"),
    Kind.PROBABILITY: ("0 to 1", "%"),
}


@lru_cache(maxsize=1024)
def unit_factor(unit: str, kind: Kind) -> Fraction | None:
    """What to multiply a number in `unit` by, or None when that is no unit for this kind of number."""
    squashed = _squashed(unit)
    if not squashed:
        return None
    if kind is Kind.TIME and (match := _TIME_UNIT.fullmatch(squashed)):
        return _scale(match["scale"]) * _HOURS_IN[match["time"] or "h"]
    if kind is Kind.RATE and (match := _RATE_UNIT.fullmatch(squashed)):
        return _rate_factor(match)
    if kind is Kind.PROBABILITY and (match := _SHARE_UNIT.fullmatch(squashed)):
        return scale if (scale := _scale(match["scale"])) <= 1 else None
    if kind is Kind.AMOUNT and (match := _AMOUNT_UNIT.fullmatch(squashed)):
        return _scale(match["scale"])
    return None


def amount_label(unit: str) -> str:
    """The currency or mass that a unit names, in one spelling; empty if it names none."""
    match = _AMOUNT_UNIT.fullmatch(_squashed(unit))
    label = (match["label"] or "") if match else ""
    return next((first for first, others in _SAME_LABELS.items() if label in others.split()), label)


def is_bare_scale(unit: str) -> bool:
    """Whether the unit is only a multiplier, such as "k" or "x10^-5"."""
    return bool(re.fullmatch(_SCALE, _squashed(unit)))


def may_combine(heading_unit: str, cell_unit: str, kind: Kind) -> bool:
    """Whether each could be one half of the unit meant, as "x10^-5" above "3 per year", or "days" above "2k"."""
    if not heading_unit or kind is Kind.PROBABILITY:
        return False
    if is_bare_scale(cell_unit):
        return unit_factor(heading_unit, kind) not in (1, unit_factor(cell_unit, kind))
    has_own_scale = re.search(r"\d\d|e[+-]?\d|%|fit|fpmh|illion|thousand|^k(?!g$)", _squashed(cell_unit))
    return is_bare_scale(heading_unit) and not has_own_scale


def _squashed(unit: str) -> str:
    words = re.sub(r"[()\[\]{}_]|, ", " ", plain_spelling(in_english(unit[:80]))).strip(" ,:;.")
    return "".join(words.removeprefix("in ").split())


def _rate_factor(match: re.Match[str]) -> Fraction | None:
    scale = _scale(match["before"]) * _scale(match["after"])
    time = match["time"] or match["inverted"]
    # Tables head both rate × 10^5 and rate / 10^5 with "x10^5".
    if scale > 1 or _scale(match["span"]) < 1:
        return None
    if match["named"]:
        return scale * _NAMED_RATES[match["named"]]
    if time:
        return scale / (_scale(match["span"]) * _HOURS_IN[time])
    # Without a time, a percentage or "failures" is no rate, but a bare scale is one per hour.
    return scale if re.fullmatch(_SCALE, match[0]) else None


def _scale(text: str | None) -> Fraction:
    if not text:
        return Fraction(1)
    if re.fullmatch(_PERCENT, text):
        return Fraction(1, 100)
    text = text.lstrip("x*")
    if text in _NAMED_SCALES:
        return Fraction(10) ** _NAMED_SCALES[text]
    if power := re.fullmatch(r"(?:10\^|1?e|10(?=-))([+-]?\d+)", text):
        return Fraction(10) ** int(power[1])
    return Fraction(int(re.sub("[,.]", "", text)))
