"""Each target counts once, as things stand today."""

import math
from statistics import NormalDist

import pytest

from reliscope.projects.files import as_json
from reliscope.projects.solving import Solver
from reliscope.report.standing import standing_of
from reliscope.views import bullets
from reliscope.views.verdicts import Call, Estimate
from tests.helpers import command
from tests.report.projects import own, project

SPARES = {"redundancy": own("redundancy", "Subsystem,Cost,Failure rate\nS,5,0.001\n", hours="100", target="0.99")}


def standing(**methods):
    return standing_of(Solver(project(**methods)))


def lognormal_tool(chance):
    """A target that tool A, with a mean of 0.01 and an error factor of 3, meets with this chance. B hardly varies."""
    sigma = math.log(3) / NormalDist().inv_cdf(0.95)
    rate = 0.01 * math.exp(sigma * NormalDist().inv_cdf(chance) - sigma**2 / 2)
    tools = "Tool,Description,Failure rate,Error factor\nA,Search,0.01,3\nB,Login,0.02,1.01\n"
    return {"profile": own("profile", tools, target=f"{math.exp(-rate - 0.02):.9f}")}


@pytest.mark.parametrize(
    ("chance", "status", "check", "strict"),
    [(0.91, "met", 0, 0), (0.89, "too-close", 0, 1), (0.11, "too-close", 1, 1), (0.09, "missed", 1, 1)],
)
def test_the_chance_decides_the_verdict_and_the_main_figure_the_check(tmp_path, chance, status, check, strict):
    (target,) = standing(**lognormal_tool(chance)).targets
    assert (target.status.value, target.verdict.today.chance) == (status, pytest.approx(chance, abs=0.002))
    assert target.verdict.settled_by == ("tool A (Search)" if status == "too-close" else "")
    (file := tmp_path / "shop.json").write_bytes(as_json(project(**lognormal_tool(chance))))
    done = [command("report", file, "-o", tmp_path / "report.html", flag) for flag in ("--check", "--strict")]
    assert [each.status for each in done] == [check, strict]


@pytest.mark.parametrize(
    ("chance", "call", "text"),
    [(0.9, Call.MET, "about 90%"), (0.8999, Call.CLOSE, "just under 90%"), (0.1, Call.MISSED, "about 10%")],
)
def test_the_thresholds_themselves_are_decided(chance, call, text):
    estimate = Estimate(0.5, "0.5", True, chance=chance)
    assert (estimate.call, estimate.chance_text) == (call, text)


def test_a_plan_is_no_target_of_its_own():
    found = standing(
        profile=own("profile", "Tool,Failure rate\nA,0.01\n", target="0.995"),
        markov=own("markov", "Component,MTBF (h),MTTR (h)\nD,990,10\n", target="0.999"),
        plan=own("plan", "Tool,Effect,Cost\nA,90%,7\n", target="0.995"),
    )
    assert found.conclusion == "0 of 2 targets met. Missed: Operational profile and Availability."
    assert (found.plan.cost, [method.key for method, _ in found.priorities]) == ("7", ["markov", "profile"])


def test_spares_that_are_yet_to_be_bought_meet_nothing_here_or_in_a_linked_tree():
    tree = own(
        "fault_tree", "Name,Type,Inputs,Probability\nTop,or,E,\nE,event,,subsystem: S\n", hours="100", allocate="0.01"
    )
    found = standing(**SPARES, fault_tree=tree)
    in_tree, spares = (target.verdict for target in found.targets)
    assert found.conclusion == "0 of 2 targets met. Missed: Fault tree and Redundancy."
    assert str(spares) == "Target 0.99 missed today; would be reached with these spares"
    assert (spares.today.value, spares.planned.value) == pytest.approx((math.exp(-0.1), 1.1 * math.exp(-0.1)))
    assert (in_tree.today.value, in_tree.planned.value) == pytest.approx((1 - math.exp(-0.1), 1 - 1.1 * math.exp(-0.1)))
    assert found.passes
    for marks in map(bullets.bullet, (spares, in_tree)):
        assert 0 < marks.value < bullets.TARGET_AT < marks.planned < 1


def test_a_plan_on_the_examples_tools_does_not_pass_the_check():
    assert standing(**SPARES, plan=own("plan", "Tool,Effect,Cost\n4.3,60%,5\n")).fails


def test_spares_on_hand_count_today():
    on_hand = own("redundancy", "Subsystem,Cost,Failure rate,On hand\nS,5,0.001,1\n", hours="100", target="0.99")
    assert standing(redundancy=on_hand).conclusion == "1 of 1 target met."
