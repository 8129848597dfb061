"""Exchanges of nodes that leave a module as it is. States that differ only by one have the same future."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise

from engine.fault_tree.dynamic.structure import Structure

_ORDERED = ("pand", "por", "spare")

Exchange = dict[int, int]
"""Each node that moves, and its counterpart."""


def exchanges(structure: Structure) -> list[Exchange]:
    """Between neighbours among like inputs of a gate. Each is guessed from the two subtrees, and then verified."""
    colours, users = _colours(structure), defaultdict(set)
    for node in structure.nodes:
        for each in _linked(structure, node):
            users[each].add(node)
    found = {}
    for first, second in dict.fromkeys(_candidates(structure, colours)):
        exchange = _guess(structure, colours, first, second)
        if exchange and all(
            _is_kept(structure, colours, exchange, node)
            for node in set(exchange).union(*map(users.__getitem__, exchange))
        ):
            found[frozenset(exchange.items())] = exchange
    return list(found.values())


def _linked(structure: Structure, node: int) -> tuple[int, ...]:
    return (*structure.inputs[node], *structure.triggers[node], *structure.causes[node], *structure.after[node])


def _colours(structure: Structure) -> list[int]:
    """Equal for nodes with like subtrees."""
    known: dict[Hashable, int] = {}
    colours: list[int] = []
    for node, part in enumerate(structure.parts):
        below = [colours[each] for each in structure.inputs[node]]
        own = node if node in structure.apart or node == structure.top else None
        links = len(part.triggers), len(part.causes), len(part.after)
        inputs = tuple(below if part.kind in _ORDERED else sorted(below))
        key = (part.kind, part.k, part.rate, part.dormancy, part.has_occurred, own, links, inputs)
        colours.append(known.setdefault(key, len(known)))
    return colours


def _candidates(structure: Structure, colours: Sequence[int]) -> Iterator[tuple[int, int]]:
    for gate in structure.gates:
        inputs = structure.inputs[gate]
        if structure.kinds[gate] == "spare":
            yield from ((a, b) for a, b in pairwise(inputs[1:]) if colours[a] == colours[b])
        elif structure.kinds[gate] not in _ORDERED:
            # Like inputs with different users are seldom alike, so those with the same ones stand together.
            ranked = sorted(inputs, key=lambda node: (colours[node], structure.triggers[node], node))
            yield from ((a, b) for a, b in pairwise(ranked) if colours[a] == colours[b])


def _guess(structure: Structure, colours: Sequence[int], first: int, second: int) -> Exchange | None:
    exchange: Exchange = {}
    waiting = [(first, second)]
    while waiting:
        a, b = waiting.pop()
        if a == b or exchange.get(a) == b:
            continue
        if a in exchange or b in exchange or colours[a] != colours[b]:
            return None
        exchange |= {a: b, b: a}
        for links in (structure.inputs, structure.triggers, structure.causes, structure.after):
            if links is structure.inputs and structure.kinds[a] in _ORDERED:
                waiting += zip(links[a], links[b], strict=True)
                continue
            own, others = set(links[a]) - set(links[b]), set(links[b]) - set(links[a])
            ranked = (sorted(nodes, key=lambda node: (colours[node], node)) for nodes in (own, others))
            waiting += zip(*ranked, strict=False)
    return exchange


def _is_kept(structure: Structure, colours: Sequence[int], exchange: Exchange, node: int) -> bool:
    """Whether the node's links, exchanged, are those of its counterpart."""
    twin = exchange.get(node, node)
    for links in (structure.inputs, structure.triggers, structure.causes, structure.after):
        moved = tuple(exchange.get(each, each) for each in links[node])
        if links is not structure.inputs or structure.kinds[node] not in _ORDERED:
            if sorted(moved) != sorted(links[twin]):
                return False
        elif moved != links[twin]:
            # Of two like spares that are next in line and are plain events, it is all one which is claimed first.
            places = [place for place, (a, b) in enumerate(zip(moved, links[twin], strict=True)) if a != b]
            is_pair = len(exchange) == 2 and all(structure.kinds[each] == "event" for each in exchange)
            if structure.kinds[node] != "spare" or not is_pair or not places[0] or places[1:] != [places[0] + 1]:
                return False
    return True
