import streamlit as st

from reliscope.ui.data import upload
from reliscope.ui.elements import show
from reliscope.ui.frame import navigation
from reliscope.ui.project import overview, panel, scenarios
from reliscope.ui.state import session
from reliscope.ui.state.history import last_change

navigation.ensure_routed()
state = session.current()
overview.heading()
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
