"""Which cells may link to which results, and the values that they get. The methods know nothing of this."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.errors import did_you_mean, quoted
from engine.evidence import Blend
from engine.project.uncertainty import Driven, driven_components, driven_subsystems
from engine.tables.links import Link, links_in
from engine.tables.table import Table

TOOL, SUBSYSTEM, COMPONENT, COMPONENT_DOWN = "tool", "subsystem", "component", "component down"
SOURCE_METHOD = {TOOL: "profile", SUBSYSTEM: "redundancy", COMPONENT: "markov", COMPONENT_DOWN: "markov"}
# By method, table and column. Values flow profile → redundancy and markov → fault tree, and never back.
ALLOWED = {
    ("redundancy", "subsystems", "failure_rate"): (TOOL,),
    ("markov", "components", "lambda_sw"): (TOOL,),
    ("fault_tree", "fault_tree", "failure_rate"): (TOOL,),
    ("fault_tree", "fault_tree", "probability"): (SUBSYSTEM, COMPONENT, COMPONENT_DOWN),
}
_RANK = {"profile": 0, "redundancy": 1, "markov": 1, "fault_tree": 2}
_PLACES = {
    TOOL: "a subsystem's or an event's Failure rate, or a component's software failure rate",
    **dict.fromkeys((SUBSYSTEM, COMPONENT, COMPONENT_DOWN), "the Probability of a fault-tree event"),
}


@dataclass(frozen=True)
class Supply:
    """What a link's source gives."""

    value: float
    meaning: str
    hours: float | None = None
    """The mission time that the value holds for, if it depends on one."""
    spread: Blend | Driven | None = None
    """How the value varies, if it rests on an uncertain tool."""


Links = Mapping[tuple[str, Link], Supply | str]
"""By table key and link: the value, or why there is none."""


def misplaced(method: str, table: str, link: Link) -> str:
    """Why this link cannot stand where it does; empty if it can."""
    if link.kind in ALLOWED.get((method, table, link.column), ()):
        return ""
    source = _RANK[SOURCE_METHOD[link.kind]]
    if method == SOURCE_METHOD[link.kind] or source > _RANK.get(method, math.inf):
        return (
            f"would be a circular link, since a {link.kind.split()[0]} can itself depend on this table. Enter a number."
        )
    return f"cannot stand in this column. Put it in {_PLACES[link.kind]}."


def offers(kind: str, result: Any, tables: Sequence[Table] = (), links: Links | None = None) -> Mapping[str, Supply]:
    """Everything of this kind that the source method's result can supply, by name.

    `tables` and `links` are those that the result came from.
    """
    if kind == TOOL:
        blends = result.uncertain.tools if result.uncertain else {}
        rates = result.asts["failure_rate"].items()
        return {name: Supply(rate, "failure rate per hour", spread=blends.get(name)) for name, rate in rates}
    driven = driven_by_tools(kind, result, tables, links or {})
    if kind == SUBSYSTEM:
        is_steady = result.system.availability
        meaning = f"{'unavailability' if is_steady else 'chance of failure'} with the planned spares"
        hours = None if is_steady else result.system.hours
        chances = result.subsystems["unreliability"].items()
        return {name: Supply(q, meaning, hours, driven.get(name)) for name, q in chances}
    parts = result.components.items()
    if kind == COMPONENT:
        meaning = "chance of going down during the mission"
        return {name: Supply(part.unreliability, meaning, result.hours, driven.get(name)) for name, part in parts}
    meaning = "long-run unavailability"
    return {name: Supply(part.steady_unavailability, meaning, None, driven.get(name)) for name, part in parts}


def uncertain_links(table: Table, links: Links) -> dict[int, Supply]:
    """By row, what each link that rests on an uncertain tool supplies."""
    uncertain = {key: found for key, found in links.items() if isinstance(found, Supply) and found.spread}
    cells = links_in(table.raw, table.spec) if uncertain else []
    return {row: found for row, link in cells if (found := uncertain.get((table.spec.key, link)))}


def driven_by_tools(kind: str, result: Any, tables: Sequence[Table], links: Links) -> dict[str, Driven]:
    """The subsystems or components that are linked to an uncertain tool, by name."""
    for table in tables:
        supplied = uncertain_links(table, links).items()
        if blends := {row: found.spread for row, found in supplied if isinstance(found.spread, Blend)}:
            if kind == SUBSYSTEM:
                return driven_subsystems(result, blends)
            by_name = {table.frame.at[row, "component"]: blend for row, blend in blends.items()}
            return driven_components(result, by_name, "unreliability" if kind == COMPONENT else "steady_unavailability")
    return {}


def supply(link: Link, offered: Mapping[str, Supply], page: str, suggest: bool = True) -> Supply | str:
    """The link's value, or why it is broken. To suggest a name is slow, so it is for the first few only."""
    found = offered.get(link.name)
    if found is None:
        hint = did_you_mean(link.name, offered) if suggest else ""
        missing = f"{page} has no {link.kind.split()[0]} {quoted(link.name)}.{hint}"
        return f"is a broken link: {missing} Correct the name, or enter a number."
    if math.isnan(found.value):
        return f"is a broken link: {page} could not compute its {found.meaning}. Enter a number."
    return found
