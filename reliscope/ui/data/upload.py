"""Taking files in, and finding out which tables they hold."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from engine.errors import ReliscopeError, listed
from engine.project import Project
from engine.tables.raw import RawTable
from engine.tables.reading import Choices
from engine.tables.shapes import plain_tables
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.example import example_project
from reliscope.projects.files import read_files
from reliscope.projects.inputs import with_upload
from reliscope.report.scope import is_untouched
from reliscope.runtime.jobs import is_large_file
from reliscope.ui.data.reading import send_elsewhere, unknown_table
from reliscope.ui.elements import changes, show
from reliscope.ui.elements.routes import page_of
from reliscope.ui.state import session
from reliscope.ui.state.session import ANY_METHOD, Upload
from reliscope.views.charts import shortened
from reliscope.views.parts import UNNAMED


def uploader(slot: str, label: str, hint: str = "") -> None:
    """A drop zone that hands its files to `slot` and empties itself."""
    state = session.current()
    if state.read_only:
        return
    number = state.uploads_taken
    key = f"upload-{slot}-{number}"

    def take(files: Any) -> None:
        if files and number == state.uploads_taken:
            state.uploads[slot] = Upload(tuple((file.name, file.getvalue()) for file in files))
            state.uploads_taken += 1

    explanation = f"CSV, text or an Excel workbook. Choose several files at once if you have several tables. {hint}"
    on_change = changes.handler(key, take)
    # Files that are still here were missed by the callback.
    if files := st.file_uploader(label, accept_multiple_files=True, key=key, on_change=on_change, help=explanation):
        take(files)
        st.rerun()


def route_upload() -> None:
    """For the Overview: recognise the tables, and open the page of the method that they belong to."""
    state, everything = session.current(), registry.load_all()
    if (upload := known_sheets(ANY_METHOD, everything)) is None or awaits_consent(ANY_METHOD, upload, everything):
        return
    owners = [method for method in everything if any(raw.key in method.specs for raw in upload.sheets)]
    for method in owners:
        sheets = tuple(raw for raw in upload.sheets if raw.key in method.specs)
        state.uploads[method.key] = replace(upload, sheets=sheets)
    del state.uploads[ANY_METHOD]
    if len(owners) == 1:
        st.switch_page(page_of(owners[0]))
    sent = [f"{raw.source} went to {each.title}." for each in owners for raw in state.uploads[each.key].sheets]
    st.success(show.bullets(sent), icon=":material/check:")


def known_sheets(slot: str, among: list[Method[Any]]) -> Upload | None:
    """The waiting upload, once its files are read and each of its sheets is a known table."""
    upload = _read(slot, among)
    return None if upload is None or _ask_for_columns(slot, upload, among) else upload


def _remembered(among: list[Method[Any]]) -> dict[str, dict[str, str]]:
    """The choices that were made for the project's tables, by their kind."""
    read_as: dict[str, dict[str, str]] = {}
    for raw in (raw for method in among for raw in session.current().inputs(method).tables):
        read_as.setdefault(raw.key, {}).update(raw.read_as)
    return read_as


def _read(slot: str, among: list[Method[Any]]) -> Upload | None:
    """The waiting upload with its files read; None if there is none or they are unreadable."""
    state, job = session.current(), f"read-{slot}"
    upload = state.uploads.get(slot)
    if upload and upload.files:
        files, is_large = upload.files, any(is_large_file(data) for _, data in upload.files)
        choices = Choices(_remembered(among), upload.encoding)
        found: Project | list[RawTable]
        try:
            found = state.background.result(job, upload, read_files, files, among, choices, is_large=is_large)
        except ReliscopeError as error:
            found, upload = [], Upload(error=error.with_traceback(None))
        state.background.forget(job)
        if isinstance(found, Project):
            upload = replace(upload, files=(), read_from=files, project=found)
        elif not upload.error:
            upload = replace(upload, files=(), read_from=files, sheets=tuple(found))
        state.uploads[slot] = upload
    if upload and upload.project:
        _open_project(slot, upload, upload.project)
        return None
    if upload and upload.error:
        show.error("The upload was not loaded. Your data is unchanged.", upload.error)
        discard_button(slot)
        return None
    return upload


def _open_project(slot: str, upload: Upload, project: Project) -> None:
    state, file = session.current(), upload.read_from[0][0]
    if state.has_project_list and not upload.may_replace and state.project is not example_project():
        _ask_to_replace(slot, f"{file} holds a whole project.", "this project", partial(state.open, project))
        return
    state.replace_project(project, f"Opened the project {file}.", slot)
    state.uploads.clear()
    st.rerun()


def awaits_consent(slot: str, upload: Upload, among: list[Method[Any]]) -> bool:
    """Asks first if the sheets would replace tables of the user's own, for which a new project may be meant."""
    state = session.current()
    if upload.may_replace or upload.is_correction or not state.has_project_list:
        return False
    lost = []
    for method in among:
        sheets = (sheet for sheet in upload.sheets if sheet.key in method.specs)
        tables = upload.tables or [raw for sheet in sheets for raw in plain_tables(sheet, method.tables)]
        before = state.inputs(method)
        kept = with_upload(method, before, tables).entries
        lost += [
            method.specs[entry.table.key].title
            for entry in before.entries
            if entry not in kept and not is_untouched(entry) and not entry.table.is_blank
        ]
    if not lost:
        return False
    files = listed([name for name, _ in upload.read_from] or [raw.source for raw in upload.sheets])

    def start_project() -> None:
        name = PurePath(upload.read_from[0][0]).stem if upload.read_from else ""
        state.open(replace(example_project(), name=name, notes=""))
        state.uploads[slot] = replace(upload, base=None)

    titles = list(dict.fromkeys(lost))
    lead = f"{files} would replace your {'table' if len(titles) == 1 else 'tables'} {listed(titles)}."
    _ask_to_replace(slot, lead, "my table" if len(titles) == 1 else "my tables", start_project)
    return True


def _ask_to_replace(slot: str, lead: str, what: str, start_project: Callable[[], None]) -> None:
    state = session.current()
    upload, name = state.uploads[slot], shortened(state.project.name, 60) or UNNAMED

    def answer(is_new: bool) -> None:
        if state.uploads.get(slot) is upload and is_new:
            start_project()
            state.notice = f"This is a new project. “{name}” is unchanged, under Projects."
        elif state.uploads.get(slot) is upload:
            state.uploads[slot] = replace(upload, may_replace=True)

    with st.container(border=True, gap="xsmall", key="replace-question"):
        st.markdown(f"**Replace, or a new project?** {show.escaped(f'{lead} A new project leaves “{name}” as it is.')}")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(f"Replace {what}", key=f"replace-{slot}", on_click=answer, args=(False,), type="primary")
            st.button("Start a new project", key=f"new-project-{slot}", on_click=answer, args=(True,))
            discard_button(slot)


def _ask_for_columns(slot: str, upload: Upload, among: list[Method[Any]]) -> bool:
    """Asks about the first table that was not recognised, if there is one."""
    unknown = next((raw for raw in upload.sheets if not raw.key), None)
    if unknown is None:
        return False

    def answer(named: RawTable | None) -> None:
        sheets = tuple(filter(None, (named if raw is unknown else raw for raw in upload.sheets)))
        uploads = session.current().uploads
        uploads[slot] = replace(upload, sheets=sheets, tables=(), base=None)
        if not sheets:
            del uploads[slot]

    with st.container(border=True):
        lead = f"Which column of {unknown.source} is which? Your data is unchanged until you confirm."
        st.warning(show.escaped(lead), icon=":material/help:")
        unknown_table(unknown, among, answer, key=f"{slot}-{id(unknown)}")
        if slot != ANY_METHOD and upload.read_from:
            send_elsewhere("It belongs on another page", slot, Upload(upload.read_from, upload.encoding))
    return True


def discard_button(slot: str) -> None:
    st.button(
        "Dismiss", key=f"discard-{slot}", on_click=session.current().discard_upload, args=(slot,), type="tertiary"
    )
