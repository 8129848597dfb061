"""The distribution of an uncertain value, and its seeded samples."""

import hashlib
import json
import math
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

from engine.evidence import limits
from engine.links import Distribution, SamplingLimit
from engine.numeric import Floats

SAMPLES = 10_000
# Jeffreys' prior for a Poisson rate is worth half a failure.
PRIOR_FAILURES = 0.5
# The standard normal's 95th percentile.
_Z95 = 1.6448536269514722
# Gives a gamma quantile to 10 digits, far quicker than inverting the distribution for every sample.
_QUANTILE_DEGREE = 40
UNCERTAIN_RATES = SamplingLimit("uncertain linked rates", limits.MAX_UNCERTAIN_VALUES)


@dataclass(frozen=True)
class Deviate:
    """A random factor with a mean of 1 on a point value. Either `failures` or `error_factor` is set."""

    name: tuple[str, ...]
    """The seed. Deviates of one name are high and low together, and those of different names are independent."""
    failures: float | None = None
    error_factor: float | None = None
    runs: float | None = None
    """If the failures were counted in runs, not hours. The value is then −ln(1 − q), with q the chance per run."""

    def samples(self) -> Floats:
        """For each sample, the value over its mean.

        This is Latin hypercube sampling: the samples are the midpoints of equally likely slices, shuffled.
        """
        if self.runs is not None and self.failures is not None:
            return in_seeded_order(self.name, _quantiles_per_run(self.failures, self.runs))
        return in_seeded_order(self.name, _quantiles(self.failures, self.error_factor))

    def effort(self) -> Counter[SamplingLimit]:
        return Counter([UNCERTAIN_RATES])

    def chance_above(self, factor: float) -> float:
        """The chance that a value with an error factor passes `factor` times its mean."""
        sigma = _sigma(self.error_factor)
        return math.erfc((math.log(factor) / sigma + sigma / 2) / math.sqrt(2)) / 2 if sigma else float(factor < 1)


@dataclass(frozen=True)
class WeightedSum:
    """A sum of values, such as a tool's modules: each deviate with its share of the mean. None is the exact part."""

    shares: tuple[tuple[Distribution | None, float], ...]
    """Each distribution has a mean of 1."""
    description: str = field(default="", compare=False)

    @property
    def deviates(self) -> list[Distribution]:
        return [deviate for deviate, _ in self.shares if deviate]

    def samples(self) -> Floats:
        total = np.zeros(SAMPLES)
        for deviate, share in self.shares:
            total += share * deviate.samples() if deviate else share
        return total

    def effort(self) -> Counter[SamplingLimit]:
        return sum((deviate.effort() for deviate in self.deviates), Counter())


def in_seeded_order(name: tuple[str, ...], quantiles: Floats) -> Floats:
    """The same order for the same name, and an independent one for any other."""
    return quantiles.take(_shuffle(hashlib.sha256(json.dumps(name).encode()).digest()))


def _sigma(error_factor: float | None) -> float:
    return math.log(error_factor or 1.0) / _Z95


@lru_cache(maxsize=512)
def _shuffle(seed: bytes) -> NDArray[np.integer]:
    """Every edit samples the same names again. The cache holds 10 MB at most."""
    # NumPy promises a fixed stream for the bit generator, but not for its own shuffles.
    keys = np.random.PCG64(int.from_bytes(seed)).random_raw(SAMPLES)
    return np.argsort(keys).astype(np.min_scalar_type(SAMPLES))


@lru_cache(maxsize=64)
def _quantiles(failures: float | None, error_factor: float | None) -> Floats:
    from scipy import special  # Slow to import, and only sampling needs it.

    scores = special.ndtri((np.arange(SAMPLES) + 0.5) / SAMPLES)
    if failures is None:
        sigma = _sigma(error_factor)
        return np.exp(sigma * scores - sigma**2 / 2)
    shape = failures + PRIOR_FAILURES
    logarithm = Chebyshev.interpolate(
        lambda score: np.log(special.gammaincinv(shape, special.ndtr(score)) / shape),
        _QUANTILE_DEGREE,
        [scores[0], scores[-1]],
    )
    return np.exp(logarithm(scores))


@lru_cache(maxsize=64)
def _quantiles_per_run(failures: float, runs: float) -> Floats:
    """Of −ln(1 − q) for q from Beta(n + ½, N − n + ½), over its value at the mean q."""
    from scipy import special  # Slow to import, and only sampling needs it.

    failed, passed = failures + PRIOR_FAILURES, runs - failures + PRIOR_FAILURES

    def exposure(scores: Floats) -> Floats:
        """From whichever of q and 1 − q is the smaller, since that one holds the digits."""
        if failed <= passed:
            return -np.log1p(-special.betaincinv(failed, passed, special.ndtr(scores)))
        return -np.log(special.betaincinv(passed, failed, special.ndtr(-scores)))

    scores = special.ndtri((np.arange(SAMPLES) + 0.5) / SAMPLES)
    logarithm = Chebyshev.interpolate(lambda at: np.log(exposure(at)), _QUANTILE_DEGREE, [scores[0], scores[-1]])
    return np.exp(logarithm(scores)) / math.log1p(failed / passed)
