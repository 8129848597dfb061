"""The project as a whole: its name, its notes and its files."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.project.workbook_file import obstacle_to_workbook
from reliscope.projects.files import as_json, as_workbook
from reliscope.runtime.jobs import Job, are_large
from reliscope.ui.elements import changes, show
from reliscope.ui.state import history, session
from reliscope.views.charts import shortened
from reliscope.views.parts import UNNAMED

OVERVIEW = "overview"


def sidebar(top: DeltaGenerator) -> None:
    """The project's name goes into `top`."""
    state = session.current()
    top.markdown(f"**{show.escaped(shortened(state.project.name, 60) or UNNAMED)}**")
    if not state.read_only:
        history.buttons()
    _save_button("Save as a file", "sidebar")


def project_panel() -> None:
    about, files = st.columns([3, 2], gap="large")
    with about:
        name_box()
        _text_box(st.text_area, "Notes", "notes")
    with files:
        files_panel()
        st.caption("To start another project, or from the example again, choose Projects in the sidebar.")


def files_panel() -> None:
    project = session.current().project

    def workbook() -> bytes:
        return Job(as_workbook, project, is_large=are_large(project.tables)).result()

    with st.container(gap="xsmall"):
        st.caption("Both files hold every table, setting and scenario. To open one, upload it like a spreadsheet.")
        _save_button("Save as a project file (JSON)", "panel")
        obstacle = obstacle_to_workbook(project)
        name = f"{project.name or 'project'}.xlsx"
        show.download("Save as an Excel workbook", workbook, name, disabled=bool(obstacle))
        if obstacle:
            st.caption(obstacle)


def name_box() -> None:
    _text_box(st.text_input, "Project name", "name")


def _text_box(widget: Callable[..., object], label: str, name: str) -> None:
    state = session.current()
    revision = state.revision
    key = f"project-{name}-{revision}"

    def store(text: str) -> None:
        if revision == state.revision and text != getattr(state.project, name):
            changed: dict[str, Any] = {name: text}
            state.record(replace(state.project, **changed), f"Edited the project's {name}.")

    widget(label, getattr(state.project, name), key=key, on_change=changes.handler(key, store))


def _save_button(label: str, place: str) -> None:
    project = session.current().project
    explanation = "Download the whole project as one file."
    show.download(
        label, lambda: as_json(project), f"{project.name or 'project'}.json", key=f"save-{place}", help=explanation
    )
