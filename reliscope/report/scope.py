"""Which methods a report covers, and whose data each of them runs on."""

from dataclasses import dataclass
from typing import Any

from engine.lazy import weak_cache
from engine.project import Entry, Project
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.inputs import inputs_of
from reliscope.projects.links import all_sources


@dataclass(frozen=True)
class Scope:
    covered: tuple[Method[Any], ...]
    own: frozenset[str]
    """The keys of the methods that run on the user's data."""
    left_out: tuple[Method[Any], ...]

    @property
    def is_example(self) -> bool:
        return not self.own


# The Overview asks on every rerun.
@weak_cache
def scope_of(project: Project) -> Scope:
    """The methods that the user has put data into, and their sources. With no data of hers, the examples."""
    every = registry.load_all()
    own = frozenset(method.key for method in every if is_own(project, method))
    keys = {method.key for method in every if method.key in own or _is_shown(project, method, bool(own))}
    keys.update(*(all_sources(project, method) for method in every if method.key in keys))
    return Scope(tuple(m for m in every if m.key in keys), own, tuple(m for m in every if m.key not in keys))


def filled_entries(project: Project, method: Method[Any]) -> list[Entry]:
    return [entry for entry in inputs_of(project, method).entries if not entry.table.is_blank]


def is_untouched(entry: Entry) -> bool:
    return bool(entry.example) and not entry.edited


def is_own(project: Project, method: Method[Any]) -> bool:
    entries = filled_entries(project, method)
    if not entries:
        # A method that builds on another can answer from its settings alone. An example leaves its settings behind.
        typed = method.setting_texts(inputs_of(project, method).settings)
        leftovers = [method.setting_texts(settings) for settings in ({}, *(e.settings for e in method.examples))]
        return bool(method.needs) and typed not in leftovers
    touched = [entry for entry in entries if not is_untouched(entry)]
    # A side table, such as a plan tried on the example's subsystems, does not make the example the user's system.
    main = {spec.key for spec in method.main_tables}
    return len(touched) == len(entries) or any(entry.example or entry.table.key in main for entry in touched)


def _is_shown(project: Project, method: Method[Any], has_own_data: bool) -> bool:
    return any(not (has_own_data and is_untouched(entry)) for entry in filled_entries(project, method))
