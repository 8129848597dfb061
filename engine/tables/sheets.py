"""Which sheets of a workbook count, which are asked about, and which are skipped."""

from collections.abc import Sequence
from dataclasses import replace

from engine.errors import InputError, Problem
from engine.tables.cells.spelling import spelling_key
from engine.tables.cells.unreadable import refuse_uncalculated, uncalculated_heading
from engine.tables.formats.workbook import parse_workbook
from engine.tables.layout import HeaderMatch, ReadAs, best_fit, locate_table
from engine.tables.raw import UNCALCULATED, Grid, RawTable
from engine.tables.shapes import find_shape
from engine.tables.spec import Kind, TableSpec

# Any cover sheet, change log or parts list may have these.
_COMMON_HEADINGS = {
    *("name", "id", "type", "item", "component", "value", "parameter"),
    *("state", "kind", "category", "count", "from", "to"),
}
_COMMON_KINDS = (Kind.RATE, Kind.AMOUNT)


def tables_in_workbook(name: str, data: bytes, specs: Sequence[TableSpec], read_as: ReadAs) -> list[RawTable]:
    grids, notes = parse_workbook(data, name)
    if not grids:
        raise InputError(Problem("the workbook has no visible sheet with anything in it. Add the table.", name))
    fits = _located([grid.with_decimal_mark() for grid in grids], specs, read_as)
    known = {sheet.key for sheet in fits if not sheet.is_blank}
    reasons = {sheet: _reason_to_skip(sheet, fit, known, specs) for sheet, fit in fits.items()}
    kept = [sheet for sheet, reason in reasons.items() if not reason]
    kept = kept or [max(fits, key=lambda sheet: (fits[sheet].score, sheet.cells.size))]
    for sheet in kept:
        _refuse_uncalculated(sheet, next(grid for grid in grids if grid.source == sheet.source), specs)
    notes += [f"{sheet.source}: skipped, because {reason}." for sheet, reason in reasons.items() if sheet not in kept]
    return [replace(kept[0], notes=(*notes, *kept[0].notes)), *kept[1:]]


def _refuse_uncalculated(sheet: RawTable, grid: Grid, specs: Sequence[TableSpec]) -> None:
    """A plain table waits for its check, which knows the rows and columns that count. A shape may use any cell."""
    if not (is_uncalculated := (grid.cells == UNCALCULATED).to_numpy(dtype=bool)).any():
        return
    if any(UNCALCULATED in heading for heading in sheet.headings):
        rows = grid.cells.index[is_uncalculated.any(axis=1)]
        above = rows[rows < sheet.cells.index.min()] if len(sheet.cells) else rows
        raise InputError(uncalculated_heading(sheet.source, int(above[-1])))
    if not sheet.key or find_shape(sheet, specs):
        refuse_uncalculated(sheet, [p for p in range(len(sheet.headings)) if not sheet.is_dismissed(p)])


def _located(grids: list[Grid], specs: Sequence[TableSpec], read_as: ReadAs) -> dict[RawTable, HeaderMatch]:
    """Each sheet's table. One that needs a sheet name does without it only if no other table is there."""

    def located(grid: Grid, among: Sequence[TableSpec]) -> tuple[RawTable, HeaderMatch]:
        sheet = locate_table(grid, among, read_as)
        return sheet, best_fit(sheet.headings, among, read_as)

    fits = dict(located(grid, [spec for spec in specs if _may_hold(grid, spec)] or specs) for grid in grids)
    if firm := [spec for spec in specs if not spec.yields_to_others]:
        # Beside other tables, a sheet that has little more than a date is a change log or a cover.
        is_mixed = any(sheet.key in {spec.key for spec in firm} for sheet in fits)
        pairs = zip(grids, fits.items(), strict=True)
        fits = dict(located(grid, firm) if is_mixed and fit.is_loose else (sheet, fit) for grid, (sheet, fit) in pairs)
    others = (s for s in fits if s.key and not s.is_blank and not best_fit(s.headings, specs).spec.needs_sheet_name)
    if not any(spec.needs_sheet_name for spec in specs) or any(others):
        return fits
    return dict(located(grid, specs) for grid in grids)


def _may_hold(grid: Grid, spec: TableSpec) -> bool:
    return not spec.needs_sheet_name or spelling_key(grid.sheet).startswith(spelling_key(spec.title))


def _reason_to_skip(sheet: RawTable, fit: HeaderMatch, known: set[str], specs: Sequence[TableSpec]) -> str:
    if sheet.key:
        return "it has no rows" if sheet.is_blank else ""
    if sum(UNCALCULATED in heading for heading in sheet.headings) > len(sheet.headings) / 2:
        return "its formulas were never calculated. If it counts, open the workbook in Excel and save it"
    is_open = not sheet.is_blank and fit.spec.key not in known
    if is_open and fit.requirements_met >= 2:
        return ""
    if (unnamed := best_fit(sheet.headings, specs)).is_complete:
        return f"it may be only background. Name the sheet {unnamed.spec.title} to count it"
    return "" if is_open and _has_telling_heading(sheet, fit) else "it is no known table"


def _has_telling_heading(sheet: RawTable, fit: HeaderMatch) -> bool:
    needed = {name for group in fit.spec.requirements for name in group}
    return any(
        binding.column.name in needed
        and binding.column.kind not in _COMMON_KINDS
        and spelling_key(sheet.headings[binding.position]) not in _COMMON_HEADINGS
        for binding in fit.bindings
    )
