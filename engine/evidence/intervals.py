"""What the samples of a result say: its interval, and how far the sampling can be trusted with it."""

import math
from dataclasses import dataclass

import numpy as np

from engine.numeric import Floats

LEVEL = 0.9
SAMPLING = "Working out how sure the result is"
_TAILS = np.array([0.05, 0.95])


@dataclass(frozen=True, eq=False)
class Sampled:
    """For each sample, the chance of failure and that of success, both computed directly."""

    failure: Floats
    success: Floats

    @staticmethod
    def of_losses(losses: Floats) -> "Sampled":
        """A loss is −ln of the chance of success."""
        return Sampled(-np.expm1(-losses), np.exp(-losses))


@dataclass(frozen=True)
class Unsampled:
    """The inputs are uncertain, but sampling them would pass a limit on the work."""

    reason: str


def past_limit(*counts: tuple[int, int, str]) -> Unsampled | None:
    """Each count comes with its limit and its noun."""
    for count, limit, noun in counts:
        if count > limit:
            return Unsampled(f"there are {count:,} {noun}, and the limit for sampling is {limit:,}")
    return None


def interval(samples: Floats) -> tuple[float, float]:
    """The 5th and the 95th percentile. Hazen's rule puts each sample at the middle of its slice."""
    low, high = np.quantile(samples, _TAILS, method="hazen").tolist()
    return low, high


def standard_errors(samples: Floats) -> tuple[float, float]:
    """Of each end of `interval`, from the binomial scatter of its rank. Latin hypercube sampling does no worse."""
    scatter = math.sqrt(_TAILS.prod() / len(samples))
    low, high = ((np.quantile(samples, _TAILS + scatter) - np.quantile(samples, _TAILS - scatter)) / 2).tolist()
    return low, high
