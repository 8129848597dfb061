"""Exact fault-tree analysis and reliability allocation (Cristescu, Ciovică and Ciovică)."""

from engine.fault_tree.analysis import FaultTreeResult, analyse
from engine.fault_tree.psa_reading import read_open_psa
from engine.fault_tree.psa_writing import write_open_psa
from engine.fault_tree.tables import TABLES

__all__ = ["TABLES", "FaultTreeResult", "analyse", "read_open_psa", "write_open_psa"]
