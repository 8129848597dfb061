"""Failure history: the trend, today's rate and a forecast, from a log, failure times or counts."""

from engine.growth.analysis import GrowthResult, analyse
from engine.growth.tables import TABLES

__all__ = ["TABLES", "GrowthResult", "analyse"]
