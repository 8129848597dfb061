"""Equipment known by its record: a total downtime, and perhaps a count of outages, over a period."""

import math
import re
from collections.abc import Mapping
from typing import Any

from engine.errors import InputError, Problems, listed, listed_names, quoted
from engine.tables.headings import bindings_of
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec
from engine.tables.table import Table
from engine.tables.vocabulary import mentions_period, period_text, split_period

Records = dict[int, dict[str, float]]
"""By row, the rates `lambda` and `mu` or the availability `a` of the whole component."""

_UNIT = re.compile(r"\b(?:s|secs?|seconds|mins?|minutes|h|hrs?|hours|d|days)\b")
_TOTAL = re.compile(r"\b(?:total|cumulative|sum)\b")
_FILLER = re.compile(rf"{_TOTAL.pattern}|\b(?:actual|unplanned|unscheduled|recorded|number|no|count|of|in|the)\b|\W")
_DOWNTIME = re.compile(r"downtime|(?:time)?(?:down|offline|unavailable|outservice)|outagetime")
_OUTAGES = re.compile(r"(?:outage|incident|failure|breakdown|stoppage|interruption)s?")
_RATES = {"lambda": "failure_rate", "mu": "repair_rate"}


def with_outages_recognised(sheet: RawTable, spec: TableSpec) -> RawTable:
    """Finds headings such as "Outages last year" and "Total downtime (min)", unless there are both rates."""
    clear = (b for b in bindings_of(sheet, spec) if b.factor is not None and (b.unit or not b.is_count))
    bound = {b.position: b.column.name for b in clear}
    if set(_RATES.values()) <= set(bound.values()):
        return sheet
    downtimes, counts, is_total = {}, {}, "period_observed" in bound.values()
    for position, key in enumerate(sheet.column_keys):
        if position in bound or key in sheet.read_as:
            continue
        rest, period = split_period(sheet.headings[position])
        units, noun = _UNIT.findall(rest), _FILLER.sub("", _UNIT.sub("", rest))
        if len(units) < 2 and (_DOWNTIME.fullmatch(noun) or (units and noun == "outage")):
            downtimes[key] = spec["period_downtime"].label + "".join(f" ({unit})" for unit in units)
            is_total = is_total or bool(period or _TOTAL.search(rest))
        elif not units and _OUTAGES.fullmatch(noun):
            counts[key] = spec["period_outages"].label
    # Of several columns, such as one for each year, the user must choose.
    counts = counts if len(counts) == 1 and "period_outages" not in bound.values() else {}
    if "period_downtime" in bound.values():
        return sheet.reading(counts) if counts else sheet
    # A bare "Downtime" may be that of one outage.
    return sheet.reading(downtimes | counts) if len(downtimes) == 1 and (is_total or counts) else sheet


def read_records(table: Table, units: Mapping[int, int], problems: Problems) -> tuple[Records, list[str]]:
    """What the rows with a downtime give, and what the answer must say of that."""
    frame = table.frame
    has_rates = frame["failure_rate"].notna() & frame["repair_rate"].notna()
    rows = frame[frame["period_downtime"].notna() & ~has_rates]
    heading, remarks = quoted(table.heading("period_downtime")), []
    if names := frame["component"][frame["period_downtime"].notna() & has_rates].tolist():
        remarks.append(f"For {listed_names(names, 4)}, MTBF and MTTR are used, and not {heading}.")
    if rows.empty:
        is_idle = frame["period_outages"].notna().any() and not remarks
        idle = f"{quoted(table.heading('period_outages'))} is not used, since no row has a total downtime."
        return {}, [idle] if is_idle else remarks
    own, other = (split_period(table.heading(name))[1] for name in ("period_downtime", "period_outages"))
    headed = own if mentions_period(table.heading("period_downtime")) else other
    periods = rows["period_observed"].fillna(headed or math.nan)
    if periods.isna().any():
        cure = 'Put the period in this heading, as in "Downtime last year (min)", or add a column "Period observed".'
        if rows["availability"].notna().all():
            stated = quoted(table.heading("availability"))
            return {}, [*remarks, f"{stated} is used, because the period of {heading} is not known. {cure}"]
        raise InputError(table.problem(None, "period_downtime", f"over how long a time was this counted? {cure}"))
    records = {}
    for row, cells in rows.to_dict("index").items():
        period = float(periods[row])
        if fault := _fault(cells, period, headed, bool(table.has_unit["period_downtime"][row])):
            problems.add(table.problem(row, *fault))
        else:
            # The two headings may name different periods.
            outages = cells["period_outages"] * period / (other or period)
            records[row] = _record(cells, outages, period, units[row])
    problems.raise_any()
    span = period_text(float(periods.iloc[0])) if periods.nunique() == 1 else "the period observed"
    remarks.append(f"{heading} is taken as the total of all outages in {span}, and that time as typical.")
    if names := rows["component"][rows["period_downtime"] == 0].tolist():
        remarks.append(f"With no downtime on record, this counts as never failing: {listed_names(names, 4)}.")
    if names := [name for row, name in rows["component"].items() if units[row] > 1]:
        remarks.append(f"The downtime of {listed_names(names, 4)} is that of the whole, so its units play no part.")
    is_replaced = rows["period_outages"].notna() | rows.index.map(lambda row: units[row] > 1).to_numpy(bool)
    unused = [name for name in _RATES.values() if rows[name][is_replaced].notna().any()]
    if unused := unused + ["availability"] * bool(rows["availability"].notna().any()):
        headings = listed([quoted(table.heading(name)) for name in unused])
        remarks.append(f"Where a row has an actual downtime, that is used in place of {headings}.")
    return records, remarks


def _fault(cells: Mapping[str, Any], period: float, headed: float | None, has_unit: bool) -> tuple[str, str] | None:
    down, outages = cells["period_downtime"], cells["period_outages"]
    if headed and not math.isclose(period, headed, rel_tol=0.05):
        return "period_observed", f"this is not the {period_text(headed)} that a heading names. Correct one of them."
    if down and not has_unit:
        return "period_downtime", "is this in minutes or in hours? Put the unit in the heading, as in (min)."
    if down >= period:
        return "period_downtime", f"this fills the whole period of {period_text(period)}. Check its unit."
    if not math.isnan(outages) and (outages == 0) != (down == 0):
        return "period_downtime", "outages and downtime must both be 0, or both above 0. Correct one of them."
    return None


def _record(cells: Mapping[str, Any], outages: float, period: float, units: int) -> dict[str, float]:
    down = cells["period_downtime"]
    if outages == 0:
        return {"lambda": 0.0}
    if outages > 0:
        return {"lambda": outages / (period - down), "mu": outages / down}
    rates = {symbol: cells[name] for symbol, name in _RATES.items() if units == 1 and not math.isnan(cells[name])}
    return rates | {"a": 1 - down / period}
