"""Which declared column each heading means, and in what unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from engine.errors import quoted
from engine.tables.cells.languages import in_english
from engine.tables.cells.spelling import spelled_out, spelling_key
from engine.tables.cells.units import unit_factor
from engine.tables.raw import RawTable, column_keys
from engine.tables.spec import Column, Kind, TableSpec

_LONGEST_HEADING = 160
_NAME_SUFFIXES = ("name", "names", "id", "no", "nr", "number", "code", "s")
_LOOKS_LIKE_UNIT = re.compile(r"[(\[{/%,*]|(?:per|in)\b|x ?\d|10|1e")
_TARGET = re.compile(r"\b(?:target|goal|required|requirement|objective|allocated|contracted|contractual|planned)\b")
_QUALIFIER = re.compile(
    rf"{_TARGET.pattern}|\b(?:actual|observed|measured|achieved|demonstrated|field|current|historical|predicted|estimated"
    r"|est|expected|assumed|calculated|vendor|datasheet|supplier|nominal|average|avg)\b\.?"
)
# What a count was taken over, as in "Errors (last 30 days)".
_PERIOD = re.compile(
    r"[(\[]?(?:(?:in |over )?(?:the )?(?:last|past|this|previous) )?(?:\d+ ?)?"
    r"(?:d|days?|h|hours?|weeks?|months?|quarters?|years?|ytd|q[1-4](?: \d{4})?|20\d\d)[)\]]?"
)
_MEAN_TIME = re.compile(
    r"(?:mean |average |avg\.? )?time between (?:crashes|outages|incidents|errors|faults|breakdowns)"
)
_HOURS_AND_MINUTES = re.compile(r"[(\[]?\[?(?:hh?|hours?|hrs|std)\]?:(?:mm|mins?|minutes)(?::ss)?[)\]]?")
_UNIT_FIRST = re.compile(r"(seconds|minutes|mins|hours|hrs|days|weeks|months|years) ([a-z ]+)")
_LEADING_UNIT = re.compile(r"(%|\([^)]*\)|\[[^]]*\])\s*(.+)")


@dataclass(frozen=True)
class Binding:
    """A heading that feeds a declared column."""

    column: Column
    rank: int
    """Lower is a surer match."""
    inverse: bool = False
    position: int = 0
    unit: str = ""
    is_target: bool = False
    """The heading says what the value should be, as "Target MTBF" does. Such a column is never bound."""
    is_count: bool = False
    """The heading is a word such as "Failures", which is a rate only with a unit."""

    @property
    def kind(self) -> Kind:
        return Kind.TIME if self.inverse else self.column.kind

    @property
    def factor(self) -> Fraction | None:
        """None when the heading's unit is not understood."""
        return unit_factor(self.unit, self.kind) if self.unit else Fraction(1)


def bindings_of(raw: RawTable, spec: TableSpec) -> list[Binding]:
    return bind(raw.headings, spec, raw.read_as)


def positions_in(raw: RawTable, spec: TableSpec) -> dict[str, int]:
    """By a column's name, where its best heading stands."""
    return {binding.column.name: binding.position for binding in reversed(bindings_of(raw, spec))}


def free_positions(raw: RawTable, spec: TableSpec) -> list[int]:
    """The columns that feed no declared one, and that the user has not dismissed."""
    bound = {binding.position for binding in bindings_of(raw, spec)}
    return [
        position for position in range(len(raw.headings)) if position not in bound and not raw.is_dismissed(position)
    ]


def bind(headings: Sequence[str], spec: TableSpec, read_as: Mapping[str, str] | None = None) -> list[Binding]:
    """Match headings to columns. A column of numbers may have several, such as a rate and an MTBF.

    A heading that the user has chosen for a column, in `read_as`, shuts out all others from it.
    """
    meant, chosen = [heading[: _LONGEST_HEADING + 1] for heading in headings], set()
    for position, key in enumerate(column_keys(headings) if read_as else ()):
        if read_as and key in read_as and (not read_as[key] or candidates(read_as[key], spec)):
            meant[position] = read_as[key]
            chosen.add(position)
    return list(_bind(tuple(meant), frozenset(chosen), spec))


@lru_cache(maxsize=256)
def _bind(headings: tuple[str, ...], chosen: frozenset[int], spec: TableSpec) -> list[Binding]:
    found = [replace(b, position=p) for p, heading in enumerate(headings) for b in candidates(heading, spec)]
    taken = {candidates(headings[p], spec)[0].column.name for p in chosen if headings[p]}
    found = [b for b in found if not b.is_target and (b.position in chosen or b.column.name not in taken)]
    bound: dict[int, Binding] = {}
    ranks: dict[str, int] = {}
    for binding in sorted(found, key=lambda b: (b.factor is None, b.inverse, b.rank, b.position)):
        column = binding.column
        if binding.position in bound:
            continue
        # A second "Rate" is kept, so that a clash is noticed; a "Time" beside "Duration" is not.
        if column.name in ranks and not (column.kind.is_numeric and _rivals(binding, ranks[column.name])):
            continue
        bound[binding.position] = binding
        ranks.setdefault(column.name, binding.rank)
    return list(bound.values())


def unmet(bindings: Sequence[Binding], spec: TableSpec) -> list[tuple[str, ...]]:
    """The requirements of `spec` that these headings leave open."""
    found = {binding.column.name for binding in bindings}
    return [group for group in spec.requirements if found.isdisjoint(group)]


def _rivals(binding: Binding, best_rank: int) -> bool:
    return binding.factor is not None and (binding.inverse or binding.rank == best_rank or binding.kind is Kind.RATE)


@lru_cache(maxsize=4096)
def candidates(heading: str, spec: TableSpec) -> tuple[Binding, ...]:
    """The columns that a heading could mean, best first."""
    if len(heading) > _LONGEST_HEADING:
        return ()
    found = _matches(heading, spec)
    if any(binding.factor is not None for binding in found):
        return found
    english = in_english(heading)
    translated = _matches(english, spec) if english != heading else ()
    if not (translated or found) and (span := _UNIT_FIRST.fullmatch(spelled_out(english).strip())):
        return tuple(b for b in _matches(f"time {span[2]} ({span[1]})", spec) if b.kind is Kind.TIME)
    return translated or found


def _matches(heading: str, spec: TableSpec) -> tuple[Binding, ...]:
    """A word such as "observed" may stand beside a number's name."""
    text, direct = spelled_out(heading).replace("_", " ").strip(), literal_matches(heading, spec)
    if not direct and _MEAN_TIME.search(text):
        return candidates(_MEAN_TIME.sub("mtbf", text), spec)
    if any(binding.factor is not None for binding in direct) or not _QUALIFIER.search(text):
        return tuple(sorted(direct, key=lambda binding: binding.rank))
    bare = re.sub(r"[(\[][\s,-]*[)\]]|(?<=[(\[])[\s,-]+|[\s,-]+(?=[)\]])", "", _QUALIFIER.sub("", text)).strip(" ,:-")
    is_target = bool(_TARGET.search(text))
    return tuple(replace(b, is_target=is_target) for b in literal_matches(bare, spec) if b.kind.is_numeric) or direct


def literal_matches(heading: str, spec: TableSpec) -> tuple[Binding, ...]:
    text = spelled_out(heading[:_LONGEST_HEADING]).replace("_", " ").strip()
    if leading := _LEADING_UNIT.fullmatch(text):
        text = f"{leading[2]} {leading[1]}"
    aliases = _aliases(spec)
    for key, rest in _splits(text):
        found = [b for alias in aliases.get(key, ()) if (b := _with_rest(alias, rest, spec))]
        if found:
            return tuple(found)
    return ()


def _with_rest(alias: Binding, rest: str, spec: TableSpec) -> Binding | None:
    """The alias with what follows it in the heading, or None when that makes it some other column."""
    rest = _without_synonym(rest, alias, spec).strip(" *?:#.-")
    if not rest or (alias.kind is Kind.WHOLE and _PERIOD.fullmatch(rest)):
        return alias
    if alias.kind is Kind.TIME and alias.column.formulas and _HOURS_AND_MINUTES.fullmatch(rest):
        return alias
    if not alias.column.kind.is_numeric:
        is_remark = rest[0] in "([" or spelling_key(rest) in _NAME_SUFFIXES
        return replace(alias, rank=alias.rank + 1) if is_remark else None
    if unit_factor(rest, alias.kind) is not None or _LOOKS_LIKE_UNIT.match(rest):
        return replace(alias, unit=f"{alias.unit} {rest}".strip())
    return None


def _without_synonym(rest: str, alias: Binding, spec: TableSpec) -> str:
    """Drops the second name of a heading such as "Failure rate (λ) per year"."""
    for key, tail in _splits(rest.lstrip(" ([,:-")):
        for other in _aliases(spec).get(key, ()):
            if other.column.name == alias.column.name and other.inverse == alias.inverse and not other.unit:
                return tail.lstrip(" )]")
    return rest


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut the text after a word, as (spelling key, rest), longest name first."""
    name = re.match(r"[\w\s./'#?-]*", text)
    for word in reversed(list(re.finditer(r"\w+", name[0] if name else ""))):
        yield spelling_key(text[: word.end()]), text[word.end() :]


@lru_cache(maxsize=64)
def _aliases(spec: TableSpec) -> dict[str, list[Binding]]:
    aliases: dict[str, list[Binding]] = {}
    for column in spec.columns:
        for rank, alias in enumerate((column.name, column.label, *column.aliases)):
            unit = alias if rank > 1 and unit_factor(alias, column.kind) is not None else ""
            aliases.setdefault(spelling_key(alias), []).append(
                Binding(column, 2 * max(rank - 1, 0), unit=unit, is_count=alias.endswith("/…"))
            )
        for alias in column.inverse_aliases:
            aliases.setdefault(spelling_key(alias), []).append(Binding(column, 0, inverse=True))
    return aliases


def unit_in(heading: str, kind: Kind) -> str | None:
    """The unit that a heading has at an end or in brackets. Empty if it has none, and None if that is unclear."""
    text = _QUALIFIER.sub("", spelled_out(in_english(heading[:_LONGEST_HEADING])).replace("_", " "))
    endings = (text[start.start() :] for start in re.finditer(r"(?<=\s)\S|[(\[/%]", text))
    for unit in (*endings, *re.findall(r"[(\[]([^)\]]*)", text)):
        if unit_factor(unit, kind) is not None:
            return unit.strip(" ()[]")
    first = text.partition(" ")[0]
    if kind is Kind.TIME and len(first) > 3 and unit_factor(first, kind) is not None:
        return first
    # A chance is checked by its range, so only a scale could be missed.
    doubtful = r"%|10|1e|\bppm\b|illion" if kind is Kind.PROBABILITY else r"[(\[]\s*\w|[/%]|\b(?:per|in)\b|10"
    return None if re.search(doubtful, text) else ""


def column_flag(role: str, heading: str) -> str:
    return f"--column {quoted(f'{role}={heading}', 200)}"
