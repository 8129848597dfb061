"""Runs an inner loop: interpreted while the work is small or numba is missing, and otherwise compiled."""

import logging
import threading
from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from engine.solvers.bdd import kernel, machine_code
from engine.solvers.bdd.machine_code import ARGUMENTS, Loops

INTERPRETED_STEPS = 30_000
"""About as many steps as the interpreter does in the time that loading the kept machine code takes."""
_STEPS_TO_START_NUMBA = 300_000

_loading = threading.Lock()
_loops: Loops = {}


def call(loop: Callable[..., Any], work: int, *arguments: Any) -> Any:
    """`work` is roughly how many steps this call, or the job that it is part of, takes."""
    if not is_loaded() and not will_compile(work) and (work <= INTERPRETED_STEPS or not is_compiled()):
        return interpret(loop, *arguments)
    if not _loops:
        load()
    return _loops[loop](*arguments)


def interpret(loop: Callable[..., Any], *arguments: Any) -> Any:
    # A memoryview yields Python's own numbers, which are quicker than NumPy's and do not overflow.
    return loop(*(each.data if isinstance(each, np.ndarray) else each for each in arguments))


@cache
def can_compile() -> bool:
    return find_spec("numba") is not None


def is_loaded() -> bool:
    return bool(_loops)


def is_compiled() -> bool:
    """Whether compiled loops are to be had at once."""
    return is_loaded() or (can_compile() and machine_code.is_supported() and machine_code.is_kept())


def will_compile(work: int) -> bool:
    return work > _STEPS_TO_START_NUMBA and can_compile() and not is_compiled()


def load() -> None:
    """Takes some seconds if this version was never compiled on this machine. Does nothing without numba."""
    with _loading:
        if not _loops and can_compile():
            _loops.update(_kept_loops() or _numba_loops())


def _kept_loops() -> Loops | None:
    try:
        if machine_code.is_supported() and _agrees(loops := machine_code.loops()):
            return loops
    except Exception:  # It rests on numba's internals, which a later release may change.
        logging.getLogger(__name__).info("The kept machine code is not used", exc_info=True)
    return None


def _numba_loops() -> Loops:
    def compiled(loop: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return machine_code.jit(loop, nogil=True, cache=True)
        except RuntimeError:  # No folder for the cache is writable.
            return machine_code.jit(loop, nogil=True)

    return {loop: compiled(loop) for loop in ARGUMENTS}


def _agrees(loops: Loops) -> bool:
    """Whether they build and evaluate the diagram of "a or b" as the interpreter does."""

    def solved(run: Callable[..., Any], evaluate: Callable[..., Any]) -> list[Any]:
        lines = [(kernel.BDD_NODE, 0, 1, 2), (kernel.BDD_NODE, 0, 1, 1), (kernel.OR, 2, 3, 0)]
        registers, nodes = np.arange(5, dtype=np.int32), np.zeros((8, 3), dtype=np.int32)
        nodes[:2, kernel.VARIABLE] = kernel.TERMINAL
        work_space = (np.zeros(shape, dtype=np.int32) for shape in (16, (4, 4), (4, kernel.FRAME_SIZE)))
        state = np.array([2, 0, 0, kernel.NONE], dtype=np.int64)
        left = run(np.array(lines, dtype=np.int32), registers, nodes, *work_space, state, 99)
        event_of, root_of = np.array([(kernel.NONE, 0, 1), (4, kernel.NONE, kernel.NONE)], dtype=np.int32)
        samples, tops = np.array([[(0.25, 0.75, 1.0), (0.5, 0.5, 2.0)]]), np.zeros((1, 3))
        evaluate(nodes[:5], event_of, root_of, samples, np.zeros((5, 3)), tops)
        return [left, nodes.tolist(), tops.tolist()]

    pair = (kernel.run, kernel.evaluate)
    return solved(*(loops[each] for each in pair)) == solved(*(partial(interpret, each) for each in pair))
