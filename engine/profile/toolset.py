"""The Tools table as a model: which tool serves which activity, and how exposed it is there."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from engine.errors import InputError, Problems, listed, listed_names, quoted, rows_phrase
from engine.evidence.columns import evidence_notes, evidence_remarks, point_rates, refuse_contradictions
from engine.numeric import Floats, Indices, Mask
from engine.profile.calls import after_retries, read_calls
from engine.profile.per_run import with_chances
from engine.profile.shapes.module_columns import MODULE_HEADING
from engine.profile.uncertain_rates import UncertainRates, find_uncertain_rates
from engine.profile.usage import read_usage
from engine.progress import Progress
from engine.tables.cells.names import is_among
from engine.tables.cells.units import unit_factor
from engine.tables.spec import Kind
from engine.tables.table import Table

TIME_UNITS = ("s", "min", "h")
_SAME = 1e-9


@dataclass(frozen=True)
class Toolset:
    """A listing is one tool under one activity."""

    tools: pd.DataFrame
    """By name: failure_rate or chance_per_run (of one try of one copy; the other is NaN), description.

    The highest under any activity: copies, calls, retries.
    """
    activities: pd.DataFrame
    """By name: duration."""
    is_lone: Mask
    """For each activity, whether it is only a tool that was given none."""
    listings: pd.DataFrame
    """activity and tool as positions in the frames above; exposure (−ln R of one run), duration and is_per_run."""
    modules: pd.DataFrame
    """By row of the table: activity, ast, module, failure_rate, start, end, exposure, copies, is_per_run.

    Also calls, tries and per_try, which is the exposure of one try of one copy if the tool fails per run.
    """
    listing_of_row: Indices
    uncertain_rates: UncertainRates
    windows_in_hours: bool
    """False while start and end are bare numbers whose unit nobody has stated."""
    notes: tuple[str, ...]
    remarks: tuple[str, ...]
    left_out: frozenset[str]
    """The tools and activities that are wholly out of scope."""


def build_toolset(table: Table, hours: float, timed: str | None, progress: Progress) -> Toolset:
    problems = Problems()
    table, remarks = with_chances(table, problems)
    problems.raise_any()
    frame = table.frame
    is_per_run = frame["chance"].notna().to_numpy()
    if is_per_run.any():
        # From here on, the exposure of one run stands where the rate would, and the run counts as one hour.
        table = replace(
            table, frame=frame.assign(failure_rate=frame["failure_rate"].fillna(-np.log1p(-frame["chance"])))
        )
    refuse_contradictions(table, ("failure_rate",), problems)
    problems.raise_any()
    frame = table.frame
    has_activity = frame["activity"] != ""
    activity_names = frame["activity"].where(has_activity, frame["ast"])
    activity, activities = pd.factorize(activity_names)
    tool, tools = pd.factorize(frame["ast"])
    listing, pairs = pd.factorize(activity * len(tools) + tool)
    listing_activity, listing_tool = np.divmod(pairs, len(tools))
    usage = read_usage(table, tool, listing, is_per_run, bool(timed))
    calls = read_calls(table, listing, is_per_run, problems)
    notes = evidence_notes(table)
    rate = point_rates(table).to_numpy() * usage.per_copy
    frame = frame.assign(failure_rate=rate)
    if is_per_run.any():
        _refuse_mixed_tools(table, tool, is_per_run, problems)
        frame = frame.assign(failures=frame["failures"].mask(frame["requests"].notna(), frame["errors"]))
    table = replace(table, frame=frame)
    listing_rate = sums_by(listing, rate)

    progress.report(0.1, "Adding up the tools")
    notes += _check_modules(table, tool, listing, listing_tool, listing_rate, problems)
    _refuse_borrowed_names(table, has_activity, problems)
    progress.report(0.2)
    start, end = _windows(table, timed, problems)
    if timed:
        problems.raise_any()
        running = end - start
        duration, listing_duration = _spans(start, end, activity), _spans(start, end, listing)
        notes += _timed_notes(table, timed)
    else:
        duration = _durations(table, activity, problems)
        problems.raise_any()
        if 0 < np.isnan(duration).sum() < len(duration):
            lacking = listed_names(activities[np.isnan(duration)])
            notes.append(f"no duration is given for activity {lacking}, so {hours:g} h is used.")
        duration = np.where(np.isnan(duration), hours, duration)
        running, listing_duration = duration[activity], duration[listing_activity]

    uncertain_rates = find_uncertain_rates(table, problems, progress)
    problems.raise_any()
    notes += uncertain_rates.notes
    exposure = rate * usage.copies * calls.count * np.where(is_per_run, 1.0, usage.duty * running)
    if (is_retried := (calls.tries > 1) & (rate > 0)).any():
        # The whole tool is tried again, so its modules share what is left.
        once = listing_rate[listing[is_retried]]
        exposure[is_retried] *= after_retries(once, calls.tries[is_retried]) / once
    if (rate == 0).any():
        notes.append(f"a failure rate of 0 in {rows_phrase(frame.index[rate == 0])} means that it never fails.")
    progress.report(0.4)
    notes += _lookalike_notes(tools) + _lookalike_notes(activities[~is_among(activities, tools)])
    if "module" in table.positions and table.heading("module") == MODULE_HEADING:
        remarks.append(
            "Each of the sheet's columns of rates is one module, and a tool fails if any of its modules does."
        )
    tool_rate, tool_is_per_run = listing_rate[_first(listing_tool)], is_per_run[_first(tool)]
    copies, has_copies = np.ones(len(tools)), usage.copies > 1
    np.maximum.at(copies, tool[has_copies], usage.copies[has_copies])
    most_calls, most_tries = np.zeros(len(tools)), np.ones(len(tools))
    np.maximum.at(most_calls, tool, calls.count)
    np.maximum.at(most_tries, tool, calls.tries)
    return Toolset(
        tools=pd.DataFrame(
            {
                "failure_rate": np.where(tool_is_per_run, np.nan, tool_rate),
                "description": _descriptions(frame, tool, len(tools)),
                "chance_per_run": np.where(tool_is_per_run, -np.expm1(-tool_rate), np.nan),
                "copies": copies,
                "calls": most_calls,
                "retries": most_tries - 1,
            },
            index=tools,
        ),
        activities=pd.DataFrame({"duration": duration}, index=activities),
        is_lone=~has_activity.to_numpy()[_first(activity)],
        listings=pd.DataFrame(
            {
                "activity": listing_activity,
                "tool": listing_tool,
                "exposure": sums_by(listing, exposure),
                "duration": listing_duration,
                "is_per_run": tool_is_per_run[listing_tool],
            }
        ),
        modules=frame[["ast", "module"]].assign(
            failure_rate=np.where(is_per_run, np.nan, rate),
            activity=activity_names,
            start=start,
            end=end,
            exposure=exposure,
            copies=usage.copies,
            is_per_run=is_per_run,
            calls=calls.count,
            tries=calls.tries,
            per_try=np.where(is_per_run, rate, np.nan),
        ),
        listing_of_row=listing,
        uncertain_rates=uncertain_rates,
        windows_in_hours=bool(timed) or bool(table.has_unit["end"][frame["end"].notna()].all()),
        notes=tuple(f"{table.source}: {note}" for note in notes),
        remarks=(*remarks, *evidence_remarks(table), *usage.remarks, *calls.remarks),
        left_out=_left_out(table),
    )


def sums_by(codes: ArrayLike, values: ArrayLike, count: int = 0) -> Floats:
    return np.bincount(np.asarray(codes), np.asarray(values), count).astype(np.float64, copy=False)


def _first(codes: Indices) -> Indices:
    """Where each code first occurs."""
    first = np.empty(codes.max() + 1, dtype=np.intp)
    first[codes[::-1]] = np.arange(len(codes))[::-1]
    return first


def _differs(values: Floats, reference: Floats) -> Mask:
    return np.abs(values - reference) > _SAME * np.abs(reference)


def _left_out(table: Table) -> frozenset[str]:
    if table.left_out is None or table.left_out.empty:
        return frozenset()
    columns = [name for name in ("activity", "ast") if name in table.positions]
    names = {name for column in columns for name in table.left_out[table.positions[column]].tolist()}
    return frozenset(names.difference([""], *(table.frame[column].tolist() for column in columns)))


def _refuse_mixed_tools(table: Table, tool: Indices, is_per_run: Mask, problems: Problems) -> None:
    mixed = table.frame["ast"][is_per_run != is_per_run[_first(tool)][tool]]
    cure = "fails per hour in one row and per run in another. Give all its rows alike, or use two names."
    problems.extend(
        (table.problem(row, "ast", f"tool {quoted(name)} {cure}") for row, name in mixed.items()), len(mixed)
    )
    problems.raise_any()


def _check_modules(
    table: Table, tool: Indices, listing: Indices, listing_tool: Indices, listing_rate: Floats, problems: Problems
) -> list[str]:
    """Every listing of a tool must describe the same tool. Returns notes."""
    frame, rows = table.frame, table.frame.index
    module, modules = pd.factorize(frame["module"])
    is_named = (frame["module"] != "").to_numpy()
    repeated = pd.Series(listing * len(modules) + module).duplicated().to_numpy()

    def name(index: np.intp) -> str:
        return f"module {quoted(frame['module'].iloc[index])} of tool {quoted(frame['ast'].iloc[index])}"

    twice = np.flatnonzero(repeated & is_named)
    cure = "is listed twice in this activity. Delete one row, or give the modules different names."
    problems.extend((table.problem(rows[index], "module", f"{name(index)} {cure}") for index in twice), len(twice))

    if len(listing_tool) > listing_tool.max() + 1:
        first_row = _first(listing)
        reference = _first(listing_tool)[listing_tool]
        unequal = np.flatnonzero(_differs(listing_rate, listing_rate[reference]))
        messages = (
            table.problem(
                rows[first_row[index]],
                "failure_rate",
                f"tool {quoted(frame['ast'].iloc[first_row[index]])} has the rate {listing_rate[index]:.10g} here, but "
                f"{listing_rate[reference[index]]:.10g} under the activity in row {rows[first_row[reference[index]]]}. "
                "Give it the same modules and rates under every activity, or use two names.",
            )
            for index in unequal
        )
        problems.extend(messages, len(unequal))

        # With equal totals, the modules can still differ: then they add up to more than the tool's rate.
        part, _ = pd.factorize(tool * len(modules) + module)
        rate, first_part = frame["failure_rate"].to_numpy(), _first(part)
        counted = np.where(is_named & (first_part[part] == np.arange(len(part))), rate, 0.0)
        too_much = pd.Series(counted).groupby(tool).cumsum().to_numpy() > listing_rate[listing] * (1 + _SAME)
        clashes = is_named & ~repeated & (_differs(rate, rate[first_part[part]]) | (too_much & (counted > 0)))
        found = np.flatnonzero(clashes & ~np.isin(listing, unequal) & (listing != reference[listing]))
        cure = "does not match the tool's modules under another activity. List the same modules and rates under each."
        problems.extend((table.problem(rows[index], "module", f"{name(index)} {cure}") for index in found), len(found))

    unnamed = repeated & ~is_named
    if not unnamed.any():
        return []
    tools = listed_names(frame["ast"][unnamed].unique())
    return [f"tool {tools} has several rows without a module name; their rates were added, as those of its modules."]


def _refuse_borrowed_names(table: Table, has_activity: pd.Series, problems: Problems) -> None:
    """A tool without an activity lends its name to one, which must not merge with a real activity."""
    frame = table.frame
    if has_activity.all() or not has_activity.any():
        return
    borrowed = frame["ast"][~has_activity & is_among(frame["ast"], frame["activity"])]
    cure = "has no activity, and an activity has its name. Enter the activity that it serves."
    problems.extend(
        (table.problem(row, "activity", f"tool {quoted(name)} {cure}") for row, name in borrowed.items()), len(borrowed)
    )


def _durations(table: Table, activity: Indices, problems: Problems) -> Floats:
    """Each activity's duration; NaN where none of its rows gives one."""
    given = table.frame["duration"]
    if given.isna().all():
        return np.full(activity.max() + 1, np.nan)
    duration = given.groupby(activity).first().to_numpy()
    clashes = np.flatnonzero(_differs(given.to_numpy(), duration[activity]))
    messages = (
        table.problem(
            given.index[index],
            "duration",
            f"the activity lasts {given.iloc[index]:g} h here, but {duration[activity[index]]:g} h in an earlier row. "
            "An activity has one duration: correct one of them, or split the activity.",
        )
        for index in clashes
    )
    problems.extend(messages, len(clashes))
    return duration


def _windows(table: Table, timed: str | None, problems: Problems) -> tuple[Floats, Floats]:
    """Start and end; in hours if `timed` or the table gives their unit."""
    if timed and timed not in TIME_UNITS:
        raise InputError(f"The unit of the time windows is {quoted(timed)}. Use {listed(TIME_UNITS, joiner='or')}.")
    frame = table.frame
    if timed and frame["end"].isna().all():
        message = "the modules have no start and end times. Add both columns, or use the activities' durations."
        raise InputError(table.problem(None, "", message))
    hours_per_unit = float(unit_factor(timed or "h", Kind.TIME) or 1)
    start, end = (np.where(table.has_unit[c], frame[c], frame[c] * hours_per_unit) for c in ("start", "end"))
    if timed:
        for column in ("start", "end"):
            blank = frame.index[frame[column].isna()]
            message = "this is blank, and the time windows are in use. Enter the time."
            problems.extend((table.problem(row, column, message) for row in blank), len(blank))
        backwards = frame.index[end < start]
        message = "the module ends before it starts. Correct the start or the end."
        problems.extend((table.problem(row, "end", message) for row in backwards), len(backwards))
    return start, end


def _spans(start: Floats, end: Floats, group: Indices) -> Floats:
    return (pd.Series(end).groupby(group).max() - pd.Series(start).groupby(group).min()).to_numpy()


def _timed_notes(table: Table, timed: str) -> list[str]:
    notes = []
    if table.frame["duration"].notna().any():
        notes.append("the durations were not used, because the modules' time windows are.")
    if table.has_unit["start"].any() or table.has_unit["end"].any():
        notes.append(f'where the table gives a unit for start or end, that was used and not "{timed}".')
    return notes


def _descriptions(frame: pd.DataFrame, tool: Indices, count: int) -> NDArray[np.object_]:
    """A tool's description, unless its rows differ: then they describe its modules."""
    descriptions = np.full(count, "", dtype=object)
    given = (frame["description"] != "").to_numpy()
    if given.any():
        texts = frame["description"][given].groupby(tool[given])
        agreed = texts.first()[texts.nunique() == 1]
        descriptions[agreed.index] = agreed.to_numpy()
    return descriptions


def _lookalike_notes(names: pd.Index) -> list[str]:
    plain = names if names.str.isascii().all() else names.str.normalize("NFKC")
    lookalikes = names[pd.Series(plain.str.lower()).duplicated(keep=False).to_numpy()]
    if lookalikes.empty:
        return []
    return [f"{listed_names(lookalikes)} look alike, but count as different names."]
