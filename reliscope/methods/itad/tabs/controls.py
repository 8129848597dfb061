"""The parts of the Design readiness page that take input: what-if sliders, the next review and the calibration."""

from collections.abc import Sequence

import streamlit as st

from engine.itad import ItadResult
from engine.itad.calibration import published_table
from engine.itad.forms import with_next_review
from engine.itad.inference import Inference, infer
from engine.itad.metrics import METRICS
from engine.itad.score import band, score
from engine.itad.tables import RULES, TRIANGLES
from reliscope.methods.itad import figures, fuzzy, wording
from reliscope.methods.itad.answer import difference
from reliscope.methods.itad.declaration import DEFUZZIFY, METHOD
from reliscope.methods.itad.readiness import Readiness
from reliscope.projects.outcome import Outcome
from reliscope.ui.data.editor import table_editor
from reliscope.ui.data.settings import setting_widget
from reliscope.ui.elements import show
from reliscope.ui.state import session
from reliscope.views import formats


def inference_steps(result: ItadResult, metrics: Sequence[float], inference: Inference) -> None:
    show.chart(fuzzy.output(result, inference))
    show.chart(fuzzy.rule_strengths(result, inference))
    for start in (0, 2):
        for index, column in enumerate(st.columns(2), start):
            with column:
                show.chart(fuzzy.memberships(result, inference, index, metrics[index]))


def what_if(readiness: Readiness) -> None:
    result, actual = readiness.result, readiness.assessment.metrics
    controls, chart = st.columns([1, 2], gap="medium")
    with controls, st.container(gap="xsmall"):
        st.caption("Try other values; 0 is best. Your data stays as it is.")
        metrics = [
            st.select_slider(
                f"{metric.title} ({metric.symbol})", figures.slider_stops(index, value), value, formats.number
            )
            for index, (metric, value) in enumerate(zip(METRICS, actual, strict=True))
        ]
        inference, tried = infer(metrics, result.calibration, result.defuzzify), float(score(metrics))
        with st.container(horizontal=True):
            st.metric("Index with these", wording.reading(tried), delta_description=band(tried), width="content")
            label = "Prediction with these" if result.is_published_calibration else wording.prediction_label(False)
            st.metric(label, wording.reading(inference.prediction), width="content")
        st.caption(show.escaped(difference(inference, tried, result.defuzzify)))
    with chart:
        titles = [metric.title for metric in METRICS]
        left, right = st.columns(2)
        across = titles.index(left.selectbox("Map across", titles))
        up = titles.index(right.selectbox("Map upwards", [title for title in titles if title != titles[across]]))
        show.chart(figures.heat_map(result, metrics, across, up))
    inference_steps(result, metrics, inference)


def next_review_button(outcome: Outcome) -> None:
    if outcome.error:
        return
    state, readiness = session.current(), outcome.result
    key = f"next-review-{state.revision}"

    def add() -> None:
        taken = readiness.result.assessments
        numbered = (f"Review {number}" for number in range(len(taken) + 1, 2 * len(taken) + 2))
        name = " ".join(st.session_state[key].split()) or next(name for name in numbered if name not in taken)
        if name in taken:
            st.toast(show.escaped(f"There is a review {name} already. Choose another name."))
            return
        latest = readiness.result.assessment()
        old = next(raw for raw, table in outcome.checked.items() if table is latest.table)
        inputs = state.inputs(METHOD).with_table(old, *(raw.renumbered() for raw in with_next_review(latest, name)))
        state.replace(METHOD, inputs.with_setting("snapshot", ""), f"Added {name} as a copy of {latest.name}.")

    with st.popover("Next review", icon=":material/event:", key=f"menu-{key}"), st.form(f"form-{key}", border=False):
        st.text_input("Name of the new review", key=key, help="It starts as a copy of the latest one.", width=280)
        st.form_submit_button("Add", on_click=add, type="primary")


def calibration(outcome: Outcome) -> None:
    state = session.current()
    inputs = state.inputs(METHOD)
    own = [raw for raw in inputs.tables if raw.key in (TRIANGLES.key, RULES.key)]
    panel = st.expander(
        "Calibration: triangles and rules", icon=":material/tune:", key="calibration", on_change="rerun"
    )
    if not panel.open:
        return
    with panel:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            with st.container(width=300):
                setting_widget(METHOD, DEFUZZIFY)
            reset = (METHOD, inputs.without(TRIANGLES.key, RULES.key), "Went back to the published calibration.")
            st.button(
                "Reset to the published calibration",
                on_click=state.replace,
                args=reset,
                disabled=not own or state.read_only,
            )
        for spec, column in zip((TRIANGLES, RULES), st.columns([2, 3]), strict=True):
            with column:
                st.caption(f"**{spec.title}.** {spec.description}")
                raw = next((raw for raw in own if raw.key == spec.key), None)
                table_editor(METHOD, spec, raw, f"itad-{spec.key}", default=published_table(spec))
        if outcome.error and own:
            show.error("There is no result until this is corrected.", outcome.error)
