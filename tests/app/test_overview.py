import math

import pytest

from tests.helpers import Page
from tests.report.projects import ONE_TOOL, own, project


def test_only_the_users_own_pages_count_for_the_conclusion():
    page = Page(project=project(profile=own("profile", ONE_TOOL, target="0.999")))
    assert "0 of 1 target met. Missed: Operational profile." in page.text
    assert "Not in use yet" in page.text


def test_a_table_with_no_known_heading_is_not_guessed_at():
    page = Page().upload("Narzędzie,Wert\nA,1\n")
    assert page.widget("selectbox", "This table holds").value is None
    assert page.widget("button", "Use these columns").disabled
    page.set("selectbox", "This table holds", "asts")
    assert page.widget("selectbox", "What Narzędzie is").value == "Tool"
    assert {"Module", "Test hours", "MTBF", "Leave out for good"} < set(
        page.widget("selectbox", "What Wert is").options
    )


def test_cells_in_percent_need_no_unit():
    page = Page("plan", project(profile=own("profile", ONE_TOOL))).upload("Tool,Wirkung,Cost,Wer\nTill,50%,10,Ana\n")
    assert page.set("selectbox", "What Wirkung is", "Effect").widget("selectbox", "Unit of Wirkung").value
    assert float(page.click("Use these columns").figures["Reliability after"]) == pytest.approx(math.exp(-0.005), 1e-6)


def test_a_name_is_kept_and_can_be_undone():
    page = Page("share").set("text_input", "Project name", "Dispatch")
    assert page.session.project.name == "Dispatch"
    assert page.click("Undo").session.project.name == ""
