"""Proven bounds and the leading cut sets of a tree whose exact diagram passes its limit."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import LimitError
from engine.fault_tree import limits
from engine.fault_tree.cutsets import minimal_cut_sets, ranking_weights
from engine.fault_tree.dynamic.rules import at_least
from engine.fault_tree.logic import FIRST_EVENT, TRUE, Logic, Term
from engine.fault_tree.monitor import Monitor, TooEntangledError
from engine.fault_tree.program import ORDERINGS, Program, write_program
from engine.numeric import Floats
from engine.solvers.bdd.bounding import Bounding, OutOfRoomError
from engine.solvers.bdd.diagram import Diagram
from engine.solvers.bdd.kernel import NONE, OCCURS

# Each round keeps paths that are this many times less likely than the one before.
_FIRST_CUTOFF, _FINER = 1e-4, 10.0
# The orders compete until a round takes this share of the work.
_SHARE_FOR_ORDERS = 0.01
_CLOSE_ENOUGH = 1.001
_MOST_NODES_FOR_CUT_SETS = 3_000_000


@dataclass(frozen=True, eq=False)
class Truncated:
    lower: Diagram
    upper: Diagram
    cut_sets: list[list[int]]
    smallest_orders: Floats
    """1 for an event that causes the top event alone, and otherwise not known."""


class _OutOfWorkError(Exception):
    pass


class _Attempt:
    """One order of the variables, with its closest bounds so far."""

    def __init__(self, program: Program, sample: Floats) -> None:
        self._sample, variables = sample, program.variables
        self.bounding = Bounding(program.lines, variables, program.module_registers, limits.MAX_NODES // 2)
        self._chances = np.where(variables.event_of == NONE, 0.1, sample[variables.event_of, OCCURS])
        self.rounds: list[tuple[Diagram, Diagram]] = []
        self.gap = self.ratio = math.inf

    def refine(self, cutoff: float, most_work: float, monitor: Monitor) -> None:
        def check(work: int) -> None:
            monitor.check("Narrowing the bounds")
            if work > most_work:
                raise _OutOfWorkError

        lower, upper = self.bounding.run(self._chances, cutoff, check)
        low, high = (each.node_values(self._sample)[each.root_of, OCCURS] for each in (lower, upper))
        self._chances = np.where(upper.variables.event_of == NONE, high, self._chances)
        if high[0] - low[0] <= self.gap:
            self.rounds.append((lower, upper))
            self.gap, self.ratio = high[0] - low[0], high[0] / low[0] if low[0] else math.inf if high[0] else 1.0


def truncate(logic: Logic, sample: Floats, wanted: int, monitor: Monitor) -> Truncated:
    """`logic` has modules only if it has no negation, since a bound on a module must be one on the top event too."""
    plain = _without_xor(logic)
    attempts = [_Attempt(write_program(plain, ordering, monitor), sample) for ordering in ORDERINGS.values()]
    cutoff, left, last_work = _FIRST_CUTOFF, float(limits.BOUNDING_STEPS), 0
    with suppress(_OutOfWorkError, OutOfRoomError):
        while attempts[0].ratio > _CLOSE_ENOUGH and cutoff > 1e-300 and 2 * last_work < left:
            for attempt in attempts:
                attempt.refine(cutoff, left, monitor)
                left -= attempt.bounding.work
            attempts.sort(key=lambda attempt: attempt.gap)
            last_work, cutoff = attempts[0].bounding.work, cutoff / _FINER
            if last_work > _SHARE_FOR_ORDERS * limits.BOUNDING_STEPS:
                del attempts[1:]
    if not (rounds := min(attempts, key=lambda attempt: attempt.gap).rounds):
        raise TooEntangledError
    events = len(sample)
    *alone, without_any = _occurs(logic, [*([event] for event in range(events)), []])
    small = [lower for lower, _ in rounds if len(lower.nodes) <= _MOST_NODES_FOR_CUT_SETS] or [rounds[0][0]]
    found: list[list[int]] = []
    with suppress(LimitError):
        weights = ranking_weights(sample[:, OCCURS], events)
        found = minimal_cut_sets(small[-1], True, monitor).best(weights, wanted, monitor)
    found = [[]] if without_any else _minimal(logic, found, monitor)
    return Truncated(*rounds[-1], found[:wanted], np.where(np.array(alone) & (not without_any), 1.0, np.nan))


def _without_xor(logic: Logic) -> Logic:
    """a xor b is (a or b) and not (a and b), and of each of those the bounds are known."""
    terms = list(logic.terms)

    def added(kind: str, *inputs: int) -> int:
        terms.append(Term(kind, inputs))
        return len(terms) - 1

    for place, (kind, inputs, _) in enumerate(logic.terms):
        if kind == "xor":
            odd = inputs[0]
            for other in inputs[1:]:
                odd = added("and", added("or", odd, other), added("not", added("and", odd, other)))
            terms[place] = terms[odd]
    return replace(logic, terms=terms)


def _occurs(logic: Logic, sets: Sequence[Sequence[int]]) -> list[bool]:
    """For each set of events, whether the top event occurs with just those. Each set is one bit of an integer."""
    everywhere, values = (1 << len(sets)) - 1, [0] * len(logic.terms)
    values[TRUE] = everywhere
    for place, events in enumerate(sets):
        for event in events:
            values[FIRST_EVENT + event] |= 1 << place
    for term in logic.order:
        kind, inputs, k = logic.terms[term]
        if kind in ("not", "xor"):
            values[term] = everywhere if kind == "not" else 0
            for each in inputs:
                values[term] ^= values[each]
        elif inputs:
            values[term] = at_least(len(inputs) if kind == "and" else k or 1, values, inputs, everywhere)
    return [bit == "1" for bit in reversed(f"{values[logic.top]:0{len(sets)}b}")][: len(sets)]


def _minimal(logic: Logic, sets: list[list[int]], monitor: Monitor) -> list[list[int]]:
    """A cut set of the lower bound is one of the tree, but may have events to spare."""
    done: dict[tuple[int, ...], None] = {}
    while sets:
        monitor.check()
        smaller = [[each for each in events if each != spare] for events in sets for spare in events]
        results = iter(zip(smaller, _occurs(logic, smaller), strict=True))
        shrunk = []
        for events in sets:
            if enough := [fewer for fewer, occurs in (next(results) for _ in events) if occurs]:
                shrunk.append(enough[0])
            else:
                done[tuple(sorted(events))] = None
        sets = shrunk
    return [list(events) for events in done]
