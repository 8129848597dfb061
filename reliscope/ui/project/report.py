"""The downloads of the report and the briefing."""

from collections.abc import Sequence

import streamlit as st

from engine.errors import listed
from reliscope.projects.comments import Comment
from reliscope.report.scope import scope_of
from reliscope.runtime.jobs import Job, are_large
from reliscope.ui.elements import show
from reliscope.ui.state import session


def report_panel(comments: Sequence[Comment]) -> None:
    state = session.current()
    project, scope = state.project, scope_of(state.project)
    known = state.known

    def build() -> bytes:
        # Slow to import, and most visits download no report.
        from reliscope.report.document import project_report

        return Job(project_report, project, comments, known, is_large=are_large(project.tables)).result()

    def build_slides() -> bytes:
        from reliscope.report.briefing.slides import project_briefing

        return Job(project_briefing, project, comments, known, is_large=are_large(project.tables)).result()

    st.markdown(
        "One HTML file that works offline: a two-page summary, then each method's charts, inputs and formulas"
        f"{', and the comments' if comments else ''}. For a PDF, open it and print it."
    )
    name, options = project.name[:80] or "project", {"type": "secondary", "disabled": not scope.covered}
    show.download("Download the report", build, f"{name} report.html", key="report", **options)
    st.markdown("For a meeting: PowerPoint slides of the verdicts, each method, the plan and the approvals.")
    show.download("Download the briefing", build_slides, f"{name} briefing.pptx", key="briefing", **options)
    if not scope.covered:
        st.caption("There is nothing to report yet. Enter or upload a table on a method's page.")
    elif scope.is_example:
        st.caption("The project holds only example data so far, and the report says so.")
    else:
        covered, left_out = (listed([method.title for method in each], 20) for each in (scope.covered, scope.left_out))
        aside = left_out and f" Left out, as they hold no data or only an untouched example: {left_out}."
        st.caption(show.escaped(f"It covers {covered}.{aside}"))
