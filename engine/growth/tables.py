"""The three forms of a failure history: a log, failure times, and counts."""

from dataclasses import replace
from functools import partial

from engine.errors import listed_names
from engine.growth.shapes.counts import column_per_period, column_per_tool
from engine.growth.shapes.logs import (
    dated_as_log,
    earliest_dates,
    timed_as_times,
    uncounted_as_log,
    with_columns_known_by_cells,
)
from engine.tables.headings import bindings_of
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, Shape, TableSpec

_STAMPS = ("", " at", " on", " date", " time", " date time", " timestamp", " date and time", " on utc", " utc")
_FAILURES = ("failures", "defects", "bugs", "faults", "incidents", "outages", "crashes", "errors", "issues", "tickets")
_PERIODS = ("day", "week", "month", "quarter", "year")


def _stamped(*words: str) -> tuple[str, ...]:
    return tuple(word + stamp for word in words for stamp in _STAMPS)


def _filter(name: str, label: str, meaning: str, *aliases: str, on_request: bool = True) -> Column:
    return Column(name, label, Kind.TEXT, meaning, aliases=aliases, on_request=on_request)


_TOOL = Column(
    "tool",
    "Tool",
    Kind.TEXT,
    "The part that failed. Each gets its own rate.",
    aliases=(
        *("component", "components", "component name", "service name", "service", "services", "tools"),
        *("affected service", "affected services", "impacted service", "application", "app", "system", "module"),
        *("cmdb_ci", "configuration item", "affected CI", "business service", "affected component", "affected system"),
        *("subsystem", "monitor", "check name", "area path", "area", "product", "asset", "device", "host", "server"),
        *("repository", "machine", "equipment"),
    ),
)
FILTERS = (
    _filter(
        "type",
        "Type",
        "Stories, tasks, requests, changes and planned maintenance are left out. Any other word counts.",
        *("issue type", "work item type", "work type", "ticket type", "record type", "incident type", "outage type"),
        *("event type", "tracker", "kind", "sys_class_name", "task type", "maintenance type", "Vorgangstyp", "Art"),
        on_request=False,
    ),
    _filter(
        "severity", "Severity", "To filter by.", "sev", "severity level", "level", "impact", "urgency", on_request=False
    ),
    _filter(
        "resolution",
        "Resolution",
        "Duplicates and rejected reports are left out. Any other word counts.",
        *("close code", "resolution code", "resolved reason", "state reason", "reason", "Lösung"),
    ),
    _filter("status", "Status", "Read as Resolution is.", "state", "incident state"),
    _filter("labels", "Labels", "Read as Type and Resolution are, label by label.", "label", "tags"),
    _filter("planned", "Planned", "A row with yes here is left out.", "scheduled", "planned outage", "is planned"),
    _filter("relevant", "Relevant", "A row with no here is left out.", "relevant failure", "chargeable"),
    _filter("priority", "Priority", "To filter by.", "prio"),
    _filter("environment", "Environment", "To filter by.", "env", "found in environment"),
    _filter(
        "version",
        "Version",
        "To filter by.",
        "affects version",
        "affects versions",
        "affected version",
        "found in",
        "release",
    ),
    _filter("category", "Category", "To filter by.", "root cause category", "cause category"),
    _filter("result", "Result", "In a log of events, rows such as Up or Start are left out.", "outcome", "event"),
    _filter("cause", "Cause", "To filter by.", "root cause"),
    _filter("parent", "Parent incident", "A row that has one repeats it, and is left out.", "duplicate of", "dupe of"),
    _filter("filter", "Another filter", "Any other column to filter by."),
)

_BY_NAME = {column.name: column for column in FILTERS}
SERIES = ("tool", "severity", "priority", "type")
"""The columns by which a table of counts may give one period several rows."""
_BY_TOOL = Shape("failures per period, with a column for each tool", lambda sheet, _: column_per_tool(sheet, COUNTS))

LOG: TableSpec = TableSpec(
    key="failure_log",
    title="Failure log",
    description="One row per ticket or outage, as a tracker or a monitor exports them.",
    columns=(
        Column(
            "start",
            "Began",
            Kind.TEXT,
            "When it began or was reported: a date, with or without a time and a zone.",
            aliases=(
                *_stamped(
                    "outage start",
                    "incident start",
                    "impact start",
                    "impact started",
                    "downtime start",
                    "start",
                    "started",
                ),
                *_stamped("began", "begin", "went down", "down", "failed", "occurred", "detected", "triggered"),
                *("down since", "down from", "time down", "start of outage", "date of failure", "failure date"),
                *_stamped("opened", "open", "created", "sys created", "creation", "reported", "raised", "submitted"),
                *(
                    f"date {word}"
                    for word in ("opened", "created", "reported", "raised", "found", "logged", "detected", "submitted")
                ),
                *("failure time", "time of failure", "first seen", "tested on"),
                *("timestamp", "date time", "date and time", "when", "time", "from", "incident time", "event time"),
                *("Von", "création", "créé"),
            ),
            find=earliest_dates,
        ),
        Column(
            "date",
            "Date",
            Kind.TEXT,
            "The day, where the time of day has a column of its own or is not known.",
            aliases=("start date", "outage date", "incident date", "event date"),
            on_request=True,
        ),
        Column(
            "end",
            "Outage end",
            Kind.TEXT,
            "When the service was back. A blank is an outage that is still on.",
            aliases=(
                *_stamped("outage end", "incident end", "impact end", "downtime end", "restored", "service restored"),
                *_stamped("end", "ended", "recovered", "back up", "back online", "up"),
                *("time up", "time restored", "end of outage", "down until", "until", "to", "Bis"),
            ),
        ),
        Column(
            "end_date",
            "End date",
            Kind.TEXT,
            "The day of the end, where its time of day has a column of its own.",
            on_request=True,
        ),
        Column(
            "downtime",
            "Downtime",
            Kind.TIME,
            "In place of the end: how long the outage lasted, such as 45 min, 1h 30m or 1:30.",
            aliases=(
                *("outage duration", "incident duration", "duration", "down for", "outage length", "outage", "length"),
                *("minutes", "mins", "hours", "time lost", "lost time", "time out of service"),
                *("stoppage", "repair time", "time to repair", "time to restore"),
            ),
            formulas=True,
            on_request=True,
        ),
        Column(
            "closed",
            "Ticket closed",
            Kind.TEXT,
            "When the ticket was resolved. It counts as the end of an outage only once you say so.",
            aliases=(
                *_stamped("resolved", "closed", "completed", "fixed"),
                *("resolution date", "close date", "date resolved", "date closed", "date fixed", "Erledigt"),
            ),
            on_request=True,
        ),
        _TOOL,
        *FILTERS,
        Column(
            "key",
            "Ticket",
            Kind.TEXT,
            "Rows with the same ticket, start and tool count once, so exports may overlap.",
            aliases=("issue key", "key", "number", "id", "incident", "issue", "work item", "bug"),
            on_request=True,
        ),
    ),
    needs=(("start", "date"),),
    shapes=(
        _BY_TOOL,
        Shape("a list of running times at failure", lambda sheet, log: timed_as_times(sheet, log, TIMES)),
        Shape("a log, with some columns known by their cells", with_columns_known_by_cells),
    ),
    yields_to_others=True,
    starter=(
        ("Outage start", "Outage end", "Tool"),
        ("2026-01-14 09:30", "2026-01-14 10:15", "Search"),
        ("2026-02-20 16:00", "2026-02-20 16:20", "Checkout"),
    ),
)


TIMES: TableSpec = TableSpec(
    key="failure_times",
    title="Failure times",
    description="One row per failure, with the running time at which it came or the time since the one before.",
    columns=(
        Column(
            "time",
            "Failure time",
            Kind.TIME,
            "The running time at the failure, from the start of the test.",
            aliases=(
                *("failure times", "time of failure", "time at failure", "hours at failure", "cumulative failure time"),
                *(
                    f"{lead} {word}"
                    for lead in ("cumulative", "elapsed", "running", "test")
                    for word in ("time", "hours")
                ),
                *(
                    "cumulative test time",
                    "cumulative test hours",
                    "cum. test hours",
                    "cum. hours",
                    "execution time",
                    "CPU time",
                    "operating hours",
                ),
                *(
                    "rig hours",
                    "machine hours",
                    "engine hours",
                    "hour meter",
                    "meter reading",
                    "run hours",
                    "time",
                    "hours",
                    "FT",
                ),
            ),
        ),
        Column(
            "interval",
            "Time between failures",
            Kind.TIME,
            "In its place: the running time since the failure before. 0 is allowed.",
            aliases=(
                *("TBF", "interfailure time", "interfailure times", "failure interval", "interval", "IF"),
                *("time since last failure", "time since previous failure", "hours since last failure"),
                *("hours between failures", "interarrival time"),
            ),
            on_request=True,
        ),
        _TOOL,
        *(replace(_BY_NAME[name], on_request=True) for name in ("severity", "type", "result", "filter")),
    ),
    needs=(("time", "interval"),),
    shapes=(Shape("a log with a date for each failure", partial(dated_as_log, LOG)),),
    yields_to_others=True,
)

COUNTS: TableSpec = TableSpec(
    key="failure_counts",
    title="Failure counts",
    description="One row per day, week or test period, with the failures found in it.",
    columns=(
        Column(
            "period",
            "Period",
            Kind.TEXT,
            "Its number, name or date. Headed Day, Week or Month, it also says how long a period lasts.",
            aliases=(
                *(f"{lead}{period}" for period in _PERIODS for lead in ("", "test ", "calendar ")),
                *(f"{period} {tail}" for period in ("week", "month", "period") for tail in ("ending", "end")),
                *("week start", "month start"),
                *("week starting", "week beginning", "week commencing", "week of", "w/c", "w/e", "wk", "CW", "KW"),
                *("sprint", "iteration", "test period", "test cycle", "cycle", "date"),
            ),
        ),
        Column(
            "failures",
            "New failures",
            Kind.WHOLE,
            "How many were found in the period. 0 counts too.",
            aliases=(
                *(f"{lead}{noun}" for noun in _FAILURES for lead in ("new ", "", "number of ", "no. of ", "total ")),
                *(f"{noun} {tail}" for noun in _FAILURES[:5] for tail in ("found", "reported", "opened", "raised")),
                *(f"{noun} per {period}" for noun in _FAILURES[:5] for period in _PERIODS[:3]),
                *("found", "new", "raised", "total raised", "total found", "total new"),
                *("failure count", "defect count", "bug count", "incident count", "failures observed", "FC", "Fehler"),
            ),
        ),
        Column(
            "cumulative",
            "Cumulative failures",
            Kind.WHOLE,
            "In its place: how many had been found by the end of the period.",
            aliases=(
                *(f"{lead} {noun}" for noun in _FAILURES[:5] for lead in ("cumulative", "cum.")),
                *(f"{noun} {tail}" for noun in _FAILURES[:5] for tail in ("(cumulative)", "to date", "so far")),
                *("cumulative", "running total", "CFC"),
            ),
            on_request=True,
        ),
        Column(
            "hours",
            "Hours tested",
            Kind.TIME,
            "How long the system ran in the period, over all copies.",
            aliases=(
                *("test hours", "test time", "testing hours", "hours of testing", "hours run", "running hours"),
                *(
                    "operating hours",
                    "hours of operation",
                    "hours in operation",
                    "hours of use",
                    "usage hours",
                    "execution time",
                    "exposure",
                    "test effort",
                ),
            ),
        ),
        Column(
            "elapsed",
            "Cumulative hours",
            Kind.TIME,
            "In its place: how long it had run by the end of the period.",
            aliases=(
                "cumulative time",
                "cumulative test hours",
                "cumulative test time",
                "hours to date",
                "elapsed time",
            ),
            on_request=True,
        ),
        Column(
            "start",
            "Period start",
            Kind.TEXT,
            "For periods such as sprints: the first day. Each lasts until the next begins.",
            aliases=("start", "start date", "sprint start", "from"),
            on_request=True,
        ),
        _TOOL,
        *(replace(_BY_NAME[name], on_request=True) for name in SERIES[1:]),
    ),
    needs=(("period", "elapsed", "start"), ("failures", "cumulative")),
    shapes=(
        _BY_TOOL,
        Shape("failures with a column for each period", column_per_period),
        Shape("a log that names tickets", partial(uncounted_as_log, LOG)),
    ),
    yields_to_others=True,
)

TABLES = (COUNTS, TIMES, LOG)


def without_unused_columns(raw: RawTable) -> RawTable:
    """An export's names of people, summaries and comments are not needed, so they are never stored or shared."""
    used = sorted({binding.position for spec in TABLES if spec.key == raw.key for binding in bindings_of(raw, spec)})
    dropped = [key for position, key in enumerate(raw.column_keys) if position not in used]
    if not dropped:
        return raw
    return raw.keeping_columns(used).noting(f"the project does not keep the unused columns {listed_names(dropped, 8)}.")
