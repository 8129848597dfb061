"""Closed forms for the redundant architectures. Each gives reliability and unreliability, both computed directly."""

import math

import numpy as np
from scipy import special

from engine.numeric import Floats

Chances = tuple[Floats, Floats]

# e^(−2x(1 − c)) has underflowed by here.
_LARGEST_UNCOMPENSATED = 400


def single(x: Floats) -> Chances:
    """`x` is the exposure λt, here and below."""
    return np.exp(-x), -np.expm1(-x)


def k_out_of_n(k: int, n: int, x: Floats) -> Chances:
    p, q = single(x)
    return special.betainc(k, n - k + 1, p), special.betainc(n - k + 1, k, q)


def two_of_three(x1: Floats, x2: Floats, x3: Floats) -> Chances:
    works, fails = (a * b + a * c + b * c - 2 * a * b * c for a, b, c in zip(*map(single, (x1, x2, x3)), strict=True))
    return works, fails


def duplication(diagnosis: float, x: Floats) -> Chances:
    p, q = single(x)
    return p * p + 2 * diagnosis * p * q, q * q + 2 * (1 - diagnosis) * p * q


def compensated_tmr(c: float, x: Floats) -> Chances:
    """Three Poisson error counts m ≥ n ≥ r, survived with chance c^(n + r)."""
    if c == 1:
        return np.ones_like(x), np.zeros_like(x)
    works, fails = np.array([_compensated_at(c, exposure) for exposure in x.tolist()]).T
    return works, fails


def _compensated_at(c: float, x: float) -> tuple[float, float]:
    if x * (1 - c) > _LARGEST_UNCOMPENSATED:
        return 0.0, 1.0
    m = np.arange(max(int(c * x - 12 * math.sqrt(x)), 0), int(x + 12 * math.sqrt(x) + 30))
    poisson = np.exp(special.xlogy(m, x) - x - special.gammaln(m + 1))
    masked = poisson * c**m
    exposed = poisson - masked
    fewer_masked, fewer_exposed = (np.append(0.0, np.cumsum(terms[:-1])) for terms in (masked, exposed))
    # The triple series, summed over the largest count m: one, two or all three of the ASTs have that many errors.
    works = 3 * fewer_masked**2 + 3 * fewer_masked * masked + masked**2
    # The same sum with c = 1, less `works`, multiplied out so that nothing cancels.
    fails = 3 * fewer_exposed * (fewer_exposed + 2 * fewer_masked + poisson) + exposed * (
        3 * fewer_masked + poisson + masked
    )
    return min(float(poisson @ works), 1.0), min(float(poisson @ fails), 1.0)


def standby(primary: Floats, waiting: Floats, running: Floats) -> Chances:
    """R1(t) + ∫ f1(τ)·R2,standby(τ)·R2(t − τ) dτ, from the primary's exposure and the spare's two."""
    first = primary + waiting
    works = np.exp(-primary) + primary * np.exp(-np.minimum(first, running)) * special.exprel(-np.abs(first - running))
    # Either the waiting spare fails and then the primary, or the primary and then the running spare.
    fails = waiting * _both_over(first, primary) + primary * _both_over(first, running)
    return works, np.divide(fails, first, out=np.zeros_like(fails), where=first > 0)


def _both_over(a: Floats, b: Floats) -> Floats:
    """The chance that two exponential stages with these exposures, one after the other, have both ended."""
    low, high = np.minimum(a, b), np.maximum(a, b)
    direct = -np.expm1(-low) - low * np.exp(-low) * special.exprel(low - high)
    # That cancels for short times, where the Taylor series is quick.
    u, v = np.minimum(low, 0.1), np.minimum(high, 0.1)
    series, power_sum = np.zeros_like(u), np.ones_like(u)
    for n in range(12):
        series += (-1) ** n * power_sum / math.factorial(n + 2)
        power_sum = power_sum * u + v ** (n + 1)
    return np.where(high < 0.1, u * v * series, direct)
