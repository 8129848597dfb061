"""The chance that a subsystem with m spares lasts, kept as its loss −ln P(m), which adds up over a series system.

One law covers every mode. With r working units of exposure x = λt, and spares of exposure s = λ_standby·t, the
subsystem lasts when a negative binomial count of shape r·x/s and chance 1 − e^(−s) is at most m. Active spares have
s = x, which is r out of r + m; cold spares are the limit s → 0, a Poisson count of mean r·x.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.numeric import Floats, Indices

# Past this shape the count is Poisson to the last bit.
_POISSON_SHAPE = 1e26
# Past this loss, P(m) or e^(−s) is too close to underflow for the library's functions.
_LARGEST_DIRECT_LOSS = 600.0
# What can fail never gets a loss of 0.
_SMALLEST_LOSS = 1e-300


def losses(working: ArrayLike, standby: ArrayLike, spares: ArrayLike, *, rank_hopeless: bool = True) -> Floats:
    """−ln P(m), element by element, for the working units' total exposure r·x and one spare's exposure s.

    Without `rank_hopeless`, a P(m) below 10⁻²⁵⁰ may count as 0, which saves a series of m terms for each.
    """
    x, s, m = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in (working, standby, spares)))
    loss = x.copy()
    helped = (m > 0) & (x > 0) & np.isfinite(x)
    is_cold = s * _POISSON_SHAPE <= x
    with np.errstate(divide="ignore"):
        for chosen, law in ((helped & is_cold, _poisson), (helped & ~is_cold, _negative_binomial)):
            if chosen.any():
                loss[chosen] = np.maximum(law(x[chosen], s[chosen], m[chosen]), _SMALLEST_LOSS)
    by_series = helped & (((s > _LARGEST_DIRECT_LOSS) & (s > x)) | (rank_hopeless & (loss > _LARGEST_DIRECT_LOSS)))
    if by_series.any():
        loss[by_series] = _summed_in_logs(x[by_series], s[by_series], m[by_series].astype(np.intp))
    return loss


def _poisson(x: Floats, s: Floats, m: Floats) -> Floats:
    failure = special.gammainc(m + 1, x)
    loss, likely = -np.log1p(-failure), failure > 0.5
    loss[likely] = -np.log(special.gammaincc(m[likely] + 1, x[likely]))
    return loss


def _negative_binomial(x: Floats, s: Floats, m: Floats) -> Floats:
    # Where e^(−s) is small, 1 − e^(−s) has lost its digits, so the library is given the former.
    shape, p, q = x / s, np.exp(-s), -np.expm1(-s)
    frail = p < 0.1
    failure = special.betainc(m + 1, shape, q)
    failure[frail] = special.betaincc(shape[frail], m[frail] + 1, p[frail])
    loss, likely = -np.log1p(-failure), failure > 0.5
    by_p, by_q = likely & frail, likely & ~frail
    loss[by_p] = -np.log(special.betainc(shape[by_p], m[by_p] + 1, p[by_p]))
    loss[by_q] = -np.log(special.betaincc(m[by_q] + 1, shape[by_q], q[by_q]))
    return loss


def _summed_in_logs(x: Floats, s: Floats, m: Indices) -> Floats:
    """The series itself: its first term is e^(−x), and term k + 1 is term k times (x + k·s)·(1 − e^(−s))/s/(k + 1)."""
    loss = np.empty(len(x))
    edges = np.flatnonzero(np.r_[True, (x[1:] != x[:-1]) | (s[1:] != s[:-1]), True])
    for first, end in pairwise(edges):
        k = np.arange(m[first:end].max())
        ratios = (x[first] + k * s[first]) * special.exprel(-s[first]) / (k + 1)
        log_sums = np.logaddexp.accumulate(np.r_[0.0, np.cumsum(np.log(ratios))])
        loss[first:end] = x[first] - log_sums[m[first:end]]
    return loss
