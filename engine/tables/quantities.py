"""A table's columns of numbers: one decimal mark for all of them, then units, then ranges."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine import limits
from engine.errors import Option, Problem, Problems, listed, quoted
from engine.links import LinkedValue
from engine.tables.cells.numerals import ParsedNumbers, read_numerals
from engine.tables.cells.rough_numbers import cautious_numbers, frequency
from engine.tables.cells.units import UNIT_EXAMPLES, amount_label, may_combine, unit_factor
from engine.tables.headings import Binding, column_flag
from engine.tables.links import Resolver, links_in_column, outside_a_project
from engine.tables.raw import DecimalMark, RawTable
from engine.tables.roles import role_of
from engine.tables.spec import Column, Kind

DECIMAL_QUESTION = "decimal-mark"
UNIT_QUESTION = "heading-unit"
_MOST_PHRASES = 1000
_EXAMPLES = {
    Kind.RATE: "3e-5, or with its own unit, such as 2 a month",
    Kind.PROBABILITY: "0.75 or 75%",
    Kind.WHOLE: "3",
    Kind.AMOUNT: "2500",
    Kind.TIME: "8 or 30 min",
}
_DECIMAL_OPTIONS = (
    Option("Decimal point: 1,234 is over a thousand", decimal="point"),
    Option("Decimal comma: 1,234 is about one", decimal="comma"),
)

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class NumericColumn:
    """One column's values in the engine's units; NaN where a cell is blank or was refused."""

    binding: Binding
    values: NDArray[np.float64]
    has_unit: Mask


class QuantityReader:
    """Reads the columns of numbers of one table, adding to `problems` and `notes` as it goes."""

    def __init__(
        self, raw: RawTable, bindings: Sequence[Binding], problems: Problems, resolve: Resolver = outside_a_project
    ) -> None:
        self._raw = raw
        self._resolve = resolve
        self._problems = problems
        self.notes: list[str] = []
        self.remarks: list[str] = []
        """What the answer must say."""
        self._open_bounds: dict[Binding, Mask] = {}
        self._readings = {binding: self._parse(binding) for binding in bindings}
        self.linked: dict[tuple[int, str], LinkedValue] = {}
        self.decimal = self._settle_decimal_mark()
        self._is_sure = bool(raw.decimal) or raw.point_is_likely or self._has_plain_decimal()

    def read(self, binding: Binding) -> NumericColumn:
        readings = self._readings[binding]
        first, second = readings.with_point, readings.with_comma
        if self.decimal == "comma":
            first, second = second, first
        values = np.where(np.isnan(first), second, first)
        is_given = (self._raw.cells[binding.position] != "").to_numpy(copy=True)
        has_words = (is_given & np.isnan(values)).any()
        links = links_in_column(self._raw.cells[binding.position], binding) if has_words else {}
        is_given[list(links)] = False
        if (is_open := self._open_bounds.get(binding)) is not None:
            self._refuse(
                binding, is_open, "gives only the hopeful end. Enter your estimate, or a range with both ends."
            )
            is_given &= ~is_open
        example = _example(binding)
        if not binding.column.formulas:
            self._refuse(binding, is_given & np.isnan(values), f"is not a number. Write one such as {example}.")
        self._handle_ambiguous_cells(binding, values)
        is_huge = np.abs(values) > limits.MAX_MAGNITUDE
        self._refuse(binding, is_huge, f"is too large. The limit is {limits.MAX_MAGNITUDE:g}.")
        values[is_huge] = np.nan
        has_unit = self._convert(binding, values)
        if binding.kind is Kind.AMOUNT:
            self._refuse_second_label(binding)
        if binding.inverse:
            too_short = values < 1 / limits.MAX_MAGNITUDE
            self._refuse(binding, too_short, "is no mean time. Enter a time above 0.")
            values = 1 / np.where(too_short, np.nan, values)
        for index, link in links.items():
            supplied = self._resolve(link)
            if isinstance(supplied, str):
                self._problems.add(self._problem(binding, index, supplied))
            else:
                values[index] = supplied.value
                self.linked[int(self._raw.cells.index[index]), link.column] = supplied
        self._check_range(binding, values)
        return NumericColumn(binding, values + 0.0, has_unit)

    def _parse(self, binding: Binding) -> ParsedNumbers:
        cells = self._raw.cells[binding.position]
        readings = _read(cells, binding)
        is_odd = np.isnan(readings.smaller)
        for unit, rows in readings.units.items():
            is_odd[rows] = unit_factor(unit, binding.kind) is None
        if binding.column.formulas or not is_odd.any() or not (is_odd := is_odd & (cells != "").to_numpy()).any():
            return readings
        worse = (
            {"high": "low", "low": "high", "": ""}[binding.column.worse] if binding.inverse else binding.column.worse
        )
        taken, open_bounds = cautious_numbers(cells[is_odd], worse)
        phrases = cells[is_odd].unique()[:_MOST_PHRASES] if binding.kind is Kind.RATE else ()
        rates = {text: rate for text in phrases if (rate := frequency(text))}
        self._open_bounds[binding] = cells.isin(open_bounds).to_numpy()
        heading = quoted(self._raw.headings[binding.position])
        if taken:
            self.remarks.append(f"Under {heading}, estimates count at their cautious value: {_as_pairs(taken)}.")
        if rates:
            self.notes.append(f"under {heading}, read {_as_pairs(rates)}.")
        return _read(cells.map(taken | rates).fillna(cells), binding) if taken or rates else readings

    def _settle_decimal_mark(self) -> DecimalMark | None:
        point = self._first_cell(lambda r: ~np.isnan(r.with_point) & np.isnan(r.with_comma))
        comma = self._first_cell(lambda r: np.isnan(r.with_point) & ~np.isnan(r.with_comma))
        self._is_mixed = bool(point and comma)
        if self._is_mixed:
            self.notes.append(f"both decimal marks are in use, as in {point} and {comma}; both were read as decimals.")
        elif comma:
            self.notes.append(f"read the comma as the decimal mark, as in {comma}.")
        if self._raw.decimal or self._is_mixed:
            return self._raw.decimal
        return "point" if point else "comma" if comma else None

    def _has_plain_decimal(self) -> bool:
        """People write 1.5e-4 even where 1.500 is their way to write 1500, so such a cell settles nothing."""
        return not self._raw.has_stored_numbers and any(
            not self._raw.cells[binding.position][np.isnan(r.with_point) != np.isnan(r.with_comma)]
            .str.contains(r"[0-9] ?[eE][+-]?[0-9]")
            .all()
            for binding, r in self._readings.items()
        )

    def _first_cell(self, selects: Callable[[ParsedNumbers], Mask]) -> str:
        for binding, readings in self._readings.items():
            if (found := selects(readings)).any():
                return quoted(self._raw.cells[binding.position].iloc[found.argmax()])
        return ""

    def _handle_ambiguous_cells(self, binding: Binding, values: NDArray[np.float64]) -> None:
        """Cells such as 1,234: a note if the mark is settled, else a question."""
        readings = self._readings[binding]
        point, comma = np.abs(readings.with_point), np.abs(readings.with_comma)
        if self.decimal and self._is_sure:
            is_expected = self.decimal == "point" and self._raw.point_is_likely
            doubtful = np.abs(values) > np.minimum(point, comma) if is_expected else np.abs(point - comma) > 0
            if doubtful.any():
                text = self._raw.cells[binding.position].iloc[doubtful.argmax()]
                self.notes.append(
                    f"read {quoted(text)} as {values[doubtful.argmax()]:.15g}, and similar numbers the same way."
                )
            return
        point_is_safe = self._raw.point_is_likely and not self._is_mixed
        if (open_cells := (point > comma) | ((point < comma) & (not point_is_safe))).any():
            index = int(open_cells.argmax())
            message = (
                f"could mean {point[index]:g} or {comma[index]:g}. Say whether the decimal mark is a point or a comma, "
                "or write the number without a thousands separator."
            )
            question = self._problem(binding, index, message, DECIMAL_QUESTION)
            self._problems.add(replace(question, flag="--decimal point, or --decimal comma", options=_DECIMAL_OPTIONS))
            values[open_cells] = np.nan

    def _convert(self, binding: Binding, values: NDArray[np.float64]) -> Mask:
        """Converts in place, a cell's own unit before the heading's, and says which cells had a unit."""
        heading = self._raw.headings[binding.position]
        has_own_unit = np.zeros(len(values), dtype=bool)
        is_unknown, is_half = has_own_unit.copy(), has_own_unit.copy()
        for unit, rows in self._readings[binding].units.items():
            has_own_unit[rows] = True
            factor = unit_factor(unit, binding.kind)
            is_unknown[rows] = factor is None
            is_half[rows] = factor is not None and may_combine(binding.unit, unit, binding.kind)
            values[rows] = _times(values[rows], factor)
        is_unknown &= ~np.isnan(self._readings[binding].smaller)
        if not binding.column.formulas:
            self._refuse(binding, is_unknown, f"is not a number in a known unit. {_unit_cure(binding)}")
            cure = "Give the whole unit in one place."
            self._refuse(binding, is_half, f"has a unit that may replace the heading's, or add to it. {cure}")
        if binding.factor is None:
            message = f"the unit {quoted(binding.unit.strip('()[]'))} is not understood. {_unit_cure(binding)}"
            self._problems.add(
                Problem(
                    message,
                    self._raw.source,
                    None,
                    heading,
                    UNIT_QUESTION,
                    _unit_flag(binding, heading),
                )
            )
        elif binding.is_count and not binding.unit and (values[~has_own_unit] >= 1).any():
            message = f"these look like counts. Say over what time, as in {quoted(f'{heading} per year')}."
            self._problems.add(
                Problem(message, self._raw.source, None, heading, UNIT_QUESTION, _unit_flag(binding, heading))
            )
        elif binding.inverse:
            self.notes.append(f"took the {binding.column.label.lower()} as 1 / {quoted(heading)}.")
        if binding.factor not in (None, 1):
            target = {Kind.RATE: " to get rates per hour", Kind.TIME: " to get hours"}.get(binding.kind, "")
            self.notes.append(f"multiplied {quoted(heading)} by {float(binding.factor or 1):g}{target}.")
        values[~has_own_unit] = _times(values[~has_own_unit], binding.factor)
        has_unit = has_own_unit | bool(binding.unit)
        if binding.kind is Kind.PROBABILITY:
            # 99.9 / 100 is one bit off 0.999, which shows in a target and in 1 − p.
            values[has_unit] = [float(f"{share:.15g}") for share in values[has_unit]]
        return has_unit

    def _refuse_second_label(self, binding: Binding) -> None:
        """Nothing converts € to $ or g to kg, so a column must keep to one."""
        first = amount_label(binding.unit)
        for unit, rows in sorted(self._readings[binding].units.items(), key=lambda item: item[1][0]):
            label = amount_label(unit)
            first = first or label
            if label not in ("", first):
                self._problems.add(
                    self._problem(binding, int(rows[0]), f"is not in {first}. Give the whole column in one unit.")
                )

    def _check_range(self, binding: Binding, values: NDArray[np.float64]) -> None:
        column = binding.column
        outside = values <= column.minimum if column.above_minimum else values < column.minimum
        if column.upper_bound is not None:
            outside |= values > column.upper_bound
        is_bare = column.kind is Kind.PROBABILITY and not binding.unit and not self._readings[binding].units
        if (
            is_bare
            and self._raw.key
            and np.count_nonzero((values > 1) & (values <= 100)) * 2 > np.count_nonzero(values >= 0)
        ):
            key, meant = self._raw.column_keys[binding.position], f"{column.label} (%)"
            problem = self._problem(binding, int(outside.argmax()), f"is out of range. Enter {allowed_values(column)}.")
            option = Option(f"{key} is in percent", ((key, meant),))
            self._problems.add(replace(problem, flag=column_flag(meant, key), options=(option,)))
            outside[outside.argmax()] = False
        self._refuse(binding, outside, f"is out of range. Enter {allowed_values(column)}.")
        if column.kind is Kind.WHOLE:
            self._refuse(binding, ~outside & (values % 1 > 0), "is not a whole number. Round it, or correct it.")

    def _refuse(self, binding: Binding, cells: Mask, message: str) -> None:
        found = np.flatnonzero(cells).tolist()
        self._problems.extend((self._problem(binding, index, message) for index in found), len(found))

    def _problem(self, binding: Binding, index: int, message: str, kind: str = "") -> Problem:
        raw = self._raw
        text = quoted(raw.cells[binding.position].iloc[index])
        return Problem(
            f"{text} {message}", raw.source, int(raw.cells.index[index]), raw.headings[binding.position], kind
        )


def allowed_values(column: Column) -> str:
    """What a column of numbers takes, in words."""
    noun = "a whole number" if column.kind is Kind.WHOLE else "a number"
    low, high = column.minimum, column.upper_bound
    if high is None:
        if low == -np.inf:
            return noun
        return f"{noun} above {low:g}" if column.above_minimum else f"{noun} of {low:g} or more"
    span = f"above {low:g} and up to {high:,.12g}" if column.above_minimum else f"from {low:g} to {high:,.12g}"
    return f"{noun} {span}, or a percentage with its % sign" if column.kind is Kind.PROBABILITY else f"{noun} {span}"


def _read(cells: pd.Series, binding: Binding) -> ParsedNumbers:
    """Both readings of each cell, less a thousands reading that the column's range rules out."""
    readings = read_numerals(cells)
    point, comma, bound = readings.with_point, readings.with_comma, binding.column.upper_bound
    if binding.kind is Kind.AMOUNT:
        # Where the sign leads and the currency is one of these, $8,000 has a thousands separator.
        is_thousands = (point > comma) & cells.str.match(r"\s*[$£] ?[0-9]").to_numpy(dtype=bool)
        comma = np.where(is_thousands, np.nan, comma)
        readings = ParsedNumbers(point, comma, readings.units)
    if bound is None or bound >= 1000 or binding.inverse:
        return readings
    return ParsedNumbers(np.where(point > comma, np.nan, point), np.where(comma > point, np.nan, comma), readings.units)


def _as_pairs(readings: dict[str, str]) -> str:
    return listed([f"{quoted(text)} as {number}" for text, number in readings.items()], 3)


def _times(values: NDArray[np.float64], factor: Fraction | None) -> NDArray[np.float64]:
    # Dividing by 100,000 rounds once; multiplying by 1e-5 would round twice.
    return values * np.nan if factor is None else values * float(factor.numerator) / float(factor.denominator)


def _example(binding: Binding) -> str:
    if binding.inverse and binding.column.worse == "high":
        return "2000 or 90 days"
    return "840" if binding.column.relative else _EXAMPLES.get(binding.kind, "1.5")


def _unit_flag(binding: Binding, heading: str) -> str:
    role = role_of(binding)
    flag = column_flag(role.heading(next(iter(role.units), "")), heading)
    return f"{flag}, with your own unit" if role.units else flag


def _unit_cure(binding: Binding) -> str:
    units = UNIT_EXAMPLES.get(binding.kind)
    return f"Use a unit such as {listed(units, most=len(units), joiner='or')}." if units else "Give plain numbers."
