"""Columns that feed nothing, and what the answer must say of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.errors import Problems, listed, quoted
from engine.tables.cells.languages import in_english
from engine.tables.cells.spelling import spelled_out
from engine.tables.cells.words import DATE, is_tick
from engine.tables.editing import row_names
from engine.tables.headings import Binding, bindings_of, candidates
from engine.tables.quantities import QuantityReader
from engine.tables.raw import RawTable
from engine.tables.roles import IS_BACKGROUND, filled_sample, numbers_in
from engine.tables.spec import Kind, TableSpec

_MOST_WORDS, _LONGEST_WORD = 6, 25
_PAIRS_SHOWN, _WORDS_SHOWN = 3, 4
_NAMES_COMPARED = 2000
_ON_BACKUP = r"(?i)\b(?:fall ?back|fail ?over)\b|\b(?:back ?up|stand-?by) (?:for|to|of)\b|\bbacked up by\b"
_PEOPLE_OR_PROSE = re.compile(
    r"summary|subject|title|^team$|assign(?:ee|ed)|reporter|author|creator|caller|contact|initials|techni[ck]"
    r"|responsible|verantwortlich|(?:opened|created|closed|resolved|reported|logged|fixed)[ _]?by"
)
_MONEY = re.compile(r"\b(?:costs?|prices?|fees?)\b")


def could_matter(raw: RawTable, spec: TableSpec, position: int) -> bool:
    """Whether it holds numbers, ticks, a few repeated words, the names of other rows, or word of a backup."""
    chosen = {b.column.name for meant in raw.read_as.values() for b in candidates(meant, spec)[:1]}
    if any(binding.column.name in chosen for binding in candidates(raw.headings[position], spec)):
        return False
    cells = filled_sample(raw, position)
    heading = spelled_out(raw.headings[position])
    if any(column.required for column in spec.columns) and cells.str.contains(_ON_BACKUP).any():
        return True
    if cells.empty or IS_BACKGROUND.fullmatch(heading) or all(map(DATE.match, cells)):
        return False
    is_numbers = 2 * len(numbers_in(cells)) >= len(cells)
    if _PEOPLE_OR_PROSE.search(heading) and not is_numbers:
        return False
    if _MONEY.search(in_english(heading)) and not any(column.kind is Kind.AMOUNT for column in spec.columns):
        return False
    words = cells.unique().tolist()
    is_few = len(words) <= min(_MOST_WORDS, len(cells) - 1) and max(map(len, words)) <= _LONGEST_WORD
    return is_few or is_numbers or all(map(is_tick, words)) or bool(rows_named(raw, spec, position))


def rows_named(raw: RawTable, spec: TableSpec, position: int) -> dict[str, str]:
    """For a column such as "Backup for": by a row's name, that of the other row which its cell names."""
    naming = (b.position for b in bindings_of(raw, spec) if b.column.required and b.kind is Kind.TEXT)
    if (at := next(naming, None)) is None:
        return {}
    cells, names = filled_sample(raw, position), raw.cells[at]
    known = {name.casefold() for name in names.head(_NAMES_COMPARED).tolist()}
    pairs = zip(names.loc[cells.index].tolist(), cells.tolist(), strict=True)
    return {name: other for name, other in pairs if other.casefold() in known and other.casefold() != name.casefold()}


def with_its_words(raw: RawTable, key: str) -> str:
    """The heading in quotes. A few words that repeat show what hangs on the column, in any language."""
    cells = filled_sample(raw, raw.column_keys.index(key))
    words = cells.value_counts(sort=True).index.tolist()
    is_telling = 1 < len(words) <= min(_MOST_WORDS, len(cells) - 1) and not len(numbers_in(cells))
    shown = [word[:_LONGEST_WORD] for word in words[:_WORDS_SHOWN]] + ["…"] * (len(words) > _WORDS_SHOWN)
    return f"{quoted(key)} ({', '.join(shown)})" if is_telling else quoted(key)


def target_remarks(
    raw: RawTable, spec: TableSpec, frame: pd.DataFrame, free: Sequence[int]
) -> Iterator[tuple[int, str]]:
    """For each column such as "Target MTBF", its position and how the actual values compare with it."""
    for position in free:
        found = (replace(b, position=position) for b in candidates(raw.headings[position], spec) if b.is_target)
        if (binding := next(found, None)) and binding.column.worse and frame[binding.column.name].notna().any():
            yield position, _against_target(raw, spec, binding, frame[binding.column.name].to_numpy())


def _against_target(raw: RawTable, spec: TableSpec, binding: Binding, actual: np.ndarray) -> str:
    rivals = (b for b in bindings_of(raw, spec) if b.column == binding.column and b.inverse == binding.inverse)
    if not binding.unit and any(rival.factor != 1 for rival in rivals):
        heading = quoted(raw.headings[binding.position])
        return f"The actual values are used. To compare them with {heading}, give that heading its unit."
    target = QuantityReader(raw, [binding], Problems()).read(binding).values
    excess = actual - target if binding.column.worse == "high" else target - actual
    missed, compared = np.flatnonzero(excess > 1e-12 * np.abs(target)), np.count_nonzero(~np.isnan(excess))
    lead = f"The actual values are used. {quoted(raw.headings[binding.position])} is"
    if not len(missed):
        return (
            f"{lead} met in all {compared:,} rows that give both."
            if compared
            else f"{lead} not compared: it has no numbers."
        )
    scale = float(binding.factor or 1)
    shown = raw.cells.iloc[missed[:_PAIRS_SHOWN]]
    with np.errstate(divide="ignore"):
        values = (1 / actual[missed] if binding.inverse else actual[missed]) / scale
    names = row_names(replace(raw, cells=shown), spec).values()
    pairs = [
        f"{name} ({value:.6g} against {text})"
        for name, value, text in zip(names, values.tolist(), shown[binding.position], strict=False)
    ]
    pairs += [""] * (len(missed) - len(pairs))
    return f"{lead} missed in {len(missed):,} of {compared:,} rows: {listed(pairs, _PAIRS_SHOWN)}."
