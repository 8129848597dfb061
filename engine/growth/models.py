"""The growth models, which are Poisson processes with mean a·shape(t, b), and their maximum-likelihood fits.

Time is scaled to a window of 1. Given b the best a is n / shape(1, b), so each fit is a search in one variable.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from engine.growth.record import Counts, Record, Times
from engine.growth.trend import FEWEST_FAILURES
from engine.numeric import Floats

# In windows. No date further ahead is given.
HORIZON = 100
_STEPS_PER_DECADE = 3
# A maximum must stand out from the likelihood's limits by more than rounding.
_NOISE = 1e-9


@dataclass(frozen=True)
class Model:
    """Its functions broadcast over t and b."""

    key: str
    shape: Callable[[Any, Any], Floats]
    increase: Callable[[Any, Any, Any], Floats]
    """shape(end) − shape(start), without cancellation where the shape has levelled off."""
    log_slope: Callable[[Any, Any], Floats]
    searched: tuple[float, float] = (1e-6, 1e9)
    """The range of b. Outside it the model cannot be told from its limit."""


def _delayed_increase(start: Any, end: Any, b: Any) -> Floats:
    return np.exp(-b * start) * (special.gammainc(2, b * (end - start)) - b * start * np.expm1(-b * (end - start)))


GOEL_OKUMOTO = Model(
    "goel_okumoto",
    lambda t, b: -np.expm1(-b * t),
    lambda start, end, b: -np.exp(-b * start) * np.expm1(-b * (end - start)),
    lambda t, b: np.log(b) - b * t,
)
DELAYED_S = Model(
    "delayed_s",
    lambda t, b: special.gammainc(2, b * t),
    _delayed_increase,
    lambda t, b: 2 * np.log(b) + np.log(t) - b * t,
)
MUSA_OKUMOTO = Model(
    "musa_okumoto",
    lambda t, b: np.log1p(b * t),
    lambda start, end, b: np.log1p(b * (end - start) / (1 + b * start)),
    lambda t, b: np.log(b) - np.log1p(b * t),
    (1e-6, 1e15),
)
CROW_AMSAA = Model(
    "crow_amsaa",
    lambda t, b: t**b,
    lambda start, end, b: end**b - start**b,
    lambda t, b: np.log(b) + (b - 1) * np.log(t),
    (1e-3, 50),
)
CONSTANT = Model("constant", CROW_AMSAA.shape, CROW_AMSAA.increase, lambda t, b: 0.0 * (t + b))
GROWTH_MODELS = (GOEL_OKUMOTO, DELAYED_S, MUSA_OKUMOTO, CROW_AMSAA)
MODELS = (CONSTANT, *GROWTH_MODELS)


@dataclass(frozen=True)
class Fit:
    """With t in hours."""

    key: str
    a: float
    b: float
    log_likelihood: float
    rate_now: float

    @property
    def aic(self) -> float:
        return 2 * (1 if self.key == CONSTANT.key else 2) - 2 * self.log_likelihood

    def mean(self, hours: Floats) -> Floats:
        """The failures expected by then."""
        return self.a * self._model.shape(hours, self.b)

    def hours_until(self, rate: float, now: float) -> float | None:
        """Until its curve is down to this rate, if that is within `HORIZON` windows."""
        from scipy import optimize  # Slow to import, and only one table needs it.

        def excess(hours: float) -> float:
            return math.log(self.a) - math.log(rate) + float(self._model.log_slope(hours, self.b))

        if not self.a or excess(now) <= 0:
            return 0.0
        end = now * (1 + HORIZON)
        return None if excess(end) > 0 else float(optimize.brentq(excess, now, end)) - now

    @property
    def _model(self) -> Model:
        return next(model for model in MODELS if model.key == self.key)


def fit_all(record: Record) -> dict[str, Fit | None]:
    return {model.key: fit(model, record) for model in MODELS}


def fit(model: Model, record: Record) -> Fit | None:
    """None if the likelihood has no finite maximum, or the failures are too few for a curve."""
    count, hours = record.failures, record.hours
    if model is not CONSTANT and count < FEWEST_FAILURES:
        return None
    with np.errstate(divide="ignore", under="ignore"):
        found = _best_for_times(model, record) if isinstance(record, Times) else _best_for_counts(model, record)
    if found is None:
        return None
    b, profile = found
    a = count / float(model.shape(1.0, b))
    likelihood = profile + (count * math.log(count) if count else 0.0) - count
    likelihood -= count * math.log(hours) if isinstance(record, Times) else special.gammaln(record.counts + 1).sum()
    rate = a * math.exp(model.log_slope(1.0, b)) / hours
    if model in (CONSTANT, CROW_AMSAA):
        # Outside this range, a = n/T^b does not fit in a float.
        return Fit(model.key, a / hours**b, b, float(likelihood), rate) if abs(b * math.log(hours)) < 650 else None
    return Fit(model.key, a, b / hours, float(likelihood), rate)


def _best_for_times(model: Model, record: Times) -> tuple[float, float] | None:
    """b, and Σ ln(shape′(tᵢ)/shape(1)) there."""
    if model is CONSTANT:
        return 1.0, 0.0
    times, count = record.times / record.hours, record.failures
    # A failure at time 0 makes the likelihood 0 or unbounded.
    if times[0] == 0 and model is not GOEL_OKUMOTO:
        return None
    if model is MUSA_OKUMOTO:
        return _maximum(
            lambda b: count * np.log(b / np.log1p(b)) - np.log1p(np.multiply.outer(b, times)).sum(-1), model
        )
    logs = 0.0 if model is GOEL_OKUMOTO else float(np.log(times).sum())
    if model is CROW_AMSAA:
        b = -count / logs if logs else math.inf
        return (b, count * math.log(b) + (b - 1) * logs) if b < model.searched[1] else None
    total, power = float(times.sum()), 1 if model is GOEL_OKUMOTO else 2
    return _maximum(lambda b: count * np.log(b**power / model.shape(1.0, b)) - b * total + logs, model)


def _best_for_counts(model: Model, record: Counts) -> tuple[float, float] | None:
    """b, and Σ nᵢ·ln(Δshapeᵢ/shape(1)) there."""
    edges, has_failures = record.edges / record.hours, record.counts > 0
    starts, ends, counts = edges[:-1][has_failures], edges[1:][has_failures], record.counts[has_failures]

    def profile(b: Any) -> Floats:
        b = np.asarray(b)[..., None]
        return np.log(model.increase(starts, ends, b) / model.shape(1.0, b)) @ counts

    return (1.0, float(profile(1.0))) if model is CONSTANT else _maximum(profile, model)


def _maximum(profile: Callable[[Any], Floats], model: Model) -> tuple[float, float] | None:
    """A grid finds the highest peak, since there may be two, and Brent's method its top."""
    from scipy.optimize import minimize_scalar  # Slow to import.

    low, high = np.log(model.searched)
    grid = np.linspace(low, high, round(_STEPS_PER_DECADE * (high - low) / math.log(10)))
    values = np.maximum(profile(np.exp(grid)), -1e300)
    peak = int(values.argmax())
    around = grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)]
    best = minimize_scalar(
        lambda x: -max(float(profile(math.exp(x))), -1e100), bounds=around, method="bounded", options={"xatol": 1e-7}
    )
    is_inside = -best.fun > max(values[0], values[-1], -1e100) + _NOISE * (1 + abs(best.fun))
    return (math.exp(best.x), -float(best.fun)) if is_inside else None
