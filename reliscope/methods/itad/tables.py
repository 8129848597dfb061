"""Design readiness as tables: the to-do list, the metrics, the reviews and what changed."""

import numpy as np
import pandas as pd

from engine.itad import ItadResult
from engine.itad.advice import Advice
from engine.itad.assessments import Assessment
from engine.itad.inventory import credit
from engine.itad.metrics import COUNTS, DETAILS_TESTED, METRICS, PARTS, SYMBOLS, TOTALS, Metric
from engine.itad.score import factors
from engine.itad.tables import INVENTORY
from reliscope.methods.itad import wording
from reliscope.methods.itad.readiness import Readiness
from reliscope.views import formats
from reliscope.views.parts import Format, ResultTable

_IMPROVES = {part.name: ", ".join(m.title for m in METRICS if part.name in m.parts) for part in PARTS}


def result_tables(readiness: Readiness) -> list[ResultTable]:
    tables = [reviews(readiness.result), metrics(readiness.assessment)]
    if readiness.advice and len(readiness.advice.plan):
        tables.append(short_list(readiness.advice, readiness.assessment, readiness.target))
    if readiness.assessment.counts:
        tables.append(counts(readiness.result))
    return tables


def reviews(result: ItadResult) -> ResultTable:
    label = wording.prediction_label(result.is_published_calibration)
    names = {"prediction": label, "score": "Readiness index", "band": "Band"}
    shown: dict[str, Format] = dict.fromkeys(SYMBOLS, formats.number)
    shown |= {label: wording.reading, "Readiness index": wording.reading}
    return ResultTable("Reviews", result.snapshots.rename(columns=names).reset_index(names="Review"), shown)


def metrics(assessment: Assessment) -> ResultTable:
    frame = pd.DataFrame(
        {
            "Metric": [f"{metric.title} ({metric.symbol})" for metric in METRICS],
            "Value": assessment.metrics,
            "Planned": [1 - value / metric.worst for value, metric in zip(assessment.metrics, METRICS, strict=True)],
            "Factor in the index": np.array(factors(assessment.metrics)),
        }
    )
    shown: dict[str, Format] = {
        "Value": formats.number,
        "Planned": formats.percent,
        "Factor in the index": wording.reading,
    }
    help_texts = {"Value": "0 is best.", "Factor in the index": "The index is the product of the four factors."}
    return ResultTable("Metrics", frame, shown, help_texts)


def formula(metric: Metric, assessment: Assessment) -> str:
    """The metric in LaTeX, with the review's own counts if it has them."""
    groups = {total: [part for part in metric.parts if COUNTS[part].total == total] for total in TOTALS.values()}
    groups = {total: parts for total, parts in groups.items() if parts}

    def written(text: dict[str, str]) -> str:
        shares = (
            rf"\frac{{{' + '.join(map(text.__getitem__, parts))}}}{{{text[total]}}}" for total, parts in groups.items()
        )
        return " - ".join([str(metric.worst), *shares])

    steps = [metric.symbol, written({name: f"{name[0]}_{{{name[1:]}}}" for name in COUNTS})]
    if assessment.counts and all(assessment.counts[total] for total in groups):
        steps.append(written({name: f"{round(value, 3):g}" for name, value in assessment.counts.items()}))
    return " = ".join([*steps, f"{round(assessment.metrics[METRICS.index(metric)], 4):g}"])


def counts(result: ItadResult) -> ResultTable:
    by_review = {name: each.counts for name, each in result.assessments.items() if each.counts}
    values = pd.DataFrame(by_review).loc[list(COUNTS)].rename(columns={"Count": "Count ", "Meaning": "Meaning "})
    frame = pd.DataFrame({"Count": list(COUNTS), "Meaning": [count.meaning for count in COUNTS.values()]})
    frame = pd.concat([frame, values.reset_index(drop=True)], axis="columns")
    return ResultTable("Counts", frame, dict.fromkeys(values, formats.number))


def short_list(advice: Advice, assessment: Assessment, target: float | None) -> ResultTable:
    plan = advice.plan
    if assessment.items is None:
        plan = plan.groupby("count", sort=False, as_index=False).agg(items=("amount", "size"), score=("score", "last"))
    frame = pd.DataFrame(
        {
            "Step": range(1, len(plan) + 1),
            "To do": wording.tasks(plan, assessment),
            "Improves": plan["count"].map(_IMPROVES),
            "Index after": plan["score"],
        }
    )
    title = (
        "To-do list that reaches the target" if advice.reaches_target else "To-do list, which falls short of the target"
    )
    return ResultTable(title, frame, {"Index after": lambda score: wording.reading(score, target)})


def missing_entries(advice: Advice, assessment: Assessment) -> ResultTable:
    """Those that are not on the to-do list, so that there is one first step."""
    entries, gain, keys = advice.entries, "Adds to the index", ["count", "row"]
    listed = advice.plan.groupby(keys).size().reindex(pd.MultiIndex.from_frame(entries[keys]), fill_value=0)
    entries = entries[entries.groupby(keys).cumcount().to_numpy() >= listed.to_numpy()]
    if assessment.items is None:
        entries = entries.groupby("count", sort=False, as_index=False).agg(
            items=("amount", "size"), gain=("gain", "max")
        )
        gain = "One of them adds"
    frame = pd.DataFrame(
        {
            "To do": wording.tasks(entries, assessment),
            "Improves": entries["count"].map(_IMPROVES),
            gain: entries["gain"],
        }
    )
    help_texts = {gain: "If only this is done."}
    title = "The other open points" if len(advice.plan) else "Everything missing, best first"
    return ResultTable(title, frame, {gain: formats.number}, help_texts)


def changes(before: Assessment, after: Assessment) -> ResultTable:
    """By item if both reviews have an inventory, else by count, else by metric."""
    if before.items is not None and after.items is not None:
        rows = _item_changes(before.items, after.items)
    elif before.counts and after.counts:
        pairs = (
            (f"{name}: {count.meaning}", before.counts[name], after.counts[name]) for name, count in COUNTS.items()
        )
        rows = [(what, formats.number(old), formats.number(new)) for what, old, new in pairs if old != new]
    else:
        values = zip(METRICS, before.metrics, after.metrics, strict=True)
        rows = [(m.title, formats.number(old), formats.number(new)) for m, old, new in values if old != new]
    return ResultTable("What changed", pd.DataFrame(rows, columns=["What", "Before", "After"]))


def _item_changes(before: pd.DataFrame, after: pd.DataFrame) -> list[tuple[str, str, str]]:
    old, new = before.set_index(["kind", "item"]), after.set_index(["kind", "item"])
    rows = [(f"{item} ({kind})", "not listed", "listed") for kind, item in new.index.difference(old.index)]
    rows += [(f"{item} ({kind})", "listed", "not listed") for kind, item in old.index.difference(new.index)]
    both = new.index.intersection(old.index, sort=False)
    old, new = old.loc[both], new.loc[both]
    for feature in dict.fromkeys(part.feature for part in PARTS):
        was, now = credit(old, feature), credit(new, feature)
        text = formats.percent if feature == DETAILS_TESTED else (lambda ticked: "yes" if ticked else "no")
        label = INVENTORY[feature].label.lower()
        for index in np.flatnonzero(was != now):
            kind, item = both[index]
            rows.append((f"{item} ({kind}): {label}", text(was[index]), text(now[index])))
    return sorted(rows)
