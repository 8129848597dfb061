"""A tree written as an outline: by a Level column, by 1.2.3 numbers, by indentation or with one column per level."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from engine.errors import InputError, Problem, quoted
from engine.fault_tree.shapes.shorthand import spelled_out, with_one_type
from engine.tables.cells.spelling import clean_name, spelling_key
from engine.tables.cells.votes import is_date, read_vote
from engine.tables.cells.words import read_choice
from engine.tables.headings import bindings_of, free_positions, positions_in
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec

Parents = dict[int, int | None]
"""By row number, that of the gate above."""

_LEVEL_HEADING = re.compile(
    r"(?:tree|outline|indent|indenture|hierarchy|wbs)?(?:level|lvl|depth|tier|indent|layer|ebene)(?:no|nr)?"
)
_ONE_LEVEL_HEADING = re.compile(r"(?:level|lvl|l|tier|depth|layer)\d+\D*")
_LEVEL = re.compile(r"(?:level|lvl|l|tier)? ?([0-9]{1,4})(?:[.,]0+)?", re.IGNORECASE)
_NUMBER = re.compile(r"[0-9]{1,6}(?:[.,][0-9]{1,6})*\.?")
_AS_TEXT = "Correct it, and format the column as text, since a spreadsheet makes 1.1 of 1.10 and a date of 1.2.3."
_FIRST_ROWS = 20
_LETTER = r"[^\s0-9.,%+-]"
_ASIDE = re.compile(
    r"\b(?:mitigation|action|control|owner|team|responsible|source|reference|note|remark|status|category)s?\b",
    re.IGNORECASE,
)
_INDENT = re.compile(r"[\s│├└─|>•·*+.–—-]*")


def outline_as_parents(sheet: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    at = positions_in(sheet, spec)
    if "type" not in at or any((sheet.cells[at[n]].str.strip() != "").any() for n in ("inputs", "parent") if n in at):
        return ()
    sheet = with_one_type(sheet, spec)
    at = positions_in(sheet, spec)
    # An outline starts with its top gate.
    top = next(filter(None, map(str.strip, sheet.cells[at["type"]].head(_FIRST_ROWS))), "")
    if read_choice(top, spec["type"]) in (None, "", "event", "house") and not (read_vote(top) or is_date(top)):
        return ()
    sheet = replace(sheet, cells=sheet.cells[(sheet.cells.map(str.strip) != "").any(axis="columns")])
    if len(sheet.cells) < 2:
        return ()
    found = _by_numbers(sheet, spec) or _by_level(sheet, spec) or _by_columns(sheet, spec) or _by_indent(sheet, spec)
    if not found or not (named := _with_name(found[0], spec)):
        return ()
    _refuse_spill(named)
    plain = replace(_with_parents(named, spec, found[1]), key=spec.key)
    return spelled_out(plain, spec) or [plain]


def _refuse_spill(sheet: RawTable) -> None:
    """An unquoted 0,08 leaves a probability of 0, and its decimals past the last heading."""
    last = len(sheet.headings) - 1
    if re.fullmatch(r"Column \d+", sheet.headings[last]):
        for row, text in sheet.cells[last][sheet.cells[last].str.match("[0-9]")].head(1).items():
            cure = (
                "If it belongs to the number before it, write that with a decimal point; otherwise give it a heading."
            )
            raise _fault(sheet, row, last, f"{quoted(text)} stands past the last heading. {cure}")


def _open_positions(sheet: RawTable, spec: TableSpec) -> list[int]:
    """Those that may hold the outline. An ID is taken for the name, but may be 1.2.3."""
    return sorted(
        [*free_positions(sheet, spec), *(p for name, p in positions_in(sheet, spec).items() if name == "name")]
    )


def _without(sheet: RawTable, positions: Sequence[int]) -> RawTable:
    return sheet.keeping_columns([p for p in range(len(sheet.headings)) if p not in positions])


def _by_numbers(sheet: RawTable, spec: TableSpec) -> tuple[RawTable, Parents] | None:
    for position in _open_positions(sheet, spec):
        texts = sheet.cells[position].str.strip().str.removeprefix("'")
        paths = {row: _path(text) for row, text in texts.items() if _NUMBER.fullmatch(text)}
        known = set(paths.values())
        nested = [path for path in known if len(path) > 1]
        if 2 * len(paths) <= len(texts) or 2 * sum(path[:-1] in known for path in nested) <= len(nested):
            continue
        # A top event above 1, 2 and 3 is numbered 0, or not at all.
        if texts.iloc[0] == "":
            paths = {texts.index[0]: (), **paths}
        rows: dict[tuple[int, ...], int] = {}
        for row, text in texts.items():
            if row not in paths:
                raise _fault(sheet, row, position, f"{quoted(text)} is no number such as 1.2.3. {_AS_TEXT}")
            if rows.setdefault(paths[row], row) != row:
                raise _fault(
                    sheet, row, position, f"{quoted(text)} is also the number of row {rows[paths[row]]}. {_AS_TEXT}"
                )
        for row, path in paths.items():
            if len(path) > 1 and path[:-1] not in rows:
                above = ".".join(map(str, path[:-1]))
                raise _fault(
                    sheet, row, position, f"no row has the number {above}. Add that gate, or renumber this row."
                )
        parents = {row: rows.get(path[:-1]) if path else None for row, path in paths.items()}
        return _with_name(_without(sheet, [position]), spec) or sheet, parents
    return None


def _path(number: str) -> tuple[int, ...]:
    """1.0 is the gate above 1.1."""
    path = [int(part) for part in re.findall("[0-9]+", number)]
    while path and path[-1] == 0:
        path.pop()
    return tuple(path)


def _by_level(sheet: RawTable, spec: TableSpec) -> tuple[RawTable, Parents] | None:
    position = next(
        (
            p
            for p in free_positions(sheet, spec)
            if _LEVEL_HEADING.fullmatch(spelling_key(sheet.headings[p].split("(")[0]))
        ),
        None,
    )
    if position is None:
        return None
    depths = {}
    for row, text in sheet.cells[position].items():
        if not (level := _LEVEL.fullmatch(text.strip())):
            raise _fault(
                sheet, row, position, f"{quoted(text)} is no level. Enter a whole number, one more than its gate's."
            )
        depths[row] = int(level[1])
    return _without(sheet, [position]), _parents(sheet, position, depths, is_counted=True)


def _by_columns(sheet: RawTable, spec: TableSpec) -> tuple[RawTable, Parents] | None:
    """A row's name is in its last filled column. Those before it are blank, or repeat the gates above."""
    candidates, is_filled = _open_positions(sheet, spec), sheet.cells.map(str.strip) != ""
    levels = [p for p in candidates if _ONE_LEVEL_HEADING.fullmatch(spelling_key(sheet.headings[p]))]
    if len(levels) < 2:
        levels = _staircase(is_filled, candidates)
    if len(levels) < 2:
        return None
    texts = {row: [clean_name(cell) for cell in cells] for row, *cells in sheet.cells[levels].itertuples()}
    depths = {row: max((depth for depth, cell in enumerate(cells) if cell), default=0) for row, cells in texts.items()}
    names = {row: texts[row][depth] for row, depth in depths.items()}
    parents = _parents(sheet, levels[0], depths, is_counted=True)
    for row, cells in texts.items():
        above = row
        while (gate := parents[above]) is not None:
            if cells[depths[gate]] not in ("", names[gate]):
                message = f"{quoted(cells[depths[gate]])} has no row of its own above this one. Add one, with its gate."
                raise _fault(sheet, row, levels[depths[gate]], message)
            above = gate
    joined = sheet.with_column(levels[0], pd.Series(names)).with_heading(levels[0], spec["name"].label)
    return _without(joined, levels[1:]), parents


def _staircase(is_filled: pd.DataFrame, candidates: Sequence[int]) -> list[int]:
    """Neighbouring columns of which each row fills just one, and the first row the first."""
    for start in (p for p in candidates if is_filled[p].iloc[0]):
        run = [start]
        while run[-1] + 1 in candidates and not is_filled[run].any(axis="columns").all():
            run.append(run[-1] + 1)
        if len(run) > 1 and (is_filled[run].sum(axis="columns") == 1).all():
            return run
    return []


def _by_indent(sheet: RawTable, spec: TableSpec) -> tuple[RawTable, Parents] | None:
    at = positions_in(sheet, spec)
    for position in (*(at[name] for name in ("name", "description") if name in at), *free_positions(sheet, spec)):
        names = sheet.cells[position].map(lambda text: text.expandtabs(4))
        depths = {row: indent.end() for row, name in names.items() if (indent := _INDENT.match(name))}
        first, second, *_ = depths.values()
        if second > first and names.str.contains(_LETTER).all():
            bare = pd.Series({row: names[row][depth:] for row, depth in depths.items()})
            return sheet.with_column(position, bare), _parents(sheet, position, depths, is_counted=False)
    return None


def _parents(sheet: RawTable, position: int, depths: Mapping[int, int], is_counted: bool) -> Parents:
    """Each row hangs under the nearest row above it that is less deep. Counted depths go down by one at a time."""
    parents: Parents = {}
    path: list[int] = []
    for row, depth in depths.items():
        closed = None
        while path and depths[path[-1]] >= depth:
            closed = depths[path.pop()]
        if closed not in (None, depth) or (is_counted and path and depth != depths[path[-1]] + 1):
            message = "it is unclear which gate this row is under. Put it one level below its gate, and after it."
            raise _fault(sheet, row, position, message)
        parents[row] = path[-1] if path else None
        path.append(row)
    return parents


def _with_name(sheet: RawTable, spec: TableSpec) -> RawTable | None:
    """Nothing refers to a row of an outline, so its description often is its only name."""
    at = positions_in(sheet, spec)
    if "name" in at:
        return sheet
    wordy = [p for p in free_positions(sheet, spec) if sheet.cells[p].str.contains(_LETTER).all()]
    if len(wordy) > 1:
        wordy = [p for p in wordy if not _ASIDE.search(sheet.headings[p])]
    # A name that comes again is a shared event. Where none does, the choice cannot change a figure.
    if all(sheet.cells[p].map(clean_name).is_unique for p in wordy):
        wordy = wordy[:1]
    position = at.get("description", wordy[0] if len(wordy) == 1 else None)
    return None if position is None else sheet.reading({sheet.column_keys[position]: spec["name"].label})


def _with_parents(sheet: RawTable, spec: TableSpec, parents: Parents) -> RawTable:
    """A name that comes again is the same event or gate, under one more gate."""
    at = positions_in(sheet, spec)
    names = sheet.cells[at["name"]].map(clean_name).to_dict()
    values = sheet.cells[
        sorted({b.position for b in bindings_of(sheet, spec) if b.column.name not in ("name", "description")})
    ]
    cells = dict(zip(values.index, values.map(str.strip).to_numpy().tolist(), strict=True))
    inputs: dict[int | None, dict[str, None]] = defaultdict(dict)
    for row, gate in parents.items():
        if names[row] and names[row] in inputs[gate]:
            message = f"{quoted(names[row])} stands twice under one gate. Give each copy its own name, or delete one."
            raise _fault(sheet, row, at["name"], message)
        inputs[gate][names[row]] = None
    firsts: dict[str, int] = {}
    above: dict[int, dict[str, None]] = defaultdict(dict)
    for row in sheet.cells.index:
        first = firsts.setdefault(names[row], row) if names[row] else row
        is_same = all(text in ("", earlier) for text, earlier in zip(cells[row], cells[first], strict=True))
        if not is_same or (inputs[row] and inputs[row] != inputs[first]):
            message = (
                f"{quoted(names[row])} is also in row {first}, but differs from it. Make them alike, or rename one."
            )
            raise _fault(sheet, row, at["name"], message)
        above[first].update({} if (gate := parents[row]) is None else {names[gate]: None})
    column = pd.Series({row: "; ".join(gates) for row, gates in above.items()})
    kept = replace(sheet, cells=sheet.cells.loc[list(above)])
    return (
        kept.with_column(at["parent"], column) if "parent" in at else kept.with_new_column(spec["parent"].label, column)
    )


def _fault(sheet: RawTable, row: int, position: int, message: str) -> InputError:
    return InputError(Problem(message, sheet.source, int(row), sheet.headings[position]))
