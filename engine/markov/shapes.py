"""Other layouts of the Availability tables: a matrix of rates, and equipment under headings that say little."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.errors import InputError, Problem, quoted
from engine.markov.outages import with_outages_recognised
from engine.markov.schemes import read_scheme, split_quantity
from engine.tables.cells.spelling import clean_name, spelling_key
from engine.tables.headings import bind, bindings_of, candidates, free_positions, positions_in, unit_in, unmet
from engine.tables.raw import RawTable
from engine.tables.spec import Kind, TableSpec

_SURE_SCHEME = re.compile(
    r"n ?\+ ?\d|\d ?n\b|\doo\d|\d (?:out )?of \d|^1 ?\+ ?1|(?:active|duty)\W+(?:passive|active|stand.?by|assist)",
    re.IGNORECASE,
)
_NINES = r"(?:9[0-9](?:[.,][0-9]+)?|100(?:[.,]0+)?)?"
_DIRECTION = re.compile(r"^(?:from|to)[ :]+(?=\S)", re.IGNORECASE)
_NO_TRANSITION = re.compile(r"|[-–—xX*·]|0+(?:[.,]0+)?(?:[eE][+-]?0+)? ?%?")
_SUMS = ("total", "totals", "sum", "rowsum", "rowtotal")
_NOT_A_STATE = (*_SUMS, "check", "note", "notes", "comment", "comments", "remark", "remarks", "source", "owner")
_AXES = re.compile(r"\b(?:from|to|states?|rows?|columns?)\b(?:\s*[↓→]?\s*[/\\|])?|[↓→]", re.IGNORECASE)


def with_columns_recognised(given: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    """N+1 is a redundancy under any heading, and a Name beside an SLA is a component's."""
    sheet = _with_percent_sign(_with_promise(with_outages_recognised(given, spec), spec), spec)
    bound = {binding.column.name for binding in bindings_of(sheet, spec)}
    if bound.isdisjoint(("availability", "repair_rate", "period_downtime")):
        return ()
    choices = {}
    for position in free_positions(sheet, spec):
        key, cells = sheet.column_keys[position], [cell for cell in sheet.cells[position].head(200) if cell.strip()]
        if "component" not in bound and bound & {"availability", "period_downtime"} and spelling_key(key) == "name":
            choices[key] = spec["component"].label
        elif bound.isdisjoint(("redundancy", "needed")) and _are_schemes(cells):
            choices[key] = spec["redundancy"].label
            bound.add("redundancy")
    sheet = _with_standby_counted(_with_quantities_split(sheet.reading(choices) if choices else sheet, spec), spec)
    return [replace(sheet, key=spec.key)] if sheet is not given and not unmet(bindings_of(sheet, spec), spec) else ()


def _with_quantities_split(sheet: RawTable, spec: TableSpec) -> RawTable:
    """Moves a redundancy that is written in the quantity's cell into its own column."""
    at = positions_in(sheet, spec)
    if "units" not in at:
        return sheet
    counts = sheet.cells[at["units"]].copy()
    schemes = sheet.cells[at["redundancy"]].copy() if "redundancy" in at else counts.str[:0]
    worded = counts[(counts != "") & ~counts.str.isdigit() & (schemes.str.strip() == "")]
    if not (found := {row: parts for row, text in worded.items() if (parts := split_quantity(text[:80]))}):
        return sheet
    for row, parts in found.items():
        counts[row], schemes[row] = parts
    sheet = sheet.with_column(at["units"], counts)
    if "redundancy" in at:
        return sheet.with_column(at["redundancy"], schemes)
    return sheet.with_new_column(spec["redundancy"].label, schemes)


def _with_standby_counted(sheet: RawTable, spec: TableSpec) -> RawTable:
    """Duty 3 beside Standby 1 is the redundancy 3+1."""
    if not {binding.column.name for binding in bindings_of(sheet, spec)}.isdisjoint(("redundancy", "needed")):
        return sheet
    at = {spelling_key(sheet.headings[position]): position for position in free_positions(sheet, spec)}
    if not {"duty", "standby"} <= at.keys():
        return sheet
    duty, standby = (sheet.cells[at[name]].str.strip() for name in ("duty", "standby"))
    if not (duty + standby).str.fullmatch(r"\d*").all():
        return sheet
    schemes = (duty + "+" + standby.mask(standby == "", "0")).mask(duty == "", "")
    joined = sheet.with_column(at["duty"], schemes).with_heading(at["duty"], spec["redundancy"].label)
    return joined.keeping_columns([position for position in joined.cells if position != at["standby"]])


def _with_promise(sheet: RawTable, spec: TableSpec) -> RawTable:
    """An "Uptime target" is an SLA, where there is nothing actual to go by."""
    bound = {binding.column.name for binding in bindings_of(sheet, spec)}
    if bound.isdisjoint(("availability", "failure_rate", "period_downtime")):
        for position in free_positions(sheet, spec):
            for found in candidates(sheet.headings[position], spec):
                if found.is_target and found.column.name == "availability":
                    return sheet.with_heading(position, f"SLA {found.unit}".strip()).noting(
                        f"took {quoted(sheet.headings[position])} as the SLA, since there is no actual availability."
                    )
    return sheet


def _with_percent_sign(sheet: RawTable, spec: TableSpec) -> RawTable:
    """An SLA of 99.9 can only be in percent."""
    for binding in bindings_of(sheet, spec):
        if (
            binding.column.name == "availability"
            and not binding.unit
            and sheet.column_keys[binding.position] not in sheet.read_as
        ):
            cells = sheet.cells[binding.position].str.strip()
            if (cells != "").any() and cells.str.fullmatch(_NINES).all():
                return sheet.with_heading(binding.position, f"{sheet.headings[binding.position]} (%)")
    return sheet


def _are_schemes(cells: Sequence[str]) -> bool:
    is_sure = any(_SURE_SCHEME.search(cell) and read_scheme(cell) for cell in cells)
    return is_sure and 2 * sum(read_scheme(cell) is not None for cell in cells) > len(cells)


def matrix_as_transitions(sheet: RawTable, states: TableSpec, transitions: TableSpec) -> Sequence[RawTable]:
    """The same states head the rows, which are left, and the columns, which are entered."""
    if len(sheet.headings) < 3 or not 2 <= len(sheet.cells) <= 2 * len(sheet.headings):
        return ()
    heads = {_state(heading).casefold(): position for position, heading in enumerate(sheet.headings) if position}
    names = {row: _state(cell) for row, cell in sheet.cells[0].items() if any(map(str.strip, sheet.cells.loc[row]))}
    names = {row: name for row, name in names.items() if spelling_key(name) not in _SUMS}
    known = {heads[name.casefold()]: name for name in names.values() if name.casefold() in heads}
    if len(known) < 2 or 2 * len(known) <= len(names):
        return ()
    _check_labels(sheet, names, heads)
    others = [p for p in heads.values() if p not in known and spelling_key(sheet.headings[p]) not in _NOT_A_STATE]
    others = [p for p in others if not sheet.is_dismissed(p)]
    facts = {others[binding.position] for binding in bind([sheet.headings[p] for p in others], states)}
    targets = known | {p: _state(sheet.headings[p]) for p in others if p not in facts}
    entries = [
        (name, target, text)
        for row, name in names.items()
        for position, target in targets.items()
        if not _NO_TRANSITION.fullmatch(text := sheet.cells.at[row, position].strip())
    ]
    corner = sheet.headings[0]
    if re.match(r"to\b.*\bfrom\b", corner, re.IGNORECASE):
        order = {name: place for place, name in enumerate(targets.values())}
        entries = sorted(((target, name, text) for name, target, text in entries), key=lambda each: order[each[0]])
    is_chance = re.search("probab|chance|%", corner.lower()) or any(text.endswith("%") for *_, text in entries)
    heading = _value_heading(corner, *(("Probability", Kind.PROBABILITY) if is_chance else ("Rate", Kind.RATE)))
    listed = RawTable.from_rows("", "", ("From", "To", heading), entries)
    tables = [replace(sheet, key=transitions.key, headings=listed.headings, cells=listed.cells, read_as={})]
    if facts:
        about = replace(sheet, key=states.key, cells=sheet.cells.loc[list(names)]).keeping_columns([0, *sorted(facts)])
        about = about.with_heading(0, "State").with_column(0, about.cells[0].map(_state))
        if not unmet(bindings_of(about, states), states):
            return [*tables, about]
        tables = [tables[0].noting(f"did not use the column {quoted(sheet.headings[p])}.") for p in sorted(facts)[:1]]
    return tables


def _state(label: str) -> str:
    return _DIRECTION.sub("", clean_name(label))


def _check_labels(sheet: RawTable, names: dict[int, str], heads: dict[str, int]) -> None:
    seen = set()
    for row, name in names.items():
        if name.casefold() not in heads or name.casefold() in seen:
            fault = "heads two rows" if name.casefold() in seen else "heads a row of the matrix, but no column"
            cure = "Give each state one row and one column, under the same name."
            raise InputError(Problem(f"{quoted(name)} {fault}. {cure}", sheet.source, row))
        seen.add(name.casefold())
    if len(heads) < len(sheet.headings) - 1 or any(re.fullmatch(r"column \d+", name) for name in heads):
        message = (
            "a column of the matrix has no name of its own. Name it, or look for a comma that cuts a number in two."
        )
        raise InputError(Problem(message, sheet.source))


def _value_heading(corner: str, label: str, kind: Kind) -> str:
    """With the unit that the corner gives. One that is unclear is passed on, and so is asked about."""
    rest = re.sub(r"[(\[][\s,]*[)\]]", "", _AXES.sub("", corner)).strip()
    unit = unit_in(f"{label} {rest}", kind)
    return label if unit == "" else f"{label} ({unit or rest})"
