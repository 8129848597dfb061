"""Undoes spreadsheet habits: stray spaces, empty rows, a column of units, merged cells."""

import unicodedata
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.errors import quoted, rows_phrase
from engine.tables.headings import Binding, bind, spelling_key
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, TableSpec
from engine.tables.totals import without_totals
from engine.tables.units import unit_factor

_UNTIDY_NAME = r"[^ -~]|  |^'[=+@-]"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad"))
_UNIT_HEADINGS = ("unit", "units", "uom", "unitofmeasure")


def tidy(raw: RawTable, spec: TableSpec) -> RawTable:
    cells = pd.DataFrame({position: raw.cells[position].str.strip() for position in raw.cells}, index=raw.cells.index)
    is_filled = np.zeros(len(cells), dtype=bool)
    for position in cells:
        is_filled |= (cells[position] != "").to_numpy()
    raw = _with_unit_columns(replace(raw, cells=cells if is_filled.all() else cells[is_filled]), spec)
    bindings = bind(raw.headings, spec)
    for binding in bindings:
        if binding.kind is Kind.TEXT:
            raw = _with_clean_names(raw, binding.position)
    return _filled_down(without_totals(raw, bindings), spec, bindings)


def _with_clean_names(raw: RawTable, position: int) -> RawTable:
    """Names that look the same become the same."""
    names = raw.cells[position]
    distinct = pd.Series(names.unique())
    untidy = distinct[distinct.str.contains(_UNTIDY_NAME)]
    cleaned = {name: clean for name in untidy if (clean := _clean_name(name)) != name}
    return raw.with_column(position, names.map(cleaned).fillna(names)) if cleaned else raw


def _clean_name(name: str) -> str:
    clean = " ".join(unicodedata.normalize("NFC", name).translate(_INVISIBLE).split())
    # Our own CSV export puts an apostrophe before text that a spreadsheet would run as a formula.
    return clean[1:] if clean.startswith(("'=", "'+", "'-", "'@")) else clean


def _with_unit_columns(raw: RawTable, spec: TableSpec) -> RawTable:
    """Moves the units of a "Unit" column into the cells that they describe, so that none is dropped."""
    bindings = bind(raw.headings, spec)
    measured = [binding for binding in bindings if binding.kind in (Kind.RATE, Kind.TIME)]
    bound = {binding.position for binding in bindings}
    for position, heading in enumerate(raw.headings):
        if position in bound or not spelling_key(heading).endswith(_UNIT_HEADINGS):
            continue
        units = raw.cells[position]
        given = [unit for unit in units.unique()[:50] if unit]
        fitting = [b for b in measured if any(unit_factor(unit, b.kind) is not None for unit in given)]
        if given and spelling_key(heading) in _UNIT_HEADINGS:
            fitting = fitting or [b for b in measured if b.position == position - 1]
        if not fitting:
            continue
        target = min(fitting, key=lambda b: (b.position > position, abs(b.position - position))).position
        values = raw.cells[target]
        # A blank unit among stated ones is a merged cell.
        units = units.mask(units == "").ffill().fillna("")
        raw = raw.with_column(target, values.mask((values != "") & (units != ""), values + " (" + units + ")"))
        raw = raw.noting(f"read {quoted(heading)} as the unit of {quoted(raw.headings[target])}.")
        return _with_unit_columns(raw.keeping_columns([p for p in range(len(raw.headings)) if p != position]), spec)
    return raw


def _filled_down(raw: RawTable, spec: TableSpec, bindings: list[Binding]) -> RawTable:
    positions = {binding.column.name: binding.position for binding in bindings}
    for column in spec.columns:
        if not column.groups or column.name not in positions:
            continue
        cells = raw.cells[positions[column.name]]
        is_blank = cells == ""
        if not is_blank.any() or is_blank.all():
            continue
        # Only a row that names a member of the group can be part of it, and no group outlasts its parent.
        members = [positions[member.name] for member in _members(column, spec) if member.name in positions]
        parents = [positions[c.name] for c in spec.columns if c.groups == column.name and c.name in positions]
        run = (raw.cells[parents] != raw.cells[parents].shift()).any(axis="columns").cumsum()
        above = cells.mask(is_blank).groupby(run).ffill()
        fillable = is_blank & above.notna() & (raw.cells[members] != "").any(axis="columns")
        if fillable.any():
            heading = quoted(raw.headings[positions[column.name]])
            raw = raw.with_column(positions[column.name], cells.mask(fillable, above))
            raw = raw.noting(f"filled the blank {heading} from the row above in {rows_phrase(cells.index[fillable])}.")
    return raw


def _members(column: Column, spec: TableSpec) -> list[Column]:
    return [spec[column.groups], *_members(spec[column.groups], spec)] if column.groups else []
