"""What each tab of the Design readiness page shows."""

import streamlit as st

from engine.itad.metrics import METRICS
from engine.itad.tables import FORMS
from reliscope.methods.itad import figures, tables
from reliscope.methods.itad.declaration import METHOD
from reliscope.methods.itad.readiness import Readiness
from reliscope.methods.itad.tabs import controls
from reliscope.ui.elements import show
from reliscope.ui.frame.method_page import Solved, method_page, result_tables


def to_do(solved: Solved[Readiness]) -> None:
    advice, assessment = solved.result.advice, solved.result.assessment
    if advice and len(advice.plan):
        show.table(tables.short_list(advice, assessment, solved.result.target))
    show.chart(figures.planned(assessment))
    if advice is None:
        st.info("For a to-do list, give counts or an inventory: choose Start empty, or a template under Download.")
    elif len(advice.entries) > len(advice.plan):
        show.table(tables.missing_entries(advice, assessment))


def metrics(solved: Solved[Readiness]) -> None:
    assessment = solved.result.assessment
    show.table(tables.metrics(assessment))
    for metric in METRICS:
        with st.container(gap=None):
            st.markdown(metric.title)
            st.latex(tables.formula(metric, assessment), width="content")
    if assessment.counts:
        show.table(tables.counts(solved.result.result))


def prediction(solved: Solved[Readiness]) -> None:
    readiness = solved.result
    controls.inference_steps(readiness.result, readiness.assessment.metrics, readiness.inference)


def trend(solved: Solved[Readiness]) -> None:
    result = solved.result.result
    names = list(result.assessments)
    if len(names) < 2:
        st.info("A trend needs two reviews. Add one with Next review, under Data.")
        return
    left, right = st.columns(2)
    with left:
        show.chart(figures.trend(result, solved.result.target))
    with right:
        show.chart(figures.metric_trend(result))
    with st.container(horizontal=True):
        before = st.selectbox("Compare", names, len(names) - 2, width=260)
        after = st.selectbox("With", names, len(names) - 1, width=260)
    show.table(tables.changes(result.assessments[before], result.assessments[after]))


def draw() -> None:
    method_page(
        METHOD,
        {
            "What to do next": to_do,
            "Metrics": metrics,
            "Fuzzy prediction": prediction,
            "Trend": trend,
            "What if": lambda solved: controls.what_if(solved.result),
            "All results": result_tables,
        },
        data_tables=FORMS,
        data_buttons=controls.next_review_button,
        below_data=controls.calibration,
    )
