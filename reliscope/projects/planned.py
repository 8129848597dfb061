"""Linked values that hold only once something is bought, and a table as it stands without that."""

from dataclasses import dataclass, replace

from engine.links import LinkedValue
from engine.tables.table import Table


@dataclass(frozen=True, kw_only=True)
class PlannedValue(LinkedValue):
    today: LinkedValue
    condition: str
    """Such as "with the planned spares"."""


def planned_cells(table: Table) -> dict[tuple[int, str], PlannedValue]:
    return {cell: value for cell, value in table.linked.items() if isinstance(value, PlannedValue)}


def as_of_today(table: Table) -> Table:
    if not (cells := planned_cells(table)):
        return table
    frame = table.frame.copy()
    for (row, column), value in cells.items():
        frame.at[row, column] = value.today.value
    return replace(table, frame=frame, linked={**table.linked, **{cell: value.today for cell, value in cells.items()}})
