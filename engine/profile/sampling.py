"""Mission reliability for each sample of the uncertain rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from engine.evidence import SAMPLES, Belief, Blend, Sampled, Unsampled, limits
from engine.evidence.intervals import past_limit
from engine.numeric import Floats

_BELIEFS_AT_ONCE = 200


@dataclass(frozen=True, eq=False)
class UncertainExposure:
    """A profile's exposure is linear in the rates, with or without time windows."""

    tools: Mapping[str, Blend]
    """Of each uncertain tool's rate, by name."""
    beliefs: Sequence[Belief]
    by_profile: sparse.csc_array
    """A row for each profile: its mean exposure to each belief, and last to the exact rates."""

    def sample(self, probability: Floats) -> Sampled | Unsampled:
        if stop := past_limit(
            (len(self.beliefs), limits.MAX_UNCERTAIN_VALUES, "uncertain rates"),
            (len(probability), limits.MAX_PROFILES, "profiles"),
        ):
            return stop
        means = self.by_profile.toarray()
        exposure = np.repeat(means[:, -1:], SAMPLES, axis=1)
        for first in range(0, len(self.beliefs), _BELIEFS_AT_ONCE):
            factors = np.array([belief.factors() for belief in self.beliefs[first : first + _BELIEFS_AT_ONCE]])
            exposure += means[:, first : first + len(factors)] @ factors
        failure, success = probability @ -np.expm1(-exposure), probability @ np.exp(-exposure)
        return Sampled(np.minimum(failure, 1.0), np.minimum(success, 1.0))
