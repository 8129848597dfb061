"""Mission reliability from an operational profile (Vasilescu, 2010)."""

from engine.profile.analysis import ProfileResult, analyse
from engine.profile.tables import TABLES

__all__ = ["TABLES", "ProfileResult", "analyse"]
