import copy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import itad
from engine.itad.advice import advise
from engine.itad.score import score
from tests.helpers import read
from tests.itad.inventories import SYMBOLS, as_csv, counted, counts_as_csv, equations, inventories

targets = st.sampled_from([0.05, 0.3, 0.6, 0.9, 1.0])


def advice_for(text, target):
    return advise(itad.analyse(read(itad.TABLES, text)).assessment(), target)


def score_of(counts):
    return float(score(equations(counts)))


def do(entry, items):
    """Ticks the box of an entry, and returns its item and column."""
    item = items[entry["row"] - 2]
    column = next(column for column, symbol in SYMBOLS[item["kind"]].items() if symbol == entry["count"])
    item[column] = item["details"] if column == "details_tested" else True
    return item, column


@settings(max_examples=30)
@given(inventories(), targets)
def test_doing_the_list_reaches_each_score_that_it_promises(items, target):
    advice = advice_for(as_csv(items), target)
    for entry in advice.plan.to_dict("records"):
        assert score_of(counted(items)) < target, "the list goes on after the target is reached"
        item, column = do(entry, items)
        assert item[column.removesuffix("_tested")], "a test is advised before the thing that it tests"
        assert score_of(counted(items)) == pytest.approx(entry["score"], rel=1e-9)
    assert score_of(counted(items)) == pytest.approx(advice.plan_score, rel=1e-9)
    assert advice.reaches_target and advice.plan_score >= target - 1e-12


@settings(max_examples=30)
@given(inventories(), targets)
def test_a_list_by_count_reaches_its_score_too(items, target):
    counts = counted(items)
    advice = advice_for(counts_as_csv(counts), target)
    for symbol, amount in zip(advice.plan["count"], advice.plan["amount"], strict=True):
        counts[symbol] += amount
    assert score_of(counts) == pytest.approx(advice.plan_score, rel=1e-9)
    assert advice.plan_score >= target - 1e-12


@settings(max_examples=30)
@given(inventories())
def test_the_ranking_holds_every_missing_entry_with_its_own_gain(items):
    entries, now = advice_for(as_csv(items), None).entries.to_dict("records"), score_of(counted(items))
    gains = []
    for entry in entries:
        do(entry, alone := copy.deepcopy(items))
        gains.append(score_of(counted(alone)) - now)
    assert [entry["gain"] for entry in entries] == pytest.approx(gains, rel=1e-7)
    assert gains == pytest.approx(sorted(gains, reverse=True), rel=1e-6)
    for entry in entries:
        do(entry, items)
    assert equations(counted(items)) == [0, 0, 0, 0]


def test_a_large_list_stops_at_the_first_entry_that_reaches_the_target():
    scores = advice_for("count,value\nD1,900\nI1,2000\nO1,1500\n", 0.7).plan["score"]
    assert scores.iloc[-2] < 0.7 <= scores.iloc[-1]


def test_without_inputs_and_outputs_the_target_is_out_of_reach():
    advice = advice_for("count,value\nD1,2\n", 0.5)
    assert (advice.reaches_target, len(advice.plan)) == (False, 6)
    assert advice.plan_score == pytest.approx(0.693**24)
