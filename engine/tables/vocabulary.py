"""Headings that several tables have, and the periods that they name, so that what one table knows is known by all."""

import re

from engine.tables.cells.languages import in_english
from engine.tables.cells.spelling import plain_spelling
from engine.tables.cells.units import HOURS_PER_MONTH, HOURS_PER_YEAR
from engine.tables.headings import bindings_of, candidates
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec

FAILURE_RATE = (
    *(
        "λ",
        "rate",
        "failure rates",
        "fail rate",
        "failure intensity",
        "hazard rate",
        "failure frequency",
        "FIT",
        "FPMH",
    ),
    *("failures per hour", "failures/h", "failures/hour", "failures per million hours", "failures per year"),
    # So that "Failures" with the unit of a rate is not taken for a count.
    *("failures/…", "breakdowns/…"),
)
MEAN_TIME_TO_FAILURE = (
    *("MTBF", "MTTF", "mean time between failures", "mean time between failure", "mean time to failure"),
    *("hours between failures", "time between failures", "mean life", "fails every", "crashes every"),
)
REPAIR_RATE = ("μ", "repairs per hour", "repair rates", "restore rate", "restoration rate", "recovery rate")
MEAN_TIME_TO_REPAIR = (
    *("MTTR", "mean time to repair", "mean time to restore", "mean time to recover", "mean time to recovery", "MDT"),
    *("mean down time", "repair time", "time to repair", "restore time", "time to restore", "recovery time"),
    *("mean repair time", "hours to repair", "repair hours", "outage duration"),
    *("time to fix", "mean time to fix", "fix time", "hours to fix", "time to recover", "repair duration"),
    *("downtime per failure", "downtime per outage", "downtime per incident", "restoration time"),
)
QUANTITY = (
    "qty",
    "quantity",
    "instances",
    "copies",
    "replicas",
    "units",
    "count",
    "number of instances",
    "no. of units",
)
INSTALLED = tuple(
    heading
    for state in ("installed", "fitted", "in service", "in use", "deployed")
    for noun in ("qty", "quantity", "units", "number", "no.", "count")
    for heading in (f"{noun} {state}", f"{state} {noun}")
)

_HOURS_IN = {
    word: hours
    for words, hours in (
        ("h hr hrs hour hours hourly", 1),
        ("d day days daily", 24),
        ("w wk wks week weeks weekly", 168),
        ("mo month months monthly", HOURS_PER_MONTH),
        ("qtr quarter quarters quarterly q1 q2 q3 q4", HOURS_PER_YEAR / 4),
        ("y yr yrs year years yearly annum annual annually", HOURS_PER_YEAR),
    )
    for word in words.split()
}
_SPAN = "|".join(_HOURS_IN)
_LEAD = r"(?:\b(?:per|in|over|for|at|after|within|during|the|a|each|last|past|previous|prior)\s+|/\s*)"
_PERIOD = re.compile(
    rf"{_LEAD}*(?<![\w.,])(?P<count>[1-9][0-9]{{0,2}}(?:,[0-9]{{3}})+|[0-9]+(?:\.[0-9]{{1,2}})?|one)"
    rf"[ -]?(?P<counted>{_SPAN})\b"
    # Without a count, "in hours" is a unit.
    rf"|{_LEAD}*(?:\bper\s+|/\s*)(?P<each>{_SPAN})(?<!s)\b"
    rf"|{_LEAD}*\b(?P<named>week|month|quarter|year|yr|(?:dai|week|month|quarter|year)ly|annual(?:ly)?|q[1-4])\b"
    rf"|{_LEAD}*\b(?:fy ?)?20[0-9][0-9]\b"
)
_OPEN_PERIOD = re.compile(
    r"\b(?:[ymq]td|to.date|so far|this|current|since|half|semi|bi|h[12]|two|three|four|five|six|ten|twelve"
    r"|jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec|january|february|march|april|june|july|august"
    r"|september|october|november|december)\b"
)


def split_period(heading: str) -> tuple[str, float | None]:
    """A heading such as "Outages last year" without its period, and that period's hours if they are beyond doubt."""
    text = _as_words(heading)
    spans: list[float] = []
    years = 0
    for match in _PERIOD.finditer(text):
        if word := match["counted"] or match["each"] or match["named"]:
            spans.append(float((match["count"] or "1").replace(",", "").replace("one", "1")) * _HOURS_IN[word])
        else:
            years += 1
    rest = re.sub(r"[(\[][\s,]*[)\]]|(?<=[(\[])[\s,]+|[\s,]+(?=[)\]])", "", _PERIOD.sub(" ", text))
    spans = spans or [HOURS_PER_YEAR] * years
    is_sure = len(spans) == 1 and spans[0] > 0 and not _OPEN_PERIOD.search(rest) and not re.search("[0-9]", rest)
    return " ".join(_OPEN_PERIOD.sub("", rest).split()).strip(" ,:-"), float(spans[0]) if is_sure else None


def mentions_period(heading: str) -> bool:
    """Also one of unknown length, such as YTD."""
    text = _as_words(heading)
    return bool(_PERIOD.search(text) or _OPEN_PERIOD.search(text))


def period_of_chance(heading: str) -> float | None:
    """In "Reliability 2025" the year only dates the estimate."""
    text = _as_words(heading)
    return split_period(heading)[1] if any(match.lastgroup for match in _PERIOD.finditer(text)) else None


def _as_words(heading: str) -> str:
    return plain_spelling(in_english(heading[:160])).replace("_", " ")


def period_text(hours: float) -> str:
    """As in "1 year" or "30 days"."""
    for word in ("year", "month", "day"):
        if (count := hours / _HOURS_IN[word]).is_integer():
            return f"{count:,.0f} {word}{'' if count == 1 else 's'}"
    return f"{hours:,.10g} h"


def with_period_understood(sheet: RawTable, spec: TableSpec, name: str) -> RawTable:
    """Reads "Reliability (1 yr)" or "Chance per year" as the column `name`: the period is no unit of a chance."""
    bound = {b.position: b.column.name for b in bindings_of(sheet, spec) if b.factor is not None}
    if name in bound.values():
        return sheet
    found = {}
    for position, key in enumerate(sheet.column_keys):
        if position in bound or key in sheet.read_as or not period_of_chance(heading := sheet.headings[position]):
            continue
        rest = split_period(heading)[0]
        if any(b.column.name == name and b.factor and not b.is_target for b in candidates(rest, spec)[:1]):
            found[key] = rest
    return sheet.reading(found) if len(found) == 1 else sheet
