"""From a table of counts to the periods in the window, each with its failures and its running time."""

import re

import numpy as np
import pandas as pd

from engine.errors import InputError, LimitError, Option, Problem, Problems, quoted
from engine.growth.dates import moment
from engine.growth.limits import MAX_FAILURES
from engine.growth.periods import Periods, read_periods
from engine.growth.record import Calendar, Counts, Observed, Reading
from engine.growth.selection import Selection, remarks_on
from engine.growth.tables import SERIES
from engine.growth.tools import rows_by_tool
from engine.growth.window import Bound, Window, refuse, refuse_empty_window
from engine.numeric import Floats
from engine.tables.headings import column_flag
from engine.tables.table import Table

_FEWEST_RISING = 5
_SAYS_NEW = re.compile(r"(?i)\b(?:new|per|fc)\b")
_RECENT_PERIODS = 4
_ROUNDING = 1e-9
_LENGTHS = tuple(
    Option(f"Each lasts {text}", setting=("period", text)) for text in ("1 day", "1 week", "2 weeks", "1 month")
)


def read_counts(table: Table, selection: Selection, window: Window, length: float | None) -> Reading:
    periods = read_periods(table, window.dates, length)
    failures, size = _new_failures(table, periods), int(periods.of_row.max()) + 1
    if failures.sum() > MAX_FAILURES:
        raise LimitError(Problem(f"it has more than {MAX_FAILURES:,} failures. Check the column.", table.source))
    tested, elapsed, notes, remarks = _hours_tested(table, periods, failures), periods.edges, [], []
    if tested is not None:
        running = np.concatenate([[0.0], tested.cumsum()])
    elif elapsed is not None:
        running = (elapsed - elapsed[0]) * window.pace
    else:
        message = "it does not say how long a period lasts. Say so, or add a column Hours tested."
        raise InputError(Problem(message, table.source, kind="setting", flag='--period "2 weeks"', options=_LENGTHS))
    if skipped := size - len(np.unique(periods.of_row)):
        taken = "without failures" if tested is None else "without testing"
        remarks.append(f"The table skips {skipped:,} of its {size:,} periods, which are taken as periods {taken}.")

    pace = window.pace
    if tested is not None and elapsed is not None and not window.is_use_stated:
        recent = np.flatnonzero(tested)[-_RECENT_PERIODS:][0]
        pace = float((running[-1] - running[recent]) / (elapsed[-1] - elapsed[recent]))
    whole = None if elapsed is None else Calendar(pace, None, running, elapsed - elapsed[0])
    since, until = window.bounds(periods.order, periods.is_dated)

    def running_at(bound: Bound) -> float:
        if not bound.is_date or whole is None or elapsed is None:
            return bound.hours
        return float(whole.running_at(bound.hours - elapsed[0]))

    first, last = running_at(since) if since else 0.0, running_at(until) if until else running[-1]
    if last <= first:
        refuse_empty_window(since, until, table.source)
    slack = _ROUNDING * running[-1]
    kept = np.flatnonzero((running[:-1] >= first - slack) & (running[1:] <= last + slack) & (np.diff(running) > 0))
    if not len(kept) and (bound := until or since):
        refuse(bound, "leaves no whole period in the window. Widen it.")
    start, ends = running[kept[0]], running[kept + 1]
    if is_longer := bool(last > running[-1] + slack):
        ends = np.append(ends, last)
        remarks.append("The time between the last period and the window's end is taken as time without failures.")
    if start > first + slack or ends[-1] < last - slack:
        notes.append(f"{table.source}: the window holds only whole periods, so it is shorter than was asked for.")

    def observed(rows: np.ndarray) -> Observed:
        counts = np.bincount(periods.of_row[rows], failures[rows], size)[kept]
        return Observed(Counts(np.append(counts, [0.0] * is_longer), ends - start))

    calendar = Calendar(pace) if window.is_use_stated else None
    if elapsed is not None:
        origin, span = elapsed[kept[0]], slice(kept[0], kept[-1] + 2)
        calendar = Calendar(
            pace, moment(origin) if periods.is_dated else None, running[span] - start, elapsed[span] - origin
        )
    counted, names = np.flatnonzero(selection.is_counted), table.frame["tool"]
    tools = rows_by_tool(names.iloc[counted], names[selection.is_tool_kept], table.source)
    remarks += remarks_on([selection], " rows")
    return Reading(
        whole=(system := observed(counted)),
        tools={name: observed(counted[rows]) for name, rows in tools.items()},
        calendar=calendar,
        is_calendar_time=tested is None and not window.is_use_stated,
        left_out=round(failures.sum()) - system.record.failures,
        notes=tuple(notes),
        remarks=tuple(remarks),
    )


def _new_failures(table: Table, periods: Periods) -> Floats:
    frame, problems = table.frame, Problems()
    column = "failures" if frame["failures"].notna().any() or "cumulative" not in table.positions else "cumulative"
    blank = frame.index[frame[column].isna()]
    message = "this is blank. Enter 0 if there were none, or delete the row if the period is yet to come."
    problems.extend((table.problem(row, column, message) for row in blank), len(blank))
    problems.raise_any()
    in_order = frame.iloc[np.argsort(periods.of_row, kind="stable")]
    rises = in_order[column].groupby([in_order[name] for name in SERIES]).diff()
    if column == "cumulative":
        falls = rises.index[rises < 0]
        message = "the running total is lower than in the period before. Correct one of them."
        problems.extend((table.problem(row, column, message) for row in falls), len(falls))
        problems.raise_any()
        return rises.fillna(in_order[column]).loc[frame.index].to_numpy()
    key = table.raw.column_keys[table.positions[column]]
    is_settled = key in table.raw.read_as or _SAYS_NEW.search(key) or "cumulative" in table.positions
    if not is_settled and rises.count() >= _FEWEST_RISING - 1 and not (rises < 0).any() and (rises > 0).sum() > 1:
        labels = ("Cumulative failures", "New failures")
        options = (
            Option("They are running totals", ((key, labels[0]),)),
            Option("They are new in each period", ((key, labels[1]),)),
        )
        message = "these counts never fall, so they may be cumulative. Say whether they are."
        flag = " or ".join(column_flag(label, key) for label in labels)
        raise InputError(Problem(message, table.source, None, key, flag=flag, options=options))
    return frame[column].to_numpy()


def _hours_tested(table: Table, periods: Periods, failures: Floats) -> Floats | None:
    """For each period; 0 for one that the table skips."""
    frame, problems = table.frame, Problems()
    if (column := next((name for name in ("hours", "elapsed") if frame[name].notna().any()), None)) is None:
        return None
    by_period = frame[column].groupby(periods.of_row)
    stated = by_period.transform("first")
    hours = by_period.first().reindex(range(periods.of_row.max() + 1))
    hours = hours.fillna(0.0) if column == "hours" else pd.Series(np.diff(hours.ffill(), prepend=0.0))
    own = hours.to_numpy()[periods.of_row]
    heading = quoted(table.heading("failures" if "failures" in table.positions else "cumulative"))
    for is_wrong, message in (
        (stated.isna(), "this is blank. Enter the hours, or 0 if nothing ran."),
        (
            frame[column].notna() & (frame[column] != stated),
            "another row gives this period other hours. Give all its rows the same, or load one tool at a time.",
        ),
        (own < 0, "the running total is lower than in the period before. Correct one of them."),
        ((own == 0) & (failures > 0) & stated.notna(), f"there are {heading}, but no hours. Enter the hours."),
    ):
        rows = frame.index[is_wrong]
        problems.extend((table.problem(row, column, message) for row in rows), len(rows))
    problems.raise_any()
    if not hours.any():
        raise InputError(
            table.problem(None, column, "every period has 0 hours. Enter the hours, or delete the column.")
        )
    return hours.to_numpy()
