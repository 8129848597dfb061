"""How the user's tables were read, with every label open to change."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine.errors import listed, quoted
from engine.lazy import weak_cache
from engine.tables.formats.decoding import ENCODINGS, guessed_encoding
from engine.tables.headings import bindings_of, candidates, free_positions, unmet
from engine.tables.raw import RawTable
from engine.tables.roles import likeliest_table, suggestions
from engine.tables.shapes import find_shape, plain_tables
from engine.tables.spec import TableSpec
from engine.tables.unused import could_matter, with_its_words
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.outcome import Outcome
from reliscope.ui.data.labels import column_labels
from reliscope.ui.elements import show
from reliscope.ui.elements.routes import file_of
from reliscope.ui.state import session
from reliscope.ui.state.session import Loaded, Upload
from reliscope.views.charts import shortened


def reading_panel(outcome: Outcome) -> None:
    """It opens after an upload. A changed label goes into the project at once."""
    state, method = session.current(), outcome.method
    tables = [e.table for e in outcome.inputs.entries if not e.table.is_blank and (e.edited or not e.example)]
    if state.read_only or not tables:
        return
    loaded = state.fresh_upload(method)
    # A sheet in another shape is shown as she wrote it, for as long as its plain form is unedited.
    shaped = [sheet for sheet in loaded.sheets if _is_rearranged(sheet, method)] if loaded else []
    tables = [*shaped, *(raw for raw in tables if raw.source not in {sheet.source for sheet in shaped})]
    key, is_open = state.reading_panels.get(method.key, (0, False))
    label = f"How your {'table was' if len(tables) == 1 else 'tables were'} read"
    panel = st.expander(
        label, is_open, icon=":material/table_view:", key=f"reading-{method.key}-{key}", on_change="rerun"
    )
    if not panel.open:
        return
    with panel:
        views = {
            f"{n}. {method.specs[raw.key].title}: {shortened(raw.source, 50)}": partial(
                _labels, outcome, raw, raw in shaped
            )
            for n, raw in enumerate(tables, 1)
        }
        if len(views) > 1:
            show.tabs(f"read-{method.key}-{len(views)}", views)
        else:
            next(iter(views.values()))()
        if outcome.answer:
            st.markdown(f"With this reading: **{show.escaped(outcome.answer.headline)}**")
        if loaded:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                _encoding_picker(method, loaded)
                if state.history and state.history[-1].announced_on == method.key:
                    unnamed = tuple(replace(sheet, key="") for sheet in loaded.sheets)
                    send_elsewhere("It is another kind of table", method.key, Upload(sheets=unnamed), undo=True)


def send_elsewhere(label: str, slot: str, upload: Upload, undo: bool = False) -> None:
    """A button that hands an upload to the Overview, which knows every method's tables."""
    state = session.current()
    if st.button(label, key=f"elsewhere-{slot}-{undo}", type="tertiary", icon=":material/alt_route:"):
        if undo:
            state.undo()
        state.discard_upload(slot)
        state.uploads[session.ANY_METHOD] = upload
        st.switch_page(file_of(session.ANY_METHOD))


def unused_buttons(outcome: Outcome) -> None:
    """The two ways to settle a column that the answer names as unused."""
    state, method = session.current(), outcome.method
    if state.read_only or not outcome.unused_warning:
        return

    def leave_out() -> None:
        inputs = state.inputs(method)
        for raw, table in outcome.checked.items():
            if table.unused and raw in inputs.tables:
                inputs = inputs.with_table(raw, raw.reading(dict.fromkeys(table.unused, "")))
        state.replace(method, inputs, f"Left out {listed([key for table in outcome.tables for key in table.unused])}.")

    is_one = sum(len(table.unused) for table in outcome.tables) == 1
    with st.container(horizontal=True):
        label = f"Say what {'it is' if is_one else 'they are'}"
        menu = st.popover(label, key=f"unused-{state.revision}", on_change="rerun")
        if menu.open:
            with menu, st.container(width=560):
                for raw, table in outcome.checked.items():
                    if table.unused:
                        _unused_labels(method, raw, table.unused)
        st.button(f"Leave {'it' if is_one else 'them'} out", on_click=leave_out)


def dropped_columns(outcome: Outcome) -> None:
    """The project does not keep them, so the answer cannot name them. They are at hand only after the upload."""
    loaded, kept = session.current().fresh_upload(outcome.method), {raw.source: raw for raw in outcome.inputs.tables}
    named = {
        key: text
        for sheet in (loaded.sheets if loaded else ())
        if sheet.source in kept and set(kept[sheet.source].headings) < set(sheet.headings)
        for key, text in _unused_with_words(sheet).items()
        if key not in kept[sheet.source].column_keys
    }
    # A few repeated words are the likeliest to tell failures from other rows.
    if telling := [text for key, text in named.items() if text != quoted(key)]:
        cure = "If one says which rows count, label it under How your table was read."
        st.warning(show.escaped(f"Not used: {listed(telling, 3)}. {cure}"), icon=":material/help:")


@weak_cache
def _unused_with_words(sheet: RawTable) -> dict[str, str]:
    spec = registry.table_specs()[sheet.key]
    keys = (sheet.column_keys[p] for p in free_positions(sheet, spec) if could_matter(sheet, spec, p))
    return {key: with_its_words(sheet, key) for key in keys}


def _unused_labels(method: Method[Any], raw: RawTable, unused: Sequence[str]) -> None:
    key = f"unused-{id(raw)}-{session.current().revision}"
    chosen, _ = column_labels(raw, method.specs[raw.key], key, {}, only=unused)
    if chosen is not raw:
        _store(method, raw, chosen)


def _store(method: Method[Any], raw: RawTable, chosen: RawTable) -> None:
    state = session.current()
    plain = (each.renumbered() for each in plain_tables(chosen, [method.specs[raw.key]]))
    state.replace(method, state.inputs(method).with_table(raw, *plain), f"Changed how {raw.source} is read.")
    st.rerun()


def unknown_table(
    raw: RawTable, among: Sequence[Method[Any]], done: Callable[[RawTable | None], None], key: str
) -> None:
    """Calls `done` with the table once its labels make it a known one, or with None if it is to be left out."""
    spec, chosen, obstacle = _pick_table(raw, among, key), raw, "Still to choose: what the table holds."
    if spec:
        suggested = suggestions(raw, spec)
        chosen, lacking = column_labels(raw, spec, f"{key}-{spec.key}", {}, suggested)
        obstacle = _obstacle(chosen, spec, lacking)
    else:
        st.dataframe(raw.cells.head(4).set_axis(raw.column_keys, axis="columns"), hide_index=True, alt="Your table")
    with st.container(horizontal=True, vertical_alignment="center"):
        known = replace(chosen, key=spec.key) if spec else None
        st.button(
            "Use these columns",
            type="primary",
            key=f"{key}-done",
            disabled=bool(obstacle),
            on_click=done,
            args=(known,),
        )
        st.button("Leave this table out", key=f"{key}-cancel", on_click=done, args=(None,))
        st.caption(show.escaped(obstacle))


def _is_rearranged(sheet: RawTable, method: Method[Any]) -> bool:
    """A shape that only says what some columns mean leaves her sheet as it is, and its labels are the true ones."""
    kept = (raw for raw in session.current().inputs(method).tables if raw.source == sheet.source)
    if any(set(raw.headings) < set(sheet.headings) for raw in kept):
        # The project has dropped some columns, and one of them may be wanted after all.
        return True
    found = find_shape(sheet, method.tables)
    return found is not None and not (
        len(found[1]) == 1
        and found[1][0].read_as != sheet.read_as
        and found[1][0].headings[: len(sheet.headings)] == sheet.headings
    )


def _encoding_picker(method: Method[Any], loaded: Loaded) -> None:
    if not (guess := _guessed_encoding(loaded)):
        return
    state, now = session.current(), loaded.encoding or guess
    options = list(dict.fromkeys([now, *ENCODINGS]))
    label, key = "If names look wrong, the file is in", f"encoding-{id(loaded)}"
    chosen = st.selectbox(label, options, 0, lambda codec: ENCODINGS.get(codec, codec), key, width=320)
    if chosen != now:
        state.uploads[method.key] = Upload(_text_files(loaded), chosen, is_correction=True)
        state.loaded[method.key] = replace(loaded)
        st.rerun()


@weak_cache
def _guessed_encoding(loaded: Loaded) -> str:
    return next(filter(None, (guessed_encoding(data) for _, data in _text_files(loaded))), "")


def _text_files(loaded: Loaded) -> tuple[tuple[str, bytes], ...]:
    """Those behind this method's sheets. A workbook's sheet has a longer source than its file's name."""
    sources = {sheet.source for sheet in loaded.sheets}
    return tuple(file for file in loaded.read_from if file[0] in sources)


def _labels(outcome: Outcome, raw: RawTable, is_shaped: bool) -> None:
    state, method = session.current(), outcome.method
    spec, loaded = method.specs[raw.key], state.fresh_upload(method)
    found = find_shape(raw, method.tables) if is_shaped else None
    lead = f"It was read as {found[0].name}. " if found else ""
    st.caption(
        show.escaped(f"{lead}Change a label, and the answer follows. Your choices also apply to the next upload.")
    )
    chosen, lacking = column_labels(raw, spec, f"labels-{id(raw)}-{state.revision}", _uses(outcome, raw, spec, found))
    if lacking:
        st.warning(show.escaped(f"Choose the unit of {listed(lacking)}. Until then the answer stays as it was."))
    elif chosen is not raw and is_shaped and loaded:
        key = "" if unmet(bindings_of(chosen, spec), spec) and not find_shape(chosen, [spec]) else raw.key
        sheets = tuple(replace(chosen, key=key) if sheet is raw else sheet for sheet in loaded.sheets)
        state.uploads[method.key] = Upload(sheets=sheets, read_from=loaded.read_from, is_correction=True)
        state.revision += 1
        st.rerun()
    elif chosen is not raw:
        _store(method, raw, chosen)


def _uses(
    outcome: Outcome, raw: RawTable, spec: TableSpec, shaped: tuple[object, Sequence[RawTable]] | None
) -> dict[str, str]:
    """What the columns that feed no declared one are used for."""
    uses = {key: "Target to compare" for key in raw.column_keys if any(b.is_target for b in candidates(key, spec))}
    if shaped:
        kept = {heading for plain in shaped[1] for heading in plain.headings}
        return uses | {key: "Part of the layout" for key in raw.column_keys if key not in kept}
    table = outcome.checked.get(raw)
    return uses | (dict.fromkeys(table.further, spec.further.label) if table and spec.further else {})


def _pick_table(raw: RawTable, among: Sequence[Method[Any]], key: str) -> TableSpec | None:
    titles = {spec.key: f"{method.title}: {spec.title}" for method in among for spec in method.tables}
    specs = {spec.key: spec for method in among for spec in method.tables}
    # With no heading to go by, the first method would be a blind guess.
    guess = likeliest_table(raw, list(specs.values())) or (among[0].main_tables[0] if len(among) == 1 else None)
    likeliest = list(specs).index(guess.key) if guess else None
    guide = show.bullets([f"{method.title}: {method.question}" for method in among]) if len(among) > 1 else None
    choice = st.selectbox("This table holds", specs, likeliest, titles.__getitem__, key, guide, width=400)
    if choice is None:
        st.markdown(guide)
        return None
    st.caption(show.escaped(specs[choice].description))
    return specs[choice]


def _obstacle(raw: RawTable, spec: TableSpec, lacking: list[str]) -> str:
    if lacking:
        return f"Still to choose: the unit of {listed(lacking)}."
    if (open_groups := unmet(bindings_of(raw, spec), spec)) and not find_shape(replace(raw, key=spec.key), [spec]):
        choices = (listed([spec[name].label for name in group], joiner="or") for group in open_groups)
        return f"Still to choose: the column for {'; '.join(choices)}."
    return ""
