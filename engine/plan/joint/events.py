"""The fault tree in a joint plan. Each event that can change has two columns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.errors import quoted
from engine.evidence import SAMPLES, Sampled, Unsampled
from engine.evidence.propagation import too_much_work
from engine.fault_tree import FaultTreeResult
from engine.fault_tree.causes import find_causes, groups_of, model_of, splits_probability
from engine.fault_tree.dynamic.module import Module
from engine.fault_tree.laws import Law, Laws
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.sampling import events_that_count, sample_top
from engine.fault_tree.tree import Element
from engine.fault_tree.walks import connected
from engine.lazy import cached_property
from engine.links import LinkedValue
from engine.numeric import Floats, Indices
from engine.plan import limits
from engine.plan.exposure import with_spare
from engine.plan.joint.circuit import Circuit, TopEvent
from engine.plan.joint.parts import (
    EVENT,
    TOOL,
    WORST_LOSS,
    Change,
    Figure,
    Links,
    Slot,
    Source,
    Step,
    Taken,
    Term,
    slots_of,
)
from engine.plan.tables import CUT, FASTER_REPAIR, SPARE
from engine.progress import Progress
from engine.tables.table import Table

_LINK_COLUMNS = ("failure_rate", "probability")


@dataclass(frozen=True)
class _Unit:
    """Events whose effects must be worked out together: one alone, a CCF group, or those of a dynamic module."""

    members: Sequence[str]
    causes: Sequence[str]
    """The diagram's events that they change."""
    slots: Sequence[Slot]


class Events:
    def __init__(self, result: FaultTreeResult, table: Table, sources: Mapping[str, Source]) -> None:
        self.result, self._table = result, table
        self._links = Links(table, sources)
        self._counted, self._groups = events_that_count(result), groups_of(result.tree)
        self._module_of = {part: name for name, module in result.modules.items() for part in module.parts}
        self._solved: dict[tuple[object, ...], Module] = {}
        self._units: list[_Unit] = []
        self._floor = 1e-15 * min(result.accepted or 1.0, result.probability or 1.0)

    @cached_property
    def names(self) -> list[str]:
        return [name for name, element in self.result.tree.items() if element.type == "event"]

    def refusal(self, step: Step) -> str:
        element, name = self.result.tree[step.name], quoted(step.name)
        if step.action == FASTER_REPAIR and not (element.law and element.law.repair_rate):
            return f"{name} has no repair time in the fault tree. Give it an MTTR there, or choose a cut."
        if step.action == CUT and element.law and element.law.curve:
            return f"{name} follows a formula, which has no rate to cut. Try the change in the tree itself."
        if step.action == SPARE and element.ccf_group:
            return f"{name} is in a CCF group, whose common cause would strike a spare too. Add the spare to the tree."
        if step.action == SPARE and step.name in self._module_of:
            return f"{name} is under a dynamic gate, where the order of failures matters. Add the spare to the tree."
        if element.ccf_group and (step.action == FASTER_REPAIR or self._must_stay_alike(element.ccf_group)):
            return f"{name} must keep the same values as the rest of its CCF group. Try the change in the tree itself."
        return ""

    def _must_stay_alike(self, group: str) -> bool:
        return splits_probability(self._groups[group]) or model_of(self._groups[group]) != "beta"

    def vary(self, slots: set[Slot]) -> None:
        """Says in which slots there is a choice."""
        tree, causes = self.result.tree, self.result.causes
        own = {name: [s for s in self._slots(name) if s in slots] for name in self.names if name in self._counted}
        # Members that must stay alike change only through a link that they all have.
        for group in filter(self._must_stay_alike, self._groups):
            if len({tuple(own.get(member.name, ())) for member in self._groups[group]}) > 1:
                own |= {member.name: [] for member in self._groups[group]}

        def fellows(name: str) -> list[str]:
            return [member.name for member in self._groups.get(tree[name].ccf_group, [tree[name]])]

        def changed_by(name: str) -> list[str]:
            return [self._module_of.get(cause, cause) for member in fellows(name) for cause in causes.of(member)]

        rows = set(self.result.events.index)
        self._units = [
            _Unit(
                list(dict.fromkeys(member for name in names for member in fellows(name))),
                sorted(rows.intersection(cause for name in names for cause in changed_by(name))),
                [slot for name in names for slot in own[name]],
            )
            for names in connected([name for name in own if own[name]], changed_by)
        ]

    @property
    def monotone(self) -> list[bool]:
        return [not self.result.has_negation] * (2 * len(self._varying))

    @property
    def _varying(self) -> list[str]:
        return [cause for unit in self._units for cause in unit.causes]

    def terms(self) -> list[Term]:
        def values(unit: _Unit, taken: Taken) -> Floats:
            q, rest = self._chances(unit, taken).T
            with np.errstate(divide="ignore"):
                loss = np.minimum(np.where(q < 0.5, -np.log1p(-q), -np.log(rest)), WORST_LOSS)
            return np.column_stack([np.log(np.maximum(q, self._floor)) - math.log(self._floor), loss]).ravel()

        ends = np.cumsum([0, *(2 * len(unit.causes) for unit in self._units)])
        return [
            Term(unit.slots, np.arange(start, end), partial(values, unit), self._most_combinations(unit))
            for unit, start, end in zip(self._units, ends, ends[1:], strict=False)
        ]

    def _most_combinations(self, unit: _Unit) -> int:
        """A dynamic module's chain is solved again for each."""
        edges = sum(self.result.modules[name].edges + 100 for name in unit.causes if name in self.result.modules)
        return max(limits.MAX_CHAIN_WORK // edges, 8) if edges else limits.MAX_JOINED_OPTIONS

    def measure(self, columns: Indices) -> TopEvent:
        circuit = Circuit(self.result.diagram, self._now, self.result.events.index.get_indexer(self._varying))
        return TopEvent(columns, circuit, self._floor, not self.result.has_negation)

    def figure(self, taken: Taken, progress: Progress | None) -> Figure:
        chances = self._now.copy()
        for unit in self._units:
            chances[self.result.events.index.get_indexer(unit.causes), :2] = self._chances(unit, taken)
        failure, success, _ = self.result.diagram.evaluate(chances[None])[0].tolist()
        return Figure(success, failure, self._sample(taken, progress) if progress else None)

    @cached_property
    def _now(self) -> Floats:
        return Laws([self.result.causes.laws[name] for name in self.result.events.index]).at(self.result.hours)[0]

    def _slots(self, name: str) -> list[Slot]:
        row = self.result.tree[name].row or -1
        return slots_of(EVENT, name) + [slot for column in _LINK_COLUMNS for slot in self._links.slots(row, column)]

    def _linked(self, name: str, taken: Taken) -> LinkedValue | None:
        row = self.result.tree[name].row or -1
        return next(filter(None, (self._links.value(row, column, taken) for column in _LINK_COLUMNS)), None)

    def _changed(self, name: str, taken: Taken) -> Element:
        element, change = self.result.tree[name], Change.of(EVENT, name, taken)
        if (law := element.law) is None:
            return element
        if linked := self._linked(name, taken):
            law = (
                replace(law, failure_rate=linked.value)
                if law.probability is None
                else replace(law, probability=linked.value)
            )
        if change.failures < 1:
            law = replace(
                law.thinned(max(change.failures, 1e-11 * bool(law.shape))), initial_probability=law.initial_probability
            )
        return replace(element, law=replace(law, repair_rate=law.repair_rate / change.repair_time))

    def _takeover(self, name: str, taken: Taken) -> float:
        """Of the event's own spare, or else of that of the tool that it is linked to."""
        element = self.result.tree[name]
        links = filter(None, (self._links.link(element.row or -1, column) for column in _LINK_COLUMNS))
        tools = (slot for link in links for slot in self._links.slots(element.row or -1, link.column)[:1])
        steps = (step for slot in tools if slot.kind == TOOL for step in taken.get(slot, ()))
        shares = [step.effect for step in steps if step.action == SPARE and not step.module]
        return (
            0.0
            if element.ccf_group or name in self._module_of
            else max([Change.of(EVENT, name, taken).takeover, *shares])
        )

    def _laws(self, unit: _Unit, taken: Taken) -> Mapping[str, Law | None]:
        changed = {name: self._changed(name, taken) for name in unit.members}
        laws = {name: element.law for name, element in changed.items()}
        if any(element.ccf_group for element in changed.values()):
            own, known = find_causes(changed, self._table), self.result.causes
            # A common cause's name depends on the other names in the tree.
            for group in own.struck:
                laws |= {
                    name: own.laws[twin] for name, twin in zip(known.struck[group], own.struck[group], strict=True)
                }
            laws |= {name: own.laws[name] for name in changed}
        modules = {name: Law(curve=self._module(name, laws)) for name in unit.causes if name in self.result.modules}
        return {**laws, **modules}

    def _module(self, name: str, laws: Mapping[str, Law | None]) -> Module:
        module = self.result.modules[name]
        rates = (
            (event, (law.failure_rate or 0.0) / now) for event, now in module.rates.items() if (law := laws.get(event))
        )
        factors = {event: factor for event, factor in rates if factor != 1}
        if factors and (key := (name, *factors.items())) not in self._solved:
            # Only the latest are kept, since a chain can be large.
            self._solved = {**dict(list(self._solved.items())[-8:]), key: module.with_factors(factors, Monitor())}
        return self._solved[key] if factors else module

    def _chances(self, unit: _Unit, taken: Taken) -> Floats:
        """By cause: q and 1 − q."""
        laws, hours = self._laws(unit, taken), self.result.hours
        chances = np.array([_chances_of(laws[cause] or Law(probability=0.0), hours) for cause in unit.causes])
        if share := self._takeover(unit.members[0], taken):
            return _with_spare(laws[unit.members[0]] or Law(), chances.T, share).T
        return chances

    def _sample(self, taken: Taken, progress: Progress) -> Sampled | Unsampled | None:
        result, counted = self.result, [name for name in self.names if name in self._counted]
        spreads = {
            name: each.distribution for name in counted if (each := self._linked(name, taken)) and each.distribution
        }
        if not spreads and not any(result.tree[name].deviate for name in counted):
            return None
        if stop := too_much_work(dict.fromkeys(spreads.values())):
            return stop
        sizes = {
            name: Change.of(EVENT, name, taken).failures * spreads[name].samples()
            for name in progress.each(spreads, 0.9, every=1)
        }
        tree, laws = dict(result.tree), dict(result.causes.laws)
        for unit in self._units:
            tree |= {name: self._changed(name, taken) for name in unit.members}
            laws |= self._laws(unit, taken)
            name, element = unit.members[0], tree[unit.members[0]]
            if element.law and (share := self._takeover(name, taken)):
                if element.deviate:
                    sizes[name] = element.law.size * element.deviate.samples()
                chances = self._chances(unit, taken)[0, :1] * np.ones(SAMPLES)
                if name in sizes:
                    most = np.inf if element.law.probability is None else 1.0
                    chances = _with_spare(
                        element.law, element.law.at_sizes(np.minimum(sizes[name], most), result.hours), share
                    )[0]
                sizes[name], tree[name] = chances, replace(element, law=Law(probability=0.0), deviate=None)
        modules = {name: getattr(laws[name], "curve", module) for name, module in result.modules.items()}
        after = replace(result, tree=tree, causes=replace(result.causes, laws=laws), modules=modules)
        return sample_top(after, sizes, progress)


def _chances_of(law: Law, hours: float) -> Floats:
    if law.probability is None and law.failure_rate is None:
        return law.at(np.array([hours]))[:2, 0]
    return law.at_sizes(np.array([law.size]), hours)[:, 0]


def _with_spare(law: Law, chances: Floats, takeover: float) -> Floats:
    """Two rows, q and 1 − q. At a constant rate without repair the spare waits cold; otherwise it is a second copy."""
    q, rest = chances
    if law.failure_rate is None or law.is_restored or law.initial_probability:
        return np.array([q * (1 - takeover + takeover * q), rest * (1 + takeover * q)])
    with np.errstate(divide="ignore"):
        loss = with_spare(np.minimum(np.where(q < 0.5, -np.log1p(-q), -np.log(rest)), WORST_LOSS), takeover)
    return np.array([-np.expm1(-loss), np.exp(-loss)])
