"""Lets the user say which of her columns is which, and in what unit."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from engine.errors import listed
from engine.tables.editing import with_columns_named
from engine.tables.headings import Binding, bind
from engine.tables.layout import best_fit
from engine.tables.raw import RawTable
from engine.tables.spec import Column, Kind, TableSpec
from engine.tables.units import UNIT_EXAMPLES
from reliscope.methods.base import Method

_PER_ROW = 4
_PREVIEW_ROWS = 4


def column_picker(
    raw: RawTable, among: Sequence[Method[Any]], done: Callable[[RawTable | None], None], key: str, cancel: str = ""
) -> None:
    """Calls `done` with the table under headings that the reader knows, or with None on `cancel`."""
    titles = {spec: f"{method.title}: {spec.title}" for method in among for spec in method.tables}
    specs = {spec.key: spec for spec in titles}
    spec = specs.get(raw.key)
    names = [
        f"{heading} ({p + 1})" if raw.headings.count(heading) > 1 else heading for p, heading in enumerate(raw.headings)
    ]
    if spec is None:
        st.dataframe(raw.cells.head(_PREVIEW_ROWS).set_axis(names, axis="columns"), hide_index=True, alt="Your table")
        likeliest = list(specs).index(best_fit(raw.headings, list(titles)).spec.key)
        spec = specs[st.selectbox("This table holds", specs, likeliest, lambda k: titles[specs[k]], key=key, width=400)]

    bound = {binding.column.name: binding for binding in reversed(bind(raw.headings, spec))}
    needed = {name for group in spec.requirements for name in group}
    columns = sorted(spec.columns, key=lambda column: column.name not in needed)
    chosen: dict[str, tuple[int, str | None]] = {}
    for start in range(0, len(columns), _PER_ROW):
        for cell, column in zip(st.columns(_PER_ROW), columns[start : start + _PER_ROW], strict=False):
            with cell:
                is_needed = column.required or (column.name,) in spec.requirements
                choice = _pick(raw, names, column, bound.get(column.name), is_needed, f"{key}-{spec.key}-{column.name}")
            if choice:
                chosen[column.name] = choice

    obstacle = _obstacle(spec, chosen)
    headings = {position: heading or "" for position, heading in chosen.values()}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Use these columns",
            type="primary",
            key=f"{key}-done",
            disabled=bool(obstacle),
            on_click=lambda: done(with_columns_named(raw, spec, headings)),
        )
        if cancel:
            st.button(cancel, key=f"{key}-cancel", on_click=done, args=(None,))
        st.caption(obstacle)


def _pick(
    raw: RawTable, names: list[str], column: Column, bound: Binding | None, is_needed: bool, key: str
) -> tuple[int, str | None] | None:
    """The position that the user chose and its new heading, which is None until she has also chosen the unit."""
    label = column.label if is_needed else f"{column.label} (optional)"
    options = [-1, *range(len(names))]
    position = st.selectbox(
        label,
        options,
        bound.position + 1 if bound else 0,
        lambda p: names[p] if p >= 0 else "–",
        key=key,
        help=column.help,
    )
    if position < 0:
        return None
    if bound and position == bound.position and bound.factor is not None:
        return position, raw.headings[position]
    headings = {unit: f"{column.label} ({unit})" for unit in UNIT_EXAMPLES.get(column.kind, ())}
    if not headings:
        return position, column.label
    for mean_time in column.inverse_aliases[:1]:
        headings |= {f"{mean_time} in {unit}": f"{mean_time} ({unit})" for unit in UNIT_EXAMPLES[Kind.TIME]}
    # No unit is chosen for her: her heading may name one that we could not read.
    unit = st.selectbox(
        f"Unit of {column.label.lower()}", headings, None, key=f"{key}-unit", placeholder="Choose the unit"
    )
    return position, headings[unit] if unit else None


def _obstacle(spec: TableSpec, chosen: dict[str, tuple[int, str | None]]) -> str:
    if open_groups := [group for group in spec.requirements if chosen.keys().isdisjoint(group)]:
        return f"Still to choose: {listed([listed([spec[n].label for n in group], 3, 'or') for group in open_groups])}."
    if lacking := [spec[name].label.lower() for name, (_, heading) in chosen.items() if heading is None]:
        return f"Still to choose: the unit of {listed(lacking)}."
    if len({position for position, _ in chosen.values()}) < len(chosen):
        return "One of your columns is chosen twice."
    return ""
