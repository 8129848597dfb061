"""A growing pool of diagram nodes, and the programs that build in it."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.solvers.bdd import backend, kernel

Ints = NDArray[np.int32]

TERMINALS = np.array([[kernel.TERMINAL, 0, 0], [kernel.TERMINAL, 1, 1]], dtype=np.int32)
_SMALLEST_POOL = 1 << 10
_QUICK_CACHE, _LARGEST_CACHE = 1 << 16, 1 << 22
_LARGEST_BATCH = 1 << 19


class NodePool:
    """Runs one program of `kernel.run`, in batches of steps. Its first registers hold `inputs`, nodes of `seed`."""

    def __init__(
        self,
        program: Ints,
        variables: int,
        max_nodes: int,
        seed: Ints = TERMINALS,
        inputs: Sequence[int] | Ints = (0, 1),
    ) -> None:
        self._max_nodes = max_nodes
        self.program = program
        self.registers = np.full(len(inputs) + len(program), kernel.NONE, dtype=np.int32)
        self.registers[: len(inputs)] = inputs
        self.steps = 0
        self._state = np.array([len(seed), 0, 0, kernel.NONE], dtype=np.int64)
        self._stack = np.zeros((variables + 2, kernel.FRAME_SIZE), dtype=np.int32)
        self._cache = np.zeros((_SMALLEST_POOL, 4), dtype=np.int32)
        self._nodes = seed
        self._grow()

    @property
    def size(self) -> int:
        return int(self._state[0])

    @property
    def share_done(self) -> float:
        return int(self._state[1]) / len(self.program) if len(self.program) else 1.0

    @property
    def is_done(self) -> bool:
        return int(self._state[1]) == len(self.program)

    @property
    def is_full(self) -> bool:
        return self.size >= self._max_nodes

    @property
    def batch(self) -> int:
        """How many steps to take next: few at first, and never so many that a cancel has to wait."""
        return min(max(self.steps // 4, 4096), _LARGEST_BATCH)

    @property
    def will_compile(self) -> bool:
        return backend.will_compile(4 * (self.steps + self.batch))

    def advance(self, steps: int) -> None:
        while steps > 0 and not self.is_done and not self.is_full:
            if self.size == len(self._nodes):
                self._grow()
            # A cache that fits the processor's own is twice as quick, so it outgrows that only in a long job.
            if len(self._cache) < min(max(min(self.steps, _QUICK_CACHE), self.steps // 16), _LARGEST_CACHE):
                self._cache = np.zeros((4 * len(self._cache), 4), dtype=np.int32)
            arrays = (self.program, self.registers, self._nodes, self._table, self._cache, self._stack, self._state)
            # A step of this loop costs about four of the others'.
            left = backend.call(kernel.run, 4 * self.steps, *arrays, steps)
            self.steps += steps - left
            steps = left

    def finish_within(self, steps: float, before_batch: Callable[[], None]) -> bool:
        while not self.is_done and not self.is_full and self.steps < steps:
            before_batch()
            self.advance(self.batch)
        return self.is_done

    def extract(self, roots: Ints) -> tuple[Ints, Ints]:
        return extracted(self._nodes[: self.size], roots, len(self._stack))

    def _grow(self) -> None:
        # Small pools grow faster, because each growth indexes every node again.
        bits = (self.size - 1).bit_length() + (2 if self.size < 1 << 22 else 1)
        capacity = min(max(1 << bits, _SMALLEST_POOL), self._max_nodes)
        self._table = np.zeros(2 << (capacity - 1).bit_length(), dtype=np.int32)
        nodes = np.empty((capacity, 3), dtype=np.int32)
        nodes[: self.size] = self._nodes[: self.size]
        self._nodes = nodes
        backend.call(kernel.index_nodes, self.size, self._nodes, self.size, self._table)


def extracted(nodes: Ints, roots: Ints, variables: int) -> tuple[Ints, Ints]:
    """The nodes under `roots`, with the last variable first, and where the roots stand among them."""
    places, starts = np.zeros(len(nodes), dtype=np.int32), np.zeros(variables, dtype=np.int32)
    places[roots] = 1
    kept = np.empty((backend.call(kernel.mark_descendants, len(nodes), nodes, places, starts), 3), dtype=np.int32)
    kept[:2] = TERMINALS
    backend.call(kernel.copy_marked, len(nodes), nodes, places, starts, kept)
    return kept, places[roots]
