"""The predictive distribution behind today's rate, the forecast and the date of a target.

It is a mixture of candidates. Each has a curve from the growth models, a level that may drift, and periods that may
come in bursts. A filter takes each through the record and weights it by how well it foresaw each next stretch. The
level is a gamma variable, updated by linear Bayes (West and Harrison, 1997), so counts are negative binomial.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from engine.evidence.deviates import PRIOR_FAILURES
from engine.growth.models import CONSTANT, CROW_AMSAA, DELAYED_S, GOEL_OKUMOTO, HORIZON, MUSA_OKUMOTO
from engine.growth.record import Record, binned
from engine.numeric import Floats, Indices

TAILS = (0.05, 0.95)
_STRETCHES = 24
# Each model has the same prior weight, spread over its values of b, with time in windows.
_CURVES = (
    (CONSTANT, np.ones(1)),
    (GOEL_OKUMOTO, np.geomspace(0.25, 12, 14)),
    (DELAYED_S, np.geomspace(0.5, 16, 14)),
    (MUSA_OKUMOTO, np.geomspace(0.5, 500, 14)),
    (CROW_AMSAA, np.geomspace(0.2, 4, 14)),
)
_PRIOR = np.concatenate([np.full(len(values), 1 / len(values)) for _, values in _CURVES])
# Relative variances over one window: of the level's random walk, and of noise that is gone after its stretch.
_DRIFT, _BURST = (grid.reshape(-1, 1) for grid in np.meshgrid([0, 0.3, 1.2], [0, 0.01, 0.04]))
# The lightest candidates, with this much weight in all, are dropped.
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True, eq=False)
class Prediction:
    """Each array has an entry per candidate. Hours ahead count from the window's end."""

    hours: float
    weight: Floats
    level: Floats
    """The mean of the factor on the curve."""
    spread: Floats
    """That factor's relative variance."""
    drift: Floats
    burst: Floats
    curve: Indices
    floor: float
    """The share of each curve that is flat: half a failure, so that no record claims a rate of 0."""

    @property
    def rate(self) -> float:
        """The mean of today's rate, per hour."""
        return float(self.weight @ self._rates(0.0))

    def chance_of_rate_within(self, rates: Any) -> Floats:
        """That today's rate is at most each of these."""
        return special.gammainc(1 / self.spread, np.divide.outer(rates, self._rates(0.0) * self.spread)) @ self.weight

    def rate_quantile(self, chance: float) -> float:
        means = self._rates(0.0) * self.spread
        centre = math.log(self.rate)

        def excess(log_rate: float) -> float:
            return float(special.gammainc(1 / self.spread, math.exp(log_rate) / means) @ self.weight) - chance

        return math.exp(_root(excess, centre, centre + math.copysign(0.5, chance - 0.5)))

    def failures(self, ahead: float) -> float:
        """The mean of the failures in the next hours."""
        return float(self.weight @ self._counts(ahead)[0])

    def chance_of_at_most(self, failures: int, ahead: float) -> float:
        means, sizes = self._counts(ahead)
        return float(special.betainc(sizes, failures + 1, sizes / (sizes + means)) @ self.weight)

    def failure_quantiles(self, ahead: float, chances: tuple[float, ...] = TAILS) -> tuple[int, ...]:
        """For each chance, the least count that is not exceeded with at least that chance."""
        means, sizes = self._counts(ahead)
        shares, mean = sizes / (sizes + means), float(self.weight @ means)

        def least(chance: float) -> int:
            low, high, count = -1, math.inf, round(mean)
            while high - low > 1:
                is_enough = special.betainc(sizes, count + 1, shares) @ self.weight >= chance
                low, high = (low, count) if is_enough else (count, high)
                count = 2 * count + 1 if high == math.inf else int(low + high) // 2
            return int(high)

        return tuple(map(least, chances))

    def hours_until(self, target: float, confidence: float) -> float | None:
        """Until the rate is within the target with this chance. None if that is not foreseen.

        Each curve goes on from today's level. Further drift is left out: nothing says in which direction it will go.
        """

        def excess(windows: float) -> float:
            scales = self._rates(windows) * self.spread
            return float(special.gammainc(1 / self.spread, target / scales) @ self.weight) - confidence

        earlier = 0.0
        for windows in (0.0, *np.geomspace(0.1, HORIZON, 10).tolist()):
            if excess(windows) >= 0:
                return self.hours * _root(excess, earlier, windows, 1e-4) if windows else 0.0
            earlier = windows
        return None

    def _rates(self, windows_ahead: float) -> Floats:
        at = 1 + windows_ahead
        slopes = np.concatenate([np.exp(model.log_slope(at, b)) / model.shape(1.0, b) for model, b in _CURVES])
        # Past the window the floor sinks as the half failure is spread over more time.
        return self.level * ((1 - self.floor) * slopes[self.curve] + self.floor / at) / self.hours

    def _counts(self, ahead: float) -> tuple[Floats, Floats]:
        """The mean and the size of each negative binomial."""
        windows = ahead / self.hours
        rise = (1 - self.floor) * _increases(np.array([1.0, 1 + windows]))[self.curve, 0]
        # A burst lasts no less than a stretch. The mean of a random walk has a third of the variance of its end.
        noise = self.drift * windows / 3 + self.burst / max(windows, 1 / _STRETCHES)
        return self.level * (rise + self.floor * math.log1p(windows)), 1 / ((1 + self.spread) * (1 + noise) - 1)


def constant_rate(record: Record) -> Prediction:
    """For too few failures: the rate is Gamma(n + ½, T), as for test evidence."""
    shape, none = np.array([record.failures + PRIOR_FAILURES]), np.zeros(1)
    return Prediction(record.hours, np.ones(1), shape, 1 / shape, none, none, np.zeros(1, dtype=np.intp), 0.0)


def predict(record: Record) -> Prediction:
    edges, counts = binned(record, _STRETCHES)
    edges, total = edges / record.hours, record.failures + PRIOR_FAILURES
    lengths, floor = np.diff(edges), PRIOR_FAILURES / total
    shares = (1 - floor) * _increases(edges) + floor * lengths
    # The level starts at what the record shows, with the weight of half a failure.
    level, spread = np.full((len(_DRIFT), len(_PRIOR)), total), np.full((len(_DRIFT), 1), 1 / PRIOR_FAILURES)
    score = np.log(_PRIOR)
    for count, length, share in zip(counts.tolist(), lengths.tolist(), shares.T, strict=True):
        spread = spread + _DRIFT * (length / 2)
        mean, noise = level * share, _BURST / length * (1 + spread)
        size = 1 / (spread + noise)
        score = score + special.gammaln(size + count) - special.gammaln(size)
        score += count * np.log(mean / size) - (size + count) * np.log1p(mean / size)
        dispersion = 1 + mean * noise
        level = level * (dispersion + spread * count) / (dispersion + spread * mean)
        spread = 1 / (1 / spread + count / dispersion) + _DRIFT * (length / 2)
    weight = special.softmax(score.ravel())
    order = np.argsort(weight, kind="stable")
    kept = order[weight[order].cumsum() > _NEGLIGIBLE]
    kind, curve = np.divmod(kept, len(_PRIOR))
    weight = weight[kept] / weight[kept].sum()
    return Prediction(
        record.hours, weight, level[kind, curve], spread[kind, curve], _DRIFT[kind, 0], _BURST[kind, 0], curve, floor
    )


def _increases(edges: Floats) -> Floats:
    """A row per curve: its rise in each stretch, as a share of its rise in the window."""
    starts, ends = edges[:-1], edges[1:]
    return np.vstack([model.increase(starts, ends, b[:, None]) / model.shape(1.0, b[:, None]) for model, b in _CURVES])


def _root(function: Callable[[float], float], near: float, far: float, tolerance: float = 1e-9) -> float:
    """Of a rising function. The two guesses move apart until they hold it between them."""
    from scipy.optimize import brentq  # Slow to import.

    low, high = sorted((near, far))
    while function(low) > 0:
        low, high = low - 2 * (high - low), low
    while function(high) < 0:
        low, high = high, high + 2 * (high - low)
    return float(brentq(function, low, high, xtol=tolerance))
