"""Adding an action with the page's form."""

import math

import pytest

from tests.helpers import Page
from tests.report.projects import own, project

TOOLS = "Tool,Failure rate\nLogin,0.001\nSearch,0.02\n"


def add(page, effect, cost, cost_label="Cost"):
    page.widget("text_input", "Effect").set_value(effect)
    page.widget("text_input", cost_label).set_value(cost)
    return page.click("Add")


def test_the_worst_tool_is_offered_first_and_a_bad_entry_adds_nothing():
    page = Page("plan", project(profile=own("profile", TOOLS, target="0.99"), plan=own("plan")))
    assert page.widget("selectbox", "Improve").options == ["Search", "Login"]
    assert '"75" is out of range' in add(page, "75", "300").errors
    assert page.widget("text_input", "Cost").value == "300" and not page.session.history
    figures = add(page, "75%", "300").figures
    assert figures["Cost"] == "300"
    assert float(figures["Reliability after"]) == pytest.approx(math.exp(-0.001 - 0.02 / 4), abs=1e-6)


def test_it_joins_her_own_list_in_the_unit_of_her_heading():
    actions = own("plan", "Price (k),Tool,Reduction\n9,Search,80%\n")
    page = Page("plan", project(profile=own("profile", TOOLS, target="0.99"), plan=actions))
    assert page.figures["Cost"] == "9,000"
    assert page.widget("selectbox", "Improve").value == ("ast", "Login")
    page.widget("selectbox", "Improve").set_value(("ast", "Search"))
    assert add(page, "70%", "4", "Price (k)").figures["Cost"] == "4,000"
