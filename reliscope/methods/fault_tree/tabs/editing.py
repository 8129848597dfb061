"""Forms that add, change and remove the element that is selected in the fault tree's picture."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.errors import InputError
from engine.fault_tree.editing import Editor, ElementInput
from engine.fault_tree.tables import DYNAMIC_TYPES, GATE_TYPES, RULE_TYPES
from engine.fault_tree.tree import COLUMNS_OF
from engine.tables.raw import RawTable
from reliscope.ui.elements import show
from reliscope.ui.frame.method_page import Solved
from reliscope.ui.state import session

_TYPES = {
    "event": "Event: a basic failure",
    "or": "OR gate: any input is enough",
    "and": "AND gate: needs all inputs",
    "atleast": "Vote: needs at least k inputs",
    "not": "NOT gate: its input does not occur",
    "xor": "XOR gate: one of two inputs, not both",
    "nand": "NAND gate: not all inputs",
    "nor": "NOR gate: none of its inputs",
    "spare": "Spare: the first input runs, the others stand by",
    "pand": "Priority AND: all inputs, in this order",
    "por": "Priority OR: the first input, before any other",
    "fdep": "Dependency: the first input brings down the others",
    "seq": "Sequence: inputs can only fail in this order",
    "house": "House: a switch, 1 for on and 0 for off",
}
_SHARED = "Shared: something already in the tree"
_ALWAYS_ASKED = ("k", "probability", "failure_rate", "dormancy", "description")
_FORM_WIDTH = 400


def edit_menus(solved: Solved[Any], name: str, parent: str | None) -> None:
    """`parent` is the gate under which `name` was selected."""
    if session.current().read_only or solved.result.blocks:
        return
    element = solved.result.tree[name]
    # An event that is one failure with another is shown as a gate.
    gate = name if solved.tables[0].frame.at[element.row, "type"] in GATE_TYPES else parent
    menus: dict[str, tuple[str, str | None, Callable[[Editor], None]]] = {
        "Add input": ("add", gate, lambda editor: _add(solved, editor, gate or name)),
        "Change": ("edit", name, lambda editor: _change(solved, editor, name)),
        "Remove": ("delete", name if element.is_rule else parent, lambda editor: _remove(solved, editor, parent, name)),
    }
    for label, (icon, subject, draw) in menus.items():
        key = f"tree-menu-{label}-{session.current().revision}"
        menu = st.popover(label, icon=f":material/{icon}:", key=key, on_change="rerun", disabled=subject is None)
        if menu.open and subject is not None:
            with menu, st.container(width=_FORM_WIDTH, gap="xsmall"):
                draw(Editor(solved.tables[0], solved.result.top))


def _add(solved: Solved[Any], editor: Editor, gate: str) -> None:
    label = show.escaped(f"New input of {gate}")
    kind = st.selectbox(label, [*_TYPES, _SHARED], format_func=lambda kind: _TYPES.get(kind, kind), key="tree-add-type")
    with st.form("tree-add", border=False):
        if kind == _SHARED:
            name = st.selectbox("Gate or event", _possible_inputs(editor, gate))
            if st.form_submit_button("Add to the tree", type="primary"):
                _apply(solved, lambda: editor.share(gate, name), f"Added {name} to {gate}.")
            return
        draft = _draft(editor, kind, None)
        done = f"Added {draft.name} {'beside the tree' if kind in RULE_TYPES else f'to {gate}'}."
        if st.form_submit_button("Add to the tree", type="primary"):
            _apply(solved, lambda: editor.add(gate, draft), done)


def _change(solved: Solved[Any], editor: Editor, name: str) -> None:
    is_rule, is_top = editor.tree[name].is_rule, name == solved.result.top
    kinds = [kind for kind in _TYPES if (kind in RULE_TYPES) == is_rule and (kind in GATE_TYPES or not is_top)]
    kind = st.selectbox("Type", kinds, kinds.index(editor.tree[name].type), _TYPES.__getitem__, key=f"tree-type-{name}")
    with st.form(f"tree-change-{name}", border=False):
        draft = _draft(editor, kind, name)
        if st.form_submit_button("Save", type="primary"):
            new_top = draft.name if name == solved.values["top"] else None
            _apply(solved, lambda: editor.change(name, draft), f"Changed {draft.name}.", new_top)


def _remove(solved: Solved[Any], editor: Editor, gate: str | None, name: str) -> None:
    if gate is None:
        st.markdown(show.escaped(f"Delete {name}? Whatever no other gate uses is deleted with it."))
        if st.button("Remove it", type="primary"):
            _apply(solved, lambda: editor.delete(name), f"Deleted {name}.")
        return
    st.markdown(show.escaped(f"Take {name} out of {gate}? Whatever no other gate uses is deleted with it."))
    if st.button("Remove it", type="primary"):
        _apply(solved, lambda: editor.remove(gate, name), f"Removed {name} from {gate}.")


def _possible_inputs(editor: Editor, gate: str | None) -> list[str]:
    return [name for name, each in editor.tree.items() if name != gate and not each.is_rule]


def _draft(editor: Editor, kind: str, name: str | None) -> ElementInput:
    """Asks for the cells that this type takes, under the table's own headings so that their units hold."""
    new_name = " ".join(st.text_input("Name", name or "").split())
    inputs: list[str] = []
    if kind in GATE_TYPES:
        inputs = st.multiselect(
            "Inputs, in order" if kind in DYNAMIC_TYPES else "Inputs",
            _possible_inputs(editor, name),
            editor.tree[name].inputs if name else None,
            placeholder="Choose, or type the name of a new event",
            accept_new_options=True,
        )
    cells = {}
    with st.container(horizontal=True):
        for position, column in sorted(editor.columns.items(), key=lambda item: item[1].name == "description"):
            text = editor.cell(name, position) if name else ""
            is_taken = column.name in ("description", *COLUMNS_OF[kind]) and column.name != "inputs"
            if is_taken and (text or column.name in _ALWAYS_ASKED):
                width = _FORM_WIDTH if column.name == "description" else _FORM_WIDTH // 2 - 10
                label = show.escaped(editor.raw.headings[position])
                cells[position] = st.text_input(label, text, help=column.help, width=width)
    return ElementInput(new_name, kind, [" ".join(each.split()) for each in inputs], cells)


def _apply(solved: Solved[Any], edit: Callable[[], RawTable], description: str, new_top: str | None = None) -> None:
    try:
        table = edit()
    except InputError as error:
        show.error("The tree is unchanged.", error)
        return
    state = session.current()
    inputs = state.inputs(solved.method)
    inputs = inputs.with_table(next(raw for raw in inputs.tables if not raw.is_blank), table)
    state.replace(solved.method, inputs.with_setting("top", new_top) if new_top else inputs, description)
    st.rerun()
