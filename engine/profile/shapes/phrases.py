"""Headings that are built from any words, such as "Calls per checkout", so that no list of names could hold them."""

import re

from engine.profile.periods import period_in
from engine.tables.cells.spelling import plain_spelling

_LEAD = r"(?:(?:avg|average|mean|typical|expected|est|estimated|number of|no\.? of|#(?: of)?)\.? ?)*"
_PER = (
    r" ?\(?(?:per |pro |/ ?|(?:in|for) (?:each|an?|one) |each |(?:in|during) (?:the )?(?=mission|shift|flight))"
    r"(?P<whole>[^\W\d][\w -]*?)\)?(?: \((?P<aside>.*)\))?"
)
_CALLS = re.compile(
    rf"{_LEAD}(?:(?:api|tool|service) )?(?:calls|uses|runs|requests|invocations|executions|hits|queries|lookups"
    rf"|times(?: used| called| run)?|aufrufe){_PER}"
)
_TIME_USED = re.compile(
    rf"{_LEAD}(?:(?:operating|running|run|usage|active) )?"
    r"(?P<unit>hours|hrs|minutes|mins|seconds|time|duration|runtime)"
    rf"(?: used| in use| of use| running| run| active| needed)?{_PER}"
)
# "Requests per server" and "Hours per failure" say nothing of one mission.
_NO_MISSION = re.compile(
    r"\b(?:fail\w*|error|crash|fault|outage|incident|defect|bug|repair|fix|retry|instance|copy|node|server|host|pod"
    r"|replica|licen[cs]e|seat|release|version|period|cycle|night|ms|dollar|euro|stunde|minute|sekunde"
    r"|ten|dozen|hundred|thousand|million|billion|k|m|hundert|tausend)s?\b"
    r"|^(?:user|customer|client|tenant|person|employee|agent|device|test)s?$"
)
_SHARE_USED = re.compile(
    r"(?:share|fraction|part|percent(?:age)?|%) of (?:the |a |each )?(?:mission|shift|flight|session|day)(?: time)?"
    r" (?:in use|used|active|running)(?: \(%\))?"
)
_ASIDES = (None, "avg", "avg.", "average", "mean", "typical", "est", "est.", "estimated", "#")
_TIMES = re.compile(r"(?i)^\s*(?:[x×] ?(?=\d))?(.*?\d) ?(?:[x×]|times?|calls?|uses?|runs?)?\s*$")


def is_calls_per_mission(heading: str) -> bool:
    return bool((found := _per_mission(_CALLS, heading)) and found["aside"] in _ASIDES)


def is_share_of_mission(heading: str) -> bool:
    return bool(_SHARE_USED.fullmatch(plain_spelling(heading[:160]).strip()))


def unit_of_time_per_mission(heading: str) -> str | None:
    """Of a heading such as "Hours used per mission". Empty if it names no unit, and None for any other heading."""
    if not (found := _per_mission(_TIME_USED, heading)):
        return None
    aside = "" if found["aside"] in _ASIDES else found["aside"]
    if found["unit"] in ("time", "duration", "runtime"):
        return aside
    return None if aside and aside[0] != found["unit"][0] else found["unit"]


def plain_count(cell: str) -> str:
    """The number in "3x" or "twice"."""
    return {"once": "1", "twice": "2", "never": "0"}.get(cell.strip().lower()) or _TIMES.sub(r"\1", cell)


def _per_mission(pattern: re.Pattern[str], heading: str) -> re.Match[str] | None:
    found = pattern.fullmatch(plain_spelling(heading[:160]).replace("_", " ").strip())
    return None if not found or period_in(found["whole"]) or _NO_MISSION.search(found["whole"]) else found
