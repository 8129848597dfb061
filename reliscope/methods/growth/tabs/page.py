"""What each tab of the Failure history page shows."""

import streamlit as st

from engine.growth import GrowthResult
from reliscope.methods.growth import figures, settings, tables
from reliscope.methods.growth.declaration import METHOD
from reliscope.methods.growth.tabs.controls import controls
from reliscope.ui.data.settings import setting_widget
from reliscope.ui.elements import show
from reliscope.ui.frame.method_page import Solved, method_page

_TOO_FEW = "This needs at least five failures, over more than one period. A longer window or fewer filters would help."


def tools(solved: Solved[GrowthResult]) -> None:
    result = solved.result
    if not result.tools:
        st.info("Add a column that names the tool, service or component of each failure to get a rate for each.")
        return
    measures = ["failures", "downtime"] if result.downtime else ["failures"]
    for cell, measure in zip(st.columns(len(measures)), measures, strict=True):
        with cell:
            show.chart(figures.tool_ranking(result, measure))
    show.table(tables.tools(result))


def trend_test(solved: Solved[GrowthResult]) -> None:
    if solved.result.trend.verdict == "too few":
        st.info(_TOO_FEW)
    else:
        show.chart(figures.trend_test(solved.result))


def models(solved: Solved[GrowthResult]) -> None:
    if solved.result.trend.verdict == "too few":
        st.info(_TOO_FEW)
    else:
        show.chart(figures.model_curves(solved.result))
        show.table(tables.models(solved.result))


def earlier_forecasts(solved: Solved[GrowthResult]) -> None:
    if solved.result.trend.verdict == "too few" or not solved.result.earlier_forecasts:
        st.info(_TOO_FEW)
    else:
        show.chart(figures.earlier_forecasts(solved.result))
        show.table(tables.earlier_forecasts(solved.result))


def demonstration(solved: Solved[GrowthResult]) -> None:
    test = (solved.values["confidence"], int(solved.values["allowed_failures"]))
    st.markdown(show.escaped(tables.test_in_words(solved.result, *test)))
    if solved.result.target_rate:
        for cell, setting in zip(st.columns(4), settings.TEST, strict=False):
            with cell:
                setting_widget(METHOD, setting)
        show.table(tables.tests(solved.result, *test))


def draw() -> None:
    method_page(
        METHOD,
        {
            "Forecast": lambda solved: show.chart(figures.forecast(solved.result)),
            "Week by week": lambda solved: show.chart(figures.per_period(solved.result)),
            "Tools": tools,
            "Trend test": trend_test,
            "Models": models,
            "Earlier forecasts": earlier_forecasts,
            "Prove the target": demonstration,
        },
        under_answer=controls,
    )
