"""Design readiness in words."""

import numpy as np
import pandas as pd

from engine.errors import listed, listed_names
from engine.itad.assessments import Assessment
from engine.itad.calibration import Calibration
from engine.itad.inference import MEAN_OF_MAXIMUM, Inference
from engine.itad.metrics import METRICS, PARTS, PLURALS, TOTALS
from engine.itad.score import band, factors, reaches
from engine.itad.tables import INVENTORY, UNFINISHED
from engine.tables.cells.spelling import spelling_key
from engine.tables.spec import Kind
from reliscope.methods.itad import wording
from reliscope.methods.itad.readiness import Readiness
from reliscope.views import formats, verdicts
from reliscope.views.charts import shortened
from reliscope.views.parts import Answer, KeyFigure

_NOTICEABLE_GAP = 0.05
_NEGLIGIBLE = 0.001


def answer(readiness: Readiness) -> Answer:
    result, assessment, target, score = readiness.result, readiness.assessment, readiness.target, readiness.score
    prediction = readiness.inference.prediction
    weakest = int(np.argmin(factors(assessment.metrics)))
    metric = METRICS[weakest]
    figures = [
        KeyFigure(
            "Readiness score",
            wording.reading(score, target),
            "Reliscope's own",
            "From 0 to 1. It rises with every improvement, so the target and the advice use it. Not in the paper.",
        ),
        KeyFigure(
            wording.prediction_label(result.is_published_calibration),
            wording.reading(prediction),
            "no rule fires" if prediction is None else "" if result.defuzzify == MEAN_OF_MAXIMUM else "by centroid",
            "The reliability that the fuzzy rules predict. They are expert opinion, not validated on real projects.",
        ),
        KeyFigure(
            "Weakest area",
            metric.title if score < 1 else "none",
            f"{formats.percent(1 - assessment.metrics[weakest] / metric.worst)} planned",
            "The metric that lowers the score most.",
        ),
    ]
    if readiness.advice:
        explanation = "Boxes not yet ticked, and items with untested details."
        figures.append(KeyFigure("Open points", f"{len(readiness.advice.entries):,}", help=explanation))
    review = f" at {shortened(assessment.name, 40)}" if len(result.assessments) > 1 else ""
    level = "almost 0" if 0 < score < _NEGLIGIBLE else wording.reading(score, target)
    remarks = (_unfinished(assessment), disagreement(readiness.inference, score, result.calibration, result.defuzzify))
    today = verdicts.Estimate(score, wording.reading(score, target), target is not None and reaches(score, target))
    return Answer(
        f"Readiness{review} is {band(score)}: {level} out of 1.",
        _action(readiness, weakest),
        tuple(figures),
        None if target is None else verdicts.at_least("Readiness index", target, today),
        tuple(filter(None, remarks)),
        (*_absent_columns(assessment), *(() if result.is_published_calibration else (wording.OWN_CALIBRATION,))),
    )


def _unfinished(assessment: Assessment) -> str:
    """Work in hand earns nothing, which whoever wrote "Partial" may not expect."""
    if assessment.items is None:
        return ""
    table, keys = assessment.table, set(map(spelling_key, UNFINISHED)) - {""}
    boxes = sorted(p for name, p in table.positions.items() if INVENTORY[name].kind is Kind.YES_NO)
    written = pd.unique(table.raw.cells.loc[assessment.items.index, boxes].to_numpy().ravel())
    words = [word for word in written if "?" in word or spelling_key(word) in keys]
    return (
        f"What is marked {listed_names(words, 4, 'or')} counts as not yet planned, and is still to do." if words else ""
    )


def _absent_columns(assessment: Assessment) -> tuple[str, ...]:
    """A heading that was not recognised would otherwise pass for a poor design."""
    if assessment.items is None:
        return ()
    kinds = set(assessment.items["kind"].unique())
    features = dict.fromkeys(part.feature for part in PARTS if part.kind in kinds)
    absent = [INVENTORY[feature].label for feature in features if feature not in assessment.table.positions]
    if not absent:
        return ()
    return (
        f"The score may be too low: what the inventory has no column for counts as not planned ({listed(absent, 4)}). "
        "Fill these in, or say which of your columns they are.",
    )


def disagreement(inference: Inference, score: float, calibration: Calibration, defuzzify: str) -> str:
    """One sentence on why the prediction is absent or far from the score; nothing if they agree."""
    prediction = inference.prediction
    if prediction is None:
        grades = inference.memberships
        terms = [
            f"{symbol} is {max(grade, key=grade.__getitem__)}" if any(grade.values()) else f"{symbol} is in no term"
            for symbol, grade in grades.items()
        ]
        return f"There is no prediction, because no rule covers the case that {listed(terms)}."
    if abs(prediction - score) <= _NOTICEABLE_GAP and band(prediction) == band(score):
        return ""
    top = max(inference.strengths)
    strongest = [rule.name for rule, s in zip(calibration.rules, inference.strengths, strict=True) if s == top]
    basis = (
        f"only the strongest rule ({listed(strongest, 3)})"
        if defuzzify == MEAN_OF_MAXIMUM
        else "only the rules that fire"
    )
    side = "higher" if prediction > score else "lower"
    return f"The prediction is {side} because it follows {basis}, while the score counts every gap."


def _action(readiness: Readiness, weakest: int) -> str:
    advice, assessment, target = readiness.advice, readiness.assessment, readiness.target
    if readiness.score == 1:
        return "Everything is planned."
    if advice is None:
        return f"Improve {METRICS[weakest].title.lower()} first. With counts or an inventory you get a to-do list."
    lacking = [PLURALS[kind] for kind, total in TOTALS.items() if not (assessment.counts or {})[total]]
    if not advice.reaches_target or advice.entries.empty:
        best = wording.reading(advice.plan_score, target)
        return f"List the {listed(lacking)}: without them the score cannot pass {best}."
    entries = advice.plan if len(advice.plan) else advice.entries
    first = shortened(wording.tasks(entries.head(1).assign(items=1), assessment).iloc[0], 120)
    if advice.plan.empty:
        return f"Best next step: {first[0].lower()}{first[1:]}."
    if len(advice.plan) == 1:
        return f"{first} to reach the target."
    return f"{len(advice.plan):,} steps reach the target. First, {first[0].lower()}{first[1:]}."
