"""Walks over gates and their inputs. None recurses: a tree can be thousands of gates deep."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


class CycleError(Exception):
    def __init__(self, loop: list[Hashable]) -> None:
        self.loop = loop
        """From a node round to itself."""


def bottom_up(starts: Iterable[Key], inputs_of: Callable[[Key], Iterable[Key]]) -> list[Key]:
    """Everything under `starts`, depth first, each node after its inputs."""
    is_done: dict[Key, bool] = {}
    order: list[Key] = []
    path: list[Key] = []
    rests = [iter(starts)]
    while True:
        for node in rests[-1]:
            if node not in is_done:
                if inputs := inputs_of(node):
                    is_done[node] = False
                    path.append(node)
                    rests.append(iter(inputs))
                    break
                is_done[node] = True
                order.append(node)
            elif not is_done[node]:
                raise CycleError([*path[path.index(node) :], node])
        else:
            if not path:
                return order
            rests.pop()
            order.append(node := path.pop())
            is_done[node] = True


def reachable(starts: Iterable[Key], links_of: Callable[[Key], Iterable[Key]]) -> dict[Key, None]:
    """Nearest first. The links may form circles."""
    found = dict.fromkeys(starts)
    waiting = list(found)
    for node in waiting:
        for each in links_of(node):
            if each not in found:
                found[each] = None
                waiting.append(each)
    return found


def in_cycles(starts: Iterable[Key], links_of: Callable[[Key], Iterable[Key]]) -> set[Key]:
    """The nodes under `starts` that lead back to themselves, by Kosaraju's two walks."""
    starts, seen, users = list(starts), set[Key](), defaultdict(list)

    def unseen(nodes: Iterable[Key]) -> Iterator[Key]:
        for node in nodes:
            if node not in seen:
                seen.add(node)
                yield node

    order = bottom_up(unseen(starts), lambda node: unseen(links_of(node)))
    for node in order:
        for each in links_of(node):
            users[each].append(node)
    seen.clear()
    found: set[Key] = set()
    for node in unseen(reversed(order)):
        group = reachable([node], lambda each: unseen(users[each]))
        if len(group) > 1 or node in users[node]:
            found.update(group)
    return found


def connected(items: Sequence[Key], parts_of: Callable[[Key], Iterable[Hashable]]) -> list[list[Key]]:
    """The items in groups, such that two that share a part are in the same one."""
    holders = defaultdict(list)
    for item in items:
        for part in parts_of(item):
            holders[part].append(item)
    groups, seen = [], set[Key]()
    for item in items:
        if item not in seen:
            groups.append(list(reachable([item], lambda each: [o for p in parts_of(each) for o in holders.pop(p, ())])))
            seen.update(groups[-1])
    return groups


def find_modules(top: Key, inputs_of: Callable[[Key], Iterable[Key]]) -> set[Key]:
    """The nodes under which nothing is used from outside, events included (Dutuit and Rauzy, 1996).

    That is so when a depth-first walk makes every visit to their descendants between entering and leaving them. The
    links may form circles.
    """
    number, nodes, clock = {top: 0}, [top], 0
    # By the order of entering: the node from which, the earliest that its subtree links to, and times on the clock.
    parent, earliest, last_seen, left = [0], [0], [0], [0]
    path = [(0, iter(inputs_of(top)))]
    while path:
        node, rest = path[-1]
        for child in rest:
            clock += 1
            if (known := number.get(child)) is None:
                known = number[child] = len(nodes)
                nodes.append(child)
                parent.append(node)
                earliest.append(known)
                last_seen.append(clock)
                left.append(clock)
                if inputs := inputs_of(child):
                    path.append((known, iter(inputs)))
                    break
            last_seen[known] = clock
            if known < earliest[node]:
                earliest[node] = known
        else:
            left[path.pop()[0]] = clock
    latest = [0] * len(nodes)
    for node in range(len(nodes) - 1, 0, -1):
        above = parent[node]
        earliest[above] = min(earliest[above], earliest[node])
        latest[above] = max(latest[above], latest[node], last_seen[node])
    return {key for node, key in enumerate(nodes) if earliest[node] == node and latest[node] <= left[node]}
