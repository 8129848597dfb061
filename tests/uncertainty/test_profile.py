import io
import math
import random

import numpy as np
import pytest
from scipy import stats

import reliscope
from engine import profile
from engine.evidence import SAMPLES, Deviate, limits
from engine.evidence.intervals import interval
from engine.profile import uncertain_rates
from tests.helpers import command, read, refusal

HEAD = "activity,ast,module,rate,failures,test_hours,error_factor\n"
TAILS = [0.05, 0.95]


def analyse(*texts, **options):
    return profile.analyse(read(profile.TABLES, *texts), **options)


def lognormal(mean, factor):
    sigma = math.log(factor) / stats.norm.ppf(0.95)
    return stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2))


@pytest.mark.parametrize("failures", [0, 1, 7, 400, 10**9])
def test_one_tested_tool_has_the_chi_squared_interval(failures):
    hours = 500.0 * (failures + 1)
    result = analyse(f"ast,failures,test_hours\nA,{failures},{hours}\n", hours=10)
    rates = stats.chi2.ppf(TAILS, 2 * failures + 1) / (2 * hours)
    assert result.reliability == pytest.approx(math.exp(-10 * (failures + 0.5) / hours), rel=1e-14)
    assert result.rate_intervals["A"] == pytest.approx(rates, rel=1e-5)
    assert interval(result.sampled.failure) == pytest.approx(-np.expm1(-10 * rates), rel=1e-5)
    assert "Jeffreys" in result.notes[0]


@pytest.mark.parametrize(("rate", "factor"), [(1e-3, 3), (1e-18, 10), (0.2, 1.5), (1e-6, 1000)])
def test_one_tool_with_an_error_factor_has_the_lognormal_interval(rate, factor):
    result = analyse(f"ast,rate,error factor\nA,{rate},{factor}\n", hours=10)
    rates = lognormal(rate, factor).ppf(TAILS)
    assert result.unreliability == pytest.approx(-math.expm1(-10 * rate), rel=1e-14, abs=0)
    assert interval(result.sampled.failure) == pytest.approx(-np.expm1(-10 * rates), rel=1e-5, abs=0)
    assert interval(result.sampled.success) == pytest.approx(np.exp(-10 * rates[::-1]), rel=1e-5)


@pytest.mark.parametrize("failures", [0, 3, 10**6])
def test_every_gamma_sample_is_the_quantile_of_its_slice(failures):
    expected = stats.gamma.ppf((np.arange(SAMPLES) + 0.5) / SAMPLES, failures + 0.5) / (failures + 0.5)
    assert np.sort(Deviate(("A",), failures=failures).samples()) == pytest.approx(expected, rel=1e-9, abs=0)


def test_separate_tests_are_independent():
    """Gammas of one scale add up to a gamma. Sharing a draw would give an interval 40% wider."""
    result = analyse(HEAD + "X,A,a,,2,1000,\nX,A,b,,2,1000,\nX,B,,,3,1000,\n")
    assert result.rate_intervals["A"] == pytest.approx(stats.gamma.ppf(TAILS, 5) / 1000, rel=0.03)
    assert interval(-np.log(result.sampled.success)) == pytest.approx(stats.gamma.ppf(TAILS, 8.5) / 1000, rel=0.03)


def test_splitting_a_tool_into_modules_does_not_narrow_its_error_factor():
    result = analyse(HEAD + "".join(f"X,A,m{n},0.001,,,3\n" for n in range(10)))
    assert result.rate_intervals["A"] == pytest.approx(lognormal(0.01, 3).ppf(TAILS), rel=1e-5)


@pytest.mark.parametrize(
    "rows",
    [
        "X,A,,0.003,,,3\nY,A,,0.003,,,3\n",
        "X,A,,0.003,,,\nY,A,,0.003,,,3\n",
        "X,A,a,0.001,,,3\nX,A,b,0.002,,,3\nY,A,,0.003,,,\n",
        "X,A,a,0.001,,,3\nX,A,b,0.002,,,3\nY,A,,0.003,,,3\n",
        "X,A,a,0.001,,,\nX,A,b,0.002,,,\nY,A,,0.003,,,3\n",
        "X,A,a,0.001,,,3\nX,A,b,0.002,,,\nY,A,a,0.001,,,\nY,A,b,0.002,,,3\n",
        "X,A,,0.001,,,3\nX,A,,0.002,,,3\nY,A,,0.002,,,3\nY,A,,0.001,,,3\n",
    ],
)
def test_a_tool_in_several_activities_is_sampled_once(rows):
    result = analyse(HEAD + rows, "profile,probability,steps\nP,1,X > Y > Y > A\n")
    assert interval(-np.log(result.sampled.success)) == pytest.approx(4 * lognormal(0.003, 3).ppf(TAILS), rel=1e-5)


def test_each_sample_is_the_exact_result_for_its_rates_with_time_windows():
    head = "activity,ast,module,start,end,rate,failures,test_hours,error_factor\n"
    rows = "X,A,a,0,3,{}\nX,A,b,3,40,{}\nX,A,c,1,2,0.02,,,\nY,A,,0,9,{}\nY,B,,2,7,{}\nY,C,,0,1,0.05,,,\n"
    usage = "profile,probability,steps\nP,0.7,X > Y > X\nQ,0.3,Y > B\n"
    result = analyse(head + rows.format(",1,500,", "0.001,,,4", "0.024,,,", ",0,100,"), usage, timed="h")
    a = 0.003 * Deviate(("tool", "A", "a"), failures=1).samples()
    b = 0.001 * Deviate(("tool", "A"), error_factor=4).samples()
    other = 0.005 * Deviate(("tool", "B", "#0"), failures=0).samples()
    x, y = 3 * a + 37 * b + 0.02, 9 * (a + b + 0.02) + 5 * other + 0.05
    assert result.sampled.success == pytest.approx(0.7 * np.exp(-2 * x - y) + 0.3 * np.exp(-y - 5 * other), rel=1e-12)
    assert 'tool "C" has no test evidence' in str(result.notes)
    assert 'some modules of tool "A"' in str(result.notes)


def test_the_order_of_the_rows_changes_no_sample():
    rows = ["X,A,,,1,500,", "X,A,,,4,900,", "X,A,,0.002,,,3", "Y,B,m,0.001,,,2", "Y,B,n,,0,800,", "X,C,,0.004,,,5"]
    first = analyse(HEAD + "\n".join(rows)).sampled.failure
    for seed in range(3):
        random.Random(seed).shuffle(rows)
        assert analyse(HEAD + "\n".join(rows)).sampled.failure == pytest.approx(first, rel=1e-13)


@pytest.mark.parametrize(
    ("rows", "place", "cure"),
    [
        ("X,A,,0.1,2,100,", 'row 2, column "rate"', "Clear the failure rate, or the failures"),
        ("X,A,,,2,,", 'row 2, column "test_hours"', "Enter the hours"),
        ("X,A,,,,100,", 'row 2, column "failures"', "Enter 0 if none"),
        ("X,A,,,2,100,3", 'row 2, column "error_factor"', "Clear the error factor"),
        ("X,A,,0,,,3", 'row 2, column "error_factor"', "above 0"),
        ("X,A,,,,,3", 'row 2, column "rate"', "Enter a number"),
        ("X,A,,0.1,,,0.5", 'row 2, column "error_factor"', "from 1 to"),
        ("X,A,,,1.5,100,", 'row 2, column "failures"', "whole number"),
        ("X,A,,,1,0,", 'row 2, column "test_hours"', "above 0"),
        ("X,A,,,1,1e-40,", 'row 2, column "test_hours"', "Check its unit"),
        ("X,A,,0.1,,,3\nY,A,,0.1,,,5", 'row 3, column "error_factor"', "what row 2 says"),
        ("X,A,,,0,100,\nY,A,,,1,300,", 'row 3, column "failures"', "what row 2 says"),
        ("X,A,a,,1,100,\nX,A,b,,1,100,\nY,A,,,1,50,", 'row 4, column "failures"', "under only one"),
        ("X,A,a,0.1,,,3\nX,A,b,0.1,,,\nY,A,,0.2,,,3", 'row 4, column "error_factor"', "what row 3 says"),
    ],
)
def test_contradictions_name_the_cell_and_the_cure(rows, place, cure):
    message = refusal(analyse, HEAD + rows)
    assert place in message
    assert cure in message


def test_test_time_takes_a_unit():
    result = analyse("Tool,Number of failures,Test time (days)\nA,1,10\n")
    assert result.asts.at["A", "failure_rate"] == pytest.approx(1.5 / 240)


@pytest.mark.parametrize(
    ("heading", "rate"), [("Failures/hr", 2), ("Failures per 1000 h", 2e-3), ("Failures (FIT)", 2e-9)]
)
def test_failures_with_the_unit_of_a_rate_are_no_count(heading, rate):
    result = analyse(f"Tool,{heading}\nA,2\n")
    assert result.asts.at["A", "failure_rate"] == pytest.approx(rate, abs=0)
    assert result.sampled is None


def test_a_count_without_hours_is_never_read_as_a_rate():
    assert "over how long a time" in refusal(analyse, "Tool,Failures\nA,2\n")


def test_past_the_limit_the_answer_says_why_it_has_no_interval():
    count = limits.MAX_UNCERTAIN_VALUES + 1
    result = reliscope.profile(io.StringIO("ast,rate,EF\n" + "".join(f"T{n},1e-6,3\n" for n in range(count))))
    assert result.reliability == pytest.approx(math.exp(-count * 1e-6))
    assert f"no interval: there are {count:,} uncertain rates" in result.summary()


def test_the_command_gives_the_interval_and_the_chance(tmp_path):
    (tools := tmp_path / "tools.csv").write_text("ast,failures,test_hours\nA,2,1000\n")
    found = command("profile", tools, "--target", "0.997", "--json").json["uncertainty"]
    rate = stats.gamma(2.5, scale=1e-3)
    assert found["reliability"] == pytest.approx(np.exp(-rate.ppf([0.95, 0.05])))
    assert found["failure_rates"]["A"] == pytest.approx(rate.ppf(TAILS), rel=1e-5)
    assert found["chance_of_meeting_target"] == pytest.approx(rate.cdf(-math.log(0.997)), abs=1 / SAMPLES)
    printed = command("profile", tools, "--target", "0.997").out
    assert "between 0.9945 and 0.9994 (90% interval), and the chance of meeting the target is about 69%" in printed
    tools.write_text("ast,rate\nA,0.001\n")
    assert command("profile", tools, "--json").json["uncertainty"] is None


@pytest.mark.parametrize(("factor", "times"), [(3, 2), (10, 0.5), (1000, 40)])
def test_the_chance_of_passing_a_multiple_of_the_mean(factor, times):
    assert Deviate((), error_factor=factor).chance_above(times) == pytest.approx(lognormal(1, factor).sf(times))


def test_modules_that_are_summed_in_too_many_ways_are_refused(monkeypatch):
    rows = "A,T,a,1,,,3\nA,T,b,2,,,3\nB,T,a,1\nB,T,,2\nC,T,b,2\nC,T,,1"
    assert analyse(HEAD + rows).rate_intervals["T"] == pytest.approx(lognormal(3, 3).ppf(TAILS), rel=1e-4)
    monkeypatch.setattr(uncertain_rates, "MAX_SUMMED_MODULES", 1)
    assert "in too many ways" in refusal(analyse, HEAD + rows)
