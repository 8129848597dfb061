"""What can be wrong in one row of a fault tree. A fault is a column and a message."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from engine.errors import Problems, did_you_mean, quoted
from engine.evidence import columns as evidence
from engine.fault_tree.tables import DYNAMIC_TYPES
from engine.limits import MAX_PROBLEMS_SHOWN
from engine.tables.links import links_in
from engine.tables.table import Table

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
    "ccf_model": "ccf_group",
    "ccf_factors": "ccf_group",
}
_CLASHES = (
    ("probability", "failure_rate"),
    ("probability", "shape"),
    ("failure_rate", "shape"),
    ("failures", "shape"),
    *((column, "probability_formula") for column in ("probability", "failure_rate", "shape")),
    ("repair_rate", "test_interval"),
    ("initial_probability", "test_interval"),
)
_SECOND_INPUT = {"spare": "its spares", "fdep": "the events that depend on it"}


def check_evidence(table: Table, problems: Problems) -> None:
    evidence.refuse_contradictions(table, ("failure_rate", "probability"), problems)
    if not table.linked:
        return
    has_factor = table.frame["error_factor"].notna()
    for row, link in links_in(table.raw, table.spec) if has_factor.any() else ():
        if has_factor[row]:
            message = f"{quoted(link)} brings its own uncertainty. Clear this, and give the tool an error factor."
            problems.add(table.problem(row, "error_factor", message))


def column_problems(given: Mapping[str, Any], allowed: Sequence[str], table: Table) -> Iterator[tuple[str, str]]:
    """A value that would not count is refused, since whoever typed it believes that it does."""

    def noun(column: str) -> str:
        return re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), table.spec[column].label)

    name, kind = given["name"], given["type"]
    stray = [column for column in given if column not in ("name", "type", "description", *allowed)]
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


def input_problems(
    name: str, kind: str, inputs: Sequence[str], k: int, names: Mapping[str, None], suggest: bool
) -> Iterator[tuple[str, str]]:
    """Of a gate."""
    distinct, count = set(inputs), len(inputs)
    if kind in ("and", "or") and 0 < len(distinct) == count and distinct <= names.keys():
        return
    gate = quoted(name)
    yield from _unknown(gate, "inputs", "input", inputs, names, suggest)
    if not count:
        yield "inputs", f"the gate {gate} has no inputs. List them, or make it an event."
    elif kind == "not" and count > 1:
        yield "inputs", f"{gate} is a not gate with {count} inputs. Keep one, or make it a nor gate."
    elif kind in DYNAMIC_TYPES and count == 1:
        yield "inputs", f"{gate} is a {kind} gate with one input. List {_SECOND_INPUT.get(kind, 'another')} after it."
    elif kind == "atleast" and not 1 <= k <= count:
        what = (
            f"needs at least {k} of its inputs, but has only {count}" if k else "has no k, the number that must occur"
        )
        yield "k", f"{gate} {what}. Enter a k from 1 to {count}{', or add inputs' if k else ''}."
    if len(distinct) < count:
        repeated = quoted(Counter(inputs).most_common(1)[0][0])
        yield "inputs", f"{gate} lists {repeated} twice. Remove one, or give a second copy its own row."


def parent_problems(
    name: str, parents: Sequence[str], names: Mapping[str, None], suggest: bool
) -> Iterator[tuple[str, str]]:
    return _unknown(quoted(name), "parent", "parent", parents, names, suggest)


def _unknown(
    subject: str, column: str, noun: str, listed: Sequence[str], names: Mapping[str, None], suggest: bool
) -> Iterator[tuple[str, str]]:
    for index, missing in enumerate(each for each in listed if each not in names):
        hint = _nearest(missing, names) if suggest and index < MAX_PROBLEMS_SHOWN else ""
        what = f"{subject} has the {noun} {quoted(missing)}, but no row has that name."
        yield column, f"{what}{hint} Correct the name, or add a row for it."


def _nearest(missing: str, names: Mapping[str, None]) -> str:
    if other_case := [name for name in names if name.casefold() == missing.casefold()]:
        return f" Did you mean {quoted(other_case[0])}?"
    # Only the first candidates are compared, so those that begin or end alike go first.
    return did_you_mean(missing, sorted(names, key=lambda n: (n[:3] != missing[:3]) + (n[-2:] != missing[-2:])))
