"""How an event's probability depends on time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from operator import attrgetter
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from engine.numeric import Floats, Mask

_Values = Floats | float
_Chances = tuple[Floats, Floats, Floats]

# A time within rounding error of a test counts as the moment just before it.
_ROUNDING = 1e-12


class Curve(Protocol):
    """A probability over time that no column describes: a formula's, or a dynamic module's."""

    @property
    def lives(self) -> list[tuple[float, float, float]]:
        """Weibull shapes, scales and delays that span its time of failure. None if it is no lifetime."""

    def at(self, times: Floats) -> Floats:
        """For each time: q, 1 − q and w, which is NaN if it is not known."""


@dataclass(frozen=True)
class Law:
    """A fixed probability, a failure rate, a Weibull lifetime or a curve. Most fields are the table's columns."""

    probability: float | None = None
    failure_rate: float | None = None
    repair_rate: float = 0.0
    initial_probability: float = 0.0
    test_interval: float = 0.0
    first_test: float = 0.0
    shape: float = 0.0
    scale: float = 0.0
    delay: float = 0.0
    share: float = 1.0
    """A factor on the probability, for a common cause as Open-PSA defines it."""
    curve: Curve | None = None

    @property
    def is_restored(self) -> bool:
        return self.repair_rate > 0 or self.test_interval > 0

    @property
    def lives(self) -> list[tuple[float, float, float]]:
        """The Weibull shape, scale and delay, if it can fail. A constant rate is a shape of 1."""
        if self.curve:
            return self.curve.lives
        if self.failure_rate is None:
            return [(self.shape, self.scale, self.delay)]
        return [(1.0, 1 / self.failure_rate, 0.0)] if self.failure_rate > 1e-308 else []

    @property
    def size(self) -> float:
        """The probability or the failure rate."""
        return self.probability or self.failure_rate or 0.0

    def size_against(self, other: "Law") -> float:
        """How many times as often this fails as `other`, a law of the same `form`."""
        if self.shape:
            return math.exp(min(self.shape * math.log(other.scale / self.scale), 700))
        own, others = self.size, other.size
        return own / others if others else math.inf if own else 1.0

    @property
    def form(self) -> "Law":
        """What is left of the law without how often it fails."""
        if self.shape:
            return replace(self, scale=1.0)
        return replace(self, failure_rate=1.0) if self.probability is None else replace(self, probability=1.0)

    def thinned(self, share: float) -> "Law":
        """The law of a share of these failures."""
        if self.probability is not None:
            return replace(self, probability=share * self.probability)
        if self.failure_rate is not None:
            initial = share * self.initial_probability
            return replace(self, failure_rate=share * self.failure_rate, initial_probability=initial)
        if share < 1e-12:
            return Law(failure_rate=0.0)
        return replace(self, scale=self.scale * share ** (-1 / self.shape))

    def at(self, hours: Floats) -> Floats:
        """Three rows: the probability q, 1 − q and the failure density w at these times."""
        return Laws([self]).at(hours)[:, 0].T

    def at_sizes(self, sizes: Floats, hours: float, thinning: Floats | float = 1.0) -> Floats:
        """Two rows, q and 1 − q, with each of `sizes` in place of `size`, and then `thinned`."""
        if self.probability is not None:
            return np.array([thinning * sizes, 1 - thinning * sizes])
        age = _since_test(hours, self.test_interval, self.first_test)
        q, rest, _ = _at_rate(age, thinning * sizes, self.repair_rate, thinning * self.initial_probability)
        return np.array([self.share * q, (1 - self.share) + self.share * rest])


class Laws:
    """Many laws as arrays. An event without a law counts as one that never occurs."""

    def __init__(self, laws: Sequence[Law | None]) -> None:
        names = [field.name for field in fields(Law) if field.name != "curve"]
        self._curves = {index: law.curve for index, law in enumerate(laws) if law and law.curve}
        # Many events share one law.
        distinct = {id(law): law or Law(probability=0.0) for law in laws}
        number = {key: place for place, key in enumerate(distinct)}
        rows = np.array(list(map(attrgetter(*names), distinct.values())), dtype=np.float64).reshape(-1, len(names))
        self._of = dict(zip(names, rows[[number[id(law)] for law in laws]].T, strict=True))
        self._is_fixed = ~np.isnan(self._of["probability"])
        self._has_rate = ~np.isnan(self._of["failure_rate"])

    def at(self, hours: ArrayLike) -> Floats:
        """By time and event: q, 1 − q and w."""
        times = np.asarray(hours, dtype=np.float64).reshape(-1, 1)
        samples = np.empty((len(times), len(self._is_fixed), 3))
        samples[:, self._is_fixed] = from_probabilities(self._of["probability"][self._is_fixed])

        def fill(chosen: Mask, law: Callable[..., _Chances], ages: Floats, *names: str) -> None:
            q, rest, density = law(ages, *(self._of[name][chosen] for name in names))
            share = self._of["share"][chosen]
            samples[:, chosen] = np.stack([share * q, (1 - share) + share * rest, share * density], axis=-1)

        if (chosen := self._has_rate).any():
            ages = _since_test(times, self._of["test_interval"][chosen], self._of["first_test"][chosen])
            fill(chosen, _at_rate, ages, "failure_rate", "repair_rate", "initial_probability")
        if (chosen := self._of["shape"] > 0).any():
            with np.errstate(invalid="ignore"):  # A share of 0 in an infinite density.
                fill(chosen, _weibull, times, "shape", "scale", "delay")
        for index, curve in self._curves.items():
            share = self._of["share"][index]
            samples[:, index] = share * curve.at(times[:, 0]) + (0, 1 - share, 0)
        return samples


def _since_test(hours: _Values, interval: _Values, first_test: _Values) -> Floats:
    """The hours since the last test, or since the start. An interval of 0 is no tests."""
    if not np.any(interval):
        return np.asarray(hours)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        tests = np.ceil((hours * (1 - _ROUNDING) - first_test) / np.asarray(interval))
        since = np.clip(hours - first_test - (tests - 1) * interval, 0, interval)
    return np.where((tests > 0) & (interval > 0), since, hours)


def _at_rate(hours: Floats, rate: Floats, repair_rate: _Values, initial: _Values) -> _Chances:
    """q = λ/(λ+μ)·(1 − e^−(λ+μ)t) + q₀·e^−(λ+μ)t"""
    total = rate + repair_rate
    is_idle = total == 0
    down, up = rate / (total + is_idle), (repair_rate + is_idle) / (total + is_idle)
    with np.errstate(over="ignore"):
        exponent = -total * hours
    settled, unsettled = -np.expm1(exponent), np.exp(exponent)
    rest = up * settled + (1 - initial) * unsettled
    return down * settled + initial * unsettled, rest, rate * rest


def _weibull(hours: Floats, shape: Floats, scale: Floats, delay: Floats) -> _Chances:
    age = np.maximum(hours - delay, 0.0)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        hazard = np.minimum((age / scale) ** shape, 1e4)
        rest = np.exp(-hazard)
        # At age 0 the density is 0, 1/scale or infinite, as the shape is above, at or below 1.
        at_birth = np.where(hours < delay, 0.0, 0.0 ** (shape - 1) / scale)
        density = np.where(age > 0, shape * hazard * rest / age, at_birth)
    return -np.expm1(-hazard), rest, density


def tested_with_repair(
    hours: float,
    failure_rate: float,
    repair_rate: float,
    test_interval: float,
    first_test: float,
    rate_in_test: float = 0.0,
    test_failure_probability: float = 0.0,
    test_duration: float = 0.0,
    is_available_in_test: float = 1.0,
    detection_probability: float = 1.0,
    bad_restart_probability: float = 0.0,
) -> float:
    """Open-PSA's periodic test with 5 or 11 arguments. The unit is up, down unnoticed, or in repair."""

    def running(span: float) -> Floats:
        fails, is_repaired = -math.expm1(-failure_rate * span), -math.expm1(-repair_rate * span)
        gap = abs(repair_rate - failure_rate) * span
        slower = math.exp(-min(repair_rate, failure_rate) * span)
        # Repaired, and not failed again: μ (e^−λt − e^−μt) / (μ − λ).
        is_up = (1 - bad_restart_probability) * repair_rate * span * slower * (-math.expm1(-gap) / gap if gap else 1)
        return np.array([[1 - fails, fails, 0], [0, 1, 0], [is_up, is_repaired - is_up, 1 - is_repaired]])

    def testing(span: float) -> Floats:
        fails = test_failure_probability - (1 - test_failure_probability) * math.expm1(-rate_in_test * span)
        outcome = np.array([0, 1 - detection_probability, detection_probability])
        return np.array([[1 - fails, 0, 0] + fails * outcome, outcome, running(span)[2]])

    if test_duration > test_interval or hours > 1e15 * test_interval:
        return math.nan
    state = running(min(hours, first_test))[0]
    if hours > first_test:
        periods, since = divmod(hours - first_test, test_interval)
        period = testing(test_duration) @ running(test_interval - test_duration)
        state = state @ np.linalg.matrix_power(period, int(periods))
        step = testing(min(since, test_duration)) @ running(max(since - test_duration, 0))
        if since <= test_duration and not is_available_in_test:
            step[0] = (0, 1, 0)
        state = state @ step
    return float(min(state[1:].sum(), 1))


def from_probabilities(probabilities: Floats) -> Floats:
    """Samples like those of `Laws.at`, of probabilities that do not change."""
    return np.ascontiguousarray(np.stack([probabilities, 1 - probabilities, np.zeros_like(probabilities)], axis=-1))
