"""The row under the answer: what counts, how much the system runs, and the way on to other pages."""

import datetime as dt

import streamlit as st

from engine.errors import listed_names
from engine.growth import GrowthResult
from engine.project import Entry, Inputs
from reliscope import registry
from reliscope.methods.growth import settings
from reliscope.methods.growth.declaration import METHOD
from reliscope.methods.growth.handover import DESTINATIONS, Destination
from reliscope.methods.growth.wording import Clock
from reliscope.projects.outcome import Outcome
from reliscope.ui.data.settings import setting_widget
from reliscope.ui.elements import show
from reliscope.ui.elements.routes import page_of
from reliscope.ui.state import session


def controls(outcome: Outcome) -> None:
    state, result = session.current(), outcome.result
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        _menus(outcome)
        if result is None or state.read_only:
            return
        for destination in (each for each in DESTINATIONS if each.names(result)):
            _hand_over(destination, result)
    _questions(result)
    for destination in DESTINATIONS:
        _keep_in_step(destination, result)


def _menus(outcome: Outcome) -> None:
    filters = (settings.ONLY, settings.LEAVE_OUT, settings.CLOSED_IS_RESTORED, settings.DATES)
    # A test's settings are in their tab, which is not drawn while one of them is wrong.
    use = (*settings.USE, *(settings.TEST if outcome.error else ()))
    for label, icon, shown in (("What counts", "filter_alt", filters), ("Use and forecast", "schedule", use)):
        # Drawn while closed too, so that it opens upwards where there is no room below.
        with st.popover(label, icon=f":material/{icon}:"), st.container(width=380, gap="xsmall"):
            for setting in shown:
                setting_widget(METHOD, setting, outcome.options.get(setting.name, ()))


def _questions(result: GrowthResult) -> None:
    """One click for what only she can know."""
    state, clock, today = session.current(), Clock(result), dt.date.today()
    inputs, reading = state.inputs(METHOD), result.reading
    answers = {}
    if all(entry.example for entry in inputs.entries):
        return
    if not reading.is_end_stated and clock.last_day and clock.last_day.date() < today:
        answers["Is this export from today? Count the quiet time since its last row"] = ("until", today.isoformat())
    if reading.has_unconfirmed_ends and inputs.settings.get("closed_is_restored") != "yes":
        answers["Are these outages? Count them as down until closed"] = ("closed_is_restored", "yes")
    with st.container(horizontal=True, gap="xsmall"):
        for label, setting in answers.items():
            arguments = (METHOD, inputs.with_setting(*setting))
            st.button(label, icon=":material/check:", on_click=state.replace, args=arguments)


def _hand_over(destination: Destination, result: GrowthResult) -> None:
    state, method = session.current(), registry.load(destination.method)
    spec, before = method.specs[destination.table], state.inputs(method)
    if destination.unlisted(result, before, spec):
        st.page_link(page_of(method), label=f"Feeds {method.title}", icon=method.icon)
        return
    is_own = any(not entry.example and not entry.table.is_blank for entry in before.entries)
    label = f"Replace your tables in {method.title}" if is_own else destination.label
    explanation = f"Gives {method.title} a {spec.title} table that is linked to this record. You can undo it."
    if st.button(label, icon=method.icon, help=explanation):
        # What is made from example data is example data.
        example = next((entry.example for entry in state.inputs(METHOD).entries if entry.example), "")
        entry = Entry(destination.build(result, spec), example, edited=bool(example))
        kept = {name: text for name, text in before.settings.items() if is_own and name in ("target", "hours")}
        state.replace(method, Inputs((entry,), kept), "Built from the Failure history.")
        st.switch_page(page_of(method))


def _keep_in_step(destination: Destination, result: GrowthResult) -> None:
    """A tool that is new in this month's export must not be missing from a table that was made from last month's."""
    state, method = session.current(), registry.load(destination.method)
    inputs = state.inputs(method)
    raw, names = destination.unlisted(result, inputs, method.specs[destination.table]) or (None, [])
    if raw is None or not names:
        return
    extended = inputs.with_table(raw, destination.extended(raw, names))
    step = f"Added {listed_names(names, 4)} to {method.title}."
    loaded, done = state.fresh_upload(METHOD), f"growth-in-step-{destination.method}"
    if loaded and st.session_state.get(done) is not loaded:
        st.session_state[done] = loaded
        state.replace_project(state.project.with_inputs(method.key, extended), step, METHOD.key)
        return
    st.info(show.escaped(f"{method.title} has no row for {listed_names(names, 4)}."), icon=":material/link_off:")
    st.button("Add the missing rows", key=f"add-{method.key}", on_click=state.replace, args=(method, extended, step))
