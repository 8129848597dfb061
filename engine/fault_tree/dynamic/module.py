"""A solved dynamic module, which stands in the decision diagram as one event with a curve of its own."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.fault_tree.dynamic.exploration import Explored, explore
from engine.fault_tree.dynamic.structure import Part, Structure
from engine.fault_tree.monitor import Monitor
from engine.numeric import Floats

# Edges times samples that are held at once.
_CELLS = 400_000
_EDGES_PER_STEP, _EDGES_PER_SECOND = 4000, 1e8


@dataclass(frozen=True, eq=False)
class Module:
    top: str
    parts: Mapping[str, Part]
    structure: Structure
    explored: Explored

    @staticmethod
    def solve(top: str, parts: Mapping[str, Part], monitor: Monitor, apart: Collection[str] = ()) -> "Module":
        structure = Structure(parts, top, apart)
        return Module(top, parts, structure, explore(structure, monitor))

    @property
    def rates(self) -> dict[str, float]:
        """Of the events that can fail by themselves."""
        return {name: part.rate for name, part in self.parts.items() if part.rate}

    @property
    def states(self) -> int:
        return self.explored.chain.size

    @property
    def edges(self) -> int:
        return len(self.explored.chain.rate)

    @property
    def depends_on_order(self) -> bool:
        """Whether failures in one instant leave open what follows."""
        return self.explored.chain.has_choices

    @property
    def single_points(self) -> list[str]:
        """The events whose failure, as the first, brings the module down."""
        chain = self.explored.chain
        nodes = self.explored.node_of_edge[(chain.source == chain.start) & (chain.target == 0)]
        return [name for node in nodes.tolist() for name in self.structure.names[node] if self.parts[name].rate]

    @property
    def lives(self) -> list[tuple[float, float, float]]:
        chain = self.explored.chain
        return [(1.0, 1 / chain.pace, 0.0), (1.0, chain.horizon / 800, 0.0)]

    @property
    def mean_life(self) -> float:
        return self.explored.chain.mean_time()

    def is_slow(self, hours: float) -> bool:
        """Whether its curve can take seconds."""
        chain = self.explored.chain
        steps = chain.pace * min(hours, chain.horizon) if self.depends_on_order else 10 * chain.depth
        return steps * (self.edges + _EDGES_PER_STEP) > _EDGES_PER_SECOND

    def at(self, times: Floats) -> Floats:
        """If it depends on the order: the upper bound, which has no density."""
        if not self.depends_on_order:
            return self.explored.chain.at(times)
        return self._bound(times, is_upper=True)

    def lower_bound(self, times: Floats) -> Floats:
        return self._bound(times, is_upper=False) if self.depends_on_order else self.at(times)

    def with_factors(self, factors: Mapping[str, float], monitor: Monitor) -> "Module":
        """With these events' rates multiplied."""
        parts = {name: replace(part, rate=part.rate * factors.get(name, 1.0)) for name, part in self.parts.items()}
        return Module.solve(self.top, parts, monitor)

    def sampled(self, factors: Mapping[str, Floats], hours: float, monitor: Monitor) -> Floats:
        """Two rows, q and 1 − q, for samples of the factors on the rates of events that were solved `apart`."""
        chain, samples = self.explored.chain, len(next(iter(factors.values())))
        by_node = np.array([factors.get(names[0], np.ones(samples)) for names in self.structure.names])
        found = []
        for batch in np.array_split(by_node, min(1 + samples * self.edges // _CELLS, samples), axis=1):
            monitor.check()
            found.append(chain.with_rates(chain.rate[:, np.newaxis] * batch[self.explored.node_of_edge], hours))
        return np.concatenate(found, axis=1)

    def _bound(self, times: Floats, is_upper: bool) -> Floats:
        return np.column_stack([self.explored.chain.bound(times, is_upper), np.full(len(times), np.nan)])
