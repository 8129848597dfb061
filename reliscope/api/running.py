"""One method on some tables, outside a project. The command line and the Python API both go this way."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias

from engine.errors import InputError, did_you_mean, listed_names, quoted
from engine.progress import Progress
from engine.project import Entry, Inputs
from engine.tables.checking import check_all
from engine.tables.formats.frames import cell_text
from engine.tables.raw import DecimalMark
from engine.tables.reading import Choices, Source, as_sources, identified, with_decimal
from engine.tables.roles import read_choices
from engine.tables.shapes import plain_tables
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.evaluation import evaluate
from reliscope.projects.outcome import Outcome, Upstream

Tables: TypeAlias = Source | Iterable[Source]
Number = float | str
"""A number, or text as a cell would take it: "99.9%", "30 min"."""
Columns = Mapping[str, str | Sequence[str]]
"""By role, such as "MTBF (days)" or "ignore", the heading or headings that have it."""


def run(
    method: Method[Any],
    tables: Sequence[Tables],
    settings: Mapping[str, object],
    decimal: DecimalMark | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    needed: Mapping[str, Outcome] | None = None,
    on_notes: Callable[[Sequence[str]], None] = lambda notes: None,
) -> Outcome:
    """Raises what stands in the way of a result. A setting that is None keeps its default."""
    names = [setting.name for setting in method.settings]
    if unknown := next((name for name in settings if name not in names), None):
        raise InputError(f"{method.title} has no setting {quoted(unknown)}.{did_you_mean(unknown, names)}")
    typed = {name: _text(value) for name, value in settings.items() if value is not None}
    method.read_settings(typed)
    sources = [source for each in tables for source in as_sources(each)]
    if not sources and not method.needs:
        raise InputError(f"{method.title} needs a table. Give a path, an open file or a DataFrame.")
    pairs = [
        (role, each)
        for role, named in (columns or {}).items()
        for each in ([named] if isinstance(named, str) else named)
    ]
    choices = Choices(read_choices(pairs, method.tables), encoding or "")
    sheets = registry.find_sheets_in(sources, [method], choices)
    headings = [key for sheet in sheets for key in sheet.column_keys]
    if absent := next((each for _, each in pairs if " ".join(each.split()) not in headings), None):
        cure = did_you_mean(absent, headings) or f" The headings are {listed_names(headings, 12)}."
        raise InputError(f"No table has a column headed {quoted(absent)}.{cure}")
    applied = {key for sheet in sheets for key in sheet.read_as}
    if idle := next(((role, each) for role, each in pairs if " ".join(each.split()) not in applied), None):
        title = next(
            (method.specs[s.key].title for s in sheets if s.key and " ".join(idle[1].split()) in s.column_keys), ""
        )
        if title:
            raise InputError(
                f"{quoted(idle[1])} is in the {title} table, which has no {quoted(idle[0])}. Choose another role."
            )
    plain = [raw for sheet in sheets for raw in plain_tables(sheet, method.tables)]
    raws = with_decimal(identified(plain, method.tables), decimal)
    checked = check_all(raws, method.specs)
    on_notes([note for table in checked for note in table.notes])
    inputs, upstream = Inputs(tuple(map(Entry, raws)), typed), Upstream(needed=needed or {})
    outcome = evaluate(method, inputs, upstream, dict(zip(raws, checked, strict=True)), Progress())
    if outcome.error:
        raise outcome.error
    on_notes(outcome.result.notes)
    return outcome


def _text(value: object) -> str:
    # As a cell, a NaN would be a blank, and a target would silently be none.
    return "NaN" if isinstance(value, Real) and value != value else cell_text(value)
