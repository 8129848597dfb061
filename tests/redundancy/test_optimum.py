"""The optimum, the frontier and the bounds, against a search through every plan."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InfeasibleError
from engine.errors import CancelledError
from engine.progress import Progress
from engine.redundancy import limits, search
from tests.redundancy.reference import active, as_csv, every_plan, solve

PARTS = st.fixed_dictionaries(
    {
        "reliability": st.sampled_from(["0.05", "0.5", "0.7", "0.8", "0.9", "0.93", "0.99", "0.999999", "1"]),
        "cost": st.sampled_from(["0.1", "0.2", "0.3", "1", "2", "3", "7", "12.5", "45", "0.7071067811865"]),
        "weight": st.sampled_from(["0", "1", "2", "3", "5", "0.4"]),
        "units": st.integers(1, 3),
        "mode": st.sampled_from(["active", "cold"]),
        "max_spares": st.integers(0, 4),
    }
)
SYSTEMS = st.lists(st.lists(PARTS, min_size=1, max_size=2), min_size=1, max_size=4).map(
    lambda groups: [
        {"subsystem": f"S{s}", "option": f"o{o}", **part}
        for s, parts in enumerate(groups)
        for o, part in enumerate(parts)
    ]
)
SHARES = st.integers(0, 100).map(lambda percent: percent / 100)


def setting_up(rows, counted, weight_share):
    """Every plan within a weight limit that some plan just meets, and the options that say so."""
    plans = every_plan(rows, counted or len({row["subsystem"] for row in rows}) < len(rows))
    limit = None if weight_share is None else quantile([weight for _, _, weight in plans], weight_share)
    options = {"count_working_units": counted, "max_weight": None if limit is None else float(limit)}
    return plans, [plan for plan in plans if limit is None or plan[2] <= limit], options


def quantile(values, share):
    return sorted(values)[round(share * (len(values) - 1))]


@settings(max_examples=80)
@given(SYSTEMS, st.booleans(), st.none() | SHARES, SHARES)
def test_the_cheapest_plan_for_a_target(rows, counted, weight_share, share):
    plans, allowed, options = setting_up(rows, counted, weight_share)
    target = float(f"{math.exp(-quantile([loss for _, loss, _ in plans], share)) * (1 - 1e-9):.12g}")
    goal = -math.log1p(-float(1 - Fraction(repr(target)))) if target > 0.5 else -math.log(target)
    meeting = [plan for plan in allowed if plan[1] <= goal]
    if not meeting:
        with pytest.raises(InfeasibleError, match=f"is {math.exp(-min(p[1] for p in allowed)):.6g}"[:7]):
            solve(as_csv(rows), target=target, **options)
        return
    result = solve(as_csv(rows), target=target, **options)
    cost, loss, _ = min(meeting)
    assert result.optimum.proven
    assert (result.plan.cost, result.plan.loss) == pytest.approx((float(cost), loss), rel=1e-11, abs=0)
    assert result.greedy is None or result.greedy.cost >= result.plan.cost


@settings(max_examples=80)
@given(SYSTEMS, st.booleans(), st.none() | SHARES, SHARES)
def test_the_best_plan_for_a_budget(rows, counted, weight_share, share):
    plans, allowed, options = setting_up(rows, counted, weight_share)
    budget = quantile([cost for cost, _, _ in plans], share)
    affordable = [loss for cost, loss, _ in allowed if cost <= budget]
    if not affordable:
        with pytest.raises(InfeasibleError):
            solve(as_csv(rows), budget=float(budget), **options)
        return
    result = solve(as_csv(rows), budget=float(budget), **options)
    assert result.optimum.proven
    assert result.plan.loss == pytest.approx(min(affordable), rel=1e-11, abs=0)
    assert result.plan.cost <= float(budget) * (1 + 1e-12)


@settings(max_examples=40)
@given(SYSTEMS, st.none() | SHARES)
def test_the_frontier_is_the_best_at_every_cost(rows, weight_share):
    _, allowed, options = setting_up(rows, False, weight_share)
    result = solve(as_csv(rows), budget=float(quantile([cost for cost, _, _ in allowed], 0.6)), **options)
    assert result.frontier.complete
    first, last = result.frontier.plans[0].cost, result.cost_range[1]
    for budget in {float(cost) for cost, _, _ in allowed if first <= cost <= last} | {result.plan.cost}:
        drawn = min(plan.loss for plan in result.frontier.plans if plan.cost <= budget * (1 + 1e-13))
        best = min(loss for cost, loss, _ in allowed if float(cost) <= budget * (1 + 1e-13))
        assert drawn == pytest.approx(best, rel=1e-10, abs=1e-20)


def larger_system(seed, size):
    """A table without spare limits, and the least loss for every whole cost and weight by a plain dynamic programme."""
    draw = random.Random(seed)
    parts = [(draw.randint(60, 95) / 100, draw.randint(1, 9), draw.randint(1, 9)) for _ in range(size)]
    least = np.zeros((13 * size + 1, 13 * size + 1))
    for p, cost, weight in parts:
        before, least = least, np.full_like(least, np.inf)
        for m in range(min(13 * size // max(cost, weight), 25)):
            rest = least[m * cost :, m * weight :]
            np.minimum(rest, before[: len(rest), : rest.shape[1]] - math.log1p(-((1 - p) ** (m + 1))), out=rest)
    lines = (f"S{index},{p},{cost},{weight},active\n" for index, (p, cost, weight) in enumerate(parts))
    return "subsystem,reliability,cost,weight,mode\n" + "".join(lines), least


@pytest.mark.parametrize("seed", range(4))
def test_larger_systems_against_a_plain_dynamic_programme(seed):
    text, least = larger_system(seed, 25)
    for budget, weight in ((300, 240), (220, 300), (260, 260)):
        result = solve(text, budget=budget, max_weight=weight)
        assert result.optimum.proven
        assert result.plan.loss == pytest.approx(least[budget, weight], rel=1e-11)
        goal = least[budget, weight] * 1.001
        cheapest = solve(text, target=math.exp(-goal), max_weight=weight)
        assert cheapest.plan.cost == np.argmax(least[:, weight] <= goal)


def test_a_search_that_is_cut_short_claims_only_what_it_knows(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PARTIAL_PLANS", 40)
    monkeypatch.setattr(search, "_NARROWEST", 4)
    unproven = 0
    for seed in range(4):
        text, least = larger_system(seed, 25)
        result, best = solve(text, budget=260, max_weight=240), least[260, 240]
        assert result.optimum.bound <= best * (1 + 1e-11)
        assert result.plan.cost <= 260 and result.plan.weight <= 240
        assert result.optimum.proven == (result.gap == 0)
        assert not result.optimum.proven or result.plan.loss == pytest.approx(best, rel=1e-11)
        unproven += not result.optimum.proven
    assert unproven


def test_identical_subsystems_share_the_spares_evenly():
    text = "subsystem,reliability,cost,mode\n" + "".join(f"S{n},0.9,0.1,active\n" for n in range(300))
    result = solve(text, budget=100)
    assert result.optimum.proven
    assert sorted(result.plan.spares) == [3] * 200 + [4] * 100
    assert result.plan.reliability == pytest.approx(float(active(0.9, 1, 3) ** 200 * active(0.9, 1, 4) ** 100))
    # With n spares in all, some subsystems have n // 300 and the rest one more.
    assert len(result.frontier.plans) > 20
    for plan in result.frontier.plans:
        assert plan.spares.max() - plan.spares.min() <= 1


def test_a_large_budget_is_spent_far_beyond_what_a_float_near_one_shows():
    result = solve("subsystem,reliability,cost,mode\nA,0.9,1,active\nB,0.99,1,active\n", budget=148)
    assert result.plan.spares.tolist() == [99, 49]
    assert result.plan.unreliability == pytest.approx(2e-100, rel=1e-10, abs=0)


def test_the_search_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(CancelledError):
        solve(larger_system(0, 10)[0], target=0.9, progress=progress)
