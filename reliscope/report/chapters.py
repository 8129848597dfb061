"""One method's chapter: its exhibits as blocks for the template, and its inputs."""

import re
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from engine.project import Entry
from reliscope.projects.links import linked_values
from reliscope.report import drawing, typesetting
from reliscope.report.assumptions import settings_of
from reliscope.report.exhibits import Equation, Exhibit, Heading, exhibits_of
from reliscope.report.plotting import plot
from reliscope.report.scope import filled_entries, is_untouched
from reliscope.report.standing import Finding, Standing
from reliscope.report.tabulating import MOST_INPUT_ROWS, PrintedTable, input_sheet, result_sheet
from reliscope.views.parts import Graph, ResultTable

MOST_INPUT_TABLES = 20
_NEEDS_A_MOUSE = re.compile(r"(?<=\.) (Click|Hover) [^.]*\.")


@dataclass(frozen=True)
class Block:
    kind: str
    """Which part of the template shows it."""
    content: Any
    title: str = ""
    caption: str = ""


@dataclass(frozen=True)
class Chapter:
    finding: Finding
    blocks: list[Block]
    settings: list[tuple[str, str]]
    blank_settings: list[str]
    inputs: list[PrintedTable]
    inputs_cut: str
    explanation: Markup


def chapter_of(finding: Finding, standing: Standing) -> Chapter:
    method, project = finding.method, standing.project
    entries, settings = filled_entries(project, method), settings_of(finding, standing)
    sheets = [input_sheet(method, entry, _mark(entry)) for entry in entries[:MOST_INPUT_TABLES]]
    if finding.outcome.upstream.links:
        sheets.append(result_sheet(linked_values(finding.outcome), MOST_INPUT_ROWS))
    cut = f"Cut after the first {MOST_INPUT_TABLES} of {len(entries):,} tables. The project file has them all."
    return Chapter(
        finding,
        [
            _block(exhibit)
            for exhibit in exhibits_of(finding.outcome, project, [each.outcome for each in standing.findings])
        ],
        [(label, text) for label, text in settings if text],
        [label for label, text in settings if not text],
        sheets,
        cut if len(entries) > MOST_INPUT_TABLES else "",
        typesetting.explanation(method.explanation),
    )


def _mark(entry: Entry) -> str:
    return "Example data" if is_untouched(entry) else "Example data, edited" if entry.example else ""


def _block(exhibit: Exhibit) -> Block:
    if isinstance(exhibit, str):
        return Block("paragraph", exhibit)
    if isinstance(exhibit, Heading):
        return Block("heading", exhibit.text)
    if isinstance(exhibit, Equation):
        return Block("formula", typesetting.mathml(exhibit.latex, "block"), exhibit.label)
    if isinstance(exhibit, ResultTable):
        return Block("table", result_sheet(exhibit))
    if isinstance(exhibit, Graph):
        return Block("graph", drawing.svg(exhibit), exhibit.title, _for_paper(exhibit.caption))
    chart = plot(exhibit)
    return Block("chart", chart, chart.title, _for_paper(chart.subtitle))


def _for_paper(caption: str) -> str:
    return _NEEDS_A_MOUSE.sub("", caption)
