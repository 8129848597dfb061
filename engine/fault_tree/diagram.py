"""A tree's binary decision diagram (BDD), and the probabilities that follow from it."""

from dataclasses import dataclass

import numpy as np

from engine.fault_tree import backend, kernel, limits
from engine.fault_tree.logic import Logic
from engine.fault_tree.planning import ORDERINGS, Plan, Variables, plan
from engine.fault_tree.store import Ints, Store
from engine.fault_tree.watch import Watch, too_many_nodes
from engine.numeric import Floats

# A tree that one order solves in so few steps is not worth a race.
_HEAD_START = 25_000
# The order that is furthest along takes this many steps for each of another's.
_LEADERS_SHARE = 4


@dataclass(frozen=True, eq=False)
class Diagram:
    """One diagram per module, all in one array. `root_of[0]` is the root of the top event's."""

    nodes: Ints
    variables: Variables
    root_of: Ints

    def evaluate(self, samples: Floats) -> Floats:
        """For each sample of the events' (q, 1 − q, w): the top event's Q, 1 − Q and Σ G·w."""
        return self._evaluate(samples)[0]

    def node_values(self, sample: Floats) -> Floats:
        """The same for every node, for one sample."""
        return self._evaluate(sample[np.newaxis])[1]

    def conditioned(self, sample: Floats, has_negation: bool) -> Floats:
        """For each event: Q if it never occurs, Q if it has occurred, and Birnbaum's difference of the two."""
        values = self.node_values(sample)
        event_of, owner = self.variables.event_of, self.variables.owner
        is_event = event_of != kernel.NONE
        chances = values[self.root_of]
        chances[is_event] = sample[event_of[is_event]]
        errors, rises = np.zeros((2, len(self.nodes)))
        backend.call(kernel.exact_rises, 2 * len(self.nodes), self.nodes, self.root_of, chances, values, errors, rises)
        occurs = self._within_modules(chances, values, rises, kernel.OCCURS)
        # Without negation the complement only ever weighs the smaller term, so its last digits do not matter.
        spared = np.maximum(1 - occurs, 0)
        if has_negation:
            spared = self._within_modules(chances, values, rises, kernel.SPARED)
        overall = [(0.0, 1.0, 1.0)]
        for module, on, off in zip(owner[1:].tolist(), occurs[1:].tolist(), spared[1:].tolist(), strict=True):
            if_not, if_so, rise = overall[module]
            overall.append((on[0] * if_so + off[0] * if_not, on[1] * if_so + off[1] * if_not, on[2] * rise))
        top = values[self.root_of[0], kernel.OCCURS]
        result = np.tile([top, top, 0.0], (len(sample), 1))
        result[event_of[is_event]] = np.array(overall)[is_event]
        return result

    def _evaluate(self, samples: Floats) -> tuple[Floats, Floats]:
        values, tops = np.zeros((len(self.nodes), 3)), np.zeros((len(samples), 3))
        arrays = (self.nodes, self.variables.event_of, self.root_of, np.ascontiguousarray(samples), values, tops)
        backend.call(kernel.evaluate, len(self.nodes) * len(samples), *arrays)
        # Rounding can carry a sum one bit past 1.
        tops[:, :2] = np.minimum(tops[:, :2], 1.0)
        return tops, values

    def _within_modules(self, chances: Floats, values: Floats, rises: Floats, side: int) -> Floats:
        owner = self.variables.owner
        spans = np.column_stack([1 + np.searchsorted(owner[1:], owner, end) for end in ("left", "right")])
        given = np.zeros((len(owner), 3))
        work_space = (np.zeros(len(self.nodes)), np.zeros(2 * len(owner)))
        arrays = (self.nodes, self.root_of, spans, chances, values, rises, side, *work_space, given)
        backend.call(kernel.condition, 4 * len(self.nodes), *arrays)
        # A module that is always or never true has no node to pass.
        constant = self.root_of[owner] < 2
        given[constant, :2] = values[self.root_of[owner[constant]], side, np.newaxis]
        return given


def build(logic: Logic, watch: Watch) -> Diagram:
    """Races the orders of the variables, since any can be a thousand times better than the others."""
    runners = []
    for ordering in ORDERINGS.values():
        runners.append(_Runner(plan(logic, ordering, watch)))
        if runners[-1].store.finish_within(_HEAD_START, watch):
            break
    while not (done := [runner for runner in runners if runner.store.is_done]):
        _take_turn(runners, watch)
    winner = done[0]
    runners.clear()
    nodes, roots = winner.store.extract(winner.store.registers[winner.plan.module_registers])
    return Diagram(nodes, winner.plan.variables, winner.plan.variables.by_module(roots))


def term_probabilities(logic: Logic, sample: Floats) -> dict[int, tuple[float, float]]:
    """The exact probability and complement of every term that a limited effort reaches. `logic` has no modules."""
    found: dict[int, tuple[float, float]] = {}
    watch = Watch()
    for ordering in ORDERINGS.values():
        runner = _Runner(plan(logic, ordering, watch))
        is_complete = runner.store.finish_within(limits.GATE_PROBABILITY_STEPS, watch)
        built = {term: runner.store.registers[register] for term, register in runner.plan.register_of.items()}
        built = {term: node for term, node in built.items() if node != kernel.NONE}
        nodes, roots = runner.store.extract(np.array(list(built.values()), dtype=np.int32))
        values = Diagram(nodes, runner.plan.variables, runner.plan.variables.by_module(roots)).node_values(sample)
        found |= {term: (q, rest) for term, (q, rest, _) in zip(built, values[roots].tolist(), strict=True)}
        if is_complete:
            break
    return found


class _Runner:
    def __init__(self, planned: Plan) -> None:
        self.plan = planned
        self.store = Store(planned.program, len(planned.variables))


def _take_turn(runners: list[_Runner], watch: Watch) -> None:
    """Advances one runner, and drops one when together they hold too many nodes."""
    leader = max(runners, key=lambda runner: runner.store.share_done)
    store = min(runners, key=lambda r: r.store.steps / (_LEADERS_SHARE if r is leader else 1)).store
    nodes = sum(runner.store.size for runner in runners)
    activity = f"Building the decision diagram: {nodes:,} nodes"
    watch.report(
        0.7 * leader.store.share_done, "Preparing the solver for large trees" if store.will_compile else activity
    )
    if nodes >= limits.MAX_NODES:
        if len(runners) == 1:
            raise too_many_nodes()
        runners.remove(min(runners, key=lambda runner: runner.store.share_done))
    else:
        store.advance(store.turn)
