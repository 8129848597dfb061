"""Writing links into tables: one cell, or a Subsystems table of an operational profile's worst tools."""

import math

import numpy as np

from engine.profile import ProfileResult
from engine.profile.calls import after_retries
from engine.profile.links import TOOL
from engine.project.model import Entry, Inputs
from engine.tables.editing import with_every_column
from engine.tables.headings import bindings_of
from engine.tables.links import Link
from engine.tables.raw import RawTable
from engine.tables.spec import Kind, TableSpec

TOP_TOOLS = 5
_REPAIRS = ("repair_rate", "mu_sw")
_OTHER_SOURCES = (
    "probability",
    "reliability",
    "failure_rate",
    "shape",
    "scale",
    "failures",
    "test_hours",
    "error_factor",
    "requests",
    "errors",
    "passed",
    "error_rate",
)


def with_link(raw: RawTable, spec: TableSpec, row: int, link: Link) -> RawTable:
    """Writes the link into a row, and clears the values that it takes the place of."""
    raw = with_every_column(raw, spec)
    rivals = {link.column, *(() if link.column in _REPAIRS else _OTHER_SOURCES)}
    written = False
    for binding in bindings_of(raw, spec):
        if binding.column.name in rivals and binding.kind is not Kind.TEXT:
            is_place = binding.column.name == link.column and not written
            written |= is_place
            cells = raw.cells[binding.position]
            raw = raw.with_column(binding.position, cells.mask(cells.index == row, str(link) if is_place else ""))
    return raw


def as_subsystems(result: ProfileResult, target: float | None) -> Inputs:
    """The tools with the largest gain, each at a cost of 1, over the average mission."""
    tools = result.by_gain(TOP_TOOLS)
    headings = ["Subsystem", "Cost", "Failure rate", "Working units", "Mode"]
    note = "made from the profile; each tool runs for a whole average mission."
    rows = [[tool, "1", f"{TOOL}: {tool}", f"{copies:.0f}", "cold"] for tool, copies in tools["copies"].items()]
    if (is_called_often := (tools["calls"] > 1) & tools["failure_rate"].notna()).any():
        note += (
            " A tool that fails per hour and is called several times has its rate times its calls, and is not linked."
        )
        for row, rate, is_multiplied in zip(rows, tools["failure_rate"] * tools["calls"], is_called_often, strict=True):
            row[2] = repr(rate) if is_multiplied else row[2]
    if tools["chance_per_run"].notna().any():
        headings.append("Reliability")
        note += (
            " A tool that fails per run has its reliability over that mission's runs, at least one, and is not linked."
        )
        for row, (tool, chance) in zip(rows, tools["chance_per_run"].items(), strict=True):
            if math.isnan(chance):
                row.append("")
            else:
                # A spare meets the same chance when its turn comes, so it gains nothing from waiting cold.
                row[2:] = ["", row[3], "active", repr(_over_a_mission(result, tool, chance))]
    raw = RawTable.from_rows("subsystems", "Subsystems", headings, rows)
    note += " Replace the costs of 1 with real ones."
    settings = {"hours": f"{result.mean_duration:.6g}", "target": repr(target if target and target < 1 else 0.99)}
    return Inputs((Entry(raw.noting(note)),), settings)


def _over_a_mission(result: ProfileResult, tool: str, chance: float) -> float:
    """The reliability of one copy, with its retries, over the average number of calls and at least one."""
    steps, served = result.steps, result.modules[result.modules["ast"] == tool].drop_duplicates("activity")
    # A tool that is a step of its own runs as under its first activity.
    alone = steps["step"].where(steps["step"] == tool).mask(steps["step"] == tool, served["activity"].iloc[0])
    shares = result.profiles["probability"].loc[steps["profile"]].set_axis(steps.index)
    runs = shares.groupby(steps["step"].where(steps["is_activity"], alone)).sum()
    calls = runs.reindex(served["activity"], fill_value=0.0).to_numpy() * served["calls"].to_numpy()
    per_call = after_retries(np.full(len(served), -math.log1p(-chance)), served["tries"].to_numpy())
    if not calls.any():
        return math.exp(-per_call.max())
    return math.exp(-float(calls @ per_call) / min(calls.sum(), 1.0))
