"""The editable grid for one table."""

import secrets
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from engine.tables.cells.words import read_choice, read_yes_no
from engine.tables.editing import blank_table, edited, with_every_column
from engine.tables.headings import bindings_of
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, TableSpec
from reliscope.declaration import Method
from reliscope.projects.history import described_cells
from reliscope.ui.elements import changes
from reliscope.ui.state import session

_ROWS_IN_VIEW = 11
_COLUMNS_IN_VIEW, _MOST_PINNED = 9, 2
_ROW_HEIGHT = 33


@dataclass
class _Grid:
    """Streamlit reports all edits against the frame that it was first given, so that frame must stay."""

    key: str
    base: RawTable
    frame: pd.DataFrame
    config: dict[str, Any]
    stored: RawTable | None
    """The project's table that this grid shows."""
    applied: str = ""
    """The edits that `stored` holds."""


def table_editor(
    method: Method[Any], spec: TableSpec, raw: RawTable | None, slot: str, default: RawTable | None = None
) -> None:
    """Edits `raw` in the project. If there is none, the first edit of `default` or of a blank table adds it."""
    state = session.current()
    grid: _Grid | None = state.editors.get(slot)
    if grid is None or grid.stored is not raw or grid.key not in st.session_state:
        base = with_every_column((raw or default or blank_table(spec)).renumbered(), spec)
        grid = state.editors[slot] = _Grid(f"editor-{slot}-{secrets.token_hex(4)}", base, *_display(base, spec), raw)

    def store(edits: Any) -> None:
        is_current = state.editors.get(slot, ()) is grid and grid.stored in (None, *state.inputs(method).tables)
        if not is_current or _signature(edits) == grid.applied:
            return
        was_edited, grid.applied = bool(grid.applied), _signature(edits)
        typed = {int(row): _texts(cells) for row, cells in edits["edited_rows"].items()}
        table = edited(grid.base, typed, [_texts(cells) for cells in edits["added_rows"]], edits["deleted_rows"])
        inputs = state.inputs(method).with_table(grid.stored, table)
        if edits["deleted_rows"]:
            # The grid is now drawn afresh, so that its row numbers stay those of the messages.
            state.replace(method, inputs, f"Deleted rows from {spec.title}.")
        else:
            shown = grid.stored if was_edited and grid.stored else grid.base
            state.edit(method, inputs, described_cells(shown, table, spec))
            grid.stored = table

    st.data_editor(
        grid.frame,
        key=grid.key,
        on_change=changes.handler(grid.key, store),
        num_rows="fixed" if state.read_only else "dynamic",
        disabled=state.read_only,
        hide_index=False,
        column_config=grid.config,
        height="content" if len(grid.frame) < _ROWS_IN_VIEW else _ROW_HEIGHT * (_ROWS_IN_VIEW + 1),
        placeholder="",
        alt=spec.title,
    )
    # Should a callback ever be missed, the answer must not rest on other cells than the grid shows.
    if not state.read_only and _signature(st.session_state[grid.key]) != grid.applied:
        store(st.session_state[grid.key])
        st.rerun()


def _signature(edits: Any) -> str:
    parts = [edits[kind] for kind in ("edited_rows", "added_rows", "deleted_rows")]
    return repr(parts) if any(parts) else ""


def _display(raw: RawTable, spec: TableSpec) -> tuple[pd.DataFrame, dict[str, Any]]:
    columns = {binding.position: binding.column for binding in bindings_of(raw, spec)}
    frame, config = {}, {"_index": st.column_config.NumberColumn("Row", disabled=True, width=55)}
    for position, heading in enumerate(raw.headings):
        name = f"c{position}"
        frame[name], config[name] = _column(raw.cells[position], heading, columns.get(position, spec.further))
    names = [position for position, column in columns.items() if column.required and column.kind is Kind.TEXT]
    # The name of the row stays in sight while the rest scrolls. Pinning must not reorder, or a paste would miss.
    if len(raw.headings) > _COLUMNS_IN_VIEW and names and min(names) < _MOST_PINNED:
        for position in range(min(names) + 1):
            config[f"c{position}"]["pinned"] = True
    return pd.DataFrame(frame, index=raw.cells.index), config


def _column(cells: pd.Series, heading: str, column: Column | None) -> tuple[pd.Series, Any]:
    """Tick boxes and lists where every cell allows it. Numbers are text: a number cell would drop a typed 1e-6."""
    if column is None:
        return cells, st.column_config.TextColumn(heading, help="Reliscope keeps this column but does not use it.")
    if column.kind in (Kind.YES_NO, Kind.CHOICE):
        read = read_yes_no if column.kind is Kind.YES_NO else read_choice
        values = {text: read(text.strip(), column) for text in cells.unique()}
        if None not in values.values() and column.kind is Kind.YES_NO:
            return cells.map(values).astype(bool), st.column_config.CheckboxColumn(
                heading, help=column.help, default=False
            )
        if None not in values.values():
            choice = st.column_config.SelectboxColumn(heading, help=column.help, options=column.options)
            return cells.map(values).astype("str").replace("", None), choice
    return cells, st.column_config.TextColumn(heading, help=column.help)


def _texts(cells: dict[str, Any]) -> dict[int, str]:
    def text(value: Any) -> str:
        return ("yes" if value else "no") if isinstance(value, bool) else "" if value is None else str(value)

    return {int(name[1:]): text(value) for name, value in cells.items() if name != "_index"}
