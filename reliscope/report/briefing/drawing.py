"""Text, tables and bullet charts on a slide. Places are in inches."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from pptx.dml.color import RGBColor
from pptx.enum.shapes import MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from reliscope.views import bullets, charts
from reliscope.views.text import printable
from reliscope.views.verdicts import Verdict

INK, FAINT, RULE, PALE, WHITE, AMBER = "#1c2430", charts.SLATE, "#d5dae1", "#f1f3f6", "#ffffff", "#855000"
# The width of an average letter, and the height of a line with its share of the gaps, over the font's size.
_LETTER, _LINE = 0.52, 1.25
_GAP_POINTS = 6


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def emu(self) -> tuple[int, ...]:
        return tuple(map(Inches, self))


class Line(NamedTuple):
    """A paragraph of plain text."""

    text: str
    points: int = 14
    bold: bool = False
    colour: str = INK

    def height(self, width: float) -> float:
        letters = max(int((width - 0.2) * 72 / (self.points * _LETTER)), 1)
        return (len(textwrap.wrap(self.text, letters)) * self.points * _LINE + _GAP_POINTS) / 72


def colour(text: str) -> RGBColor:
    return RGBColor.from_string(text.removeprefix("#"))


def brief(text: str, longest: int) -> str:
    """Cut between words, so that no number loses digits."""
    return (
        textwrap.shorten(text, longest, placeholder=" …", break_long_words=False)
        if " " in text
        else charts.shortened(text, longest)
    )


def write(frame: Any, lines: Sequence[Line], gap: int = _GAP_POINTS) -> None:
    frame.word_wrap = True
    for index, line in enumerate(lines):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_after = PP_ALIGN.LEFT, Pt(gap)
        run = paragraph.add_run()
        run.text = printable(line.text)
        run.font.size, run.font.bold, run.font.color.rgb = Pt(line.points), line.bold, colour(line.colour)


def add_text(slide: Any, box: Box, lines: Sequence[Line]) -> None:
    """What does not fit is left out, and a last line says so."""
    kept, room = list[Line](), box.height - 0.3
    for line in (line for line in lines if line.text):
        room -= line.height(box.width)
        if room < 0 and kept:
            kept.append(Line("More is in this slide's notes.", 11, colour=FAINT))
            break
        kept.append(line)
    write(slide.shapes.add_textbox(*box.emu).text_frame, kept)


def add_table(
    slide: Any, box: Box, shares: Sequence[float], headings: Sequence[str], rows: Sequence[Sequence[Sequence[Line]]]
) -> None:
    """`box` holds the rows, each equally high, and the headings stand above it."""
    header = 0.36
    whole = Box(box.left, box.top - header, box.width, box.height + header)
    table = slide.shapes.add_table(len(rows) + 1, len(shares), *whole.emu).table
    for column, share in zip(table.columns, shares, strict=True):
        column.width = Inches(box.width * share)
    top = [[Line(heading, 12, True, FAINT)] for heading in headings]
    for number, (row, cells) in enumerate(zip(table.rows, (top, *rows), strict=True)):
        row.height = Inches(box.height / len(rows) if number else header)
        for cell, lines in zip(row.cells, cells, strict=True):
            cell.vertical_anchor, cell.margin_top, cell.margin_bottom = MSO_ANCHOR.MIDDLE, 0, 0
            cell.fill.solid()
            cell.fill.fore_color.rgb = colour(PALE if number % 2 else WHITE)
            write(cell.text_frame, [line for line in lines if line.text] or [Line("", 10)], gap=0)


def add_bullet(slide: Any, box: Box, verdict: Verdict) -> None:
    group, found, middle = slide.shapes.add_group_shape(), bullets.bullet(verdict), box.top + box.height / 2

    def mark(start: float, width: float, height: float, shade: str, kind: MSO_SHAPE = MSO_SHAPE.RECTANGLE) -> None:
        shape = group.shapes.add_shape(kind, *Box(box.left + start, middle - height / 2, width, height).emu)
        shape.fill.solid()
        shape.fill.fore_color.rgb, shape.shadow.inherit = colour(shade), False
        shape.line.fill.background()

    mark(0, box.width, 0.3, RULE)
    if found.value is not None:
        mark(0, box.width * found.value, 0.14, found.colour)
    if found.interval:
        low, high = (box.width * end for end in found.interval)
        mark(low, high - low, 0.02, INK)
        mark(low - 0.01, 0.02, 0.18, INK)
        mark(high - 0.01, 0.02, 0.18, INK)
    mark(box.width * bullets.TARGET_AT - 0.02, 0.04, 0.4, INK)
    if found.planned is not None:
        mark(box.width * found.planned - 0.1, 0.2, 0.2, charts.DEEP_BLUE, MSO_SHAPE.DIAMOND)
    group.name = printable(f"{verdict.measure} against its target")
