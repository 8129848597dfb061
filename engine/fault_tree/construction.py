"""Builds a tree's binary decision diagram (BDD), trying several orders of the variables side by side."""

import numpy as np

from engine.fault_tree import limits
from engine.fault_tree.logic import Logic
from engine.fault_tree.monitor import Monitor, TooEntangledError
from engine.fault_tree.program import ORDERINGS, Program, write_program
from engine.numeric import Floats
from engine.solvers.bdd import kernel
from engine.solvers.bdd.diagram import Diagram
from engine.solvers.bdd.store import NodePool

# A tree that one order solves in so few steps needs no other order tried.
_STEPS_ALONE = 25_000
# The last order is seldom better than the one before it, unless the others are far too slow.
_STEPS_BEFORE_LAST_ORDER = 1_000_000
# The order that is furthest along takes this many steps for each of another's.
_STEPS_OF_LEADER = 4
# The first order is most often the best, so at first another leads only by doing this much more of its program.
_HEAD_START, _STEPS_WITH_HEAD_START = 0.03, 500_000


def build(logic: Logic, monitor: Monitor) -> Diagram:
    """The first order to finish is kept, since any can be a thousand times better than the others."""
    *early, late = ORDERINGS.values()
    attempts = []
    for ordering in early:
        attempts.append(_Attempt(write_program(logic, ordering, monitor)))
        if attempts[-1].store.finish_within(_STEPS_ALONE, monitor.check):
            break
    has_joined = False
    while not (done := [attempt for attempt in attempts if attempt.store.is_done]):
        steps = sum(attempt.store.steps for attempt in attempts)
        if steps > limits.EXACT_STEPS:
            raise TooEntangledError
        if steps > _STEPS_BEFORE_LAST_ORDER and not has_joined:
            attempts.append(_Attempt(write_program(logic, late, monitor)))
            has_joined = True
        _advance_one(attempts, monitor)
    first = done[0]
    attempts.clear()
    nodes, roots = first.store.extract(first.store.registers[first.program.module_registers])
    return Diagram(nodes, first.program.variables, first.program.variables.by_module(roots))


def term_probabilities(logic: Logic, sample: Floats) -> dict[int, tuple[float, float]]:
    """The exact probability and complement of every term that a limited effort reaches. `logic` has no modules."""
    found: dict[int, tuple[float, float]] = {}
    monitor = Monitor()
    for ordering in ORDERINGS.values():
        attempt = _Attempt(write_program(logic, ordering, monitor))
        is_complete = attempt.store.finish_within(limits.GATE_PROBABILITY_STEPS, monitor.check)
        built = {term: attempt.store.registers[register] for term, register in attempt.program.register_of.items()}
        built = {term: node for term, node in built.items() if node != kernel.NONE}
        nodes, roots = attempt.store.extract(np.array(list(built.values()), dtype=np.int32))
        values = Diagram(nodes, attempt.program.variables, attempt.program.variables.by_module(roots)).node_values(
            sample
        )
        found |= {term: (q, rest) for term, (q, rest, _) in zip(built, values[roots].tolist(), strict=True)}
        if is_complete:
            break
    return found


class _Attempt:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.store = NodePool(program.lines, len(program.variables), limits.MAX_NODES)


def _advance_one(attempts: list[_Attempt], monitor: Monitor) -> None:
    """Advances one attempt, and drops one when together they hold too many nodes."""
    head_start = _HEAD_START if attempts[0].store.steps < _STEPS_WITH_HEAD_START else 0.0
    leader = max(attempts, key=lambda each: each.store.share_done + head_start * (each is attempts[0]))
    store = min(attempts, key=lambda r: r.store.steps / (_STEPS_OF_LEADER if r is leader else 1)).store
    nodes = sum(attempt.store.size for attempt in attempts)
    if store.will_compile:
        monitor.progress.expect_long_step()
    activity = f"Building the decision diagram: {nodes:,} nodes"
    monitor.report(
        0.7 * leader.store.share_done, "Preparing the solver for large trees" if store.will_compile else activity
    )
    if nodes >= limits.MAX_NODES:
        if len(attempts) == 1:
            raise TooEntangledError
        attempts.remove(min(attempts, key=lambda attempt: attempt.store.share_done))
    else:
        store.advance(store.batch)
