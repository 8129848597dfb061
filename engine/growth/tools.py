"""Which rows belong to which tool."""

import numpy as np
import pandas as pd

from engine.errors import LimitError, Problem, listed, quoted
from engine.growth.limits import MAX_TOOLS
from engine.numeric import Indices

NO_TOOL = "(no tool given)"


def with_one_spelling(names: pd.Series) -> tuple[pd.Series, list[str]]:
    """Names that differ only in case take the commonest spelling, with a note."""
    usual: dict[str, str] = {}
    others = {n: first for n in names.value_counts().index if (first := usual.setdefault(n.casefold(), n)) != n}
    pairs = [f"{quoted(name)} as {quoted(first)}" for name, first in others.items()]
    return (names.map(others).fillna(names), [f"Counted {listed(pairs, 3)}."]) if others else (names, [])


def rows_by_tool(names: pd.Series, known: pd.Series, source: str) -> dict[str, Indices]:
    """Positions in `names`, for each tool that is `known`. One without a failure in the window still has a rate."""
    tools = sorted(known.unique().tolist())
    if len(tools) > MAX_TOOLS:
        message = f"it names {len(tools):,} tools, and the limit is {MAX_TOOLS:,}. Choose another column as the Tool."
        raise LimitError(Problem(message, source))
    found = names.groupby(names.to_numpy()).indices
    return {name or NO_TOOL: found.get(name, np.arange(0)) for name in tools} if any(tools) else {}
