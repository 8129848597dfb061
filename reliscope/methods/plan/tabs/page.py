"""What each tab of the Improvement plan page shows."""

import streamlit as st

from reliscope.methods.plan import figures, tables
from reliscope.methods.plan.declaration import METHOD
from reliscope.methods.plan.planning import Planning
from reliscope.methods.plan.tabs.new_action import new_action
from reliscope.ui.elements import show
from reliscope.ui.elements.targets import planned_targets
from reliscope.ui.frame.method_page import Solved, method_page, result_tables


def the_plan(solved: Solved[Planning]) -> None:
    planning = solved.result
    if not planning.has_choice:
        cuts_needed(solved)
        return
    if planning.joint.plan.steps or planning.unpriced:
        show.table(tables.steps(planning))
    planned_targets({target.title: target.verdict for target in planning.targets if target.verdict})
    for table in tables.other_plans(planning):
        show.table(table)


def compare_actions(solved: Solved[Planning]) -> None:
    planning = solved.result
    if planning.has_useful_action:
        show.chart(figures.value_for_money(planning))
    if planning.joint.project.steps:
        show.table(tables.candidates(planning))
    else:
        st.info("List what you could do in the Actions table below, and the actions are compared here.")


def tools(solved: Solved[Planning]) -> None:
    result = solved.result.tools
    if result is None or result.plan is None:
        st.info("With priced actions on the tools of an Operational profile, their rates before and after show here.")
        return
    if result.curve and solved.result.is_about_tools_alone:
        show.chart(figures.spending(result, result.plan, result.curve))
    show.table(tables.profiles(result, result.plan))
    if result.tool_rates or result.tool_chances:
        show.table(tables.new_rates(result))


def cuts_needed(solved: Solved[Planning]) -> None:
    result = solved.result.cuts
    if result is None:
        st.info("List what you could do, with costs, to get a plan.")
    elif result.needed_cuts:
        show.chart(figures.needed_cuts(result))
        show.table(tables.needed_cuts(result))
    else:
        st.info("No mission fails, so no rate need fall.")


def draw() -> None:
    method_page(
        METHOD,
        {
            "The plan": the_plan,
            "Compare actions": compare_actions,
            "Tools before and after": tools,
            "Cuts needed": cuts_needed,
            "All results": result_tables,
        },
        under_answer=new_action,
    )
