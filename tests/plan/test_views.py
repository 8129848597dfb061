"""What the page says."""

import pytest

from reliscope.methods.plan import figures, tables, wording
from reliscope.projects.example import example_project
from tests.helpers import Page
from tests.plan.linked_projects import planned
from tests.plan.reference import HEADER, TOOLS
from tests.report.projects import own, project

TWO = "x,,cut,50%,30\ny,,cut,50%,10\n"


def solve(actions, **settings):
    return planned(
        profile=own("profile", TOOLS), plan=own("plan", *([HEADER + actions] if actions else []), **settings)
    )


@pytest.mark.parametrize(
    ("actions", "goal", "headline"),
    [
        (TWO, {"budget": "40"}, "Spend 40 on 2 actions: failed missions fall from 1 in 17 to 1 in 34."),
        (TWO, {"budget": "5"}, "No useful action fits the budget."),
        (TWO, {"target": "0.96"}, "Spend 30 on 1 action to reach the target."),
        (
            TWO,
            {"target": "0.96", "budget": "45"},
            "Less than the budget is enough: spend 30 on 1 action to reach the target.",
        ),
        (
            TWO,
            {"target": "0.96", "budget": "15"},
            "The budget of 15 falls short: spend 10 on 1 action to come closest.",
        ),
        (TWO, {"target": "0.9"}, "The target is met already: nothing need be spent."),
        (TWO, {"target": "0.99"}, "No plan reaches the target: spend 40 on 2 actions to come closest."),
        ("x,,cut,0,1", {}, "No action improves any figure."),
        ("x,,cut,1,1\ny,,cut,1,1", {}, "Spend 2 on 2 actions: mission reliability goes from 0.94176 to 1."),
        ("", {"target": "0.96"}, "To reach 0.96, cut the rate of tool x by 48%."),
        ("x,,spare,,", {}, "To halve the failed missions, cut the rates of the top 2 tools by 50.8%."),
        ("", {"target": "0.9"}, "The target is met already: no rate need fall."),
    ],
)
def test_each_situation_has_its_answer_and_draws(actions, goal, headline):
    outcome = solve(actions, **goal)
    assert outcome.answer.headline == headline
    for table in tables.result_tables(outcome.result):
        assert "nan" not in table.texts(50).to_numpy()
    if (tools := outcome.result.tools).plan:
        assert figures.spending(tools, tools.plan, tools.curve).data[2].x == (outcome.to_json()["cost"],)
    if outcome.result.has_useful_action:
        assert len(figures.value_for_money(outcome.result).data[0].x) == len(tools.plan.actions)


def test_the_steps_go_by_value_for_money():
    assert tables.steps(solve(TWO, budget="40").result).frame["Spent so far"].tolist() == [10, 40]


def test_alternatives_are_named():
    frame = tables.candidates(solve("x,,cut,0.5,1\nx,m1,cut,0.5,1\nx,m2,spare,,1\ny,,cut,0.5,1\n").result).frame
    assert frame["Excludes"].tolist() == ["rows 2 and 3", "row 1", "row 1", ""]


def test_an_ideal_spare_gets_a_warning():
    assert "often fail together" in solve("x,,spare,,1").answer.warnings[0]
    assert not solve("x,,spare,60%,1").answer.warnings


@pytest.mark.parametrize(
    ("cut", "shown"), [(0.4, "40%"), (0.40001, "40.1%"), (0.99991, "99.991%"), (0.000123, "0.013%"), (1, "100%")]
)
def test_a_needed_cut_is_rounded_up(cut, shown):
    assert wording.share_rounded_up(cut) == shown


def test_her_own_tools_drop_the_example_and_the_profiles_target_applies():
    page = Page("profile", project=example_project()).upload(TOOLS).set("text_input", "Target reliability", "0.96")
    assert "To reach 0.96, cut the rate of tool x by 48%." in page.go_to("plan").text
    assert "Spend 30 on 1 action" in page.upload(HEADER + TWO).set("text_input", "Budget", "").text


def test_a_target_out_of_reach_states_the_cut_that_it_takes():
    # 1 − (−ln 0.99) / 0.06 is 83.25%.
    assert (
        solve(TWO, target="0.99")
        .answer.remarks[1]
        .endswith("cut the rates of the top 2 tools by 83.3%, from what they are today.")
    )


def test_the_first_step_is_also_in_the_users_own_words():
    page = Page("plan", project(profile=own("profile", TOOLS))).upload(
        "Tool,Effect,Cost,Description\nx,50%,10,Cache the tiles\n"
    )
    assert "First step: Cache the tiles: cut the rate of tool x by 50%, for 10." in page.text


def test_the_plan_follows_a_new_target_of_another_page():
    page = Page("plan", project=example_project())
    assert "to reach all" in page.text
    page.go_to("profile").set("text_input", "Target reliability", "0.999")
    assert "The actions are too weak to reach the target of Operational profile." in page.go_to("plan").text
