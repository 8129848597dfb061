"""From the checked table to a sound tree."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from engine.errors import InputError, LimitError, Problem, Problems, did_you_mean, listed_names, quoted
from engine.evidence import Deviate
from engine.evidence import columns as evidence
from engine.fault_tree import checks, formulas, limits
from engine.fault_tree.laws import Law
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.names import split_inputs
from engine.fault_tree.tables import COLD_SPARE, GATE_TYPES, HOT_SPARE, RULE_TYPES
from engine.fault_tree.walks import CycleError, bottom_up
from engine.limits import MAX_PROBLEMS_SHOWN
from engine.tables.cells.spelling import spelling_key
from engine.tables.table import Table

SETTING_QUESTION = "fault-tree-setting"
"""The kind of a problem that a setting cures. The table is sound."""
LAW_COLUMNS = tuple(field.name for field in fields(Law) if field.name not in ("share", "curve"))
BEFORE_RELIABILITY = ("probability", "failure_rate", "failures", "shape", "probability_formula")
"""A block with one of these does not use its reliability."""
_GROUP_COLUMNS = ("ccf_group", "beta", "beta_of", "ccf_model", "ccf_factors")
_PLAIN_COLUMNS = frozenset(("name", "type", "description", "dormancy", *_GROUP_COLUMNS))
COLUMNS_OF = {
    **dict.fromkeys(GATE_TYPES, ("inputs", "is_top")),
    **dict.fromkeys(RULE_TYPES, ("inputs",)),
    "atleast": ("inputs", "k", "is_top"),
    "house": ("probability",),
    "event": (*LAW_COLUMNS, *_GROUP_COLUMNS, *evidence.NAMES, "dormancy", "probability_formula", "uncertainty_group"),
}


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
    deviate: Deviate | None = None
    """How sure the law's probability or failure rate is."""
    dormancy: float | None = None
    ccf_model: str = ""
    ccf_factors: str = ""
    is_top: bool = False

    @property
    def is_gate(self) -> bool:
        return self.type in GATE_TYPES

    @property
    def is_rule(self) -> bool:
        return self.type in RULE_TYPES

    @property
    def is_on(self) -> bool:
        return self.type == "house" and self.law == Law(probability=1.0)


Tree = Mapping[str, Element]


def read_tree(table: Table, monitor: Monitor | None = None) -> dict[str, Element]:
    """Every row by name. Raises InputError with all that is wrong in them."""
    monitor, problems = monitor or Monitor(), Problems()
    _refuse_too_large(table, "parent" if uses_parents(table) else "inputs")
    names = dict.fromkeys(table.frame["name"].tolist())
    tree = _elements(table, _rows(table, ("parent",), monitor), _parents(table, names), problems, monitor)
    try:
        gates = {name: each.inputs for name, each in tree.items() if each.inputs}
        bottom_up(gates, lambda name: gates.get(name, ()))
    except CycleError as cycle:
        loop = " → ".join(map(quoted, cycle.loop))
        message = f"these gates form a loop: {loop}. A gate cannot cause itself, so remove one of these inputs."
        problems.add(table.problem(tree[str(cycle.loop[-2])].row, "inputs", message))
    for element, message in _misplaced_rules(tree):
        problems.add(table.problem(element.row, "inputs", message))
    problems.raise_any()
    return _with_implied_dormancy(tree, table)


def read_events(table: Table, problems: Problems, monitor: Monitor) -> dict[str, Element]:
    """The rows of a block diagram, each as an event."""
    _refuse_too_large(table, "comes_after")
    rows = _rows(table, ("comes_after", "k", "number"), monitor)
    for given in rows.values():
        works = given.pop("reliability", None)
        if works is not None and given.keys().isdisjoint(BEFORE_RELIABILITY):
            # In decimal, so that many nines keep their digits.
            given["probability"] = float(1 - Decimal(repr(works)))
    return _elements(table, {row: {**given, "type": "event"} for row, given in rows.items()}, {}, problems, monitor)


def _rows(table: Table, skipped: Container[str], monitor: Monitor) -> dict[int, dict[str, Any]]:
    """By row, the cells that are filled in."""
    rows: dict[int, dict[str, Any]] = {row: {} for row in table.frame.index.tolist()}
    for column in (name for name in table.frame.columns if name in table.positions and name not in skipped):
        monitor.check()
        blank = "no" if column == "is_top" else ""
        for given, value in zip(rows.values(), table.frame[column].tolist(), strict=True):
            if value == value and value != "" and value != blank:  # NaN differs from itself.
                given[column] = value
    if "failures" in table.positions:
        for given, rate in zip(rows.values(), evidence.point_rates(table).tolist(), strict=True):
            is_event = given.get("type", "event") == "event"
            if is_event and not math.isnan(rate) and given.keys().isdisjoint(("probability", "shape")):
                given["failure_rate"] = rate
    return rows


def _elements(
    table: Table,
    rows: Mapping[int, Mapping[str, Any]],
    parents: Mapping[int, Sequence[str]],
    problems: Problems,
    monitor: Monitor,
) -> dict[str, Element]:
    names = dict.fromkeys(given["name"] for given in rows.values())
    tree: dict[str, Element] = {}
    children, found, sound_forms = _children(table, parents) if parents else {}, 0, set()
    checks.check_evidence(table, problems)
    for row, given in monitor.each(rows.items()):
        name, kind, suggest = given["name"], given["type"], found < MAX_PROBLEMS_SHOWN
        inputs = children.get(name) or (split_inputs(given["inputs"], names) if "inputs" in given else ())
        faults: list[tuple[str, str]] = []
        # Most rows fill in the same cells as one before.
        if (form := (kind, *given)) not in sound_forms:
            faults += checks.column_problems(given, COLUMNS_OF[kind], table)
            sound_forms.update([form] if not faults and kind != "house" else [])
        element = _element(row, given, inputs)
        if "probability_formula" in given:
            try:
                element = replace(element, law=formulas.law_of(formulas.parse(given["probability_formula"])))
            except formulas.FormulaError as error:
                faults.append(("probability_formula", str(error)))
        if row in parents:
            faults += checks.parent_problems(name, parents[row], names, suggest)
        if kind in GATE_TYPES:
            faults += checks.input_problems(name, kind, inputs, element.k, names, suggest)
        elif name in children:
            what = f"{quoted(name)} is the parent of {listed_names(inputs)}, but of type {kind}."
            faults.append(("type", f"{what} Make it a gate, or give them another parent."))
        if tree.setdefault(name, element) is not element:
            cure = " To use an event twice, list it under both gates." if "type" in table.positions else ""
            faults.append(("name", f"{quoted(name)} is also the name of row {tree[name].row}. Rename one.{cure}"))
        if ";" in name:
            faults.append(("name", f"{quoted(name)} holds a semicolon, which separates inputs. Rename it."))
        if faults:
            problems.extend((table.problem(row, column, message) for column, message in faults), len(faults))
            found += len(faults)
    return tree


def _misplaced_rules(tree: Tree) -> Iterator[tuple[Element, str]]:
    rules = {name: each for name, each in tree.items() if each.type in RULE_TYPES}
    for gate in tree.values() if rules else ():
        for name in (each for each in gate.inputs if each in rules):
            what = f"{quoted(name)} is a {rules[name].type} gate, which has no output and stands outside the tree."
            yield gate, f"{what} Take it out of the inputs of {quoted(gate.name)}."
        for name in gate.inputs[1:] if gate.type == "fdep" else ():
            if name in tree and tree[name].type != "event":
                what = f"{quoted(name)} is of type {tree[name].type}, but only an event can depend on a trigger."
                yield gate, f"{what} List events in its place."


def _with_implied_dormancy(tree: dict[str, Element], table: Table) -> dict[str, Element]:
    """A gate written as a cold or a hot spare says what a blank dormancy of its spares means."""
    for gate in [each for each in tree.values() if each.type == "spare"]:
        word = spelling_key(table.raw.cells.at[gate.row, table.positions["type"]])
        for dormancy, spellings in ((0.0, COLD_SPARE), (1.0, HOT_SPARE)):
            under = subtrees(tree, gate.inputs[1:]) if word in map(spelling_key, spellings) else ()
            blank = [tree[name] for name in under if tree[name].type == "event" and tree[name].dormancy is None]
            tree |= {event.name: replace(event, dormancy=dormancy) for event in blank}
    return tree


def uses_parents(table: Table) -> bool:
    """Whether each row names the gate above it. Once any gate lists its inputs, only those count."""
    return "inputs" not in table.positions or not any(table.frame["inputs"].tolist())


def top_candidates(table: Table) -> list[str]:
    """The gates that no gate uses."""
    if "type" not in table.positions or _is_too_large(table, "parent" if uses_parents(table) else "inputs"):
        return []
    names = set(table.frame["name"].tolist())
    gates = table.frame[table.frame["type"].isin(GATE_TYPES)]
    used = {name for text in gates["inputs"].tolist() for name in split_inputs(text, names)}
    used.update(*_children(table, _parents(table, names)).values())
    return [name for name in gates.loc[~gates["type"].isin(RULE_TYPES), "name"].tolist() if name not in used]


def choose_top(tree: Tree, table: Table, wanted: str | None) -> str:
    gates = [name for name, element in tree.items() if element.inputs and not element.is_rule]
    if not gates:
        raise InputError(Problem('the tree has no gate. Add the top event as a row of type "or".', table.source))
    if wanted in gates:
        return wanted
    used = {name for gate in gates for name in tree[gate].inputs}
    tops = [gate for gate in gates if gate not in used]
    in_rules = {name for element in tree.values() if element.type in RULE_TYPES for name in element.inputs}
    tops = [gate for gate in gates if tree[gate].is_top] or [gate for gate in tops if gate not in in_rules] or tops
    if wanted:
        hint = did_you_mean(wanted, gates) or f" Choose {listed_names(tops, joiner='or')}."
        raise InputError(
            Problem(f"{quoted(wanted)} is no gate of this tree.{hint}", "Top event", kind=SETTING_QUESTION)
        )
    if len(tops) > 1:
        message = (
            f"no gate uses {listed_names(tops, joiner='or')}, so each could be the top event. "
            "Choose one as Top event, or list the others as inputs of a gate."
        )
        raise InputError(Problem(message, table.source, kind=SETTING_QUESTION, flag="--top NAME"))
    return tops[0]


def subtree(tree: Tree, top: str) -> list[str]:
    """`top` and everything below it, each after its inputs."""
    return subtrees(tree, [top])


def subtrees(tree: Tree, tops: Iterable[str]) -> list[str]:
    return bottom_up(tops, lambda name: tree[name].inputs)


def unused_name(wanted: str, taken: Container[str], pattern: str = "{} ({})") -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = pattern.format(wanted, number)
    return name


def _is_too_large(table: Table, links: str) -> bool:
    if len(table.frame) > limits.MAX_TREE_ROWS:
        return True
    text = "".join(table.frame[links].tolist())
    return text.count(";") + text.count(",") > limits.MAX_INPUTS


def _refuse_too_large(table: Table, links: str) -> None:
    if _is_too_large(table, links):
        limit = f"{limits.MAX_TREE_ROWS:,} rows and {limits.MAX_INPUTS:,} inputs"
        raise LimitError(Problem(f"the tree is past the limit of {limit}. Split it into parts.", table.source))


def _parents(table: Table, names: Container[str]) -> dict[int, tuple[str, ...]]:
    """By row."""
    cells = table.frame["parent"].items() if uses_parents(table) else ()
    return {row: split_inputs(text, names) for row, text in cells if text}


def _children(table: Table, parents: Mapping[int, Sequence[str]]) -> dict[str, tuple[str, ...]]:
    children = defaultdict(list)
    for row, name in zip(table.frame.index.tolist(), table.frame["name"].tolist(), strict=True):
        for parent in dict.fromkeys(parents.get(row, ())):
            children[parent].append(name)
    return {parent: tuple(names) for parent, names in children.items()}


@lru_cache(maxsize=256)
def _law(*parameters: tuple[str, Any]) -> Law:
    return Law(**dict(parameters))


def _element(row: int, given: Mapping[str, Any], inputs: tuple[str, ...]) -> Element:
    cells, parameters = {}, []
    for column, value in given.items():
        if column in _PLAIN_COLUMNS:
            cells[column] = value
        elif column in LAW_COLUMNS:
            parameters.append((column, value))
    if parameters:
        cells["law"] = _law(*parameters)
    if "failures" in given or "error_factor" in given:
        # The members of a CCF group are copies of one thing, so they share a draw.
        seed = ("group", given["ccf_group"]) if "ccf_group" in given else ("event", given["name"])
        seed = ("estimate", given["uncertainty_group"]) if "uncertainty_group" in given else seed
        cells["deviate"] = evidence.deviate_of(
            seed, given.get("failures", math.nan), given.get("error_factor", math.nan)
        )
    return Element(inputs=inputs, k=int(given.get("k", 0)), row=row, is_top="is_top" in given, **cells)
