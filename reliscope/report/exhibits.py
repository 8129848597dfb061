"""Which of its page's views each method shows in the report.

A method's `exhibits` module has `exhibits(result, context)`. A method without one still gets its
answer, result tables, inputs and explanation.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeAlias

import plotly.graph_objects as go

from engine.errors import ReliscopeError
from engine.project import Project
from reliscope import registry
from reliscope.declaration import Values
from reliscope.projects.outcome import Outcome
from reliscope.views.parts import Graph, ResultTable


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Equation:
    label: str
    latex: str


Exhibit: TypeAlias = go.Figure | Graph | ResultTable | Heading | Equation | str
"""A string is a paragraph of plain text."""


@dataclass(frozen=True)
class Context:
    values: Values
    project: Project
    outcomes: Sequence[Outcome]
    """Of all the methods that are covered."""
    left_out: set[str] = field(default_factory=set)
    """The titles of result tables that only list a chart's points, and so stay out. A method adds its own."""


def exhibits_of(outcome: Outcome, project: Project, covered: Sequence[Outcome]) -> list[Exhibit]:
    """The method's own choice, then those of its result tables that are not among them."""
    chosen = list[Exhibit]()
    if outcome.error:
        return chosen
    context = Context(outcome.values, project, covered)
    try:
        chosen.extend(_choice(outcome, context))
    except ReliscopeError as error:
        chosen.append(f"The remaining charts could not be worked out. {error}")
    titles = context.left_out | {each.title for each in chosen if isinstance(each, ResultTable)}
    tables = outcome.method.result_tables(outcome.result, outcome.values)
    further = [table for table in tables if table.title not in titles and len(table.frame)]
    shown = [each for each in chosen if not isinstance(each, ResultTable) or len(each.frame)]
    return [*shown, Heading("Further results"), *further] if shown and further else [*shown, *further]


def each_exhibit(outcome: Outcome, project: Project, covered: Sequence[Outcome]) -> Iterator[Exhibit]:
    """The method's own choice, one at a time, for who needs only the first of a kind."""
    with suppress(ReliscopeError):
        yield from _choice(outcome, Context(outcome.values, project, covered))


def _choice(outcome: Outcome, context: Context) -> Iterator[Exhibit]:
    if module := registry.optional_part(outcome.method.key, "exhibits"):
        yield from module.exhibits(outcome.result, context)
