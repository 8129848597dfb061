import math

import mpmath
import pytest
from hypothesis import given

from engine import profile
from engine.profile import missions
from engine.tables import read_tables
from reliscope import paths
from tests.helpers import read, refusal
from tests.profile.systems import as_tables, systems

TOOLS = "activity,ast,rate\n1,A,0.001\n1,B,0.002\n2,C,0.004\n"


def analyse(*texts, **options):
    return profile.analyse(read(profile.TABLES, *texts), **options)


def near(value, rel=1e-12):
    return pytest.approx(value, rel=rel, abs=0)


def test_the_published_example():
    """Vasilescu (2010), steps 2 to 6."""
    result = profile.analyse(read_tables(sorted((paths.SAMPLE_DATA / "profile").iterdir()), profile.TABLES))
    assert (round(result.reliability, 6), round(result.dual_reliability, 6)) == (0.992206, 0.978994)
    assert result.profiles["reliability"].round(6).tolist() == [0.991625, 0.995291, 0.991933]
    assert result.asts.at["4.3", "failure_rate"] == near(0.0007)
    # Eq. 6: 4.3 runs in all three profiles.
    assert result.asts.at["4.3", "weight"] == near(3 * 0.0007 / -math.log(0.978994), rel=2e-5)
    assert result.asts["rate_share"].nlargest(3).index.tolist() == ["4.3", "3.3", "3.1"]


def test_the_figures_that_the_paper_misprints():
    """From the rates of its Table 4, in units of 10⁻⁵."""
    result = profile.analyse(read_tables(sorted((paths.SAMPLE_DATA / "profile").iterdir()), profile.TABLES))
    assert result.activities["reliability"].iloc[1] == near(math.exp(-(45 + 42 + 19 + 38) * 1e-5))
    # The three profiles' exposures are 841, 472 and 810, and activities 4 and 5 are in all of them.
    weights = result.asts["weight"].sort_values(ascending=False)
    assert weights[:3].to_dict() == near({"4.3": 3 * 70 / 2123, "4.2": 3 * 48 / 2123, "5.2": 3 * 48 / 2123})
    assert weights.index[8] == "3.3"


def brute_force(tools, activities, profiles, perfect=None):
    """Each profile's reliability, as a product over every run of every module."""

    def runs(step):
        if step in activities:
            return [(tool, activities[step][1]) for tool in activities[step][0]]
        return [(step, hours) for members, hours in activities.values() if step in members]

    return [
        mpmath.fprod(
            mpmath.exp(-mpmath.mpf(rate) * hours)
            for step in path
            for tool, hours in runs(step)
            for rate in tools[tool]
            if tool != perfect
        )
        for _, path in profiles
    ]


@given(systems())
@mpmath.workdps(60)
def test_every_figure_against_brute_force(system):
    tools, _, profiles = system
    result = analyse(*as_tables(system))

    def weighted(values):
        return mpmath.fdot([share for share, _ in profiles], values)

    each = brute_force(*system)
    assert result.reliability == near(float(weighted(each)))
    assert result.unreliability == near(float(weighted([1 - r for r in each])))
    assert result.dual_reliability == near(float(mpmath.fprod(each)), rel=1e-11)
    for tool, figures in result.asts.iterrows():
        better = brute_force(*system, perfect=tool)
        assert figures["gain"] == near(float(weighted([b - r for b, r in zip(better, each, strict=True)])))
        assert figures["weight"] == near(
            float(mpmath.log(mpmath.fprod(each) / mpmath.fprod(better)) / mpmath.log(mpmath.fprod(each)))
        )
        assert figures["failure_rate"] == near(sum(tools[tool]))


@pytest.mark.parametrize(
    "usage",
    [
        "profile,p,steps\nX,0.75,1 > 2 > 1\nY,25%,B\n",
        'profile,p,steps\nX,0.75,"1, 2; 1"\nY,0.25,b\n',
        "profile,p,steps\nX,0.75,1 → 2 -> 1\nY,0.25,B\n",
        "profile,p,step\nX,0.75,1\nY,0.25,B\nX,0.75,2\nX,,1\n",
        "profile,p,step\nX,0.75,1\n,,2\n,,1\nY,0.25,B\n",
    ],
)
def test_ways_to_write_steps(usage):
    assert analyse(TOOLS, usage).reliability == near(0.75 * math.exp(-0.010) + 0.25 * math.exp(-0.002))


def test_an_activity_wins_a_name_clash_and_a_name_may_hold_a_comma():
    tools = 'activity,ast,rate\nA,A,0.001\nA,B,0.002\n"Aim, fire",C,0.004\n'
    assert analyse(tools, 'profile,p,steps\nX,1,"A > Aim, fire"\n').reliability == near(math.exp(-0.007))


def test_a_tool_in_two_activities_is_one_tool_that_runs_twice():
    result = analyse("activity,ast,module,rate\n1,A,a,0.001\n1,A,b,0.002\n2,A,,0.003\n")
    assert result.asts["failure_rate"].to_dict() == {"A": near(0.003)}
    assert result.reliability == near(math.exp(-0.006))


def test_durations_come_from_the_table_before_the_setting():
    result = analyse("activity,ast,rate,duration (min)\n1,A,0.001,30\n1,B,0.002,\n2,C,0.004,\n", hours=3)
    assert result.reliability == near(math.exp(-0.003 * 0.5 - 0.004 * 3))
    assert 'activity "2"' in " ".join(result.notes)


@pytest.mark.parametrize(
    ("heading", "timed", "hours"), [("start,end", "s", 1 / 3600), ("start (min),end (min)", "h", 1 / 60)]
)
def test_time_windows(heading, timed, hours):
    result = analyse(f"ast,module,rate,{heading}\nA,a,0.1,0,10\nA,b,0.2,5,30\n", timed=timed)
    assert result.reliability == near(math.exp(-(0.1 * 10 + 0.2 * 25) * hours))
    assert result.mean_duration == near(30 * hours)


def test_rounded_probabilities_are_scaled_with_a_note():
    result = analyse(TOOLS, "profile,p,steps\nX,0.333,1\nY,0.333,1\nZ,0.333,1\n")
    assert result.reliability == near(math.exp(-0.003))
    assert "0.999" in result.notes[0] and 'tool "C"' in result.notes[1]


def test_tools_that_never_fail_have_no_weight():
    result = analyse("ast,rate\nA,0\n")
    assert (result.reliability, result.longest_scale(0.9)) == (1, math.inf)
    assert result.asts["weight"].isna().all()


@pytest.mark.parametrize(
    ("texts", "options", "words"),
    [
        (["activity,ast,rate\n1,A,0.1\n2,A,0.2\n"], {}, "row 3"),
        (["activity,ast,module,rate\n1,A,a,0.1\n2,A,b,0.1\n"], {}, "does not match"),
        (["activity,ast,module,rate\n1,A,a,1\n1,A,b,2\n2,A,a,2\n2,A,b,1\n"], {}, "does not match"),
        (["ast,module,rate\nA,a,0.1\nA,a,0.1\n"], {}, "listed twice"),
        (["activity,ast,rate,duration\n1,A,0.1,2\n1,B,0.1,3\n"], {}, "one duration"),
        (["activity,ast,rate\n,A,0.1\nA,B,0.1\n"], {}, "an activity has its name"),
        (["activity,ast,rate,duration\n1,A,0.1,2\n2,A,0.1,3\n", "profile,p,steps\nX,1,A\n"], {}, "unclear"),
        ([TOOLS, "profile,p,steps\nX,0.9,1\nY,0.095,2\n"], {}, "add up to 0.995"),
        ([TOOLS, "profile,p,steps\nX,1,1\nX,0.5,2\n"], {}, "one probability"),
        ([TOOLS, "profile,p,steps\nX,1,1\nY,,2\n"], {}, "no probability"),
        ([TOOLS, "profile,p,steps\nX,1,>\n"], {}, "names no step"),
        (["ast,rate\nRadar,1\n", "profile,p,steps\nX,1,Rader\n"], {}, 'Did you mean "Radar"'),
        ([TOOLS, TOOLS], {}, "each hold the Tools table"),
        (["profile,p,steps\nX,1,1\n"], {}, "Tools table is missing"),
        ([TOOLS], {"timed": "s"}, "no start and end"),
        (["ast,rate,start,end\nA,1,5,2\n"], {"timed": "s"}, "ends before"),
        (["ast,rate,start,end\nA,1,0,2\nB,1,,2\n"], {"timed": "s"}, 'row 3, column "start"'),
        ([TOOLS], {"hours": math.nan}, "duration"),
    ],
)
def test_contradictions_are_refused(texts, options, words):
    assert words in refusal(analyse, *texts, **options)


@pytest.mark.parametrize(("rate", "target"), [(0.001, "0.99"), (1e-18, "0.999999999999"), (50, "0.01")])
def test_the_longest_mission_of_one_tool(rate, target):
    expected = float(-mpmath.log(mpmath.mpf(target, dps=50)) / rate)
    assert analyse(f"ast,rate\nA,{rate}\n").longest_scale(float(target)) == near(expected)


def test_the_longest_mission_when_one_profile_never_fails():
    result = analyse("ast,rate\nA,0.01\nB,0\n", "profile,p,steps\nX,0.5,A\nY,0.5,B\n")
    assert result.longest_scale(0.75) == near(100 * math.log(2))
    assert (result.longest_scale(0.5), result.longest_scale(1)) == (math.inf, 0)


@pytest.mark.parametrize("target", [0.4, 1e-12, 1e-20])
def test_the_longest_mission_for_a_target_near_0(target):
    assert analyse("ast,rate\nA,0.001").longest_scale(target) == near(-math.log(target) / 0.001)


def test_too_many_steps_are_refused(monkeypatch):
    monkeypatch.setattr(missions, "MAX_STEPS", 3)
    assert analyse(TOOLS, "profile,p,steps\nP,1,1 -> 2 -> 1").reliability == near(math.exp(-0.01))
    assert "more than 3 steps" in refusal(analyse, TOOLS, "profile,p,steps\nP,1,1 → 2; 1 > 2")
