"""The plan against brute force."""

import random

import pytest

from engine.errors import CancelledError
from engine.plan import limits, search
from engine.progress import Progress
from tests.plan.reference import allowed, random_system


def goals(plans, seed):
    """A budget that one plan uses up exactly, and a target just short of one plan."""
    draw = random.Random(seed)
    return round(draw.choice(plans)[0], 2), 1 - draw.choice(plans)[1] * 1.000001 - 1e-12


def checked(system, result):
    chosen = [system.actions[action.row - 2] for action in result.plan.actions]
    assert allowed(chosen)
    assert result.plan.cost == pytest.approx(sum(action[4] for action in chosen))
    assert result.plan.unreliability == pytest.approx(system.failure(chosen), rel=1e-8, abs=0)
    return result.plan


@pytest.mark.parametrize("seed", range(32))
def test_the_plan_equals_brute_force(seed, monkeypatch):
    if seed % 4:  # Small cases are read off the curve, which would leave the search untested.
        monkeypatch.setattr(limits, "MAX_CURVE_PLANS", 0)
    system = random_system(seed)
    plans = system.every_plan()
    budget, target = goals(plans, seed)
    for_budget, for_target = system.solve(budget=budget), system.solve(target=target)
    assert for_budget.proven
    assert for_target.proven
    assert for_budget.plan.cost <= budget + 1e-9
    least = min(failure for cost, failure in plans if cost <= budget + 1e-9)
    assert checked(system, for_budget).unreliability == pytest.approx(least, rel=1e-8, abs=0)
    assert checked(system, for_target).cost == pytest.approx(min(c for c, failure in plans if failure <= 1 - target))


@pytest.mark.parametrize("seed", range(6))
def test_a_complete_curve_holds_the_best_plan_for_every_budget(seed):
    system = random_system(seed)
    curve, plans = system.solve().curve, system.every_plan()
    assert curve.is_complete
    for budget in {round(cost, 2) + 1e-9 for cost, _ in plans}:
        best = curve.plan(int((curve.costs <= budget).sum()) - 1)
        assert best.unreliability == pytest.approx(min(q for cost, q in plans if cost <= budget), rel=1e-8, abs=0)


def test_a_search_that_is_cut_short_gives_a_true_gap(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CURVE_PLANS", 0)
    monkeypatch.setattr(limits, "MAX_SEARCH_CELLS", 0)
    monkeypatch.setattr(search, "_FIRST_WIDTH", 1)
    unproven = 0
    for seed in range(15):
        system = random_system(seed, tools=7)
        plans = system.every_plan()
        budget, target = goals(plans, seed)
        for result, best, figure in (
            (system.solve(budget=budget), min(q for c, q in plans if c <= budget + 1e-9), "unreliability"),
            (system.solve(target=target), min(c for c, q in plans if q <= 1 - target), "cost"),
        ):
            found = getattr(checked(system, result), figure)
            assert (found if result.proven else result.bound) <= best * (1 + 1e-8)
            unproven += not result.proven
    assert unproven >= 2


@pytest.mark.parametrize("scale", [1e-5, 1e-2])
def test_the_search_agrees_with_the_complete_curve_beyond_brute_force(scale, monkeypatch):
    system = random_system(2, tools=20, actions=40, scale=scale)
    monkeypatch.setattr(limits, "MAX_CURVE_PLANS", 10**6)
    curve = system.solve().curve
    assert curve.is_complete
    monkeypatch.setattr(limits, "MAX_CURVE_PLANS", 0)
    for position in range(5, len(curve.costs), len(curve.costs) // 4):
        result = system.solve(budget=curve.costs[position])
        assert result.proven
        assert result.plan.loss == pytest.approx(curve.losses[position], rel=1e-12, abs=0)


def test_the_search_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CURVE_PLANS", 0)
    progress = Progress()
    progress.cancel()
    with pytest.raises(CancelledError):
        random_system(1).solve(budget=10, progress=progress)
