"""A row of the Equipment table as a chain that counts its failed units."""

from functools import cache

import numpy as np

from engine.errors import Problems, quoted, rows_phrase
from engine.markov.chain import Chain, Parameter
from engine.markov.formulas import Formula, FormulaError, exact, parse
from engine.markov.tables import EQUIPMENT
from engine.tables.table import Table

_RATE_COLUMNS = {"lambda": EQUIPMENT["failure_rate"], "mu": EQUIPMENT["repair_rate"]}


def equipment_chains(table: Table) -> tuple[list[Chain], list[str]]:
    """With notes on what was assumed."""
    frame, problems, chains = table.frame, Problems(), []
    for row, name in frame["component"][frame["component"].duplicated()].items():
        problems.add(table.problem(row, "component", f"{quoted(name)} is listed twice. Give each its own name."))
    units = frame["units"].fillna(frame["needed"]).fillna(1).astype(int)
    needed = frame["needed"].fillna(units).astype(int)
    for row in frame.index[needed > units]:
        message = f"{needed[row]} units are needed, but there are only {units[row]}. Lower this, or raise Units."
        problems.add(table.problem(row, "needed", message))
    for row, cells in frame.iterrows():
        rates = {symbol: cells[column.name] for symbol, column in _RATE_COLUMNS.items()}
        try:
            chains.append(_chain(cells["component"], int(units[row]), int(needed[row]), rates))
        except FormulaError as error:
            problems.add(table.problem(row, "", f"the rate of all its units together {error}"))
    problems.raise_any()
    assumed = {
        "took every unit as needed in {}. If some are spares, fill in Needed.": (units > 1) & frame["needed"].isna(),
        "took the spares in {} to run all the time, and to take over at once and without fail.": needed < units,
        "took each unit in {} to be repaired on its own, without waiting for a crew.": units > 1,
    }
    rows = {text: frame.index[where].tolist() for text, where in assumed.items()}
    return chains, [f"{table.source}: {text.format(rows_phrase(found))}" for text, found in rows.items() if found]


def _chain(name: str, units: int, needed: int, rates: dict[str, float]) -> Chain:
    """State j has j failed units: the next fails at (units − j)·λ, and a repair ends at j·μ."""
    parameters = {
        symbol: Parameter(symbol, exact(rates[symbol]), column.label.lower(), column.kind)
        for symbol, column in _RATE_COLUMNS.items()
    }
    values = {symbol: parameter.value for symbol, parameter in parameters.items()}
    failed = np.arange(units + 1)
    formulas = [_times(units - j, "lambda") for j in range(units)] + [_times(j + 1, "mu") for j in range(units)]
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
    )


@cache
def _times(count: int, symbol: str) -> Formula:
    return parse(f"{count}*{symbol}" if count > 1 else symbol)
