"""State probabilities over time, by whichever solver suits the chain."""

import numpy as np
from scipy.sparse import csr_array

from engine.markov import dense
from engine.markov.factoring import is_affordable
from engine.markov.krylov import krylov
from engine.markov.process import Floats, Indices, Mask, Process
from engine.markov.uniformisation import uniformise, work_needed
from engine.progress import Progress

# In matrix entries multiplied, of which a core does some 10⁹ a second.
_QUICK_WORK = 1e8
_WORK_AFTER_KRYLOV = 2e10
_MOST_WORK = 2e11
_NO_STATES = np.zeros(0, dtype=np.intp)


def transient(process: Process, up: Mask, times: Floats, progress: Progress, watched: Indices = _NO_STATES) -> Floats:
    """A row for each of the evenly spaced `times`, which begin at 0: P(up), P(down), and each watched state's."""
    if not process.is_small:
        return sparse_transient(process, up, times, progress, watched)
    states = dense.trajectory(process.dense(), process.initial, times[1], len(times))
    return np.column_stack([states @ up, states @ ~up, states[:, watched]])


def sparse_transient(
    process: Process, up: Mask, times: Floats, progress: Progress, watched: Indices = _NO_STATES, floor: float = 0.0
) -> Floats:
    """The same for any rising times. A value is NaN if neither its relative error nor `floor` could be held."""
    rows = np.append(np.where(up, 0, 1), 2 + np.arange(len(watched)))
    columns = np.append(np.arange(process.size), watched)
    readout = csr_array((np.ones(len(rows)), (rows, columns)), shape=(2 + len(watched), process.size))
    readings = np.tile(readout @ process.initial, (len(times), 1))
    later = times > 0
    if not later.any() or not len(process.rate):
        return readings
    readings[later], most_work = np.nan, _MOST_WORK
    if work_needed(process, times[-1]) > _QUICK_WORK and is_affordable(process.sparse()):
        readings[later], most_work = krylov(process, readout, times[later], progress, floor), _WORK_AFTER_KRYLOV
        # A chain that is always up, or always down, has nothing to converge to on the other side.
        readings[:, np.flatnonzero([not up.any(), up.all()])] = 0
    if (missing := np.isnan(readings).any(axis=1)).any():
        stepped = uniformise(process, readout, times[missing], most_work, progress)
        readings[missing] = np.where(np.isnan(stepped), readings[missing], stepped)
    return readings
