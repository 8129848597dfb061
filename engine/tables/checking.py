"""From text cells to a checked table. Uploads, edits and the command line all pass through here."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from engine.errors import InputError, Option, Problem, Problems, did_you_mean, listed, quoted
from engine.tables.cells.names import blank_texts, is_among, is_filled
from engine.tables.cells.numerals import read_numeral, read_numerals
from engine.tables.cells.units import amount_label, unit_factor
from engine.tables.cells.words import read_choice, read_yes_no
from engine.tables.headings import Binding, bindings_of, column_flag, free_positions, unmet
from engine.tables.links import Resolver, outside_a_project
from engine.tables.quantities import DECIMAL_QUESTION, NumericColumn, QuantityReader
from engine.tables.raw import DecimalMark, RawTable
from engine.tables.roles import roles_of, suggestions
from engine.tables.scope import without_rows_out_of_scope
from engine.tables.spec import Column, Kind, TableSpec
from engine.tables.table import Table
from engine.tables.tidying import tidy
from engine.tables.unused import could_matter, target_remarks

COLUMN_QUESTION = "missing-column"
_SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")
# A rate and the MTBF beside it are often rounded copies of each other.
_AGREEMENT = 0.01


def check(raw: RawTable, spec: TableSpec, resolve: Resolver = outside_a_project) -> Table:
    """Raises InputError with every problem in the table."""
    if unmet(bindings_of(raw, spec), spec):
        raise InputError(missing_columns(raw, spec))
    raw = tidy(raw, spec)
    bindings = bindings_of(raw, spec)
    raw, left_out, remarks = without_rows_out_of_scope(raw, bindings)
    if raw.cells.empty:
        lack = (
            "every row is left out. Bring one back in scope"
            if remarks
            else "the table has headings but no rows. Add at least one row"
        )
        raise InputError(Problem(f"{lack}.", raw.source))
    further = _further_bindings(raw, spec)
    problems = Problems()
    numbers = QuantityReader(raw, [b for b in (*bindings, *further) if b.kind.is_numeric], problems, resolve)
    values: dict[str, np.ndarray | ExtensionArray] = {}
    has_unit = {}
    for column in spec.columns:
        sources = [binding for binding in bindings if binding.column.name == column.name]
        if column.required:
            others = (*column.stand_ins, *column.alternatives)
            _refuse_blanks(raw, [*sources, *(b for b in bindings if b.column.name in others)], problems)
        if column.kind.is_numeric:
            values[column.name], has_unit[column.name] = _merge([numbers.read(b) for b in sources], raw, problems)
        else:
            values[column.name] = _read_words(raw, column, sources[0].position if sources else None, problems)
    further_values = {raw.headings[binding.position]: numbers.read(binding).values for binding in further}
    if len(further_values) < len(further):
        problems.add(Problem("two columns have the same heading. Rename one of them.", raw.source))
    problems.raise_any()

    used = {binding.position for binding in (*bindings, *further)}
    frame, free = pd.DataFrame(values, index=raw.cells.index), [p for p in free_positions(raw, spec) if p not in used]
    targets = dict(target_remarks(replace(raw, decimal=numbers.decimal), spec, frame, free))
    ignored = [quoted(heading) for position, heading in enumerate(raw.headings) if position not in (*used, *targets)]
    notes = [*numbers.notes, *([f"did not use the column {listed(ignored)}."] if ignored else [])]
    return Table(
        spec=spec,
        frame=frame,
        notes=raw.noting(*notes).notes,
        raw=replace(raw, key=spec.key, decimal=numbers.decimal),
        positions={binding.column.name: binding.position for binding in reversed(bindings)},
        has_unit={name: pd.Series(rows, index=frame.index, copy=False) for name, rows in has_unit.items()},
        further=pd.DataFrame(further_values, index=raw.cells.index),
        linked=numbers.linked,
        remarks=(*remarks, *numbers.remarks, *targets.values()),
        unused=tuple(raw.column_keys[p] for p in free if p not in targets and could_matter(raw, spec, p)),
        left_out=left_out,
    )


def check_all(raws: Iterable[RawTable], specs: Mapping[str, TableSpec]) -> list[Table]:
    """Check several tables, and report the problems of all of them together."""
    tables, problems = [], Problems()
    for raw in raws:
        try:
            tables.append(check(raw, specs[raw.key]))
        except InputError as error:
            problems.absorb(error)
    problems.raise_any()
    return tables


@lru_cache(maxsize=512)
def read_value(text: str, column: Column) -> float | bool | str | None:
    """One typed value, such as a target, read as a cell of this column would be. None when it is blank."""
    if column.required and not text.strip():
        raise InputError(Problem("this is blank. Enter a value.", column.label))
    problems = Problems()
    raw = RawTable.from_rows("", column.label, [""], [[text.strip()]])
    if column.kind is Kind.AMOUNT:
        raw = replace(raw, decimal=_mark_of_money(text))
    if column.kind.is_numeric:
        binding = Binding(column, rank=0)
        value = QuantityReader(raw, [binding], problems).read(binding).values.tolist()[0]
    else:
        value = _read_words(raw, column, 0, problems).tolist()[0]
    try:
        problems.raise_any()
    except InputError as error:
        options = tuple(Option(f"Use {each}", setting=(column.name, each)) for each in _meanings(text, column, error))
        raise InputError(replace(error.problems[0], row=None, flag="", options=options)) from None
    return value if text.strip() or column.kind is Kind.YES_NO else None


def _mark_of_money(text: str) -> DecimalMark | None:
    """Money has two decimals at most, so $20,000 and €20.000 are thousands."""
    point, comma, unit = read_numeral(text)
    is_money = unit_factor(unit, Kind.AMOUNT) == 1 and amount_label(unit) not in ("", "kg", "g", "lb")
    return None if not is_money or not abs(point - comma) > 0 else "point" if point > comma else "comma"


def _meanings(text: str, column: Column, error: InputError) -> list[str]:
    """What a refused value may have meant."""
    point, comma, unit = read_numeral(text)
    values = sorted({value for value in (point, comma) if not math.isnan(value)}, reverse=True)
    if column.kind is Kind.PROBABILITY:
        return [f"{value:.15g}%" for value in values if 1 < value <= 100 and not unit]
    if error.problems[0].kind != DECIMAL_QUESTION:
        return []
    return [f"{value:.15g} {unit}".strip() for value in values]


def missing_columns(raw: RawTable, spec: TableSpec) -> Problem:
    groups = [
        [role.label for role in roles_of(spec) if role.column.name in g] for g in unmet(bindings_of(raw, spec), spec)
    ]
    wanted = listed([listed([quoted(label) for label in labels], 12, "or") for labels in groups])
    guesses = [(role.label, raw.column_keys[position]) for position, role in suggestions(raw, spec).items()]
    likely = f" Perhaps {listed([f'{quoted(key)} is the {label}' for label, key in guesses])}." if guesses else ""
    found = listed([quoted(heading) for heading in raw.headings], 10) or "none"
    message = f"to be the {spec.title} table it needs a column for {wanted}. Its headings are {found}.{likely}"
    unguessed = [labels for labels in groups if not any(label in labels for label, _ in guesses)]
    flag = " ".join(column_flag(*guess) for guess in (*guesses, *((labels[0], "YOUR HEADING") for labels in unguessed)))
    return Problem(f"{message} Say which column holds it, or add one.", raw.source, kind=COLUMN_QUESTION, flag=flag)


def numeric_bindings(raw: RawTable, spec: TableSpec) -> list[Binding]:
    bindings = bindings_of(raw, spec)
    return [binding for binding in (*bindings, *_further_bindings(raw, spec)) if binding.kind.is_numeric]


def _further_bindings(raw: RawTable, spec: TableSpec) -> list[Binding]:
    if spec.further is None:
        return []
    further = []
    for position in free_positions(raw, spec):
        readings = read_numerals(raw.cells[position])
        is_number = ~np.isnan(readings.smaller)
        for rows in readings.units.values():
            is_number[rows] = False
        if is_number.any():
            further.append(Binding(spec.further, rank=0, position=position))
    return further


def _refuse_blanks(raw: RawTable, sources: Sequence[Binding], problems: Problems) -> None:
    is_blank = np.logical_and.reduce([~is_filled(raw.cells[source.position]) for source in sources])
    if not is_blank.any():
        return
    first = sources[0]
    cure = "Enter a number; a blank is not read as 0" if first.kind.is_numeric else "Fill it in, or delete the row"
    rows = raw.cells.index[is_blank]
    heading = raw.headings[first.position]
    problems.extend((Problem(f"this is blank. {cure}.", raw.source, int(row), heading) for row in rows), len(rows))


def _merge(quantities: Sequence[NumericColumn], raw: RawTable, problems: Problems) -> tuple[np.ndarray, np.ndarray]:
    """The first value that each row gives, and whether it had a unit. The others must agree with it."""
    values = np.full(len(raw.cells), np.nan)
    has_unit = np.zeros(len(raw.cells), dtype=bool)
    for quantity in quantities:
        position = quantity.binding.position
        clashes = np.flatnonzero(np.abs(values - quantity.values) > _AGREEMENT * np.abs(values))
        if len(clashes) * 2 > np.count_nonzero(~np.isnan(values + quantity.values)):
            problems.add(_which_column(raw, [each.binding for each in quantities], int(clashes[0]), position))
            break
        first = quoted(raw.headings[quantities[0].binding.position])
        cure = f"does not agree with {first} in the same row. Correct one of them, or delete one column."
        found = raw.cells[position].iloc[clashes].items() if len(clashes) else ()
        problems.extend(
            (Problem(f"{quoted(text)} {cure}", raw.source, row, raw.headings[position]) for row, text in found),
            len(clashes),
        )
        has_unit = np.where(np.isnan(values), quantity.has_unit, has_unit)
        values = np.where(np.isnan(values), quantity.values, values)
    return values, has_unit


def _which_column(raw: RawTable, rivals: Sequence[Binding], index: int, position: int) -> Problem:
    """Columns that differ in most rows are two estimates, not a slip in a cell."""
    keys, label = [raw.column_keys[binding.position] for binding in rivals], rivals[0].column.label
    others = listed([quoted(key) for key in keys if key != raw.column_keys[position]])
    message = f"{quoted(raw.cells[position].iloc[index])} does not agree with {others}."
    message += f" Choose which column gives the {label.lower()}."
    options = tuple(
        Option(
            f"Use {key}",
            tuple((other, raw.read_as.get(key, raw.headings[b.position]) if other == key else "") for other in keys),
        )
        for key, b in zip(keys, rivals, strict=True)
    )
    flag = listed([column_flag(label, key) for key in keys], joiner="or")
    return Problem(message, raw.source, int(raw.cells.index[index]), raw.headings[position], flag=flag, options=options)


def _read_words(raw: RawTable, column: Column, position: int | None, problems: Problems) -> np.ndarray | ExtensionArray:
    if position is None:
        return np.zeros(len(raw.cells), dtype=bool) if column.kind is Kind.YES_NO else blank_texts(len(raw.cells))
    cells = raw.cells[position]
    if column.kind is Kind.TEXT:
        values, is_refused = cells.array, is_among(cells, _SPREADSHEET_ERRORS)
    else:
        read = read_yes_no if column.kind is Kind.YES_NO else read_choice
        codes, texts = pd.factorize(cells)
        meanings = [read(text, column) for text in texts.tolist()]
        is_refused = np.array([meaning is None for meaning in meanings])[codes]
        typed = pd.array([m or False for m in meanings], bool) if read is read_yes_no else pd.array(meanings, "str")
        values = typed.take(codes)
    if is_refused.any():
        refused, heading = cells[is_refused], raw.headings[position]
        if column.kind is Kind.CHOICE and len(refused) == (cells != "").sum() and refused.nunique() > 1:
            message = (
                f"no cell here is {listed(column.options, 12, 'or')}. Use those words, or if the column holds "
                "something else, give it another heading such as Description."
            )
            problems.add(Problem(message, raw.source, None, heading, COLUMN_QUESTION))
        messages = (Problem(_refusal(text, column), raw.source, row, heading) for row, text in refused.items())
        problems.extend(messages, len(refused))
    return values


def _refusal(text: str, column: Column) -> str:
    if column.kind is Kind.TEXT:
        return f"{quoted(text)} is a spreadsheet error. Correct the formula, or type the value."
    if column.kind is Kind.YES_NO:
        return f"{quoted(text)} is neither yes nor no. Write yes or no."
    options = listed(column.options, 12, "or")
    return f"{quoted(text)} is not known here.{did_you_mean(text, column.options)} Use {options}."
