"""What a view hands to a page. Every text in here is plain: whoever shows it escapes it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reliscope.views import formats as number_formats
from reliscope.views.verdicts import Estimate
from reliscope.views.verdicts import Verdict as Verdict

Format = Callable[[Any], str]
UNNAMED = "Unnamed project"
NO_RESULT = {"Result": "none"}
"""Stands for the readings of an answer that is missing."""


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str = ""
    help: str = ""


@dataclass(frozen=True)
class ToDo:
    text: str
    cost: str = ""
    """Empty for a step that has no price."""
    helps: tuple[str, ...] = ()
    """The titles of the targets."""


@dataclass(frozen=True)
class PlanSummary:
    """A plan across the project's targets, for the Overview and the report."""

    cost: str
    to_do: tuple[ToDo, ...]
    """Best value first."""
    verdicts: Mapping[str, Verdict]
    """By the target's title, each with its figure `today` and as `planned`."""


@dataclass(frozen=True)
class Answer:
    headline: str
    action: str
    """What to do first."""
    figures: tuple[KeyFigure, ...]
    verdict: Verdict | None = None
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """What a reader must know before she trusts the figures."""
    confidence: tuple[KeyFigure, ...] = ()
    """The interval and the chance of meeting the target, for where there is no room for the remark on them."""
    more_verdicts: tuple[Verdict, ...] = ()
    """For a method with several targets."""
    remedy: tuple[tuple[str, ...], Estimate] | None = None
    """Steps without a price towards a missed target, and the figure that they give. The plan lists them."""
    plan: PlanSummary | None = None

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        return (self.verdict, *self.more_verdicts) if self.verdict else self.more_verdicts

    @property
    def readings(self) -> dict[str, str]:
        """The verdict and every figure by label, to compare two answers."""
        verdicts = {
            f"Target: {each.measure}" if self.more_verdicts else "Target": str(each).removeprefix("Target ")
            for each in self.verdicts
        }
        return verdicts | {figure.label: figure.value for figure in (*self.figures, *self.confidence)}


@dataclass(frozen=True, eq=False)
class ResultTable:
    title: str
    frame: pd.DataFrame
    """With full precision, as it is downloaded."""
    formats: Mapping[str, Format] = field(default_factory=dict)
    help: Mapping[str, str] = field(default_factory=dict)
    complements: Mapping[str, str] = field(default_factory=dict)
    """Columns of probabilities near 1, each with the column that holds 1 minus it."""

    def texts(self, rows: int) -> pd.DataFrame:
        """The first rows, as a person reads them."""
        shown = self.frame.head(rows)
        texts = {name: list(map(self.formats.get(name, str), shown[name])) for name in shown}
        for name, complement in self.complements.items():
            texts[name] = list(map(number_formats.probability, shown[name], shown[complement]))
        return pd.DataFrame(texts, index=shown.index, dtype=object)


@dataclass(frozen=True)
class Node:
    key: str
    label: str
    style: Mapping[str, Any] = field(default_factory=dict)
    """Node options of vis-network, such as shape, color, level, x and y."""


@dataclass(frozen=True)
class Edge:
    source: str
    target: str
    label: str = ""
    style: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Graph:
    title: str
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    height: int = 420
    options: Mapping[str, Any] = field(default_factory=dict)
    """Options of vis-network. Without a layout here, the nodes stay at their x and y."""
    caption: str = ""
