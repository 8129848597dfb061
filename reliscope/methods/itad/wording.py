"""Rules, terms and missing entries in words."""

import pandas as pd

from engine.itad.assessments import Assessment
from engine.itad.calibration import Rule
from engine.itad.metrics import COUNTS, DETAILS_TESTED, PLURALS
from reliscope.views import formats

TERMS = {"L": "low", "LM": "low to medium", "M": "medium", "MH": "medium to high", "H": "high"}
GAPS = {"L": "small", "LM": "small to medium", "M": "medium", "MH": "medium to large", "H": "large"}
OWN_CALIBRATION = "The prediction uses your own triangles or rules, not the published ones."

_TASKS = {
    "captured": "Document the details of",
    "characteristics": "State the characteristics of",
    DETAILS_TESTED: "Plan tests for the untested details of",
    "logging": "Plan event logging for",
    "logging_tested": "Plan a logging test for",
    "fault_handling": "Plan fault handling for",
    "fault_handling_tested": "Plan a fault-handling test for",
    "configurable_logging": "Plan configurable logging for",
    "configurable_logging_tested": "Plan a configurable-logging test for",
    "configurable_fault_handling": "Plan configurable fault handling for",
    "configurable_fault_handling_tested": "Plan a configurable-fault-handling test for",
}
_NOUNS = {kind: plural.removesuffix("s") for kind, plural in PLURALS.items()}


def reading(value: float | None, against: float | None = None) -> str:
    """A score or a prediction. Both are judgements, so three digits are plenty, unless a fourth makes it exact."""
    if value is None or pd.isna(value):
        return "none"
    shown = formats.number(value, 4 if abs(value - round(value, 4)) < 1e-9 else 3)
    misleads = (shown == "1" and value < 1) or (against is not None and abs(value - against) < 1e-3)
    return formats.probability(value, against=against) if misleads else shown


def prediction_label(is_published: bool) -> str:
    return "Published prediction" if is_published else "Prediction (own calibration)"


def rule_text(rule: Rule) -> str:
    conditions = f" {rule.joined_by} ".join(f"{symbol} is {term}" for symbol, term in rule.conditions)
    return f"If {conditions}, then {TERMS[rule.conclusion]}"


def tasks(entries: pd.DataFrame, assessment: Assessment) -> pd.Series:
    """A sentence for each entry. Where only counts are known, a row stands for `items` entries."""
    if assessment.items is not None:
        openings = {name: f"{_TASKS[c.feature]} {_NOUNS[c.kind]} " for name, c in COUNTS.items() if c.feature}
        return entries["count"].map(openings).astype("str") + assessment.items["item"].loc[entries["row"]].array
    sentences = [
        f"{_TASKS[COUNTS[name].feature]} {formats.counted(items, 'more ' + _NOUNS[COUNTS[name].kind])}"
        for name, items in zip(entries["count"], entries["items"], strict=True)
    ]
    return pd.Series(sentences, index=entries.index, dtype="str")
