"""Chains to start from, as the States, Transitions and Parameters tables that a user goes on to edit."""

from collections.abc import Iterable, Sequence

from engine.errors import InputError
from engine.markov.chain import Chain
from engine.markov.tables import MAX_UNITS, PARAMETERS, STATES, TRANSITIONS
from engine.tables.editing import default_heading
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec

Rows = Iterable[Sequence[str]]
_UNIT_PARAMETERS = (("lambda", "0.001", "per hour", "failure rate of a unit"), ("mttr", "8", "h", "repair time"))


def single_unit() -> list[RawTable]:
    states = [("Working", "yes", "The unit works"), ("Failed", "no", "The unit is under repair")]
    return _tables(states, [("Working", "Failed", "lambda"), ("Failed", "Working", "1/mttr")], _UNIT_PARAMETERS)


def k_out_of_n(needed: int, units: int, crews: int, standby: bool) -> list[RawTable]:
    """A standby spare cannot fail, and takes over at once. Running units go on failing while the system is down."""
    if not 1 <= needed <= units <= MAX_UNITS or crews < 0:
        raise InputError(f"The units needed must be from 1 to the number of units, which is at most {MAX_UNITS}.")
    states, transitions = [], []
    for working in range(units, -1, -1):
        name = f"{working} working"
        running, repairing = min(working, needed) if standby else working, min(units - working, crews)
        states.append((name, "yes" if working >= needed else "no", f"{running} running, {repairing} under repair"))
        if running:
            transitions.append((name, f"{working - 1} working", f"{running}*lambda" if running > 1 else "lambda"))
        if repairing:
            transitions.append((name, f"{working + 1} working", f"{repairing}/mttr"))
    return _tables(states, transitions, _UNIT_PARAMETERS if crews else _UNIT_PARAMETERS[:1])


def opened_pair(pair: Chain) -> list[RawTable]:
    """A row of the Components table, spelled out."""
    states = zip(pair.states, ("yes" if up else "no" for up in pair.up), pair.descriptions, strict=True)
    ends = zip(pair.source, pair.target, pair.formula_of, strict=True)
    transitions = [(pair.states[source], pair.states[target], pair.formulas[f].text) for source, target, f in ends]
    units = {"rate": "per hour", "time": "h"}
    parameters = [
        (name, repr(float(each.value)), units.get(each.kind.value, ""), each.description)
        for name, each in pair.parameters.items()
    ]
    return _tables(states, transitions, parameters, pair.name)


def _tables(states: Rows, transitions: Rows, parameters: Rows, component: str = "") -> list[RawTable]:
    def table(spec: TableSpec, columns: list[str], rows: Rows) -> RawTable:
        if component:
            columns, rows = [*columns, "component"], [(*row, component) for row in rows]
        return RawTable.from_rows(spec.key, spec.title, [default_heading(spec[name]) for name in columns], rows)

    return [
        table(STATES, ["state", "up", "description"], states),
        table(TRANSITIONS, ["from", "to", "rate"], transitions),
        table(PARAMETERS, ["parameter", "value", "unit", "description"], parameters),
    ]
