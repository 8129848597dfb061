"""What makes a project the same project: what its file spells out, its fingerprint, and its content."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from engine.lazy import weak_cache
from engine.progress import Progress
from engine.project import Inputs, Project, json_file, load_project
from engine.project.equivalence import content_digest
from engine.project.version_1 import newly_used
from reliscope import paths, registry
from reliscope.projects.inputs import inputs_of
from reliscope.projects.links import all_sources
from reliscope.projects.solving import Solver


def with_examples_of_version_1(project: Project) -> Project:
    """A file that leaves out one of the first six methods means its example of that time, whatever today's is."""
    return replace(project, inputs={**_examples_of_version_1(), **project.inputs})


def completed(project: Project) -> Project:
    """As it is stored: with every example that a figure can rest on, so that later examples cannot change it.

    A newer method that the project does not use stays out, or adding a method would change every fingerprint.
    """
    keys = {*_examples_of_version_1(), *project.inputs}
    if not keys.issuperset(registry.names()):
        keys = keys.union(*(all_sources(project, registry.load(key)) for key in keys))
    return replace(project, inputs={m.key: inputs_of(project, m) for m in registry.load_all() if m.key in keys})


@weak_cache
def fingerprint_of(project: Project) -> str:
    return json_file.fingerprint(completed(project))


def content_of(project: Project) -> str:
    """Equal for projects that hold the same data, also where their fingerprints differ."""
    return content_digest(completed(project), registry.table_specs())


def has_newly_used_columns(project: Project) -> bool:
    specs = registry.table_specs()
    return any(newly_used(raw, specs[raw.key]) for inputs in project.inputs.values() for raw in inputs.tables)


def answers_have_changed(project: Project, progress: Progress) -> bool:
    """Whether the release that stored it gave other figures. An approval of those is none of today's."""
    solver = Solver(project, progress)
    return any(solver.outcome(registry.load(key)).has_changed_since_stored for key in project.inputs)


@cache
def _examples_of_version_1() -> Mapping[str, Inputs]:
    return load_project((paths.PACKAGE / "projects" / "version_1_examples.json").read_bytes()).inputs
