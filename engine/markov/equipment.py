"""A row of the Equipment table as a chain that counts its failed units."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import Problems, listed, listed_names, quoted, rows_phrase
from engine.markov.chain import Chain, Parameter, Reading
from engine.markov.formulas import Formula, FormulaError, exact, parse
from engine.markov.outages import read_records
from engine.markov.schemes import SchemeError, units_and_needed
from engine.markov.tables import EQUIPMENT, MAX_UNITS
from engine.tables.table import Table
from engine.tables.unused import rows_named

_COLUMNS = {"lambda": EQUIPMENT["failure_rate"], "mu": EQUIPMENT["repair_rate"], "a": EQUIPMENT["availability"]}
# One unit's failure and repair rate, by what its row gives. An availability a is μ/(λ + μ). Given alone it settles only
# their ratio, which is all that the long run depends on.
_RATES = {
    ("lambda", "mu"): ("lambda", "mu"),
    ("mu", "a"): ("mu*(1 - a)/a", "mu"),
    ("lambda", "a"): ("lambda", "lambda*a/(1 - a)"),
    ("a",): ("(1 - a)/a", "1"),
    # A record without an outage: the rate is 0, so no repair ever starts.
    ("lambda",): ("lambda", "1"),
}
# An availability beside an MTBF and an MTTR is often a rounded copy of theirs.
_AGREEMENT = 0.1


def equipment_chains(table: Table) -> Reading:
    frame, problems, chains = table.frame, Problems(), []
    for row, name in frame["component"][frame["component"].duplicated()].items():
        problems.add(table.problem(row, "component", f"{quoted(name)} is listed twice. Give each its own name."))
    units, needed = _counts(table, problems)
    records, on_records = read_records(table, units.to_dict(), problems)
    units[units.index.isin(records)] = needed[needed.index.isin(records)] = 1
    for row, cells in frame.to_dict("index").items():
        given = records.get(row) or _given(cells)
        if "a" in given and (0 in given.values() or (given["a"] == 1 and "lambda" in given)):
            message = "this does not fit the failure or repair rate beside it. Clear one of them."
            problems.add(table.problem(row, "period_downtime" if row in records else "availability", message))
            continue
        try:
            chains.append(_chain(cells["component"], int(units[row]), int(needed[row]), given))
        except FormulaError as error:
            problems.add(table.problem(row, "", f"the rate of all its units together {error}"))
    problems.raise_any()
    is_unsaid = frame["needed"].isna() & (frame["redundancy"] == "")
    assumed = {
        "took every unit as needed in {}. If some are spares, fill in Needed.": (units > 1) & is_unsaid,
        "took the spares in {} to run all the time, and to take over at once and without fail.": needed < units,
        "took each unit in {} to be repaired on its own, without waiting for a crew.": units > 1,
    }
    rows = {text: frame.index[where].tolist() for text, where in assumed.items()}
    notes = [f"{table.source}: {text.format(rows_phrase(found))}" for text, found in rows.items() if found]
    stated = [chain for row, chain in zip(frame.index, chains, strict=True) if row not in records]
    remarks = [*_on_redundancy(table, units, needed), *on_records, *_on_availability(table, stated)]
    if unsaid := [f"{quoted(frame['component'][row])} ({units[row]})" for row in frame.index[(units > 1) & is_unsaid]]:
        remarks.append(
            f"Every unit of {listed(unsaid, 4)} is taken as needed, so one failure brings the system down. "
            "If they back each other up, say how many must work in a column Needed, or write 1+1 under Redundancy."
        )
    return Reading(chains, notes, [*_on_backups(table), *remarks])


def _on_backups(table: Table) -> list[str]:
    raw = table.raw
    found = ((key, rows_named(raw, EQUIPMENT, raw.column_keys.index(key))) for key in table.unused)
    return [
        f"Every row is taken as needed, although {quoted(name)} has {quoted(other)} under {quoted(key)}. If one stands "
        "in for the other, this is too pessimistic: list them as a block diagram under Fault tree, where both"
        " have the same block in the column Comes after."
        for key, pairs in found
        for name, other in list(pairs.items())[:1]
    ]


def _counts(table: Table, problems: Problems) -> tuple[pd.Series, pd.Series]:
    """How many units each row has, and how many it needs."""
    frame = table.frame
    units = frame["units"].fillna(frame["needed"]).fillna(1).astype(int)
    needed = frame["needed"].fillna(units).astype(int)
    for row, text, *stated in frame.loc[frame["redundancy"] != "", ["redundancy", "units", "needed"]].itertuples():
        try:
            counts = units_and_needed(text, *(None if math.isnan(count) else int(count) for count in stated))
            if counts[0] > MAX_UNITS:
                raise SchemeError(f"makes more than {MAX_UNITS} units, which is the limit. Split the component.")
            units[row], needed[row] = counts
        except SchemeError as error:
            problems.add(table.problem(row, "redundancy", f"{quoted(text)} {error}"))
    for row in frame.index[needed > units]:
        message = f"{needed[row]} units are needed, but there are only {units[row]}. Lower this, or raise Units."
        problems.add(table.problem(row, "needed", message))
    return units, needed


def _given(cells: Mapping[str, Any]) -> dict[str, float]:
    """The first two values, since those settle the third."""
    values = [(symbol, cells[column.name]) for symbol, column in _COLUMNS.items()]
    return dict([(symbol, value) for symbol, value in values if not math.isnan(value)][:2])


def _on_redundancy(table: Table, units: pd.Series, needed: pd.Series) -> list[str]:
    frame = table.frame[(table.frame["redundancy"] != "") & (needed < units)]
    readings = [
        f"{quoted(name)} ({text[:30]}) needs {needed[row]} of its {units[row]} units"
        for row, name, text in frame[["component", "redundancy"]].itertuples()
    ]
    spare = "A spare is taken to step in at once and without fail, and to fail as often as a running unit."
    return [f"{listed(readings, 4)}. {spare}"] if readings else []


def _on_availability(table: Table, chains: list[Chain]) -> list[str]:
    if "availability" not in table.positions:
        return []
    frame, remarks = table.frame, []
    heading = quoted(table.raw.headings[table.positions["availability"]])
    if stated := [chain for chain in chains if "a" in chain.parameters]:
        noun = "single unit" if any(len(chain.states) > 2 for chain in stated) else "component"
        remarks.append(f"This assumes that each {noun} really achieves its {heading}, and fails independently.")
    down = frame["failure_rate"] / (frame["failure_rate"] + frame["repair_rate"])
    if (differs := (1 - frame["availability"] - down).abs() > _AGREEMENT * down).any():
        names = listed_names(frame["component"][differs].tolist(), 4)
        remarks.append(f"For {names}, MTBF and MTTR are used, although {heading} gives another availability.")
    return remarks


def _chain(name: str, units: int, needed: int, given: Mapping[str, float]) -> Chain:
    """State j has j failed units: the next fails at (units − j)·λ, and a repair ends at j·μ."""
    parameters = {
        symbol: Parameter(symbol, exact(value), _COLUMNS[symbol].label.lower(), _COLUMNS[symbol].kind)
        for symbol, value in given.items()
    }
    values = {symbol: parameter.value for symbol, parameter in parameters.items()}
    failed, (failure, repair) = np.arange(units + 1), _RATES[tuple(given)]
    formulas = [_times(units - j, failure) for j in range(units)] + [_times(j + 1, repair) for j in range(units)]
    return Chain(
        name=name,
        states=[f"{units - j} of {units} working" for j in failed] if units > 1 else ["Working", "Failed"],
        descriptions=[f"{needed} needed" if units > 1 else ""] * (units + 1),
        up=units - failed >= needed,
        initial=(failed == 0).astype(float),
        source=np.concatenate([failed[:-1], failed[1:]]),
        target=np.concatenate([failed[1:], failed[:-1]]),
        rates=np.array([float(formula.value(values)) for formula in formulas]),
        formulas=formulas,
        formula_of=np.arange(len(formulas)),
        parameters=parameters,
        is_timed=tuple(given) != ("a",),
    )


@cache
def _times(count: int, rate: str) -> Formula:
    return parse(f"{count}*{rate}" if count > 1 else rate)
