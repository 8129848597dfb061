"""A plain list of causes with their chances, and no gates."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from engine.errors import rows_phrase
from engine.tables.cells.languages import in_english
from engine.tables.cells.spelling import spelled_out
from engine.tables.headings import free_positions, positions_in
from engine.tables.raw import RawTable
from engine.tables.roles import ROWS_SAMPLED, filled_sample
from engine.tables.spec import TableSpec
from engine.tables.totals import is_total

TOP = "At least one of the causes"
_CAUSE = re.compile(r"(?:root |possible |potential |failure )?causes?|risk|threat|hazard|(?:basic )?event|failure mode")
_GATE_WORD = r"(?i)\s*(?:and|or|und|oder|et|ou|o|e|en|of)(?:[ -]gate)?\s*"
_OF_STRUCTURE = re.compile(r"level|lvl|depth|tier|ebene|nive|cut ?set")


def causes_under_one_gate(sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    """Each alone is taken to be enough, which is the cautious reading. The top event's name says so."""
    named = [p for p, text in enumerate(sheet.headings) if _CAUSE.fullmatch(spelled_out(in_english(text[:160])))]
    if len(named) != 1:
        return ()
    sheet = sheet.reading({sheet.column_keys[named[0]]: spec["name"].label, **sheet.read_as})
    at = positions_in(sheet, spec)
    if "name" not in at or at.keys() & {"type", "inputs", "parent"} or not at.keys() & {"probability", "failure_rate"}:
        return ()
    if _shows_structure(sheet, spec, at["name"]):
        return ()
    is_sum = sheet.cells.map(is_total).any(axis="columns")
    cells = sheet.cells[(sheet.cells.map(str.strip) != "").any(axis="columns") & ~is_sum]
    if cells.empty:
        return ()
    top = [TOP if position == at["name"] else "" for position in cells]
    cells = pd.concat([cells, pd.DataFrame([top], [sheet.cells.index.max() + 1], cells.columns, "str")])
    plain, causes = replace(sheet, key=spec.key, cells=cells), len(cells) - 1
    plain = plain.noting(f"skipped the total in {rows_phrase(is_sum.index[is_sum])}.") if is_sum.any() else plain
    plain = plain.with_new_column(spec["type"].label, pd.Series(["event"] * causes + ["or"], cells.index))
    return [plain.with_new_column(spec["parent"].label, pd.Series([TOP] * causes + [""], cells.index))]


def _shows_structure(sheet: RawTable, spec: TableSpec, name: int) -> bool:
    """Gates, levels or indentation under unknown headings make it a tree, whose columns must be asked for."""
    names, free = sheet.cells[name].head(ROWS_SAMPLED), free_positions(sheet, spec)
    if names[names.str.strip() != ""].str.match(r"\s\s|[-–•>]|\d+\.\d").any():
        return True
    return any(
        _OF_STRUCTURE.match(spelled_out(sheet.headings[position][:160]))
        or filled_sample(sheet, position).str.fullmatch(rf"{_GATE_WORD}|\d+(?:\.\d+){{2,}}").any()
        for position in free
    )
