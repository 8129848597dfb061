"""Runs a program of `kernel.run` twice over, for a diagram that implies its function and one that is implied by it."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.numeric import Floats
from engine.solvers.bdd import backend, kernel, truncation
from engine.solvers.bdd.diagram import Diagram, Variables
from engine.solvers.bdd.store import TERMINALS, Ints, extracted

# How much coarser an operation gets each time that it finds no room.
_COARSER = 8.0


class OutOfRoomError(Exception):
    pass


class Bounding:
    """The only xor that the program may hold is a negation."""

    def __init__(self, lines: Ints, variables: Variables, module_registers: Sequence[int], max_nodes: int) -> None:
        self._lines, self._variables, self._module_registers = lines.tolist(), variables, list(module_registers)
        self._last_use = np.zeros(2 + len(lines), dtype=np.int64)
        for column in (1, 2):
            np.maximum.at(self._last_use, lines[:, column], np.arange(len(lines)))
        self._last_use[self._module_registers] = len(lines)
        self._max_nodes = max_nodes
        self.work = 0
        """The pairs of nodes that the last run visited."""

    def run(self, chances: Floats, cutoff: float, check: Callable[[int], None]) -> tuple[Diagram, Diagram]:
        """The lower and the upper diagram. `check` is told the work so far, and may raise.

        `chances` are the variables' probabilities. They only steer what is left out: the bounds hold for any.
        """
        size = self._max_nodes
        self._nodes, self._values = np.empty((size, 3), dtype=np.int32), np.empty(size)
        self._nodes[:2], self._values[:2] = TERMINALS, (0, 1)
        self._table, self._state = np.zeros(2 * size, dtype=np.int32), np.array([2, 0], dtype=np.int64)
        self._pairs = (
            np.empty((size // 4, truncation.PAIR_SIZE), dtype=np.int32),
            np.zeros(size // 2, dtype=np.int32),
            np.empty(size // 4),
            np.full(len(self._variables), kernel.NONE, dtype=np.int32),
        )
        self._chances, self._registers = chances, np.zeros((len(self._last_use), 2), dtype=np.int32)
        self._registers[1] = 1
        for line, (operation, first, second, variable) in enumerate(self._lines):
            check(int(self._state[1]))
            if operation == kernel.BDD_NODE:
                if self._state[0] == size:
                    self._sweep(line)
                self._registers[line + 2] = backend.interpret(truncation.made, variable, first, second, *self._store)
            else:
                # A negation turns the lower bound into the upper one.
                for side in (0, 1):
                    source = 1 - side if operation == kernel.XOR else side
                    self._combine(line, operation, (first, source), (second, source), side, cutoff)
        self.work = int(self._state[1])
        diagrams = []
        for side in (0, 1):
            roots = np.ascontiguousarray(self._registers[self._module_registers, side])
            nodes, roots = extracted(self._nodes[: self._state[0]], roots, len(self._variables))
            diagrams.append(Diagram(nodes, self._variables, self._variables.by_module(roots)))
        del self._nodes, self._values, self._table, self._pairs
        return diagrams[0], diagrams[1]

    @property
    def _store(self) -> tuple[object, ...]:
        return self._chances, self._nodes, self._table, self._values, self._state

    def _combine(
        self, line: int, operation: int, first: tuple[int, int], second: tuple[int, int], side: int, cutoff: float
    ) -> None:
        """Of two registers, each with its side, into that side of the line's own."""
        for attempt in range(40):
            f, g = int(self._registers[first]), int(self._registers[second])
            limit = np.array([cutoff * _COARSER ** max(attempt - 1, 0)])
            arguments = (operation, f, g, side, limit, *self._store, *self._pairs)
            node = backend.call(truncation.combine, self._max_nodes, *arguments)
            if node != truncation.OUT_OF_ROOM:
                self._registers[line + 2, side] = node
                return
            if attempt == 0:
                self._sweep(line)
        raise OutOfRoomError

    def _sweep(self, line: int) -> None:
        """Frees the nodes that no later line needs."""
        is_needed = self._last_use >= line
        is_needed[line + 2] = True
        self._registers[~is_needed] = 0
        places = np.zeros(self._state[0], dtype=np.int32)
        places[self._registers] = 1
        count = backend.call(truncation.sweep, len(places), self._nodes, self._values, places)
        if count > 0.75 * self._max_nodes:
            raise OutOfRoomError
        self._registers, self._state[0], self._table[:] = places[self._registers], count, 0
        backend.call(kernel.index_nodes, count, self._nodes, count, self._table)
