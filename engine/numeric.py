"""The array types and the arithmetic on typed probabilities that all methods share."""

import math
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def typed_complement(probability: float) -> float:
    """1 − p for a p that was typed. It is taken in decimal, where 0.999999999 is exact."""
    return float(1 - Decimal(repr(float(probability))))


def typed_loss(probability: float) -> float:
    """−ln p for a p that was typed."""
    if probability > 0.5:
        return -math.log1p(-typed_complement(probability))
    return -math.log(probability) if probability > 0 else math.inf
