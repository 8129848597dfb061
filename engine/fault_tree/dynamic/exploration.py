"""From a dynamic module to the chain of the states that it can reach."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.errors import LimitError
from engine.fault_tree import limits
from engine.fault_tree.dynamic.rules import CLAIMS, Rules
from engine.fault_tree.dynamic.structure import Structure
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.walks import bottom_up
from engine.numeric import Indices
from engine.solvers.ctmc.acyclic import AcyclicChain

Bits = NDArray[np.uint8]

# Facts times moves that are worked out at once.
_CELLS = 4_000_000
_CELLS_PER_COMPARISON = 30


class TooManyStatesError(LimitError):
    pass


@dataclass(frozen=True, eq=False)
class Explored:
    chain: AcyclicChain
    """State 0 is that the module has failed."""
    node_of_edge: Indices
    """The event that fails."""


def explore(structure: Structure, monitor: Monitor) -> Explored:
    rules = Rules(structure)
    width = len(rules.stored)
    numbers: dict[bytes, int] = {b"": 0}
    first = _as_bits(rules.start(), 1)
    start = int(_numbered(first[:width], structure.top, numbers)[0])
    waiting, done, cells = [first] if start else [], 1, 0
    edges = [np.zeros((3, 0), dtype=np.intp)]
    batch = max(1, _CELLS // (len(first) * max(len(rules.moves), 1)))
    while waiting:
        states = waiting.pop(0)
        if states.shape[1] > batch:
            waiting.insert(0, states[:, batch:])
            states = states[:, :batch]
        is_open = states[width:]
        moves, sources = np.nonzero(is_open)
        if len(moves):
            counts = np.bincount(moves, minlength=len(is_open)).tolist()
            facts, forbidden = rules.after(_as_integers(states[:width].take(sources, axis=1)), counts)
            reached = _as_bits(facts, len(moves))
            if forbidden:
                is_allowed = _as_bits([forbidden], len(moves))[0] == 0
                reached, moves, sources = reached[:, is_allowed], moves[is_allowed], sources[is_allowed]
            known = len(numbers)
            targets = _numbered(reached[:width], structure.top, numbers)
            edges.append(np.array([done + sources, targets, moves]))
            if len(numbers) > known:
                places = np.empty(len(numbers) - known + 1, dtype=np.intp)
                places[np.maximum(targets - known, -1)] = np.arange(len(targets))
                waiting.append(reached.take(places[:-1], axis=1))
            cells += reached.size
        done += states.shape[1]
        if (
            len(numbers) > limits.MAX_DYNAMIC_STATES
            or cells + _CELLS_PER_COMPARISON * rules.comparisons > limits.MAX_DYNAMIC_WORK
        ):
            raise TooManyStatesError(f"A dynamic module passes the limit of {limits.MAX_DYNAMIC_STATES:,} states.")
        monitor.check(f"Following the order of failures: {len(numbers):,} states")
    return _chain(rules, len(numbers), start, *np.concatenate(edges, axis=1))


def _as_bits(facts: Sequence[int], states: int) -> Bits:
    """A row for each fact, and a column for each state."""
    size = (states + 7) // 8
    packed = np.frombuffer(b"".join([fact.to_bytes(size, "little") for fact in facts]), dtype=np.uint8)
    return np.unpackbits(packed.reshape(-1, size), axis=1, count=states, bitorder="little")


def _as_integers(bits: Bits) -> list[int]:
    packed = np.packbits(bits, axis=1, bitorder="little")
    return [int.from_bytes(row, "little") for row in packed.view(f"V{packed.shape[1]}").ravel().tolist()]


def _numbered(bits: Bits, top: int, numbers: dict[bytes, int]) -> Indices:
    """Each state's number. A new state takes the next."""
    packed = np.packbits(np.ascontiguousarray(bits.T), axis=1)
    keys = packed.view(f"V{packed.shape[1]}").ravel().tolist()
    found = [
        0 if failed else numbers.setdefault(key, len(numbers))
        for key, failed in zip(keys, bits[top].tolist(), strict=True)
    ]
    return np.array(found, dtype=np.intp)


def _chain(rules: Rules, size: int, start: int, source: Indices, target: Indices, move: Indices) -> Explored:
    """A state within an instant gives way to the states that it can end in: to one, or to a choice among several."""
    kinds, nodes, rates = np.array(rules.moves, dtype=np.float64).reshape(-1, 3).T
    is_instant, choices = (kinds >= CLAIMS)[move], dict[frozenset[int], int]()
    if is_instant.any():
        leads_to = defaultdict(list)
        for state, following in zip(source[is_instant].tolist(), target[is_instant].tolist(), strict=True):
            leads_to[state].append(following)
        lasts = np.ones(size, dtype=bool)
        lasts[list(leads_to)] = False
        number, size = np.cumsum(lasts) - 1, int(lasts.sum())
        ends: dict[int, frozenset[int]] = {}
        for state in bottom_up(list(leads_to), lambda state: leads_to.get(state, ())):
            following_ends = [ends[each] for each in leads_to.get(state, ())]
            ends[state] = frozenset().union(*following_ends) or frozenset([int(number[state])])
        source, target, move = source[~is_instant], target[~is_instant], move[~is_instant]
        for state in leads_to.keys() & {start, *target.tolist()}:
            options = ends[state]
            number[state] = min(options) if len(options) == 1 else size + choices.setdefault(options, len(choices))
        source, target, start = number[source], number[target], int(number[start])
    chain = AcyclicChain(
        size=size,
        start=start,
        source=source,
        target=target,
        rate=rates[move],
        depth=len(rules.structure.events),
        options=np.array([state for options in choices for state in options], dtype=np.intp),
        first_option=np.cumsum([0, *map(len, choices)])[:-1],
    )
    return Explored(chain, nodes.astype(np.intp)[move])
