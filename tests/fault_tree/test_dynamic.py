"""Dynamic gates against closed forms, the literature and a simulation."""

import math
import random

import mpmath
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from engine.fault_tree import TABLES, analyse, limits, read_galileo, write_galileo, write_open_psa
from engine.fault_tree.dynamic import rules, structure
from engine.fault_tree.editing import Editor, ElementInput
from engine.fault_tree.sampling import sample_top
from engine.tables.checking import check
from reliscope import paths
from reliscope.methods.fault_tree import picture
from reliscope.methods.fault_tree.answer import answer
from reliscope.methods.fault_tree.exhibits import exhibits
from reliscope.views.verdicts import Call
from tests.fault_tree.dynamic_trees import random_dynamic_tree
from tests.fault_tree.trees import solve
from tests.helpers import command, read, refusal

HEADER = "name,type,inputs,failure_rate,dormancy,repair_rate,probability,ccf_group,beta,error_factor\n"
A, B = "\nA,event,,0.001", "\nB,event,,0.002"
RACE = "Top,and,G;Y\nG,spare,A;S\nH,spare,B;S\nD,fdep,X;A;B\nA,event,,0\nB,event,,0\nS,event,,0,0\nX,event,,0.001"
FAILOVER = (paths.SAMPLE_DATA / "fault_tree/failover.csv").read_text()


def q(exposure):
    return -math.expm1(-exposure)


def pool(units, spares, step=1e-5):
    rows = [f"Top,or,{';'.join(f'G{n}' for n in range(units))}"]
    rows += [f"G{n},spare,U{n};{';'.join(f'S{s}' for s in range(spares))}" for n in range(units)]
    rows += [f"U{n},event,,{1e-4 + n * step}" for n in range(units)]
    return HEADER + "\n".join(rows + [f"S{s},event,,1e-4,0" for s in range(spares)])


@pytest.mark.parametrize(
    ("rows", "expected", "mttf"),
    [
        ("Top,pand,A;B" + A + B, q(2) - 2 / 3 * q(3), math.inf),
        ("Top,por,A;B" + A + B, q(3) / 3, math.inf),
        ("Top,spare,A;B" + A + B + ",0", q(1) ** 2, 1500),
        ("Top,cold spare,A;B" + A + B, q(1) ** 2, 1500),
        ("Top,spare,A;B" + A + B + ",1", q(1) * q(2), 1500 - 1000 / 3),
        ("Top,and,A;B\nOrder,seq,A;B" + A + B, q(1) ** 2, 1500),
        ("Top,or,B\nOrder,seq,A;B" + A + B, q(1) ** 2, 1500),
        ("Top,and,A;B\nD,fdep,A;B" + A + B, q(1), 1000),
        ("Top,and,A;B\nD,fdep,A;B\nE,fdep,B;A" + A + B, q(3), 1000 / 3),
        ("Top,pand,L;R\nL,or,A\nR,or,A" + A, q(1), 1000),
        ("Top,spare,A;B\nA,event,,0.001,,,,G,1\nB,event,,0.001,0,,,G,1", q(1), 1000),
        ("Top,or,P;F\nP,pand,A;B\nF,event,,,,,0.5" + A + B, 1 - (1 - q(2) + 2 / 3 * q(3)) / 2, None),
    ],
)
def test_closed_forms(rows, expected, mttf):
    result = solve(HEADER + rows, hours=1000)
    assert (result.probability, result.reliability) == pytest.approx((expected, 1 - expected), rel=1e-12)
    assert (result.mttf, result.bounds) == (mttf and pytest.approx(mttf, rel=1e-9), None)


def test_the_cascaded_pand_system_of_boudali_and_dugan():
    rows = ["Top,pand,A;Rest", "Rest,pand,B;C"]
    for gate in "ABC":
        rows += [f"{gate},and,{';'.join(gate + n for n in '0123')}", *(f"{gate}{n},event,,1" for n in "0123")]
    # Each gate is as likely to be the last as the others, and A and B must both come before C.
    assert solve(HEADER + "\n".join(rows), hours=1).probability == pytest.approx(q(1) ** 12 / 3, rel=1e-12)


@settings(max_examples=40)
@given(st.integers(0, 10**9))
@example(142)  # An instant ends when its last dependent no longer matters.
@example(867)  # A vote that can never occur stays so.
def test_a_simulation_agrees(seed):
    tree, rng, runs = random_dynamic_tree(seed), random.Random(seed), 1000
    result = solve(tree.csv, hours=700)
    lower, upper = result.bounds or (result.probability,) * 2
    found = sum(tree.simulate(700, rng) for _ in range(runs)) / runs
    nearest = min(max(found, lower), upper)
    assert abs(found - nearest) <= 4 * math.sqrt(nearest * (1 - nearest) / runs) + 2 / runs


@settings(max_examples=60)
@given(st.integers(0, 10**9))
def test_dropping_and_merging_states_changes_nothing(seed):
    text = random_dynamic_tree(seed, size=3).csv
    reduced = solve(text, hours=700)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rules, "exchanges", lambda module: [])
        patch.setattr(rules.Rules, "_drop_irrelevant", lambda *_: None)
        patch.setattr(structure, "_with_merged_events", lambda parts, apart: (parts, {}))
        whole = solve(text, hours=700)
    # Bounds depend a little on the pace of the chain.
    assert reduced.probability == pytest.approx(whole.probability, rel=0.02 if whole.bounds else 1e-10)


@pytest.mark.parametrize("rates", [[1e3, 1e-7, 0.02], [1e-9] * 6, [50.0, *[1e-4] * 12], [1.0] * 60])
def test_stiff_rates_and_tiny_chances_keep_their_digits(rates):
    rows = [f"Top,spare,{';'.join(f'U{n}' for n in range(len(rates)))}"]
    result = solve(HEADER + "\n".join(rows + [f"U{n},event,,{rate},0" for n, rate in enumerate(rates)]), hours=100)
    assert result.mttf == pytest.approx(sum(1 / rate for rate in rates), rel=1e-8)
    with mpmath.workdps(80):
        for hours in (1.0, 100.0, result.mttf):
            expected = mpmath.invertlaplace(lambda s: mpmath.fprod(r / (r + s) for r in rates) / s, hours)
            assert result.timeline.at(hours)[0, 0] == pytest.approx(float(expected), rel=1e-7, abs=1e-60)


def test_like_units_and_spares_are_merged():
    result = solve(pool(30, 5, step=0), hours=1000)
    # Every failure takes a spare at the same total rate, and the sixth finds none.
    assert result.probability == pytest.approx(float(mpmath.gammainc(6, 0, 3, regularized=True)), rel=1e-10)
    assert result.modules["Top"].states < 30


def test_a_race_for_a_spare_gives_bounds_and_no_verdict_between_them():
    text = HEADER + RACE + "\nY,event,,,,,0.5"
    result = solve(text.replace("H,spare", "Other,or,H\nH,spare"), hours=1000, top="Top")
    assert result.bounds == pytest.approx((0, q(1) / 2)) and result.probability == result.bounds.upper
    calls = [answer(solve(text, hours=1000, top="Top", allocate=target)).verdict.call for target in (0.1, 0.4)]
    assert calls == [Call.CLOSE, Call.MET]
    assert "0 to 0.317" in answer(result).headline


def test_a_race_that_changes_nothing_is_exact():
    result = solve(HEADER + RACE.replace("Top,and,G;Y", "Top,or,G;H"), hours=1000)
    assert (result.bounds, result.probability, result.mttf) == (None, pytest.approx(q(1)), pytest.approx(1000))


def test_dependents_count_as_in_order_and_the_other_order_is_the_lower_bound():
    result = solve(HEADER + "Top,pand,A;B\nD,fdep,X;A;B\nA,event,,0\nB,event,,0\nX,event,,0.001", hours=1000)
    assert result.bounds == pytest.approx((0, q(1)))


def test_events_inside_a_module_have_their_own_criticality_and_can_be_single_points():
    result = solve(FAILOVER, hours=720)
    without = solve(FAILOVER.replace("Watchdog,event,,1e-4", "Watchdog,event,,0"), hours=720)
    assert result.criticalities["Watchdog"] == pytest.approx(1 - without.probability / result.probability)
    assert sorted(result.single_points) == ["Network fails", "Storage"]


def test_uncertain_rates_are_sampled_through_the_chain():
    result = solve(HEADER + "Top,spare,A;B\nA,event,,0.001,,,,,,5" + B + ",0", hours=1000)
    a = result.tree["A"].deviate.samples()
    assert sample_top(result, {}).success == pytest.approx((2 * np.exp(-a) - a * math.exp(-2)) / (2 - a), abs=1e-9)


@pytest.mark.parametrize("gate", ["spare", "and"])
def test_samples_without_spread_give_the_exact_figure_with_common_causes(gate):
    rows = "".join(f"\n{name},event,,0.001,0.5,G,MGL,0.2;0.3,1" for name in "ABC")
    result = solve(
        f"name,type,inputs,rate,dormancy,ccf_group,ccf_model,ccf_factors,EF\nTop,{gate},A;B;C{rows}", hours=500
    )
    assert sample_top(result, {}).failure == pytest.approx(result.probability, rel=1e-9)


@pytest.mark.parametrize(
    ("rows", "fragments"),
    [
        ("Top,spare,A;S\nS,event" + A, ["row 3", '"S" has no failure rate', 'spare gate "Top"']),
        ("Top,pand,A;R\nR,event,,0.1,,2" + A, ["row 3", "repair rate", 'pand gate "Top"']),
        ("Top,or,A\nD,fdep,R;A\nR,event,,0.1,,2" + A, ["row 4", "repair rate", 'fdep gate "D"']),
        ("Top,pand,A;P\nP,event,,,,,0.1" + A, ["row 3", "fixed probability"]),
        ("Top,pand,A;N\nN,not,B" + A + B, ["row 3", "not gate"]),
        ("Top,pand,A;G\nG,spare,B;Top" + A + B, ["row 3", "loop"]),
        ("Top,or,A;D\nD,fdep,A;B" + A + B, ["row 2", "no output"]),
        ("Top,or,G\nG,or,B\nD,fdep,A;G" + A + B, ["row 4", "only an event"]),
        ("Top,spare,A" + A, ["row 2", "List its spares"]),
    ],
)
def test_what_a_chain_cannot_take_is_named_with_its_row(rows, fragments):
    message = refusal(solve, HEADER + rows)
    assert [fragment for fragment in fragments if fragment not in message] == []


def test_a_module_past_the_limit_is_refused_by_its_gate(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DYNAMIC_STATES", 100)
    assert 'row 3, column "name": the spare gate "G0"' in refusal(solve, pool(10, 5))


def test_galileo_is_read_whatever_its_spacing(tmp_path):
    (path := tmp_path / "tree.txt").write_text(
        '/* a; b */ toplevel "The top"; // c\n"Unused" or A B;\n"The top" 2of2\n  G "B";G csp A S;\n'
        "A lambda = 1e-3; B lambda=0.002 dorm=0 cov=1;\nS lambda=.002"
    )
    assert command("fault-tree", path, "--hours", 1000, "--json").json["probability"] == pytest.approx(q(1) ** 2 * q(2))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('"T" pdep=0.2 "A" "B";', 'row 2: "T" is a "pdep=0.2" gate'),
        ('"T" 2of3 "A" "B";', "2of3 gate with 2 inputs"),
        ('"T" and "A" "B"', "End each line with a semicolon"),
        ('"T" and "A" "C";', 'row 2, column "Inputs": "T" has the input "C"'),
        ('"T" lambda=1 phases=3;', '"phases=3", which is not supported'),
        ('"T" lambda=x;', "no number"),
        ('"T and A;', "quotation marks"),
        ('"U" and A B;', "must name the top event"),
    ],
)
def test_bad_galileo_is_named_with_its_line(line, message):
    data = f'toplevel "T";\n{line}\n"A" lambda=1;\n"B" lambda=1;'.encode()
    assert message in refusal(lambda: analyse(read_galileo(("tree.dft", data))))


@pytest.mark.parametrize("text", [FAILOVER, HEADER + "Top,spare,A;B\nA,event,,0.001,,,,G,0.2\nB,event,,0.001,0,,,G"])
def test_galileo_read_back_gives_the_same_and_open_psa_is_refused(text):
    tables = read(TABLES, text)
    again = analyse(read_galileo(("tree.dft", write_galileo(tables))), 720)
    assert again.probability == pytest.approx(analyse(tables, 720).probability, rel=1e-12)
    assert "Galileo" in refusal(write_open_psa, tables)


def test_the_editor_puts_a_rule_beside_the_tree_and_deletes_it():
    (table,) = read(TABLES, "name,type,inputs,failure_rate\nTop,and,A;B" + A + B)
    with_rule = check(Editor(table).add("Top", ElementInput("Order", "seq", ["A", "B"])), table.spec)
    assert analyse([with_rule], 1000).probability == pytest.approx(q(1) ** 2)
    assert "dormancy" not in with_rule.positions
    assert analyse([check(Editor(with_rule).delete("Order"), table.spec)], 1000).probability == pytest.approx(
        q(1) * q(2)
    )


def test_the_report_draws_the_gates_and_the_rules_beside_the_tree():
    result = solve(FAILOVER, hours=720)
    titles = [getattr(each, "title", "") for each in exhibits(result, None)]
    assert {"Rules outside the tree", "Events in the dynamic modules"} <= set(titles)
    assert all(f">{mark}<" in picture.svg(result) for mark in ("SPARE", "PAND", "FDEP", "Storage"))
