"""The plan across methods, against trying every plan."""

import math
from unittest.mock import patch

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from engine.plan import limits
from engine.plan.joint import search
from engine.plan.joint.analysis import analyse
from engine.plan.joint.project import Solved
from engine.progress import Progress
from tests.plan import reference
from tests.plan.linked_projects import LinkedProject


def failures_of(system, plan):
    taken = [system.actions[int(step.description[1:])] for step in plan.steps if step.row]
    spares = {"S": 0, "T": 0} | {step.name: step.count for step in plan.steps if not step.row}
    assert plan.cost == system.cost(taken, spares)
    return system.failures(taken, spares)


def check(seed, budget, **patches):
    system = LinkedProject(seed)
    # Without heuristics and without trying every plan, a wrong bound cannot hide.
    with (
        patch.multiple(limits, ENUMERATED_CELLS=0, **patches),
        patch.object(search, "improved", lambda problem, *_: problem.starts),
    ):
        outcome = system.solve(budget=str(budget or ""))
    joint = outcome.result.joint
    failures = failures_of(system, joint.plan)
    assert {key: figure.failure for key, figure in joint.plan.figures.items()} == pytest.approx(failures, 1e-8, 1e-13)
    assert list(joint.plan.missed) == system.missed(failures)
    assert joint.plan.cost <= (budget or math.inf)
    return system, joint, failures, [(cost, each) for cost, each in system.plans if cost <= (budget or math.inf)]


@settings(max_examples=16)
@given(st.integers(0, 10**6), st.sampled_from([None, None, 12, 30]))
def test_the_plan_is_the_cheapest_or_else_the_closest(seed, budget):
    system, joint, failures, affordable = check(seed, budget)
    fewest = min(len(system.missed(each)) for _, each in affordable)
    assert joint.plan.proven
    assert len(joint.plan.missed) == fewest
    assert set(joint.out_of_reach) == set.intersection(*(set(system.missed(each)) for _, each in system.plans))
    if not fewest:
        assert joint.plan.cost == min(cost for cost, each in affordable if not system.missed(each))
        return

    def shortfall(of):
        """The share of each gap that is left, in −ln R."""
        rows = (
            [-math.log(max(1 - each[key], 1e-300)) for each in (of, system.plans[0][1], system.allowed)]
            for key in system.missed(of)
        )
        return sum((after - most) / (today - most if today > most else most) for after, today, most in rows)

    # A spare is left out if it closes under a thousandth of a gap.
    assert (
        shortfall(failures)
        <= min(shortfall(each) for _, each in affordable if len(system.missed(each)) == fewest) + 2e-3
    )


@settings(max_examples=4)
@given(st.integers(0, 10**6))
def test_a_search_that_runs_out_of_room_still_states_a_true_gap(seed):
    system, joint, _, affordable = check(seed, None, MAX_JOINT_SEARCH_CELLS=0)
    assume(joint.plan.is_cheapest and joint.plan.gap is not None)
    cheapest = min(cost for cost, each in affordable if not system.missed(each))
    assert joint.plan.cost * (1 - joint.plan.gap) <= cheapest + 1e-9
    assert not joint.plan.proven or joint.plan.cost == cheapest


@pytest.mark.parametrize("seed", range(8))
def test_modules_and_extreme_rates_are_planned_as_by_brute_force(seed, monkeypatch):
    system, given_tables = reference.random_system(seed), []
    monkeypatch.setattr(reference.plan, "analyse", lambda *arguments: given_tables.extend(arguments))
    monkeypatch.setattr(limits, "ENUMERATED_CELLS", 0)
    monkeypatch.setattr(search, "improved", lambda problem, *_: problem.starts)
    system.solve()
    (actions,), profile = given_tables
    plans = system.every_plan()
    budget, target = round(plans[len(plans) // 3][0], 2), 1 - plans[len(plans) // 2][1] * 1.000001 - 1e-12
    best = analyse(Solved(targets={"profile": None}, profile=profile), actions, budget, None, Progress()).plan
    least = min(failure for cost, failure in plans if cost <= budget + 1e-9)
    assert best.figures["profile"].failure == pytest.approx(least, rel=1e-8, abs=0)
    cheapest = analyse(Solved(targets={"profile": target}, profile=profile), actions, None, None, Progress()).plan
    assert cheapest.cost == pytest.approx(min(cost for cost, failure in plans if failure <= 1 - target))
    assert best.proven
    assert cheapest.proven
