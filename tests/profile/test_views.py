import math

import pytest

from engine import profile
from reliscope.methods.profile import figures
from reliscope.methods.profile.answer import answer
from reliscope.methods.profile.flow import flow
from tests.helpers import Page, read

TOOLS = "activity,ast,rate\n1,Common,0.002\n2,Rare,0.010\n"
USAGE = "profile,p,steps\nUsual,0.99,1\nSeldom,0.01,1 > 2\n"


@pytest.fixture
def result():
    return profile.analyse(read(profile.TABLES, TOOLS, USAGE))


def test_the_advice_follows_the_gain_and_the_chart_the_chosen_measure(result):
    assert answer(result, None).action.startswith("Fix tool Common first:")
    assert figures.ranking(result, "weight").layout.yaxis.ticktext == ("Rare", "Common")
    assert figures.ranking(result, "gain").layout.yaxis.ticktext == ("Common", "Rare")
    assert figures.ranking(result, "weight").data[1].x == pytest.approx([10 / 14, 1])


def test_the_longest_mission_is_rounded_down():
    # −ln 0.99 / 0.001 is 10.05 h.
    said = answer(profile.analyse(read(profile.TABLES, "ast,rate\nA,0.001\n")), 0.99)
    assert "up to 10 h" in said.remarks[0]
    assert (said.headline, said.verdict.met) == ("About 1 mission in 1,000 fails, if a mission lasts 1 h.", True)


def test_the_curve_is_the_weighted_sum_of_exponentials(result):
    curve = figures.over_time(result, 0.99).data[0]
    assert curve.y == pytest.approx([0.99 * math.exp(-0.002 * t) + 0.01 * math.exp(-0.012 * t) for t in curve.x])


def test_the_flow_shows_the_share_of_missions_on_each_arrow(result):
    assert {(edge.source, edge.target): edge.label for edge in flow(result).edges}["step 1", "step 2"] == "1%"


@pytest.mark.parametrize("rate", ["0", "1e-30", "1e9"])
@pytest.mark.parametrize("target", ["", "0", "1"])
def test_every_view_survives_extreme_input(rate, target):
    page = Page("profile").upload(f"ast,rate,start,end\nA,{rate},0,1\n").set("text_input", "Target reliability", target)
    for label in ("Longer missions", "Mission flow", "Drill down", "Time windows", "All results"):
        assert "nan" not in page.open_tab(label).text
        assert page.figures and not page.errors


def test_the_chart_marks_the_advice_under_any_measure(result):
    assert figures.ranking(result, "weight").data[0].text == ("Fix 2nd", "Fix 1st")


def test_an_assumed_mission_is_stated_in_the_answer(result):
    assert answer(result, None).remarks == ("Next to fix: Rare.",)
    assumed = answer(profile.analyse(read(profile.TABLES, TOOLS)), None)
    assert "run everything once and to last 2 h" in assumed.remarks[0]
