import streamlit as st

from reliscope import methods
from reliscope.widgets import navigation, upload
from reliscope.widgets.overview import method_card

navigation.ensure_routed()
st.title("Reliscope", anchor=False)
st.markdown(
    "Find out whether your software meets its reliability target, and what to fix first.  \n"
    "Drop in a spreadsheet and the right method opens, or pick a method below to see a worked example."
)
upload.uploader(upload.ANY_METHOD, "Your spreadsheet")
with st.container():
    upload.route_upload()

every_method = methods.load_all()
for start in range(0, len(every_method), 2):
    for column, method in zip(st.columns(2), every_method[start : start + 2], strict=False):
        with column:
            method_card(method)
