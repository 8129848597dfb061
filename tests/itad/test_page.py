import pytest

from engine import itad
from reliscope.methods.itad import figures, tables
from reliscope.methods.itad.declaration import SNAPSHOT
from tests.helpers import Page, read

TABS = ("What to do next", "Metrics", "Fuzzy prediction", "Trend", "What if", "All results")
INVENTORY = "item,kind,captured,details,details_tested,logging\nGPS,input,yes,2,1,no\nMap,data,yes,1,1,\n"
RULES = "rule,D is,I is,C is,F is,joined by,reliability is\n1,L,,,,and,M\n"


def test_the_papers_example_shows_both_numbers_and_why_they_differ():
    page = Page("itad").click("The paper's four values")
    assert (page.figures["Published prediction"], page.figures["Readiness index"]) == ("0.8125", "0.615")
    assert "follows only the one expert rule that fits best" in page.text


def test_when_no_rule_fires_there_is_no_number():
    page = Page("itad").upload("D,I,C,F\n0.1,0.2,2,0.1\n")
    assert page.figures["Published prediction"] == "none"
    assert "small in interoperability, small to medium in configurability" in page.text


@pytest.mark.parametrize(
    "text",
    [INVENTORY, "count,value\nD1,4\nD2,2\n", "count,A,B\nD1,4,4\nD2,1,2\n", "D1,D2\n4,2\n", "D,I,C,F\n0,0,0,0\n"],
)
def test_the_next_review_starts_as_a_copy_in_every_form(text):
    page = Page("itad").upload(text)
    before = page.figures
    page.widget("text_input", "Name of the new review").set_value("Final")
    assert page.click("Add").figures == before
    assert "Readiness at Final" in page.text
    for label in TABS:
        assert not page.open_tab(label).errors


def test_counts_are_edited_in_words():
    shown = Page("itad").upload("D1,D2\n4,2\n").app.data_editor[0].value
    assert len(shown) == 26
    assert shown.iloc[0].tolist() == ["D1", "Data elements required", "4"]


def test_an_own_calibration_is_flagged_and_kept():
    page = Page("itad").upload(RULES).upload("D,I,C,F\n0.225,0.45,0.4,0.26\n")
    assert page.figures["Prediction (own calibration)"] == "0.4"
    assert "your own triangles or rules" in page.go_to("overview").text
    assert page.go_to("itad").figures["Prediction (own calibration)"] == "0.4"


def test_what_if_leaves_the_data_alone():
    page = Page("itad").click("The paper's four values").open_tab("What if")
    page.set("select_slider", "Configurability (C)", 2.0)
    assert (page.figures["Prediction with these"], page.figures["Published prediction"]) == ("none", "0.8125")


def test_changes_between_two_reviews_name_the_items():
    later = INVENTORY.replace("2,1,no", "2,2,yes").replace("Map", "Route")
    before, after = itad.analyse(read(itad.TABLES, INVENTORY, later)).assessments.values()
    assert tables.changes(before, after).frame.to_numpy().tolist() == [
        ["GPS (input): details tested", "50%", "100%"],
        ["GPS (input): logging", "no", "yes"],
        ["Map (data)", "listed", "not listed"],
        ["Route (data)", "not listed", "listed"],
    ]


def test_the_heat_map_is_empty_exactly_where_no_rule_fires():
    result = itad.analyse(read(itad.TABLES, "D,I,C,F\n0,0,0,0\n"))
    drawn = figures.heat_map(result, [0, 0, 0, 0], across=2, up=0).data[0]
    # With the other metrics perfect, no rule names C between its terms L and M.
    assert [value != value for value in drawn.z[0]] == [1 <= c <= 2.5 for c in drawn.x]


def test_columns_that_the_inventory_lacks_are_a_warning_beside_the_score():
    page = Page("itad").upload("item,kind,captured,details,Tests written\nMap,data,yes,2,2\n")
    assert "counts as not planned (Characteristics and Details tested)" in page.text
    assert "Readiness is low: the documents plan 33% of data handling, 0% of interoperability" in page.text
    assert "too low" not in Page("itad").text


def test_the_reviews_on_offer_follow_a_later_table():
    first, second, third = (read(itad.TABLES, f"review,D,I,C,F\n{name},0,0,0,0\n") for name in "ABC")
    assert SNAPSHOT.options(first + second) == ["A", "B"]
    assert SNAPSHOT.options(first + third) == ["A", "C"]
