"""Fits and the trend test, against closed forms and a direct search of the full likelihood."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from engine.growth.models import Fit, fit_all
from engine.growth.record import Counts, Times
from engine.growth.trend import trend_of

MEANS = {
    "goel_okumoto": lambda t, a, b: a * (1 - np.exp(-b * t)),
    "delayed_s": lambda t, a, b: a * (1 - (1 + b * t) * np.exp(-b * t)),
    "musa_okumoto": lambda t, a, b: a * np.log(1 + b * t),
    "crow_amsaa": lambda t, a, b: a * t**b,
}


def log_likelihood(record, mean, a, b):
    if isinstance(record, Counts):
        return stats.poisson.logpmf(record.counts, np.diff(mean(record.edges, a, b))).sum()
    # The complex step gives the derivative to full precision.
    return np.log(mean(record.times + 1e-20j, a, b).imag / 1e-20).sum() - mean(record.hours, a, b)


def improving(seed, grouped):
    draw = np.random.default_rng(seed)
    times = np.sort(-np.log1p(-0.95 * draw.random(60)) * 150)
    ends = np.cumsum(draw.uniform(20, 60, 14))
    ends *= 500 / ends[-1]
    return Counts(np.histogram(times, [0, *ends])[0].astype(float), ends) if grouped else Times(times, 500.0)


@settings(max_examples=8)
@given(st.integers(0, 1000), st.booleans())
def test_each_fit_is_the_maximum_of_the_full_likelihood(seed, grouped):
    record = improving(seed, grouped)
    for key, mean in MEANS.items():
        fit = fit_all(record)[key]
        start = np.log([3, 0.5] if key == "crow_amsaa" else [60, 0.01])
        best = optimize.minimize(
            lambda x, mean=mean: -log_likelihood(record, mean, *np.exp(x)),
            start,
            method="Nelder-Mead",
            options={"xatol": 1e-7, "fatol": 1e-10},
        )
        assert [fit.a, fit.b] == pytest.approx(np.exp(best.x), rel=1e-4)
        assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-7)
        assert fit.aic == pytest.approx(4 + 2 * best.fun, abs=1e-6)
        assert fit.rate_now == pytest.approx(mean(500 + 1e-20j, fit.a, fit.b).imag / 1e-20)


def test_the_constant_rate_is_failures_over_hours():
    fit = fit_all(Times(np.array([10.0, 30.0, 70.0]), 100.0))["constant"]
    assert (fit.a, fit.b, fit.rate_now) == (0.03, 1, 0.03)
    assert fit.aic == pytest.approx(2 - 2 * (3 * math.log(0.03) - 3))


def test_a_likelihood_without_a_finite_maximum_gives_no_fit():
    # Goel–Okumoto has one only if the mean time is before the middle, and the S-shape only if it is before 2/3.
    late = fit_all(Times(np.array([40.0, 50, 60, 62, 70]), 100.0))
    assert late["goel_okumoto"] is late["musa_okumoto"] is None
    assert late["delayed_s"]
    assert fit_all(Times(np.array([60.0, 65, 70, 80, 90]), 100.0))["delayed_s"] is None
    first_period = fit_all(Counts(np.array([9.0, 0, 0, 0]), np.arange(1.0, 5)))
    assert [key for key, fit in first_period.items() if fit] == ["constant"]


def test_laplace_for_times_and_for_equal_periods():
    times = np.array([5.0, 10, 15, 20, 30, 60])
    trend = trend_of(Times(times, 100.0))
    assert trend.laplace == pytest.approx((times.mean() - 50) / (100 / math.sqrt(12 * 6)))
    assert trend.verdict == "improving"
    trend = trend_of(Counts(np.array([1.0, 2, 6, 9]), 24 * np.arange(1.0, 5)))
    assert trend.laplace == pytest.approx((2 + 12 + 27 - 18 * 3 / 2) / math.sqrt(18 * 15 / 12))
    assert trend.verdict == "worsening"


def test_a_constant_rate_in_periods_of_unequal_length_has_no_trend():
    lengths = np.array([10.0, 80, 30, 5])
    assert trend_of(Counts(2 * lengths, lengths.cumsum())).laplace == pytest.approx(0, abs=1e-12)


def test_when_a_curve_is_down_to_a_rate():
    # Goel–Okumoto's rate is a·b·exp(−b·t).
    curve = Fit("goel_okumoto", 100, 0.01, 0, math.nan)
    assert curve.hours_until(0.1, 50) == pytest.approx(math.log(10) / 0.01 - 50)
    assert curve.hours_until(0.9, 50) == 0
    assert Fit("constant", 0.5, 1, 0, 0.5).hours_until(0.1, 50) is None
