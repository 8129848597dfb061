"""From slots and terms to independent choices: slots that share a term are joined, and their options multiplied out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.numeric import Floats, Indices, Mask
from engine.plan import limits
from engine.plan.choices import undominated
from engine.plan.joint.parts import Option, Slot, Taken, Term
from engine.plan.joint.problem import COST, Measure, Problem
from engine.progress import Progress


@dataclass(frozen=True, eq=False)
class Choices:
    problem: Problem
    options: Mapping[Slot, Sequence[Option]]
    slots: Sequence[Sequence[Slot]]
    """By choice."""
    picks: Sequence[Indices]
    """By option of the problem: what it takes in each slot of its choice."""
    is_complete: bool
    """False if options had to go that might have been best."""

    def taken(self, plan: Indices) -> Taken:
        pairs = (zip(self.slots[self.problem.choice[o]], self.picks[o].tolist(), strict=True) for o in plan.tolist())
        return {slot: option for pair in pairs for slot, pick in pair if (option := self.options[slot][pick])}


def independent_choices(
    options: Mapping[Slot, Sequence[Option]],
    terms: Sequence[Term],
    measures: Sequence[Measure],
    is_monotone: Mask,
    progress: Progress,
) -> Choices:
    """The first option of each slot is to do nothing."""
    slots = [slot for slot, own in options.items() if len(own) > 1]
    number = {slot: index for index, slot in enumerate(slots)}
    users = [sorted({number[slot] for slot in term.slots if slot in number}) for term in terms]
    pairs = np.array([(own[0], other) for own in users for other in own], dtype=np.intp).reshape(-1, 2)
    graph = sparse.coo_array((np.ones(len(pairs)), tuple(pairs.T)), (len(slots), len(slots)))
    label = connected_components(graph, directed=False)[1].tolist() if slots else []
    fixed, joined = np.zeros(len(is_monotone)), dict[int, list[tuple[Term, list[Slot]]]]()
    for term, own in zip(terms, users, strict=True):
        if own:
            joined.setdefault(label[own[0]], []).append((term, [slots[index] for index in own]))
        else:
            fixed[term.columns] += term.values({})
    built = [_Joined(options, own, is_monotone, progress) for own in progress.each(joined.values(), 0.0, every=1)]
    if sum(len(each.values) for each in built) * len(fixed) > limits.MAX_JOINT_CELLS:
        raise limits.too_large_to_join()
    values = np.vstack([np.zeros((0, len(fixed))), *(each.in_all_columns(len(fixed)) for each in built)])
    choice = np.repeat(np.arange(len(built)), [len(each.values) for each in built]).astype(np.intp)
    problem = Problem(measures, fixed, values, choice, np.arange(len(choice)), is_monotone)
    picks = [row for each in built for row in each.picks]
    return Choices(problem, options, [each.slots for each in built], picks, all(each.is_complete for each in built))


class _Joined:
    """Adds one slot at a time. Of combinations that agree in the slots that later terms need, the dominated ones go."""

    def __init__(
        self,
        options: Mapping[Slot, Sequence[Option]],
        terms: Sequence[tuple[Term, list[Slot]]],
        is_monotone: Mask,
        progress: Progress,
    ) -> None:
        self._options, self._progress = options, progress
        self.slots = list(dict.fromkeys(s for _, own in sorted(terms, key=lambda each: len(each[1])) for s in own))
        self.columns = np.unique(np.concatenate([[COST], *(term.columns for term, _ in terms)]))
        self.picks, self.values = np.zeros((1, 0), dtype=np.intp), np.zeros((1, len(self.columns)))
        self.is_complete = True
        places = [[self.slots.index(slot) for slot in own] for _, own in terms]
        for stage, slot in enumerate(self.slots):
            most = min(term.most for term, own in terms if slot in own)
            self._extend([sum(step.cost for step in option) for option in options[slot]], most)
            for (term, _), own in zip(terms, places, strict=True):
                if max(own) == stage:
                    self._add(term, own)
            needed = {place for own in places if max(own) > stage for place in own if place <= stage}
            self._prune(sorted(needed), is_monotone[self.columns])

    def in_all_columns(self, width: int) -> Floats:
        values = np.zeros((len(self.values), width))
        values[:, self.columns] = self.values
        return values

    def _extend(self, costs: list[float], most: int) -> None:
        count, room = len(self.picks), max(most // len(costs), 2)
        # Past the limit, an even spread from the cheapest to the dearest stays.
        kept = np.linspace(0, count - 1, min(count, room)).round().astype(np.intp)
        self.is_complete &= count <= room
        added, parents = np.repeat(np.arange(len(costs)), len(kept)), np.tile(kept, len(costs))
        self.picks, self.values = np.column_stack([self.picks[parents], added]), self.values[parents]
        self.values[:, COST] += np.array(costs)[added]

    def _add(self, term: Term, places: list[int]) -> None:
        slots, (distinct, which) = [self.slots[place] for place in places], self._distinct(places)
        found = [
            term.values({slot: self._options[slot][pick] for slot, pick in zip(slots, picks, strict=True)})
            for picks in self._progress.each(distinct.tolist(), 0.0, every=5)
        ]
        self.values[:, np.searchsorted(self.columns, term.columns)] += np.array(found)[which]

    def _distinct(self, places: list[int]) -> tuple[Indices, Indices]:
        codes = np.zeros(len(self.picks), dtype=np.intp)
        for place in places:
            codes = np.unique(
                codes * len(self._options[self.slots[place]]) + self.picks[:, place], return_inverse=True
            )[1]
        _, first, which = np.unique(codes, return_index=True, return_inverse=True)
        return self.picks[first][:, places], which

    def _prune(self, needed: list[int], is_monotone: Mask) -> None:
        free = self.values[:, ~is_monotone]
        marks = np.hstack([self.values, free.max(axis=0) - free])
        distinct, which = self._distinct(needed)
        groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which, minlength=len(distinct)))[:-1])
        ones = np.ones(marks.shape[1])
        kept = np.concatenate(
            [g[undominated(marks[g, COST], marks[g], 0 * ones, ones)] if len(g) > 1 else g for g in groups]
        )
        kept = kept[np.argsort(self.values[kept, COST], kind="stable")]
        self.picks, self.values = self.picks[kept], self.values[kept]
