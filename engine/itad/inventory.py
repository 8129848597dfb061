"""From the checklist to the 26 counts."""

import math

import numpy as np
import pandas as pd

from engine.errors import Problems, quoted, rows_phrase
from engine.itad.metrics import COUNTS, DETAILS_TESTED, KINDS, PARTS, Count
from engine.itad.tables import INVENTORY
from engine.numeric import Floats, Indices, Mask
from engine.tables.table import Table

_TICKED_PARTS = [part for part in PARTS if part.is_whole]


def counts_by_review(items: pd.DataFrame, review: Indices) -> list[dict[str, float]]:
    """`review` numbers each item's review, from 0."""
    order, reviews = np.argsort(review, kind="stable"), int(review.max(initial=-1)) + 1
    is_kind = _is_kind(items)

    def by_review(count: Count) -> list[float]:
        values = is_kind[count.kind] * (credit(items, count.feature) if count.feature else 1.0)
        if count.is_whole:
            return np.bincount(review, values, reviews).tolist()
        return [math.fsum(part.tolist()) for part in np.split(values[order], np.cumsum(np.bincount(review))[:-1])]

    return [dict(zip(COUNTS, values, strict=True)) for values in zip(*map(by_review, COUNTS.values()), strict=True)]


def credit(items: pd.DataFrame, feature: str) -> Floats:
    """What each item adds to a count: 1 for a tick, or the share of its details that have a test."""
    if feature != DETAILS_TESTED:
        return items[feature].to_numpy(dtype=float)
    details, tested = items["details"].to_numpy(), np.nan_to_num(items[DETAILS_TESTED].to_numpy())
    return np.divide(tested, details, out=np.zeros(len(items)), where=details > 0)


def check_inventory(table: Table, snapshots: pd.Series, problems: Problems) -> list[str]:
    """Adds contradictions to `problems`, and returns notes on what looks odd but can be counted."""
    frame = table.frame
    twice = frame["item"][frame[["item", "kind"]].assign(snapshot=snapshots).duplicated()]
    cure = "is listed twice in this review. Delete one row, or rename it."
    problems.extend((table.problem(row, "item", f"{quoted(item)} {cure}") for row, item in twice.items()), len(twice))
    details = frame["details"].fillna(0)
    excess = frame[DETAILS_TESTED][frame[DETAILS_TESTED] > details]
    messages = (
        table.problem(
            row, DETAILS_TESTED, f"{tested:g} are tested, but the item has {details[row]:g} details. Correct one."
        )
        for row, tested in excess.items()
    )
    problems.extend(messages, len(excess))

    notes = []
    if (details == 0).any():
        notes.append(
            f"no details are counted in {rows_phrase(frame.index[details == 0])}, so no test of them earns credit."
        )
    is_kind = _is_kind(frame)
    ticked = {part.feature: frame[part.feature].to_numpy() for part in _TICKED_PARTS}
    for feature, is_ticked in ticked.items():
        parts = [part for part in _TICKED_PARTS if part.feature == feature]
        label = quoted(INVENTORY[feature].label)
        applies = np.any([is_kind[part.kind] for part in parts], axis=0)
        if feature not in table.positions and applies.any():
            notes.append(f"there is no column {label}, so it counts as not planned for every item.")
        if (stray := is_ticked & ~applies).any():
            notes.append(
                f"{label} does not apply to the kind of item in {rows_phrase(frame.index[stray])}; not counted."
            )
        planned = parts[0].tests
        if planned and (early := is_ticked & applies & ~ticked[planned.feature]).any():
            other = quoted(INVENTORY[planned.feature].label)
            notes.append(
                f"{label} is ticked without {other} in {rows_phrase(frame.index[early])}. The test still counts."
            )
    return notes


def _is_kind(items: pd.DataFrame) -> dict[str, Mask]:
    return {kind: (items["kind"] == kind).to_numpy() for kind in KINDS}
