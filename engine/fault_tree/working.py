"""The working behind a result, in the forms in which people check a small tree by hand."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations, islice

from engine.fault_tree.construction import build
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.result import FaultTreeResult
from engine.fault_tree.tree import subtree
from engine.fault_tree.walks import bottom_up, find_modules
from engine.solvers.bdd.diagram import Diagram

MAX_ELEMENTS = 80
MAX_ROWS = 150
MAX_DRAWN_EVENTS = 16

Row = tuple[str, ...]


@dataclass(frozen=True)
class Step:
    replaced: str
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Expansion:
    steps: tuple[Step, ...]
    absorbed_by: dict[Row, Row | None]
    """Each cut set found, smallest first, with a minimal one inside it; None if it is minimal itself."""


def expansion(result: FaultTreeResult) -> Expansion | None:
    """Fussell and Vesely's top-down expansion. None for a tree that is too large, or has a negating gate."""
    tree = result.static_tree
    order = bottom_up([result.top], lambda name: reversed(tree[name].inputs))
    if len(order) > MAX_ELEMENTS or any(tree[name].type in ("not", "xor", "nand", "nor") for name in order):
        return None
    rows: list[Row] = [(result.top,)]
    steps = []
    for name in reversed(order):
        if (tree[name].type == "event" and not tree[name].inputs and name not in result.causes.common) or not any(
            name in row for row in rows
        ):
            continue
        ways = list(islice(_ways(result, name), MAX_ROWS + 1))
        rows = list({frozenset(new): new for row in rows for new in _replaced(row, name, ways)}.values())
        if max(len(rows), len(ways)) > MAX_ROWS:
            return None
        steps.append(Step(name, tuple(rows)))
    found = sorted((tuple(sorted(row)) for row in rows), key=lambda row: (len(row), row))
    return Expansion(tuple(steps), {row: next((each for each in found if set(each) < set(row)), None) for row in found})


def modules(result: FaultTreeResult) -> list[str]:
    """The gates below the top event that share nothing with the rest of the tree, from the top down."""
    tree, common = result.static_tree, result.causes.common

    def inputs_of(name: str) -> tuple[str, ...]:
        inputs = (each for each in tree[name].inputs if tree[each].type != "house") if name in tree else ()
        return (*inputs, *common.get(name, ()))

    found = find_modules(result.top, inputs_of)
    return [name for name in reversed(subtree(tree, result.top)[:-1]) if name in found and tree[name].is_gate]


def whole_diagram(result: FaultTreeResult) -> Diagram | None:
    """The decision diagram in one piece, without modules. None for a tree with too many events to draw."""
    return (
        build(result.logic, Monitor()) if len(result.events) <= MAX_DRAWN_EVENTS and not result.is_truncated else None
    )


def path_of(result: FaultTreeResult, events: Collection[str]) -> set[str]:
    """The events of a cut set, and the gates through which they reach the top event."""
    tree, causes, occurs, touched = result.static_tree, set(events), set[str](), set[str]()
    for name in subtree(tree, result.top):
        element = tree[name]
        count, total = sum(each in occurs for each in element.inputs), len(element.inputs)
        is_cause = not causes.isdisjoint(result.causes.of(name))
        rules = {
            "and": count == total,
            "nand": count < total,
            "or": count > 0,
            "nor": count == 0,
            "not": count == 0,
            "xor": count % 2 == 1,
            "atleast": count >= element.k,
        }
        if rules.get(element.type, is_cause or element.is_on or count > 0):
            occurs.add(name)
        if is_cause or not touched.isdisjoint(element.inputs):
            touched.add(name)

    def reasons(name: str) -> list[str]:
        """The inputs whose state accounts for the gate's. Below a negation, that state is "does not occur"."""
        gate = tree[name]
        wanted = (name in occurs) != (gate.type in ("not", "nand", "nor"))
        return [each for each in gate.inputs if each in touched and (gate.type == "xor" or (each in occurs) == wanted)]

    path = set(bottom_up([result.top], reasons))
    # A module made of some of a gate's inputs is not in the picture, but they are.
    return path.union(
        *(result.modules[n].parts[n].inputs for n in path if n in result.modules and n not in result.tree)
    )


def _ways(result: FaultTreeResult, name: str) -> Iterator[Row]:
    """The sets of inputs of which each is enough to make this element occur."""
    element = result.static_tree[name]
    if element.type == "house":
        return iter([()] if element.is_on else [])
    if element.type == "event":
        return combinations((*result.causes.of(name), *element.inputs), 1)
    return combinations(element.inputs, {"or": 1, "and": len(element.inputs)}.get(element.type, element.k))


def _replaced(row: Row, name: str, ways: list[Row]) -> list[Row]:
    if name not in row:
        return [row]
    place = row.index(name)
    return [tuple(dict.fromkeys((*row[:place], *way, *row[place + 1 :]))) for way in ways]
