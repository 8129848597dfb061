import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skfuzzy import trimf

from engine import itad
from engine.itad.calibration import PUBLISHED, Calibration, Rule
from engine.itad.inference import infer, predict_many
from engine.itad.score import band, score
from tests.helpers import read, refusal
from tests.itad import control

EXAMPLE = "D,I,C,F\n0.225,0.45,0.4,0.26\n"
GRID = list(
    itertools.product(
        [0.07, 0.26, 0.45, 0.71, 1.1], [0.13, 0.93, 1.3, 2.4], [0.21, 0.9, 2.9, 3.8], [0.06, 0.31, 0.62, 1.9]
    )
)
RULES = "rule,D is,I is,C is,F is,joined by,reliability is\n"


@pytest.mark.parametrize(
    ("metrics", "prediction"),
    [
        # Rule 1 at 0.25 clips H to the plateau from 0.625 to 1.
        ((0.225, 0.45, 0.4, 0.26), 0.8125),
        ((0, 0, 0, 0), 1),
        ((3, 8, 8, 6), 0),
        ((0.1, 0.2, 2, 0.1), None),
        ((0, 0, 0, 1.2 + 2e-16), None),
        # Rules 5 and 11 tie at 6/11: plateaus of width 2/11 around 0.4, and 2.5/11 around 9.75/11.
        ((7 / 11, 0, 0, 0), (2 * 0.4 + 2.5 * 9.75 / 11) / 4.5),
    ],
)
def test_predictions_worked_by_hand(metrics, prediction):
    assert infer(metrics, PUBLISHED).prediction == pytest.approx(prediction, abs=1e-9)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("method", ["mom", "centroid"])
def test_agrees_with_skfuzzy_control_wherever_a_rule_fires_without_a_tie(method):
    system, compared = control.simulation(method), 0
    for metrics in GRID:
        ours = infer(metrics, PUBLISHED, method)
        second, top = sorted(ours.levels.values())[-2:]
        if top > second:
            assert ours.prediction == pytest.approx(control.predict(system, metrics), abs=1e-3)
            compared += 1
        # With the mean of maximum, skfuzzy makes a number up when no rule fires.
        elif top == 0 and method == "centroid":
            with pytest.raises(KeyError):
                control.predict(system, metrics)
    assert compared > 200


@pytest.mark.parametrize("method", ["mom", "centroid"])
def test_threads_and_arrays_give_the_same_answers(method):
    alone = [infer(metrics, PUBLISHED, method).prediction for metrics in GRID]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda metrics: infer(metrics, PUBLISHED, method).prediction, GRID * 3)) == alone * 3
    np.testing.assert_array_equal(predict_many(list(np.array(GRID).T), PUBLISHED, method), np.array(alone, dtype=float))


triangles = st.lists(st.integers(0, 10), min_size=3, max_size=3).map(sorted).filter(lambda t: t[0] < t[2])


@given(st.lists(triangles, min_size=3, max_size=3), st.lists(st.sampled_from([0.25, 0.5, 0.8]), min_size=3, max_size=3))
def test_any_calibration_against_a_fine_grid(shapes, levels):
    terms = {term: tuple(corner / 10 for corner in shape) for term, shape in zip("LMH", shapes, strict=True)}
    rising = {"H": (0, 1, 1)}
    rules = tuple(Rule(t, tuple("H" if i == n else "" for i in range(4)), "and", t) for n, t in enumerate(terms))
    calibration = Calibration({**dict.fromkeys("DICF", rising), "reliability": terms}, rules)
    x = (np.arange(100_000) + 0.5) / 100_000
    joined = np.max([np.minimum(trimf(x, terms[t]), level) for t, level in zip(terms, levels, strict=True)], axis=0)
    assert infer([*levels, 0], calibration).prediction == pytest.approx(x[joined == joined.max()].mean(), abs=1e-4)
    assert infer([*levels, 0], calibration, "centroid").prediction == pytest.approx(x @ joined / joined.sum(), abs=1e-6)


def test_the_score_meets_the_papers_printed_result():
    assert round(float(score([0.225, 0.45, 0.4, 0.26])), 3) == 0.615
    assert (score([0, 0, 0, 0]), score([3, 8, 8, 6])) == (1, pytest.approx(0.693**32))


@given(st.lists(st.integers(0, 1000), min_size=4, max_size=4), st.integers(0, 3), st.integers(1, 1000))
def test_the_score_rises_whenever_a_metric_improves(worse, index, step):
    worse[index] = max(worse[index], 1)
    better = [max(value - step, 0) if position == index else value for position, value in enumerate(worse)]
    ends = np.array([3, 8, 8, 6]) / 1000
    assert score(list(ends * better)) > score(list(ends * worse))


@pytest.mark.parametrize(("join", "terms", "then"), control.RULES)
def test_the_score_lies_in_each_rules_band_at_its_peaks(join, terms, then):
    peaks = {name: control.triangle(name, term)[1] for name, term in terms.items()}
    # For a rule with OR, the hardest case is that all other metrics are perfect.
    for given_peaks in [peaks] if join.__name__ == "and_" else [{name: peak} for name, peak in peaks.items()]:
        value = float(score([given_peaks.get(name, 0) for name in "DICF"]))
        assert band(value) == {"L": "low", "M": "medium", "H": "high"}[then]


def test_own_rules_change_the_prediction_but_not_the_score():
    result = itad.analyse(read(itad.TABLES, EXAMPLE, RULES + "1,L,,,,and,M\n"))
    assert result.snapshots.loc["Current", ["prediction", "score"]].tolist() == pytest.approx([0.4, 0.615], abs=5e-4)
    assert not result.is_published_calibration


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (RULES + "1,,,,,and,H\n", "row 2: rule 1 names no term"),
        (RULES + "12,,,MH,,or,L\n", "C is MH, but C has no such term. Use L, LM, M or H"),
        (RULES + "1,L,,,,and,LM\n", "reliability has no such term"),
        ("variable,term,left,peak,right\nD,L,0,0.5,0.3\n", "0, 0.5, 0.3 of D is L is out of order"),
        ("variable,term,left,peak,right\nD,L,0,0,4\n", "where D ends"),
        ("variable,term,left,peak,right\nD,L,0,0,1\nD,L,0,0,2\n", "two triangles"),
    ],
)
def test_a_bad_calibration_is_refused(text, words):
    assert words in refusal(itad.analyse, read(itad.TABLES, EXAMPLE, text))
