"""What follows a failure in a dynamic module, worked out for many states at once.

A fact, such as "the pump has failed", is one Python integer with a bit for each state, so `&` and `|` apply a rule to
all of them.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.fault_tree.dynamic.structure import Structure
from engine.fault_tree.dynamic.symmetry import Exchange, exchanges

FAILS, FAILS_DORMANT, CLAIMS, FOLLOWS, ALL_FOLLOW = range(5)
"""What can happen next. An event fails, in use or waiting; or, within one instant: one of several gates claims a spare
first, one dependent event follows its trigger before the others, or all of them follow together."""


class Move(NamedTuple):
    kind: int
    node: int
    rate: float = 0.0


def _any(facts: Sequence[int], nodes: Iterable[int]) -> int:
    found = 0
    for node in nodes:
        found |= facts[node]
    return found


def _all(facts: Sequence[int], nodes: Iterable[int], found: int) -> int:
    for node in nodes:
        found &= facts[node]
    return found


def at_least(k: int, facts: Sequence[int], nodes: Sequence[int], everywhere: int) -> int:
    reached = [everywhere] + [0] * k
    for seen, node in enumerate(nodes, 1):
        for count in range(min(k, seen), max(0, k - 1 - (len(nodes) - seen)), -1):
            reached[count] |= reached[count - 1] & facts[node]
    return reached[k]


class Rules:
    """The facts of a state, by place: each node has failed; is safe, which is that it never can; is claimed by a spare
    gate; is awake; and then for each spare gate and unit, that the gate uses it.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = s = structure
        self._safe, self._claimed, self._awake = (len(s.nodes) * block for block in (1, 2, 3))
        pairs = [(gate, unit) for gate in s.spare_gates for unit in s.inputs[gate]]
        self._uses = {pair: 4 * len(s.nodes) + place for place, pair in enumerate(pairs)}
        self._units_of = {gate: [(u, self._uses[gate, u]) for u in s.inputs[gate]] for gate in s.spare_gates}
        self._can_be_safe: dict[int, None] = {}
        for gate in s.gates:
            kind = s.kinds[gate]
            if kind in ("pand", "por") or (kind != "spare" and not self._can_be_safe.keys().isdisjoint(s.inputs[gate])):
                self._can_be_safe[gate] = None
        self._held = [node for node in s.nodes if s.after[node]]
        self._under = {node: s.events_under(node) for node in (*s.units, *self._held)}
        self._sleepers = [unit for unit in s.units if any(s.parts[e].dormancy != 1 for e in self._under[unit])]
        self._ordered = s.ordered_dependents()
        self._forced_by = {e: (*s.causes[e], *(() if e in self._ordered else s.triggers[e])) for e in s.events}
        self._forced_by = {event: sources for event, sources in self._forced_by.items() if sources}
        self._below = [(*s.inputs[node], *s.triggers[node], *s.causes[node]) for node in s.nodes]
        self._contested = {gate for group in s.rivals for gate in group}
        self.stored = [
            *s.nodes,
            *(self._safe + gate for gate in self._can_be_safe),
            *(self._claimed + unit for unit in s.units),
            *(self._awake + unit for unit in self._sleepers),
            *self._uses.values(),
        ]
        """The places of the facts that tell states apart."""
        self._swaps = [self._swap(exchange) for exchange in exchanges(s)]
        self.comparisons = 0
        self.moves = [Move(FAILS, event, s.parts[event].rate) for event in s.events if s.parts[event].rate]
        self.moves += [
            Move(FAILS_DORMANT, event, rate * s.parts[event].dormancy)
            for _, event, rate in self.moves
            if event in s.within and 0 < s.parts[event].dormancy < 1
        ]
        self.moves += [Move(CLAIMS, gate) for gate in sorted(self._contested)]
        self.moves += [Move(FOLLOWS, event) for event in self._ordered] + [Move(ALL_FOLLOW, 0)] * bool(self._ordered)

    def start(self) -> list[int]:
        """The first state: its stored facts, and then for each move whether it is open."""
        s, facts = self.structure, self._blank()
        for event in s.events:
            facts[event] = int(s.parts[event].has_occurred)
        for units in self._units_of.values():
            unit, uses = units[0]
            facts[uses] = facts[self._claimed + unit] = 1
        self._propagate(facts, 1)
        return self._finished(facts, 1)

    def after(self, stored: Sequence[int], counts: Sequence[int]) -> tuple[list[int], int]:
        """The states that moves lead to, as `start` gives one, and where a seq gate forbids the move.

        The first `counts[0]` states make the first move, and so on.
        """
        s, facts, everywhere = self.structure, self._blank(), (1 << sum(counts)) - 1
        for place, fact in zip(self.stored, stored, strict=True):
            facts[place] = fact
        before, made, offset = facts[: len(s.nodes)], [], 0
        for move, count in zip(self.moves, counts, strict=True):
            if count:
                made.append((move, ((1 << count) - 1) << offset))
                offset += count
        if later := sum(where for move, where in made if move.kind == FOLLOWS):
            self._end_instant(facts, later)
        for move, where in made:
            if move.kind == CLAIMS:
                self._claim(facts, move.node, where)
            elif move.kind == ALL_FOLLOW:
                for event in self._ordered:
                    facts[event] |= self._is_due(before, event, s.triggers[event]) & where
            else:
                facts[move.node] |= where
        self._propagate(facts, everywhere)
        forbidden = 0
        for node in self._held:
            forbidden |= facts[node] & ~before[node] & ~_all(facts, s.after[node], everywhere)
        return self._finished(facts, everywhere), forbidden

    def _blank(self) -> list[int]:
        return [0] * (4 * len(self.structure.nodes) + len(self._uses))

    def _is_due(self, facts: Sequence[int], event: int, sources: Iterable[int]) -> int:
        """A dependent event that a seq gate holds back follows as soon as it may."""
        return _all(facts, self.structure.after[event], _any(facts, sources)) & ~facts[event]

    def _propagate(self, facts: list[int], everywhere: int) -> None:
        """All that happens in the same instant without a choice."""
        s, has_changed = self.structure, True
        while has_changed:
            has_changed = False
            for gate in s.gates:
                kind, inputs = s.kinds[gate], s.inputs[gate]
                if kind == "or":
                    occurs = _any(facts, inputs)
                elif kind == "atleast":
                    occurs = at_least(s.parts[gate].k, facts, inputs, everywhere)
                elif kind != "spare":
                    occurs = facts[inputs[0]] if kind == "por" else _all(facts, inputs, everywhere)
                else:
                    occurs, need = 0, self._need(facts, gate)
                    if need and gate in self._contested:
                        occurs = _all([self._is_taken(facts, unit) for unit in inputs], range(len(inputs)), need)
                    elif need:
                        self._claim(facts, gate, need)
                facts[gate] |= occurs & ~facts[self._safe + gate]
            for event, sources in self._forced_by.items():
                if due := self._is_due(facts, event, sources):
                    facts[event] |= due
                    has_changed = True
            for group in () if has_changed else s.rivals:
                needs, once, twice = [self._need(facts, gate) for gate in group], 0, 0
                for need in needs:
                    once, twice = once | need, twice | (once & need)
                for gate, need in zip(group, needs, strict=True):
                    if alone := need & ~twice:
                        self._claim(facts, gate, alone)
                        has_changed = True

    def _is_taken(self, facts: Sequence[int], unit: int) -> int:
        return facts[unit] | facts[self._claimed + unit]

    def _need(self, facts: Sequence[int], gate: int) -> int:
        need = 0
        for unit, uses in self._units_of[gate]:
            need |= facts[uses] & facts[unit]
        return need & ~facts[gate]

    def _claim(self, facts: list[int], gate: int, where: int) -> None:
        left = where
        for unit, uses in self._units_of[gate]:
            got = left & ~self._is_taken(facts, unit)
            facts[uses] = (facts[uses] & ~where) | got
            facts[self._claimed + unit] |= got
            left ^= got
        facts[gate] |= left

    def _end_instant(self, facts: list[int], where: int) -> None:
        """An input that is out of order now stays so."""
        s, safe = self.structure, facts[self._safe : self._claimed]
        for gate in self._can_be_safe:
            kind, inputs = s.kinds[gate], s.inputs[gate]
            if kind == "por":
                never = safe[inputs[0]] | _any(facts, inputs[1:])
            else:
                needed = {"or": 1, "atleast": s.parts[gate].k}.get(kind, len(inputs))
                never = at_least(len(inputs) - needed + 1, safe, inputs, where)
            for place in range(1, len(inputs)) if kind == "pand" else ():
                never |= facts[inputs[place]] & ~facts[inputs[place - 1]]
            safe[gate] = facts[self._safe + gate] = safe[gate] | (never & where & ~facts[gate])

    def _is_awake(self, facts: Sequence[int], node: int, everywhere: int) -> int:
        units = self.structure.within.get(node)
        return _any(facts, (self._awake + unit for unit in units)) if units else everywhere

    def _finished(self, facts: list[int], everywhere: int) -> list[int]:
        s = self.structure
        is_unsettled = self._choices(facts)[1] if self._can_be_safe else 0
        if self._can_be_safe:
            self._end_instant(facts, everywhere & ~is_unsettled)
        for gate in reversed(s.spare_gates):
            awake = self._is_awake(facts, gate, everywhere)
            for unit, uses in self._units_of[gate]:
                facts[self._awake + unit] |= facts[uses] & awake
        self._drop_irrelevant(facts, everywhere)
        # An instant also ends when all that was still to come in it has been dropped.
        if is_unsettled and (settled := is_unsettled & ~self._choices(facts)[1]):
            self._end_instant(facts, settled)
            self._drop_irrelevant(facts, everywhere)
        self._sort(facts, everywhere)
        choices, is_choice = self._choices(facts)
        is_open = []
        for kind, event, _ in self.moves[: len(self.moves) - len(choices)]:
            can_fail = _all(facts, s.after[event], everywhere & ~(facts[event] | is_choice))
            if s.parts[event].dormancy != 1:
                awake = self._is_awake(facts, event, everywhere)
                can_fail &= awake if kind == FAILS else ~awake
            is_open.append(can_fail)
        return [*(facts[place] for place in self.stored), *is_open, *choices]

    def _choices(self, facts: Sequence[int]) -> tuple[list[int], int]:
        """Where each move within an instant is open, and where any is. Claims come before further dependents."""
        claims = [self._need(facts, gate) for gate in sorted(self._contested)]
        is_race = _any(claims, range(len(claims)))
        follows = [self._is_due(facts, event, self.structure.triggers[event]) & ~is_race for event in self._ordered]
        any_follows = _any(follows, range(len(follows)))
        return claims + follows + [any_follows] * bool(follows), is_race | any_follows

    def _drop_irrelevant(self, facts: list[int], everywhere: int) -> None:
        """Whatever can no longer bear on the top counts as failed, so that states which differ only there are one."""
        s = self.structure
        is_open = [everywhere & ~(facts[node] | facts[self._safe + node]) for node in s.nodes]
        needed, passed_on = [0] * len(s.nodes), [0] * len(s.nodes)
        needed[s.top] = everywhere
        in_play: dict[int, int] = {}
        while changed := [node for node in reversed(s.nodes) if needed[node] & is_open[node] != passed_on[node]]:
            for node in range(changed[0], -1, -1):
                if (live := needed[node] & is_open[node]) == passed_on[node]:
                    continue
                passed_on[node] = live
                for unit, uses in self._units_of.get(node, ()):
                    needed[unit] |= live & (facts[uses] | ~facts[self._claimed + unit])
                for each in () if node in self._units_of else self._below[node]:
                    needed[each] |= live
            in_play = {
                node: _any(passed_on, events) | (needed[node] & ~facts[node]) for node, events in self._under.items()
            }
            for node in self._held:
                holds = in_play[node] & ~facts[node] & ~_all(facts, s.after[node], everywhere)
                for each in (node, *s.after[node]):
                    needed[each] |= holds
            # A spare gate matters for as long as it can take or wake a unit that matters.
            for gate, units in self._units_of.items():
                for unit, uses in units if needed[gate] != everywhere else ():
                    is_asleep = facts[uses] & ~facts[self._awake + unit] if unit in self._sleepers else 0
                    needed[gate] |= in_play[unit] & (is_asleep | ~self._is_taken(facts, unit))
        for node in s.nodes:
            facts[node] |= everywhere & ~needed[node]
        for gate in self._can_be_safe:
            facts[self._safe + gate] &= needed[gate]
        for unit in s.units:
            facts[self._claimed + unit] |= facts[unit]
            facts[self._awake + unit] |= everywhere & ~in_play.get(unit, 0)
        for (gate, _), uses in self._uses.items():
            facts[uses] &= ~facts[gate]

    def _swap(self, exchange: Exchange) -> list[tuple[int, int]]:
        """The pairs of facts that an exchange of nodes swaps, in the order of their places."""
        blocks = (0, self._safe, self._claimed, self._awake)
        pairs = [(block + a, block + b) for block in blocks for a, b in exchange.items()]
        pairs += [
            (uses, self._uses[exchange.get(gate, gate), exchange.get(unit, unit)])
            for (gate, unit), uses in self._uses.items()
        ]
        stored = set(self.stored)
        return sorted((a, b) for a, b in pairs if a < b and a in stored)

    def _sort(self, facts: list[int], everywhere: int) -> None:
        """Makes each swap that puts a state earlier in alphabetical order, until none does."""
        swaps, has_changed = self._swaps, True
        while has_changed:
            swaps, has_changed = swaps[::-1], False
            self.comparisons += sum(map(len, swaps))
            for pairs in swaps:
                is_tied, is_better = everywhere, 0
                for a, b in pairs:
                    differs = (facts[a] ^ facts[b]) & is_tied
                    is_better |= differs & facts[b]
                    is_tied ^= differs
                for a, b in pairs if is_better else ():
                    differs = (facts[a] ^ facts[b]) & is_better
                    facts[a], facts[b], has_changed = facts[a] ^ differs, facts[b] ^ differs, True
