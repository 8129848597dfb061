"""A reliability block diagram, and the fault tree that says the same."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.errors import InputError, Option, Problem, Problems, did_you_mean, listed_names, quoted
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.names import split_inputs
from engine.fault_tree.tree import SETTING_QUESTION, Element, read_events, unused_name
from engine.fault_tree.walks import CycleError, bottom_up
from engine.limits import MAX_PROBLEMS_SHOWN
from engine.tables.table import Table

ENDS = ("any", "all")
_START = ("start", "none", "-", "–", "—", "n/a")


@dataclass(frozen=True, eq=False)
class Blocks:
    after: Mapping[str, tuple[str, ...]]
    """Each block's predecessors, which also come before it here."""
    needed: Mapping[str, int]
    """How many of them must work through."""
    ends: tuple[str, ...]
    needs_all_ends: bool


def read_blocks(table: Table, ends: str | None, monitor: Monitor) -> tuple[Blocks, dict[str, Element]]:
    """A block is an event. The gates come after them, and the top event last."""
    problems = Problems()
    tree = read_events(table, problems, monitor)
    after, needed = _links(table, tree, problems)
    try:
        order = bottom_up(after, after.__getitem__)
    except CycleError as cycle:
        loop = " → ".join(map(quoted, reversed(cycle.loop)))
        message = f"these blocks form a loop: {loop}. A block cannot come after itself, so remove one of these links."
        problems.add(table.problem(tree[str(cycle.loop[-2])].row, "comes_after", message))
    problems.raise_any()
    last = _ends(after)
    if len(last) > 1 and ends not in ENDS:
        message = (
            f"no block comes after {listed_names(last, joiner='or')}. Does the system work as long as any one of them "
            "does, or does it need all?"
        )
        options = (
            Option("Any one is enough", setting=("ends", "any")),
            Option("All are needed", setting=("ends", "all")),
        )
        flag = "--ends any or --ends all"
        raise InputError(Problem(message, table.source, kind=SETTING_QUESTION, flag=flag, options=options))

    def gate(wanted: str, inputs: list[str], failures: int) -> str:
        name = unused_name(wanted, tree)
        kind = "or" if failures == 1 else "and" if failures == len(inputs) else "atleast"
        tree[name] = Element(name, kind, tuple(inputs), failures if kind == "atleast" else 0)
        return name

    cut_off: dict[str, str] = {}
    for name in monitor.each(order):
        feeds = [cut_off[each] for each in after[name]]
        if len(feeds) > 1:
            feeds = [gate(f"Not enough reaches {name}", feeds, len(feeds) - needed[name] + 1)]
        cut_off[name] = gate(f"No way through {name}", [name, *feeds], 1) if feeds else name
    gate("System failure", [cut_off[name] for name in last], 1 if ends == "all" else len(last))
    return Blocks({name: after[name] for name in order}, needed, last, ends == "all"), tree


def _ends(after: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    followed = {name for names in after.values() for name in names}
    return tuple(name for name in after if name not in followed)


def _links(
    table: Table, names: Mapping[str, object], problems: Problems
) -> tuple[dict[str, tuple[str, ...]], dict[str, int]]:
    """A predecessor is given by its name or, as in a project plan, by its number."""
    frame, after, needed, faults = table.frame, {}, {}, 0
    numbered = {number: name for number, name in zip(frame["number"], frame["name"], strict=True) if number}
    is_repeated = frame["number"].duplicated() & (frame["number"] != "")
    for row in frame.index[is_repeated]:
        problems.add(table.problem(row, "number", "an earlier block has this number too. Give each its own."))
    for row, name, text, k in zip(frame.index, frame["name"], frame["comes_after"], frame["k"].fillna(0), strict=True):
        before = []
        for each in split_inputs(text, names):
            if each in names and numbered.get(each, each) != each:
                message = f"{quoted(each)} is the name of one block and the number of another. Rename the first."
                problems.add(table.problem(row, "comes_after", message))
            elif each in names or each in numbered:
                before.append(numbered.get(each, each))
            elif each.casefold() not in _START or text != each:
                hint = did_you_mean(each, names) if (faults := faults + 1) <= MAX_PROBLEMS_SHOWN else ""
                what = f"{quoted(name)} comes after {quoted(each)}, but no block has that name."
                problems.add(table.problem(row, "comes_after", f"{what}{hint} Correct it, or add a row for it."))
        after[name], needed[name] = tuple(dict.fromkeys(before)), int(k) or 1
        if needed[name] > max(len(after[name]), 1) and not faults:
            what = f"{quoted(name)} needs {needed[name]} of the blocks that it comes after, but has {len(after[name])}."
            problems.add(table.problem(row, "k", f"{what} Lower k, or list more under Comes after."))
    return after, needed
