"""The independent causes behind a tree's events: common-cause failure, and events that are one failure."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

from engine.errors import InputError, Problem, Problems, listed_names, quoted
from engine.fault_tree import limits
from engine.fault_tree.laws import Law
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.tree import Element, Tree, unused_name
from engine.tables.links import links_in
from engine.tables.table import Table

_FACTORS = {
    "MGL": "β, γ and so on, for 2 or more members at once",
    "alpha": "α for 1, 2 and more members at once",
    "phi": "φ for 1, 2 and more members at once",
}


@dataclass(frozen=True, eq=False)
class Causes:
    laws: Mapping[str, Law | None]
    """By name: each event, less its common part, and each common cause."""
    common: Mapping[str, tuple[str, ...]]
    """For each member of a group, the names of the common causes that strike it."""
    struck: Mapping[str, Mapping[str, int]]
    """By group and common cause, how many members it strikes."""
    notes: tuple[str, ...]

    def of(self, event: str) -> tuple[str, ...]:
        """The causes of which any one makes this event occur."""
        return (event, *self.common.get(event, ()))


def groups_of(tree: Tree) -> dict[str, list[Element]]:
    groups = defaultdict(list)
    for element in tree.values():
        if element.ccf_group:
            groups[element.ccf_group].append(element)
    return groups


def model_of(members: list[Element]) -> str:
    return next((member.ccf_model for member in members if member.ccf_model), "beta")


def factors_of(members: list[Element]) -> list[float]:
    """NaN for what is no number."""
    text = next((member.ccf_factors for member in members if member.ccf_factors), "")
    if not text:
        return [member.beta for member in members if member.beta is not None][:1]
    parts = re.split(r"\s*;\s*|,\s+|\s+" if re.search(r"[;\s]", text) or "." not in text else ",", text.strip(" ;"))
    return [_number(part) for part in parts]


def shares_by_size(members: list[Element]) -> dict[int, float]:
    """For each number of members: the share of one's failures that strikes one particular set of so many."""
    model, factors, count = model_of(members), factors_of(members), len(members)
    if model == "beta":
        return {1: 1 - factors[0], count: factors[0]} if factors else {1: 1.0, count: 0.0}
    if model == "phi":
        return dict(enumerate(factors, 1))
    if model == "MGL":
        # ρ₂…ρₖ (1 − ρₖ₊₁)
        totals = [math.prod(factors[:place]) * (1 - further) for place, further in enumerate([*factors, 0.0])]
    else:
        # k αₖ / Σ i αᵢ, for tests that are not staggered
        weighted = [size * factor for size, factor in enumerate(factors, 1)]
        totals = [each / sum(weighted) for each in weighted]
    return {size: total / math.comb(count - 1, size - 1) for size, total in enumerate(totals, 1)}


def splits_probability(members: list[Element]) -> bool:
    return any(m.law and m.law.probability is None and (m.beta_of == "probability" or m.law.curve) for m in members)


def find_causes(tree: Tree, table: Table, monitor: Monitor | None = None) -> Causes:
    laws = {name: element.law for name, element in tree.items() if element.type == "event"}
    common: dict[str, tuple[str, ...]] = {}
    sizes: dict[str, dict[str, int]] = defaultdict(dict)
    notes, problems, room = [], Problems(), limits.MAX_TREE_ROWS
    for group, members in (monitor or Monitor()).each(groups_of(tree).items()):
        if fault := _fault(quoted(group), members, table) or _fault_in_factors(quoted(group), members, table, room):
            problems.add(fault)
            continue
        shares, names = shares_by_size(members), [member.name for member in members]
        totals = {member.name: member.law for member in members if member.law}
        first = next(iter(totals.values()), None)
        best = first and min(totals.values(), key=lambda law: law.size_against(first))
        by_probability = splits_probability(members)
        for size in sorted(shares.keys() - {1}):
            law = best and (replace(best, share=shares[size]) if by_probability else best.thinned(shares[size]))
            for struck in combinations(names, size):
                whom = "" if size == len(names) else f" of {' + '.join(struck)}"
                cause = unused_name(unused_name(f"{group} (common cause{whom})".replace(";", ","), tree), laws)
                laws[cause], sizes[group][cause], room = law, size, room - 1
                common |= {name: (*common.get(name, ()), cause) for name in struck}
        if best and by_probability:
            laws |= dict.fromkeys(totals, replace(best, share=shares[1]))
        elif best:
            shared = factors_of(members)[0] if model_of(members) == "beta" else 1 - shares[1]
            laws |= {name: law.thinned(1 - shared * best.size_against(law)) for name, law in totals.items()}
        if len(set(totals.values())) > 1:
            notes.append(
                f"The events of the CCF group {quoted(group)} differ, so beta was applied to the most reliable of them."
            )
    problems.raise_any()
    return Causes(laws, common, sizes, tuple(notes))


def shared_links(table: Table) -> dict[str, list[str]]:
    """By link, such as "tool: Search", the events that take their value from it, where there are several."""
    found: dict[tuple[str, str], tuple[str, list[str]]] = {}
    for row, link in links_in(table.raw, table.spec) if table.linked else ():
        if value := table.linked.get((row, link.column)):
            # A kind of link can have several names, but its values have one origin.
            key = (value.origin or str(link), value.meaning)
            found.setdefault(key, (str(link), []))[1].append(table.frame.at[row, "name"])
    return {link: names for link, names in found.values() if len(names) > 1}


def as_one_failure(tree: Tree, table: Table, links: Mapping[str, Collection[str]]) -> dict[str, Element]:
    """Of the events of each link the first stays, and the others become gates that pass it on."""
    same_as = {}
    for link, (first, *others) in links.items():
        for name in others:
            same_as[name] = first
            if replace(tree[name], name=first, description=tree[first].description, row=tree[first].row) != tree[first]:
                message = (
                    f"{listed_names([name, first])} are to be one failure of {quoted(link)}, but differ in other "
                    "columns. Make them the same, or treat them as separate copies."
                )
                raise InputError(table.problem(tree[name].row, "name", message))
            if tree[name].ccf_group:
                message = f"the events of {quoted(link)} are one failure, so they need no CCF group. Clear it."
                raise InputError(table.problem(tree[name].row, "ccf_group", message))
    joined = {
        name: replace(each, inputs=tuple(same_as.get(one, one) for one in each.inputs)) if each.is_rule else each
        for name, each in tree.items()
    }
    for name, first in same_as.items():
        joined[name] = Element(name, "or", (first,), description=f"One failure with {first}", row=tree[name].row)
    return joined


def _number(text: str) -> float:
    try:
        return float(text.removesuffix("%").replace(",", ".")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return math.nan


def _fault(group: str, members: list[Element], table: Table) -> Problem | None:
    first = members[0]
    if len(members) == 1:
        message = (
            f"{quoted(first.name)} is alone in the CCF group {group}. Add the others, or clear its group and beta."
        )
        return table.problem(first.row, "ccf_group", message)
    for column in ("beta", "beta_of", "ccf_model", "ccf_factors"):
        stated = [member for member in members if getattr(member, column) not in (None, "")]
        for member in stated:
            if getattr(member, column) != getattr(stated[0], column):
                message = f"this differs from row {stated[0].row} of the same CCF group {group}. Make them the same."
                return table.problem(member.row, column, message)
    known = [(member, member.law) for member in members if member.law]
    must_be_equal = splits_probability(members) or model_of(members) != "beta"
    for member, law in known:
        if law.form != known[0][1].form or (must_be_equal and law != known[0][1]):
            message = (
                f"{quoted(member.name)} and {quoted(known[0][0].name)} are in the CCF group {group} but fail in "
                "different ways. Give them the same values, or model the common cause as an event of its own."
            )
            return table.problem(member.row, "ccf_group", message)
        if (member.deviate is None) != (known[0][0].deviate is None):
            message = (
                f"{quoted(member.name)} and {quoted(known[0][0].name)} are sampled together in the CCF group {group}, "
                "but only one is uncertain. Give both an error factor or test evidence, or neither."
            )
            return table.problem(member.row, "error_factor", message)
    return None


def _fault_in_factors(group: str, members: list[Element], table: Table, room: int) -> Problem | None:
    """`room` is how many more common causes the tree can take."""
    model, factors, count = model_of(members), factors_of(members), len(members)
    listing = next((member for member in members if member.ccf_factors), None)
    row = (listing or members[0]).row
    if model == "beta":
        if listing:
            message = f"the CCF group {group} has factors but no CCF model for them. Enter MGL, alpha or phi."
            return table.problem(row, "ccf_model", message)
        message = f"the CCF group {group} has no beta. Enter the share of failures that strike all of it, such as 0.1."
        return table.problem(row, "beta", message) if not factors and any(member.law for member in members) else None
    if stray := next((member for member in members if member.beta is not None), None):
        message = f"the CCF group {group} follows the {model} model, which takes CCF factors and no beta. Clear it."
        return table.problem(stray.row, "beta", message)
    most = len(factors) + (model == "MGL")
    if (
        not all(0 <= factor <= 1 for factor in factors)
        or not 2 <= most <= count
        or not (model == "MGL" or any(factors))
    ):
        wanted = f"{'1' if model == 'MGL' else '2'} to {count - (model == 'MGL')} numbers from 0 to 1"
        message = f"the CCF group {group} needs {wanted}, separated by semicolons: {_FACTORS[model]}. Enter them."
    elif model == "phi" and abs(sum(factors) - 1) > 1e-4:
        message = f"the phi factors of the CCF group {group} add up to {sum(factors):g}. Make them add up to 1."
    elif count > limits.MAX_COMMON_CAUSES or sum(math.comb(count, size) for size in range(2, most + 1)) > min(
        limits.MAX_COMMON_CAUSES, room
    ):
        message = (
            f"the CCF group {group} has more sets of members than the limit of {limits.MAX_COMMON_CAUSES:,}, or than "
            "the tree has room for. Give fewer factors, or use a beta."
        )
    else:
        return None
    return table.problem(row, "ccf_factors", message)
