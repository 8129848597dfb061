"""Links between methods: where each may stand, the order of solving that follows, and the value that each gets."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter
from typing import Any

import pandas as pd

from engine.errors import did_you_mean, listed, quoted
from engine.lazy import weak_cache
from engine.limits import MAX_PROBLEMS_SHOWN
from engine.links import LinkedValue
from engine.project import Inputs, Project
from engine.tables.editing import row_names
from engine.tables.links import Link, links_in
from reliscope import registry
from reliscope.declaration import LinkColumn, Method, Offer
from reliscope.projects.inputs import inputs_of
from reliscope.projects.outcome import Outcome, Upstream
from reliscope.views import formats
from reliscope.views.parts import ResultTable

Overrides = Mapping[str, Mapping[str, float]]
"""By kind and name, values to try in place of those on offer."""

linked_cells = weak_cache(links_in)


def columns_for(method: Method[Any], offer: Offer[Any]) -> list[LinkColumn]:
    return [column for column in method.accepts if column.quantity == offer.quantity]


def placed_links(method: Method[Any], inputs: Inputs) -> dict[tuple[str, Link], tuple[Method[Any], Offer[Any]]]:
    """By table key and link, the source of each link that stands in a column that accepts it."""
    placed = {}
    for table, link in _links_of(method, inputs):
        found = registry.offers().get(link.kind)
        if found and any((c.table.key, c.column) == (table, link.column) for c in columns_for(method, found[1])):
            placed[table, link] = found
    return placed


def sources_of(project: Project, method: Method[Any]) -> set[str]:
    """The keys of the methods that this one takes values from."""
    return {*method.needs_in(project), *_linked_sources(inputs_of(project, method), method)}


def all_sources(project: Project, method: Method[Any]) -> set[str]:
    """The same, directly or through others. In a circle of links it includes the method itself."""
    return _reachable(method, lambda each: sources_of(project, each))


def solving_order(project: Project, method: Method[Any]) -> list[Method[Any]]:
    """The method last, and before it its sources, each after its own. The links of a circle are left out."""
    members = map(registry.load, sorted({method.key, *all_sources(project, method)}))
    graph = {each.key: sorted(_usable_sources(project, each)) for each in members}
    wanted = {method.key, *_reachable(method, lambda each: graph[each.key])}
    return [registry.load(key) for key in TopologicalSorter(graph).static_order() if key in wanted]


def upstream_of(
    project: Project, method: Method[Any], outcomes: Mapping[str, Outcome], overrides: Overrides | None = None
) -> Upstream:
    """`outcomes` has those of the methods before this one in its `solving_order`."""
    inputs = inputs_of(project, method)
    placed, usable = placed_links(method, inputs), _usable_sources(project, method)
    links: dict[tuple[str, Link], LinkedValue | str] = {}
    broken = 0
    for table, link in _links_of(method, inputs):
        if (table, link) not in placed:
            links[table, link] = _why_misplaced(method, link)
            continue
        source, offer = placed[table, link]
        if source.key not in usable:
            links[table, link] = _circular(offer)
            continue
        found = _value(link, offer, outcomes[source.key], suggest=broken < MAX_PROBLEMS_SHOWN)
        broken += isinstance(found, str)
        tried = (overrides or {}).get(offer.kind, {}).get(link.name)
        links[table, link] = found if tried is None or isinstance(found, str) else found.with_value(tried)
    return Upstream(links, {key: outcomes[key] for key in method.needs_in(project)})


def linked_values(outcome: Outcome) -> ResultTable:
    """Each linked cell, its value and where that comes from."""
    rows = []
    for raw in outcome.inputs.tables:
        spec = outcome.method.specs[raw.key]
        names = row_names(raw, spec)
        for row, link in linked_cells(raw, spec):
            found = outcome.upstream.resolve(raw.key, link)
            value, origin, meaning = math.nan, str(link), "broken"
            if isinstance(found, LinkedValue):
                value, origin = found.value, found.origin
                meaning = found.meaning + ("" if found.hours is None else f", over {formats.duration(found.hours)}")
            rows.append((names[row], spec[link.column].label, value, origin, meaning))
    frame = pd.DataFrame(rows, columns=["Row", "Column", "Value", "Comes from", "It is the"])
    return ResultTable("Linked values", frame, {"Value": formats.rate})


def _links_of(method: Method[Any], inputs: Inputs) -> list[tuple[str, Link]]:
    """Each distinct link, with the key of its table."""
    found = ((raw.key, link) for raw in inputs.tables for _, link in linked_cells(raw, method.specs[raw.key]))
    return list(dict.fromkeys(found))


@weak_cache
def _linked_sources(inputs: Inputs, method: Method[Any]) -> set[str]:
    return {source.key for source, _ in placed_links(method, inputs).values()}


def _usable_sources(project: Project, method: Method[Any]) -> set[str]:
    linked = _linked_sources(inputs_of(project, method), method)
    usable = (key for key in linked if method.key not in all_sources(project, registry.load(key)))
    return {*method.needs_in(project), *usable}


def _possible_sources(method: Method[Any]) -> set[str]:
    return {*method.needs, *(source.key for source, offer in registry.offers().values() if columns_for(method, offer))}


def _reachable(start: Method[Any], sources: Callable[[Method[Any]], Iterable[str]]) -> set[str]:
    found: set[str] = set()
    waiting = set(sources(start))
    while waiting:
        found.add(key := waiting.pop())
        waiting |= set(sources(registry.load(key))) - found
    return found


def _why_misplaced(method: Method[Any], link: Link) -> str:
    if link.kind not in registry.offers():
        return f"is neither a number nor a link.{did_you_mean(link.kind, registry.offers())} Enter a number."
    source, offer = registry.offers()[link.kind]
    if not columns_for(method, offer) and method.key in {source.key, *_reachable(source, _possible_sources)}:
        return _circular(offer)
    places = [
        f"{column.table[column.column].label} on the page {each.title}"
        for each in registry.load_all()
        for column in columns_for(each, offer)
    ]
    cure = f"Put it under {listed(places, joiner='or')}" if places else "Enter a number"
    return f"cannot stand in this column. {cure}."


def _circular(offer: Offer[Any]) -> str:
    return f"would be a circular link, since a {offer.noun} can itself depend on this table. Enter a number."


def _value(link: Link, offer: Offer[Any], source: Outcome, suggest: bool) -> LinkedValue | str:
    """Or why the link is broken. To suggest a name is slow, so it is for the first few only."""
    page = source.method.title
    if source.error:
        return f"is a link to {page}, which has no result. Correct that page first, or enter a number."
    offered = source.offered[offer.kind]
    if (found := offered.get(link.name)) is None:
        missing = (
            f"{page} has no {offer.noun} {quoted(link.name)}.{did_you_mean(link.name, offered) if suggest else ''}"
        )
        return f"is a broken link: {missing} Correct the name, or enter a number."
    if math.isnan(found.value) and found.remark:
        return f"is a broken link: {found.remark}"
    if math.isnan(found.value):
        return f"is a broken link: {page} could not compute its {found.meaning}. {found.lack or 'Enter a number.'}"
    return replace(found, origin=f"{page}, {offer.noun} {link.name}")
