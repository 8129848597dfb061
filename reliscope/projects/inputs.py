"""A method's inputs in a project, and what an example or an upload does to them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from engine.links import LinkedValue
from engine.project import Entry, Inputs, Project
from engine.tables.checking import check
from engine.tables.raw import RawTable
from engine.tables.spec import Kind
from engine.tables.table import Table
from reliscope import paths, registry
from reliscope.declaration import Example, Method
from reliscope.projects.outcome import Outcome


@cache
def example_inputs(method: Method[Any], example: Example) -> Inputs:
    raws = registry.find_in_files([paths.SAMPLE_DATA / file for file in example.files], [method])
    specs = method.specs
    # Only the text is kept, so any value will do for a link.
    tables = (
        check(replace(raw, source=specs[raw.key].title), specs[raw.key], lambda link: LinkedValue(0.5)) for raw in raws
    )
    return Inputs(
        tuple(Entry(raw, example.title) for table in tables for raw in _kept(method, table)), example.settings
    )


def inputs_of(project: Project, method: Method[Any]) -> Inputs:
    return project.inputs.get(method.key) or example_inputs(method, method.examples[0])


def example_label(inputs: Inputs) -> str:
    """Says how far these inputs are example data; empty if they are all the user's own."""
    examples = [entry for entry in inputs.entries if entry.example]
    if not examples:
        return ""
    is_mixed = any(not entry.example and not entry.table.is_blank for entry in inputs.entries)
    is_edited = any(entry.edited for entry in examples)
    state = "Partly example data" if is_mixed else "Example data, edited" if is_edited else "Example data"
    return f"{state}: {examples[0].example}"


def with_upload(method: Method[Any], inputs: Inputs, uploaded: Sequence[RawTable]) -> Inputs:
    """Uploaded tables replace those of their kind. The example's leftovers never mix with a user's main table."""
    keys = {raw.key for raw in uploaded}
    if not keys.isdisjoint(alternatives := [spec.key for spec in method.alternatives]):
        keys.update(alternatives)
    kept = inputs.without(*keys).entries
    settings = inputs.settings
    if not keys.isdisjoint(spec.key for spec in method.main_tables):
        kept = tuple(entry for entry in kept if not entry.example)
        settings = settings_for_new_data(method, inputs)
    return Inputs((*kept, *map(Entry, uploaded)), settings)


def settings_for_new_data(method: Method[Any], inputs: Inputs) -> dict[str, str]:
    """The settings that outlast the main table. A target that the user never typed must not pass for hers."""
    stale = {setting.name for setting in method.settings if setting.follows_data}
    main = {spec.key for spec in method.main_tables}
    if title := next((entry.example for entry in inputs.entries if entry.example and entry.table.key in main), ""):
        # The example project has the targets of each method's first example.
        given = next((example for example in method.examples if example.title == title), method.examples[0]).settings
        unedited = (each for each in method.settings if inputs.settings.get(each.name) == given.get(each.name))
        # A text, such as a date or a name, is about the example's own rows.
        stale |= {each.name for each in unedited if each.verdict_only or each.column.kind is Kind.TEXT}
    return {name: text for name, text in inputs.settings.items() if name not in stale}


def settled(method: Method[Any], inputs: Inputs, uploaded: Sequence[RawTable], outcome: Outcome) -> Inputs:
    """The inputs once an upload is accepted: its tables tidied, and numbered as the editor numbers them."""

    def settle(entry: Entry) -> list[Entry]:
        if entry.table not in uploaded:
            return [entry]
        table = outcome.checked.get(entry.table)
        return [
            Entry(raw) for raw in (_kept(method, table) if table else [method.for_storing(entry.table).renumbered()])
        ]

    return replace(inputs, entries=tuple(new for entry in inputs.entries for new in settle(entry)))


def _kept(method: Method[Any], table: Table) -> list[RawTable]:
    return [method.for_storing(raw).renumbered() for raw in method.split(method.for_editing(table))]
