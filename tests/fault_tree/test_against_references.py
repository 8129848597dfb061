"""Random trees against truth tables in exact fractions, and larger ones against oxidd."""

import math
import operator
from collections import Counter
from functools import cache, reduce
from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oxidd.bdd import BDDManager

from engine.fault_tree import analysis, bounds, limits, working
from engine.fault_tree.monitor import TooEntangledError
from engine.solvers.bdd import backend
from reliscope.methods.fault_tree.answer import answer
from reliscope.views.verdicts import Call
from tests.fault_tree.trees import ANY, COHERENT, random_tree, solve

SEEDS = st.integers(0, 10**9)
EXTREMES = (0.0, 1.0, 1e-9, 1e-5, 0.3, 0.5, 1 - 1e-9)


def close(expected, floor=0.0):
    return pytest.approx(float(expected), rel=1e-9, abs=floor)


@pytest.fixture(params=["interpreted", "compiled"])
def either_backend(request, monkeypatch):
    monkeypatch.setattr(backend, "INTERPRETED_STEPS", -1 if request.param == "compiled" else 10**18)
    monkeypatch.setattr(backend, "is_loaded", lambda: request.param == "compiled")


@pytest.mark.parametrize("kinds", [COHERENT, ANY], ids=["coherent", "negation"])
@given(SEEDS, st.integers(2, 7), st.integers(1, 7), st.integers(0, 1), st.sampled_from([None, EXTREMES]))
def test_every_figure_matches_the_truth_table(either_backend, kinds, seed, events, gates, houses, chances):
    tree = random_tree(seed, events, gates, kinds, houses, chances)
    result = solve(tree.csv, allocate=0.01)
    failing = [state for state in tree.states() if tree.occurs(state)]
    minimal = [state for state in failing if not any(other < state for other in failing)]
    top = tree.chance_of(failing)

    assert (result.probability, result.reliability) == (close(top), close(1 - top))
    assert result.cut_sets_by_order == Counter(map(len, minimal))
    assert {frozenset(cut.events) for cut in result.cut_sets} == set(minimal)
    likeliest = sorted((math.prod(tree.chances[name] for name in cut) for cut in minimal), reverse=True)
    assert [cut.probability for cut in solve(tree.csv, cut_sets=3).cut_sets] == list(map(close, likeliest[:3]))
    # With negation, Birnbaum's measure is a sum of terms of either sign.
    floor = 1e-15 if result.has_negation else 1e-30
    for name, event in result.events.iterrows():
        if_not, if_so = (tree.chance_of(failing, **{name: value}) for value in (0, 1))
        own = [cut for cut in minimal if name in cut]
        assert event["birnbaum"] == close(if_so - if_not, floor)
        if top:
            covered = tree.chance_of([state for state in tree.states() if any(cut <= state for cut in own)])
            assert event["criticality"] == close((if_so - if_not) * tree.chances[name] / top, floor)
            assert event["fussell_vesely"] == close(covered / top)
            assert event["raw"] == close(if_so / top)
            assert event["rrw"] == (close(top / if_not) if if_not else math.inf)
        if own:
            assert result.allocation.limits[name] == close(min((0.01 / len(minimal)) ** (1 / len(c)) for c in own))
    assert result.allocation is None or result.allocation.probability <= 0.01 * (1 + 1e-12)


@given(SEEDS, st.sampled_from([COHERENT, ANY]))
def test_each_gate_has_its_exact_probability(seed, kinds):
    tree = random_tree(seed, 5, 5, kinds)
    found = solve(tree.csv).element_probabilities
    # A gate between two negations drops out of the logic.
    for gate in tree.gates if kinds is COHERENT else found.keys() & tree.gates.keys():
        assert found[gate][0] == close(tree.chance_of([state for state in tree.states() if tree.occurs(state, gate)]))


@given(SEEDS, st.sampled_from([COHERENT, ANY]), st.sampled_from([0.3, 0.01, 1e-4]))
def test_bounds_hold_and_their_cut_sets_are_cut_sets(seed, kinds, cutoff):
    tree = random_tree(seed, 8, 7, kinds, houses=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(analysis, "build", Mock(side_effect=TooEntangledError))
        patch.setattr(bounds, "_FIRST_CUTOFF", cutoff)
        patch.setattr(bounds, "_FINER", math.inf)
        patch.setattr(limits, "MAX_NODES", 1 << 10)
        result = solve(tree.csv, allocate=0.3)
    top = float(tree.chance_of([state for state in tree.states() if tree.occurs(state)]))
    assert result.bounds.lower - 1e-15 <= top <= result.bounds.upper + 1e-15
    assert answer(result).verdict.call in (Call.CLOSE, Call.MET if top <= 0.3 else Call.MISSED)
    for cut in (set(cut.events) for cut in result.cut_sets):
        assert tree.occurs(cut) and not any(tree.occurs(cut - {name}) for name in cut)
    assert set(result.single_points) == {name for name in tree.chances if tree.occurs({name}) and not tree.occurs(())}


@given(SEEDS)
def test_the_shown_expansion_ends_at_the_same_cut_sets(seed):
    result = solve(random_tree(seed, 6, 4, COHERENT, houses=1).csv)
    survivors = {row for row, smaller in working.expansion(result).absorbed_by.items() if smaller is None}
    assert survivors == {cut.events for cut in result.cut_sets}


@pytest.mark.parametrize("kinds", [COHERENT, ANY], ids=["coherent", "negation"])
@pytest.mark.parametrize("seed", range(8))
def test_larger_trees_match_oxidd(kinds, seed):
    tree = random_tree(seed, 26, 22, kinds)
    names, manager = list(tree.chances), BDDManager(2_000_000, 200_000, 1)
    variables = [manager.var(number) for number in manager.add_vars(len(names))]
    top = _oxidd_function(tree, manager, dict(zip(names, variables, strict=True)))

    def probability(function, **forced):
        chances = tree.chances | forced

        @cache
        def of(node):
            if node.node_var() is None:
                return float(node.valid())
            q = chances[names[node.node_var()]]
            return q * of(node.cofactor_true()) + (1 - q) * of(node.cofactor_false())

        return of(function)

    # A failing state is minimal if no state with one failure fewer contains a failing state.
    upward = reduce(lambda f, x: f | (x & (f & ~x).exists(x)), variables, top)
    minimal = reduce(lambda f, x: f & ~(x & (upward & ~x).exists(x)), variables, top)
    result = solve(tree.csv)
    assert result.probability == close(probability(top))
    assert result.cut_set_count == minimal.sat_count(len(names))
    assert all(minimal.eval((n, name in cut.events) for n, name in enumerate(names)) for cut in result.cut_sets)
    for number in range(0, len(names), 9):
        event, holding = result.events.loc[names[number]], minimal & variables[number]
        if_not, if_so = (probability(top, **{names[number]: value}) for value in (0, 1))
        assert event["birnbaum"] == close(if_so - if_not, 1e-14)
        if result.probability:
            covered = reduce(lambda f, x: f | (x & (f & ~x).exists(x)), variables, holding)
            assert event["fussell_vesely"] == close(probability(covered) / result.probability)


def _oxidd_function(tree, manager, function):
    for name, (kind, inputs, k) in tree.gates.items():
        parts = [function[each] for each in inputs]
        if kind == "atleast":
            reached = [manager.true()] + [manager.false()] * k
            for part in parts:
                reached = [reached[0], *(part.ite(reached[j - 1], reached[j]) for j in range(1, k + 1))]
            function[name] = reached[k]
        else:
            join = operator.xor if kind == "xor" else operator.and_ if kind.endswith("and") else operator.or_
            function[name] = ~reduce(join, parts) if kind.startswith("n") else reduce(join, parts)
    return function[tree.top]
