"""Joins what two tabs have done to one project: a three-way merge, table by table and setting by setting."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from engine.project import Entry, Inputs, Project
from engine.project.schema import MAX_SCENARIOS, stored_table
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.inputs import inputs_of

Part = TypeVar("Part")
_Three = Sequence[Part]
"""As it was when both last agreed, as it is here, and as it is in the other tab."""


def merged(base: Project, mine: Project, theirs: Project) -> tuple[Project, list[str]]:
    """Both sides' changes, and the parts that both have changed in different ways. Those stay as in `mine`."""
    merge, three = _Merge(), (base, mine, theirs)
    inputs = {
        method.key: merge.inputs(method, [inputs_of(each, method) for each in three])
        for method in registry.load_all()
        if any(method.key in each.inputs for each in three)
    }
    scenarios = {
        name: kept
        for name in {**mine.scenarios, **theirs.scenarios}
        if (kept := merge.part(f"the scenario {name}", [each.scenarios.get(name) for each in three])) is not None
    }
    if len(scenarios) > MAX_SCENARIOS:
        scenarios = dict(mine.scenarios)
        merge.clashes.append("the scenarios")
    name = merge.part("the name", [each.name for each in three])
    return Project(inputs, name, merge.part("the notes", [each.notes for each in three]), scenarios), merge.clashes


def reusing(project: Project, earlier: Project) -> Project:
    """`project`, built from those tables of `earlier` that it shares, so that their results are reused."""
    inputs = {}
    for key, new in project.inputs.items():
        old = earlier.inputs.get(key, new)
        entries = tuple(next((each for each in old.entries if is_same(each, entry)), entry) for entry in new.entries)
        # Two equal tables must stay two objects, since an edit finds its table by identity.
        entries = entries if len(set(entries)) == len(entries) else new.entries
        inputs[key] = old if is_same(old, new) else Inputs(entries, new.settings)
    return Project(inputs, project.name, project.notes, project.scenarios)


def is_same(one: Any, other: Any) -> bool:
    """Whether two projects, or two parts of projects, would be stored alike."""
    if one is other:
        return True
    if isinstance(one, Entry) and isinstance(other, Entry):
        mine, theirs = one.table.cells, other.table.cells
        if stored_table(one) != stored_table(other) or len(mine) != len(theirs):
            return False
        return all((mine[position].array == theirs[position].array).all() for position in mine)
    if isinstance(one, Project | Inputs) and isinstance(other, Project | Inputs):
        return is_same(vars(one), vars(other))
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(is_same(one[key], other[key]) for key in one)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    return bool(one == other)


class _Merge:
    def __init__(self) -> None:
        self.clashes: list[str] = []

    def part(self, what: str, three: _Three[Part], finer: Callable[[], Part | None] = lambda: None) -> Part:
        """`finer` merges a part that both have changed piece by piece, if it can."""
        base, mine, theirs = three
        if is_same(theirs, base) or is_same(theirs, mine):
            return mine
        if is_same(mine, base):
            return theirs
        if (joined := finer()) is not None:
            return joined
        if what not in self.clashes:
            self.clashes.append(what)
        return mine

    def inputs(self, method: Method[Any], three: _Three[Inputs]) -> Inputs:
        def finer() -> Inputs:
            settings = {
                setting.name: self.part(
                    f"“{setting.column.label}” on {method.title}", [each.settings.get(setting.name) for each in three]
                )
                for setting in method.settings
            }
            entries = [each.entries for each in three]
            tables = self.part(f"the tables of {method.title}", entries, lambda: self._by_kind(method, entries))
            return Inputs(tables, {name: text for name, text in settings.items() if text is not None})

        return self.part(method.title, three, finer)

    def _by_kind(self, method: Method[Any], three: _Three[tuple[Entry, ...]]) -> tuple[Entry, ...] | None:
        base, mine, theirs = (dict.fromkeys(entry.table.key for entry in each).keys() for each in three)
        # Each side has put another form of the same data in place, and the method can take only one.
        alternatives = {spec.key for spec in method.alternatives}
        if mine & alternatives != theirs & alternatives and all(
            (kinds - base) & alternatives for kinds in (mine, theirs)
        ):
            return None
        kinds = dict.fromkeys([*mine, *theirs])
        return tuple(entry for kind in kinds for entry in self._kind(method, kind, three))

    def _kind(self, method: Method[Any], kind: str, three: _Three[tuple[Entry, ...]]) -> tuple[Entry, ...]:
        what = f"the table {method.specs[kind].title}"
        groups = [tuple(entry for entry in each if entry.table.key == kind) for each in three]

        def one_by_one() -> tuple[Entry, ...] | None:
            if len({tuple(method.part_name(entry.table) for entry in group) for group in groups}) > 1:
                return None
            return tuple(self.part(what, entries) for entries in zip(*groups, strict=True))

        return self.part(what, groups, one_by_one)
