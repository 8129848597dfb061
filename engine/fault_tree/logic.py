"""A tree as bare logic, simplified so that its decision diagram stays small."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from engine.fault_tree.causes import Causes
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.tree import Tree
from engine.fault_tree.walks import bottom_up, find_modules
from engine.lazy import cached_property

FALSE, TRUE = 0, 1
FIRST_EVENT = 2
_NEGATED = {"not": "or", "nor": "or", "nand": "and"}


class Term(NamedTuple):
    kind: str
    """constant, event, and, or, atleast, xor or not."""
    inputs: tuple[int, ...] = ()
    k: int = 0


@dataclass(frozen=True, eq=False)
class Logic:
    terms: Sequence[Term]
    """The two constants, the events and then the gates. A term is known by its place here."""
    top: int
    term_of: Mapping[str, int]
    """For each name in the tree."""
    modules: frozenset[int] = frozenset()
    """The gates that get a diagram of their own, and stand as one variable in the diagram above."""

    @cached_property
    def order(self) -> list[int]:
        """The terms under the top, each after its inputs."""
        return bottom_up([self.top], lambda term: self.terms[term].inputs)

    @cached_property
    def has_negation(self) -> bool:
        negating = {place for place, term in enumerate(self.terms) if term.kind in ("not", "xor")}
        return bool(negating) and not negating.isdisjoint(self.order)


def translate(tree: Tree, order: Sequence[str], causes: Causes, events: Sequence[str], monitor: Monitor) -> Logic:
    """Houses are settled, a common cause or a trigger joins each of its events, and equal gates become one.

    `order` has each row after its inputs, and the top event last.
    """
    terms = _Terms(len(events))
    event_terms = {name: FIRST_EVENT + index for index, name in enumerate(events)}
    term_of: dict[str, int] = {}
    for name in monitor.each(order):
        element = tree[name]
        if not element.inputs and name in event_terms and name not in causes.common:
            term_of[name] = event_terms[name]
            continue
        inputs = [term_of[each] for each in element.inputs]
        if element.type == "house":
            term_of[name] = TRUE if element.is_on else FALSE
        elif element.type == "event":
            term_of[name] = terms.joined("or", [*(event_terms[cause] for cause in causes.of(name)), *inputs])
        elif element.type == "atleast":
            term_of[name] = terms.vote(element.k, inputs)
        elif element.type == "xor":
            term_of[name] = terms.parity(inputs)
        elif element.type in _NEGATED:
            term_of[name] = terms.negated(terms.joined(_NEGATED[element.type], inputs))
        else:
            term_of[name] = terms.joined(element.type, inputs)
    return Logic(terms.all, term_of[order[-1]], term_of)


def modularised(logic: Logic, monitor: Monitor) -> Logic:
    """The same function with gates merged, and cut into as many independent modules as can be found."""
    terms = _merged(logic)
    monitor.check()
    modules = find_modules(logic.top, lambda term: terms[term].inputs)
    monitor.check()
    modules.update(_group_siblings(terms, logic.top, modules))
    modules = {term for term in modules if terms[term].inputs and term != logic.top}
    return replace(logic, terms=terms, term_of={}, modules=frozenset(modules))


class _Terms:
    def __init__(self, events: int) -> None:
        self.all = [Term("constant")] * FIRST_EVENT + [Term("event")] * events
        self._places: dict[Term, int] = {}

    def joined(self, kind: str, inputs: list[int]) -> int:
        neutral, decisive = (TRUE, FALSE) if kind == "and" else (FALSE, TRUE)
        kept = [term for term in dict.fromkeys(inputs) if term != neutral]
        if decisive in kept:
            return decisive
        return self._add(kind, kept) if len(kept) > 1 else kept[0] if kept else neutral

    def vote(self, k: int, inputs: list[int]) -> int:
        k -= inputs.count(TRUE)
        kept = [term for term in inputs if term >= FIRST_EVENT]
        if not 0 < k <= len(kept):
            return TRUE if k <= 0 else FALSE
        return self.joined("or" if k == 1 else "and", kept) if k in (1, len(kept)) else self._add("atleast", kept, k)

    def parity(self, inputs: list[int]) -> int:
        kept = [term for term in inputs if term >= FIRST_EVENT]
        odd = self._add("xor", kept) if len(kept) > 1 else kept[0] if kept else FALSE
        return self.negated(odd) if inputs.count(TRUE) % 2 else odd

    def negated(self, term: int) -> int:
        if term < FIRST_EVENT:
            return TRUE - term
        return self.all[term].inputs[0] if self.all[term].kind == "not" else self._add("not", [term])

    def _add(self, kind: str, inputs: list[int], k: int = 0) -> int:
        place = self._places.setdefault(Term(kind, tuple(sorted(inputs)), k), len(self.all))
        if place == len(self.all):
            self.all.append(Term(kind, tuple(inputs), k))
        return place


def _merged(logic: Logic) -> list[Term]:
    """An and or an or takes over the inputs of each gate of its own kind that nothing else uses."""
    terms, order = list(logic.terms), logic.order
    uses = Counter(child for term in order for child in terms[term].inputs)
    absorbed = set()
    for term in reversed(order):
        kind = terms[term].kind
        if kind not in ("and", "or") or term in absorbed:
            continue
        kept, waiting = {}, list(reversed(terms[term].inputs))
        while waiting:
            child = waiting.pop()
            if terms[child].kind == kind and uses[child] == 1:
                absorbed.add(child)
                waiting += reversed(terms[child].inputs)
            else:
                kept[child] = True
        terms[term] = Term(kind, tuple(kept))
    return terms


def _group_siblings(terms: list[Term], top: int, modules: set[int]) -> range:
    """Independent terms that always stand together under and gates, or under or gates, become one new module."""
    parents = defaultdict(list)
    for term in bottom_up([top], lambda term: terms[term].inputs):
        for child in terms[term].inputs:
            if child in modules:
                parents[child].append(term)
    siblings = defaultdict(list)
    for child, gates in parents.items():
        siblings[tuple(gates)].append(child)
    first_new = len(terms)
    group_of: dict[int, int] = {}
    for shared, children in siblings.items():
        kinds = {terms[gate].kind for gate in shared}
        is_whole_gate = len(shared) == 1 and len(children) == len(terms[shared[0]].inputs)
        if len(children) > 1 and kinds in ({"and"}, {"or"}) and not is_whole_gate:
            group_of |= dict.fromkeys(children, len(terms))
            terms.append(Term(kinds.pop(), tuple(children)))
    for gate in {gate for child in group_of for gate in parents[child]}:
        inputs = dict.fromkeys(group_of.get(child, child) for child in terms[gate].inputs)
        terms[gate] = Term(terms[gate].kind, tuple(inputs))
    return range(first_new, len(terms))
