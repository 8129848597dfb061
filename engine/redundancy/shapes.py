"""Headings of a store's list that name a period: "Reliability (1 yr)" and "Used per year"."""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.tables.headings import bindings_of, free_positions, unmet
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec
from engine.tables.vocabulary import period_text, split_period, with_period_understood

_CONSUMPTION = re.compile(
    r"(?:(?:avg\.?|average|total|qty|quantity|units|parts|spares|number|no\.?) )*"
    r"(?:used|use|usage|consumed|consumption|demand|issued|issues|replaced|replacements)"
    r"(?: rate| qty| \((?:pcs|units)\))?"
)
_RATE_UNITS = {"1 year": "per year", "1 month": "per month", "7 days": "per week", "1 day": "per day"}


def is_consumption(heading: str) -> bool:
    """Whether it counts the parts used up by all working units together."""
    return bool(_CONSUMPTION.fullmatch(split_period(heading)[0]))


def with_periods_recognised(given: RawTable, spec: TableSpec) -> Sequence[RawTable]:
    sheet = with_period_understood(with_period_understood(given, spec, "reliability"), spec, "failure_probability")
    if {binding.column.name for binding in bindings_of(sheet, spec)}.isdisjoint(spec.needs[0]):
        used = [position for position in free_positions(sheet, spec) if is_consumption(sheet.headings[position])]
        period = split_period(sheet.headings[used[0]])[1] if len(used) == 1 else None
        if period and (unit := _RATE_UNITS.get(period_text(period))):
            sheet = sheet.reading({sheet.column_keys[used[0]]: f"{spec['failure_rate'].label} ({unit})"})
    return [replace(sheet, key=spec.key)] if sheet is not given and not unmet(bindings_of(sheet, spec), spec) else ()
