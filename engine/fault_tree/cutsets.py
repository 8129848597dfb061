"""Minimal cut sets as a zero-suppressed diagram (ZDD), which counts and ranks them without listing them."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise
from typing import Any

import numpy as np

from engine.errors import LimitError
from engine.fault_tree import limits
from engine.fault_tree.monitor import Monitor, TooEntangledError
from engine.lazy import cached_property
from engine.numeric import Floats, Indices
from engine.solvers.bdd import backend, kernel
from engine.solvers.bdd.diagram import Diagram, Variables
from engine.solvers.bdd.kernel import HIGH, LOW, NONE, VARIABLE
from engine.solvers.bdd.store import Ints, NodePool

# Additions between two reports of progress.
_COMPILED_BATCH, _INTERPRETED_BATCH = 100_000_000, 200_000
# Stands for ln 0: below any real logarithm, yet finite.
_LOG_OF_ZERO = -1e6
_SAMPLED = 8
# The Fussell–Vesely importances are given up once they look set to take this many times the steps allowed.
_HOPELESS = 1.4
_TOO_MANY = "The minimal cut sets are too many to count. Analyse a part of the tree by choosing a lower top event."


@dataclass(frozen=True, eq=False)
class CutSets:
    """A family per module. In a set, a module's variable stands for any one set of that module."""

    nodes: Ints
    variables: Variables
    root_of: Ints

    def count_by_order(self, monitor: Monitor) -> dict[int, int]:
        most = self._best_sums(np.ones(len(self.variables)))
        is_empty = np.isinf(most)
        least = np.where(is_empty, 0, -self._fewest).astype(np.int64)
        widths = np.where(is_empty, 0, most - least + 1).astype(np.int64)
        starts = np.concatenate([[0], np.cumsum(widths)])
        cells = int(starts[-1])
        if cells > limits.MAX_ORDER_COUNTS:
            raise LimitError(_TOO_MANY)
        arrays = (self.nodes, self.root_of, least, starts)
        work = self._counting_work(widths)
        # Floats count exactly up to 2^53. Past that they only say so, and Python's integers count again.
        counts: Any = np.zeros(cells)
        for first, end in _batches(work, _COMPILED_BATCH, monitor):
            backend.call(kernel.count_by_order, int(work[-1]), *arrays, counts, first, end)
        if not counts.max() < 2**53:
            if not counts.max() < limits.MAX_CUT_SETS or cells > limits.MAX_LONG_ORDER_COUNTS:
                raise LimitError(_TOO_MANY)
            counts = [0] * cells
            for first, end in _batches(work, _INTERPRETED_BATCH, monitor):
                backend.interpret(kernel.count_by_order, *arrays, counts, first, end)
        root = self.root_of[0]
        by_order = enumerate(counts[starts[root] : starts[root + 1]], int(least[root]))
        return {order: int(number) for order, number in by_order if number}

    def smallest_orders(self, events: int) -> Floats:
        """For each event, the order of the smallest cut set that holds it; NaN if none does."""
        above, through = np.full(len(self.nodes), -np.inf), np.full(len(self.variables), -np.inf)
        above[self.root_of[0]] = 0
        arrays = (self.nodes, self.root_of, -np.ones(len(self.variables)), self._fewest, above, through)
        backend.call(kernel.best_sums_through, len(self.nodes), *arrays)
        return self._by_event(np.where(np.isinf(through), np.nan, -through), events, np.nan)

    def best(self, weights: Floats, wanted: int, monitor: Monitor) -> list[list[int]]:
        """The `wanted` sets with the largest sums of their events' weights, found best first.

        Fewer, once they hold more events than can be listed.
        """
        by_variable = np.append(weights, 0.0)[self.variables.event_of]
        best, nodes, root_of = self._best_sums(by_variable).data, self.nodes.data, self.root_of.tolist()
        weight, event_of = by_variable.tolist(), self.variables.event_of.tolist()
        # An entry is a partial set: minus its best possible sum, a tie-break, the node to go on from, and as linked
        # lists the events chosen and the nodes to return to once a module is through.
        tie_breaks = count()
        heap: list[tuple[float, int, int, Any, Any]] = [(0.0, 0, root_of[0], None, None)]
        found: list[list[int]] = []
        room, cutoff = limits.MAX_LISTED_EVENTS, math.inf
        while heap and len(found) < wanted and room > 0 and best[root_of[0]] > -math.inf:
            monitor.report(0.9, "Ranking the cut sets")
            if len(heap) > 2 * wanted:
                # Each entry leads to a set with its sum, so those past the number wanted are never reached.
                heap = sorted(heap)[:wanted]
                cutoff = heap[-1][0]
            loss, _, node, chosen, returns = heapq.heappop(heap)
            while node != 1 or returns:
                if node == 1:
                    node, returns = returns
                    continue
                variable, low, high = nodes[node, VARIABLE], nodes[node, LOW], nodes[node, HIGH]
                module = root_of[variable]
                with_it = (weight[variable] if module == NONE else best[module]) + best[high]
                take = (
                    (high, (event_of[variable], chosen), returns)
                    if module == NONE
                    else (module, chosen, (high, returns))
                )
                leave = (low, chosen, returns)
                (node, chosen, returns), other = (take, leave) if with_it >= best[low] else (leave, take)
                if (other_loss := loss + abs(with_it - best[low])) < cutoff:
                    heapq.heappush(heap, (other_loss, next(tie_breaks), other[0], other[1], other[2]))
            found.append([])
            while chosen:
                event, chosen = chosen
                found[-1].append(event)
            room -= len(found[-1])
        return found

    def covered(self, sample: Floats, monitor: Monitor) -> Floats | None:
        """For each event, the probability that some cut set holding it occurs. None if that is too costly."""
        owner, modules = self.variables.owner, self.variables.modules
        nodes_per_module = np.bincount(owner[self.nodes[2:, VARIABLE]], minlength=len(owner))
        others = np.setdiff1d(np.arange(1, len(owner)), self._singletons())
        # A sample of the variables goes first, and tells what all of them will cost.
        is_sampled = np.arange(len(others)) % (stride := len(others) // _SAMPLED + 1) == stride // 2
        others, sampled = np.concatenate([others[is_sampled], others[~is_sampled]]), int(is_sampled.sum())
        # Each variable takes a pass over about half of its module.
        if nodes_per_module[owner[others]].sum() > limits.FUSSELL_VESELY_STEPS:
            return None
        program = np.zeros((len(modules) - 1 + len(others), 4), dtype=np.int32)
        program[:, 0] = kernel.COVER
        program[:, 1] = np.concatenate([modules[1:], owner[others]])
        program[:, 3] = np.concatenate([np.full(len(modules) - 1, NONE), others])
        store = NodePool(program, len(owner), limits.MAX_NODES, self.nodes, self.root_of)
        while not store.is_done:
            monitor.check("Finding the Fussell–Vesely importances")
            is_sampling = store.share_done * len(program) < len(modules) - 1 + sampled - 0.5
            is_hopeless = is_sampling and store.steps * stride > _HOPELESS * limits.FUSSELL_VESELY_STEPS
            if is_hopeless or store.is_full or store.steps >= limits.FUSSELL_VESELY_STEPS:
                return None
            store.advance(store.batch)
        nodes, roots = store.extract(np.append(np.int32(0), store.registers[len(owner) :]))
        values = Diagram(nodes, self.variables, self.variables.by_module(roots)).node_values(sample)
        # The chance that the rest of such a set occurs is the product of those in each module on the way up.
        rest = np.ones(len(owner))
        rest[others] = values[roots[len(modules) :], kernel.OCCURS]
        for variable, module in enumerate(owner.tolist()):
            rest[variable] *= rest[module]
        return self._by_event(rest, len(sample), 0.0) * sample[:, kernel.OCCURS]

    @cached_property
    def _fewest(self) -> Floats:
        """Minus the size of each node's smallest set."""
        return self._best_sums(-np.ones(len(self.variables)))

    def _counting_work(self, widths: Indices) -> Floats:
        """The additions that counting takes, up to and including each node."""
        inner = self.nodes[2:]
        # NONE picks the 1 at the end: an event has one order.
        own = np.append(widths, 1)[self.root_of[inner[:, VARIABLE]]]
        return np.cumsum(np.append([0.0, 0.0], 1 + widths[inner[:, LOW]] + own * widths[inner[:, HIGH]]))

    def _singletons(self) -> list[int]:
        """The variables that are a set of their module all alone, and so are in no other."""
        nodes, found = self.nodes.data, []
        for node in self.root_of[self.variables.modules].tolist():
            while node > 1:
                if nodes[node, HIGH] == 1:
                    found.append(nodes[node, VARIABLE])
                node = nodes[node, LOW]
        return found

    def _best_sums(self, weights: Floats) -> Floats:
        best = np.zeros(len(self.nodes))
        best[0] = -np.inf
        backend.call(kernel.best_sums, len(self.nodes), self.nodes, self.root_of, weights, best)
        return best

    def _by_event(self, by_variable: Floats, events: int, default: float) -> Floats:
        event_of = self.variables.event_of
        values = np.full(events, default)
        values[event_of[event_of != NONE]] = by_variable[event_of != NONE]
        return values


def ranking_weights(chances: Floats | None, events: int) -> Floats:
    """For `CutSets.best`: the likeliest sets first or, without probabilities, the smallest."""
    if chances is None:
        return -np.ones(events)
    return np.log(chances, out=np.full(events, _LOG_OF_ZERO), where=chances > 0)


def _batches(work: Floats, most: int, monitor: Monitor) -> Iterator[tuple[int, int]]:
    """Ranges of the inner nodes that take about `most` each. There is always one."""
    cuts = np.unique(np.searchsorted(work, np.arange(most, work[-1], most)))
    for first, end in pairwise([2, *cuts.tolist(), len(work)]):
        monitor.check("Counting the cut sets")
        yield first, end


def minimal_cut_sets(diagram: Diagram, has_negation: bool, monitor: Monitor) -> CutSets:
    """Rauzy's rule for a node (x, low, high): the sets of low, and x with each set of high that contains none of them.

    Without negation, a set of high that contains one of low is that very set, and a plain difference is enough.
    """
    inner = diagram.nodes[2:]
    # Each node takes two lines, and its sets are in the register of the second.
    register = np.concatenate([[0, 1], 3 + 2 * np.arange(len(inner))]).astype(np.int32)
    program = np.zeros((len(inner), 2, 4), dtype=np.int32)
    program[:, :, 0] = kernel.WITHOUT if has_negation else kernel.DIFFERENCE, kernel.ZDD_NODE
    program[:, 0, 1] = register[inner[:, HIGH]]
    program[:, 0, 2] = program[:, 1, 1] = register[inner[:, LOW]]
    program[:, 1, 2] = register[2:] - 1
    program[:, 1, 3] = inner[:, VARIABLE]
    store = NodePool(program.reshape(-1, 4), len(diagram.variables), limits.MAX_NODES)
    monitor.report(0.75)
    if not store.finish_within(math.inf, lambda: monitor.check("Finding the minimal cut sets")):
        raise TooEntangledError
    nodes, roots = store.extract(store.registers[register[diagram.root_of[diagram.variables.modules]]])
    return CutSets(nodes, diagram.variables, diagram.variables.by_module(roots))
