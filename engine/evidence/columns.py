"""The columns that say how sure a value is, and the rules that every table with them shares."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from engine.errors import Problems, rows_phrase
from engine.evidence.deviates import PRIOR_FAILURES, Deviate
from engine.limits import MAX_MAGNITUDE
from engine.tables.checking import COLUMN_QUESTION
from engine.tables.headings import column_flag
from engine.tables.spec import Column, Kind
from engine.tables.table import Table

COLUMNS = (
    Column(
        "failures",
        "Failures",
        Kind.WHOLE,
        "In place of a failure rate: how many failures were seen in the test hours. 0 counts too.",
        aliases=(
            *("failures seen", "failures observed", "observed failures", "number of failures", "failure count"),
            *("crashes", "incidents", "outages"),
        ),
        maximum=1e9,
    ),
    Column(
        "test_hours",
        "Test hours",
        Kind.TIME,
        "How many hours of testing or service those failures were counted in, over all copies.",
        aliases=(
            "test time",
            "hours tested",
            "test duration",
            "hours observed",
            "observation time",
            "hours run",
            "operating hours",
            *("hours in operation", "hours of operation", "hours in service", "running hours"),
            *("time observed", "time in service", "time in operation", "time tested", "period observed"),
        ),
        above_minimum=True,
    ),
    Column(
        "error_factor",
        "Error factor",
        Kind.NUMBER,
        "How unsure the value is: 3 for a fair estimate, 10 for a rough guess, blank if exact. The 90% interval "
        "reaches this many times below and above the median, and the value that you typed is the mean.",
        aliases=("EF", "uncertainty factor"),
        minimum=1,
        maximum=1000,
    ),
)
RATE_HEADING = "failures/…"
"""An alias for a table's failure rate, so that "Failures" with the unit of a rate is not taken for a count."""
NAMES = tuple(column.name for column in COLUMNS)


def is_stated(table: Table) -> pd.Series:
    """The rows that have test evidence or an error factor."""
    return table.frame["failures"].notna() | table.frame["error_factor"].notna()


def point_rates(table: Table) -> pd.Series:
    """The typed rate, or else the mean of the posterior Gamma(n + ½, T)."""
    frame = table.frame
    if "test_hours" not in table.positions:
        return frame["failure_rate"]
    return frame["failure_rate"].fillna((frame["failures"] + PRIOR_FAILURES) / frame["test_hours"])


def deviate_of(name: tuple[str, ...], failures: float, error_factor: float, runs: float = math.nan) -> Deviate | None:
    """From a row's cells, which are NaN where blank."""
    if not math.isnan(failures):
        return Deviate(name, failures=failures, runs=None if math.isnan(runs) else runs)
    return None if math.isnan(error_factor) else Deviate(name, error_factor=error_factor)


def refuse_contradictions(table: Table, values: tuple[str, ...], problems: Problems) -> None:
    """`values` are the columns that an error factor can belong to, and that test evidence takes the place of."""
    if table.positions.keys().isdisjoint(NAMES):
        return
    if "test_hours" not in table.positions and table.frame["failures"].notna().any():
        message = "over how long a time were these counted? Say which column holds the Test hours, or add one."
        flag = column_flag("Test hours", "YOUR HEADING")
        problems.add(replace(table.problem(None, "failures", message, COLUMN_QUESTION), flag=flag))
        return
    for is_wrong, column, message in _contradictions(table, values):
        rows = table.frame.index[is_wrong]
        problems.extend((table.problem(row, column, message) for row in rows), len(rows))


def evidence_remarks(table: Table) -> list[str]:
    """Her own division gives a better figure, so the answer must say why."""
    remark = "Each count of failures is taken as half a failure more, since few failures prove little."
    return [remark] if table.frame["failures"].notna().any() else []


def evidence_notes(table: Table) -> list[str]:
    rows = table.frame.index[table.frame["failures"].notna()]
    if rows.empty:
        return []
    return [
        f"took the failure rate in {rows_phrase(rows)} as (failures + ½) / test hours. "
        "The half (Jeffreys' prior) keeps a test without failures from claiming a rate of 0."
    ]


def _contradictions(table: Table, values: tuple[str, ...]) -> Iterator[tuple[pd.Series, str, str]]:
    frame = table.frame
    counted, timed, has_factor = (frame[name].notna() for name in NAMES)
    yield (
        counted & ~timed,
        "test_hours",
        "there are failures but no test hours. Enter the hours, or clear the failures.",
    )
    yield timed & ~counted, "failures", "there are test hours but no failures. Enter 0 if none were seen."
    is_tested = counted & timed
    for column in values:
        noun = table.spec[column].label.lower()
        message = f"there is both a {noun} and test evidence. Clear the {noun}, or the failures and test hours."
        yield is_tested & frame[column].notna(), column, message
    message = "test evidence already says how sure the rate is. Clear the error factor."
    yield is_tested & has_factor & frame[list(values)].isna().all(axis="columns"), "error_factor", message
    nouns = " or ".join(table.spec[column].label.lower() for column in values)
    message = f"an error factor needs a {nouns} above 0. Enter one, or clear the error factor."
    yield has_factor & ~counted & ~timed & ~(frame[list(values)] > 0).any(axis="columns"), "error_factor", message
    message = f"this gives a rate above {MAX_MAGNITUDE:g} per hour. Check its unit."
    yield frame["failures"] + PRIOR_FAILURES > MAX_MAGNITUDE * frame["test_hours"], "test_hours", message
