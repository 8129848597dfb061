"""A form that adds a row to the Actions table, and offers the project's own names for it."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from engine.errors import InputError
from engine.plan.joint.project import JoinedProject
from engine.plan.tables import ACTIONS, CUT, FASTER_REPAIR, SPARE
from engine.tables.editing import blank_table, edited, with_every_column
from engine.tables.headings import bindings_of
from reliscope.methods.plan.declaration import METHOD
from reliscope.projects.outcome import Outcome
from reliscope.ui.elements import show
from reliscope.ui.state import session

_MOST_OFFERED = 300
_LAST_ADDED = "new-action-added"
_KINDS = {CUT: "Fewer failures", SPARE: "A spare", FASTER_REPAIR: "Faster repair"}
_SUBJECTS = {"ast": "tool", "event": "event", "component": "component"}


def new_action(outcome: Outcome) -> None:
    state, planning = session.current(), outcome.result
    if state.read_only or outcome.error or not (subjects := _subjects(planning.joint.project)):
        return
    listed = {step.name for step in planning.joint.project.steps}
    first_free = next((index for index, (_, name) in enumerate(subjects) if name not in listed), 0)
    project_id, revision = st.session_state.get(_LAST_ADDED, ("", 0))
    is_open = not listed or project_id == state.project_id
    has_kinds = len({column for column, _ in subjects}) > 1
    box = st.expander("**Add an action:** what could you do?", is_open, icon=":material/add:")
    with box, st.form(f"new-action-{state.revision}", border=False), st.container(gap="xsmall"):
        if revision == state.revision:
            show.focus_first_empty_box(f"new-action-{revision}")
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
            column, name = st.selectbox(
                "Improve",
                subjects,
                first_free,
                format_func=lambda each: each[1] + f" ({_SUBJECTS[each[0]]})" * has_kinds,
                width=170,
            )
            cells = {
                column: name,
                "action": st.selectbox("Action", _KINDS, format_func=_KINDS.__getitem__, width=140),
                "effect": st.text_input("Effect", placeholder="such as 50%", help=ACTIONS["effect"].help, width=115),
                "cost": st.text_input(_cost_label(), placeholder="such as 5000", help=ACTIONS["cost"].help, width=115),
                "description": st.text_input("What would be done (optional)", width=400),
            }
            is_added = st.form_submit_button("Add", type="primary")
        if is_added:
            _add(cells, name)


def _subjects(project: JoinedProject) -> list[tuple[str, str]]:
    """Each with its column in the Actions table. Of each kind, what matters most comes first."""
    solved, names = project.solved, dict[str, list[str]]()
    if solved.profile:
        names["ast"] = list(solved.profile.by_gain(_MOST_OFFERED).index)
    if solved.tree and project.events:
        names["event"] = list(
            solved.tree.criticalities.reindex(project.events.names).sort_values(ascending=False).index
        )
    if solved.markov:
        parts = solved.markov.components
        names["component"] = sorted(parts, key=lambda name: -parts[name].steady_unavailability)
    return [(column, name) for column, each in names.items() for name in each[:_MOST_OFFERED]]


def _cost_label() -> str:
    """Her own heading, which may name the unit."""
    tables = session.current().inputs(METHOD).tables[:1]
    own = (raw.headings[b.position] for raw in tables for b in bindings_of(raw, ACTIONS) if b.column.name == "cost")
    return show.escaped(next(own, "Cost"))


def _add(cells: Mapping[str, str], name: str) -> None:
    state = session.current()
    inputs = state.inputs(METHOD)
    old = next(iter(inputs.tables), None)
    raw = with_every_column(old or blank_table(ACTIONS), ACTIONS)
    row = {binding.position: cells.get(binding.column.name, "").strip() for binding in bindings_of(raw, ACTIONS)}
    inputs = inputs.with_table(old, edited(raw, {}, [row]))
    error = state.outcome(METHOD, inputs).error
    state.forget_outcome(session.upload_slot(METHOD))
    if isinstance(error, InputError):
        # The form has no row numbers.
        unplaced = (replace(problem, source="", row=None) for problem in error.problems)
        show.error("The action was not added.", InputError(*unplaced))
        return
    state.replace(METHOD, inputs, f"Added an action on {name}.")
    st.session_state[_LAST_ADDED] = state.project_id, state.revision
    st.rerun()
