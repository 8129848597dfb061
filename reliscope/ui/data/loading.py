"""From an upload's sheets into the project. That changes only once they are sound, or the user says so."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from engine.errors import CancelledError, InputError, LimitError, Problem, listed
from engine.project import Inputs
from engine.tables.checking import COLUMN_QUESTION
from engine.tables.raw import RawTable
from engine.tables.shapes import plain_tables
from reliscope.declaration import BAD_SETTING, Method
from reliscope.projects.inputs import example_label, settled, with_upload
from reliscope.projects.outcome import Outcome
from reliscope.ui.data.repairs import repair_buttons
from reliscope.ui.data.upload import awaits_consent, discard_button, known_sheets
from reliscope.ui.elements import show
from reliscope.ui.state import session
from reliscope.ui.state.session import Loaded, Upload


def receive_upload(method: Method[Any]) -> None:
    """Load the files waiting for this method, or say what is in the way."""
    state = session.current()
    if (upload := known_sheets(method.key, [method])) is None:
        return
    slot = session.upload_slot(method)
    if upload.base is not state.inputs(method):
        base = state.inputs(method)
        tables = upload.tables or tuple(raw for sheet in upload.sheets for raw in plain_tables(sheet, method.tables))
        merged = with_upload(method, base, tables)
        merged = replace(merged, settings=base.settings) if upload.is_correction else merged
        upload = state.uploads[method.key] = replace(upload, tables=tables, base=base, merged=merged)
    if awaits_consent(method.key, upload, [method]):
        return
    outcome = state.outcome(method, upload.merged)

    def accept() -> None:
        sources = listed([raw.source for raw in upload.sheets])
        inputs = settled(method, upload.merged, upload.tables, outcome)
        state.loaded[method.key] = Loaded(
            inputs,
            upload.sheets,
            upload.read_from,
            upload.encoding,
            _replaced(method, upload),
            {name: text for name, text in _inherited(method, state.inputs(method)).items() if name in inputs.settings},
        )
        if upload.is_correction or not _has_same_headings(state.inputs(method), upload.tables):
            state.open_reading(method)
        state.replace(method, inputs, f"Loaded {sources}.")
        if state.background.was_long(slot) and len(inputs.tables) == len(upload.merged.tables):
            state.outcomes[method.key] = outcome.for_tidied(inputs)
        state.forget_outcome(slot)
        del state.uploads[method.key]

    if isinstance(outcome.error, CancelledError):
        del state.uploads[method.key]
        state.forget_outcome(slot)
        st.info("The upload was cancelled. Your data is unchanged.", icon=":material/cancel:")
        return
    problems = _blocking_problems(upload, outcome)
    if not problems:
        accept()
        return
    show.error(
        "The upload was not loaded. Your data is unchanged.",
        InputError(*problems, omitted=getattr(outcome.error, "omitted", 0)),
    )

    def swap(old: RawTable, new: RawTable) -> None:
        # The answer also goes to the sheet that the table came from, unless it changes cells.
        sheets = upload.tables if new.cells is not old.cells else upload.sheets
        if old in sheets:
            answered = [new if raw is old else raw for raw in sheets]
        else:
            answered = [
                replace(raw, key=new.key and raw.key, decimal=new.decimal, read_as=new.read_as)
                if raw.source == old.source
                else raw
                for raw in sheets
            ]
        state.uploads[method.key] = replace(upload, sheets=tuple(answered), tables=(), base=None)

    with st.container(horizontal=True):
        repair_buttons(method, problems, upload.tables, outcome, swap, key=slot)
        for raw in upload.tables:
            if any((p.source == raw.source and p.column) or p.kind == COLUMN_QUESTION for p in problems):
                st.button(
                    "Choose its columns and units",
                    key=f"{slot}-{raw.source}-{raw.key}",
                    on_click=swap,
                    args=(raw, replace(raw, key="")),
                )
        if not any(raw.is_blank for raw in upload.tables):
            st.button("Load it anyway and correct it here", on_click=accept, key=f"{slot}-anyway")
        discard_button(method.key)


def _has_same_headings(before: Inputs, tables: Sequence[RawTable]) -> bool:
    own = [set(entry.table.headings) for entry in before.entries if not entry.example]
    return all(any(set(raw.headings) <= headings for headings in own) for raw in tables)


def _replaced(method: Method[Any], upload: Upload) -> tuple[Inputs, dict[str, str]] | None:
    state = session.current()
    before, earlier = state.inputs(method), state.outcomes.get(method.key)
    if upload.is_correction:
        return None
    if not any(not e.example and not e.table.is_blank and e.table not in upload.merged.tables for e in before.entries):
        return None
    return before, earlier.answer.readings if earlier and earlier.inputs is before and earlier.answer else {}


def inherited_settings(method: Method[Any]) -> None:
    """Names what the example has left behind, such as its mission time, for as long as it is unchanged."""
    state = session.current()
    if loaded := state.fresh_upload(method):
        now = state.inputs(method).settings
        kept = [
            s for s in method.settings if s.name in loaded.inherited and now.get(s.name) == loaded.inherited[s.name]
        ]
        if kept and not any(entry.example for entry in loaded.inputs.entries):
            values = listed([f"{setting.column.label.lower()} {now[setting.name]}" for setting in kept])
            st.warning(show.escaped(f"Still the example's: {values}. Enter your own."), icon=":material/edit:")


def _inherited(method: Method[Any], before: Inputs) -> dict[str, str]:
    examples = [
        each for each in (*method.examples, method.project_example) if each and each.title in example_label(before)
    ]
    defaults = method.setting_texts({})
    return {
        name: text
        for name, text in before.settings.items()
        if text != defaults[name] and any(example.settings.get(name) == text for example in examples)
    }


def _blocking_problems(upload: Upload, outcome: Outcome) -> list[Problem]:
    """A bad setting, an unreachable target or a limit of the analysis is no fault of the file."""
    empty = [
        Problem("the table has headings but no rows. Add at least one row.", r.source)
        for r in upload.tables
        if r.is_blank
    ]
    if empty or not isinstance(outcome.error, InputError) or isinstance(outcome.error, LimitError):
        return empty
    return [problem for problem in outcome.error.problems if problem.kind != BAD_SETTING]
