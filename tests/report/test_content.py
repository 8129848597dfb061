"""What the report says."""

import base64
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

import pytest

from engine.errors import LimitError
from engine.project import Project
from engine.project.json_file import fingerprint
from reliscope import registry
from reliscope.projects.comments import Comment
from reliscope.projects.example import example_project
from reliscope.projects.files import as_json, open_project
from reliscope.projects.inputs import example_inputs
from reliscope.projects.solving import Solver
from reliscope.report import drawing, typesetting
from reliscope.report.chapters import chapter_of
from reliscope.report.exhibits import exhibits_of
from reliscope.report.standing import standing_of
from reliscope.views.parts import Edge, Graph, Node
from tests.report.projects import MARKUP, ONE_TOOL, TAGS, Report, full_of_markup, own, project

NOON = datetime(2026, 3, 5, 12, tzinfo=UTC)
SHOP = project(profile=own("profile", ONE_TOOL, target="0.99"))


@pytest.fixture(scope="module")
def example():
    return Report(example_project())


def finding_of(of, key):
    standing = standing_of(Solver(of))
    return next(finding for finding in standing.findings if finding.method.key == key), standing


def test_the_example_has_every_method_and_says_that_it_is_one(example):
    assert "Every figure here comes from an example" in example.sections["summary"]
    for method in registry.load_all():
        chapter = example.sections[method.key]
        assert "Example data" in chapter.partition("Inputs")[0]
        assert "Example data" in chapter.partition("Inputs")[2]
        assert "How this is calculated" in chapter
    # The figure that Vasilescu (2010) prints.
    assert "Mission reliability: 0.992206" in example.sections["summary"]
    assert "would be too close to call with these spares" in example.sections["summary"]
    assert "What to do, best value first" in example.sections["basis"]
    assert "Mission time (h): 720" in example.sections["basis"]
    assert "Linked values" in example.sections["fault_tree"]
    assert "Targets before and after" in example.sections["plan"]


def test_no_latex_is_left_as_text(example):
    assert not re.findall(r"\\\w+|\$|&|\dpt", " ".join(example.sections.values()))


@pytest.mark.parametrize(
    ("key", "example"),
    [(m.key, each) for m in registry.load_all() for each in m.examples[1:]],
    ids=lambda x: str(x)[:24],
)
def test_the_other_examples_have_charts_too(key, example):
    blank = {name: replace(inputs, entries=(), settings={}) for name, inputs in example_project().inputs.items()}
    chapter = chapter_of(*finding_of(Project({**blank, key: example_inputs(registry.load(key), example)}), key))
    assert {"chart", "table"} <= {block.kind for block in chapter.blocks}


def test_the_summary_gives_the_interval():
    # Gamma(½, 100 h) has its 95th percentile at χ²₁(0.95) / 200 = 0.0192, and exp(−0.0192) = 0.981.
    profile = own("profile", "Activity,Tool,Failures,Test hours\nPay,Till,0,100\n", target="0.99")
    low = re.search(r"Today [\d.]+ \(([\d.]+) to", Report(project(profile=profile)).sections["summary"])[1]
    assert float(low) == pytest.approx(0.981, abs=0.0015)


def test_the_fingerprint_is_that_of_the_saved_project():
    saved = fingerprint(open_project(("shop.json", as_json(SHOP))))
    assert saved in Report(SHOP).sections["summary"]


def test_users_text_stays_text():
    report = Report(full_of_markup(), [Comment(TAGS, TAGS, f"{TAGS}\n{MARKUP}", "approved", NOON)])
    for method in registry.load_all():
        assert "no result" not in report.sections[method.key]
        assert TAGS in report.sections[method.key]
    # The comment's author, page and text, and the project's name, notes and scenario.
    assert report.sections["closing"].count(TAGS) == 6
    tags = [tag for tag, _ in report.elements]
    assert (tags.count("script"), tags.count("img")) == (2, 0)
    links = [value for _, given in report.elements for name, value in given.items() if name in ("href", "src")]
    assert all(link.startswith(("#", "data:")) for link in links)


def test_a_later_verdict_replaces_an_earlier_one_only_on_its_own_page():
    comments = [
        Comment("Ana", "redundancy", "Now fine.", "approved", NOON),
        Comment("Ana", "redundancy", "Too dear.", "changes requested", NOON - timedelta(hours=1)),
        Comment("Bo", "fault_tree", "A gate is missing.", "changes requested", NOON),
        Comment("Bo", "overview", "Clear.", "approved", NOON + timedelta(hours=1)),
        Comment("Bo", "fault_tree", "See my mail.", "", NOON + timedelta(hours=2)),
    ]
    sections = Report(SHOP, comments).sections
    assert "Changes requested by Bo, on Fault tree." in sections["summary"]
    assert "Approved by Ana, on Redundancy; Bo, on the whole project." in sections["summary"]
    assert sections["closing"].startswith(
        "Comments Ana on Redundancy, version 1, 2026-03-05 11:00 UTC Changes requested Too dear."
    )


def test_an_approval_of_other_figures_is_out_of_date():
    report = Report(SHOP, [Comment("Ana", "overview", "Fine.", "approved", NOON, is_outdated=True)])
    assert "Approved by" not in report.sections["summary"]
    assert "Approved, out of date" in report.sections["closing"]


def test_long_tables_are_cut_with_a_line_that_says_so():
    tools = "Activity,Tool,Failure rate\n" + "".join(f"Pay,T{number}x,1e-5\n" for number in range(1, 202))
    results, _, inputs = Report(project(profile=own("profile", tools))).sections["profile"].partition("Inputs")
    assert "Cut after the first 50 of 201 rows." in results
    assert "200 Pay T200x 1e-5 Cut after the first 200 of 201 rows." in inputs


def test_a_wide_table_keeps_every_cell_beside_its_rows_name():
    headings, cells = (",".join(f"{word} {n}" for n in range(20)) for word in ("Remark", "some words"))
    finding, standing = finding_of(
        project(profile=own("profile", f"Activity,Tool,Failure rate,{headings}\nPay,Till,0.01,{cells}\n")), "profile"
    )
    bands = [[column.cells[0] for column in band] for band in chapter_of(finding, standing).inputs[0].bands]
    assert len(bands) > 1
    assert all(band[:2] == ["1", "Pay"] for band in bands)
    assert [cell for band in bands for cell in band[2:]] == ["Till", "0.01", *cells.split(",")]


@pytest.mark.parametrize(("gates", "is_whole"), [(14, True), (60, False)])
def test_a_large_tree_is_drawn_whole_or_says_that_it_is_not(gates, is_whole):
    rows = [f"Top,or,{'; '.join(f'G{n}' for n in range(gates))},"]
    rows += [f"G{n},and,A{n}; B{n},\nA{n},event,,0.1\nB{n},event,,0.1" for n in range(gates)]
    tree = own("fault_tree", "\n".join(["Name,Type,Inputs,Probability", *rows]))
    exhibits = exhibits_of(finding_of(project(fault_tree=tree), "fault_tree")[0].outcome, Project(), ())
    nodes = [node for each in exhibits if isinstance(each, Graph) for node in each.nodes]
    cards = "".join(
        base64.b64decode(node.style["image"].partition(",")[2]).decode() for node in nodes if "image" in node.style
    )
    assert all(f">{letter}{n}<" in cards for letter in "AB" for n in range(gates)) == is_whole
    assert any(isinstance(each, str) and "drawing stops" in each for each in exhibits) != is_whole


def test_a_method_without_exhibits_of_its_own_shows_its_result_tables():
    finding, _ = finding_of(SHOP, "profile")
    newcomer = replace(finding.outcome, method=replace(finding.method, key="newcomer"))
    assert [table.title for table in exhibits_of(newcomer, SHOP, ())] == ["Tools", "Profiles", "Activities"]


def test_a_chart_past_a_limit_costs_only_the_charts(monkeypatch):
    def refuse(result):
        raise LimitError("It is too large.")

    monkeypatch.setattr("reliscope.methods.profile.figures.drill_down", refuse)
    chapter = Report(SHOP).sections["profile"]
    assert re.search("Tools ranked by gain.*could not be worked out. It is too large.*Till 0.01 0.99005", chapter)


def test_an_arrow_ends_at_the_edge_of_its_target():
    nodes = (Node("a", "From", {"x": 0, "y": 0}), Node("b", "To", {"x": 300, "y": 0}))
    sheet = ElementTree.fromstring(drawing.svg(Graph("Two", nodes, (Edge("a", "b"),))))
    tip, *base = (float(point.split(",")[0]) for point in sheet.find("polygon").get("points").split())
    assert tip == pytest.approx(float(sheet.findall("rect")[1].get("x")), abs=2)
    assert max(base) < tip


def test_equations_keep_their_rows_and_names():
    latex = r"\begin{aligned}p_{0}' &= -\text{a\_b} \\[3pt] A &= 1\end{aligned}"
    rows = ElementTree.fromstring(typesetting.mathml(latex)).findall(".//{*}mtr")
    assert [["".join(cell.itertext()) for cell in row] for row in rows] == [["p0′", "=−a_b"], ["A", "=1"]]
