"""What every kind of table comes down to: failures over running time, and the calendar that goes with it."""

from dataclasses import dataclass, field

import numpy as np

from engine.numeric import Floats


@dataclass(frozen=True, eq=False)
class Times:
    """The running time at each failure, in order, from the window's start."""

    times: Floats
    hours: float

    @property
    def failures(self) -> int:
        return len(self.times)

    def count_until(self, hours: Floats) -> Floats:
        return np.searchsorted(self.times, hours, side="right").astype(float)

    def cuts(self, shares: Floats) -> Floats:
        """The times at these shares of the window."""
        return shares * self.hours

    def until(self, hours: float) -> "Times":
        return Times(self.times[self.times <= hours], hours)


@dataclass(frozen=True, eq=False)
class Counts:
    """The failures in each period, and the running time at its end."""

    counts: Floats
    ends: Floats

    @property
    def hours(self) -> float:
        return float(self.ends[-1])

    @property
    def failures(self) -> int:
        return round(self.counts.sum())

    @property
    def edges(self) -> Floats:
        return np.concatenate([[0.0], self.ends])

    def count_until(self, hours: Floats) -> Floats:
        return np.interp(hours, self.edges, np.concatenate([[0.0], self.counts.cumsum()]))

    def cuts(self, shares: Floats) -> Floats:
        """The ends of periods that are nearest to these shares of the window."""
        edges = self.edges
        return edges[np.rint(np.interp(shares * self.hours, edges, np.arange(len(edges)))).astype(int)]

    def until(self, hours: float) -> "Counts":
        return Counts(self.counts[self.ends <= hours], self.ends[self.ends <= hours])


Record = Times | Counts


def binned(record: Record, most: int) -> tuple[Floats, Floats]:
    """The edges of at most this many stretches of about equal length, and the failures in each."""
    edges = np.unique(record.cuts(np.linspace(0, 1, most + 1)))
    return edges, np.diff(record.count_until(edges[1:]), prepend=0.0)


@dataclass(frozen=True, eq=False)
class Calendar:
    """How running time maps to elapsed time."""

    pace: float = 1.0
    """Running hours per elapsed hour, from the last of `running` on."""
    start: np.datetime64 | None = None
    """The moment at which the window starts, if the record has dates."""
    running: Floats = field(default_factory=lambda: np.zeros(1))
    elapsed: Floats = field(default_factory=lambda: np.zeros(1))

    def elapsed_at(self, hours: Floats | float) -> Floats:
        return np.interp(hours, self.running, self.elapsed) + np.maximum(hours - self.running[-1], 0) / self.pace

    def running_at(self, elapsed: Floats | float) -> Floats:
        return np.interp(elapsed, self.elapsed, self.running) + np.maximum(elapsed - self.elapsed[-1], 0) * self.pace


@dataclass(frozen=True, eq=False)
class Outages:
    """In elapsed hours from the window's start. One that began before it has a negative start."""

    starts: Floats
    ends: Floats
    """NaN while it is open."""
    window: float

    @property
    def durations(self) -> Floats:
        """Of those that began in the window and are over."""
        return (self.ends - self.starts)[(self.starts >= 0) & ~np.isnan(self.ends)]

    @property
    def mttr(self) -> float | None:
        return float(self.durations.mean()) if len(self.durations) else None

    @property
    def downtime(self) -> float:
        """The time in the window during which at least one was on."""
        order = np.argsort(self.starts, kind="stable")
        starts, ends = self._in_window(self.starts[order]), self._in_window(self.ends[order])
        reached = np.concatenate([[0.0], np.maximum.accumulate(ends)[:-1]])[: len(ends)]
        return float(np.maximum(ends - np.maximum(starts, reached), 0).sum())

    @property
    def overlap(self) -> float:
        """By how much their lengths in the window add up to more than the downtime."""
        return float((self._in_window(self.ends) - self._in_window(self.starts)).sum()) - self.downtime

    def _in_window(self, hours: Floats) -> Floats:
        return np.clip(np.nan_to_num(hours, nan=np.inf), 0, self.window)


@dataclass(frozen=True, eq=False)
class Observed:
    """What was seen of the whole system, or of one tool."""

    record: Record
    outages: Outages | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """A table as the analysis takes it."""

    whole: Observed
    tools: dict[str, Observed]
    calendar: Calendar | None
    """None if only running time is known."""
    is_calendar_time: bool = False
    """Nothing says how much the system ran, so elapsed time stands in for that."""
    is_start_stated: bool = True
    is_end_stated: bool = True
    has_unconfirmed_ends: bool = False
    """There are times of closing, which may or may not be the ends of outages."""
    left_out: int = 0
    notes: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
