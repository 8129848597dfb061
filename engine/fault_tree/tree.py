"""From the checked table to a sound tree."""

import math
import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from engine.errors import InputError, LimitError, Problem, Problems, did_you_mean, listed_names, quoted
from engine.evidence import Belief
from engine.evidence import columns as evidence
from engine.fault_tree import limits
from engine.fault_tree.laws import Law
from engine.fault_tree.tables import GATE_TYPES
from engine.fault_tree.walks import CycleError, bottom_up
from engine.limits import MAX_PROBLEMS_SHOWN
from engine.tables.links import links_in
from engine.tables.table import Table

TOP_QUESTION = "top-event"
LAW_COLUMNS = tuple(field.name for field in fields(Law) if field.name != "share")
_GROUP_COLUMNS = ("ccf_group", "beta", "beta_of")
COLUMNS_OF = {
    **dict.fromkeys(GATE_TYPES, ("inputs",)),
    "atleast": ("inputs", "k"),
    "house": ("probability",),
    "event": (*LAW_COLUMNS, *_GROUP_COLUMNS, *evidence.NAMES),
}
_NEEDS = {
    "repair_rate": "failure_rate",
    "test_interval": "failure_rate",
    "initial_probability": "failure_rate",
    "first_test": "test_interval",
    "shape": "scale",
    "scale": "shape",
    "delay": "shape",
    "beta": "ccf_group",
    "beta_of": "ccf_group",
}
_CLASHES = (
    ("probability", "failure_rate"),
    ("probability", "shape"),
    ("failure_rate", "shape"),
    ("failures", "shape"),
    ("repair_rate", "test_interval"),
    ("initial_probability", "test_interval"),
)


@dataclass(frozen=True)
class Element:
    """A gate, an event or a house."""

    name: str
    type: str
    inputs: tuple[str, ...] = ()
    k: int = 0
    law: Law | None = None
    description: str = ""
    ccf_group: str = ""
    beta: float | None = None
    beta_of: str = ""
    row: int | None = None
    belief: Belief | None = None
    """How sure the law's probability or failure rate is."""

    @property
    def is_gate(self) -> bool:
        return self.type in GATE_TYPES

    @property
    def is_on(self) -> bool:
        return self.type == "house" and self.law == Law(probability=1.0)


Tree = Mapping[str, Element]


def read_tree(table: Table) -> dict[str, Element]:
    """Every row by name. Raises InputError with all that is wrong in them."""
    if _is_too_large(table):
        limit = f"{limits.MAX_TREE_ROWS:,} rows and {limits.MAX_INPUTS:,} inputs"
        message = f"the tree is past the limit of {limit}. Split it into parts."
        raise LimitError(Problem(message, table.source))
    rows: dict[int, dict[str, Any]] = {row: {} for row in table.frame.index.tolist()}
    for column, cells in table.frame.items():
        for given, value in zip(rows.values(), cells.tolist(), strict=True):
            if value != "" and not (isinstance(value, float) and math.isnan(value)):
                given[column] = value
    names = dict.fromkeys(given["name"] for given in rows.values())
    tree: dict[str, Element] = {}
    problems, found = Problems(), 0
    _check_evidence(table, problems)
    for (row, given), rate in zip(rows.items(), evidence.point_rates(table).tolist(), strict=True):
        if given["type"] == "event" and not math.isnan(rate) and given.keys().isdisjoint(("probability", "shape")):
            given["failure_rate"] = rate
        element = _element(row, given, names)
        faults = [*_column_faults(given, table), *_input_faults(element, names, found < MAX_PROBLEMS_SHOWN)]
        if element.name in tree:
            taken = f"{quoted(element.name)} is also the name of row {tree[element.name].row}."
            faults.append(("name", f"{taken} Rename one. To use an event twice, list it under both gates."))
        if ";" in element.name:
            faults.append(("name", f"{quoted(element.name)} holds a semicolon, which separates inputs. Rename it."))
        problems.extend((table.problem(row, column, message) for column, message in faults), len(faults))
        found += len(faults)
        tree.setdefault(element.name, element)
    try:
        bottom_up(tree, lambda name: tree[name].inputs if name in tree else ())
    except CycleError as cycle:
        loop = " → ".join(map(quoted, cycle.loop))
        message = f"these gates form a loop: {loop}. A gate cannot cause itself, so remove one of these inputs."
        problems.add(table.problem(tree[str(cycle.loop[-2])].row, "inputs", message))
    problems.raise_any()
    return tree


def split_inputs(text: str, names: Container[str]) -> tuple[str, ...]:
    """A comma separates too, unless it is part of a name."""
    inputs: list[str] = []
    for part in text.split(";"):
        if part.strip() in names:
            inputs.append(part.strip())
            continue
        pieces, start = part.split(","), 0
        while start < len(pieces):
            ends = range(min(start + 8, len(pieces)), start, -1)
            end = next((end for end in ends if ",".join(pieces[start:end]).strip() in names), start + 1)
            inputs.append(",".join(pieces[start:end]).strip())
            start = end
    return tuple(filter(None, inputs))


def top_candidates(table: Table) -> list[str]:
    """The gates that no gate uses."""
    if _is_too_large(table):
        return []
    names = set(table.frame["name"].tolist())
    gates = table.frame[table.frame["type"].isin(GATE_TYPES)]
    used = {name for text in gates["inputs"].tolist() for name in split_inputs(text, names)}
    return [name for name in gates["name"].tolist() if name not in used]


def choose_top(tree: Tree, table: Table, wanted: str | None) -> str:
    gates = [name for name, element in tree.items() if element.is_gate]
    if not gates:
        raise InputError(Problem('the tree has no gate. Add the top event as a row of type "or".', table.source))
    if wanted in gates:
        return wanted
    used = {name for gate in gates for name in tree[gate].inputs}
    tops = [gate for gate in gates if gate not in used]
    if wanted:
        hint = did_you_mean(wanted, gates) or f" Choose {listed_names(tops, joiner='or')}."
        raise InputError(Problem(f"{quoted(wanted)} is no gate of this tree.{hint}", "Top event", kind=TOP_QUESTION))
    if len(tops) > 1:
        message = (
            f"no gate uses {listed_names(tops, joiner='or')}, so each could be the top event. "
            "Choose one as Top event (--top on the command line), or list the others as inputs of a gate."
        )
        raise InputError(Problem(message, table.source, kind=TOP_QUESTION))
    return tops[0]


def under(tree: Tree, top: str) -> list[str]:
    """`top` and everything below it, each after its inputs."""
    return bottom_up([top], lambda name: tree[name].inputs)


def unused_name(wanted: str, taken: Container[str], pattern: str = "{} ({})") -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = pattern.format(wanted, number)
    return name


def _is_too_large(table: Table) -> bool:
    if len(table.frame) > limits.MAX_TREE_ROWS:
        return True
    return sum(text.count(";") + text.count(",") for text in table.frame["inputs"].tolist()) > limits.MAX_INPUTS


def _check_evidence(table: Table, problems: Problems) -> None:
    evidence.refuse_contradictions(table, ("failure_rate", "probability"), problems)
    has_factor = table.frame["error_factor"].notna()
    for row, link in links_in(table.raw, table.spec) if has_factor.any() else ():
        if has_factor[row]:
            message = f"{quoted(link)} brings its own uncertainty. Clear this, and give the tool an error factor."
            problems.add(table.problem(row, "error_factor", message))


def _element(row: int, given: Mapping[str, Any], names: Container[str]) -> Element:
    parameters = {column: value for column, value in given.items() if column in LAW_COLUMNS}
    # The members of a CCF group are copies of one thing, so they share a draw.
    seed = ("group", given["ccf_group"]) if "ccf_group" in given else ("event", given["name"])
    return Element(
        name=given["name"],
        type=given["type"],
        inputs=split_inputs(given["inputs"], names) if "inputs" in given else (),
        k=int(given.get("k", 0)),
        law=Law(**parameters) if parameters else None,
        description=given.get("description", ""),
        ccf_group=given.get("ccf_group", ""),
        beta=given.get("beta"),
        beta_of=given.get("beta_of", ""),
        row=row,
        belief=evidence.belief_of(seed, given.get("failures", math.nan), given.get("error_factor", math.nan)),
    )


def _column_faults(given: Mapping[str, Any], table: Table) -> Iterator[tuple[str, str]]:
    """A value that would not count is refused, since whoever typed it believes that it does."""

    def noun(column: str) -> str:
        return re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), table.spec[column].label)

    name, kind = given["name"], given["type"]
    stray = [column for column in given if column not in ("name", "type", "description", *COLUMNS_OF[kind])]
    for column in stray:
        what = f"{quoted(name)} is of type {kind}, which takes no {noun(column)}."
        yield column, f"{what} Clear the cell, or change the type."
    if kind == "house" and given.get("probability") not in (0, 1):
        yield "probability", f"{quoted(name)} is a house, which is on or off. Enter 1 or 0, or make it an event."
    if kind != "event":
        return
    for column, needed in _NEEDS.items():
        if column in given and needed not in given:
            what = f"{quoted(name)} has a value for {noun(column)} but no {noun(needed)}."
            yield needed, f"{what} Enter it, or clear the {noun(column)}."
    for first, second in _CLASHES:
        if first in given and second in given:
            yield second, f"{quoted(name)} has values for both {noun(first)} and {noun(second)}. Clear one of them."


def _input_faults(gate: Element, names: Mapping[str, None], suggest: bool) -> Iterator[tuple[str, str]]:
    if not gate.is_gate:
        return
    count = len(gate.inputs)
    for index, missing in enumerate(each for each in gate.inputs if each not in names):
        hint = _nearest(missing, names) if suggest and index < MAX_PROBLEMS_SHOWN else ""
        what = f"{quoted(gate.name)} has the input {quoted(missing)}, but no row has that name."
        yield "inputs", f"{what}{hint} Correct the name, or add a row for it."
    if not count:
        yield "inputs", f"the gate {quoted(gate.name)} has no inputs. List them, or make it an event."
    elif gate.type == "not" and count > 1:
        yield "inputs", f"{quoted(gate.name)} is a not gate with {count} inputs. Keep one, or make it a nor gate."
    elif gate.type == "atleast" and not 1 <= gate.k <= count:
        what = f"needs at least {gate.k} of its inputs, but has only {count}" if gate.k else "has no k"
        yield "k", f"{quoted(gate.name)} {what}. Enter a k from 1 to {count}{', or add inputs' if gate.k else ''}."
    if len(set(gate.inputs)) < count:
        repeated = quoted(Counter(gate.inputs).most_common(1)[0][0])
        yield "inputs", f"{quoted(gate.name)} lists {repeated} twice. Remove one, or give a second copy its own row."


def _nearest(missing: str, names: Mapping[str, None]) -> str:
    if other_case := [name for name in names if name.casefold() == missing.casefold()]:
        return f" Did you mean {quoted(other_case[0])}?"
    # Only the first candidates are compared, so those that begin or end alike go first.
    return did_you_mean(missing, sorted(names, key=lambda n: (n[:3] != missing[:3]) + (n[-2:] != missing[-2:])))
