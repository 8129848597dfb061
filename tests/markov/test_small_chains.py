import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.markov.models import PAIR_HEADINGS, SENSOR, chain_texts, figures, generator, reference, series_texts, solve

RATES = st.builds(lambda digits, power: digits * 10.0**power, st.floats(1, 10), st.integers(-9, 3))


@st.composite
def chains(draw, most_states=5):
    size = draw(st.integers(2, most_states))
    edges = st.sampled_from(list(itertools.permutations(range(size), 2)))
    rates = draw(st.dictionaries(edges, RATES, min_size=1))
    if draw(st.booleans()):
        rates = {(n, (n + 1) % size): draw(RATES) for n in range(size)} | rates
    return [True, *(draw(st.booleans()) for _ in range(size - 2)), False], rates


def exactly(expected, rel=1e-10):
    return pytest.approx(expected, rel=rel, abs=1e-100)


@given(chains(), st.sampled_from([1e-3, 1, 720, 87600, 1e8]), st.booleans())
@example(
    ([True] * 4 + [False], {(n, n + 1): 1e-9 for n in range(4)} | {(n + 1, n): 1e3 for n in range(4)}), 87600, False
)
def test_every_figure_matches_arbitrary_precision(chain, hours, starts_anywhere):
    up, rates = chain
    initial = [0.5, 0.25, *[0] * (len(up) - 3), 0.25] if starts_anywhere and len(up) > 2 else None
    expected = reference(up, rates, hours, initial)
    assert figures(solve(*chain_texts(up, rates, initial), hours=hours), expected) == exactly(expected)


@settings(max_examples=30)
@given(chains(8), st.sampled_from([1, 8760, 1e7]))
def test_probabilities_add_up_and_reliability_neither_rises_nor_exceeds_availability(chain, hours):
    result = solve(*chain_texts(*chain), hours=hours)
    [part], curves = result.components.values(), result.curves
    assert part.history.min() >= 0
    for total in (part.history.sum(axis=1), part.long_run.sum(), sum(curves[:2]), sum(curves[2:])):
        assert total == pytest.approx(1, abs=1e-12)
    assert (np.diff(curves.reliability) <= 0).all()
    assert (curves.reliability <= curves.availability).all()


@settings(max_examples=25)
@given(chains(3), chains(3))
def test_a_series_matches_the_joint_chain(first, second):
    size = len(second[0])
    up = [a and b for a in first[0] for b in second[0]]
    rates = {(a * size + n, b * size + n): rate for (a, b), rate in first[1].items() for n in range(size)}
    rates |= {(n * size + a, n * size + b): rate for (a, b), rate in second[1].items() for n in range(len(first[0]))}
    expected = reference(up, rates, 50)
    assert figures(solve(*series_texts(A=first, B=second), hours=50), expected) == exactly(expected, 1e-9)


def test_the_mttf_of_a_series_with_a_sharp_end_of_life():
    stages, shock = 150, 0.004
    wearing = [True] * stages + [False], {(n, n + 1): 1.0 for n in range(stages)}
    result = solve(*series_texts(Wear=wearing, Shock=([True, False], {(0, 1): shock})))
    assert result.mttf == exactly((1 - (1 + shock) ** -stages) / shock)


def test_a_rare_but_very_long_life_counts_in_the_mttf_of_a_series():
    lucky = [True, True, False], {(0, 2): 1.0, (0, 1): 1e-18, (1, 2): 1e-20}
    result = solve(*series_texts(A=lucky, B=([True, False], {(0, 1): 1e-20})))
    assert result.mttf == exactly(1 + 1e-18 / 2e-20)


def test_a_long_path_keeps_its_digits_in_a_short_time():
    stages = 60
    result = solve(*chain_texts([True] * stages + [False], {(n, n + 1): 0.01 for n in range(stages)}), hours=10)
    assert result.unreliability == pytest.approx(float(mpmath.gammainc(stages, 0, 0.1, regularized=True)), 1e-10, 0)


def test_a_steady_state_that_spans_more_than_a_float():
    rates = {(n, n + 1): 1e3 for n in range(150)} | {(n + 1, n): 1.0 for n in range(150)}
    assert solve(*chain_texts([True] * 150 + [False], rates)).steady_availability == exactly(1e-3)


def test_no_time_passes_in_a_mission_of_no_length():
    result = solve(PAIR_HEADINGS + SENSOR, hours=0)
    assert (result.reliability, result.unreliability, result.unavailability) == (1, 0, 0)


def test_the_pair_follows_the_papers_rates():
    s, h, mu_s, mu_h, tr_s, tr_h, ds, i_s, r_s, dh, i_h, r_h = map(float, SENSOR.split(",")[1:])
    cs, ch = ds * i_s * r_s, dh * i_h * r_h
    rows = [
        {1: s * (ds + cs), 2: s * (1 - ds), 3: h * (dh + ch), 4: h * (1 - dh), 5: s * (1 - cs), 6: h * (1 - ch)},
        {0: mu_s, 3: h, 7: s, 8: h},
        {3: h * dh, 4: h * (1 - dh), 7: s, 8: h},
        {0: mu_h, 8: s, 9: h},
        {3: h * dh, 8: s, 9: h},
        {1: 1 / tr_s, 3: h, 7: s, 8: h},
        {3: 1 / tr_h, 8: s, 9: h},
        {1: mu_s, 8: 2 * h},
        {1: mu_h, 3: mu_s, 9: h},
        {3: mu_h},
    ]
    rates = {(source, target): rate for source, row in enumerate(rows) for target, rate in row.items()}
    # The paper's equation 12 has the outflow of state 0 in closed form.
    assert float(generator(10, rates)[0, 0]) == pytest.approx(-2 * (s + h))
    expected = reference([n < 5 for n in range(10)], rates, 720)
    result = solve(PAIR_HEADINGS + SENSOR, hours=720)
    assert figures(result, expected) == exactly(expected)
    assert figures(result.components["Sensor"], expected) == exactly(expected)


def test_a_pair_with_perfect_coverage_and_no_repair_is_two_units_in_parallel():
    result = solve(PAIR_HEADINGS + "P,0,0.001,0,0,1,1,1,1,1,1,1,1\n", hours=500)
    assert result.unreliability == exactly(math.expm1(-0.5) ** 2)
    assert (result.mttf, result.steady_availability) == (exactly(1500), 0)
    assert "no repair leads back" in result.notes[0]
