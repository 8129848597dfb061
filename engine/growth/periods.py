"""Where in time the rows of a table of counts stand, from their dates, numbers or names."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.errors import InputError, LimitError, Problem, Problems, quoted
from engine.growth.dates import Order, look_like_dates, read_dates, settle_order
from engine.growth.limits import MAX_PERIODS
from engine.growth.tables import SERIES
from engine.numeric import Floats, Indices
from engine.tables.cells.languages import in_english
from engine.tables.cells.spelling import plain_spelling
from engine.tables.cells.units import HOURS_PER_MONTH, HOURS_PER_YEAR
from engine.tables.table import Table

_LENGTHS = (
    (r"\b(?:day|tag)\b", 24.0),
    (r"\b(?:week|wk|w|cw|kw|woche)\b", 168.0),
    (r"\b(?:month|monat)\b", HOURS_PER_MONTH),
    (r"\b(?:quarter|q)\b", 3 * HOURS_PER_MONTH),
    (r"\byear\b", HOURS_PER_YEAR),
)
# Each with a day of the period that it names.
_MONTH_SPELLINGS = (
    (r"^(\d{4})[-/.](\d\d?)$", r"\1-\2-01"),
    (r"^(\d\d?)[-/.](\d{4})$", r"\2-\1-01"),
    (r"^([^\W\d]{3,10})\.?[ '/-]+(\d{4}|[2-9]\d)$", r"1 \1 \2"),
)
_ISO_WEEK = r"(?i)^(\d{4})[ -]?[ck]?w ?(\d\d?)$"
_NUMBERED = r"^\D*?(\d{1,6})\D*$"
_LAST_WEEKS = 50


@dataclass(frozen=True, eq=False)
class Periods:
    of_row: Indices
    """From 0. A period that the table skips has no row."""
    edges: Floats | None
    """In elapsed hours: since 1970 if `is_dated`, and else from 0. None if a period's length is unknown."""
    is_dated: bool = False
    order: Order | None = None


def read_periods(table: Table, stated: Order | None, length: float | None) -> Periods:
    """`length` is the user's word on how long a period lasts."""
    labels, starts = table.frame["period"], table.frame["start"]
    if (starts != "").all() and look_like_dates(starts):
        return _from_start_to_start(table, stated)
    if "period" not in table.positions or (labels == "").all():
        steps = table.frame["elapsed"].groupby([table.frame[name] for name in SERIES]).diff()
        if (steps > 0).any() and (steps < 0).any():
            message = "this goes up and down, so it is no running total. Sort the rows, or choose another column."
            raise InputError(table.problem(None, "elapsed", message))
        return Periods(pd.factorize(table.frame["elapsed"], sort=True)[0], None)
    problems, blank = Problems(), labels.index[labels == ""]
    problems.extend(
        (table.problem(row, "period", "this is blank. Say which period it is.") for row in blank), len(blank)
    )
    problems.raise_any()
    heading = (
        table.raw.read_as.get(table.raw.column_keys[table.positions["period"]], "") + f" {table.heading('period')}"
    )
    words = re.sub(r"[\d_]", " ", plain_spelling(f"{in_english(heading)} {labels.iloc[0]}"))
    length = length or next((hours for pattern, hours in _LENGTHS if re.search(pattern, words)), None)
    days = _as_days(labels)
    if look_like_dates(days):
        return _dated(table, days, stated, length, is_end=bool(re.search(r"\bend|w/e", words)))
    of_row = _numbered(table, labels)
    _refuse_too_many(table, of_row.max() + 1)
    return Periods(of_row, length * np.arange(of_row.max() + 2) if length else None)


def _as_days(labels: pd.Series) -> pd.Series:
    if labels.str.fullmatch(_ISO_WEEK).all():
        year, week = labels.str.extract(_ISO_WEEK).astype(int).to_numpy().T
        fourth = (year - 1970).astype("datetime64[Y]").astype("datetime64[D]") + 3
        mondays = fourth - (fourth.astype(int) + 3) % 7 + 7 * (week - 1)
        return pd.Series(mondays.astype(str), labels.index, dtype="str")
    for pattern, day in _MONTH_SPELLINGS:
        if labels.str.fullmatch(pattern).all() and look_like_dates(
            days := labels.str.replace(pattern, day, regex=True)
        ):
            return days
    return labels


def _numbered(table: Table, labels: pd.Series) -> Indices:
    if not labels.str.fullmatch(_NUMBERED).all():
        return pd.factorize(labels)[0]
    numbers, tools = labels.str.extract(_NUMBERED)[0].astype(int), [table.frame[name] for name in SERIES]
    # Calendar weeks and months start again at New Year.
    before = numbers.groupby(tools).shift()
    is_new_year = ((before >= _LAST_WEEKS) & (before <= 53) & (numbers <= 2)) | ((before == 12) & (numbers == 1))
    if is_new_year.any() and numbers.max() <= 53 and not ((numbers < before) & ~is_new_year).any():
        numbers += (
            before.clip(lower=52).mask(before == 12, 12).where(is_new_year, 0).groupby(tools).cumsum().astype(int)
        )
    # "Sprint 1" and "Hardening 1" are two periods.
    if labels.str.replace(r"\d+", "", regex=True).str.lower().nunique() > 1:
        return pd.factorize(labels)[0]
    return (numbers - numbers.min()).to_numpy()


def _days(table: Table, column: str, texts: pd.Series, stated: Order | None) -> tuple[Indices, Order | None]:
    """Since 1970."""
    dates = read_dates(texts)
    order = settle_order([(dates, table.heading(column))], table.source, stated)
    hours, problems = dates.hours(order), Problems()
    unread = table.frame[column][np.isnan(hours)]
    found = (table.problem(row, column, f"{quoted(text)} is no date. Correct it.") for row, text in unread.items())
    problems.extend(found, len(unread))
    problems.raise_any()
    return (hours // 24).astype(int), order


def _from_start_to_start(table: Table, stated: Order | None) -> Periods:
    """As sprints do, each lasts until the next begins. The last is as long as most."""
    days, order = _days(table, "start", table.frame["start"], stated)
    starts, of_row = np.unique(days, return_inverse=True)
    if len(starts) < 2:
        return Periods(of_row, None)
    return Periods(of_row, 24.0 * np.append(starts, starts[-1] + np.median(np.diff(starts))), True, order)


def _dated(table: Table, texts: pd.Series, stated: Order | None, length: float | None, is_end: bool) -> Periods:
    days, order = _days(table, "period", texts, stated)
    distinct = np.unique(days).astype("datetime64[D]")
    months, gaps = distinct.astype("datetime64[M]"), np.diff(distinct).astype(int)
    is_monthly = len(set((distinct - months).tolist())) == 1 or ((distinct + 1).astype("datetime64[M]") > months).all()
    if (is_monthly and len(distinct) > 1 and length != 24 and length != 168) or (
        length == HOURS_PER_MONTH and len(distinct) == 1
    ):
        numbers = days.astype("datetime64[D]").astype("datetime64[M]").astype(int)
        step = int(np.gcd.reduce(numbers - numbers.min())) if length != HOURS_PER_MONTH else 1
        # A quarter that is named by its last day began two months before that day's month.
        first = numbers.min() - (step - 1) * (is_end or distinct[0] != months[0])
        of_row = (numbers - numbers.min()) // step
        edges = (first + step * np.arange(of_row.max() + 2)).astype("datetime64[M]").astype("datetime64[h]")
        return Periods(of_row, edges.astype(float), True, order)
    step = round(length / 24) if length and length >= 24 else int(np.gcd.reduce(gaps)) or 1
    of_row = np.rint((days - days.min()) / step).astype(np.intp)
    if len(np.unique(of_row)) < len(distinct):
        message = f"its dates are closer together than a period of {step} days. Correct the dates or the heading."
        raise InputError(table.problem(None, "period", message))
    _refuse_too_many(table, of_row.max() + 1)
    first = days.min() - (step - 1) * is_end
    return Periods(of_row, 24.0 * (first + step * np.arange(of_row.max() + 2)), True, order)


def _refuse_too_many(table: Table, count: int) -> None:
    if count > MAX_PERIODS:
        message = f"it spans {count:,} periods, and the limit is {MAX_PERIODS:,}. Add them up by week or month."
        raise LimitError(Problem(message, table.source))
