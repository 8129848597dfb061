"""The paper's example, closed forms, and trees that are deep, wide or past a limit."""

import gc
import itertools
import math
import subprocess
import sys

import numpy as np
import pytest

from engine.errors import CancelledError
from engine.fault_tree import cutsets, limits, working
from engine.progress import Progress
from engine.solvers.bdd.store import NodePool
from reliscope import paths, registry
from reliscope.projects.evaluation import evaluate
from reliscope.projects.inputs import example_inputs, with_upload
from reliscope.projects.outcome import Upstream
from tests.fault_tree.trees import grid, solve
from tests.helpers import command, refusal

SIX_MODULES = paths.SAMPLE_DATA / "fault_tree/six_modules.csv"


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def system(gate, columns, *events, k=""):
    """One gate over the events A, B, …, each given by its cells."""
    names = "ABCDEF"[: len(events)]
    rows = [f"{name},event,,,{cells}" for name, cells in zip(names, events, strict=True)]
    return "\n".join([f"name,type,inputs,k,{columns}", f"Top,{gate},{';'.join(names)},{k}", *rows])


def test_the_papers_cut_sets_and_allocation():
    found = command("fault-tree", SIX_MODULES, "--allocate", "0.03", "--json").json
    assert [cut["events"] for cut in found["cut_sets"]] == [["m3"], ["m1", "m2"], ["m4", "m5", "m6"]]
    assert list(found["allocation"].values()) == pytest.approx([0.1, 0.1, 0.01, 0.215, 0.215, 0.215], abs=5e-4)
    assert found["allocated_probability"] == close(1 - 0.99**3)
    assert found["probability"] == close(1 - 0.985 * (1 - 0.08 * 0.12) * (1 - 0.2 * 0.15 * 0.1))


def test_the_papers_working():
    result = solve(SIX_MODULES.read_text())
    absorbed = {row: smaller for row, smaller in working.expansion(result).absorbed_by.items() if smaller}
    assert absorbed == {("m3", "m4", "m5"): ("m3",)}
    assert working.modules(result) == ["G1"]
    assert working.path_of(result, ["m3"]) == {"System fails", "m3"}
    assert working.path_of(result, ["m4", "m5", "m6"]) == {"System fails", "G2", "G3", "m4", "m5", "m6"}


def test_a_tree_with_a_missing_value_has_cut_sets_and_an_allocation_but_no_probability():
    result = solve(system("and", "probability", "0.1", ""), allocate=0.04)
    assert (result.probability, result.cut_sets[0].probability) == (None, None)
    assert result.allocation.limits == {"A": close(0.2), "B": close(0.2)}
    assert 'no probability yet for "B"' in result.notes[0]


def test_triple_modular_redundancy():
    r = math.exp(-0.1)
    result = solve(system("atleast", "failure_rate", *["0.001"] * 3, k=2), hours=100, allocate=0.5)
    assert result.reliability == close(3 * r**2 - 2 * r**3)
    assert result.failure_intensity == close(0.006 * (r**2 - r**3))
    assert result.timeline.at(100)[0, 2] == close(0.006 * (r**2 - r**3))
    assert result.mttf == close(5 / 0.006)
    assert result.longest_mission == close(1000 * math.log(2))


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 3.5, 100])
def test_a_weibull_life_in_series(shape):
    result = solve(system("or", "shape,scale", *[f"{shape},1000"] * 2), hours=900)
    assert result.probability == close(-math.expm1(-2 * 0.9**shape))
    assert result.mttf == close(1000 * 2 ** (-1 / shape) * math.gamma(1 + 1 / shape))


@pytest.mark.parametrize(
    ("gate", "columns", "events", "mttf"),
    [
        ("and", "failure_rate", ["1e-12", "1e3"], 1e12 + 1e-3 - 1 / (1e3 + 1e-12)),
        ("or", "failure_rate", ["1e-12", "1e3"], 1 / (1e3 + 1e-12)),
        ("or", "failure_rate", ["0", "0.01"], 100),
        ("and", "failure_rate", ["0", "0.01"], math.inf),
        ("or", "shape,scale,delay", ["0.5,100,700"], 900),
        ("or", "shape,scale,delay", ["2,1,5000"], 5000 + math.gamma(1.5)),
    ],
)
def test_mean_lives_of_any_size(gate, columns, events, mttf):
    assert solve(system(gate, columns, *events)).mttf == close(mttf)


def test_repair():
    q = 0.001 / 0.101 * -math.expm1(-0.101 * 50)
    result = solve(system("and", "failure_rate,MTTR", *["0.001,10"] * 2), hours=50)
    assert (result.probability, result.failure_intensity) == (close(q**2), close(2 * q * 0.001 * (1 - q)))
    assert result.mttf is None
    assert "repaired" in result.notes[0]


@pytest.mark.parametrize(
    ("first", "hours", "exposed"), [("", 50, 50), ("", 250, 50), ("", 300, 100), ("130", 120, 120), ("130", 250, 20)]
)
def test_a_periodic_test_restarts_the_clock(first, hours, exposed):
    result = solve(system("or", "failure_rate,test_interval,first_test", f"0.001,100,{first}"), hours=hours)
    assert result.probability == close(-math.expm1(-0.001 * exposed))


def test_a_common_cause_takes_its_share_of_the_rate():
    result = solve(system("and", "failure_rate,ccf_group,beta", "0.001,Code,0.1", "0.001,Code,"), hours=100)
    assert [cut.events for cut in result.cut_sets] == [("Code (common cause)",), ("A", "B")]
    assert result.reliability == close(2 * math.exp(-0.1) - math.exp(-0.19))
    assert result.mttf == close(2 / 0.001 - 1 / 0.0019)


@pytest.mark.parametrize(
    ("columns", "first", "second"), [("failure_rate", "0.003", "0.001"), ("shape,scale", "2,500", "2,1000")]
)
def test_unlike_members_of_a_group_keep_their_own_totals(columns, first, second):
    alone = solve(system("or", columns, first, second), hours=100).element_probabilities
    grouped = solve(system("or", f"{columns},ccf_group,beta", f"{first},G,0.2", f"{second},G,0.2"), hours=100)
    assert [grouped.element_probabilities[name] for name in "AB"] == [close(alone[name]) for name in "AB"]
    assert grouped.events.at["G (common cause)", "probability"] == close(1 - alone["B"][1] ** 0.2)
    assert "differ" in grouped.notes[0]


def test_a_branch_that_is_switched_off_needs_no_values():
    text = "name,type,inputs,probability,rate\nTop,or,A;G\nG,and,B;H\nA,event,,,0.01\nB,event\nH,house,,0"
    assert solve(text).mttf == close(100)


def test_a_tiny_influence_keeps_its_digits_beside_a_large_one():
    text = (
        "name,type,inputs,probability\nTop,or,G1;G2;G3\nG1,and,B;C\nG2,and,A;D\nG3,and,C;D;A\n"
        "A,event,,0.7\nB,event,,0.3\nC,event,,1e-19\nD,event,,0.6"
    )
    assert solve(text).events.at["B", "birnbaum"] == close(1e-19 * (1 - 0.42))


def test_many_samples_come_from_one_diagram():
    result = solve(SIX_MODULES.read_text())
    m1, m2, m3, m4, m5, m6 = samples = np.random.default_rng(1).random((6, 10_000))
    assert result.probability_for(samples.T) == close(1 - (1 - m3) * (1 - m1 * m2) * (1 - m4 * m5 * m6))
    assert "6 probabilities" in refusal(result.probability_for, [0.1, 0.2])


def test_a_tree_thousands_of_gates_deep():
    depth, expected = 3000, 0.5
    rows = [
        f"g{n},{'and' if n % 2 else 'or'},e{n};g{n + 1},\ne{n},event,,{0.999 if n % 2 else 0.001}" for n in range(depth)
    ]
    for n in reversed(range(depth)):
        expected = 0.999 * expected if n % 2 else 0.001 + 0.999 * expected
    result = solve("\n".join(["name,type,inputs,probability", *rows, f"g{depth},event,,0.5"]))
    assert (result.probability, result.cut_set_count) == (close(expected), depth // 2 + 1)


def test_a_deep_chain_that_has_no_modules_stays_small(monkeypatch):
    monkeypatch.setattr(limits, "MAX_NODES", 1 << 18)
    rows = [f"g{n},or,e{n};h{n},\nh{n},and,S;g{n + 1},\ne{n},event,,0.001" for n in range(1500)]
    result = solve("\n".join(["name,type,inputs,probability", *rows, "g1500,event,,0.001", "S,event,,0.5"]))
    assert result.probability == close(0.001 + 0.999 * 0.5 * (1 - 0.999**1500))


def test_counts_past_the_range_of_machine_integers_are_exact():
    events = [f"e{n}" for n in range(90)]
    rows = ["name,type,inputs,k,probability", f"Top,atleast,{';'.join(events)},45,"]
    result = solve("\n".join(rows + [f"{name},event,,,0.5" for name in events]), cut_sets=2)
    assert result.cut_sets_by_order == {45: math.comb(90, 45)}
    assert result.probability == close(0.5 + math.comb(90, 45) / 2**91)


def test_an_entangled_tree_is_solved_by_the_race():
    size = 9
    # Inclusion and exclusion over the rows and the columns that have failed entirely.
    expected = sum(
        (-1) ** (r + c) * math.comb(size, r) * math.comb(size, c) * 0.5 ** (size * (r + c) - r * c)
        for r in range(1, size + 1)
        for c in range(1, size + 1)
    )
    result = solve(grid(size))
    assert (result.probability, result.cut_sets_by_order) == (close(expected), {2 * size - 1: size**2})


def test_past_the_node_limit_there_are_bounds_and_the_memory_is_freed(monkeypatch):
    monkeypatch.setattr(limits, "MAX_NODES", 1 << 14)
    method = registry.load("fault_tree")
    upload = registry.find_in_files([("grid.csv", grid(16).encode())], [method])
    gc.collect()
    outcome = evaluate(
        method, with_upload(method, example_inputs(method, method.examples[0]), upload), Upstream(), {}, Progress()
    )
    assert (outcome.to_json()["probability"], outcome.to_json()["cut_set_count"]) == (None, None)
    assert "proven bounds" in outcome.answer.warnings[0]
    assert not [each for each in gc.get_objects() if type(each) is NodePool]


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [("MAX_SECONDS", -1, "seconds"), ("MAX_TREE_ROWS", 5, "rows"), ("MAX_OPERATIONS", 5, "operations")],
)
def test_other_limits_are_named(monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    assert message in refusal(solve, grid(3))


def test_a_costly_fussell_vesely_measure_is_left_out_with_a_note(monkeypatch):
    monkeypatch.setattr(limits, "FUSSELL_VESELY_STEPS", 10)
    result = solve(grid(4))
    assert result.events["fussell_vesely"].isna().all()
    assert "too costly" in result.notes[0]


def test_a_cancel_stops_the_build_midway():
    class Impatient(Progress):
        def report(self, fraction, activity=""):
            if "nodes" in activity:
                self.cancel()
            super().report(fraction, activity)

    with pytest.raises(CancelledError):
        solve(grid(30), progress=Impatient())


def test_the_examples_do_not_load_numba():
    script = (
        "import sys, reliscope.methods.fault_tree.tabs.tree\n"
        "from reliscope.methods.fault_tree.declaration import METHOD as m\n"
        "from reliscope.projects.inputs import example_inputs\n"
        "from reliscope.projects.solving import Project, Solver\n"
        "results = [Solver(Project({m.key: example_inputs(m, e)})).outcome(m).result for e in m.examples]\n"
        "assert all(result.element_probabilities for result in results)\n"
        "print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True, cwd=paths.SITE).strip() == "False"


@pytest.mark.parametrize(
    ("shape", "scale", "delay"),
    [(1, 20.8847, 2045.31), (1, 0.967219, 17.5431), (0.5, 1.68092, 3763.08), (2, 1e-290, 0), (1, 1e30, 0)],
)
def test_the_mean_life_of_a_sudden_end_after_a_long_delay(shape, scale, delay):
    result = solve(f"name,type,inputs,shape,scale,delay\nTop,or,A,,,\nA,event,,{shape},{scale},{delay}")
    assert result.mttf == pytest.approx(delay + scale * math.gamma(1 + 1 / shape), rel=1e-9, abs=0)


def test_each_law_keeps_to_its_own_event():
    text = (
        "name,type,inputs,probability,failure_rate,repair_rate,test_interval,shape,scale\nTop,or,A;B;C;D;E\n"
        "A,event,,,,,,2,200\nB,event,,,0.01,,30\nC,event,,0.3\nD,event,,,0.01,0.04\nE,event,,,0.001"
    )
    expected = [-math.expm1(-0.25), -math.expm1(-0.1), 0.3, -0.2 * math.expm1(-5), -math.expm1(-0.1)]
    assert solve(text, hours=100).events["probability"].tolist() == pytest.approx(expected)


def test_the_likeliest_of_many_cut_sets_and_the_end_of_a_long_list(monkeypatch):
    pairs = [(0.5 + n / 50, 0.3 - n / 70) for n in range(10)]
    rows = ["name,type,inputs,probability", f"Top,and,{';'.join(f'g{n}' for n in range(10))},"]
    rows += [f"g{n},or,a{n};b{n},\na{n},event,,{a!r}\nb{n},event,,{b!r}" for n, (a, b) in enumerate(pairs)]
    expected = sorted(map(math.prod, itertools.product(*pairs)), reverse=True)
    for wanted in (1, 4, 40):
        found = solve("\n".join(rows), cut_sets=wanted).cut_sets
        assert [cut.probability for cut in found] == pytest.approx(expected[:wanted])
    monkeypatch.setattr(limits, "MAX_LISTED_EVENTS", 50)
    monkeypatch.setattr(cutsets, "_COMPILED_BATCH", 3)
    result = solve("\n".join(rows))
    assert [cut.probability for cut in result.cut_sets] == pytest.approx(expected[:5])
    assert result.cut_sets_by_order == {10: 1024}
    assert "The list ends after 5 cut sets" in result.notes[-1]
