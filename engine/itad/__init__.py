"""Fuzzy reliability prediction from IT architecture documents (Dattathreya and Singh), and a continuous score."""

from engine.itad.analysis import ItadResult, analyse
from engine.itad.tables import TABLES

__all__ = ["TABLES", "ItadResult", "analyse"]
