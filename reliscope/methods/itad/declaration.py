"""The design-readiness method."""

from collections.abc import Sequence
from typing import Any

from engine import InputError, itad
from engine.itad import forms
from engine.itad.assessments import read_assessments
from engine.itad.inference import CENTROID, MEAN_OF_MAXIMUM
from engine.itad.tables import FORMS
from engine.progress import Progress
from engine.tables.spec import Column, Kind
from engine.tables.table import Table
from reliscope.declaration import Example, Method, Setting, Values
from reliscope.methods.itad import answer, explanation, tables
from reliscope.methods.itad.readiness import Readiness


def _review_names(checked: Sequence[Table]) -> list[str]:
    try:
        return [assessment.name for assessment in read_assessments(checked)[0]]
    except InputError:
        return []


TARGET = Setting(
    Column("target", "Target index", Kind.PROBABILITY, "The readiness index to reach, from 0 to 1."), verdict_only=True
)
SNAPSHOT = Setting(
    Column("snapshot", "Review", Kind.TEXT, "The review that the answer and the advice are about; else the latest."),
    labels={"": "The latest"},
    options=_review_names,
    follows_data=True,
)
DEFUZZIFY = Setting(
    Column(
        "defuzzify",
        "Take the prediction as",
        Kind.CHOICE,
        "How the joined output becomes one number: its mean of maximum, as published, or its centroid.",
        required=True,
        choices=((MEAN_OF_MAXIMUM, "mean of maximum"), (CENTROID,)),
    ),
    default=MEAN_OF_MAXIMUM,
    labels={MEAN_OF_MAXIMUM: "mean of maximum (published)"},
    shown=lambda texts: False,
)


def _analyse(checked: Sequence[Table], values: Values, progress: Progress) -> Readiness:
    result = itad.analyse(checked, values["defuzzify"], progress)
    return Readiness(result, result.assessment(values["snapshot"]), values["target"])


def _to_json(readiness: Readiness, values: Values) -> dict[str, Any]:
    result = readiness.result
    return {"snapshots": result.snapshots.to_dict("index"), "published_calibration": result.is_published_calibration}


METHOD = Method[Readiness](
    key="itad",
    order=10,
    title="Design readiness",
    question="Judging by the architecture documents, how reliable will the software be?",
    glossary="It rates what the IT architecture documents (ITAD) plan for, by rules that are expert opinion.",
    suits="design documents",
    icon=":material/checklist:",
    tables=itad.TABLES,
    main_tables=FORMS,
    alternatives=FORMS,
    settings=(TARGET, SNAPSHOT, DEFUZZIFY),
    examples=(
        Example(
            "Vehicle software", "an illustrative inventory at three reviews", ("itad/inventory.csv",), {"target": "0.8"}
        ),
        Example(
            "The paper's four values",
            "the example of Dattathreya and Singh, for which the paper prints 0.615 although its rules give 0.8125",
            ("itad/published.csv",),
            {"target": "0.8"},
        ),
    ),
    analyse=_analyse,
    answer=lambda readiness, values: answer.answer(readiness),
    result_tables=lambda readiness, values: tables.result_tables(readiness),
    to_json=_to_json,
    key_numbers=lambda readiness: {"score": readiness.score, "prediction": readiness.inference.prediction},
    target=TARGET,
    explanation=explanation.TEXT,
    for_editing=forms.counts_in_words,
    split=forms.split_by_review,
    part_name=forms.review_name,
    blank=forms.blank_form,
)
