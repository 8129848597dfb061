"""Exact fault-tree analysis and reliability allocation (Cristescu, Ciovică and Ciovică)."""

from engine.fault_tree.analysis import analyse
from engine.fault_tree.dynamic.galileo import read_galileo, write_galileo
from engine.fault_tree.open_psa.reading import read_open_psa
from engine.fault_tree.open_psa.writing import write_open_psa
from engine.fault_tree.result import FaultTreeResult
from engine.fault_tree.tables import TABLES

__all__ = ["TABLES", "FaultTreeResult", "analyse", "read_galileo", "read_open_psa", "write_galileo", "write_open_psa"]
