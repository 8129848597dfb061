"""All that relies on Streamlit's internals. Each cures a rare fault, and the app works on if its name is gone."""

from importlib import import_module
from typing import Any

import streamlit as st

_REPLIES = {"file_urls_response", "backend_operation_response"}


def keep_replies_through_reruns() -> None:
    """Streamlit drops its unsent messages when a rerun starts, and with them its replies to the browser's requests.

    An upload or a download that begins at that moment would wait for ever, with no sign of it on the page.
    """
    queue, name = _internal("streamlit.runtime", "forward_msg_queue"), "_LIFECYCLE_MSG_TYPES"
    if isinstance(kept := getattr(queue, name, None), set | frozenset):
        setattr(queue, name, frozenset(kept) | _REPLIES)


def ignore_pages_folder() -> None:
    """Streamlit would show the first visitor its own menu of the pages folder for a moment, and keep that width."""
    manager = _internal("streamlit.runtime.pages_manager", "PagesManager")
    if hasattr(manager, "uses_pages_directory"):
        manager.uses_pages_directory = False


def run_one_at_a_time() -> None:
    """Community Cloud turns `runner.fastReruns` on. Runs of one visitor then overlap, and the newer drops a click."""
    if st.get_option(name := "runner.fastReruns") and (set_option := _internal("streamlit.config", "set_option")):
        set_option(name, False)


def never_look_up_outside_address() -> None:
    """Streamlit would ask an outside service for this machine's address, at its start and for an unknown origin."""
    network = _internal("streamlit.web.bootstrap", "net_util")
    if hasattr(network, "get_external_ip"):
        network.get_external_ip = lambda: None


def rerun_exceptions() -> tuple[type[BaseException], ...]:
    """What Streamlit raises in a run to start the next."""
    found = _internal("streamlit.runtime.scriptrunner", "RerunException")
    return (found,) if isinstance(found, type) and issubclass(found, BaseException) else ()


def _internal(module: str, name: str) -> Any:
    try:
        return getattr(import_module(module), name, None)
    except ImportError:
        return None
