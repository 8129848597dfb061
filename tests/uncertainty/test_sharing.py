"""Visitors share one process: long work can be cancelled, and one's slow figure does not hold up another's."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine import fault_tree, itad, plan, profile
from engine.errors import CancelledError
from engine.fault_tree.sampling import sample_top
from engine.lazy import cached_property
from engine.progress import Progress
from tests.helpers import read

TOOLS = "ast,failure_rate,error_factor\nA,0.001,3"
TREE = "name,type,inputs,probability,error_factor\nTop,or,A,,\nA,event,,0.001,3"
WORK = {
    "profile": lambda progress: profile.analyse(read(profile.TABLES, TOOLS), progress=progress),
    "itad": lambda progress: itad.analyse(read(itad.TABLES, "D,I,C,F\n0,0,0,0"), progress=progress),
    "needed cuts": lambda progress: plan.analyse([], profile.analyse(read(profile.TABLES, TOOLS)), progress=progress),
    "sampling": lambda progress: sample_top(fault_tree.analyse(read(fault_tree.TABLES, TREE)), {}, progress),
}


@pytest.mark.parametrize("name", WORK)
def test_work_can_be_cancelled(name):
    progress = Progress()
    progress.cancel()
    with pytest.raises(CancelledError):
        WORK[name](progress)


def test_two_results_work_out_a_figure_side_by_side_and_keep_it():
    both = threading.Barrier(2, timeout=30)

    class Result:
        @cached_property
        def figure(self):
            return both.wait()

    results = [Result(), Result()]
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda result: result.figure, results))
    assert sorted(found) == [0, 1]
    assert [result.figure for result in results] == found
