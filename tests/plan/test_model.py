"""Actions, needed cuts and bad input, against closed forms."""

import math

import mpmath
import pytest

from engine.plan import limits
from tests.helpers import refusal
from tests.plan.reference import solve

ONE_TOOL = "Tool,Failure rate\nx,{}\n"


def rows(result):
    return sorted(action.row for action in result.plan.actions)


@pytest.mark.parametrize("rate", [1e-12, 1e-5, 0.0099, 0.0101, 3])
@pytest.mark.parametrize("takeover", [1, 0.5])
def test_a_spare_is_a_cold_standby_that_starts_each_run_afresh(rate, takeover):
    result = solve(f"x,,spare,{takeover},1", ONE_TOOL.format(rate), "Profile,Probability,Steps\nP,1,x > x\n", budget=1)
    with mpmath.workdps(60):
        x = mpmath.mpf(rate)
        expected = float(1 - (mpmath.exp(-x) * (1 + takeover * x)) ** 2)
    assert result.plan.unreliability == pytest.approx(expected, rel=1e-12, abs=0)
    assert result.tool_rates == {}


def test_actions_on_different_modules_combine_but_not_with_the_whole_tools():
    result = solve("x,m1,cut,50%,1\nx,m2,cut,90%,1\nx,,cut,60%,1\nx,m2,cut,80%,1\n", budget=10)
    assert rows(result) == [2, 3]
    assert result.plan.reliability == pytest.approx(math.exp(-0.028))
    assert result.tool_rates == pytest.approx({"x": 0.008})


def test_a_tool_under_two_activities_has_one_new_rate():
    tools = "Activity,Tool,Failure rate,Duration\nA,x,0.01,1\nB,x,0.01,3\n"
    result = solve("x,,cut,25%,1", tools, budget=1)
    assert result.tool_rates == pytest.approx({"x": 0.0075})
    assert result.plan.loss == pytest.approx(0.03)


def test_gains_are_not_added():
    """Alone, fixing a or b brings less than fixing c or d. Together they save a whole profile."""
    tools = "Tool,Failure rate\na,3\nb,3\nc,0.2\nd,0.2\n"
    profiles = "Profile,Probability,Steps\nP,0.5,a > b\nQ,0.5,c > d\n"
    result = solve("".join(f"{tool},,cut,1,1\n" for tool in "abcd"), tools, profiles, budget=2)
    assert result.gains[0] == pytest.approx(0.5 * (math.exp(-3) - math.exp(-6)))
    assert result.gains[0] < result.gains[2]
    assert rows(result) == [2, 3]


@pytest.mark.parametrize("curve_plans", [0, 100])
def test_extremes(curve_plans, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CURVE_PLANS", curve_plans)
    assert rows(solve("x,,cut,0.5,0.1\ny,,cut,0.5,0.2\n", budget=0.3)) == [2, 3]
    assert rows(solve("x,,cut,0.5,0\ny,,cut,0.5,1\n", budget=0)) == [2]
    assert rows(solve("x,,cut,0.5,0\ny,,cut,0.5,1\n", target=0.5)) == []
    perfect = solve("x,,cut,1,5\ny,,cut,1,1\ny,,cut,1,2\n", target=1)
    assert (rows(perfect), perfect.plan.unreliability, perfect.seeks_cheapest) == ([2, 3], 0, True)
    hopeless = solve("x,,cut,0.1,1\ny,,cut,0.3,1\n", "Tool,Failure rate\nx,2000\ny,1000\n", budget=1)
    assert (rows(hopeless), hopeless.plan.loss) == ([3], pytest.approx(2700))


def test_a_target_out_of_reach_gives_the_most_reliable_plan():
    result = solve("x,,cut,0.5,3\nx,,cut,0.4,9\n", target=0.999)
    assert rows(result) == [2]
    assert not result.seeks_cheapest
    assert not result.meets_target(result.plan)


@pytest.mark.parametrize("actions", ["", "x,,cut,0.5,\n"])
def test_without_costs_the_needed_cuts_follow_the_closed_form(actions):
    result, allowed = solve(actions, target=0.96), -math.log(0.96)
    one, both = result.needed_cuts
    assert result.plan is None
    assert (one.tools, both.tools) == (("x",), ("x", "y"))
    assert one.remaining == pytest.approx((allowed - 0.02) / 0.04, rel=1e-12)
    assert both.remaining == pytest.approx(allowed / 0.06, rel=1e-12)
    assert result.tool_rates == pytest.approx({"x": allowed - 0.02})


def test_a_cut_that_cannot_suffice_has_no_number():
    one, both = solve("", target=0.999999999).needed_cuts
    assert math.isnan(one.cut)
    assert both.remaining == pytest.approx(1e-9 / 0.06, rel=1e-8, abs=0)
    assert solve("", target=1).needed_cuts[-1].cut == 1


def test_an_action_without_effect_is_noted_and_not_bought():
    result = solve("y,,cut,0.5,1\nx,,cut,0.5,1\n", profiles="Profile,Probability,Steps\nP,1,A\n", budget=9)
    assert rows(result) == [3]
    assert "row 2 cannot change" in result.notes[0]


@pytest.mark.parametrize(
    ("actions", "expected"),
    [
        ("z,,cut,0.5,1", 'row 2, column "Tool": the operational profile has no tool "z"'),
        ("x,m3,cut,0.5,1", 'has no module "m3". Enter "m1" or "m2", or leave this blank'),
        ("x,,cut,,1\ny,,cut,0.5,1", 'row 2, column "Effect": this is blank'),
        ("x,,cut,0.5,1\ny,,spare,,", 'row 3, column "Cost": this is blank, but other actions have a cost'),
        ("x,,cut,40,1", 'row 2, column "Effect"'),
        ("x,,cut,0.5,-1", 'row 2, column "Cost"'),
    ],
)
def test_bad_actions_name_the_place_and_the_cure(actions, expected):
    assert expected in refusal(solve, actions, budget=1)


def test_a_module_that_only_some_activities_list_is_refused():
    tools = "Activity,Tool,Module,Failure rate\nA,x,m1,0.01\nA,x,m2,0.03\nB,x,,0.04\n"
    assert "not listed under every activity" in refusal(solve, "x,m1,cut,0.5,1", tools, budget=1)


def test_limits_are_stated(monkeypatch):
    monkeypatch.setattr(limits, "MAX_COMBINATIONS", 3)
    assert "in row 2. Delete that row" in refusal(solve, "x,,cut,0.5,1\nx,m1,cut,0.5,1\nx,m2,cut,0.5,2\n")
    monkeypatch.setattr(limits, "MAX_ACTIONS", 1)
    assert "the limit is 1" in refusal(solve, "x,,cut,0.5,1\ny,,cut,0.5,1\n")


def test_the_suggestion_is_the_fewest_tools_that_a_cut_by_half_serves():
    tools = "Tool,Failure rate\n" + "".join(f"t{n},0.001\n" for n in range(40))
    result = solve("", tools, target=math.exp(-0.0337))
    assert list(result.tool_rates.values()) == pytest.approx([0.001 - 0.0063 / 13] * 13)
