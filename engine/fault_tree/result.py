"""The result of a fault tree, and the figures that are worked out from it when they are asked for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from engine.errors import InputError, LimitError, short_repr
from engine.fault_tree.blocks import Blocks
from engine.fault_tree.causes import Causes
from engine.fault_tree.construction import term_probabilities
from engine.fault_tree.dynamic.module import Module
from engine.fault_tree.laws import Laws, from_probabilities
from engine.fault_tree.lifetime import Timeline
from engine.fault_tree.logic import FIRST_EVENT, Logic
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.tree import Tree, subtrees
from engine.lazy import cached_property
from engine.numeric import Floats
from engine.solvers.bdd.diagram import Diagram
from engine.solvers.bdd.kernel import OCCURS

MEASURES = ("birnbaum", "criticality", "fussell_vesely", "raw", "rrw")
# Each event of a dynamic module takes a chain of its own. The work is counted in edges, and is about a second's.
_WORK_FOR_INNER_EVENTS, _WORK_PER_STEP = 1_500_000, 15


@dataclass(frozen=True)
class CutSet:
    events: tuple[str, ...]
    probability: float | None


@dataclass(frozen=True)
class Allocation:
    accepted: float
    limits: Mapping[str, float]
    """The probability allowed to each event; NaN for one that is in no cut set."""
    probability: float
    """Of the top event, with every event at its limit."""


class Bounds(NamedTuple):
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class FaultTreeResult:
    top: str
    hours: float
    accepted: float | None
    probability: float | None
    """None while an event has no probability. Where there are `bounds`, the upper one."""
    reliability: float | None
    """1 − probability, computed directly."""
    cut_sets: tuple[CutSet, ...]
    """The most probable, or without probabilities the smallest."""
    cut_sets_by_order: Mapping[int, int]
    events: pd.DataFrame
    """By name, common causes included: description, probability, smallest_order and the five `MEASURES`.

    A dynamic module is one event here, under the name of its gate.
    """
    has_negation: bool
    notes: tuple[str, ...]
    tree: Tree
    static_tree: Tree
    """The same with each dynamic module as one event, and with triggers as the inputs of their dependent events."""
    causes: Causes
    logic: Logic
    diagram: Diagram
    failure_intensity: float | None = None
    mttf: float | None = None
    longest_mission: float | None = None
    """The hours for which the probability stays within the accepted one."""
    why_no_lifetime: str = ""
    """Why there is no MTTF, failure rate or longest mission; empty if there are."""
    allocation: Allocation | None = None
    timeline: Timeline | None = None
    """None unless every event has a value and some depend on time."""
    remarks: tuple[str, ...] = ()
    """How rows were read that could have been meant otherwise."""
    modules: Mapping[str, Module] = field(default_factory=dict)
    bounds: Bounds | None = None
    """None where the probability is exact."""
    is_truncated: bool = False
    """The diagram passed its limit, and is that of the upper bound. The cut sets are the leading ones found."""
    blocks: Blocks | None = None
    open_links: Mapping[str, list[str]] = field(default_factory=dict)
    """By link, the events that were taken as separate copies because nobody has said what they are."""
    options: Mapping[str, object] = field(default_factory=dict)
    """The further arguments with which `analyse` gives this result again."""

    def __repr__(self) -> str:
        return short_repr(self, "top", "bounds" if self.bounds else "probability")

    @property
    def cut_set_count(self) -> int:
        """If the result `is_truncated`, only of those that are listed."""
        return sum(self.cut_sets_by_order.values())

    @property
    def single_points(self) -> list[str]:
        """The events that cause the top event all alone, likeliest first."""
        alone = self.events[self.events["smallest_order"] == 1]
        names = alone.sort_values("probability", ascending=False, kind="stable").index.tolist()
        return [e for name in names for e in (self.modules[name].single_points if name in self.modules else [name])]

    def probability_for(self, probabilities: ArrayLike) -> Floats:
        """The top event's probability for each row of event probabilities, given in the order of `events`."""
        rows = np.atleast_2d(np.asarray(probabilities, dtype=np.float64))
        if self.is_truncated:
            raise InputError("This tree is known only within bounds. Analyse it again with the other probabilities.")
        if rows.ndim != 2 or rows.shape[1] != len(self.events) or not ((rows >= 0) & (rows <= 1)).all():
            raise InputError(f"Give rows of {len(self.events)} probabilities from 0 to 1, one for each event.")
        batches = np.array_split(rows, 1 + rows.size // 2_000_000)
        return np.concatenate([self.diagram.evaluate(from_probabilities(batch))[:, OCCURS] for batch in batches])

    @cached_property
    def rules(self) -> list[str]:
        """The fdep and seq gates, and the spare gates outside the top event's tree, that have a bearing on it."""
        under_top = set(subtrees(self.tree, [self.top]))
        in_modules = {name for module in self.modules.values() for name in module.parts}
        used = in_modules.union(subtrees(self.static_tree, [self.top]))
        return [
            name
            for name, each in self.tree.items()
            if (each.is_rule and not used.isdisjoint(each.inputs[1:]))
            or (each.type == "spare" and name in in_modules and name not in under_top)
        ]

    @cached_property
    def parents(self) -> Mapping[str, tuple[str, ...]]:
        """The gates that use each element under the top event, which comes first, or under one of the `rules`."""
        under_top = subtrees(self.tree, [self.top])
        beside = subtrees(self.tree, self.rules)
        users: dict[str, list[str]] = {name: [] for name in (*reversed(under_top), *reversed(beside))}
        for gate in users:
            for name in self.tree[gate].inputs:
                users[name].append(gate)
        shared: dict[tuple[str, ...], tuple[str, ...]] = {}
        return {name: shared.setdefault(tuple(gates), tuple(gates)) for name, gates in users.items()}

    @cached_property
    def element_probabilities(self) -> dict[str, tuple[float, float]]:
        """Each element's exact probability and complement, less the gates that are too costly or have no effect."""
        laws = [self.causes.laws[name] for name in self.events.index]
        if self.probability is None or self.reliability is None:
            return {}
        now = Laws(laws).at(self.hours)[0]
        known = term_probabilities(self.logic, now)
        known |= {FIRST_EVENT + index: (q, rest) for index, (q, rest, _) in enumerate(now.tolist()) if laws[index]}
        known[self.logic.top] = (self.probability, self.reliability)
        return {name: known[term] for name, term in self.logic.term_of.items() if term in known}

    @cached_property
    def inner_events(self) -> pd.DataFrame:
        """By name, the events in dynamic modules: module, failure_rate and criticality, which is NaN if too costly.

        Criticality is the share by which the top event's probability falls if the event never fails by itself.
        """
        rows, work = {}, 0
        for name, module in sorted(self.modules.items(), key=lambda item: item[1].edges):
            rates, (q, birnbaum) = module.rates, self.events.loc[name, ["probability", "birnbaum"]]
            work += len(rates) * (module.edges + _WORK_PER_STEP * len(rates) * len(module.parts))
            for event, rate in rates.items():
                share = math.nan
                if work <= _WORK_FOR_INNER_EVENTS and self.probability and not math.isnan(birnbaum):
                    share = birnbaum * (q - _without(module, event, self.hours)) / self.probability
                rows[event] = (name, rate, 0.0 if abs(share) < 1e-12 else share)
        return pd.DataFrame(
            list(rows.values()), pd.Index(rows, dtype=object), ["module", "failure_rate", "criticality"]
        )

    @cached_property
    def criticalities(self) -> pd.Series:
        """Of all that can be improved, largest first: events, and whole modules where their events' are too costly."""
        inner = self.inner_events.dropna(subset="criticality") if self.modules else None
        found = self.events["criticality"]
        if inner is not None and len(inner):
            found = pd.concat([found.drop(inner["module"].unique()), inner["criticality"]])
        return found.sort_values(ascending=False, kind="stable")


def _without(module: Module, event: str, hours: float) -> float:
    try:
        return float(module.with_factors({event: 0.0}, Monitor()).at(np.array([hours]))[0, OCCURS])
    except LimitError:
        return math.nan
