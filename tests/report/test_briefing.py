"""The PowerPoint briefing, read back."""

import io
from datetime import datetime

import openpyxl
import pytest
from pptx import Presentation

from engine.project.json_file import dump_project
from reliscope import registry
from reliscope.projects.comments import Comment
from reliscope.projects.example import example_project
from reliscope.projects.solving import Solver
from reliscope.report.briefing.slides import briefing
from reliscope.report.standing import standing_of
from tests.helpers import command
from tests.report.projects import TAGS, full_of_markup, own, project

NOON = datetime(2026, 3, 5, 12)
TWO_TOOLS = own("profile", "Tool,Failure rate\nTill,0.01\nScale,0.03\n", target="0.99")


def slides(of, comments=()):
    return list(Presentation(io.BytesIO(briefing(standing_of(Solver(of)), comments))).slides)


def text(slide):
    frames = [shape.text_frame for shape in slide.shapes if shape.has_text_frame]
    frames += [cell.text_frame for shape in slide.shapes if shape.has_table for cell in shape.table.iter_cells()]
    return "\n".join(frame.text for frame in frames)


def charts(slide):
    return [shape.chart for shape in slide.shapes if shape.has_chart]


def test_the_example_has_a_marked_slide_for_every_method():
    _, *methods, _ = found = slides(example_project())
    assert [each.title in text(slide) for each, slide in zip(registry.load_all(), methods, strict=True)] == [True] * 7
    assert all("Example data" in text(slide) for slide in found[:-1])
    assert [len(charts(slide)) for slide in methods] == [1] * 6 + [0]
    assert "What to do, best value first" in text(methods[-1])


def test_a_chart_holds_the_figures():
    verdicts, profile, _ = slides(project(profile=TWO_TOOLS))
    assert verdicts.shapes.title.text == "0 of 1 target met. Missed: Operational profile."
    # exp(−0.04), and what each tool's absence would add to it.
    assert "0.96079" in text(verdicts)
    (plot,) = charts(profile)[0].plots
    assert list(plot.categories) == ["Scale", "Till"]
    assert plot.series[0].values == pytest.approx([0.0292604, 0.0096561], rel=1e-5)


def test_the_forecasts_range_follows_the_longer_line_so_that_libreoffice_draws_it():
    (plot,) = charts(slides(example_project())[1])[0].plots
    names = [series.name for series in plot.series]
    assert names.index("Failures so far") < names.index("90% range, top")


def test_only_an_approval_of_these_figures_counts():
    comments = [
        Comment("Ana", "overview", "Fine.", "approved", NOON, version=1, is_outdated=True),
        Comment("Bo", "profile", "Too few tools.", "changes requested", NOON, version=2),
    ]
    review = slides(project(profile=TWO_TOOLS), comments)[-1]
    assert review.shapes.title.text == "Nobody has approved these figures yet. 1 request for changes."
    assert "Approved, out of date" in text(review)


def test_users_text_stays_text_on_slides_and_in_the_charts_workbooks():
    found = slides(full_of_markup(), [Comment("A\x07na", "overview", TAGS, "approved", NOON)])
    assert all('=HYPERLINK("x") </script>' in text(slide) for slide in found)
    assert not any(link.is_external for slide in found for link in slide.part.rels.values())
    books = [chart.part.chart_workbook.xlsx_part.blob for slide in found for chart in charts(slide)]
    cells = [cell for book in books for row in openpyxl.load_workbook(io.BytesIO(book)).active for cell in row]
    assert any("=HYPERLINK" in str(cell.value) for cell in cells)
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)


def test_the_command_writes_it_also_for_a_method_without_a_result(tmp_path):
    broken = project(profile=own("profile", "Tool,Failure rate\nTill,often\n"))
    (saved := tmp_path / "shop.json").write_bytes(dump_project(broken))
    assert command("report", saved, "-o", tmp_path / "board.pptx", "--check").status == 1
    assert '"often" is not a number' in text(Presentation(tmp_path / "board.pptx").slides[1])
