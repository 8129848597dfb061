"""Laplace's test for a trend."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.growth.record import Record, Times

FEWEST_FAILURES = 5
CRITICAL_VALUE = 1.96


@dataclass(frozen=True)
class Trend:
    laplace: float | None
    """Standard normal if the rate is constant. None without failures, or with a single period."""
    verdict: Literal["improving", "steady", "worsening", "too few"]


def trend_of(record: Record) -> Trend:
    statistic = laplace(record)
    if statistic is None or record.failures < FEWEST_FAILURES:
        return Trend(statistic, "too few")
    if abs(statistic) <= CRITICAL_VALUE:
        return Trend(statistic, "steady")
    return Trend(statistic, "improving" if statistic < 0 else "worsening")


def laplace(record: Record) -> float | None:
    """How far the mean time of the failures is from the window's middle. A period's failures stand at its middle."""
    if not (count := record.failures):
        return None
    if isinstance(record, Times):
        return float((record.times.mean() / record.hours - 0.5) * math.sqrt(12 * count))
    if len(record.ends) < 2:
        return None
    edges = record.edges / record.hours
    offsets = (edges[1:] + edges[:-1]) / 2 - 0.5
    return float(record.counts @ offsets / math.sqrt(count * (np.diff(edges) @ offsets**2)))
