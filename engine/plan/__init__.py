"""The best set of improvements to an operational profile's tools, for a budget or a target."""

from engine.plan.analysis import PlanResult, analyse
from engine.plan.tables import TABLES

__all__ = ["TABLES", "PlanResult", "analyse"]
