"""How an event's probability depends on time."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.numeric import Floats

# A time within rounding error of a test counts as the moment just before it.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Law:
    """A fixed probability, a failure rate or a Weibull lifetime. The fields are the table's columns."""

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

    @property
    def is_restored(self) -> bool:
        return self.repair_rate > 0 or self.test_interval > 0

    @property
    def lifetime(self) -> tuple[float, float]:
        """The Weibull shape and scale. A constant rate is a shape of 1."""
        if self.failure_rate is None:
            return self.shape, self.scale
        return 1.0, 1 / self.failure_rate if self.failure_rate else math.inf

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

    def at(self, hours: Floats) -> tuple[Floats | float, Floats | float, Floats | float]:
        """The probability q, 1 − q and the failure density w at these times."""
        if self.probability is not None:
            return self.probability, 1 - self.probability, 0.0
        rate = self.failure_rate
        q, rest, density = self._weibull(hours) if rate is None else self._rate(rate, self.initial_probability, hours)
        return self.share * q, (1 - self.share) + self.share * rest, self.share * density

    def at_sizes(self, sizes: Floats, hours: float, thinning: Floats | float = 1.0) -> Floats:
        """Two rows, q and 1 − q, with each of `sizes` in place of `size`, and then `thinned`."""
        if self.probability is not None:
            return np.array([thinning * sizes, 1 - thinning * sizes])
        q, rest, _ = self._rate(thinning * sizes, thinning * self.initial_probability, np.array([hours]))
        return np.array([self.share * q, (1 - self.share) + self.share * rest])

    def _rate(self, rate: Floats | float, initial: Floats | float, hours: Floats) -> tuple[Floats, Floats, Floats]:
        if self.test_interval:
            tests = np.ceil((hours * (1 - _ROUNDING) - self.first_test) / self.test_interval)
            since_test = hours - self.first_test - (tests - 1) * self.test_interval
            hours = np.where(tests > 0, np.clip(since_test, 0, self.test_interval), hours)
        total = rate + self.repair_rate
        is_idle = total == 0
        down, up = rate / (total + is_idle), (self.repair_rate + is_idle) / (total + is_idle)
        # q = λ/(λ+μ)·(1 − e^−(λ+μ)t) + q₀·e^−(λ+μ)t
        settled, unsettled = -np.expm1(-total * hours), np.exp(-total * hours)
        rest = up * settled + (1 - initial) * unsettled
        return down * settled + initial * unsettled, rest, rate * rest

    def _weibull(self, hours: Floats) -> tuple[Floats, Floats, Floats]:
        age = np.maximum(hours - self.delay, 0.0)
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            hazard = np.minimum((age / self.scale) ** self.shape, 1e4)
            rest = np.exp(-hazard)
            # At age 0 the density is 0, 1/scale or infinite, as the shape is above, at or below 1.
            at_birth = np.where(hours < self.delay, 0.0, np.float64(0.0) ** (self.shape - 1) / self.scale)
            density = np.where(age > 0, self.shape * hazard * rest / age, at_birth)
        return -np.expm1(-hazard), rest, density


def sample(laws: list[Law], hours: Floats) -> Floats:
    """By time and event: q, 1 − q and w."""
    samples = np.empty((len(hours), len(laws), 3))
    for index, law in enumerate(laws):
        samples[:, index, 0], samples[:, index, 1], samples[:, index, 2] = law.at(hours)
    return samples


def from_probabilities(probabilities: Floats) -> Floats:
    """Samples like those of `sample`, of probabilities that do not change."""
    return np.ascontiguousarray(np.stack([probabilities, 1 - probabilities, np.zeros_like(probabilities)], axis=-1))
