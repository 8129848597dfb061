"""The words with which trackers and logs say that a row is no failure."""

import re
from collections.abc import Collection

from engine.tables.cells.spelling import plain_spelling

_NO_FAILURE = re.compile(
    r"(?:user |technical |tech |dev |qa )?(?:story|task|sub ?task|unteraufgabe|aufgabe)|epic|initiative|theme"
    r"|spike|chore|(?:new )?feature(?: request)?|improvement|enhancement|idea|suggestion|requirement"
    r"|product backlog item|question|(?:service |change |support |access |pull )?request(?: with approvals)?"
    r"|inquiry(?: help)?|support|(?:standard |normal |emergency )?change"
    r"|test(?: case| plan| suite| execution| set)?|documentation|docs|risk"
    r"|tech(?:nical)? debt|(?:planned|scheduled)(?: maintenance| outage| downtime| work)?"
    r"|maintenance(?: window)?|wartung"
)
_REJECTED = re.compile(
    r"(?:closed |resolved |marked )?(?:as )?(?:duplicated?|dup|dupe|duplikat|rejected|declined|invalid"
    r"|cancell?ed|removed|not an? (?:bug|defect|issue|incident|error)|notabug"
    r"|(?:works |working |functions )?as (?:designed|intended|expected)"
    r"|by design|user error|false (?:alarm|positive)|(?:raised|created|opened) in error|abgelehnt)(?: .*)?"
)
_FAILURE = re.compile(r"(?:type |kind )?(?:bug|defect|incident|problem|outage|crash|regression|störung|fehler)")
LABEL_SEPARATOR = re.compile(r"[,;|]")
# These mean the same under any heading. A category "Change" or "Task" may well be a failure's cause.
_PLAINLY_OTHER = re.compile(
    r"enhancement|(?:new )?feature request|service request|inquiry(?: help)?|(?:geplante )?wartung|maintenance window"
    r"|(?:planned|scheduled) (?:maintenance|outage|downtime|work|upgrade|update|release|deployment|restart|reboot)"
)
_OTHER_LABEL = re.compile(r"enhancement|feature(?: request)?|question|documentation|docs|dependencies|chore|task")
# A log of events has both kinds of row.
_DOWN = re.compile(r"fail(?:ed|ure)?|down|offline|crash(?:ed)?")
_NOT_DOWN = re.compile(
    r"up|online|ok|pass(?:ed)?|success|recovered|(?:test )?(?:start(?:ed)?|end(?:ed)?|stop(?:ped)?)|paused"
)
_DOUBTFUL = re.compile(
    r"(?:cannot|can t|could not|unable to|not) (?:reproduce|reproducible)|no repro|works ?for ?me|won ?t ?(?:do|fix)"
    r"|not planned|incomplete|obsolete|maintenance"
)


def no_failures(column: str, texts: Collection[str]) -> list[str]:
    """Those of a column's distinct values that take a row out."""
    if column == "parent":
        return [text for text in texts if text]
    plain = {text: _words(text) for text in texts}
    is_of_events = any(map(_DOWN.fullmatch, plain.values()))

    def takes_out(text: str, words: str) -> bool:
        if column == "planned":
            return words in ("yes", "y", "true", "planned", "ja", "x") or text == "1"
        if column == "labels":
            labels = _labels(text)
            is_other = any(map(_OTHER_LABEL.fullmatch, labels)) and not any(map(_FAILURE.fullmatch, labels))
            return is_other or any(map(_REJECTED.fullmatch, labels))
        own = {"type": _NO_FAILURE, "resolution": _REJECTED, "status": _REJECTED}.get(column, _PLAINLY_OTHER)
        return bool(
            own.fullmatch(words) or _PLAINLY_OTHER.fullmatch(words) or (is_of_events and _NOT_DOWN.fullmatch(words))
        )

    return [text for text, words in plain.items() if takes_out(text, words)]


def doubtful(column: str, texts: Collection[str]) -> list[str]:
    """Values whose rows count, though many teams would not count them."""
    if column not in ("type", "labels"):
        return [text for text in texts if _DOUBTFUL.fullmatch(_words(text))]
    others = [text for text in texts if not any(map(_FAILURE.search, _labels(text)))]
    return others if len(others) < len(texts) else []


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", plain_spelling(text[:200])))


def _labels(text: str) -> list[str]:
    return [_words(part).removeprefix("type ").removeprefix("kind ") for part in LABEL_SEPARATOR.split(text[:1000])]
