"""Times, dates and rates as a manager says them."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import NDArray

from engine.growth import GrowthResult
from engine.growth.dates import MONTH_NAMES
from engine.growth.history import History
from engine.numeric import Floats
from engine.tables.cells.units import HOURS_PER_MONTH, HOURS_PER_YEAR
from reliscope.views import formats

MODEL_NAMES = {
    "constant": "Constant rate",
    "goel_okumoto": "Goel–Okumoto",
    "delayed_s": "Delayed S-shaped",
    "musa_okumoto": "Musa–Okumoto",
    "crow_amsaa": "Crow–AMSAA",
}
# Each from this many hours on.
_UNITS = (
    (24 * HOURS_PER_MONTH, HOURS_PER_YEAR, "year"),
    (3 * HOURS_PER_MONTH, HOURS_PER_MONTH, "month"),
    (48, 24, "day"),
    (1.5, 1, "hour"),
)
_SHORT_UNITS = ((1.5 / 60, 1 / 60, "minute"), (0, 1 / 3600, "second"))
PERIODS = (("hour", 1.0), ("day", 24.0), ("week", 168.0), ("month", HOURS_PER_MONTH), ("year", HOURS_PER_YEAR))
# Keeps a date within those that Python has.
_MOST_YEARS = 7000


def span(hours: float, digits: int = 2) -> str:
    size, name = _unit(hours)
    count = formats.number(hours / size, digits)
    return f"{count} {name}{'' if count == '1' else 's'}"


def running(hours: float) -> str:
    """Running time stays in hours, since a day of it is no day of the calendar."""
    return span(hours) if hours < 1 else f"{formats.number(hours)} hours"


def day(moment: dt.datetime) -> str:
    return f"{moment.day} {MONTH_NAMES[moment.month - 1][:3]} {moment.year}"


def per_period(rate: float) -> tuple[str, float]:
    """The shortest period in which this rate gives a failure, and its hours."""
    return next((period for period in PERIODS if rate * period[1] >= 1 - 1e-9), PERIODS[-1])


def _unit(hours: float) -> tuple[float, str]:
    return next((size, name) for least, size, name in (*_UNITS, *_SHORT_UNITS) if hours >= least)


@dataclass(frozen=True)
class Clock:
    """Words for a result's running time: by the calendar if it has one."""

    result: GrowthResult

    @property
    def has_dates(self) -> bool:
        calendar = self.result.reading.calendar
        return calendar is not None and calendar.start is not None

    @property
    def pace(self) -> float:
        calendar = self.result.reading.calendar
        return calendar.pace if calendar else 1.0

    @property
    def is_running_time(self) -> bool:
        return self.result.reading.calendar is None

    def ahead(self, hours: float) -> str:
        """A stretch of running time after the window."""
        return f"{running(hours)} of running" if self.is_running_time else span(hours / self.pace)

    def gap(self, history: History) -> tuple[str, str]:
        """The time between failures today, and its interval: without a unit if that is the same."""
        gaps = [1 / rate for rate in (history.rate, *reversed(history.rate_interval))]
        units = [(1.0, "hour") if not self.result.reading.is_calendar_time and gap >= 1 else _unit(gap) for gap in gaps]
        numbers = [formats.number(float(f"{gap / size:.2g}"), 2) for gap, (size, _) in zip(gaps, units, strict=True)]
        middle, low, high = (
            f"{n} {name}{'' if n == '1' else 's'}" for n, (_, name) in zip(numbers, units, strict=True)
        )
        return middle, f"{numbers[1]} to {high}" if units[1] == units[2] else f"{low} to {high}"

    def moment(self, hours: float) -> dt.datetime | None:
        """At this running time from the window's start."""
        return cast(dt.datetime, self.moments(np.array([hours]))[0].item()) if self.has_dates else None

    def moments(self, hours: Floats) -> NDArray[np.datetime64]:
        calendar = self.result.reading.calendar
        assert calendar and calendar.start is not None
        elapsed = np.minimum(calendar.elapsed_at(hours), _MOST_YEARS * HOURS_PER_YEAR)
        return calendar.start + np.rint(3_600_000 * elapsed).astype("timedelta64[ms]")

    @property
    def last_day(self) -> dt.datetime | None:
        end = self.moment(self.result.hours)
        return end and end - dt.timedelta(seconds=1)

    @property
    def window(self) -> str:
        if (start := self.moment(0)) and self.last_day:
            return f"{day(start)} to {day(self.last_day)}"
        calendar = self.result.reading.calendar
        if calendar and self.result.reading.is_calendar_time:
            return f"in {span(float(calendar.elapsed_at(self.result.hours)), 3)}"
        return f"in {running(self.result.hours)} of running"

    def when(self, hours_ahead: float) -> str:
        """No finer than a forecast can be: the day only within two months."""
        moment = self.moment(self.result.hours + hours_ahead)
        if moment is None:
            return f"after another {self.ahead(hours_ahead)}"
        is_near = hours_ahead / self.pace < 2 * HOURS_PER_MONTH
        return f"by {day(moment)}" if is_near else f"in {MONTH_NAMES[moment.month - 1]} {moment.year}"

    def rate(self, per_hour: float, like: float | None = None, digits: int = 2) -> str:
        """As in "2 a month", in the period that suits `like`."""
        if not self.result.reading.is_calendar_time:
            hours = 10.0 ** max(0, math.ceil(-math.log10(like or per_hour) - 1e-9))
            period = f"{formats.number(hours)} h" if hours > 1 else "hour"
            return f"{formats.number(per_hour * hours, digits)} per {period}"
        name, hours = per_period(like or per_hour)
        return f"{formats.number(per_hour * hours, digits)} {'an' if name == 'hour' else 'a'} {name}"
