"""From the tickets of one or more logs to the failures and outages in the window."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.errors import InputError, Problem, listed_names, quoted
from engine.growth.dates import moment
from engine.growth.record import Calendar, Observed, Outages, Reading, Times
from engine.growth.selection import Selection, remarks_on
from engine.growth.tickets import read_tickets
from engine.growth.tools import rows_by_tool, with_one_spelling
from engine.growth.window import Window, refuse_empty_window
from engine.tables.table import Table

# A row that stands this many times the rest's span apart from them is most often a slip in its year.
_FAR_APART = 2
_FEWEST_FOR_A_SLIP = 8


def read_log(tables: Sequence[Table], selections: Sequence[Selection], window: Window, closed_is_end: bool) -> Reading:
    logs = [read_tickets(t, each, window.dates, closed_is_end) for t, each in zip(tables, selections, strict=True)]
    rows, source = pd.concat([log.frame for log in logs]), tables[0].source
    if rows.empty:
        raise InputError(Problem("no row has a date. Enter when each failure began.", source))
    notes, remarks = [note for log in logs for note in log.notes], []
    warnings = [warning for log in logs for warning in log.warnings]
    if (is_repeated := (rows["key"] != "") & rows.duplicated(["key", "start", "tool", "is_counted"])).any():
        notes.append(f"{is_repeated.sum():,} rows repeat a ticket with the same start and tool, and count once.")
        rows = rows[~is_repeated]
    rows["tool"], merged = with_one_spelling(rows["tool"])
    notes += merged
    has_ends = all(log.has_ends for log in logs)
    if not has_ends and any(log.has_ends for log in logs):
        lacking = [table.source for table, log in zip(tables, logs, strict=True) if not log.has_ends]
        notes.append(f"the downtime is unknown, because {listed_names(lacking)} does not say when its outages ended.")

    since, until = window.bounds(logs[0].order, has_dates=True)
    failures, pace = rows[rows["is_failure"]], window.pace
    origin = (failures if len(failures) and not has_ends else rows)["start"].min() // 24 * 24
    first = origin if since is None else since.hours if since.is_date else origin + since.hours / pace
    last = rows["latest"].max() if until is None else until.hours if until.is_date else origin + until.hours / pace
    if last <= first:
        refuse_empty_window(since, until, source)
    first, last = float(first), float(last)
    counted = rows[rows["is_counted"]]
    starts, down_from, ends = (counted[name].to_numpy() - first for name in ("start", "down_from", "end"))
    # Midnight at the end of the last day belongs to the next.
    is_closed = not (until and until.is_date and last % 24 == 0)
    is_inside = (starts >= 0) & ((starts < last - first) | (is_closed & (starts == last - first)))
    is_down = is_inside | ((starts < 0) & ~(ends <= 0))

    def observed(chosen: np.ndarray) -> Observed:
        times = Times(np.sort(starts[chosen][is_inside[chosen]]) * pace, (last - first) * pace)
        down = chosen[is_down[chosen]]
        return Observed(times, Outages(down_from[down], ends[down], last - first) if has_ends else None)

    remarks += remarks_on(selections)
    if outside := int((~is_inside).sum()):
        notes.append(f"{outside:,} {'failure lies' if outside == 1 else 'failures lie'} outside the window.")
    if has_ends and (still_open := counted.index[is_down & np.isnan(ends)].tolist()):
        which = (
            f"The outage in row {still_open[0]} has" if len(still_open) == 1 else f"{len(still_open):,} outages have"
        )
        cure = "An open outage is down time until the window's end, and is not in the MTTR."
        warnings.append(
            f"{which} no end{'' if len(still_open) == 1 else f', the first in row {still_open[0]}'}. {cure}"
        )
    whole = observed(np.arange(len(counted)))
    if outages := whole.outages:
        notes += _overlap_note(outages)
        if outages.downtime > outages.window / 2:
            cure = "Check that every row is an outage, and that its end is when the service was back."
            warnings.append(f"By this log the system was down for most of the time. {cure}")
    warnings += _far_rows(rows, since is None, until is None)
    closed = [] if has_ends else [t.heading("closed") for t in tables if (t.frame["closed"] != "").any()]
    if closed:
        cure = "until you say that a ticket was closed when its outage ended"
        notes.append(f"{quoted(closed[0])} gives no MTTR or downtime {cure}.")
    known = failures["tool"][failures["is_tool_kept"]]
    return Reading(
        whole=whole,
        tools={name: observed(chosen) for name, chosen in rows_by_tool(counted["tool"], known, source).items()},
        calendar=Calendar(pace, moment(first)),
        is_calendar_time=not window.is_use_stated,
        is_start_stated=since is not None,
        is_end_stated=until is not None,
        has_unconfirmed_ends=bool(closed),
        left_out=sum(sum(each.reasons.values()) for each in selections) + outside + int(is_repeated.sum()),
        notes=tuple(notes),
        remarks=tuple(remarks),
        warnings=tuple(warnings),
    )


def _overlap_note(outages: Outages) -> list[str]:
    shared = outages.overlap
    hours = f"{shared:,.0f}" if shared >= 100 else f"{shared:.3g}"
    return [f"{hours} h of the outages overlap others, and count once in the downtime."] if shared > 1e-6 else []


def _far_rows(rows: pd.DataFrame, sets_start: bool, sets_end: bool) -> list[str]:
    starts = rows["start"].sort_values()
    if len(starts) < _FEWEST_FOR_A_SLIP:
        return []
    least = max(_FAR_APART * (starts.iloc[-2] - starts.iloc[1]), 24 * 180)
    far = [(0, "starts")] * bool(sets_start and starts.iloc[1] - starts.iloc[0] > least)
    far += [(-1, "ends")] * bool(sets_end and starts.iloc[-1] - starts.iloc[-2] > least)
    return [
        f"Row {starts.index[at]} is dated {str(moment(starts.iloc[at]))[:10]}, far from all others, and the record "
        f"{verb} there. If that is a slip, correct it or set the window."
        for at, verb in far
    ]
