"""Every figure of one record: the whole system's or a tool's. Each is worked out when it is first asked for."""

from dataclasses import dataclass

import numpy as np

from engine.growth.models import Fit, fit_all
from engine.growth.prediction import TAILS, Prediction, constant_rate, predict
from engine.growth.record import Observed, Record
from engine.growth.trend import Trend, trend_of
from engine.lazy import cached_property

_EARLIER_ORIGINS = np.array([0.4, 0.5, 0.6, 0.7, 0.8])
_EARLIER_SPAN = 0.2


@dataclass(frozen=True)
class Forecast:
    hours: float
    failures: float
    interval: tuple[int, int]


@dataclass(frozen=True)
class EarlierForecast:
    """One that was made from the record up to `start` alone."""

    start: float
    forecast: Forecast
    outcome: int

    @property
    def held(self) -> bool:
        return self.forecast.interval[0] <= self.outcome <= self.forecast.interval[1]


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """Times are hours of running, and rates are per hour of running. Intervals are at 90%."""

    observed: Observed
    ahead: float
    target_rate: float | None = None

    @property
    def record(self) -> Record:
        return self.observed.record

    @property
    def failures(self) -> int:
        return self.record.failures

    @property
    def hours(self) -> float:
        return self.record.hours

    @cached_property
    def trend(self) -> Trend:
        return trend_of(self.record)

    @cached_property
    def models(self) -> dict[str, Fit | None]:
        return fit_all(self.record)

    @cached_property
    def prediction(self) -> Prediction:
        return constant_rate(self.record) if self.trend.verdict == "too few" else predict(self.record)

    @cached_property
    def rate(self) -> float:
        """At the window's end."""
        return self.prediction.rate

    @cached_property
    def rate_interval(self) -> tuple[float, float]:
        return self.prediction.rate_quantile(TAILS[0]), self.prediction.rate_quantile(TAILS[1])

    @cached_property
    def forecast(self) -> Forecast:
        low, high = self.prediction.failure_quantiles(self.ahead)
        return Forecast(self.ahead, self.prediction.failures(self.ahead), (low, high))

    @cached_property
    def chance_of_meeting_target(self) -> float | None:
        return None if self.target_rate is None else float(self.prediction.chance_of_rate_within(self.target_rate))

    @cached_property
    def hours_to_target(self) -> float | None:
        """From the window's end until the target is as likely met as not; 0 if today's rate meets it."""
        return 0.0 if self.target_rate is not None and self.rate <= self.target_rate else self._hours_until(0.5)

    @cached_property
    def hours_to_target_surely(self) -> float | None:
        """The same for a chance of 90%."""
        return 0.0 if (self.chance_of_meeting_target or 0) >= 0.9 else self._hours_until(0.9)

    @property
    def mttr(self) -> float | None:
        return self.observed.outages.mttr if self.observed.outages else None

    @cached_property
    def downtime(self) -> float | None:
        return self.observed.outages.downtime if self.observed.outages else None

    @property
    def unavailability(self) -> float | None:
        return min((self.downtime or 0.0) / self.observed.outages.window, 1.0) if self.observed.outages else None

    @property
    def availability(self) -> float | None:
        return None if self.unavailability is None else 1 - self.unavailability

    @cached_property
    def earlier_forecasts(self) -> list[EarlierForecast]:
        record, found = self.record, {}
        spans = zip(record.cuts(_EARLIER_ORIGINS), record.cuts(_EARLIER_ORIGINS + _EARLIER_SPAN), strict=True)
        for start, end in ((float(start), float(end)) for start, end in spans if 0 < start < end):
            before, after = record.count_until(np.array([start, end]))
            forecast = History(Observed(record.until(start)), end - start).forecast
            found[start] = EarlierForecast(start, forecast, round(after - before))
        return list(found.values())

    def _hours_until(self, confidence: float) -> float | None:
        if self.target_rate is None or self.trend.verdict != "improving":
            return None
        return self.prediction.hours_until(self.target_rate, confidence)
