"""Undoes spreadsheet habits: stray spaces, empty rows, a column of units, merged cells."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from engine.errors import quoted
from engine.tables.cells.languages import in_english
from engine.tables.cells.names import arrow_texts
from engine.tables.cells.spelling import clean_name, plain_spelling, spelling_key
from engine.tables.cells.units import unit_factor
from engine.tables.cells.unreadable import refuse_footnote_marks, refuse_uncalculated
from engine.tables.cells.words import read_choice, read_switch
from engine.tables.filling import filled_down, with_groups_filled
from engine.tables.headings import Binding, bindings_of, free_positions
from engine.tables.raw import UNCALCULATED, RawTable
from engine.tables.spec import Column, Kind, TableSpec
from engine.tables.statistics import without_statistics
from engine.tables.totals import without_totals

_UNTIDY_NAME = r"[^ -~]|  |^'[=+@-]"
_ROW_NUMBER = re.compile(r"(?:#|no|nr|n°|pos)\.?")
_UNIT_HEADINGS = ("unit", "units", "uom", "unitofmeasure")


def tidy(raw: RawTable, spec: TableSpec) -> RawTable:
    raw = _with_unit_columns(_without_numbered_blanks(_without_padding(raw)), spec)
    bindings = bindings_of(raw, spec)
    for binding in bindings:
        if binding.kind is Kind.TEXT:
            raw = _with_clean_names(raw, binding.position)
        if binding.kind is Kind.TEXT and _is_naming(binding.column):
            raw = _noting_near_twins(raw, binding.position)
        if binding.column.switch_for:
            raw = _with_switches(raw, binding, bindings)
    raw = without_totals(without_statistics(raw, bindings), bindings)
    refuse_uncalculated(raw, _positions_that_count(raw, spec))
    refuse_footnote_marks(raw, [binding.position for binding in bindings if binding.kind.is_numeric])
    return with_groups_filled(raw, spec, bindings)


def _without_padding(raw: RawTable) -> RawTable:
    """Without the spaces around cells, and without empty rows."""
    has_text = np.zeros(len(raw.cells), dtype=bool)
    for position in raw.cells:
        texts = arrow_texts(raw.cells[position])
        trimmed = pc.utf8_trim_whitespace(texts)
        has_text |= pc.binary_length(trimmed).to_numpy(zero_copy_only=False) != 0
        if not trimmed.equals(texts):
            raw = raw.with_column(position, pd.Series(trimmed, index=raw.cells.index, dtype="str"))
    return raw if has_text.all() else replace(raw, cells=raw.cells[has_text])


def _without_numbered_blanks(raw: RawTable) -> RawTable:
    """A form's rows are often numbered before they are filled."""
    if len(raw.headings) < 3 or not _ROW_NUMBER.fullmatch(plain_spelling(raw.headings[0])):
        return raw
    is_blank = (raw.cells.iloc[:, 1:] == "").all(axis="columns") & raw.cells[0].str.isdigit()
    is_trailing = is_blank[::-1].cummin()[::-1]
    return replace(raw, cells=raw.cells[~is_trailing]) if is_trailing.any() else raw


def _positions_that_count(raw: RawTable, spec: TableSpec) -> list[int]:
    free = free_positions(raw, spec)
    may_count = [p for p in free if spec.further or spelling_key(raw.headings[p]).endswith(_UNIT_HEADINGS)]
    return [*(binding.position for binding in bindings_of(raw, spec)), *may_count]


def _with_switches(raw: RawTable, binding: Binding, bindings: list[Binding]) -> RawTable:
    name, choice = binding.column.switch_for or ("", "")
    for kind in (each for each in bindings if each.column.name == name):
        kinds, cells = raw.cells[kind.position], raw.cells[binding.position]
        is_switch = kinds.isin([text for text in kinds.unique().tolist() if read_choice(text, kind.column) == choice])
        words = (text for text in cells[is_switch].unique().tolist() if not text[:1].isdigit())
        # Under a heading in percent, a bare 1 would be 1%.
        on = "100%" if binding.unit else "1"
        if numbers := {word: on if is_on else "0" for word in words if (is_on := read_switch(word)) is not None}:
            return raw.with_column(binding.position, cells.mask(is_switch, cells.map(numbers).fillna(cells)))
    return raw


def _is_naming(column: Column) -> bool:
    return not column.formulas and bool(column.required or column.groups)


def _with_clean_names(raw: RawTable, position: int) -> RawTable:
    """Names that look the same become the same."""
    names = raw.cells[position]
    distinct = pc.unique(arrow_texts(names))
    untidy = distinct.filter(pc.match_substring_regex(distinct, _UNTIDY_NAME)).to_pylist()
    cleaned = {name: clean for name in untidy if (clean := clean_name(name)) != name}
    return raw.with_column(position, names.map(cleaned).fillna(names)) if cleaned else raw


def _noting_near_twins(raw: RawTable, position: int) -> RawTable:
    """Names that differ only in case or width stay apart, but are most often one name typed in two ways."""
    names = pc.unique(arrow_texts(raw.cells[position]))
    if not pc.string_is_ascii(names).false_count and len(pc.unique(pc.ascii_lower(names))) == len(names):
        return raw
    seen: dict[str, str] = {}
    for name in names.to_pylist():
        twin = seen.setdefault(name.lower() if name.isascii() else plain_spelling(name), name)
        if twin != name:
            place = quoted(raw.headings[position])
            return raw.noting(f"{quoted(twin)} and {quoted(name)} in {place} count as two different names.")
    return raw


def _with_unit_columns(raw: RawTable, spec: TableSpec) -> RawTable:
    """Moves the units of a "Unit" column into the cells that they describe, so that none is dropped."""
    bindings = bindings_of(raw, spec)
    measured = [binding for binding in bindings if binding.kind in (Kind.RATE, Kind.TIME)]
    bound = {binding.position for binding in bindings}
    for position, heading in enumerate(raw.headings):
        if (
            position in bound
            or raw.is_dismissed(position)
            or not spelling_key(in_english(heading)).endswith(_UNIT_HEADINGS)
        ):
            continue
        units = raw.cells[position]
        if (units == UNCALCULATED).any():
            continue
        given = [unit for unit in units.unique()[:50] if unit]
        fitting = [b for b in measured if any(unit_factor(unit, b.kind) is not None for unit in given)]
        if given and spelling_key(heading) in _UNIT_HEADINGS:
            fitting = fitting or [b for b in measured if b.position == position - 1]
        if not fitting:
            continue
        target = min(fitting, key=lambda b: (b.position > position, abs(b.position - position))).position
        values = raw.cells[target]
        # A blank unit among stated ones is a merged cell.
        units = filled_down(raw, position)
        raw = raw.with_column(target, values.mask((values != "") & (units != ""), values + " (" + units + ")"))
        raw = raw.noting(f"read {quoted(heading)} as the unit of {quoted(raw.headings[target])}.")
        return _with_unit_columns(raw.keeping_columns([p for p in range(len(raw.headings)) if p != position]), spec)
    return raw
