"""Transient probabilities of a large chain by shift-and-invert Krylov. The cost does not grow with stiffness."""

import math

import numpy as np
from scipy.linalg import expm
from scipy.sparse import csr_array

from engine.markov.factoring import factors
from engine.markov.process import TOLERANCE, Floats, Process
from engine.progress import Progress

_AIM = 1e-9
_MOST_VECTORS = 100
_VECTORS_PER_CHECK = 5
_SHIFTS_PER_HORIZON = 40
_SMALLEST_SCALE = 1e-250
_EXHAUSTED = 1e-13


def krylov(process: Process, readout: csr_array, times: Floats, progress: Progress, floor: float = 0.0) -> Floats:
    """`readout` times the state probabilities, a row for each time; NaN where that did not converge.

    The first two readings are the up and the down probability, and it is their relative error that is checked.
    An absolute error of `floor` is enough for the first.
    """
    unknown = np.full((len(times), readout.shape[0]), np.nan)
    slack = floor * np.eye(readout.shape[0])[0]
    shift = times[-1] / _SHIFTS_PER_HORIZON
    try:
        solver = factors(1 + shift * process.outflow, shift * process.sparse())
    except RuntimeError:  # A pivot lost every digit.
        return unknown
    # Each state is measured against its own rough probability, or the rare ones would drown in the likely ones.
    scale, rough = np.full(process.size, _SMALLEST_SCALE), process.initial
    for _ in range(3):
        scale = np.maximum(scale, rough := solver.solve(rough))
    scale = np.sqrt(np.maximum(scale, process.initial))

    basis = np.empty((_MOST_VECTORS + 1, process.size))
    hessenberg = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    length = np.linalg.norm(process.initial / scale)
    basis[0] = process.initial / scale / length
    readings, estimates, best = [], [unknown, unknown], unknown.copy()
    for count in range(1, _MOST_VECTORS + 1):
        progress.report(progress.fraction)
        readings.append(length * (readout @ (basis[count - 1] * scale)))
        vector = solver.solve(basis[count - 1] * scale) / scale
        for _ in range(2):  # Gram–Schmidt needs a second pass to stay orthogonal.
            overlap = basis[:count] @ vector
            vector -= overlap @ basis[:count]
            hessenberg[:count, count - 1] += overlap
        remainder = hessenberg[count, count - 1] = np.linalg.norm(vector)
        if count % _VECTORS_PER_CHECK == 0 or not remainder:
            with np.errstate(all="ignore"):  # An early estimate may overflow; it then fails the check.
                estimates.append(_evolve(hessenberg[:count, :count], times / shift) @ np.array(readings))
                latest = estimates[-1]
                total = latest[:, :2].sum(axis=1, keepdims=True)
                change = np.max([np.abs(latest - earlier) for earlier in estimates[-3:-1]], axis=0)
                if not remainder:
                    change = np.full_like(latest, _EXHAUSTED)
                is_whole = np.abs(total - 1) <= TOLERANCE / 2
                is_sound = is_whole & (change <= TOLERANCE / 20 * latest + slack)
                is_sound[:, 2:] = is_sound[:, :2].any(axis=1, keepdims=True)
                best[is_sound] = np.maximum(latest / total, 0)[is_sound]
                if not remainder or (change <= _AIM * latest + slack)[:, :2].all():
                    break
        basis[count] = vector / remainder
    return best


def _evolve(hessenberg: Floats, times: Floats) -> Floats:
    """exp(t (I − H⁻¹)) e₁ for each time, stepping from one to the next so that an even grid needs one exponential."""
    rows = np.full((len(times), len(hessenberg)), np.nan)
    try:
        generator = np.eye(len(hessenberg)) - np.linalg.inv(hessenberg)
    except np.linalg.LinAlgError:
        return rows
    vector = np.eye(len(hessenberg))[0]
    step, leap = math.nan, generator
    for index, gap in enumerate(np.diff(times, prepend=0)):
        if not math.isclose(gap, step, rel_tol=1e-12):
            step, leap = gap, expm(gap * generator)
        rows[index] = vector = leap @ vector
    return rows
