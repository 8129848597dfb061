"""The loops give the same figures however they are run."""

from unittest.mock import Mock

import pytest

from engine.solvers.bdd import backend, kernel, machine_code
from tests.fault_tree.trees import grid, solve

VOTE = "name,type,inputs,k,probability\nTop,atleast,{},2,\n{}".format(
    ";".join(f"e{n}" for n in range(200)), "\n".join(f"e{n},event,,,0.01" for n in range(200))
)


@pytest.fixture(autouse=True)
def nothing_loaded(monkeypatch):
    monkeypatch.setattr(backend, "_loops", {})
    monkeypatch.setattr(backend, "_STEPS_TO_START_NUMBA", -1)


def test_without_numba_a_large_tree_is_interpreted_with_a_note(monkeypatch):
    monkeypatch.setattr(backend, "can_compile", lambda: False)
    backend.load()
    result = solve(VOTE)
    assert result.probability == pytest.approx(1 - 0.99**200 - 2 * 0.99**199)
    assert not backend.is_loaded() and "numba is not installed" in result.notes[0]


def test_on_another_system_numba_runs_the_loops(monkeypatch):
    monkeypatch.setattr(machine_code, "is_supported", lambda: False)
    # Each 2 by 2 grid with three or four failed cells has a failed row and a failed column.
    assert solve(grid(2)).probability == 5 / 16
    assert backend._loops[kernel.run].signatures


@pytest.mark.parametrize("loops", [Mock(side_effect=OSError), lambda: dict.fromkeys(machine_code.ARGUMENTS, Mock())])
def test_machine_code_that_fails_or_errs_is_not_used(monkeypatch, loops):
    monkeypatch.setattr(machine_code, "loops", loops)
    assert backend._kept_loops() is None


@pytest.mark.skipif(not machine_code.is_supported(), reason="Only Linux on x86-64 keeps machine code")
def test_the_kept_machine_code_passes_its_check():
    assert backend._kept_loops()
