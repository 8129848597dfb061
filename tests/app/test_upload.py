import math

import pytest

from engine import limits
from reliscope import paths, registry
from reliscope.projects.example import example_project
from reliscope.projects.inputs import with_upload
from tests.helpers import Page, workbook

TOOLS = "activity,ast,failure_rate\n1,1.1,0.001\n1,1.10,0.002\n2,2.1,0.004\n"
SHORT_PROFILES = "profile,probability,steps\nA,0.5,1\nB,0.3,2\n"


def shown_reliability(page):
    return float(page.figures["Mission reliability"])


def close_to(value):
    return pytest.approx(value, abs=1e-6)


@pytest.fixture
def page():
    return Page("profile").upload(TOOLS)


def test_own_tools_never_mix_with_the_examples_profiles(page):
    assert shown_reliability(page) == close_to(math.exp(-0.007))
    assert "Example data" not in page.text
    assert "No target reliability set yet" in page.text


def test_own_profiles_on_the_examples_tools_are_marked():
    page = Page("profile").upload("profile,probability,steps\nOnly,1,1\n")
    assert shown_reliability(page) == close_to(math.exp(-0.00031))
    assert "Partly example data" in page.text


@pytest.mark.parametrize(
    ("upload", "words"),
    [
        (TOOLS.replace("0.004", "TBD"), 'row 4, column "failure_rate": "TBD" is not a number'),
        (TOOLS.replace("0.004", ""), "row 4"),
        (TOOLS.replace("0.002", "-0.002"), '"-0.002" is out of range'),
        (SHORT_PROFILES, "add up to 0.8"),
        ("profile,probability,steps\nA,1,1 > 7\n", 'step "7"'),
        ("ast,failure_rate\n", "no rows"),
        (b"", "empty"),
        (bytes(range(256)) * 8, "binary"),
        (b"PK\x03\x04 broken", "damaged"),
    ],
)
def test_a_bad_upload_leaves_the_data_untouched(page, upload, words):
    page.upload(upload)
    assert words in page.errors
    assert shown_reliability(page) == close_to(math.exp(-0.007))
    assert not page.click("Dismiss").errors


def test_an_oversized_upload_leaves_the_data_untouched(page, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    assert "over the limit" in page.upload(TOOLS * 5).errors
    assert shown_reliability(page) == close_to(math.exp(-0.007))


@pytest.mark.parametrize("load_first", [False, True])
def test_probabilities_can_be_normalised(page, load_first):
    page.upload(SHORT_PROFILES)
    if load_first:
        assert not page.click("Load it anyway and correct it here").figures
    page.click("Scale the probabilities to add up to 1")
    assert shown_reliability(page) == close_to(0.625 * math.exp(-0.003) + 0.375 * math.exp(-0.004))


@pytest.mark.parametrize(
    ("answer", "mtbf"),
    [("Decimal point: 1,234 is over a thousand", 2500), ("Decimal comma: 1,234 is about one", 2.5)],
)
def test_the_decimal_mark_is_asked_for(page, answer, mtbf):
    assert "could mean 2500 or 2.5" in page.upload("Tool\tMTBF\nA\t2,500\n").errors
    assert shown_reliability(page.click(answer)) == pytest.approx(math.exp(-1 / mtbf), abs=1e-4)


def test_unknown_columns_are_picked_from_a_list(page):
    page.upload("Narzędzie;Awaryjność\nA;500000\nB;1500000\n")
    assert page.widget("selectbox", "What Narzędzie is").value == "Tool"
    page.set("selectbox", "What Awaryjność is", "Failure rate")
    assert page.widget("button", "Use these columns").disabled, "the unit is not chosen for the user"
    page.set("selectbox", "Unit of Awaryjność", "FIT").click("Use these columns")
    assert shown_reliability(page) == close_to(math.exp(-0.002))


def test_an_unknown_unit_is_picked_from_a_list(page):
    assert "not understood" in page.upload("Tool,MTBF (dni)\nA,10\n").errors
    page.click("Choose its columns and units").set("selectbox", "Unit of MTBF (dni)", "days")
    assert shown_reliability(page.click("Use these columns")) == close_to(math.exp(-1 / 240))


def test_a_workbook_brings_both_tables_and_a_note(page):
    sheets = {
        "Cover": [["Release 4"]],
        "Usage": [["Profile", "Probability", "Steps"], ["Twice", 1, "A > A"]],
        "Rates": [["Tool", "Failure rate"], ["A", 0.002]],
    }
    assert shown_reliability(page.upload(workbook(**sheets))) == close_to(math.exp(-0.004))
    assert 'sheet "Cover": skipped' in page.text


def test_a_pasted_table_is_read_like_a_file(page):
    page.app.text_area[0].set_value("Tool\tFailure rate (FPMH)\nA\t2000,0\n")
    assert shown_reliability(page.click("Load")) == close_to(math.exp(-0.002))


def test_going_back_to_the_example_can_be_undone(page):
    assert page.click("Back to the example").figures["Mission reliability"] == "0.992206"
    assert shown_reliability(page.click("Undo")) == close_to(math.exp(-0.007))


def test_an_empty_start_says_what_to_enter(page):
    assert "Tool and Failure rate" in page.click("Start empty").errors


def test_a_bad_setting_is_named_and_does_not_block_an_upload(page):
    assert 'Target reliability: "99" is out of range' in page.set("text_input", "Target reliability", "99").errors
    page.upload("ast,rate\nA,0.002\n").set("text_input", "Target reliability", "99.9%")
    assert shown_reliability(page) == close_to(math.exp(-0.002))
    assert "Target 0.999 missed" in page.text


def test_visitors_do_not_share_data(page):
    assert Page("profile").figures["Mission reliability"] == "0.992206"


def test_a_box_whose_callback_was_lost_still_reaches_the_answer(page):
    page.set("text_input", "Hours per activity", "2")
    # The project falls behind while the box keeps its value.
    page.session.project = page.session.history[-1].before
    page.session.boxes["profile-hours"].text = "1"
    assert shown_reliability(page.run()) == pytest.approx(math.exp(-0.014), abs=1e-5)


def test_a_box_outlasts_an_upload_but_follows_an_undo(page):
    """A new box would lose what is being typed while the file arrives."""
    before = page.widget("text_input", "Hours per activity").key
    assert page.upload("ast,rate\nA,0.002\n").widget("text_input", "How long is a mission?").key == before
    page.set("text_input", "How long is a mission?", "2").session.undo()
    assert page.run().widget("text_input", "How long is a mission?").value == "1"


@pytest.mark.parametrize("key", ["itad", "profile", "fault_tree", "markov"])
@pytest.mark.parametrize("typed", ["", "0.5"])
def test_only_a_target_that_was_typed_judges_the_users_data(key, typed):
    method = registry.load(key)
    target = method.target.name
    inputs = example_project().inputs[key]
    uploaded = registry.find_in_files([paths.SAMPLE_DATA / file for file in method.examples[0].files], [method])
    after = with_upload(method, inputs.with_setting(target, typed) if typed else inputs, uploaded)
    assert after.settings.get(target, "") == typed


def test_the_examples_mission_time_is_pointed_out():
    page = Page("fault_tree", example_project()).upload("name,type,inputs,probability\nT,or,A,\nA,event,,0.1\n")
    assert "Still the example's: mission time (h) 720." in page.text


def test_the_examples_budget_does_not_pass_for_the_users():
    page = Page("profile", example_project()).upload(TOOLS).go_to("plan")
    assert page.widget("text_input", "Budget").value == ""


def test_her_own_table_on_any_page_ends_the_examples_name():
    page = Page("markov", example_project()).upload("Component,MTBF (h),MTTR (h)\nWeb,2000,1\n")
    assert (page.session.project.name, page.session.project.notes) == ("", "")
