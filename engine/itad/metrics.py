"""The 26 counts, and the four metrics that follow from them. A metric of 0 is best."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from engine.lazy import cached_property

KINDS = ("data", "input", "output")
TOTALS = {"data": "D1", "input": "I1", "output": "O1"}
PLURALS = {"data": "data elements", "input": "inputs", "output": "outputs"}
DETAILS_TESTED = "details_tested"

# Each column of the inventory: the count that it gives for data, inputs and outputs, and what is counted.
_FEATURES = {
    "captured": (("D2", "I2", "O2"), "captured with their details"),
    "characteristics": (("D3", "", ""), "with their characteristics stated"),
    DETAILS_TESTED: (("T1", "T2", "T3"), "with their details tested (a part counts as a fraction)"),
    "logging": (("", "E1", "E2"), "with event logging planned"),
    "logging_tested": (("", "T4", "T6"), "with a test of event logging"),
    "fault_handling": (("", "F1", "F2"), "with fault handling planned"),
    "fault_handling_tested": (("", "T8", "T10"), "with a test of fault handling"),
    "configurable_logging": (("", "C1", "C2"), "with configurable logging planned"),
    "configurable_logging_tested": (("", "T5", "T7"), "with a test of configurable logging"),
    "configurable_fault_handling": (("", "C3", "C4"), "with configurable fault handling planned"),
    "configurable_fault_handling_tested": (("", "T9", "T11"), "with a test of configurable fault handling"),
}


@dataclass(frozen=True)
class Count:
    name: str
    kind: str
    feature: str
    """The inventory's column; empty for a total."""
    meaning: str

    @property
    def total(self) -> str:
        return TOTALS[self.kind]

    @property
    def is_whole(self) -> bool:
        return self.feature != DETAILS_TESTED

    @cached_property
    def tests(self) -> "Count | None":
        """The count of the feature that this one counts tests for."""
        planned = self.feature.removesuffix("_tested")
        others = (count for count in PARTS if count is not self)
        return next((count for count in others if (count.kind, count.feature) == (self.kind, planned)), None)


def _counts_of(index: int, kind: str) -> list[Count]:
    items = PLURALS[kind].capitalize()
    parts = [Count(names[index], kind, feature, f"{items} {what}") for feature, (names, what) in _FEATURES.items()]
    return [Count(TOTALS[kind], kind, "", f"{items} required"), *(part for part in parts if part.name)]


COUNTS = {count.name: count for index, kind in enumerate(KINDS) for count in _counts_of(index, kind)}
PARTS = tuple(count for count in COUNTS.values() if count.feature)


@dataclass(frozen=True)
class Metric:
    symbol: str
    title: str
    parts: tuple[str, ...]

    @property
    def worst(self) -> int:
        return len(self.parts)


METRICS = (
    Metric("D", "Data handling", ("D2", "D3", "T1")),
    Metric("I", "Interoperability", ("I2", "T2", "T4", "T8", "O2", "T3", "T6", "T10")),
    Metric("C", "Configurability", ("C1", "C3", "T5", "T9", "C2", "C4", "T7", "T11")),
    Metric("F", "Fault handling", ("E1", "F1", "T8", "E2", "F2", "T10")),
)
SYMBOLS = tuple(metric.symbol for metric in METRICS)


def metrics_of(counts: Mapping[str, float]) -> tuple[float, ...]:
    """Eqs. 1, 3, 6 and 7, summed as shares that are missing, so that a complete design gives exactly 0."""

    def missing_share(name: str) -> float:
        total = counts[COUNTS[name].total]
        return (total - counts[name]) / total if total else 1.0

    return tuple(math.fsum(map(missing_share, metric.parts)) for metric in METRICS)
