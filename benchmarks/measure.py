"""Timing, peak memory and reporting, shared by the benchmarks."""

import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any


def best_seconds(*actions: Callable[[], object], repeats: int = 5) -> list[float]:
    """The shortest time of each action. They take turns, so that a busy moment hits all of them alike."""
    best = [math.inf] * len(actions)
    for _ in range(repeats):
        for index, action in enumerate(actions):
            start = time.perf_counter()
            action()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def peak_megabytes(function: Callable[..., object], *arguments: Any) -> float:
    """The peak resident memory of a fresh process that imports and calls a module-level function."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_call_and_measure, function, *arguments).result()


def _call_and_measure(function: Callable[..., object], *arguments: Any) -> float:
    function(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1024**2 if sys.platform == "darwin" else 1024)


def report(what: str, figure: str, goal: str, met: bool) -> bool:
    print(f"{'ok  ' if met else 'MISS'} {what}: {figure} (goal: {goal})", flush=True)
    return met
