"""Mission reliability for each sample of the uncertain rates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from engine.evidence import SAMPLES, Sampled, Unsampled, WeightedSum, limits
from engine.evidence.intervals import SAMPLING, interval, past_limit
from engine.links import Distribution
from engine.numeric import Floats, Mask
from engine.profile.calls import after_retries
from engine.profile.toolset import Toolset
from engine.progress import Progress

_DEVIATES_AT_ONCE = 100


@dataclass(frozen=True, eq=False)
class _Retried:
    """An uncertain tool with some number of retries."""

    factor: WeightedSum
    per_try: float
    tries: float
    calls: Floats
    """By profile, over all copies."""


@dataclass(frozen=True, eq=False)
class UncertainExposure:
    """A profile's exposure is linear in the rates, with or without time windows, except for tools with retries."""

    tools: Mapping[str, WeightedSum]
    """Of each uncertain tool's rate, by name."""
    deviates: Sequence[Distribution]
    by_profile: sparse.csr_array | Unsampled
    """A row for each profile: its mean exposure to each deviate, and last to the exact rates."""
    retried: Sequence[_Retried] = ()
    """These are not in `by_profile`."""

    def sample(self, probability: Floats, progress: Progress) -> Sampled | Unsampled:
        if isinstance(exposure := self.exposures(progress), Unsampled):
            return exposure
        failure, success = probability @ -np.expm1(-exposure), probability @ np.exp(-exposure)
        return Sampled(np.minimum(failure, 1.0), np.minimum(success, 1.0))

    def exposures(self, progress: Progress) -> Floats | Unsampled:
        """A row for each profile, and a column for each sample."""
        if isinstance(self.by_profile, Unsampled):
            return self.by_profile
        means = self.by_profile.toarray()
        exposure = np.repeat(means[:, -1:], SAMPLES, axis=1)
        for first in range(0, len(self.deviates), _DEVIATES_AT_ONCE):
            progress.report(0.7 + 0.2 * first / len(self.deviates), SAMPLING)
            factors = np.array([deviate.samples() for deviate in self.deviates[first : first + _DEVIATES_AT_ONCE]])
            exposure += means[:, first : first + len(factors)] @ factors
        for tool in self.retried:
            progress.report(0.9, SAMPLING)
            callers = np.flatnonzero(tool.calls)
            per_call = after_retries(tool.per_try * tool.factor.samples(), tool.tries)
            exposure[callers] += np.outer(tool.calls[callers], per_call)
        return exposure

    def intervals(self, values: pd.Series, progress: Progress) -> dict[str, tuple[float, float]]:
        """Of those of these point values, by tool, that are uncertain."""
        intervals = {}
        for name, weighted in () if isinstance(self.by_profile, Unsampled) else self.tools.items():
            progress.report(0.9)
            if name in values.index:
                intervals[name] = interval(values[name] * weighted.samples())
        return intervals


def uncertain_exposure(
    toolset: Toolset, profiles: int, by_profile: Callable[[sparse.coo_array], sparse.coo_array]
) -> UncertainExposure:
    """`by_profile` adds up rows by listing as each profile runs them."""
    tools, sums = toolset.uncertain_rates.tools, toolset.uncertain_rates.sums
    # Two tools may be linked to one rate.
    deviates = list(dict.fromkeys(deviate for weighted in tools.values() for deviate in weighted.deviates))
    if stop := past_limit(
        (len(deviates), limits.MAX_UNCERTAIN_VALUES, "uncertain rates"), (profiles, limits.MAX_PROFILES, "profiles")
    ):
        return UncertainExposure(tools, deviates, stop)
    column_of: dict[Distribution | None, int] = {deviate: index for index, deviate in enumerate([*deviates, None])}
    entries = [
        (row, column_of[deviate], share) for row, weighted in enumerate(sums) for deviate, share in weighted.shares
    ]
    row, column, share = zip(*entries, strict=True)
    shares = sparse.csr_array((share, (row, column)), (len(sums), len(column_of)))
    modules = toolset.modules
    is_retried = (modules["tries"] > 1).to_numpy(copy=True)
    is_retried[is_retried] = modules["ast"][is_retried].isin(list(tools))
    by_sum = sparse.coo_array(
        (np.where(is_retried, 0.0, modules["exposure"]), (toolset.listing_of_row, toolset.uncertain_rates.sum_of_row)),
        (len(toolset.listings), len(sums)),
    )
    retried = _retried(toolset, is_retried, by_profile) if is_retried.any() else ()
    return UncertainExposure(tools, deviates, by_profile(by_sum).tocsr() @ shares, retried)


def _retried(
    toolset: Toolset, rows: Mask, by_profile: Callable[[sparse.coo_array], sparse.coo_array]
) -> list[_Retried]:
    by_listing = toolset.modules[rows].groupby(toolset.listing_of_row[rows])
    listings = by_listing[["ast", "tries", "calls", "copies"]].first().assign(per_try=by_listing["per_try"].sum())
    groups = listings.groupby(["ast", "tries"])
    calls = sparse.coo_array(
        (listings["calls"] * listings["copies"], (listings.index, groups.ngroup())),
        (len(toolset.listings), len(groups)),
    )
    totals = by_profile(calls).toarray().T
    return [
        _Retried(toolset.uncertain_rates.tools[name], per_try, tries, total)
        for ((name, tries), per_try), total in zip(groups["per_try"].first().items(), totals, strict=True)
    ]
