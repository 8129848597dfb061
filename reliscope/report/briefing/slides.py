"""The briefing's slides: the verdicts, each method, the plan and the approvals."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import plotly.graph_objects as go
from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR
from pptx.util import Inches

from engine.progress import Progress
from engine.project import Project
from reliscope.projects.comments import APPROVED, Comment, outdated_verdicts, standing_verdicts
from reliscope.projects.identity import fingerprint_of
from reliscope.projects.outcome import Outcome
from reliscope.projects.solving import Solver
from reliscope.release import VERSION
from reliscope.report.assumptions import assumptions_of
from reliscope.report.briefing.drawing import (
    AMBER,
    FAINT,
    INK,
    Box,
    Line,
    add_bullet,
    add_table,
    add_text,
    brief,
    write,
)
from reliscope.report.briefing.native_charts import add_chart, can_draw
from reliscope.report.exhibits import each_exhibit
from reliscope.report.standing import Finding, Standing, Status, Target, standing_of
from reliscope.views import bullets, charts
from reliscope.views.formats import counted
from reliscope.views.parts import UNNAMED, PlanSummary
from reliscope.views.text import printable

_WIDTH, _HEIGHT, _MARGIN = 13.333, 7.5, 0.55
_BODY = Box(_MARGIN, 1.75, _WIDTH - 2 * _MARGIN, 5.1)
_TITLE_ONLY = 5
_MOST_ROWS = 9
_COLOURS = {Status.MET: charts.DEEP_GREEN, Status.MISSED: charts.DEEP_RED, Status.NO_RESULT: charts.DEEP_RED}
_COLOURS |= {Status.NO_TARGET: FAINT, Status.NOT_JUDGED: FAINT}


def project_briefing(
    project: Project, comments: Sequence[Comment], known: Sequence[Outcome], progress: Progress
) -> bytes:
    return briefing(standing_of(Solver(project, progress, known=known)), comments, progress)


def briefing(standing: Standing, comments: Sequence[Comment] = (), progress: Progress | None = None) -> bytes:
    deck = _Deck(standing)
    _verdicts(deck, standing)
    for finding in (progress or Progress()).each(standing.findings, 0.5, every=1):
        if finding.answer and finding.answer.plan:
            _plan(deck, finding, finding.answer.plan, standing)
        else:
            _method(deck, finding, standing)
    _approvals(deck, comments)
    stream = io.BytesIO()
    deck.presentation.save(stream)
    return stream.getvalue()


class _Deck:
    def __init__(self, standing: Standing) -> None:
        self.presentation, made = Presentation(), datetime.now(UTC)
        self.name = charts.shortened(standing.project.name.strip() or UNNAMED, 80)
        self.presentation.slide_width, self.presentation.slide_height = Inches(_WIDTH), Inches(_HEIGHT)
        about = self.presentation.core_properties
        about.title, about.author, about.last_modified_by = printable(self.name), "Reliscope", "Reliscope"
        about.created, about.modified, about.comments = made, made, ""
        self._footer = f"{made:%Y-%m-%d} · Reliscope {VERSION} · Fingerprint {fingerprint_of(standing.project)}"

    def slide(self, topic: str, title: str, marks: Sequence[str] = (), notes: Sequence[str] = ()) -> Any:
        """A slide that is passed on alone still says what it is about, and what it rests on."""
        slides = self.presentation.slides
        slide = slides.add_slide(self.presentation.slide_layouts[_TITLE_ONLY])
        shape = slide.shapes.title
        shape.left, shape.top, shape.width, shape.height = Box(_MARGIN, 0.62, _BODY.width, 1.0).emu
        shape.text_frame.vertical_anchor = MSO_ANCHOR.TOP
        write(shape.text_frame, [Line(brief(title, 240), 24 if len(title) < 125 else 19, True)], gap=0)
        add_text(slide, Box(_MARGIN, 0.3, 6, 0.35), [Line(topic, 14, True, FAINT)])
        if marks:
            add_text(slide, Box(6.6, 0.3, 6.2, 0.35), [Line(brief(". ".join(marks), 140), 11, True, AMBER)])
        footer = f"{len(slides)} · {self.name} · {self._footer}"
        add_text(slide, Box(_MARGIN, 7.0, _BODY.width, 0.3), [Line(footer, 10, colour=FAINT)])
        if notes:
            slide.notes_slide.notes_text_frame.text = "\n".join(printable(note) for note in notes if note)
        return slide


def _verdicts(deck: _Deck, standing: Standing) -> None:
    marks = ["Example data: these figures say nothing about your system"] if standing.scope.is_example else []
    slide, targets = deck.slide(deck.name, standing.conclusion, marks, standing.lines), standing.targets
    if not targets:
        add_text(slide, _BODY, [Line(f"{f.method.title}: {_headline(f)}", 18) for f in standing.findings])
        return
    height = min(0.8, 4.4 / len(targets))
    box = Box(_MARGIN, 2.15, _BODY.width, height * len(targets))
    add_table(slide, box, (0.25, 0.17, 0.28, 0.3), ("Target", "Verdict", "Today", ""), list(map(_target_row, targets)))
    for index, target in enumerate(targets):
        if target.verdict:
            add_bullet(
                slide,
                Box(box.left + 0.71 * box.width, box.top + index * height, 0.28 * box.width, height),
                target.verdict,
            )
    add_text(slide, Box(_MARGIN, 6.62, _BODY.width, 0.3), [Line(bullets.key(standing.verdicts), 11, colour=FAINT)])


def _target_row(target: Target) -> list[list[Line]]:
    verdict = target.verdict
    call = [Line(target.status.words, 14, True, _COLOURS.get(target.status, AMBER))]
    if verdict is None:
        return [[Line(target.title, 14, True)], call, [], []]
    today = verdict.today
    spread = (
        today
        and today.interval_text
        and f"{today.interval_text}{today.chance_text and f'; chance {today.chance_text}'}"
    )
    return [
        [
            Line(target.method.title, 14, True),
            Line(f"{verdict.measure}: {verdict.target.removeprefix('of ')}", 11, colour=FAINT),
        ],
        call,
        [Line(today.text if today else verdict.outlook, 14), Line(spread or "", 11, colour=FAINT)],
        [],
    ]


def _headline(finding: Finding) -> str:
    return finding.answer.headline if finding.answer else "There is no result."


def _method(deck: _Deck, finding: Finding, standing: Standing) -> None:
    answer, assumed = finding.answer, assumptions_of(finding, standing)
    if answer is None:
        slide = deck.slide(finding.method.title, _headline(finding), finding.marks, finding.problems)
        add_text(slide, _BODY, [Line(problem, 16) for problem in finding.problems])
        return
    figures = [
        f"{each.label}: {each.value}{each.detail and f' ({each.detail})'}"
        for each in (*answer.figures, *answer.confidence)
    ]
    notes = dict.fromkeys((answer.headline, finding.verdict, answer.action, *figures, *answer.remarks, *assumed))
    slide = deck.slide(finding.method.title, answer.headline, finding.marks, list(notes))
    exhibits = each_exhibit(finding.outcome, standing.project, [each.outcome for each in standing.findings])
    figure = next((each for each in exhibits if isinstance(each, go.Figure) and can_draw(each)), None)
    lines = [
        Line(finding.verdict, 16, True, _COLOURS.get(finding.status, AMBER)),
        *(Line(f"Caution: {brief(warning, 200)}", 12, colour=AMBER) for warning in answer.warnings[:2]),
        Line(brief(answer.action, 300), 15),
        *(Line(brief(text, 120), 13) for text in figures),
        *(Line(brief(text, 220), 11, colour=FAINT) for text in assumed if text not in answer.warnings[:2]),
    ]
    add_text(slide, _BODY._replace(width=4.9) if figure else _BODY, lines)
    if figure:
        add_chart(slide, figure, Box(5.6, _BODY.top, _WIDTH - _MARGIN - 5.6, _BODY.height))


def _plan(deck: _Deck, finding: Finding, plan: PlanSummary, standing: Standing) -> None:
    assert finding.answer
    steps = [f"{step.text}{step.cost and f' ({step.cost})'}" for step in plan.to_do]
    notes = (finding.answer.action, *steps, *finding.answer.remarks, *assumptions_of(finding, standing))
    slide = deck.slide(finding.method.title, _headline(finding), finding.marks, notes)
    rows = [[[Line(brief(step.text, 130), 12)], [Line(step.cost, 12)]] for step in plan.to_do[:_MOST_ROWS]]
    if more := len(plan.to_do) - len(rows):
        rows[-1] = [[Line(f"… and {more + 1:,} more, in this slide's notes", 12, colour=FAINT)], []]
    if rows:
        add_table(
            slide,
            Box(_MARGIN, 2.15, 7.2, 0.5 * len(rows)),
            (0.82, 0.18),
            ("What to do, best value first", "Cost"),
            rows,
        )
    lines = [Line(f"Cost: {plan.cost}", 18, True), Line(brief(finding.answer.action, 220), 13)]
    lines += [Line(f"Caution: {brief(warning, 160)}", 12, colour=AMBER) for warning in finding.answer.warnings[:1]]
    for title, verdict in plan.verdicts.items():
        if after := verdict.planned:
            chance = after.chance_text and f", chance {after.chance_text}"
            lines.append(Line(f"{title} would be {after.call.value}: {after.text}{chance}", 13))
    add_text(slide, Box(8.05, _BODY.top, _WIDTH - _MARGIN - 8.05, _BODY.height), lines)


def _approvals(deck: _Deck, comments: Sequence[Comment]) -> None:
    current, outdated = standing_verdicts(comments), outdated_verdicts(comments)
    approvers = {each.author.casefold() for each in current if each.verdict == APPROVED}
    requests = [each for each in current if each.verdict != APPROVED]
    title = f"These figures have the approval of {counted(len(approvers), 'reviewer')}." if approvers else ""
    title = title or "Nobody has approved these figures yet."
    title += f" {counted(len(requests), 'request')} for changes." if requests else ""
    every = [*requests, *(each for each in current if each.verdict == APPROVED), *outdated]
    notes = [f"{each.author} on {each.subject}, version {each.version}: {each.verdict}. {each.text}" for each in every]
    slide = deck.slide("Review", title, notes=notes)
    rows = []
    for each in every[:_MOST_ROWS]:
        shade = FAINT if each.is_outdated else charts.DEEP_GREEN if each.verdict == APPROVED else charts.DEEP_RED
        verdict = each.verdict.capitalize() + (", out of date" if each.is_outdated else "")
        texts = (
            brief(each.author, 40),
            brief(each.subject, 30),
            f"{each.version}, {each.created:%Y-%m-%d}",
            brief(each.text, 90),
        )
        cells = [[Line(text, 12, colour=INK)] for text in texts]
        rows.append([cells[0], [Line(verdict, 12, True, shade)], *cells[1:]])
    if rows:
        headings = ("Reviewer", "Verdict", "On", "Version", "Comment")
        add_table(
            slide, Box(_MARGIN, 2.15, _BODY.width, 0.47 * len(rows)), (0.17, 0.2, 0.17, 0.13, 0.33), headings, rows
        )
    more = f"{len(every) - len(rows):,} more verdicts are in this slide's notes. " if len(every) > len(rows) else ""
    still_open = (
        f"Open comments: {sum(each.is_open for each in comments):,}."
        if comments
        else "No reviewer's comment came with this project."
    )
    add_text(slide, Box(_MARGIN, 6.5 if rows else 1.75, _BODY.width, 0.4), [Line(more + still_open, 13, colour=FAINT)])
