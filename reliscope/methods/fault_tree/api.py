"""`reliscope.fault_tree`."""

from datetime import timedelta

from engine.fault_tree import FaultTreeResult
from engine.tables.raw import DecimalMark
from reliscope.api.result import Result
from reliscope.api.running import Columns, Number, Tables, run
from reliscope.methods.fault_tree.declaration import METHOD


def fault_tree(
    *tables: Tables,
    hours: Number | timedelta = 8760,
    allocate: Number | None = None,
    top: str | None = None,
    cut_sets: int = 100,
    ends: str | None = None,
    histogram: str | None = None,
    one_failure: str | None = None,
    separate_copies: str | None = None,
    decimal: DecimalMark | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
) -> Result[FaultTreeResult]:
    """The exact probability of a fault tree's top event, its minimal cut sets and each event's importance.

    Parameters
    ----------
    tables
        A Fault tree or Block diagram table, a Galileo file, or the files of an Open-PSA model: DataFrames, paths or
        open files.
    hours
        The mission time.
    allocate
        The highest probability of the top event that is accepted. It is the target, and is shared out among the events.
    top
        The gate to analyse. By default, the one that no other gate uses.
    cut_sets
        How many of the likeliest minimal cut sets to list.
    ends
        For a block diagram with several last blocks: whether "any" or "all" of them are needed.
    histogram
        Whether an Open-PSA histogram is read as in the "standard" or as in "scram".
    one_failure, separate_copies
        Links that several events share, separated by semicolons. Only a project has links.
    decimal, columns, encoding
        How to read the tables, where that is not plain from them. See docs/python.md.

    Returns
    -------
    Result
        With `probability`, `mttf`, `cut_sets` and the DataFrame `events`. If `bounds` is not None, `probability` is
        only the upper one.

    References
    ----------
    Cristescu, Ciovică and Ciovică, in docs/references.md.

    Examples
    --------
    >>> import reliscope
    >>> import pandas as pd
    >>> rows = [["Outage", "and", "A; B", None], ["A", "event", "", 0.1], ["B", "event", "", 0.2]]
    >>> tree = reliscope.fault_tree(pd.DataFrame(rows, columns=["Name", "Type", "Inputs", "Probability"]))
    >>> round(tree.probability, 6), tree.cut_sets[0].events
    (0.02, ('A', 'B'))
    """
    settings = {
        "hours": hours,
        "allocate": allocate,
        "top": top,
        "cut_sets": cut_sets,
        "ends": ends,
        "histogram": histogram,
        "one_failure": one_failure,
        "separate_copies": separate_copies,
    }
    return Result(run(METHOD, tables, settings, decimal, columns, encoding))
