"""The top event's exact probability for each sample of the uncertain events."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from engine.errors import LimitError, quoted
from engine.evidence import SAMPLES, Sampled, Unsampled, limits
from engine.evidence.intervals import SAMPLING, past_limit
from engine.evidence.propagation import too_much_work
from engine.fault_tree.causes import groups_of, shares_by_size, splits_probability
from engine.fault_tree.dynamic.module import Module
from engine.fault_tree.laws import Law, Laws
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.result import FaultTreeResult
from engine.fault_tree.tree import Element
from engine.numeric import Floats
from engine.progress import Progress
from engine.solvers.bdd import kernel
from engine.solvers.bdd.diagram import Diagram
from engine.tables.table import Table

# Nodes times samples that are held at once.
_CELLS = 5_000_000
_NODES_PER_REPORT = 500
_MOST_EDGES = 400

_Share = tuple[Law, Floats, Floats | float]


def events_that_count(result: FaultTreeResult) -> set[str]:
    """Those that the top event depends on, with the rest of their CCF groups, who have a say in the common cause."""
    event_of = result.diagram.variables.event_of
    live = set(result.events.index[event_of[event_of != kernel.NONE]])
    live.update(*(module.parts for name, module in result.modules.items() if name in live))
    groups = {result.tree[name].ccf_group for name in live if name in result.tree} - {""}
    events = (each for each in result.tree.values() if each.type == "event")
    return {each.name for each in events if each.name in live or each.ccf_group in groups}


def sample_tree(result: FaultTreeResult, table: Table, progress: Progress) -> Sampled | Unsampled | None:
    """With the distributions that the table's links bring."""
    by_row = table.distributions("failure_rate") | table.distributions("probability")
    if not by_row and not any(each.deviate for each in result.tree.values()):
        return None
    counted = events_that_count(result) if by_row else set()
    linked = {name: each for row, each in by_row.items() if (name := table.frame.at[row, "name"]) in counted}
    distinct = dict.fromkeys(linked.values())
    if stop := too_much_work(distinct):
        return stop
    samples = {each: each.samples() for each in progress.each(distinct, 0.0, every=1)}
    return sample_top(result, {name: samples[each] for name, each in linked.items()}, progress)


def sample_top(
    result: FaultTreeResult, linked: Mapping[str, Floats], progress: Progress | None = None
) -> Sampled | Unsampled | None:
    """`linked` has the samples of the rate or probability of events whose value comes from elsewhere."""
    own = {name: deviate for name in events_that_count(result) if (deviate := result.tree[name].deviate)}
    if result.probability is None or not (own or linked):
        return None
    if result.bounds or result.is_truncated or any(module.depends_on_order for module in result.modules.values()):
        return Unsampled("the probability is itself known only within bounds")
    # Each member of a group with one uncertain member is worked out for every sample.
    groups = [
        members
        for members in groups_of(result.tree).values()
        if any(m.name in own or m.name in linked for m in members)
    ]
    varying = {*own, *linked, *(member.name for members in groups for member in members)}
    if stop := past_limit(
        (len(varying), limits.MAX_UNCERTAIN_VALUES, "uncertain events"),
        (len(result.diagram.nodes), limits.MAX_DIAGRAM_NODES, "nodes in the tree's decision diagram"),
    ):
        return stop
    sizes, progress = dict(linked), progress or Progress()
    for name, deviate in own.items():
        progress.report(0.0, SAMPLING)
        law = result.tree[name].law or Law()
        sizes[name] = np.minimum(law.size * deviate.samples(), np.inf if law.probability is None else 1.0)

    shares: dict[str, _Share] = {name: (result.tree[name].law or Law(), size, 1.0) for name, size in sizes.items()}
    for members in groups:
        progress.report(0.0)
        shares |= _group_shares(result, members, sizes)
    chances: dict[str, Floats] = {}
    for name, module in result.modules.items():
        # A chain takes rates, so its events' samples become factors on those.
        drawn = {event: shares.pop(event) for event in module.parts if event in shares}
        factors = {e: size * share / rate for e, (_, size, share) in drawn.items() if (rate := module.parts[e].rate)}
        if factors:
            apart = _solved_apart(module, factors, progress)
            if apart is None or apart.depends_on_order or apart.edges > _MOST_EDGES:
                return Unsampled(
                    f"the chain of {quoted(name)} has over {_MOST_EDGES} transitions, the limit for sampling"
                )
            chances[name] = apart.sampled(factors, result.hours, Monitor(progress))
    while shares:
        progress.report(0.0)
        name, (law, size, share) = shares.popitem()
        chances[name] = law.at_sizes(size, result.hours, share)
    exact = Laws([result.causes.laws[name] for name in result.events.index]).at(result.hours)
    by_event = [
        chances[name] if name in chances else np.broadcast_to(point[:2, np.newaxis], (2, SAMPLES))
        for name, point in zip(result.events.index, exact[0], strict=True)
    ]
    return Sampled(*np.minimum(_evaluate(result.diagram, by_event, progress), 1.0))


def _solved_apart(module: Module, events: Collection[str], progress: Progress) -> Module | None:
    if module.edges > _MOST_EDGES:
        return None
    try:
        return Module.solve(module.top, module.parts, Monitor(progress), events)
    except LimitError:
        return None


def _group_shares(result: FaultTreeResult, members: list[Element], sizes: Mapping[str, Floats]) -> dict[str, _Share]:
    """The split of `find_causes`, sample by sample: for each cause a law, its sizes and their thinning."""
    laws = {member.name: member.law for member in members if member.law}
    totals = {name: sizes.get(name, np.full(SAMPLES, law.size)) for name, law in laws.items()}
    by_size, law, best = shares_by_size(members), next(iter(laws.values())), np.min(list(totals.values()), axis=0)
    shared = {cause: by_size[size] for cause, size in result.causes.struck[members[0].ccf_group].items()}
    if splits_probability(members):
        own = {name: (replace(law, share=by_size[1]), total, 1.0) for name, total in totals.items()}
        return {**own, **{cause: (replace(law, share=share), best, 1.0) for cause, share in shared.items()}}
    ratios = {name: np.divide(best, total, out=np.ones(SAMPLES), where=total > 0) for name, total in totals.items()}
    thinned = {name: (law, total, 1 - (1 - by_size[1]) * ratios[name]) for name, total in totals.items()}
    return {**thinned, **{cause: (law, best, share) for cause, share in shared.items()}}


def _evaluate(diagram: Diagram, by_event: list[Floats], progress: Progress) -> Floats:
    """P = q·P(high) + (1 − q)·P(low) and its complement, as rows.

    NumPy takes each node for many samples at once, so that no page waits for the compiled kernel.
    """
    nodes = diagram.nodes[2:, [kernel.VARIABLE, kernel.LOW, kernel.HIGH]].tolist()
    event_of, root_of = diagram.variables.event_of.tolist(), diagram.root_of.tolist()
    width = min(_CELLS // len(diagram.nodes), SAMPLES)
    values, tops = np.zeros((len(diagram.nodes), 2, width)), []
    values[0, 1] = values[1, 0] = 1.0
    for first in range(0, SAMPLES, width):
        batch = values[:, :, : SAMPLES - first]
        for node, (variable, low, high) in enumerate(nodes, 2):
            if node % _NODES_PER_REPORT == 0:
                progress.report(first / SAMPLES)
            event = event_of[variable]
            q, rest = batch[root_of[variable]] if event == kernel.NONE else by_event[event][:, first : first + width]
            batch[node] = q * batch[high] + rest * batch[low]
        tops.append(batch[root_of[0]].copy())
    return np.concatenate(tops, axis=1)
