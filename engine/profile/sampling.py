"""Mission reliability for each sample of the uncertain rates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from engine.evidence import SAMPLES, Belief, Blend, Sampled, Unsampled, limits
from engine.evidence.intervals import SAMPLING, interval, past_limit
from engine.numeric import Floats
from engine.profile.toolset import Toolset
from engine.progress import Progress

_BELIEFS_AT_ONCE = 100


@dataclass(frozen=True, eq=False)
class UncertainExposure:
    """A profile's exposure is linear in the rates, with or without time windows."""

    tools: Mapping[str, Blend]
    """Of each uncertain tool's rate, by name."""
    beliefs: Sequence[Belief]
    by_profile: sparse.csr_array | Unsampled
    """A row for each profile: its mean exposure to each belief, and last to the exact rates."""

    def sample(self, probability: Floats, progress: Progress) -> Sampled | Unsampled:
        if isinstance(self.by_profile, Unsampled):
            return self.by_profile
        means = self.by_profile.toarray()
        exposure = np.repeat(means[:, -1:], SAMPLES, axis=1)
        for first in range(0, len(self.beliefs), _BELIEFS_AT_ONCE):
            progress.report(0.7 + 0.2 * first / len(self.beliefs), SAMPLING)
            factors = np.array([belief.factors() for belief in self.beliefs[first : first + _BELIEFS_AT_ONCE]])
            exposure += means[:, first : first + len(factors)] @ factors
        failure, success = probability @ -np.expm1(-exposure), probability @ np.exp(-exposure)
        return Sampled(np.minimum(failure, 1.0), np.minimum(success, 1.0))

    def rate_intervals(self, rates: pd.Series, progress: Progress) -> dict[str, tuple[float, float]]:
        """`rates` are the point values, by tool."""
        intervals = {}
        for name, blend in () if isinstance(self.by_profile, Unsampled) else self.tools.items():
            progress.report(0.9)
            intervals[name] = interval(rates[name] * blend.factors())
        return intervals


def uncertain_exposure(
    toolset: Toolset, profiles: int, by_profile: Callable[[sparse.coo_array], sparse.coo_array]
) -> UncertainExposure:
    """`by_profile` adds up rows by listing as each profile runs them."""
    tools, blends = toolset.beliefs.tools, toolset.beliefs.blends
    beliefs = [belief for blend in tools.values() for belief in blend.beliefs]
    if stop := past_limit(
        (len(beliefs), limits.MAX_UNCERTAIN_VALUES, "uncertain rates"), (profiles, limits.MAX_PROFILES, "profiles")
    ):
        return UncertainExposure(tools, beliefs, stop)
    column_of: dict[Belief | None, int] = {belief: index for index, belief in enumerate([*beliefs, None])}
    entries = [(row, column_of[belief], share) for row, blend in enumerate(blends) for belief, share in blend.shares]
    row, column, share = zip(*entries, strict=True)
    shares = sparse.csr_array((share, (row, column)), (len(blends), len(column_of)))
    by_blend = sparse.coo_array(
        (toolset.modules["exposure"].to_numpy(), (toolset.listing_of_row, toolset.beliefs.blend_of_row)),
        (len(toolset.listings), len(blends)),
    )
    return UncertainExposure(tools, beliefs, by_profile(by_blend).tocsr() @ shares)
