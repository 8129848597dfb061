"""A dynamic module as numbered nodes, with the relations between them that its rules need."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from engine.fault_tree.walks import bottom_up, connected


@dataclass(frozen=True)
class Part:
    """A gate or an event of a module. A house is an event without a rate."""

    kind: str
    inputs: tuple[str, ...] = ()
    k: int = 0
    rate: float = 0.0
    dormancy: float = 1.0
    has_occurred: bool = False
    triggers: tuple[str, ...] = ()
    """Each makes this event occur, through an fdep gate."""
    causes: tuple[str, ...] = ()
    """The common causes that strike it."""
    after: tuple[str, ...] = ()
    """It cannot occur before these, by a seq gate."""


class Structure:
    """Nodes come after their inputs. Events in `apart` keep a node of their own, which is exchanged with no other."""

    def __init__(self, parts: Mapping[str, Part], top: str, apart: Collection[str] = ()) -> None:
        parts, merged = _with_merged_events(parts, apart)
        names = bottom_up(parts, lambda name: parts[name].inputs)
        number = {name: node for node, name in enumerate(names)}

        def numbers(field: str) -> list[tuple[int, ...]]:
            return [tuple(number[each] for each in getattr(parts[name], field)) for name in names]

        self.parts = [parts[name] for name in names]
        self.names = [merged.get(name, (name,)) for name in names]
        self.apart = {number[name] for name in apart if name in number}
        self.top = number[top]
        self.kinds = [part.kind for part in self.parts]
        self.inputs, self.triggers = numbers("inputs"), numbers("triggers")
        self.causes, self.after = numbers("causes"), numbers("after")
        self.nodes = range(len(names))
        self.events = [node for node in self.nodes if self.kinds[node] == "event"]
        self.gates = [node for node in self.nodes if self.kinds[node] != "event"]
        self.spare_gates = [gate for gate in self.gates if self.kinds[gate] == "spare"]
        self.units = list(dict.fromkeys(unit for gate in self.spare_gates for unit in self.inputs[gate]))
        """The inputs of spare gates."""
        self.within: dict[int, list[int]] = defaultdict(list)
        """For each node that can wait: the units of which any one wakes it by coming into use."""
        for unit in self.units:
            for node in bottom_up([unit], lambda each: () if self.kinds[each] == "spare" else self.inputs[each]):
                self.within[node].append(unit)
        self.rivals = [each for each in connected(self.spare_gates, self.inputs.__getitem__) if len(each) > 1]
        """Groups of spare gates that share units."""

    def events_under(self, node: int) -> list[int]:
        return [each for each in bottom_up([node], self.inputs.__getitem__) if self.kinds[each] == "event"]

    def ordered_dependents(self) -> list[int]:
        """The dependent events for which it can matter in which order a trigger brings them down."""
        if not any(self.triggers):
            return []
        judges = [gate for gate in self.gates if self.kinds[gate] in ("pand", "por")]
        waiting = judges + [gate for group in self.rivals for gate in group]
        watched = set(waiting)
        while waiting:
            node = waiting.pop()
            new = {*self.inputs[node], *self.triggers[node], *self.after[node]} - watched
            watched |= new
            waiting += new
        return [event for event in self.events if self.triggers[event] and event in watched]


def _with_merged_events(
    parts: Mapping[str, Part], apart: Collection[str]
) -> tuple[Mapping[str, Part], dict[str, Sequence[str]]]:
    """Events that only feed the same or gate act as one, with the sum of their rates."""
    uses = Counter(
        name for part in parts.values() for name in (*part.inputs, *part.triggers, *part.causes, *part.after)
    )
    kept, merged = dict(parts), dict[str, Sequence[str]]()
    for name, gate in parts.items():
        alike = defaultdict(list)
        for each in gate.inputs if gate.kind == "or" else ():
            part = parts[each]
            if uses[each] == 1 and each not in apart and part == Part("event", rate=part.rate, dormancy=part.dormancy):
                alike[part.dormancy].append(each)
        for first, *others in (names for names in alike.values() if len(names) > 1):
            merged[first] = (first, *others)
            kept[first] = replace(parts[first], rate=parts[first].rate + sum(kept.pop(each).rate for each in others))
            kept[name] = replace(gate, inputs=tuple(each for each in gate.inputs if each in kept))
    return kept, merged
