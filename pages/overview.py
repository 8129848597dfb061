import streamlit as st

from reliscope.report.scope import scope_of
from reliscope.ui.data import upload
from reliscope.ui.elements import show
from reliscope.ui.frame import navigation
from reliscope.ui.project import overview, panel, scenarios
from reliscope.ui.state import session
from reliscope.ui.state.history import last_change

navigation.ensure_routed()
state = session.current()
if state.read_only:
    st.title("Reliscope", anchor=False)
    st.markdown("You are asked to review these results. Open a page to see the inputs and formulas behind its figures.")
    if state.project.notes:
        st.text(state.project.notes)
else:
    about, drop_zone = st.columns([5, 3], vertical_alignment="bottom", gap="medium")
    with about, st.container(gap=None):
        st.title("Reliscope", anchor=False)
        st.markdown("Does your software meet its reliability target, and what should you fix first?")
    with drop_zone:
        upload.uploader(session.ANY_METHOD, "Drop in your spreadsheet, or a saved project")
    with st.container():
        if (scope := scope_of(state.project)).is_example and not scope.left_out:
            overview.suited_pages(scope.covered)
with st.container():
    upload.route_upload()
    last_change(panel.OVERVIEW, "top")

views = {"Where the project stands": overview.dashboard, "Links between pages": overview.links}
if state.project.scenarios or not state.read_only:
    views["Compare scenarios"] = scenarios.scenarios
if state.read_only:
    views["Download"] = panel.files_panel
else:
    views["Name and save"] = panel.project_panel
show.tabs("views-overview", views)
