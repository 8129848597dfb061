"""The words with which trackers and logs say that a row is no failure."""

import re
from collections.abc import Collection, Mapping

from engine.tables.cells.spelling import plain_spelling

_NO_FAILURE = re.compile(
    r"(?:user |technical |tech |dev |qa )?(?:story|task|sub ?task|unteraufgabe|aufgabe)|epic|initiative|theme"
    r"|spike|chore|(?:new )?feature(?: request)?|improvement|enhancement|idea|suggestion|requirement"
    r"|product backlog item|question|(?:service |change |support |access |pull )?request(?: with approvals)?"
    r"|inquiry(?: help)?|support|(?:standard |normal |emergency )?change"
    r"|test(?: case| plan| suite| execution| set)?|documentation|docs|risk"
    r"|tech(?:nical)? debt|(?:planned|scheduled)(?: maintenance| outage| downtime| work)?"
    r"|maintenance(?: window)?|wartung|[ée]volution|assistance|t[âa]che|tarea|historia|mejora"
    r"|pm|ppm|inspection|calibration"
)
_REJECTED = re.compile(
    r"(?:closed |resolved |marked )?(?:as )?(?:duplicated?|dup|dupe|duplikat|rejected|declined|invalid"
    r"|cancell?ed|annul[ée]|cancelad[oa]|storniert|removed|not an? (?:bug|defect|issue|incident|error)|notabug"
    r"|(?:works |working |functions )?as (?:designed|intended|expected)"
    r"|by design|no change required|user error|false (?:alarm|positive)|(?:raised|created|opened) in error|merged"
    r"|abgelehnt|rejet[ée]|doublon|duplicado)(?: .*)?"
)
_FAILURE = re.compile(
    r"(?:type |kind )?(?:bug|defect|incident|problem|outage|crash|regression|störung|fehler|anomalie|failure|breakdown"
    r"|panne|storing|aver[íi]a|falha|guasto"
    r"|correcti[vf]|curati[vf]|emergency|\bcm\b|\bem\b)"
)
LABEL_SEPARATOR = re.compile(r"[,;|]")
# These mean the same under any heading. A category "Change" or "Task" may well be a failure's cause.
_PLAINLY_OTHER = re.compile(
    r"enhancement|(?:new )?feature request|service request|inquiry(?: help)?|(?:geplante )?wartung|maintenance window"
    r"|serviceanfrage|(?:maintenance |mantenimiento |manutenção |manutenzione )?pr[ée]vent(?:if|ive|ivo|iva|ief|ative)"
    r"|prevent(?:at)?ive maintenance"
    r"|(?:planned|scheduled) (?:maintenance|outage|downtime|work|upgrade|update|release|deployment|restart|reboot)"
)
_OTHER_LABEL = re.compile(
    r"enhancement|feature(?: request)?|question|documentation|docs|dependencies|chore|task|improvement"
)
# A log of events has both kinds of row.
_DOWN = re.compile(r"fail(?:ed|ure)?|down|offline|crash(?:ed)?|critical|problem|firing")
_UP = re.compile(r"up|online|ok|recovery")
_OTHER_EVENT = re.compile(r"pass(?:ed)?|success|(?:test )?(?:start(?:ed)?|end(?:ed)?|stop(?:ped)?)|paused")
_ROUTINE = re.compile(r"(?:start|end) of test|inspection|service|calibration")
_NOT_RUN = re.compile(r"blocked|skipped|untested|retest|not run")
# The first is Mantis's word, and the second Maximo's.
_IN_ONE_COLUMN = {("severity", "feature"), ("status", "can")} | {
    (column, "maintenance") for column in ("severity", "status", "result")
}
# Each word takes its rows out where the column also has its opposite.
_OPPOSITES = {"soft": "hard", "test": "standard", "tutorial": "standard"}
_DOUBTFUL = re.compile(
    r"(?:cannot|can t|could not|unable to|not) (?:reproduce|reproducible)|no repro|works ?for ?me|won ?t ?(?:do|fix)"
    r"|not planned|incomplete|obsolete|maintenance|info|information(?:al)?|warning|not classified"
)
_USUAL_STATE = re.compile(
    r"\b(?:new|(?:re)?open(?:ed)?|active|to ?do|backlog|triage[d]?|assigned|confirmed|unconfirmed|accepted|approved"
    r"|acknowledged|triggered|investigating|identified|monitoring|progress|review|testing|ready|pending|waiting|hold"
    r"|blocked|committed|(?:un|re)?solved|unresolved|fixed|done|complete[d]?|comp|verified|closed?|postmortem"
    r"|submitted|offen|erledigt|geschlossen|fertig|ouvert|ferm[ée]|r[ée]solu|abierto|cerrado|resuelto)\b"
)
_MOST_STATES = 12


def no_failures(column: str, counts: Mapping[str, int]) -> list[str]:
    """Those of a column's values that take a row out. `counts` has each with its number of rows."""
    if column == "parent":
        return [text for text in counts if text]
    plain = {text: _words(text) for text in counts}
    downs, ups = (sum(counts[t] for t, words in plain.items() if kind.fullmatch(words)) for kind in (_DOWN, _UP))
    # Many more rows that are up are outages that are over, not the times between them.
    is_alternating = 0 < ups <= 2 * downs + 1 and downs > 0
    applies = {
        _PLAINLY_OTHER: True,
        _OTHER_EVENT: downs > 0,
        _ROUTINE: downs > 0 and column == "result",
        _UP: is_alternating,
        _NOT_RUN: downs > 0 and not {"pass", "passed"}.isdisjoint(plain.values()),
    }
    others = [kind for kind, does_apply in applies.items() if does_apply]

    def takes_out(text: str, words: str) -> bool:
        if column == "planned":
            return words in ("yes", "y", "true", "planned", "ja", "x") or text == "1"
        if column == "relevant":
            return words in ("no", "n", "false", "nein", "non") or text == "0"
        if column == "labels":
            labels = _labels(text)
            is_other = any(map(_OTHER_LABEL.fullmatch, labels)) and not any(map(_FAILURE.fullmatch, labels))
            return is_other or any(map(_REJECTED.fullmatch, labels))
        own = {"type": _NO_FAILURE, "resolution": _REJECTED, "status": _REJECTED}.get(column, _PLAINLY_OTHER)
        is_lesser = words in _OPPOSITES and _OPPOSITES[words] in plain.values()
        return is_lesser or (column, words) in _IN_ONE_COLUMN or any(kind.fullmatch(words) for kind in (own, *others))

    return [text for text, words in plain.items() if takes_out(text, words)]


def doubtful(column: str, texts: Collection[str], is_telling: bool) -> list[str]:
    """Values whose rows count, though many teams would not count them.

    A column `is_telling` if its words have taken rows out. She will then trust that the others were understood.
    """
    if column in ("type", "labels") or (is_telling and column in ("filter", "result", "category")):
        others = [text for text in texts if not any(map(_means_failure, _labels(text)))]
        return others if len(others) < len(texts) or (column != "labels" and len(texts) > 1) else []
    unknown = _unknown_states(column, texts) if column in ("status", "resolution", "result") else []
    return [text for text in texts if text in unknown or _DOUBTFUL.fullmatch(_words(text))]


def _unknown_states(column: str, texts: Collection[str]) -> list[str]:
    """Each may be a team's own word, or another language's, for cancelled."""
    if not 1 < len(texts) <= _MOST_STATES:
        return []
    words = {text: each for text in texts if (each := _words(text))}
    unknown = [text for text, each in words.items() if not (_USUAL_STATE.search(each) or _means_failure(each))]
    # Where no word is known, as among a monitor's reasons, the column is no state.
    return unknown if column == "status" or len(unknown) < len(words) else []


def _means_failure(words: str) -> bool:
    return bool(_FAILURE.search(words) or _DOWN.fullmatch(words) or words in _OPPOSITES.values())


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", plain_spelling(text[:200])))


def _labels(text: str) -> list[str]:
    return [_words(part).removeprefix("type ").removeprefix("kind ") for part in LABEL_SEPARATOR.split(text[:1000])]
