"""`reliscope.growth`."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Literal

from engine.growth import GrowthResult
from engine.tables.raw import DecimalMark
from reliscope.api.result import Result
from reliscope.api.running import Columns, Number, Tables, run
from reliscope.methods.growth.declaration import METHOD


def growth(
    *tables: Tables,
    target_rate: Number | None = None,
    target_availability: Number | None = None,
    since: Number | date | timedelta | None = None,
    until: Number | date | timedelta | None = None,
    only: str | Sequence[str] | None = None,
    leave_out: str | Sequence[str] | None = None,
    dates: Literal["dmy", "mdy"] | None = None,
    closed_is_restored: bool = False,
    hours_per_week: Number | None = None,
    copies: Number | None = None,
    period: Number | timedelta | None = None,
    ahead: Number | timedelta | None = None,
    confidence: Number = "90%",
    allowed_failures: Number = 0,
    decimal: DecimalMark | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
) -> Result[GrowthResult]:
    """The trend of a record of failures, the rate at its end, and a forecast.

    Parameters
    ----------
    tables
        One or more logs, or a table of failure times or of counts: DataFrames, paths or open files.
    target_rate
        The most failures per hour, or a text such as "2 a month".
    target_availability
        For an outage log.
    since, until
        The window: days that both count whole, or running times.
    only, leave_out
        Filters, each as "Heading: value".
    dates
        Whether the day or the month comes first, where the file does not show it.
    closed_is_restored
        Take the closing of a ticket as the end of its outage.
    hours_per_week, copies
        How much the system runs. Without them, calendar time stands in for use.
    period
        How long a period of the counts lasts, if its heading does not say so.
    ahead
        How far the forecast reaches.
    confidence, allowed_failures
        Of the demonstration test.
    decimal, columns, encoding
        How to read the tables, where that is not plain from them. See docs/python.md.

    Returns
    -------
    Result
        With `trend`, `rate`, `rate_interval`, `forecast`, `hours_to_target`, `models`, `mttr` and `availability`, and
        the same for each of `tools`.

    References
    ----------
    See Failure history in docs/references.md.

    Examples
    --------
    >>> import reliscope
    >>> import pandas as pd
    >>> times = pd.DataFrame({"Failure time (h)": [120, 700]})
    >>> reliscope.growth(times, until=1000).rate  # (2 + ½) / 1000
    0.0025
    """
    given = locals()
    settings = {setting.name: given[setting.name] for setting in METHOD.settings}
    return Result(run(METHOD, tables, settings, decimal, columns, encoding))
