"""Cuts the smallest independent modules that hold a tree's dynamic gates out of it, and leaves a static tree."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from engine.errors import LimitError, Problem, Problems, listed, quoted
from engine.fault_tree import limits
from engine.fault_tree.causes import Causes
from engine.fault_tree.dynamic.exploration import TooManyStatesError
from engine.fault_tree.dynamic.module import Module
from engine.fault_tree.dynamic.structure import Part
from engine.fault_tree.laws import Law
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.tables import DYNAMIC_TYPES, NEGATING_TYPES, ORDER_TYPES
from engine.fault_tree.tree import Element, Tree, subtree, subtrees, unused_name
from engine.fault_tree.walks import bottom_up, connected, find_modules, in_cycles, reachable
from engine.tables.table import Table


@dataclass(frozen=True, eq=False)
class Split:
    tree: Tree
    """Static. A module is an event, and an event's inputs are the triggers that also make it occur."""
    causes: Causes
    modules: Mapping[str, Module]
    used: Mapping[str, None]
    """The rows that have a bearing on the top event. In a static tree, each comes after its inputs."""


def split(tree: Tree, top: str, causes: Causes, table: Table, monitor: Monitor) -> Split:
    if not any(element.type in DYNAMIC_TYPES for element in tree.values()):
        return Split(tree, causes, {}, dict.fromkeys(subtree(tree, top)))
    graph = _Graph(tree, causes, monitor)
    used = reachable([top], graph.links)
    # A row in a circle of triggers cannot be written as a static gate.
    circular = in_cycles([name for name in used if name in graph.triggers], graph.causal_links)
    dynamic = {n for n in used if n in graph.after or n in circular or (n in tree and tree[n].type in ORDER_TYPES)}
    roots = graph.roots(top, dynamic)
    if graph.group_inputs(roots, dynamic):
        roots = graph.roots(top, dynamic)
    problems = Problems()
    for problem in dict.fromkeys(_problems(graph, roots, used, dynamic, table)):
        problems.add(problem)
    problems.raise_any()
    modules = {root: _solved(graph, root, members, dynamic, table, monitor) for root, members in roots.items()}
    inside = {name for members in roots.values() for name in members}
    static = {
        name: replace(element, inputs=graph.triggers[name]) if name in graph.triggers else element
        for name, element in graph.tree.items()
        if name not in inside
    }
    static |= {root: Element(root, "event", description=graph.tree[root].description) for root in roots}
    laws = {name: law for name, law in causes.laws.items() if name not in inside}
    laws |= {root: Law(curve=module) for root, module in modules.items()}
    common = {name: shared for name, shared in causes.common.items() if name not in inside}
    rules = (each.name for each in tree.values() if each.is_rule and not used.keys().isdisjoint(each.inputs[1:]))
    return Split(static, replace(causes, laws=laws, common=common), modules, used | dict.fromkeys(rules))


class _Graph:
    """What each row's time of failure depends on."""

    def __init__(self, tree: Tree, causes: Causes, monitor: Monitor) -> None:
        self.tree, self.causes = dict(tree), causes
        triggers, after, steered = (defaultdict[str, dict[str, None]](dict) for _ in range(3))
        for gate in monitor.each(tree.values()):
            for dependent in gate.inputs[1:] if gate.type == "fdep" else ():
                triggers[dependent][gate.inputs[0]] = None
            for left, right in pairwise(gate.inputs) if gate.type == "seq" else ():
                after[right][left] = None
                for name in subtree(tree, right):
                    steered[name][right] = None
            for name in bottom_up(gate.inputs, self._same_unit) if gate.type == "spare" else ():
                steered[name][gate.name] = None
        self.triggers = {name: tuple(sources) for name, sources in triggers.items()}
        self.after = {name: tuple(lefts) for name, lefts in after.items()}
        self.steered = dict(steered)
        """The spare gates that can claim or wake a row, and the inputs of seq gates that can hold it back."""

    def _same_unit(self, name: str) -> tuple[str, ...]:
        return () if self.tree[name].type == "spare" else self.tree[name].inputs

    def causal_links(self, name: str) -> tuple[str, ...]:
        return (*self.tree[name].inputs, *self.triggers.get(name, ()))

    def links(self, name: str) -> tuple[str, ...]:
        if name not in self.tree:
            return ()
        others = (*self.causes.common.get(name, ()), *self.after.get(name, ()), *self.steered.get(name, ()))
        return (*self.causal_links(name), *others)

    def roots(self, top: str, dynamic: set[str]) -> dict[str, dict[str, None]]:
        """The highest modules that hold a dynamic row outside any lower module, each with all that is in it."""
        modules, waiting, found = find_modules(top, self.links), [top], {}
        for root in waiting:
            own = reachable(self.links(root), lambda name: () if name in modules else self.links(name))
            if root in dynamic or not dynamic.isdisjoint(own.keys() - modules):
                found[root] = reachable([root], self.links)
            else:
                waiting += [name for name in own if name in modules and name != root]
        return found

    def group_inputs(self, roots: Mapping[str, Mapping[str, None]], dynamic: set[str]) -> bool:
        """Inputs of an and or an or gate that depend on each other, but not on its others, get a gate of their own."""
        has_changed = False
        for root, members in roots.items():
            gate, rest = self.tree[root], [name for name in members if name != root]
            if gate.type not in ("and", "or") or root in dynamic or any(root in self.links(name) for name in rest):
                continue
            groups = connected(rest, lambda name: (name, *self.links(name)))
            group_of = {name: number for number, group in enumerate(groups) for name in group}
            inputs_of = defaultdict(list)
            for name in gate.inputs:
                inputs_of[group_of[name]].append(name)
            if len(inputs_of) > 1:
                inputs = [self._gate_for(gate, names) for names in inputs_of.values()]
                self.tree[root], has_changed = replace(gate, inputs=tuple(inputs)), True
        return has_changed

    def _gate_for(self, gate: Element, inputs: list[str]) -> str:
        if len(inputs) == 1:
            return inputs[0]
        name = unused_name(listed(inputs, 3, gate.type), self.tree)
        self.tree[name] = Element(name, gate.type, tuple(inputs), row=gate.row)
        return name

    def part(self, name: str) -> Part:
        law, element = self.causes.laws.get(name), self.tree.get(name) or Element(name, "event")
        return Part(
            kind=element.type if element.is_gate else "event",
            inputs=element.inputs,
            k=element.k,
            rate=(law and law.failure_rate) or 0.0,
            dormancy=1.0 if element.dormancy is None else element.dormancy,
            has_occurred=element.is_on,
            triggers=self.triggers.get(name, ()),
            causes=self.causes.common.get(name, ()),
            after=self.after.get(name, ()),
        )

    def dynamic_gate(self, members: Iterable[str], dynamic: set[str]) -> Element:
        """One that the user wrote, to name a module by."""
        first = next(name for name in members if name in dynamic)
        if self.tree[first].type in ORDER_TYPES:
            return self.tree[first]
        rules = (each for each in self.tree.values() if each.is_rule and first in each.inputs)
        return next(rules, self.tree[first])


def _solved(
    graph: _Graph, root: str, members: Mapping[str, None], dynamic: set[str], table: Table, monitor: Monitor
) -> Module:
    try:
        if len(members) <= limits.MAX_DYNAMIC_ROWS:
            return Module.solve(root, {name: graph.part(name) for name in members}, monitor)
        passed = f"the limit of {limits.MAX_DYNAMIC_ROWS:,} rows"
    except TooManyStatesError:
        passed = f"the limit of {limits.MAX_DYNAMIC_STATES:,} states, or the work allowed for as many"
    gate = graph.dynamic_gate(members, dynamic)
    around = "" if gate.name == root else f", with all that it is tied to under {quoted(root)},"
    message = (
        f"the {gate.type} gate {quoted(gate.name)}{around} passes {passed}. Give like units the same rate, share fewer "
        "events with it, or replace a branch by one event."
    )
    raise LimitError(table.problem(gate.row, "name", message))


def _problems(
    graph: _Graph, roots: Mapping[str, Mapping[str, None]], used: Mapping[str, None], dynamic: set[str], table: Table
) -> Iterator[Problem]:
    tree, checked = graph.tree, set[str]()
    for members in roots.values():
        gate = graph.dynamic_gate(members, dynamic)
        checked.update(members)
        for element in (tree[name] for name in members if name in tree):
            if fault := _fault(element, graph.causes.laws.get(element.name), in_chain=True):
                yield _problem(element, gate, *fault, table)
    for rule in (each for each in tree.values() if each.type == "fdep" and not used.keys().isdisjoint(each.inputs[1:])):
        for name in subtrees(tree, (each for each in rule.inputs if each in used)):
            if name not in checked and (fault := _fault(tree[name], tree[name].law, in_chain=False)):
                yield _problem(tree[name], rule, *fault, table)
    spare_gates = [name for name in used if name in tree and tree[name].type == "spare"]
    rivals = {name for group in connected(spare_gates, lambda n: tree[n].inputs) if len(group) > 1 for name in group}
    for held in (name for name in graph.after if name in used and tree[name].is_gate):
        for name in subtree(tree, held):
            if name in graph.triggers or name in graph.causes.common or name in rivals:
                message = (
                    f"a seq gate holds back {quoted(held)}, but {quoted(name)} under it can be brought down from "
                    "outside, so it is not clear what happens. List events in the seq gate, or use a pand gate."
                )
                yield table.problem(tree[held].row, "name", message)


def _fault(element: Element, law: Law | None, in_chain: bool) -> tuple[str, str, str] | None:
    """A column, what is wrong and its cure. A trigger outside any chain only has to stay failed."""
    if element.type in NEGATING_TYPES:
        return "type", f"is a {element.type} gate", "Only gates without negation can stand there"
    if law and law.is_restored:
        column, what = ("repair_rate", "has a repair rate") if law.repair_rate else ("test_interval", "is tested")
        return column, what, "Clear it, or model repair with spares on the Markov page"
    if not in_chain or element.type != "event":
        return None
    cure = "Enter a constant failure rate or an MTBF"
    if law is None:
        return "failure_rate", "has no failure rate", f"{cure}; 0 if it never fails by itself"
    kinds = {
        "probability": ("has a fixed probability", law.probability is not None),
        "shape": ("has a Weibull lifetime", law.shape),
        "probability_formula": ("follows a formula", law.curve),
        "initial_probability": ("has an initial probability", law.initial_probability),
        "beta_of": ("shares a probability with its CCF group", law.share != 1),
    }
    return next(((column, what, f"{cure} in its place") for column, (what, holds) in kinds.items() if holds), None)


def _problem(element: Element, gate: Element, column: str, what: str, cure: str, table: Table) -> Problem:
    tie = f"but is under or tied to the {gate.type} gate {quoted(gate.name)}, where the order of failures matters"
    return table.problem(element.row, column, f"{quoted(element.name)} {what}, {tie}. {cure}.")
