import streamlit as st

from reliscope.widgets import navigation, overview, project, scenarios, session, show, upload
from reliscope.widgets.history import last_change

navigation.ensure_routed()
st.title("Reliscope", anchor=False)
about, drop_zone = st.columns([3, 2], vertical_alignment="center")
if session.current().read_only:
    about.markdown("Where each method stands. Open a page to see the inputs and formulas behind its figures.")
    about.text(session.current().project.notes)
else:
    about.markdown(
        "Find out whether your software meets its reliability target, and what to fix first.  \n"
        "Drop in a spreadsheet and the right method opens, or start from an example below."
    )
with drop_zone:
    upload.uploader(upload.ANY_METHOD, "Your spreadsheet, or a saved project")
with st.container():
    upload.route_upload()
    last_change(project.OVERVIEW, "top")

show.tabs(
    "views-overview",
    {
        "Where the project stands": overview.cards,
        "Links": overview.links,
        "Compare scenarios": scenarios.scenarios,
        "Name and save": project.project_panel,
    },
)
