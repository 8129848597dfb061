"""`reliscope.plan`."""

from engine.profile import ProfileResult
from engine.tables.raw import DecimalMark
from reliscope.api.result import Result, outcome_of
from reliscope.api.running import Columns, Number, Tables, run
from reliscope.methods.plan.declaration import METHOD
from reliscope.methods.plan.planning import Planning


def plan(
    *tables: Tables,
    profile: Result[ProfileResult],
    budget: Number | None = None,
    target: Number | None = None,
    sure: bool = False,
    decimal: DecimalMark | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
) -> Result[Planning]:
    """The best set of improvements to an operational profile's tools, for a budget or a target.

    Parameters
    ----------
    tables
        The Actions table: a DataFrame, a path or an open file. Without it, the result says what cuts are needed.
    profile
        The result of `reliscope.profile` for the tools that the actions name.
    budget
        The most that the plan may cost. If less meets the target, the plan costs less.
    target
        The mission reliability to reach, by default the profile's target.
    sure
        With uncertain rates, add a margin until the target is met with a chance of 90% or more.
    decimal, columns, encoding
        How to read the tables, where that is not plain from them. See docs/python.md.

    Returns
    -------
    Result
        With `reliability_now`, and the plan's `cost` and `reliability`.

    References
    ----------
    docs/plan.md describes the search.

    Examples
    --------
    >>> import reliscope
    >>> import pandas as pd
    >>> today = reliscope.profile(pd.DataFrame({"Tool": ["A", "B"], "Failure rate": [0.01, 0.002]}))
    >>> actions = pd.DataFrame({"Tool": ["A", "B"], "Effect": [0.5, 0.5], "Cost": [800, 700]})
    >>> best = reliscope.plan(actions, profile=today, budget=1000)
    >>> best.cost, round(best.reliability, 6)  # exp(-0.005 - 0.002)
    (800.0, 0.993024)
    """
    settings = {"budget": budget, "target": target, "sure": sure}
    return Result(
        run(METHOD, tables, settings, decimal, columns, encoding, {"profile": outcome_of(profile, "profile")})
    )
