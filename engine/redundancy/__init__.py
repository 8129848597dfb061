"""The cheapest spares that meet a target, or the best for a budget (Vasilescu's redundancy allocation)."""

from engine.redundancy.analysis import RedundancyResult, analyse
from engine.redundancy.architectures import Design, compare_architectures
from engine.redundancy.tables import TABLES

__all__ = ["TABLES", "Design", "RedundancyResult", "analyse", "compare_architectures"]
