"""Estimates as people write them: ~2000, >1000, 500-800 and twice a month. Each becomes its cautious number."""

import math
import re

import pandas as pd

from engine.tables.cells.numerals import read_numeral
from engine.tables.cells.spelling import plain_spelling

_MAY_BE_ROUGH = (
    r"(?i)^(?:[~≈<>≤≥～＜＞]|c|a|r|e|m|o|u|l|b)|[0-9%a-z] ?(?:[–—]|to |\.\.|\+$)|[0-9% hs]- ?[0-9.]|\(?(?:est|approx)"
)
_ABOUT = re.compile(
    r"(?:[~≈]|ca?\.|ca |circa|approx(?:imately|\.)?|about|around|roughly|est\.?)\s*(.+)"
    r"|(.+?)\s*\(?(?:est|estimated?|approx)\.?\)?"
)
_BOUNDS = {
    "low": re.compile(r"(?:>=?|≥|at least|min\.?|over|above|more than)\s*(.+)|(.*[0-9])\s*\+"),
    "high": re.compile(r"(?:<=?|≤|at most|max\.?|under|below|up to|less than)\s*(.+)"),
}
_COUNTS = {"once": "1", "twice": "2", "other": "2"} | {
    word: str(count) for count, word in enumerate(("one", "two", "three", "four", "five", "six"), 1)
}
_COUNT = rf"[0-9]+|{'|'.join(_COUNTS)}"
_FREQUENCY = re.compile(
    rf"(?:(?P<count>{_COUNT}) ?(?:times?|x)? (?:an?|per|each|every|in)|every) (?:(?P<span>{_COUNT}) )?"
    r"(?P<period>(?:hour|day|week|month|quarter|year)s?)"
)
_ADVERBS = {f"{period}ly": f"every {period}" for period in ("hour", "week", "month", "quarter", "year")} | {
    "daily": "every day",
    "annually": "every year",
}
_RANGE_MARK = re.compile(r"\s*(?:(?<!e)(?<![x*]10)(?<!\^)-|\bto\b|\.\.)\s*")


def frequency(text: str) -> str:
    """ "about twice a month" as "2 per month". Empty for any other text."""
    plain = re.sub(r"^(?:~|about|around|roughly|approx\w*\.?)\s*", "", plain_spelling(text[:80]).strip())
    if not (found := _FREQUENCY.fullmatch(_ADVERBS.get(plain, plain))):
        return ""
    count, span = (_COUNTS.get(found[part], found[part]) or "" for part in ("count", "span"))
    return " ".join(f"{count or 1} per {span} {found['period']}".split())


def cautious_numbers(cells: pd.Series, worse: str) -> tuple[dict[str, str], list[str]]:
    """What to read in place of each rough text, and the bounds whose cautious end is not given."""
    distinct = pd.Series(cells.unique())
    found, open_bounds = {}, []
    for text in distinct[distinct.str.contains(_MAY_BE_ROUGH) & (distinct.str.len() < 80)].tolist():
        plain = plain_spelling(text)
        if number := _inner(_ABOUT, plain):
            found[text] = _worse_end(number, worse) or number
        elif end := next((end for end, pattern in _BOUNDS.items() if _inner(pattern, plain)), None):
            if end == worse:
                found[text] = _inner(_BOUNDS[end], plain)
            else:
                open_bounds.append(text)
        elif number := _worse_end(plain, worse):
            found[text] = number
    return found, open_bounds


def _inner(pattern: re.Pattern[str], text: str) -> str:
    match = pattern.fullmatch(text)
    number = next(filter(None, match.groups()), "") if match else ""
    return number if any(not math.isnan(value) for value in read_numeral(number)[:2]) else ""


def _worse_end(text: str, worse: str) -> str:
    ends = _RANGE_MARK.split(text)
    if len(ends) != 2 or not worse:
        return ""
    (*low, low_unit), (*high, unit) = map(read_numeral, ends)
    # Ends that do not rise, as in 2-3e-5 or 10-5, mean something else.
    if low_unit not in ("", unit) or not any(a < b for a in low for b in high):
        return ""
    return ends[1] if worse == "high" else ends[0] if low_unit else f"{ends[0]} {unit}".strip()
