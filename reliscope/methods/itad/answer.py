"""Design readiness in words."""

import numpy as np
import pandas as pd

from engine.errors import listed, listed_names
from engine.itad.assessments import Assessment
from engine.itad.inference import MEAN_OF_MAXIMUM, Inference
from engine.itad.metrics import METRICS, PARTS, PLURALS, TOTALS
from engine.itad.score import band, factors, reaches
from engine.itad.tables import INVENTORY, UNFINISHED
from engine.tables.cells.spelling import spelling_key
from engine.tables.spec import Kind
from reliscope.methods.itad import wording
from reliscope.methods.itad.readiness import Readiness
from reliscope.methods.itad.tables import missing_entries, short_list
from reliscope.views import verdicts
from reliscope.views.charts import shortened
from reliscope.views.parts import Answer, KeyFigure

_NOTICEABLE_GAP = 0.05


def answer(readiness: Readiness) -> Answer:
    result, assessment, target, score = readiness.result, readiness.assessment, readiness.target, readiness.score
    prediction = readiness.inference.prediction
    figures = [
        KeyFigure(
            "Readiness index",
            wording.reading(score, target),
            "not a probability",
            "From 0 to 1, and Reliscope's own. It rises with every improvement, so the target and the advice use it.",
        ),
        KeyFigure(
            wording.prediction_label(result.is_published_calibration),
            wording.reading(prediction),
            "no rule fits"
            if prediction is None
            else "by expert rules"
            if result.defuzzify == MEAN_OF_MAXIMUM
            else "by centroid",
            "The reliability that the fuzzy rules predict. They are expert opinion, not validated on real projects.",
        ),
    ]
    if readiness.advice:
        explanation = "Boxes not yet ticked, and items with untested details."
        figures.append(KeyFigure("Open points", f"{len(readiness.advice.entries):,}", help=explanation))
    remarks = (difference(readiness.inference, score, result.defuzzify), _unfinished(assessment))
    today = verdicts.Estimate(score, wording.reading(score, target), target is not None and reaches(score, target))
    return Answer(
        _headline(readiness),
        _action(readiness),
        tuple(figures),
        None if target is None else verdicts.at_least("Readiness index", target, today),
        tuple(filter(None, remarks)),
        (*_absent_columns(assessment), *(() if result.is_published_calibration else (wording.OWN_CALIBRATION,))),
        remedy=_remedy(readiness),
    )


def _headline(readiness: Readiness) -> str:
    assessment = readiness.assessment
    review = f" at {shortened(assessment.name, 40)}" if len(readiness.result.assessments) > 1 else ""
    shares = [1 - value / metric.worst for value, metric in zip(assessment.metrics, METRICS, strict=True)]
    # A gap must not round away.
    percents = [min(round(100 * share), 99) if share < 1 else 100 for share in shares]
    areas = [f"{percent}% of {metric.title.lower()}" for percent, metric in zip(percents, METRICS, strict=True)]
    return f"Readiness{review} is {band(readiness.score)}: the documents plan {listed(areas, len(areas))}."


def _remedy(readiness: Readiness) -> tuple[tuple[str, ...], verdicts.Estimate] | None:
    advice, target = readiness.advice, readiness.target
    if advice is None or advice.plan.empty:
        return None
    after = verdicts.Estimate(advice.plan_score, wording.reading(advice.plan_score, target), advice.reaches_target)
    return tuple(short_list(advice, readiness.assessment, target).frame["To do"]), after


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
        f"The index may be too low: what the inventory has no column for counts as not planned ({listed(absent, 4)}). "
        "Fill these in, or say which of your columns they are.",
    )


def difference(inference: Inference, score: float, defuzzify: str) -> str:
    """One line on how the prediction differs from the index."""
    prediction = inference.prediction
    if prediction is None:
        grades = inference.memberships.values()
        sizes = [wording.GAPS[max(grade, key=grade.__getitem__)] if any(grade.values()) else "?" for grade in grades]
        levels = [f"{size} in {metric.title.lower()}" for metric, size in zip(METRICS, sizes, strict=True)]
        return f"There is no prediction, because no expert rule covers gaps of this mix: {listed(levels, len(levels))}."
    basis = "the one expert rule that fits best" if defuzzify == MEAN_OF_MAXIMUM else "the expert rules that fit"
    if abs(prediction - score) <= _NOTICEABLE_GAP and band(prediction) == band(score):
        return f"The two agree here. The prediction follows {basis}, while the index counts every gap."
    side = "higher" if prediction > score else "lower"
    return f"The prediction is {side} because it follows only {basis}, while the index counts every gap."


def _action(readiness: Readiness) -> str:
    """Its first step is that of the list below it."""
    advice, assessment, target = readiness.advice, readiness.assessment, readiness.target
    if readiness.score == 1:
        return "Everything is planned."
    if advice is None:
        weakest = METRICS[int(np.argmin(factors(assessment.metrics)))]
        return f"Improve {weakest.title.lower()} first. With counts or an inventory you get a to-do list."
    lacking = [PLURALS[kind] for kind, total in TOTALS.items() if not (assessment.counts or {})[total]]
    if advice.entries.empty:
        return f"List the {listed(lacking)}: without them the index cannot rise."
    steps = (short_list(advice, assessment, target) if len(advice.plan) else missing_entries(advice, assessment)).frame
    first = shortened(steps["To do"].iloc[0], 120)
    lead = f"First, {first[0].lower()}{first[1:]}"
    if not advice.reaches_target:
        best = wording.reading(advice.plan_score, target)
        return f"{lead}. Unless you also list the {listed(lacking)}, the index cannot pass {best}."
    if advice.plan.empty:
        return f"{lead}."
    return (
        f"{first} to reach the target."
        if len(steps) == 1
        else f"{lead}: it is 1 of {len(steps):,} steps to the target."
    )
