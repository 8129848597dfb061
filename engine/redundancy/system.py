"""From the Subsystems table to a system of parts, and what a plan for it costs and achieves."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.errors import LimitError, Problem, Problems, quoted, rows_phrase
from engine.numeric import Floats, Indices, Mask, typed_loss
from engine.redundancy import limits
from engine.redundancy.shapes import is_consumption
from engine.redundancy.survival import losses
from engine.tables.table import Table
from engine.tables.vocabulary import period_of_chance, period_text

# A reliability beside a failure rate is often a rounded copy of it.
_AGREEMENT = 0.01
_UNLIKELY_RELIABILITY = 0.5


@dataclass(frozen=True, eq=False)
class SparesPlan:
    """For each subsystem, the part that is chosen and its number of spares."""

    parts: Indices
    spares: Indices
    losses: Floats
    """−ln of each subsystem's reliability."""
    cost: float
    """Of what must be bought."""
    weight: float
    """NaN when a part has no weight."""
    to_buy: Indices
    """The spares that are not on hand."""

    @property
    def loss(self) -> float:
        return math.fsum(self.losses.tolist())

    @property
    def reliability(self) -> float:
        return math.exp(-self.loss)

    @property
    def unreliability(self) -> float:
        return -math.expm1(-self.loss)


@dataclass(frozen=True, eq=False)
class System:
    """Subsystems in series. Each array has one entry per part, and a subsystem's parts are neighbours."""

    table: Table
    names: list[str]
    hours: float | None
    availability: bool
    counts_working_units: bool
    subsystem: Indices
    row: Indices
    option: NDArray[np.object_]
    mode: NDArray[np.object_]
    units: Floats
    cost: Floats
    weight: Floats
    max_spares: Floats
    on_hand: Indices
    failure_rate: Floats
    repair_rate: Floats
    exposure: Floats
    """−ln of one working unit's reliability or availability."""
    standby_exposure: Floats
    notes: tuple[str, ...]
    remarks: tuple[str, ...] = ()
    """How the table was read, where that decides the answer."""

    @property
    def has_options(self) -> bool:
        return len(self.subsystem) > len(self.names)

    @property
    def mission_hours(self) -> float | None:
        """None if they play no part: a bare reliability is that of any mission."""
        is_timed = not np.isnan(self.failure_rate).all() or period_of_chance(
            self.table.heading(chance_column(self.table))
        )
        return self.hours if is_timed or (self.mode == "warm").any() else None

    @property
    def has_stock(self) -> bool:
        return bool(self.on_hand.any())

    def losses(self, parts: Indices, spares: Indices | Floats) -> Floats:
        return losses(self.units[parts] * self.exposure[parts], self.standby_exposure[parts], spares)

    def counted_units(self, parts: Indices, spares: Indices) -> Floats:
        return spares + self.units[parts] * self.counts_working_units

    def to_buy(self, parts: Indices, spares: Indices) -> Indices:
        return np.maximum(spares - self.on_hand[parts], 0)

    def bought_units(self, parts: Indices, spares: Indices) -> Floats:
        """Those that cost money. A spare on hand does not, but it still has its weight."""
        return self.counted_units(parts, self.to_buy(parts, spares))

    def plan(self, parts: Indices, spares: Indices) -> SparesPlan:
        """Evaluated from the formulas, with nothing taken over from a search."""
        amounts = (
            self.bought_units(parts, spares) * self.cost[parts],
            self.counted_units(parts, spares) * self.weight[parts],
        )
        cost, weight = (without_noise(math.fsum(each.tolist())) for each in amounts)
        return SparesPlan(parts, spares, self.losses(parts, spares), cost, weight, self.to_buy(parts, spares))

    def loss_over_time(self, parts: Indices, spares: Indices, time: float) -> float:
        """The system's loss after `time` missions, or for availability `time` hours after a start with all units up."""
        if self.availability:
            # A unit that never fails needs no repair rate.
            failure, repair = self.failure_rate[parts], np.nan_to_num(self.repair_rate[parts])
            with np.errstate(invalid="ignore", divide="ignore"):
                down = np.nan_to_num(failure / (failure + repair)) * -np.expm1(-(failure + repair) * time)
                working = standby = -np.log1p(-down)
        else:
            working, standby = self.exposure[parts] * time, self.standby_exposure[parts] * time
        return float(losses(self.units[parts] * working, standby, spares).sum())

    def problem(self, part: int, column: str, message: str) -> Problem:
        return self.table.problem(int(self.row[part]), column, message)


def build_system(table: Table, hours: float | None, availability: bool, count_working_units: bool) -> System:
    if len(table.frame) > limits.MAX_ROWS:
        message = f"it has {len(table.frame):,} rows, and the limit is {limits.MAX_ROWS:,}. Split the system."
        raise LimitError(Problem(message, table.source))
    codes, names = pd.factorize(table.frame["subsystem"].to_numpy(object))
    order = np.argsort(codes, kind="stable")
    cells = {column.name: table.frame[column.name].to_numpy()[order] for column in table.spec.columns}
    findings = _Diagnostics(table, table.frame.index.to_numpy()[order])
    has_options = len(names) < len(codes)
    if has_options:
        _check_options(cells, codes[order], findings)
    if is_consumption(heading := table.heading("failure_rate")):
        cells["failure_rate"] = cells["failure_rate"] / np.nan_to_num(cells["units"], nan=1.0)
        findings.remarks.append(
            f"{quoted(heading)} is taken as the failure rate of all of a part's working units together: "
            "each part used is one random failure."
        )
    mode = _modes(cells, availability, findings)
    exposure = _repairable_exposure(cells, findings) if availability else _mission_exposure(cells, hours, findings)
    if hours is None and not availability:
        findings.need_hours(mode == "warm", "standby_rate")
    findings.problems.raise_any()
    if has_options and not count_working_units:
        findings.notes.append("Cost and weight count the working units too, because their part is being chosen.")
    waiting = np.where(mode == "warm", cells["standby_rate"] * (hours or 0.0), 0.0)
    findings.note((mode == "warm") & (waiting > exposure), "a spare fails faster waiting than working in {}.")
    return System(
        table=table,
        names=names.tolist(),
        hours=None if availability else hours,
        availability=availability,
        counts_working_units=count_working_units or has_options,
        subsystem=codes[order],
        row=findings.rows,
        option=cells["option"],
        mode=mode,
        units=np.where(np.isnan(cells["units"]), 1.0, cells["units"]),
        cost=cells["cost"],
        weight=cells["weight"],
        max_spares=np.where(np.isnan(cells["max_spares"]), np.inf, cells["max_spares"]),
        on_hand=np.nan_to_num(cells["on_hand"]).astype(np.intp),
        failure_rate=cells["failure_rate"],
        repair_rate=cells["repair_rate"],
        exposure=exposure,
        standby_exposure=np.where(mode == "active", exposure, waiting),
        notes=tuple(findings.notes),
        remarks=tuple(findings.remarks),
    )


class _Diagnostics:
    """The problems and notes about a table, each for the rows that a mask selects."""

    def __init__(self, table: Table, rows: Indices) -> None:
        self.table, self.rows = table, rows
        self.problems = Problems()
        self.notes: list[str] = []
        self.remarks: list[str] = []

    def refuse(self, where: Mask, column: str, message: str) -> None:
        if where.all() and column not in self.table.positions:
            self.problems.add(self.table.problem(None, column, message))
        elif where.any():
            rows = np.sort(self.rows[where])
            self.problems.extend((self.table.problem(row, column, message) for row in rows), len(rows))

    def refuse_once(self, where: Mask, column: str, message: str) -> None:
        if len(rows := np.sort(self.rows[where]).tolist()):
            self.problems.add(self.table.problem(rows[0], column, message.format(rows_phrase(rows))))

    def need_hours(self, where: Mask, column: str) -> None:
        if where.any():
            message = "a rate needs a mission time. Enter Mission hours, or ask for availability."
            self.problems.add(replace(self.table.problem(None, column, message), flag="--hours, or --availability"))

    def note(self, where: Mask, message: str) -> None:
        if where.any():
            self.notes.append(f"{self.table.source}: {message.format(rows_phrase(np.sort(self.rows[where]).tolist()))}")


def _check_options(cells: dict[str, np.ndarray], subsystem: Indices, findings: _Diagnostics) -> None:
    first_rows: dict[tuple[str, str], int] = {}
    has_rivals = np.bincount(subsystem)[subsystem] > 1
    for name, option, row in zip(cells["subsystem"], cells["option"], findings.rows.tolist(), strict=True):
        if (first := first_rows.setdefault((name, option), row)) != row:
            message = (
                f"{quoted(name)} is also in row {first}. Rename or delete one of them; or, if they are alternative "
                "parts, give each its own name in the Option column."
            )
            findings.problems.add(findings.table.problem(row, "subsystem", message))
    findings.problems.raise_any()
    message = "this subsystem has several parts to choose from, and this one has no name. Name it."
    findings.refuse(has_rivals & (cells["option"] == ""), "option", message)


def _modes(cells: dict[str, np.ndarray], availability: bool, findings: _Diagnostics) -> NDArray[np.object_]:
    given, standby_rate = cells["mode"], cells["standby_rate"]
    is_blank = given == ""
    mode = np.where(is_blank, "active" if availability else "cold", given)
    if availability:
        message = (
            "availability is calculated for active spares only. Set the mode to active in {}, which errs on the safe "
            "side, or model the standby on the Availability page."
        )
        findings.refuse_once(mode != "active", "mode", message)
        findings.note(is_blank, "took the spares as active in {}, where no mode is given.")
        return mode
    message = "a warm spare needs its failure rate while it waits. Enter it, or set the mode to cold."
    findings.refuse((mode == "warm") & np.isnan(standby_rate), "standby_rate", message)
    message = "there is a standby rate but no mode. Set the mode to warm to use the rate, or to cold to ignore it."
    findings.refuse(is_blank & (standby_rate > 0), "mode", message)
    findings.note(is_blank, "took the spares as cold (unable to fail while they wait) in {}, where no mode is given.")
    findings.note((mode != "warm") & (standby_rate > 0), "did not use the standby rate in {}: the mode is not warm.")
    return mode


def chance_column(table: Table) -> str:
    """The reliability, unless the table has only its complement."""
    is_complement = table.frame["reliability"].isna().all() and "failure_probability" in table.positions
    return "failure_probability" if is_complement else "reliability"


def _mission_exposure(cells: dict[str, np.ndarray], hours: float | None, findings: _Diagnostics) -> Floats:
    rate, chance = cells["failure_rate"], chance_column(findings.table)
    has_rate, has_reliability = ~np.isnan(rate), ~np.isnan(cells[chance])
    column = "failure_rate" if "failure_rate" in findings.table.positions else chance
    findings.refuse(~has_rate & ~has_reliability, column, "this is blank. Enter a failure rate or a reliability.")
    stated, given, heading = np.full(len(rate), np.nan), cells[chance][has_reliability], findings.table.heading(chance)
    with np.errstate(divide="ignore"):
        stated[has_reliability] = (
            list(map(typed_loss, given.tolist())) if chance == "reliability" else -np.log1p(-given)
        )
    clashes = (
        np.abs(cells["reliability"] + cells["failure_probability"] - 1) > _AGREEMENT * cells["failure_probability"]
    )
    findings.refuse(clashes, "failure_probability", "this and the reliability do not add up to 1. Clear one of them.")
    if chance == "reliability" and len(given) > 1 and given.max() < _UNLIKELY_RELIABILITY:
        findings.remarks.append(
            f"Every part is taken to fail more often than not. If {quoted(heading)} is the chance that it fails, "
            "call it Failure probability."
        )
    if (period := period_of_chance(heading)) and (hours is None or not has_rate.all()):
        findings.remarks.append(
            f"The plan holds for {period_text(period)}, the period of {quoted(heading)}."
            if hours in (None, period)
            else f"{quoted(heading)} is converted from {period_text(period)} to the mission, at a constant rate."
        )
    if hours is None:
        findings.need_hours(has_rate & ~has_reliability, "failure_rate")
        findings.note(has_rate, "used the reliability, not the failure rate, in {}: there is no mission time.")
        return stated
    if period:
        stated = stated * (hours / period) if hours else np.where(has_reliability, 0.0, np.nan)
    differs = np.abs(stated - rate * hours) > _AGREEMENT * rate * hours
    findings.note(differs, "the reliability does not fit the failure rate in {}. The failure rate was used.")
    findings.note(
        ~has_rate & (not period), "took the reliability in {} as that of the whole mission, whatever its length."
    )
    return np.where(has_rate, rate * hours, stated)


def _repairable_exposure(cells: dict[str, np.ndarray], findings: _Diagnostics) -> Floats:
    failure, repair = cells["failure_rate"], cells["repair_rate"]
    findings.refuse(np.isnan(failure), "failure_rate", "availability needs a failure rate or an MTBF. Enter one.")
    message = "availability needs a repair rate above 0, or an MTTR. Enter one."
    findings.refuse(~(repair > 0) & (failure != 0), "repair_rate", message)
    # A unit is up with chance μ/(λ + μ).
    with np.errstate(over="ignore"):
        return np.log1p(failure / np.where(repair > 0, repair, 1.0))


def without_noise(amount: float) -> float:
    """Rounds off the last bit, so that three spares at 0.1 cost 0.3."""
    return float(f"{amount:.15g}")
