"""Which methods a project's plan covers, and their results in the form that the search takes."""

import math
from collections.abc import Mapping
from dataclasses import replace

from engine.errors import InfeasibleError
from engine.lazy import weak_cache
from engine.plan.joint.parts import COMPONENT, EVENT, TOOL
from engine.plan.joint.project import FAULT_TREE, MARKOV, PROFILE, REDUNDANCY, Solved
from engine.plan.tables import ACTIONS
from engine.project import Project
from engine.redundancy.system import build_system
from engine.redundancy.tables import SUBSYSTEMS
from engine.tables.headings import bindings_of
from engine.tables.table import required_table
from reliscope import registry
from reliscope.projects.links import all_sources
from reliscope.projects.outcome import Outcome
from reliscope.report.scope import filled_entries, is_own

KEY, READINESS = "plan", "itad"
# A newer method that a stored project leaves out must stay out, or the project's fingerprint would move.
_ALWAYS_STORED = (READINESS, PROFILE, FAULT_TREE, REDUNDANCY, MARKOV)


@weak_cache
def covered(project: Project) -> tuple[str, ...]:
    """The user's own methods and their sources. While all data is an example's, edited or not, every method."""
    every = [m for m in registry.load_all() if not m.needs and (m.key in project.inputs or m.key in _ALWAYS_STORED)]
    filled = {method.key: filled_entries(project, method) for method in every}
    own = [method for method in every if is_own(project, method)]
    actions = filled_entries(project, registry.load(KEY))
    if all(any(entry.example for entry in filled[method.key]) for method in own):
        return tuple(key for key, entries in filled.items() if entries)
    keys = {method.key for method in own}.union(*(all_sources(project, method) for method in own))
    tools = (
        e.table.cells[b.position] for e in actions for b in bindings_of(e.table, ACTIONS) if b.column.name == "ast"
    )
    if any((cells != "").any() for cells in tools):
        keys.add(PROFILE)
    return tuple(method.key for method in registry.load_all() if method.key in keys)


def counted(outcomes: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """Those whose targets count. Beside the user's own data, an untouched example only supplies values."""

    def is_example(outcome: Outcome, untouched: bool) -> bool:
        entries = [entry for entry in outcome.inputs.entries if not entry.table.is_blank]
        return any(e.example for e in entries) and not (untouched and any(e.example and e.edited for e in entries))

    if all(is_example(outcome, False) for outcome in outcomes.values()):
        return dict(outcomes)
    return {key: outcome for key, outcome in outcomes.items() if not is_example(outcome, True)}


def as_solved(outcomes: Mapping[str, Outcome], mission_target: float | None) -> Solved:
    """`mission_target` takes the place of the operational profile's."""
    results = {key: outcome.result for key, outcome in outcomes.items() if not outcome.error}
    lacking = {
        kind: "has no result"
        for kind, key in ((TOOL, PROFILE), (EVENT, FAULT_TREE), (COMPONENT, MARKOV))
        if key in outcomes
    }
    targets = {key: outcome.target for key, outcome in counted(outcomes).items()}
    if mission_target and PROFILE in outcomes:
        targets[PROFILE] = mission_target
    tree, markov = results.get(FAULT_TREE), results.get(MARKOV)
    if tree and tree.probability is None:
        tree, lacking[EVENT] = None, "has no probability yet"
    solved = Solved(
        {key: outcome.tables for key, outcome in outcomes.items()},
        # Spares that were bought for a budget serve no figure of their own.
        {key: target for key, target in targets.items() if key != REDUNDANCY or target is not None},
        results.get(PROFILE),
        tree,
        None if markov and math.isnan(markov.steady_unavailability) else markov,
        lacking=lacking,
    )
    return _with_spares(solved, outcomes[REDUNDANCY]) if REDUNDANCY in outcomes else solved


def _with_spares(solved: Solved, outcome: Outcome) -> Solved:
    """A target that spares alone cannot reach may still be reached with better tools."""
    values, result = outcome.values, outcome.result
    if outcome.error and not isinstance(outcome.error, InfeasibleError):
        return solved
    options = (values["hours"], values["availability"], values["count_working_units"])
    system = result.system if result else build_system(required_table(outcome.tables, SUBSYSTEMS), *options)
    weight = math.inf if values["max_weight"] is None else values["max_weight"]
    return replace(solved, system=system, spares=result.plan if result else None, max_weight=weight)
