"""Everything that follows from a fault tree: probability, cut sets, importance, lifetime and allocation."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import InputError, LimitError, Problem, quoted
from engine.fault_tree import formulas, limits, remarks
from engine.fault_tree.bounds import truncate
from engine.fault_tree.causes import find_causes
from engine.fault_tree.construction import build
from engine.fault_tree.cutsets import CutSets, minimal_cut_sets, ranking_weights
from engine.fault_tree.dynamic.module import Module
from engine.fault_tree.dynamic.splitting import split
from engine.fault_tree.laws import Law, Laws, from_probabilities
from engine.fault_tree.lifetime import Timeline
from engine.fault_tree.logic import modularised, translate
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
    table, blocks, tree, joined, links = read_model(tables, ends, one_failure, separate_copies, monitor)
    top = choose_top(tree, table, top)
    tree = _with_formulas_settled(tree, top, table, hours, histogram)
    parts = split(tree, top, find_causes(tree, table, monitor), table, monitor)
    causes, in_static = parts.causes, parts.used if parts.tree is tree else dict.fromkeys(subtree(parts.tree, top))
    names = list(dict.fromkeys(cause for name in causes.laws if name in in_static for cause in causes.of(name)))
    logic = translate(parts.tree, list(in_static), causes, names, monitor)
    has_negation = logic.has_negation
    is_unordered = [name for name in names if name in parts.modules and parts.modules[name].depends_on_order]
    if is_unordered and has_negation:
        message = (
            f"{quoted(is_unordered[0])} depends on the order of failures in one instant, which gives bounds only in a "
            "tree without negation. Remove the negating gates, or the dependency."
        )
        raise InputError(Problem(message, table.source))
    if any(module.is_slow(hours) for module in parts.modules.values()):
        monitor.progress.expect_long_step()
    now = Laws([causes.laws[name] for name in names]).at(hours)[0]
    has_no_value = np.array([causes.laws[name] is None for name in names], dtype=bool)
    columns: dict[str, Any] = {
        "description": [parts.tree[name].description if name in parts.tree else remarks.COMMON_CAUSE for name in names],
        "probability": np.where(has_no_value, np.nan, now[:, OCCURS]),
        **dict.fromkeys(("smallest_order", *MEASURES), np.full(len(names), np.nan)),
    }
    copies = {
        link: kept for link, events in links.items() if len(kept := [name for name in events if name in parts.used]) > 1
    }
    is_open = EVERY_LINK not in separate_copies
    open_links = {link: events for link, events in copies.items() if is_open and link not in separate_copies}
    result = partial(
        FaultTreeResult,
        top=top,
        hours=hours,
        accepted=allocate,
        has_negation=has_negation,
        tree=tree,
        static_tree=parts.tree,
        causes=causes,
        logic=logic,
        remarks=(*remarks.on_the_reading(tree, table, parts.used), *remarks.on_open_links(open_links)),
        modules=parts.modules,
        blocks=blocks,
        open_links=open_links,
        options={"ends": ends, "histogram": histogram, "one_failure": one_failure, "separate_copies": separate_copies},
    )
    notes = [*causes.notes, *remarks.on_the_table(tree, table), *remarks.on_the_modules(parts.modules)]
    notes += [remarks.INTERPRETED] if len(names) > _EVENTS_WORTH_COMPILING and not backend.can_compile() else []
    notes += remarks.on_settled_links(joined, {link: each for link, each in copies.items() if link not in open_links})
    lowest = _at_lower_bounds(now, names, {name: parts.modules[name] for name in is_unordered}, hours)
    simplified = modularised(logic, monitor)
    try:
        diagram = build(simplified, monitor)
    except TooEntangledError:
        diagram = None
    if diagram is None:
        missing = [name for name in names if causes.laws[name] is None]
        guide = from_probabilities(np.full(len(names), _NOMINAL_PROBABILITY)) if missing else now
        found = truncate(logic if has_negation else simplified, guide, int(cut_sets), monitor)
        low, high = (
            each.evaluate(at[np.newaxis])[0].tolist() for each, at in ((found.lower, lowest), (found.upper, now))
        )
        ranked = _as_cut_sets(found.cut_sets, names, None if missing else now[:, OCCURS])
        columns["smallest_order"] = found.smallest_orders
        return result(
            probability=None if missing else high[0],
            reliability=None if missing else high[1],
            bounds=None if missing else Bounds(min(low[0], high[0]), high[0]),
            is_truncated=True,
            why_no_lifetime="the tree is known only within bounds",
            cut_sets=ranked,
            cut_sets_by_order=dict(sorted(Counter(len(cut.events) for cut in ranked).items())),
            events=pd.DataFrame(columns, index=pd.Index(names, dtype=object)),
            notes=(*remarks.on_the_tree(tree, top, parts.used, missing), *notes, remarks.TRUNCATED),
            diagram=found.upper,
        )

    family = minimal_cut_sets(diagram, has_negation, monitor)
    by_order = family.count_by_order(monitor)
    columns["smallest_order"] = family.smallest_orders(len(names))
    # An event that the houses switch off needs no value, and has no say in whether the system has a lifetime.
    counting = set(diagram.variables.event_of.tolist())
    live = {name: causes.laws[name] for index, name in enumerate(names) if index in counting}
    missing = [name for name, law in live.items() if law is None]
    notes[:0] = remarks.on_the_tree(tree, top, parts.used, missing)
    probability = reliability = intensity = mttf = longest = timeline = bounds = None
    why_no_lifetime = remarks.why_no_lifetime(live, has_negation, [name for name in is_unordered if name in live])
    if not missing:
        probability, reliability, _ = diagram.evaluate(now[np.newaxis])[0].tolist()
        columns |= _importance(diagram, family, now, probability, has_negation, monitor)
        notes += remarks.on_the_figures(live, has_negation, probability, columns["fussell_vesely"])
        lower = float(diagram.evaluate(lowest[np.newaxis])[0, OCCURS]) if is_unordered else probability
        bounds = Bounds(lower, probability) if lower < probability * (1 - _ROUNDING) else None
    if not missing and any(law and law.probability is None for law in live.values()):
        timeline = Timeline(diagram, [live.get(name) or Law(failure_rate=0.0) for name in names])
        intensity = None if has_negation else _intensity(columns["birnbaum"], now[:, SLOPE])
        if why_no_lifetime:
            notes.append(f"There is no mean time to failure, because {why_no_lifetime}.")
        else:
            mttf = parts.modules[top].mean_life if top in parts.modules else timeline.mean_time_to_failure(monitor)
            longest = None if allocate is None else timeline.longest_mission(allocate, monitor)
    events = pd.DataFrame(columns, index=pd.Index(names, dtype=object))
    if allocate is not None and 0 in by_order:
        notes.append("Nothing was allocated, because the top event occurs even when no event does.")
    chances = None if missing else now[:, OCCURS]
    ranked = _as_cut_sets(family.best(ranking_weights(chances, len(names)), int(cut_sets), monitor), names, chances)
    if len(ranked) < min(int(cut_sets), sum(by_order.values())):
        notes.append(
            f"The list ends after {len(ranked):,} cut sets, at its limit of {limits.MAX_LISTED_EVENTS:,} events."
        )
    return result(
        probability=probability,
        reliability=reliability,
        bounds=bounds,
        failure_intensity=intensity,
        mttf=mttf,
        longest_mission=longest,
        why_no_lifetime=why_no_lifetime,
        cut_sets=ranked,
        cut_sets_by_order=by_order,
        events=events,
        allocation=None if allocate is None or 0 in by_order else _allocate(allocate, by_order, events, diagram),
        notes=tuple(notes),
        diagram=diagram,
        timeline=timeline,
    )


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


def _at_lower_bounds(now: Floats, names: Sequence[str], modules: Mapping[str, Module], hours: float) -> Floats:
    lowest = now.copy()
    for name, module in modules.items():
        lowest[names.index(name)] = module.lower_bound(np.array([hours]))[0]
    return lowest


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
