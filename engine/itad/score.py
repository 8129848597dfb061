"""Reliscope's own score: it exists everywhere, and rises whenever any metric improves."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.numeric import Floats

# Fitted to the paper's one printed result, 0.615.
BASE = 0.693
# The peaks of each metric's published terms (C gets the missing MH at 4), and the steps that each costs.
STEPS = {
    "D": ((0, 0.5, 0.75, 1.2, 3), (0, 1, 2, 4, 8)),
    "I": ((0, 1.15, 1.95, 2.55, 8), (0, 1, 2, 4, 8)),
    "C": ((0, 1.9, 3.25, 4, 8), (0, 0.5, 1, 4, 8)),
    "F": ((0, 0.5, 0.75, 1, 6), (0, 1, 2, 4, 8)),
}
# Where the published output terms cross.
HIGH_ABOVE, LOW_BELOW = 4 / 7, 0.24

_CURVES = [(np.array(peaks, dtype=float), BASE ** np.array(steps, dtype=float)) for peaks, steps in STEPS.values()]


def factors(metrics: Sequence[ArrayLike]) -> list[Floats]:
    """For D, I, C and F, each a number or an array."""
    return [np.interp(np.asarray(values), *curve) for values, curve in zip(metrics, _CURVES, strict=True)]


def score(metrics: Sequence[ArrayLike]) -> Floats:
    d, i, c, f = factors(metrics)
    return d * i * c * f


def band(reliability: float) -> str:
    return "high" if reliability > HIGH_ABOVE else "low" if reliability < LOW_BELOW else "medium"


def reaches(value: float, target: float) -> bool:
    """Floating-point noise must not turn an exact hit into a miss."""
    return value >= target * (1 - 1e-12)
