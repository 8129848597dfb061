"""The predictive distribution, against closed forms and simulated records whose truth is known."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from engine.growth.demonstration import demonstration
from engine.growth.history import History
from engine.growth.links import TodaysRate
from engine.growth.record import Counts, Observed, Times


def history(times, hours, ahead=100.0, target=None):
    return History(Observed(Times(np.sort(np.array(times, dtype=float)), hours)), ahead, target)


def declining(draw, faults=200, decay=2.0, until=1.3):
    """Goel–Okumoto failures up to `until`, with a window of 1."""
    times = draw.exponential(1 / decay, draw.poisson(faults))
    return times[times <= until]


@pytest.mark.parametrize("times", [[], [120], [120, 700, 700, 900]])
def test_too_few_failures_give_the_gamma_of_test_evidence(times):
    found, shape = history(times, 1000.0, target=0.002), len(times) + 0.5
    rate, count = stats.gamma(shape, scale=1 / 1000), stats.nbinom(shape, 1000 / 1100)
    assert found.trend.verdict == "too few"
    assert found.rate == pytest.approx(rate.mean())
    assert found.rate_interval == pytest.approx(rate.interval(0.9))
    assert found.chance_of_meeting_target == pytest.approx(rate.cdf(0.002))
    assert (found.forecast.failures, found.forecast.interval) == (pytest.approx(count.mean()), count.interval(0.9))
    assert [key for key, fit in found.models.items() if fit] == ["constant"]


def test_intervals_hold_the_true_rate_and_the_failures_that_come():
    draw, held = np.random.default_rng(1), []
    for _ in range(100):
        times = declining(draw)
        found = history(times[times <= 1], 1.0, ahead=0.3)
        (low, high), (least, most) = found.rate_interval, found.forecast.interval
        held.append((low <= 200 * 2 * math.exp(-2) <= high, least <= (times > 1).sum() <= most, high / low))
    rate, count, width = np.mean(held, axis=0)
    assert rate >= 0.85 and count >= 0.85
    assert width < 3.5


def test_forecasts_hold_when_failures_come_in_bursts():
    draw, held, poisson_held = np.random.default_rng(2), [], []
    for _ in range(60):
        counts = draw.poisson(draw.gamma(1.0, 12.0, 36)).astype(float)
        low, high = History(Observed(Counts(counts[:30], np.arange(1.0, 31))), 6.0).forecast.interval
        narrow = stats.poisson.interval(0.9, 6 * counts[:30].mean())
        held.append(low <= counts[30:].sum() <= high)
        poisson_held.append(narrow[0] <= counts[30:].sum() <= narrow[1])
    assert np.mean(held) >= 0.8 > 0.5 > np.mean(poisson_held)


def test_a_long_steady_record_has_its_average_rate():
    found = history(np.random.default_rng(3).random(5000) * 1000, 1000.0)
    assert found.rate == pytest.approx(5, rel=0.03)
    assert 4.6 < found.rate_interval[0] < 5 < found.rate_interval[1] < 5.4


def test_the_date_of_a_target_is_near_the_true_one_and_the_sure_date_after_it():
    draw, true = np.random.default_rng(4), math.log(3) / 3
    target = 2000 * 3 * math.exp(-3) / 3
    found = [history(declining(draw, 2000, 3.0, 1.0), 1.0, target=target) for _ in range(20)]
    assert np.median([each.hours_to_target for each in found]) == pytest.approx(true, rel=0.35)
    assert sum(each.hours_to_target_surely >= true for each in found) >= 17


def test_only_growth_gives_a_date():
    steady, rising = np.linspace(10, 990, 40), 1000 * np.linspace(0.02, 1, 40) ** 0.4
    assert history(steady, 1000.0, target=0.01).hours_to_target is None
    assert history(rising, 1000.0, target=0.01).hours_to_target is None
    assert history(steady, 1000.0, target=1.0).hours_to_target == 0
    assert history(1000 - rising, 1000.0).hours_to_target is None


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from([0, 0, 0, 1, 2, 7, 400, 10**6]), min_size=1, max_size=30),
    st.sampled_from([1e-3, 24.0, 1e5]),
    st.booleans(),
)
def test_no_record_gives_a_warning_or_an_absurd_number(counts, length, as_times):
    ends = length * np.arange(1, len(counts) + 1)
    record = Counts(np.array(counts, dtype=float), ends)
    if as_times:
        # All of a period's failures at one instant, the first at time 0.
        record = Times(np.repeat(ends - length, np.minimum(counts, 500)), float(ends[-1]))
    average = (record.failures + 0.5) / record.hours
    found = History(Observed(record), length, average / 2)
    assert 0.01 / record.hours < found.rate < 60 * average
    assert 0 < found.rate_interval[0] < found.rate_interval[1] < 200 * average
    assert 0 <= found.forecast.interval[0] <= found.forecast.interval[1] < math.inf
    assert found.hours_to_target is None or 0 <= found.hours_to_target <= 100 * record.hours
    assert all(each.outcome >= 0 for each in found.earlier_forecasts)
    assert all(math.isfinite(fit.a + fit.aic + fit.rate_now) for fit in found.models.values() if fit)


def test_an_earlier_forecast_does_not_know_what_came_after_it():
    early = np.random.default_rng(5).random(30) * 400
    calm, busy = (history([*early, *later], 1000.0).earlier_forecasts[0] for later in ([], [500] * 90))
    assert calm.forecast == busy.forecast
    assert (calm.outcome, busy.outcome, busy.held) == (0, 90, False)


@pytest.mark.parametrize("failures", [0, 3])
def test_a_links_samples_follow_the_gamma(failures):
    found = history([100] * failures, 1000.0)
    samples = np.sort(TodaysRate("A", (found.rate, 1000.0, failures), found.prediction).samples())
    exact = stats.gamma(failures + 0.5, scale=1e-3).ppf((np.arange(10_000) + 0.5) / 10_000)
    assert samples[100:] == pytest.approx(exact[100:], rel=5e-3)


def test_a_links_samples_have_the_rate_and_its_interval():
    found = history(declining(np.random.default_rng(6), until=1.0), 1.0)
    samples = TodaysRate("A", (found.rate, 1.0, found.failures), found.prediction).samples()
    assert samples.mean() == pytest.approx(found.rate, rel=2e-3)
    assert np.quantile(samples, [0.05, 0.95]) == pytest.approx(found.rate_interval, rel=2e-3)


def test_a_demonstration_follows_the_chi_squared_table():
    found = history([120, 700], 1000.0)
    # χ²(0.9; 2) = 4.605, χ²(0.9; 6) = 10.645 and χ²(0.9; 10) = 15.987.
    none, two = (demonstration(found, 0.001, 0.9, allowed) for allowed in (0, 2))
    assert [none.hours, two.hours] == pytest.approx([2302.6, 5322.3], abs=0.1)
    assert [none.hours_with_record, two.hours_with_record] == pytest.approx([4322.3, 6993.6], abs=0.1)
    assert none.chance_of_passing == pytest.approx((1000 / (1000 + none.hours)) ** 2.5)
    assert demonstration(history(1000 * np.linspace(0.02, 1, 40) ** 0.4, 1000.0), 0.1, 0.9, 0).hours_with_record is None
