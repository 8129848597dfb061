"""Which rows are failures: by the usual words of trackers, and by the user's own filters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.errors import InputError, Problem, did_you_mean, listed, listed_names, quoted
from engine.growth.tables import FILTERS
from engine.numeric import Mask
from engine.tables.cells.spelling import plain_spelling, spelling_key
from engine.tables.table import Table

BLANK = "(blank)"
_MOST_VALUES_OFFERED = 300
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
_FAILURE = re.compile(r"(?:type |kind )?(?:bug|defect|incident|outage|crash|regression)")
_LABEL_SEPARATOR = re.compile(r"[,;|]")


@dataclass(frozen=True, eq=False)
class Selection:
    is_failure: Mask
    """Before the user's filters narrow it."""
    is_counted: Mask
    is_tool_kept: Mask
    reasons: dict[str, int]
    """How many rows each value takes out."""


def filter_options(tables: Sequence[Table]) -> list[str]:
    """Each as "Heading: value"."""
    names = ("tool", *(column.name for column in FILTERS))
    found: dict[str, None] = {}
    for table in tables:
        for position in (table.positions[name] for name in names if name in table.positions):
            values = _values(table, position).value_counts().index[:_MOST_VALUES_OFFERED]
            found |= dict.fromkeys(f"{_heading(table, position)}: {value}" for value in sorted(values))
    return list(found)


def select(table: Table, only: Sequence[str], leave_out: Sequence[str]) -> Selection:
    """A column that `only` names follows that choice alone, and not the usual words."""
    wanted, unwanted = _by_column(table, only, "Count only"), _by_column(table, leave_out, "Leave out")
    is_counted, reasons = np.ones(len(table.frame), dtype=bool), dict[str, int]()

    def take_out(position: int, is_out: Mask) -> None:
        for value, count in _values(table, position)[is_out & is_counted].value_counts().items():
            reasons[f"{_heading(table, position)} {quoted(value, 30)}"] = count
        is_counted[is_out] = False

    for name, position in table.positions.items():
        if name in ("type", "resolution", "status", "labels", "planned") and position not in wanted:
            cells = table.raw.cells[position]
            take_out(position, cells.isin([text for text in cells.unique() if _is_no_failure(name, text)]).to_numpy())
    is_failure, is_tool_kept = is_counted.copy(), np.ones(len(is_counted), dtype=bool)
    for position, is_out in (*((p, ~mask) for p, mask in wanted.items()), *unwanted.items()):
        take_out(position, is_out)
        if position == table.positions.get("tool"):
            is_tool_kept &= ~is_out
    return Selection(is_failure, is_counted, is_tool_kept, reasons)


def unmatched(tables: Sequence[Table], filters: Sequence[str], label: str) -> list[str]:
    """A sentence for each filter that no row has."""
    lacking = [
        each for each in filters if not any(m.any() for t in tables for m in _by_column(t, [each], label).values())
    ]
    known = filter_options(tables) if lacking else []
    return [f"No row has {quoted(each)}.{did_you_mean(each, known)}" for each in lacking]


def left_out_text(reasons: dict[str, int]) -> str:
    ranked = sorted(reasons.items(), key=lambda item: -item[1])
    return listed([f"{count:,} with {reason}" for reason, count in ranked], 5)


def _is_no_failure(column: str, text: str) -> bool:
    def words(part: str) -> str:
        return " ".join(re.findall(r"[^\W\d_]+", plain_spelling(part[:200])))

    if column == "planned":
        return words(text) in ("yes", "y", "true", "planned", "ja", "x") or text == "1"
    if column != "labels":
        return bool((_NO_FAILURE if column == "type" else _REJECTED).fullmatch(words(text)))
    labels = [words(part).removeprefix("type ").removeprefix("kind ") for part in _LABEL_SEPARATOR.split(text[:1000])]
    is_other_work = any(
        label in ("enhancement", "feature", "feature request", "question", "documentation") for label in labels
    )
    return any(map(_REJECTED.fullmatch, labels)) or (is_other_work and not any(map(_FAILURE.fullmatch, labels)))


def _heading(table: Table, position: int) -> str:
    return table.raw.column_keys[position].replace(";", ",")


def _values(table: Table, position: int) -> pd.Series:
    """A semicolon parts one filter from the next."""
    return table.raw.cells[position].str.replace(";", ",", regex=False).replace("", BLANK)


def _by_column(table: Table, filters: Sequence[str], label: str) -> dict[int, Mask]:
    """For each column that the filters name, the rows that have one of their values."""
    names = {spelling_key(table.spec[name].label): position for name, position in table.positions.items()}
    names |= {spelling_key(_heading(table, position)): position for position in range(len(table.raw.headings))}
    found: dict[int, Mask] = {}
    for text in filters:
        splits = [(text[: mark.start()], text[mark.end() :]) for mark in re.finditer("[:=]", text)]
        heading, value = next((split for split in splits if spelling_key(split[0]) in names), ("", ""))
        if not heading:
            columns = listed_names(table.raw.column_keys, 12)
            message = (
                f'{quoted(text)} names no column of {table.source}. Write "Heading: value", with one of {columns}.'
            )
            raise InputError(Problem(message, label, kind="setting"))
        position, value = names[spelling_key(heading)], value.strip().casefold() or BLANK
        cells = _values(table, position)
        is_list = position == table.positions.get("labels")
        texts = [
            each
            for each in cells.unique()
            if value == each.casefold()
            or (is_list and value in map(str.strip, _LABEL_SEPARATOR.split(each.casefold())))
        ]
        found[position] = found.get(position, False) | cells.isin(texts).to_numpy()
    return found
