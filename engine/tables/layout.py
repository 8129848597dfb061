"""Finds the table in a sheet: its header row, which table it is, and the units written around it."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from engine import limits
from engine.errors import InputError, Problem, listed, quoted, rows_phrase
from engine.tables.cells.spelling import plain_spelling, spelling_key
from engine.tables.cells.units import unit_factor
from engine.tables.cells.words import DATE
from engine.tables.filling import with_merged_values
from engine.tables.header_rows import has_maximum, joined_headings, may_be_headings, without_footnote_mark
from engine.tables.headings import Binding, bind, bindings_of, unmet
from engine.tables.raw import Grid, RawTable, column_keys
from engine.tables.shapes import find_shape
from engine.tables.spec import Kind, TableSpec
from engine.tables.spills import refuse_spills

ReadAs = Mapping[str, Mapping[str, str]]
"""By table key, the choices to apply to a sheet of that kind. See `RawTable.read_as`."""

_FILLER = re.compile(r"[-–—=:_ ]*|`{3}\w*")
_FOOTNOTE = re.compile(r"(?i)(?:sources?|notes?|nb|remarks?|quelle|hinweis|fuente|fonte|nota|bron) ?:|\*+ ?\w+ \w")
_MOST_FOOTNOTE_ROWS, _FEWEST_WORDS_OF_A_SENTENCE = 12, 5
_UNIT_IN_TITLE = {
    Kind.RATE: re.compile(
        r"\bfpmh\b|(?:\bin |\()fits?\b|^fits?$|x ?10\^?-|\b10\^-\d|\b1e-\d"
        r"|(?:\bper |/ ?)(?:million|10|1,0|1e|year|yr|day|month)"
    ),
    Kind.TIME: re.compile(
        r"(?:\bin |\(|^)(?:seconds|minutes|days|weeks|months|years)\)?\.?$|\s[(\[](?:ms|s|secs?|mins?|d|yrs?)[)\]]$"
    ),
}


@dataclass(frozen=True)
class HeaderMatch:
    """How well a row of headings fits a table's declaration."""

    spec: TableSpec
    bindings: list[Binding]

    @property
    def is_complete(self) -> bool:
        return not unmet(self.bindings, self.spec)

    @property
    def requirements_met(self) -> int:
        return len(self.spec.requirements) - len(unmet(self.bindings, self.spec))

    @property
    def score(self) -> tuple[bool, int, int]:
        return self.is_complete, len({binding.column.name for binding in self.bindings}), self.requirements_met

    @property
    def is_loose(self) -> bool:
        """Little more than a date speaks for it."""
        return self.spec.yields_to_others and len(self.bindings) < 3

    def follows(self, headings: Sequence[str], read_as: ReadAs) -> bool:
        """Whether it uses a column as she has said, and needs that column."""
        keys, needed = column_keys(headings), {name for group in self.spec.requirements for name in group}
        chosen = read_as.get(self.spec.key, {})
        return any(chosen.get(keys[b.position]) and b.column.name in needed for b in self.bindings)

    def yields_to(self, other: "HeaderMatch") -> bool:
        """Whether the other table needs a column of numbers that this one would pass over."""
        if not self.spec.yields_to_others or not self.is_complete or not other.is_complete:
            return False
        needed, used = (
            {name for group in other.spec.requirements for name in group},
            {b.position for b in self.bindings},
        )
        is_as_loose = other.spec.yields_to_others and len(other.spec.requirements) < 2
        return not is_as_loose and any(
            b.kind.is_numeric and b.column.name in needed and b.position not in used for b in other.bindings
        )


def best_fit(headings: Sequence[str], specs: Sequence[TableSpec], read_as: ReadAs | None = None) -> HeaderMatch:
    # A lone cell is a title, whatever it says.
    usable = headings if sum(map(bool, headings)) > 1 or len(headings) == 1 else ()
    fits = [HeaderMatch(spec, bind(usable, spec, (read_as or {}).get(spec.key))) for spec in specs]
    if len(headings) == 1:
        fits = [fit if fit.is_complete else replace(fit, bindings=[]) for fit in fits]
    standing = [fit for fit in fits if not any(fit.yields_to(other) for other in fits)]
    if read_as and all(spec.yields_to_others for spec in specs):
        # Among tables that need so little, the user's word on a column decides.
        standing = [fit for fit in fits if fit.is_complete and fit.follows(usable, read_as)] or standing
    return max(standing or fits, key=lambda fit: (fit.score, not fit.spec.yields_to_others))


def locate_table(grid: Grid, specs: Sequence[TableSpec], read_as: ReadAs | None = None) -> RawTable:
    """The sheet's table in its own shape. Its key is empty when it fits no declaration, in any shape."""
    found, others = _locate(grid, specs, read_as), [spec for spec in specs if not spec.yields_to_others]
    if found.key and others and best_fit(found.headings, specs, read_as).is_loose:
        # A date among the headings or in a title must not hide a table that only its shape gives away.
        with suppress(InputError):
            if (rival := _locate(grid, others, read_as)).key and not best_fit(rival.headings, others).is_complete:
                return rival
    return found


def _locate(grid: Grid, specs: Sequence[TableSpec], read_as: ReadAs | None) -> RawTable:
    written = [
        [" ".join(cell.split()) for cell in row] for row in grid.cells.head(limits.MAX_HEADER_ROW).to_numpy().tolist()
    ]
    top = [[without_footnote_mark(cell, specs) for cell in row] for row in written]
    fits = [_fit_as_header(row, specs, read_as) for row in top]
    header = max(range(len(top)), key=lambda index: fits[index].score)
    if not fits[header].is_complete:
        header = _likeliest_header(top, fits)
    first, header, headings = _header_rows(top, fits, header, specs, read_as)
    fit = best_fit(headings, specs, read_as)
    choices = (read_as or {}).get(fit.spec.key, {})
    raw = RawTable(
        key=fit.spec.key if fit.is_complete else "",
        source=grid.source,
        headings=tuple(headings),
        cells=grid.cells.iloc[header + 1 :],
        decimal=grid.decimal,
        point_is_likely=grid.separator == "," or grid.decimal == "point",
        notes=grid.notes,
        has_stored_numbers=not grid.separator,
        read_as={key: meant for key, meant in choices.items() if key in column_keys(headings)},
    )
    titles = {int(grid.cells.index[index]): row for index, row in enumerate(top[:header]) if any(row)}
    if skipped := [row for row in titles if row < grid.cells.index[first]]:
        raw = raw.noting(f"skipped {rows_phrase(skipped)} above the header.")
    if first < header:
        raw = raw.noting(f"read {rows_phrase(grid.cells.index[first : header + 1])} together as the headings.")
    if marked := [quoted(a) for a, b in zip(written[header], top[header], strict=True) if a != b]:
        raw = raw.noting(f"took the raised mark in {listed(marked)} for a footnote.")
    raw, footnotes = _without_footnotes(_without_fillers(raw))
    titles |= footnotes
    if fit.is_complete:
        raw = _with_unit_row(raw, fit.bindings)
        refuse_spills(raw, fit.bindings, grid.separator)
        raw = with_merged_values(raw, fit.bindings, grid.merged)
    raw = _name_columns(raw)
    shaped = find_shape(raw, specs)
    for plain in shaped[1] if shaped else [raw]:
        for spec in (spec for spec in specs if spec.key == plain.key):
            _refuse_unit_in_title(plain, spec, titles)
    return replace(raw, key=shaped[1][0].key) if shaped else raw


def _fit_as_header(row: list[str], specs: Sequence[TableSpec], read_as: ReadAs | None) -> HeaderMatch:
    """Cells such as "open" and "Failed" are headings of a log too. Beside a date they are its data."""
    fit = best_fit(row, specs, read_as)
    return replace(fit, bindings=[]) if fit.is_loose and any(map(DATE.match, row)) else fit


def _likeliest_header(top: list[list[str]], fits: list[HeaderMatch]) -> int:
    """The first row that is about as full as the table, or the next if that has more known headings."""
    filled = [sum(map(bool, row)) for row in top]
    full = [index for index, count in enumerate(filled) if count >= max(filled) * 0.6]
    # An empty corner above a row of numbers is that of a table on its side.
    if full[1:] and not top[full[0]][0] and top[full[1]][0] and not may_be_headings(top[full[1]]):
        return full[0]
    return max(full[:2], key=lambda index: fits[index].score)


def _header_rows(
    top: list[list[str]], fits: list[HeaderMatch], header: int, specs: Sequence[TableSpec], read_as: ReadAs | None
) -> tuple[int, int, list[str]]:
    """The first and last row of the header, and its headings. It takes in a neighbour if the two rows interlock."""
    best, found = fits[header].score, (header, header, top[header])
    for first in (index for index in (header - 1, header) if 0 <= index < len(top) - 1):
        upper, lower = top[first], top[first + 1]
        if not (may_be_headings(upper) and may_be_headings(lower)) or all(map(_FILLER.fullmatch, lower)):
            continue
        for spec in specs:
            headings = joined_headings(upper, lower, spec)
            fit = best_fit(headings, [spec], read_as)
            is_better = fit.is_complete and fit.score > best
            is_as_good = fit.score == best and found[0] == found[1] and _interlock(top, first, header, fit)
            if is_better or is_as_good:
                best, found = fit.score, (first, first + 1, headings)
    if found[0] == found[1] and _splits_a_quantity(top, header, fits[header]):
        return header, header + 1, joined_headings(top[header], top[header + 1], fits[header].spec)
    return found


def _splits_a_quantity(top: list[list[str]], header: int, fit: HeaderMatch) -> bool:
    """As "Failure rate" above two modules: the upper row looks whole, but is not."""
    if header + 1 == len(top) or not may_be_headings(lower := top[header + 1]):
        return False
    seconds = (b.position + 1 for b in fit.bindings if b.kind.is_numeric and lower[b.position])
    is_split = any(p < len(lower) and lower[p] and not top[header][p] for p in seconds)
    return is_split and _interlock(top, header, header, fit)


def _interlock(top: list[list[str]], first: int, header: int, fit: HeaderMatch) -> bool:
    """Whether the gaps are those of merged headings, and not of a title above the header or of data below it."""
    upper, lower = top[first], top[first + 1]
    used = [p for p in range(len(upper)) if any(row[p] for row in top[first + 2 :])]
    if not used or sum(map(bool, upper)) < 2:
        return False
    has_group = any(lower[p] and not upper[p] for p in used)
    if header == first or not fit.is_complete:
        return has_group and not lower[used[0]]
    is_merged_down = any(upper[p] and not lower[p] for p in used)
    return is_merged_down or (not upper[used[0]] and all(b.factor is not None for b in fit.bindings))


def _without_fillers(raw: RawTable) -> RawTable:
    """Drops a rule of dashes under the header, and the fence that closes a table copied from Markdown."""
    ends = {*raw.cells.index[:1], *raw.cells.index[-1:]}
    fillers = [row for row in ends if all(_FILLER.fullmatch(cell.strip()) for cell in raw.cells.loc[row])]
    return replace(raw, cells=raw.cells.drop(index=fillers)) if fillers else raw


def _without_footnotes(raw: RawTable) -> tuple[RawTable, dict[int, list[str]]]:
    """Takes off the sentences under a table, which may name a unit as a title may.

    A lone name may be a row that lacks its values, and stays.
    """
    if len(raw.headings) < 2:
        return raw, {}
    tail = raw.cells.tail(_MOST_FOOTNOTE_ROWS)
    texts = {row: [c.strip() for c in cells if c.strip()] for row, *cells in tail.itertuples()}
    last_data = max((row for row, cells in texts.items() if len(cells) > 1), default=None)
    if last_data is None:
        return raw, {}
    found: list[int] = []
    for row, cells in ((row, cells) for row, cells in texts.items() if row > last_data and cells):
        is_apart = bool(found) or not texts.get(row - 1)
        if not (_FOOTNOTE.match(cells[0]) or (is_apart and len(cells[0].split()) >= _FEWEST_WORDS_OF_A_SENTENCE)):
            return raw, {}
        found.append(row)
    if not found:
        return raw, {}
    note = f"skipped the text under the table, in {rows_phrase(found)}."
    return replace(raw, cells=raw.cells.drop(index=found)).noting(note), {row: texts[row] for row in found}


def _with_unit_row(raw: RawTable, bindings: list[Binding]) -> RawTable:
    """Moves a row of units under the header into the headings."""
    if raw.cells.empty:
        return raw
    first = [cell.strip() for cell in raw.cells.iloc[0]]
    units = {}
    for binding in bindings:
        cell = first[binding.position]
        if _FILLER.fullmatch(cell) or spelling_key(cell) in ("unit", "units"):
            continue
        is_bracketed = cell[0] in "([" and cell[-1] in ")]"
        is_unit = not cell[0].isdigit() or "/" in cell or "^" in cell
        if binding.kind.is_numeric and (is_bracketed or (is_unit and unit_factor(cell, binding.kind) is not None)):
            is_repeated = binding.unit and binding.factor == unit_factor(cell, binding.kind)
            units[binding.position] = "" if is_repeated else f" ({cell.strip('()[]')})"
        elif not is_bracketed:
            return raw
    if not units or has_maximum(first):
        return raw
    for position, unit in units.items():
        raw = raw.with_heading(position, raw.headings[position] + unit)
    return replace(raw, cells=raw.cells.iloc[1:]).noting(f"read row {raw.cells.index[0]} as the columns' units.")


def _refuse_unit_in_title(raw: RawTable, spec: TableSpec, titles: dict[int, list[str]]) -> None:
    """A title such as "Rates in FPMH" may or may not mean this column, and a guess could be a million times off."""
    bindings = [b for b in bindings_of(raw, spec) if b.kind in _UNIT_IN_TITLE and not b.column.relative]
    for row, cells in titles.items():
        for cell in cells:
            meant = [b for b in bindings if _UNIT_IN_TITLE[b.kind].search(plain_spelling(cell))]
            if meant and not any(binding.unit for binding in meant):
                heading = raw.headings[meant[0].position]
                example = "FPMH" if meant[0].kind is Kind.RATE else "minutes"
                message = (
                    f"{quoted(cell)} seems to name a unit, but the heading {quoted(heading)} has none. "
                    f"Put the unit in the heading, as in {quoted(f'{heading} ({example})')}."
                )
                raise InputError(Problem(message, raw.source, row))


def _name_columns(raw: RawTable) -> RawTable:
    """Drops empty columns that have no heading, and numbers the others."""
    kept = [p for p, heading in enumerate(raw.headings) if heading or (raw.cells[p].str.strip() != "").any()]
    headings = tuple(heading or f"Column {position + 1}" for position, heading in enumerate(raw.headings))
    return replace(raw, headings=headings).keeping_columns(kept)
