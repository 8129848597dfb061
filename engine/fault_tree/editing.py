"""Changes to a tree's structure, made in its table. Each returns sound text, or raises InputError."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from engine.errors import InputError, quoted
from engine.fault_tree.causes import find_causes
from engine.fault_tree.tables import RULE_TYPES, TREE
from engine.fault_tree.tree import COLUMNS_OF, read_tree, subtree, uses_parents
from engine.fault_tree.walks import bottom_up
from engine.links import LinkedValue
from engine.tables.checking import check
from engine.tables.editing import default_heading, edited, with_every_column
from engine.tables.headings import bindings_of
from engine.tables.links import links_in
from engine.tables.raw import RawTable
from engine.tables.table import Table


@dataclass(frozen=True)
class ElementInput:
    """A row as the user has described it."""

    name: str
    type: str
    inputs: Sequence[str] = ()
    """A name that no row has yet becomes a new event."""
    cells: Mapping[int, str] = field(default_factory=dict)
    """Other cells, by their position in `Editor.raw`."""


def starter_table() -> RawTable:
    """The smallest sound tree, so that the picture has a gate to build on."""
    headings = [default_heading(column) for column in TREE.columns if not column.on_request]
    rows = [("Top event", "or", "First cause"), ("First cause", "event")]
    padded = [[*row, *[""] * (len(headings) - len(row))] for row in rows]
    return RawTable.from_rows(TREE.key, TREE.title, headings, padded)


class Editor:
    def __init__(self, table: Table, top: str = "") -> None:
        self._top = top
        self.raw = with_every_column(table.raw, TREE)
        self._added_dormancy = None if "dormancy" in table.positions else len(self.raw.headings)
        if self._added_dormancy:
            self.raw = self.raw.with_new_column(default_heading(TREE["dormancy"]))
        self.tree = read_tree(table)
        self.columns = {binding.position: binding.column for binding in bindings_of(self.raw, TREE)}
        self._position = {column.name: position for position, column in self.columns.items()}
        self._row = {name: row for row, name in enumerate(self.tree)}
        if uses_parents(table):
            cleared = {self._position["parent"]: ""}
            rows = {self._row[name]: self._inputs(each.inputs) | cleared for name, each in self.tree.items()}
            self.raw = edited(self.raw, rows, (), ())
        self._linked = {link: table.frame.at[row, link.column] for row, link in links_in(table.raw, TREE)}

    def cell(self, name: str, position: int) -> str:
        return self.raw.cells[position].iloc[self._row[name]]

    def add(self, gate: str, draft: ElementInput) -> RawTable:
        """Adds a new row as an input of `gate`, or beside the tree if it has no output."""
        if draft.name in self.tree:
            raise InputError(f"{quoted(draft.name)} already exists. Choose another name, or add it as a shared input.")
        changes = {self._row[gate]: self._inputs([*self.tree[gate].inputs, draft.name])}
        changes = {} if draft.type in RULE_TYPES else changes
        return self._applied(changes, [self._cells(draft), *self._new_events(draft)])

    def share(self, gate: str, name: str) -> RawTable:
        """Makes an existing row an input of `gate` too."""
        return self._applied({self._row[gate]: self._inputs([*self.tree[gate].inputs, name])})

    def change(self, name: str, draft: ElementInput) -> RawTable:
        """Rewrites a row. The gates that use it follow a new name, and what it no longer needs is deleted."""
        changes = {
            self._row[gate.name]: self._inputs([draft.name if each == name else each for each in gate.inputs])
            for gate in self.tree.values()
            if name in gate.inputs and name != draft.name
        }
        changes[self._row[name]] = self._cells(draft)
        return self._applied(changes, self._new_events(draft), self._orphans(name, draft.inputs))

    def remove(self, gate: str, name: str) -> RawTable:
        """Takes an input from `gate`, and deletes the rows that nothing else uses."""
        kept = [each for each in self.tree[gate].inputs if each != name]
        if not kept:
            raise InputError(f"{quoted(name)} is the only input of {quoted(gate)}. Add another first, or change it.")
        return self._applied({self._row[gate]: self._inputs(kept)}, deleted=self._orphans(gate, kept))

    def delete(self, rule: str) -> RawTable:
        """Deletes a gate that stands outside the tree, and the rows that only it uses."""
        return self._applied({}, deleted=[self._row[rule], *self._orphans(rule, ())])

    def _inputs(self, names: Sequence[str]) -> dict[int, str]:
        return {self._position["inputs"]: "; ".join(names)}

    def _cells(self, draft: ElementInput) -> dict[int, str]:
        if not draft.name.strip():
            raise InputError("The name is blank. Enter one.")
        allowed = ("description", *COLUMNS_OF[draft.type])
        cleared = {position: "" for position, column in self.columns.items() if column.name not in allowed}
        named = {self._position["name"]: draft.name, self._position["type"]: draft.type}
        return {**draft.cells, **self._inputs(draft.inputs), **cleared, **named}

    def _new_events(self, draft: ElementInput) -> list[dict[int, str]]:
        return [
            self._cells(ElementInput(name, "event"))
            for name in draft.inputs
            if name not in self.tree and name != draft.name
        ]

    def _orphans(self, gate: str, kept: Sequence[str]) -> list[int]:
        below = set(subtree(self.tree, gate)) - {gate}
        # A trigger may be the top event itself, which no gate needs.
        tops = [name for name in self.tree[gate].inputs if self.tree[name].is_top or name == self._top]
        below -= set(tops if self.tree[gate].is_rule else ())
        needed = bottom_up(
            [*(name for name in self.tree if name not in below), *(name for name in kept if name in below)],
            lambda name: () if name == gate else self.tree[name].inputs,
        )
        return [self._row[name] for name in below.difference(needed)]

    def _applied(
        self,
        changes: Mapping[int, Mapping[int, str]],
        added: Sequence[Mapping[int, str]] = (),
        deleted: Sequence[int] = (),
    ) -> RawTable:
        raw = edited(self.raw, changes, added, deleted)
        if self._added_dormancy and (raw.cells[self._added_dormancy] == "").all():
            raw = raw.keeping_columns(range(self._added_dormancy))
        try:
            # Only the project can say what a new link is worth, and it will once the edit is in.
            table = check(raw, TREE, lambda link: LinkedValue(self._linked.get(link, 0.0)))
            find_causes(read_tree(table), table)
        except InputError as error:
            # The user sees a form, in which a file and a row would mean nothing.
            raise InputError(*(replace(problem, source="", row=None) for problem in error.problems)) from None
        return raw
