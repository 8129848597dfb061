"""What is missing from an assessment, what each entry adds to the score, and a short list that reaches a target."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.itad.assessments import Assessment
from engine.itad.inventory import credit
from engine.itad.metrics import METRICS, PARTS, Count
from engine.itad.score import reaches, score
from engine.numeric import Floats, Indices

# The search takes entries in batches, so that it needs about this many rounds however many are missing.
_ROUNDS = 200


@dataclass(frozen=True, eq=False)
class Advice:
    """An entry is one box to tick, or the untested details of one item. `row` is -1 where only counts are known."""

    entries: pd.DataFrame
    """Best first: count, row (of the inventory), amount (added to the count), gain (in score, done alone)."""
    plan: pd.DataFrame
    """The short list, in working order: count, row, amount, score (once it and all above it are done)."""
    plan_score: float
    reaches_target: bool


@dataclass(frozen=True)
class _Queue:
    """The missing entries of one count, in the order in which to take them."""

    count: Count
    rows: Indices
    amounts: Floats
    ready: int
    """For tests: how many are of something already planned. The rest follow their feature's queue, in step."""


def advise(assessment: Assessment, target: float | None) -> Advice:
    """For an assessment with counts. If the target is out of reach, the plan holds everything that can be done."""
    queues = [_queue(assessment, part) for part in PARTS]
    search = _Search(assessment, queues)
    everything = search.entries(search.lengths, list(range(len(queues))))
    alone = search.start - search.effects[everything["queue"]] * everything[["amount"]].to_numpy()
    entries = everything.assign(gain=score(list(alone.T)) - score(assessment.metrics))

    taken, order = search.short_list(0.0 if target is None else target)
    plan = search.entries(taken, order)
    done = np.cumsum(search.effects[plan["queue"]] * plan[["amount"]].to_numpy(), axis=0)
    plan_score = float(search.scores(taken))
    # Rounded, so that equal gains keep the order of the checklist, where a feature stands before its test.
    best_first = np.argsort(-entries["gain"].to_numpy().astype(np.float32), kind="stable")
    return Advice(
        entries.iloc[best_first].drop(columns="queue").reset_index(drop=True),
        plan.assign(score=score(list((search.start - done).T))).drop(columns="queue"),
        plan_score,
        target is None or reaches(plan_score, target),
    )


def _queue(assessment: Assessment, part: Count) -> _Queue:
    counts, items, planned = assessment.counts or {}, assessment.items, part.tests
    if items is None:
        missing = max(counts[part.total] - counts[part.name], 0.0)
        amounts = np.minimum(1.0, missing - np.arange(math.ceil(missing - 1e-9)))
        ready = max(int(counts[planned.name] - counts[part.name]), 0) if planned else len(amounts)
        return _Queue(part, np.full(len(amounts), -1), amounts, ready)
    amounts = 1 - credit(items, part.feature)
    is_open = (items["kind"] == part.kind).to_numpy() & (amounts > 0)
    ready = int(is_open.sum())
    if planned:
        comes_first = credit(items, planned.feature)
        ready = int(comes_first[is_open].sum())
    elif test := next((other for other in PARTS if other.tests is part), None):
        comes_first = 1 - credit(items, test.feature)
    else:
        comes_first = amounts
    order = np.flatnonzero(is_open)[np.argsort(-comes_first[is_open], kind="stable")]
    return _Queue(part, items.index.to_numpy()[order], amounts[order], ready)


class _Search:
    """A state says how many entries are taken from the front of each queue."""

    def __init__(self, assessment: Assessment, queues: list[_Queue]) -> None:
        counts = assessment.counts or {}
        self.queues = queues
        self.start = np.array(assessment.metrics)
        self.lengths = np.array([len(queue.amounts) for queue in queues])
        self.effects = np.array(
            [[(part.name in metric.parts) / (counts[part.total] or 1) for metric in METRICS] for part in PARTS]
        )
        self._sums = np.concatenate([np.cumsum([0.0, *queue.amounts]) for queue in queues])
        self._offsets = np.cumsum([0, *(self.lengths + 1)])[:-1]
        self._tests = np.array([index for index, part in enumerate(PARTS) if part.tests])
        self._features = np.array([PARTS.index(part.tests) for part in PARTS if part.tests])
        self._ready = np.array([queues[index].ready for index in self._tests])

    def scores(self, states: Indices) -> Floats:
        return score(list((self.start - self._sums[self._offsets + states] @ self.effects).T))

    def short_list(self, target: float) -> tuple[Indices, list[int]]:
        """Greedy on the score's logarithm per entry, looking past its bends; then drops what turned out spare."""
        taken = np.zeros(len(self.queues), dtype=np.intp)
        order: dict[int, None] = {}
        batch = max(1, int(self.lengths.sum()) // _ROUNDS)
        sizes = batch * 2 ** np.arange(int(self.lengths.max() // batch).bit_length() + 1)
        moves = np.concatenate([size * np.eye(len(taken), dtype=np.intp) for size in sizes])
        while not reaches(now := float(self.scores(taken)), target) and (taken < self.lengths).any():
            states = self._with_features(np.minimum(taken + moves, self.lengths))
            added = (states - taken).sum(axis=1)
            merit = np.log(np.minimum(self.scores(states), target) / now) / np.maximum(added, 1)
            best = states[np.argmax(np.where(added > 0, merit, -np.inf))]
            order |= dict.fromkeys(np.flatnonzero(best > taken).tolist())
            taken = best
        if reaches(now, target):
            for queue in sorted(order, key=lambda index: (index not in self._tests, -list(order).index(index))):
                taken = self._fewest(taken, queue, target)
        return taken, self._features_first(list(order))

    def _with_features(self, states: Indices) -> Indices:
        """No test is advised for something that is not planned."""
        needed = states[..., self._tests] - self._ready
        states[..., self._features] = np.maximum(states[..., self._features], needed)
        return states

    def _fewest(self, taken: Indices, queue: int, target: float) -> Indices:
        def state(length: int) -> Indices:
            return self._with_features(np.where(np.arange(len(taken)) == queue, length, taken))

        return state(
            bisect_left(range(taken[queue]), True, key=lambda n: reaches(float(self.scores(state(n))), target))
        )

    def _features_first(self, order: list[int]) -> list[int]:
        feature_of = dict(zip(self._tests.tolist(), self._features.tolist(), strict=True))
        return list(dict.fromkeys(index for queue in order for index in (feature_of.get(queue, queue), queue)))

    def entries(self, taken: Indices, order: list[int]) -> pd.DataFrame:
        queue = np.repeat(np.array(order, dtype=np.intp), taken[order])
        return pd.DataFrame(
            {
                "queue": queue,
                "count": pd.Index([part.name for part in PARTS]).take(queue),
                "row": np.concatenate([queue[:0], *(self.queues[index].rows[: taken[index]] for index in order)]),
                "amount": np.concatenate([[], *(self.queues[index].amounts[: taken[index]] for index in order)]),
            }
        )
