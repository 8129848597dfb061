"""What changed from one version to another: the figures first, then the cells behind them."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from engine.progress import Progress
from engine.project import Project
from reliscope.projects.comparing import project_differences
from reliscope.report.result_changes import Move, moves
from reliscope.report.stored_result import StoredResult
from reliscope.reviews.model import Snapshot
from reliscope.runtime.jobs import are_large
from reliscope.ui.elements import show
from reliscope.ui.review.figures import result_of
from reliscope.ui.state.session import Session
from reliscope.views.formats import counted
from reliscope.views.parts import ResultTable

_ROWS_AS_TEXT = 15
_LONGEST_CELL = 300


def changes(state: Session, before: Snapshot, after: Project, result: StoredResult, name: str) -> None:
    """`name` stands for `after` in the headings."""
    work, basis = (_compared, before, after, result), (before.fingerprint, before.result, after, result)
    is_large = are_large((*before.project.tables, *after.tables))
    if (found := state.background.result_or_message("version-changes", basis, *work, is_large=is_large)) is None:
        return
    (conclusion, moved, cells), headings = found, (f"Version {before.number}", name)
    if conclusion != result.conclusion:
        st.markdown(f"**{show.escaped(result.conclusion)}**  \n:gray[Before: {show.escaped(conclusion)}]")
    if moved:
        rows_table("Figures that moved", ("Page", "Figure", *headings), moved)
    else:
        st.markdown("**No verdict or headline figure has moved.**")
    if not before.result:
        st.caption(f"The figures of version {before.number} were not stored, so today's release has computed them.")
    if cells:
        rows_table(f"{counted(len(cells), 'input')} changed", ("Page", "Input", *headings), cells)
    else:
        st.markdown("The inputs are the same.")


def rows_table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """A few rows as text that wraps, and more in a grid that can be searched and downloaded."""
    if len(rows) > _ROWS_AS_TEXT or any(len(cell) > _LONGEST_CELL for row in rows for cell in row):
        show.table(ResultTable(title, pd.DataFrame(rows, columns=list(headings))))
        return
    lines = [map(show.escaped, headings), ["---"] * len(headings), *(map(show.escaped, row) for row in rows)]
    st.markdown(f"**{show.escaped(title)}**\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines))


def _compared(
    before: Snapshot, after: Project, result: StoredResult, progress: Progress
) -> tuple[str, list[Move], list[tuple[str, str, str, str]]]:
    earlier = result_of(before, progress)
    cells = project_differences(before.project, after, earlier.methods.keys(), result.methods.keys())
    return earlier.conclusion, moves(earlier, result), cells
