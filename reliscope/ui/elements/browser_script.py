"""Runs a file in scripts/, or the files of a folder there as one module, in the visitor's browser."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import streamlit as st

from reliscope import paths


def run_script(name: str, key: str, data: Mapping[str, Any], *replies: str) -> Mapping[str, Any]:
    """Returns those of `replies` that the script has sent so far. They are also in the session state, under `key`."""
    component: Any = st.components.v2.component(name, js=_source(name))
    # A component reports only the values that have a callback.
    return component(key=key, data=data, **{f"on_{reply}_change": lambda: None for reply in replies})


@cache
def _source(name: str) -> str:
    place = paths.PACKAGE / "ui" / "elements" / "scripts" / name
    files = sorted(place.glob("*.js")) if place.is_dir() else [place.with_suffix(".js")]
    return "\n".join(file.read_text(encoding="utf-8") for file in files)
