"""The example project: one targeting system, seen by every method, with its links in use."""

import threading
from dataclasses import replace
from functools import cache
from typing import Any

from engine.project import Entry, Inputs, Project
from reliscope import registry
from reliscope.declaration import Example, Method
from reliscope.projects.inputs import example_inputs, inputs_of
from reliscope.projects.links import sources_of
from reliscope.projects.outcome import Outcome
from reliscope.projects.solving import Solver

NAME = "Example: targeting system"
_SOLVING = threading.Lock()


@cache
def example_project() -> Project:
    inputs = {m.key: example_inputs(m, _part(m)) for m in registry.load_all()}
    notes = "The tools' rates and the profiles are a published example. Everything else is illustrative."
    return Project(inputs, NAME, notes)


def example_outcome(method: Method[Any], inputs: Inputs) -> Outcome | None:
    """The example project's, if these inputs still share a table with it. It is solved once for all visitors."""
    is_shared = not set(inputs.tables).isdisjoint(example_project().inputs[method.key].tables)
    if not is_shared:
        return None
    # The server starts on it at once, and its first visitor must not do the same work beside that.
    with _SOLVING:
        return _example_solver().outcome(method)


@cache
def _example_solver() -> Solver:
    return Solver(example_project())


def without_orphans(project: Project, keep: str = "") -> Project:
    """Untouched example data whose sources are gone gives way, so that it never shows a broken link.

    `keep` is the method whose inputs the user has just chosen.
    """
    changed = True
    while changed:
        changed = False
        for method in registry.load_all():
            inputs = inputs_of(project, method)
            if (
                method.key == keep
                or not inputs.entries
                or not all(entry.example and not entry.edited for entry in inputs.entries)
            ):
                continue
            if not all(_is_in_the_example(project, key) for key in sources_of(project, method)):
                project, changed = project.with_inputs(method.key, _stand_in(method, inputs)), True
    defining = [method.key for method in registry.load_all() if any(each.fits_project for each in method.examples)]
    is_hers = any(
        not e.example and not e.table.is_blank for each in project.inputs.values() for e in each.entries if _is_main(e)
    )
    if project.name == NAME and (is_hers or not all(_is_in_the_example(project, key) for key in defining)):
        return replace(project, name="", notes="" if project.notes == example_project().notes else project.notes)
    return project


def _is_main(entry: Entry) -> bool:
    """Of a method that stands alone. Her own actions may well be tried on the example."""
    return any(entry.table.key == spec.key for m in registry.load_all() if not m.needs for spec in m.main_tables)


def _part(method: Method[Any]) -> Example:
    return method.project_example or method.examples[0]


def _stand_in(method: Method[Any], inputs: Inputs) -> Inputs:
    """A method that builds on another has no example that stands alone. It keeps only the settings that were typed."""
    example = method.examples[0]
    if not method.needs:
        return example_inputs(method, example)
    return Inputs((), {name: text for name, text in inputs.settings.items() if text != example.settings.get(name)})


def _is_in_the_example(project: Project, key: str) -> bool:
    method = registry.load(key)
    titles = {_part(method).title, *(example.title for example in method.examples if example.fits_project)}
    main = {spec.key for spec in method.main_tables}
    return any(entry.example in titles and entry.table.key in main for entry in inputs_of(project, method).entries)
