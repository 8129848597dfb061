"""The manager's keys. Her browser keeps them, and the store knows only their hashes."""

import streamlit as st

from engine.errors import InputError, LimitError, ReliscopeError
from reliscope.reviews import hosting, limits, tokens
from reliscope.ui.elements import show
from reliscope.ui.review import memory
from reliscope.ui.review.memory import Memory

_REFUSAL = "key-refusal"


def key_panel() -> None:
    kept = memory.current()
    if kept.keys and kept.has_failed:
        st.warning("This browser does not keep your key. Save it now, or you cannot manage your links later.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if kept.keys:
            text = _key_file(kept.keys)
            st.caption("A key in this browser makes these links yours. Save it in case the browser is cleared.")
            show.download("Save my key", lambda: text, "reliscope-key.txt")
        else:
            st.caption("Links that you create appear here, with their comments. Did you make some in another browser?")
        with st.popover("Enter a key", type="tertiary", icon=":material/key:"):
            _entry_form(kept)
        if kept.keys:
            with st.popover("Forget my key", type="tertiary", icon=":material/key_off:"):
                st.markdown("For a shared computer. Your links stay open, and only a saved key can manage them.")
                st.button("Remove the key from this browser", on_click=kept.forget_keys)


def _entry_form(kept: Memory) -> None:
    key = f"key-entry-{kept.request}"

    def enter() -> None:
        try:
            kept.add_keys(_checked_keys(st.session_state[key], kept))
        except ReliscopeError as error:
            st.session_state[_REFUSAL] = str(error)

    with st.form(f"form-{key}", border=False, width=360):
        st.text_input("Paste what is in your saved key file", key=key, type="password", autocomplete="off")
        if refusal := st.session_state.pop(_REFUSAL, None):
            st.error(show.escaped(refusal), icon=":material/error:")
        st.form_submit_button("Use this key", on_click=enter)


def _checked_keys(text: str, kept: Memory) -> list[str]:
    keys = tokens.keys_in(text)
    if not keys:
        raise InputError("That is not a whole key. Copy the line that starts with “reliscope-key-”.")
    if len({*keys, *kept.keys}) > limits.MAX_KEYS_PER_BROWSER:
        raise LimitError(f"A browser holds up to {limits.MAX_KEYS_PER_BROWSER} keys. Save and forget yours first.")
    if not hosting.store().managed(keys):
        raise InputError("No link on this server was made with that key. Check the key and the server's address.")
    return keys


def _key_file(keys: list[str]) -> str:
    return (
        "Whoever has this key can read, update, revoke and delete your Reliscope review links. Keep it to yourself.\n"
        "To use it in another browser, open Share and report, and choose Enter a key.\n\n" + "\n".join(keys) + "\n"
    )
