"""From a table of failure times to the failures in the window."""

import numpy as np

from engine.errors import Problems
from engine.growth.record import Calendar, Observed, Reading, Times
from engine.growth.selection import Selection, remarks_on
from engine.growth.tools import rows_by_tool
from engine.growth.window import Window, refuse_empty_window
from engine.tables.table import Table

# A sum of intervals may pass the end of the window by rounding.
_ROUNDING = 1e-12


def read_times(table: Table, selection: Selection, window: Window) -> Reading:
    frame, problems, warnings = table.frame, Problems(), []
    column = "time" if frame["time"].notna().any() or "interval" not in table.positions else "interval"
    blank = frame.index[frame[column].isna()]
    problems.extend(
        (table.problem(row, column, "this is blank. Enter the time, or delete the row.") for row in blank), len(blank)
    )
    problems.raise_any()
    times = frame[column].to_numpy() if column == "time" else frame[column].to_numpy().cumsum()
    steps = np.diff(times)
    if (steps < 0).any() and (steps > 0).any() and not (frame["tool"] != "").any():
        warnings.append(
            f'The times under "{table.heading(column)}" are not in order. They are taken as running times since the '
            "start. If each is the time since the failure before, head the column Time between failures."
        )
    since, until = window.bounds(None, has_dates=False)
    # A row such as "start" gives the meter's reading when the test began.
    origin = 0.0 if selection.is_failure[times.argmin()] or column == "interval" else float(times.min())
    first, last = since.hours if since else origin, until.hours if until else float(times.max())
    if last <= first:
        refuse_empty_window(since, until, table.source)
    is_inside = (times >= first) & (times <= last * (1 + _ROUNDING))
    is_counted = is_inside & selection.is_counted
    inside = np.minimum(times[is_counted], last) - first
    tools = rows_by_tool(frame["tool"][is_counted], frame["tool"][selection.is_tool_kept], table.source)
    notes = [] if table.has_unit[column].any() else [f'took "{table.heading(column)}" to be in hours.']
    notes += [f"{(~is_inside).sum():,} of the failures lie outside the window."] if not is_inside.all() else []
    return Reading(
        whole=Observed(Times(np.sort(inside), last - first)),
        tools={name: Observed(Times(np.sort(inside[rows]), last - first)) for name, rows in tools.items()},
        calendar=Calendar(window.pace) if window.is_use_stated else None,
        is_end_stated=until is not None or not selection.is_failure[times.argmax()],
        left_out=int((~is_counted).sum()),
        notes=tuple(f"{table.source}: {note}" for note in notes),
        remarks=tuple(remarks_on([selection])),
        warnings=tuple(warnings),
    )
