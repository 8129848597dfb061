"""What a column can be taken for, how the user says so, and what an unknown column is likely to be."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.errors import InputError, Problem, did_you_mean, listed, quoted
from engine.tables.cells.languages import in_english
from engine.tables.cells.numerals import read_numerals
from engine.tables.cells.spelling import spelled_out, spelling_key
from engine.tables.cells.units import UNIT_EXAMPLES
from engine.tables.cells.words import DATE, read_choice, read_yes_no
from engine.tables.headings import Binding, bindings_of, candidates, column_flag, free_positions, unit_in, unmet
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, TableSpec

IGNORE = "ignore"
ROWS_SAMPLED = 200
IS_BACKGROUND = re.compile(
    r"(?:.*[ _])?(?:#|no|nr|id|ref|row|line|version|date|updated|owner|phone|e-?mail|notes?|comments?|remarks?)\.?"
)
"""Headings of columns that identify or annotate a row."""
_FILLER_WORDS = ("per", "the", "for", "hour", "hours", "year", "number")
_LEAST_SCORE = 0.55
_COLUMNS_GUESSED_AT = 40


@dataclass(frozen=True)
class Role:
    """A declared column, or the mean time that stands in for its rate."""

    column: Column
    inverse: bool = False

    @property
    def label(self) -> str:
        return self.column.inverse_aliases[0] if self.inverse else self.column.label

    @property
    def kind(self) -> Kind:
        return Kind.TIME if self.inverse else self.column.kind

    @property
    def units(self) -> tuple[str, ...]:
        return UNIT_EXAMPLES.get(self.kind, ())

    @property
    def names(self) -> tuple[str, ...]:
        return self.column.inverse_aliases if self.inverse else (self.column.label, *self.column.aliases)

    def heading(self, unit: str) -> str:
        """One that the reader knows."""
        return f"{self.label} ({unit})" if unit else self.label


def role_of(binding: Binding) -> Role:
    return Role(binding.column, binding.inverse)


def roles_of(spec: TableSpec) -> list[Role]:
    return [Role(c, inverse) for c in spec.columns for inverse in (False, True) if c.inverse_aliases or not inverse]


def with_role(raw: RawTable, spec: TableSpec, position: int, meant: str) -> RawTable:
    """`meant` is a heading that the reader knows, or "" to leave the column out. An earlier choice of it gives way."""

    def column(heading: str) -> list[str]:
        return [binding.column.name for binding in candidates(heading, spec)[:1]]

    rivals = [key for key, other in raw.read_as.items() if other and meant and column(other) == column(meant)]
    return raw.reading({**dict.fromkeys(rivals, ""), raw.column_keys[position]: meant})


def read_choices(choices: Iterable[tuple[str, str]], specs: Sequence[TableSpec]) -> dict[str, dict[str, str]]:
    """From pairs of a role and a heading, what each kind of table reads that heading as."""
    read_as: dict[str, dict[str, str]] = {spec.key: {} for spec in specs}
    for role, heading in ((role.strip(), " ".join(heading.split())) for role, heading in choices):
        meanings = {spec.key: "" if role.lower() == IGNORE else _meant(role, heading, spec) for spec in specs}
        if all(meant is None for meant in meanings.values()):
            known = list(dict.fromkeys(each.label for spec in specs for each in roles_of(spec)))
            cure = did_you_mean(role, known) or f" Use {listed([*known, IGNORE], len(known) + 1, 'or')}."
            raise InputError(f"No column can be taken for {quoted(role)}.{cure}")
        for key, meant in meanings.items():
            read_as[key] |= {} if meant is None else {heading: meant}
    return read_as


def suggestions(raw: RawTable, spec: TableSpec) -> dict[int, Role]:
    """For each needed column that is missing, the free one whose heading and values fit it best.

    People accept a suggestion, and a delivery time looks like an MTBF. So numbers alone never make one.
    """
    guesses = ((position, role) for _, position, role in _best_guesses(raw, spec))
    return {p: role for p, role in guesses if not role.kind.is_numeric or _likeness(raw.headings[p], role)}


def likeliest_table(raw: RawTable, specs: Sequence[TableSpec]) -> TableSpec | None:
    """The one that lacks least once the guesses are in. None if no heading speaks for any."""

    def merit(spec: TableSpec) -> tuple[bool, int, float]:
        bindings, guesses = bindings_of(raw, spec), _best_guesses(raw, spec)
        evidence = len(bindings) + sum(score - 1 for score, *_ in guesses if score > 1)
        return evidence > 0, len(guesses) - len(unmet(bindings, spec)), evidence + sum(s for s, *_ in guesses) / 10

    merits = {spec: merit(spec) for spec in specs}
    best = max(merits, key=merits.__getitem__)
    return best if merits[best][0] else None


def _best_guesses(raw: RawTable, spec: TableSpec) -> list[tuple[float, int, Role]]:
    open_groups, scored = unmet(bindings_of(raw, spec), spec), []
    name = next((column for column in spec.columns if column.required), None)
    free = [p for p in free_positions(raw, spec) if not IS_BACKGROUND.fullmatch(spelled_out(raw.headings[p]))]
    finders = {group: column for group in open_groups if (column := spec[group[0]]).find}
    for group, column in finders.items():
        if column.find and (at := column.find(raw, free[:_COLUMNS_GUESSED_AT])) is not None:
            scored.append((1.2 + _likeness(raw.headings[at], Role(column)), at, group, Role(column)))
    for position in free[:_COLUMNS_GUESSED_AT]:
        cells = filled_sample(raw, position)
        for group in (group for group in open_groups if group not in finders):
            for role in (role for role in roles_of(spec) if role.column.name in group):
                likeness = _likeness(raw.headings[position], role)
                # Any words would fit a column of text, so only the items' names are guessed from the values alone.
                if (likeness or role.kind is not Kind.TEXT or role.column == name) and (fit := _fit(cells, role)):
                    # People put names on the left, and a table's own column comes before its stand-ins.
                    order = 0.01 * position + 0.02 * group.index(role.column.name)
                    scored.append((fit * (1 + likeness) - order, position, group, role))
    found: dict[int, tuple[float, int, Role]] = {}
    for score, position, group, role in sorted(scored, key=lambda each: -each[0]):
        if score >= _LEAST_SCORE and position not in found and group in open_groups:
            found[position] = score, position, role
            open_groups.remove(group)
    return list(found.values())


def _likeness(heading: str, role: Role) -> float:
    """From 0 to 1: the largest share of the words of one of the role's names that the heading has, or nearly."""
    from rapidfuzz import fuzz  # Only a table that is not recognised needs it.

    def words(text: str) -> list[str]:
        return [
            word
            for word in re.findall(r"[^\W\d_]{3,}", spelled_out(in_english(text[:200])))
            if word not in _FILLER_WORDS
        ]

    def is_like(word: str, other: str) -> bool:
        # One letter makes another word of a short one, as "line" of "life".
        return word == other or (min(len(word), len(other)) > 4 and fuzz.ratio(word[:6], other[:6]) >= 72)

    own = words(heading)
    shares = (
        np.mean([any(is_like(word, each) for each in own) for word in name]) for name in map(words, role.names) if name
    )
    return best if (best := float(max(shares, default=0.0))) >= 0.5 else 0.0


def filled_sample(raw: RawTable, position: int) -> pd.Series:
    cells = raw.cells[position]
    cells = (cells if len(cells) <= ROWS_SAMPLED else cells[cells != ""]).head(ROWS_SAMPLED).str.strip()
    return cells[cells != ""]


def numbers_in(cells: pd.Series) -> np.ndarray:
    readings = read_numerals(cells)
    values = readings.smaller
    return values[~np.isnan(values)]


def _meant(role_text: str, heading: str, spec: TableSpec) -> str | None:
    if not (found := candidates(role_text, spec)):
        return None
    role = role_of(found[0])
    if found[0].unit:
        return role_text
    if not role.units:
        return role.heading(unit_in(heading, role.kind) or "")
    own = (b for b in candidates(heading, spec) if b.column == role.column and b.factor is not None and not b.is_target)
    if any(binding.inverse or not role.inverse for binding in own):
        return heading
    if any(spelling_key(name) in spelling_key(heading) for name in role.column.inverse_aliases):
        role = Role(role.column, inverse=True)
    if (unit := unit_in(heading, role.kind)) is None:
        message = f"its unit is not clear. Give it with the role, as in {quoted(role.heading(role.units[0]))}."
        raise InputError(
            Problem(
                message, column=heading, flag=column_flag(role.heading(role.units[0]), heading) + ", with your own unit"
            )
        )
    return role.heading(unit)


def _fit(cells: pd.Series, role: Role) -> float:
    """From 0 to 1, how much the values look like those of this role."""
    if cells.empty:
        return 0.0
    column, numbers = role.column, numbers_in(cells)
    share = len(numbers) / len(cells)
    if column.kind is Kind.TEXT:
        return (1 - share / 2) * (0.6 + 0.3 * cells.nunique() / len(cells)) if cells.str.len().mean() < 40 else 0.2
    if not column.kind.is_numeric:
        read = read_yes_no if column.kind is Kind.YES_NO else read_choice
        return float(np.mean([read(text, column) is not None for text in cells]))
    if share < 0.5 or any(map(DATE.match, cells)):
        return 0.0
    # A chance of failure is mostly small and a reliability large, and to mistake them would turn the answer round.
    if role.kind is Kind.PROBABILITY and column.worse:
        is_percent = numbers.max() > 1 or cells.str.contains("%").any()
        if (float(np.median(numbers)) > (50 if is_percent else 0.5)) == (column.worse == "high"):
            return 0.0
    if cells.str.contains("[$€£¥]").any():
        return float(role.kind is Kind.AMOUNT)
    if cells.str.contains("%|1 in ").any():
        return 0.9 * (role.kind is Kind.PROBABILITY)
    typical = float(np.median(numbers))
    is_usual = {
        Kind.RATE: typical < 0.1,
        Kind.PROBABILITY: numbers.max() <= 1,
        Kind.TIME: typical >= 100 if role.inverse and column.worse == "high" else typical < 1000,
        Kind.WHOLE: not (numbers % 1).any(),
    }.get(role.kind, True)
    # Whole numbers could be anything, so they need a heading that fits.
    return share * (0.4 if not is_usual else 0.5 if role.kind is Kind.WHOLE else 0.8)
