"""The solved methods of a project, joined through their links."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.fault_tree import FaultTreeResult
from engine.lazy import cached_property
from engine.markov import MarkovResult
from engine.numeric import Floats, Mask, typed_loss
from engine.plan.joint.choices import Choices, independent_choices
from engine.plan.joint.components import Components
from engine.plan.joint.events import Events
from engine.plan.joint.parts import COMPONENT, SUBSYSTEM, TOOL, Model, Slot, Source, Step, Taken, Term, linked_cells
from engine.plan.joint.problem import COST, Measure, Sum
from engine.plan.joint.steps import read_steps
from engine.plan.joint.subsystems import WEIGHT, Subsystems
from engine.plan.joint.tools import Tools
from engine.profile import ProfileResult
from engine.profile.links import TOOL_RUN
from engine.profile.tables import ASTS
from engine.progress import Progress
from engine.redundancy.system import SparesPlan, System
from engine.tables.table import Table, optional_table

PROFILE, FAULT_TREE, REDUNDANCY, MARKOV = "profile", "fault_tree", "redundancy", "markov"
# A subsystem whose loss is this share of the tightest target needs no further spare.
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True, eq=False)
class Solved:
    """What a plan starts from. A method that is not in use, or has no figure, is None."""

    tables: Mapping[str, Sequence[Table]] = field(default_factory=dict)
    """By method, as are `targets`."""
    targets: Mapping[str, float | None] = field(default_factory=dict)
    """Of the methods whose figures count: the least reliability or availability, or the most that a tree accepts."""
    profile: ProfileResult | None = None
    tree: FaultTreeResult | None = None
    markov: MarkovResult | None = None
    system: System | None = None
    spares: SparesPlan | None = None
    """Redundancy's own plan for that system."""
    max_weight: float = math.inf
    lacking: Mapping[str, str] = field(default_factory=dict)
    """By the kind of its items, why a method is None, such as "has no result"."""


class JoinedProject:
    def __init__(self, solved: Solved, actions: Table | None, progress: Progress) -> None:
        self.solved = solved
        tables, sources = solved.tables, dict[str, Source]()
        every = [table for own in tables.values() for table in own if table.linked]
        self.linked_names = {link.name for table in every for _, link in linked_cells(table)}
        self.tools = self.components = self.subsystems = self.events = None
        if solved.profile:
            self.tools = Tools(solved.profile, optional_table(tables.get(PROFILE, ()), ASTS), self.linked_names)
            sources |= dict.fromkeys((TOOL, "ast", TOOL_RUN), self.tools)
        if solved.markov:
            self.components = Components(solved.markov, tables[MARKOV], sources)
            sources |= dict.fromkeys((COMPONENT, "component down"), self.components)
        if solved.system:
            sources[SUBSYSTEM] = self.subsystems = Subsystems(solved.system, solved.spares, sources)
        if solved.tree:
            self.events = Events(solved.tree, tables[FAULT_TREE][0], sources)
        read = actions and read_steps(actions, self.tools, self.events, self.components, solved.lacking, progress)
        self.steps, self.notes = read or ([], [])
        if self.events:
            spares = {Slot(SUBSYSTEM, name) for name in (solved.system.names if solved.system else ())}
            self.events.vary({step.slot for step in self.steps} | spares)

    @cached_property
    def models(self) -> dict[str, Model]:
        """Those whose figures count."""
        every: dict[str, Model | None] = {
            PROFILE: self.tools,
            FAULT_TREE: self.events,
            REDUNDANCY: self.subsystems,
            MARKOV: self.components,
        }
        return {key: model for key, model in every.items() if model and key in self.solved.targets}

    @cached_property
    def allowed(self) -> dict[str, float]:
        """The most loss that meets each target."""
        targets = {key: target for key in self.models if (target := self.solved.targets[key]) is not None}
        return {
            key: typed_loss(target) if key != FAULT_TREE else -math.log1p(-target) if target < 1 else math.inf
            for key, target in targets.items()
        }

    @property
    def has_costs(self) -> bool:
        return bool(self.steps) and not math.isnan(self.steps[0].cost)

    @cached_property
    def _layout(self) -> tuple[list[Term], list[Measure], Mask]:
        terms, measures, is_monotone, weight = list[Term](), list[Measure]([Sum(np.array([COST]))]), [True], []
        limited = self.subsystems if math.isfinite(self.solved.max_weight) else None
        for model in dict.fromkeys([*self.models.values(), *([limited] if limited else [])]):
            columns = len(is_monotone) + np.arange(len(model.monotone))
            is_monotone += model.monotone
            terms += [replace(term, columns=columns[term.columns]) for term in model.terms()]
            measures += [model.measure(columns)] if model in self.models.values() else []
            weight += [Sum(columns[[WEIGHT]])] if model is limited else []
        return terms, [*measures, *weight], np.array(is_monotone)

    def choices(self, progress: Progress) -> Choices:
        """Its measures are the cost, each of `models`, and the weight of the spares if that is limited."""
        options = dict(self.tools.options) if self.tools and self.has_costs else {}
        for step in (step for step in self.steps if step.kind != TOOL and self.has_costs):
            options.setdefault(step.slot, [()]).append((step,))
        if self.subsystems:
            tightest = min([1.0, *(self.allowed.get(key) or 1.0 for key in (REDUNDANCY, FAULT_TREE))])
            options |= self.subsystems.options(_NEGLIGIBLE * tightest)
        choices = independent_choices(options, *self._layout, progress)
        is_doubtful = self.tools and self.tools.was_pruned and self.events and self.events.result.has_negation
        is_cut_short = self.subsystems and not self.subsystems.is_complete
        return replace(choices, is_complete=False) if is_doubtful or is_cut_short else choices

    def slot_of(self, step: Step) -> Slot:
        return self.tools.slot_of(step) if self.tools and step.kind == TOOL else step.slot

    def losses(self, base: Taken, changes: Sequence[Taken]) -> dict[str, Floats]:
        """By method, the loss with each of these changes to a plan."""
        (terms, measures, is_monotone), users = self._layout, dict[Slot, list[int]]()
        own, points = [term.values(base) for term in terms], np.zeros((len(changes), len(is_monotone)))
        for index, term in enumerate(terms):
            points[:, term.columns] += own[index]
            for slot in term.slots:
                users.setdefault(slot, []).append(index)
        for point, change in zip(points, changes, strict=True):
            for index in {index for slot in change for index in users.get(slot, ())}:
                point[terms[index].columns] -= own[index]
                point[terms[index].columns] += terms[index].values({**base, **change})
        points = np.maximum(points, 0)
        return {key: m.losses(points[:, m.columns]) for key, m in zip(self.models, measures[COST + 1 :], strict=False)}
