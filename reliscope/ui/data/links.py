"""Links between methods on a page: seeing them and making them."""

import math
from itertools import islice
from typing import Any

import streamlit as st

from engine.project.handover import with_link
from engine.tables.editing import row_names
from engine.tables.links import Link
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.links import columns_for, linked_cells, linked_values
from reliscope.projects.outcome import Outcome
from reliscope.report.scope import scope_of
from reliscope.ui.elements import show
from reliscope.ui.state import session
from reliscope.views.formats import counted

_MOST_OPTIONS = 2000


def linked_values_panel(outcome: Outcome) -> None:
    method = outcome.method
    if not outcome.upstream.links:
        return
    count = sum(len(linked_cells(raw, method.specs[raw.key])) for raw in outcome.inputs.tables)
    label = f"{counted(count, 'value')} linked from other pages"
    panel = st.expander(label, icon=":material/link:", key=f"linked-{method.key}", on_change="rerun", type="compact")
    if panel.open:
        with panel:
            show.table(linked_values(outcome))


def link_menu(method: Method[Any]) -> None:
    state = session.current()
    tables = {raw.key: raw for raw in state.inputs(method).tables}
    choices = [
        (source, offer, column)
        for source in sorted(registry.load_all(), key=lambda each: each.key not in scope_of(state.project).own)
        for offer in source.offers
        for column in columns_for(method, offer)
        if column.table.key in tables and source is not method
    ]
    if not choices:
        return
    menu = st.popover("Link a value", icon=":material/link:", key=f"link-{state.revision}", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=360):
        first = st.container()
        source, offer, column = choices[
            st.selectbox("takes its value from", range(len(choices)), format_func=lambda n: choices[n][1].description)
        ]
        raw, spec = tables[column.table.key], column.table
        names = dict(islice(row_names(raw, spec).items(), _MOST_OPTIONS))
        row = first.selectbox("This row", names, format_func=lambda number: f"{names[number]} (row {number})")
        outcome = state.outcome(source)
        if outcome.error or row is None:
            st.caption(f"{source.title} has no result yet." if outcome.error else "Add a row first.")
            return
        usable = (name for name, found in outcome.offered[offer.kind].items() if not math.isnan(found.value))
        if (name := st.selectbox(f"on the page {source.title}", list(islice(usable, _MOST_OPTIONS)))) is None:
            st.caption(f"No {offer.noun} there has such a value.")
            return
        link = Link(column.column, offer.kind, name)
        st.caption(show.escaped(f'You can also type "{link}" in the cell. Type a number there to end the link.'))

        def make() -> None:
            inputs = state.inputs(method).with_table(raw, with_link(raw, spec, row, link))
            state.replace(method, inputs, f"Linked {names[row]} to {link}.")

        st.button("Link", type="primary", on_click=make)
