"""A costly smooth function at thousands of points, from a few dozen evaluations."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev

from engine.numeric import Floats

_DEGREE = 12
# On the logarithm, so it is a relative error.
_TOLERANCE = 1e-6


def interpolated(function: Callable[[float], float], points: Floats) -> Floats:
    """A positive function of a positive number, by Chebyshev polynomials in log–log.

    A range is halved until its polynomial has converged, or holds so few points that they are evaluated directly.
    """

    def exactly(logs: Floats) -> Floats:
        return np.log([function(point) for point in np.exp(logs).tolist()])

    def within(logs: Floats) -> Floats:
        if len(logs) <= _DEGREE + 1:
            return exactly(logs)
        polynomial = Chebyshev.interpolate(exactly, _DEGREE, [logs[0], logs[-1]])
        if np.abs(polynomial.coef[-3:]).sum() <= _TOLERANCE:
            return polynomial(logs)
        middle = np.searchsorted(logs, (logs[0] + logs[-1]) / 2)
        return np.concatenate([within(logs[:middle]), within(logs[middle:])])

    distinct, position = np.unique(np.log(points), return_inverse=True)
    return np.exp(within(distinct))[position]
