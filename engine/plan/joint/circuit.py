"""A fault tree's decision diagram as a function of the few events that a plan can change."""

import math
from dataclasses import dataclass

import numpy as np

from engine.lazy import cached_property
from engine.numeric import Floats, Indices, Mask
from engine.plan.joint.problem import Minorant, Problem
from engine.solvers.bdd import kernel
from engine.solvers.bdd.diagram import Diagram

_CELLS_AT_ONCE = 2_000_000


class Circuit:
    """Each value is q·high + (1 − q)·low of four earlier ones. Those of one depth are worked out together."""

    def __init__(self, diagram: Diagram, chances: Floats, varying: Indices) -> None:
        """`chances` has q, 1 − q and w of every event. The first values are q and 1 − q of each of `varying`."""
        event_of, root_of = diagram.variables.event_of.tolist(), diagram.root_of.tolist()
        # Events follow the nodes, so that both have one numbering.
        first_event = len(diagram.nodes)
        depth = [0] * (first_event + len(chances))
        for event in varying.tolist():
            depth[first_event + event] = 1
        gates = []
        for node, (variable, low, high) in enumerate(diagram.nodes[2:, :3].tolist(), 2):
            test = root_of[variable] if event_of[variable] == kernel.NONE else first_event + event_of[variable]
            if below := max(depth[test], depth[low], depth[high]):
                depth[node] = below + 1
                gates.append((below, node, test, high, low))
        table = np.array(sorted(gates), dtype=np.intp).reshape(-1, 5)
        changing = np.r_[first_event + varying, table[:, 1]]
        constant = np.setdiff1d(np.r_[table[:, 2:].ravel(), root_of[0]], changing)
        place = np.zeros(len(depth), dtype=np.intp)
        place[np.r_[changing, constant]] = np.arange(len(changing) + len(constant))
        self._constants = np.vstack([diagram.node_values(chances), chances])[constant, :2]
        self._levels = [place[level[:, 1:].T] for level in np.split(table, np.flatnonzero(np.diff(table[:, 0])) + 1)]
        self._top = place[root_of[0]]
        self.size = len(changing) + len(constant)

    def top(self, chances: Floats) -> Floats:
        """From events × (q, 1 − q) × plans, the same two rows for the top event."""
        batches = np.array_split(chances, 1 + chances.shape[2] * self.size // _CELLS_AT_ONCE, axis=2)
        return np.concatenate([self._values(batch)[self._top] for batch in batches], axis=1)

    def slopes(self, chances: Floats) -> tuple[float, Floats]:
        """For one plan: the top event's probability, and its derivative by each q and by each 1 − q."""
        values = self._values(chances[:, :, None])[:, :, 0]
        slopes = np.zeros_like(values)
        slopes[self._top, 0] = 1.0
        for node, test, high, low in reversed(self._levels):
            own = slopes[node]
            for side, branch in enumerate((high, low)):
                np.add.at(slopes, branch, own * values[test, side, None])
                np.add.at(slopes[:, side], test, (own * values[branch]).sum(axis=1))
        return float(values[self._top, 0]), slopes[: len(chances)]

    def _values(self, chances: Floats) -> Floats:
        values = np.empty((self.size, 2, chances.shape[2]))
        values[: len(chances)], values[self.size - len(self._constants) :] = chances, self._constants[:, :, None]
        for node, test, high, low in self._levels:
            values[node] = values[test, :1] * values[high] + values[test, 1:] * values[low]
        return values


@dataclass(frozen=True, eq=False)
class TopEvent:
    """The measure −ln(1 − P). Each varying event has two columns, ln(q / floor) and −ln(1 − q)."""

    columns: Indices
    circuit: Circuit
    floor: float
    """A q below this counts as 0."""
    is_coherent: bool

    @property
    def effort(self) -> int:
        return 3 * self.circuit.size

    def losses(self, points: Floats) -> Floats:
        failure, success = self.circuit.top(self._chances(points, points))
        return np.where(failure < 0.5, -np.log1p(-np.minimum(failure, 0.5)), -np.log(np.maximum(success, 1e-300)))

    def at_least(self, low: Floats, high: Floats) -> Floats:
        if self.is_coherent:
            return self.losses(low)
        # P is a sum of products of q and 1 − q, and each of these is taken at its least.
        return -np.log1p(-np.minimum(self.circuit.top(self._chances(low, high))[0], 0.999))

    def minorant(self, at: Floats, problem: Problem) -> Minorant:
        """Single points of failure add their −ln(1 − q) exactly.

        What is left of P is a sum of products, whose logarithm is convex in the logarithms of the factors, with or
        without negation. So its tangent lies below it.
        """
        chances = self._chances(at[None], at[None])[:, :, 0]
        chances[self._single_points] = 0.0, 1.0
        rest, derivatives = self.circuit.slopes(chances)
        slopes, offset = np.zeros_like(chances), 0.0
        if rest > 0:
            touching = min(rest, 0.99)
            rise = touching / (1 - touching)
            slopes = rise * derivatives * chances / rest * [1, -1] * ~self._single_points[:, None]
            # A q of 0 would count as the floor, and add to P.
            level = -math.log1p(-touching) + rise * math.log(rest / touching) - 200 * self.floor * len(chances)
            offset = level - float(slopes.ravel() @ at)
        slopes[self._single_points, 1] = 1.0
        return Minorant(offset, slopes.ravel())

    @cached_property
    def _single_points(self) -> Mask:
        """The varying events with which the top event is certain, whatever the others do."""
        count = len(self.columns) // 2
        occurs = np.where(np.eye(count, dtype=bool), 1.0, 0.1 if count < 250 else 0.001)
        return self.circuit.top(np.stack([occurs, 1 - occurs], axis=1))[1] == 0

    def _chances(self, for_q: Floats, for_rest: Floats) -> Floats:
        logs = for_q[:, 0::2].T
        return np.stack([np.where(logs > 0, self.floor * np.exp(logs), 0.0), np.exp(-for_rest[:, 1::2].T)], axis=1)
