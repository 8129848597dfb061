"""From a spreadsheet's bytes to checked tables, driven by one declaration per table."""

from engine.tables.reading import read_tables
from engine.tables.table import Table

__all__ = ["Table", "read_tables"]
