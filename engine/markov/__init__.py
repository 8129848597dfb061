"""Availability and reliability of repairable components, as Markov chains in series (after Vasilescu)."""

from engine.markov.analysis import MarkovResult, analyse
from engine.markov.tables import TABLES

__all__ = ["TABLES", "MarkovResult", "analyse"]
