"""Where each page is."""

from pathlib import Path
from typing import Any

import streamlit as st

from reliscope import paths
from reliscope.declaration import Method

SHARE = "share"


def file_of(key: str) -> Path:
    return paths.SITE / "pages" / f"{key}.py"


def page_of(method: Method[Any]) -> Any:
    return st.Page(file_of(method.key), title=method.title, icon=method.icon, url_path=method.key)
