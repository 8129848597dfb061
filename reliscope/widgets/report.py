"""The download of the report."""

from collections.abc import Sequence

import streamlit as st

from reliscope.report import Remark


def report_panel(comments: Sequence[Remark]) -> None:
    st.caption("The report is one HTML file that works offline and prints to PDF.")
