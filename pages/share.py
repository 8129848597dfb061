import streamlit as st

from reliscope.widgets import navigation, review_visit, share_page

navigation.ensure_routed()
st.title("Share and report", anchor=False)
if visit := review_visit.current():
    share_page.for_reviewer(visit)
else:
    share_page.for_manager()
