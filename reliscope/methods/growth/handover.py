"""Tables for other pages whose rates are linked to the failure history, and keeping them in step with it."""

from dataclasses import dataclass, replace

import pandas as pd

from engine.growth import GrowthResult
from engine.growth.links import RECORD, RECORD_REPAIR, WHOLE
from engine.project import Inputs
from engine.tables.links import links_in
from engine.tables.raw import RawTable
from engine.tables.spec import TableSpec


@dataclass(frozen=True)
class Destination:
    method: str
    table: str
    label: str
    headings: tuple[str, ...]
    kinds: tuple[str, ...]
    """Of the link under each heading but the first."""

    def row(self, name: str) -> list[str]:
        return [name, *(f"{kind}: {name}" for kind in self.kinds)]

    def names(self, result: GrowthResult) -> list[str]:
        """Without an outage that has ended, a tool has no MTTR to link to."""
        records = result.tools or {WHOLE: result}
        return [name for name, history in records.items() if RECORD_REPAIR not in self.kinds or history.mttr]

    def build(self, result: GrowthResult, spec: TableSpec) -> RawTable:
        return RawTable.from_rows(spec.key, spec.title, self.headings, map(self.row, self.names(result)))

    def unlisted(self, result: GrowthResult, inputs: Inputs, spec: TableSpec) -> tuple[RawTable, list[str]] | None:
        """The table that was made from the log, and the log's tools that it lacks."""
        for raw in (raw for raw in inputs.tables if raw.key == spec.key and raw.headings[:1] == self.headings[:1]):
            linked = {link.name for _, link in links_in(raw, spec) if link.kind == RECORD}
            if linked and WHOLE not in linked and set(self.headings) <= set(raw.headings):
                return raw, [name for name in self.names(result) if name not in linked and name != WHOLE]
        return None

    def extended(self, raw: RawTable, names: list[str]) -> RawTable:
        cells = [dict(zip(self.headings, self.row(name), strict=True)) for name in names]
        rows = [[row.get(heading, "") for heading in raw.headings] for row in cells]
        added = RawTable.from_rows(raw.key, raw.source, raw.headings, rows)
        return replace(raw, cells=pd.concat([raw.cells, added.cells])).renumbered()


TOOLS = Destination("profile", "asts", "Get the mission reliability", ("Tool", "Failure rate (per hour)"), (RECORD,))
EQUIPMENT = Destination(
    "markov",
    "equipment",
    "Model the availability",
    ("Component", "Failure rate (per hour)", "Repair rate (per hour)"),
    (RECORD, RECORD_REPAIR),
)
DESTINATIONS = (TOOLS, EQUIPMENT)
