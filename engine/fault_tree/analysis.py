"""Everything that follows from a fault tree: probability, cut sets, importance, lifetime and allocation."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError, LimitError, quoted
from engine.fault_tree import formulas, limits, remarks
from engine.fault_tree.bounds import truncate
from engine.fault_tree.causes import find_causes
from engine.fault_tree.construction import build
from engine.fault_tree.cutsets import CutSets, minimal_cut_sets, ranking_weights
from engine.fault_tree.dynamic.splitting import Split, split
from engine.fault_tree.laws import Law, Laws, from_probabilities
from engine.fault_tree.lifetime import Timeline
from engine.fault_tree.logic import Logic, modularised, translate
from engine.fault_tree.monitor import Monitor, TooEntangledError
from engine.fault_tree.reading import EVERY_LINK, read_model
from engine.fault_tree.result import MEASURES, Allocation, Bounds, CutSet, FaultTreeResult
from engine.fault_tree.tree import SETTING_QUESTION, Element, Tree, choose_top, subtree, subtrees
from engine.limits import MAX_MAGNITUDE
from engine.numeric import Floats
from engine.progress import Progress
from engine.solvers.bdd import backend
from engine.solvers.bdd.diagram import Diagram
from engine.solvers.bdd.kernel import OCCURS, SLOPE
from engine.tables.table import Table

# Guides the search for leading cut sets while events have no values.
_NOMINAL_PROBABILITY = 0.01
_EVENTS_WORTH_COMPILING = 100
_ROUNDING = 1e-12


def analyse(
    tables: Iterable[Table],
    hours: float = 8760.0,
    top: str | None = None,
    allocate: float | None = None,
    cut_sets: int = 100,
    progress: Progress | None = None,
    *,
    ends: str | None = None,
    histogram: str | None = None,
    one_failure: Collection[str] = (),
    separate_copies: Collection[str] = (),
) -> FaultTreeResult:
    """Analyse a Fault tree table or a Block diagram table, at `hours` into the mission.

    `top` names the top event where several gates could be it. `allocate` is the accepted probability of the top
    event, to be shared out among the events. `cut_sets` is how many minimal cut sets to list. `ends` says whether
    "any" or "all" of several last blocks are needed, and `histogram` whether one is read as in the "standard" or as
    in "scram". `one_failure` and `separate_copies` list links that several events share, such as "tool: Search".
    """
    _check_settings(hours, allocate, cut_sets)
    monitor = Monitor(progress or Progress())
    model = read_model(tables, ends, one_failure, separate_copies, monitor)
    top = choose_top(model.tree, model.table, top)
    tree = _with_formulas_settled(model.tree, top, model.table, hours, histogram)
    parts = split(tree, top, find_causes(tree, model.table, monitor), model.table, monitor)
    order = parts.used if parts.tree is tree else dict.fromkeys(subtree(parts.tree, top))
    names = list(dict.fromkeys(cause for name in parts.causes.laws if name in order for cause in parts.causes.of(name)))
    logic = translate(parts.tree, list(order), parts.causes, names, monitor)
    task = _Task(parts, names, logic, hours, allocate, int(cut_sets), monitor)
    simplified = modularised(logic, monitor)
    try:
        diagram = build(simplified, monitor)
        solved = diagram, minimal_cut_sets(diagram, logic.has_negation, monitor)
    except TooEntangledError:
        solved = None
    figures = task.exactly(*solved) if solved else task.within_bounds(simplified)

    in_use = {link: [name for name in events if name in parts.used] for link, events in model.copies.items()}
    copies = {link: events for link, events in in_use.items() if len(events) > 1}
    open_links = {link: events for link, events in copies.items() if {link, EVERY_LINK}.isdisjoint(separate_copies)}
    notes = (
        *remarks.on_the_tree(tree, top, parts.used, task.missing),
        *parts.causes.notes,
        *remarks.on_the_table(tree, model.table),
        *remarks.on_the_modules(parts.modules),
        *remarks.on_settled_links(
            model.joined, {link: each for link, each in copies.items() if link not in open_links}
        ),
        *([remarks.INTERPRETED] if len(names) > _EVENTS_WORTH_COMPILING and not backend.can_compile() else []),
        *task.notes,
    )
    return FaultTreeResult(
        top=top,
        hours=hours,
        accepted=allocate,
        has_negation=logic.has_negation,
        tree=tree,
        static_tree=parts.tree,
        causes=parts.causes,
        logic=logic,
        notes=notes,
        remarks=(*remarks.on_the_reading(tree, model.table, parts.used), *remarks.on_open_links(open_links)),
        modules=parts.modules,
        blocks=model.blocks,
        open_links=open_links,
        options={"ends": ends, "histogram": histogram, "one_failure": one_failure, "separate_copies": separate_copies},
        **figures,
    )


class _Task:
    """A static tree's events at the end of the mission. Its two solutions give fields of the result, by name."""

    def __init__(
        self,
        parts: Split,
        names: list[str],
        logic: Logic,
        hours: float,
        accepted: float | None,
        wanted: int,
        monitor: Monitor,
    ) -> None:
        self._parts, self._names, self._logic, self._hours = parts, names, logic, hours
        self._accepted, self._wanted, self._monitor = accepted, wanted, monitor
        self._laws = {name: parts.causes.laws[name] for name in names}
        self._unordered = [name for name in names if name in parts.modules and parts.modules[name].depends_on_order]
        if self._unordered and logic.has_negation:
            raise InputError(
                f"{quoted(self._unordered[0])} depends on the order of failures in one instant, which gives bounds "
                "only in a tree without negation. Remove the negating gates, or the dependency."
            )
        if any(module.is_slow(hours) for module in parts.modules.values()):
            monitor.progress.expect_long_step()
        self._now = Laws(list(self._laws.values())).at(hours)[0]
        self.missing = [name for name, law in self._laws.items() if law is None]
        self.notes: list[str] = []

    def within_bounds(self, simplified: Logic) -> dict[str, Any]:
        guide = from_probabilities(np.full(len(self._names), _NOMINAL_PROBABILITY)) if self.missing else self._now
        found = truncate(self._logic if self._logic.has_negation else simplified, guide, self._wanted, self._monitor)
        upper, rest, _ = found.upper.evaluate(self._now[np.newaxis])[0].tolist()
        ranked = _as_cut_sets(found.cut_sets, self._names, self._chances)
        self.notes.append(remarks.TRUNCATED)
        return {
            "probability": None if self.missing else upper,
            "reliability": None if self.missing else rest,
            "bounds": None if self.missing else Bounds(min(self._at_least(found.lower), upper), upper),
            "is_truncated": True,
            "why_no_lifetime": "the tree is known only within bounds",
            "cut_sets": ranked,
            "cut_sets_by_order": dict(sorted(Counter(len(cut.events) for cut in ranked).items())),
            "events": self._events(found.smallest_orders, {}),
            "diagram": found.upper,
        }

    def exactly(self, diagram: Diagram, family: CutSets) -> dict[str, Any]:
        names, monitor, has_negation = self._names, self._monitor, self._logic.has_negation
        by_order = family.count_by_order(monitor)
        # An event that the houses switch off needs no value, and has no say in whether the system has a lifetime.
        counting = set(diagram.variables.event_of.tolist())
        live = {name: self._laws[name] for index, name in enumerate(names) if index in counting}
        self.missing = [name for name in self.missing if name in live]
        why = remarks.why_no_lifetime(live, has_negation, [name for name in self._unordered if name in live])
        figures: dict[str, Any] = {"probability": None, "reliability": None, "why_no_lifetime": why}
        measures = {}
        if not self.missing:
            top, rest, _ = diagram.evaluate(self._now[np.newaxis])[0].tolist()
            lower = self._at_least(diagram) if self._unordered else top
            bounds = Bounds(lower, top) if lower < top * (1 - _ROUNDING) else None
            figures |= {"probability": top, "reliability": rest, "bounds": bounds}
            measures = _importance(diagram, family, self._now, top, has_negation, monitor)
            self.notes += remarks.on_the_figures(live, has_negation, top, measures.get("fussell_vesely", np.nan))
            if any(law and law.probability is None for law in live.values()):
                timeline = Timeline(diagram, [live.get(name) or Law(failure_rate=0.0) for name in names])
                figures |= self._over_time(timeline, measures["birnbaum"], why)
        events = self._events(family.smallest_orders(len(names)), measures)
        if self._accepted is not None and 0 in by_order:
            self.notes.append("Nothing was allocated, because the top event occurs even when no event does.")
        elif self._accepted is not None:
            figures["allocation"] = _allocate(self._accepted, by_order, events, diagram)
        best = family.best(ranking_weights(self._chances, len(names)), self._wanted, monitor)
        if len(best) < min(self._wanted, sum(by_order.values())):
            limit = f"{limits.MAX_LISTED_EVENTS:,} events"
            self.notes.append(f"The list ends after {len(best):,} cut sets, at its limit of {limit}.")
        ranked = _as_cut_sets(best, names, self._chances)
        return {**figures, "cut_sets": ranked, "cut_sets_by_order": by_order, "events": events, "diagram": diagram}

    @property
    def _chances(self) -> Floats | None:
        return None if self.missing else self._now[:, OCCURS]

    def _at_least(self, diagram: Diagram) -> float:
        """With each module at its lower bound."""
        lowest = self._now.copy()
        for name in self._unordered:
            lowest[self._names.index(name)] = self._parts.modules[name].lower_bound(np.array([self._hours]))[0]
        return float(diagram.evaluate(lowest[np.newaxis])[0, OCCURS])

    def _over_time(self, timeline: Timeline, birnbaum: Floats, why_no_lifetime: str) -> dict[str, Any]:
        intensity = None if self._logic.has_negation else _intensity(birnbaum, self._now[:, SLOPE])
        figures = {"timeline": timeline, "failure_intensity": intensity}
        if why_no_lifetime:
            self.notes.append(f"There is no mean time to failure, because {why_no_lifetime}.")
            return figures
        only = self._parts.modules.get(self._names[0]) if len(self._names) == 1 else None
        mttf = only.mean_life if only else timeline.mean_time_to_failure(self._monitor)
        longest = None if self._accepted is None else timeline.longest_mission(self._accepted, self._monitor)
        return {**figures, "mttf": mttf, "longest_mission": longest}

    def _events(self, smallest_orders: Floats, measures: Mapping[str, Floats]) -> pd.DataFrame:
        tree, names = self._parts.tree, self._names
        columns = {
            "description": [tree[name].description if name in tree else remarks.COMMON_CAUSE for name in names],
            "probability": np.where([law is None for law in self._laws.values()], np.nan, self._now[:, OCCURS]),
            "smallest_order": smallest_orders,
            **{name: measures.get(name, np.full(len(names), np.nan)) for name in MEASURES},
        }
        return pd.DataFrame(columns, index=pd.Index(names, dtype=object))


def _with_formulas_settled(tree: Tree, top: str, table: Table, hours: float, histogram: str | None) -> Tree:
    """A formula that bears on the top event must give a probability, and any histogram in it needs a reading."""
    if "probability_formula" not in table.positions:
        return tree
    settled: dict[str, Element] = {}
    used = set(subtrees(tree, [top, *(each.name for each in tree.values() if each.is_rule)]))
    groups = {tree[name].ccf_group for name in used} - {""}
    for element in (each for each in tree.values() if each.name in used or each.ccf_group in groups):
        if not element.law or not isinstance(curve := element.law.curve, formulas.FormulaCurve):
            continue
        if formulas.has_histogram(curve.formula) and histogram not in formulas.HISTOGRAM_READINGS:
            raise InputError(remarks.histogram_question(element, table))
        try:
            formula = formulas.with_histogram_means(curve.formula, histogram or "")
            settled[element.name] = replace(element, law=formulas.law_of(formula))
            formulas.law_of(float(formulas.FormulaCurve(formula).values(np.array([hours]))[0]))
        except formulas.FormulaError as error:
            problem = table.problem(element.row, "probability_formula", f"after {hours:g} hours {error}")
            raise InputError(replace(problem, kind=SETTING_QUESTION)) from None
    return {**tree, **settled}


def _check_settings(hours: float, allocate: float | None, cut_sets: int) -> None:
    if not 0 <= hours <= MAX_MAGNITUDE:
        raise InputError(f"The mission time is {hours:g} hours. Enter a number from 0 to {MAX_MAGNITUDE:g}.")
    if allocate is not None and not 0 < allocate <= 1:
        raise InputError(f"The accepted probability is {allocate:g}. Enter a number above 0 and up to 1.")
    if not 0 <= cut_sets <= limits.MAX_LISTED_CUT_SETS:
        raise LimitError(f"{cut_sets:g} cut sets cannot be listed. Ask for 0 to {limits.MAX_LISTED_CUT_SETS:,}.")


def _importance(
    diagram: Diagram, family: CutSets, now: Floats, top: float, has_negation: bool, monitor: Monitor
) -> dict[str, Floats]:
    if_not, if_so, birnbaum = diagram.conditioned(now, has_negation).T
    if not has_negation:
        birnbaum = np.maximum(birnbaum, 0.0)
    if top == 0:
        return {"birnbaum": birnbaum}
    covered = family.covered(now, monitor)
    with np.errstate(divide="ignore", over="ignore"):
        return {
            "birnbaum": birnbaum,
            "criticality": birnbaum * now[:, OCCURS] / top,
            "fussell_vesely": np.full(len(now), np.nan) if covered is None else covered / top,
            "raw": if_so / top,
            "rrw": top / if_not,
        }


def _intensity(birnbaum: Floats, densities: Floats) -> float | None:
    """Σ G·w. At the very start of a Weibull life w can be infinite, and 0·∞ has no value."""
    with np.errstate(invalid="ignore"):
        total = float((birnbaum * densities).sum())
    return None if math.isnan(total) else total


def _as_cut_sets(sets: Iterable[list[int]], names: Sequence[str], chances: Floats | None) -> tuple[CutSet, ...]:
    values = [] if chances is None else chances.tolist()
    found = [
        CutSet(
            tuple(sorted([names[event] for event in events])),
            None if chances is None else math.prod(sorted([values[event] for event in events]), start=1.0),
        )
        for events in sets
    ]
    return tuple(sorted(found, key=lambda cut: (-(cut.probability or 0), len(cut.events), cut.events)))


def _allocate(accepted: float, by_order: Mapping[int, int], events: pd.DataFrame, diagram: Diagram) -> Allocation:
    """(P/x)^(1/i) grows with the order i, so an event's smallest cut set sets its limit."""
    log_share = math.log(accepted) - math.log(sum(by_order.values()) or 1)
    allowed = np.exp(log_share / events["smallest_order"].to_numpy())
    at_limits = np.where(np.isnan(allowed), events["probability"].fillna(0.0), allowed)
    probability = diagram.evaluate(from_probabilities(at_limits[np.newaxis]))[0, OCCURS]
    return Allocation(accepted, dict(zip(events.index, allowed.tolist(), strict=True)), float(probability))
