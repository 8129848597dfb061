"""The Actions table as a model: what each action is done to, and the exposure that it leaves."""

import math
from dataclasses import dataclass

import numpy as np

from engine.errors import LimitError, Problems, did_you_mean, listed, quoted
from engine.numeric import Floats, Indices
from engine.plan import limits
from engine.plan.exposure import Runs, with_spare
from engine.plan.tables import SPARE
from engine.profile import ProfileResult
from engine.tables.table import Table


@dataclass(frozen=True, eq=False)
class Action:
    row: int
    tool: str
    module: str
    """Empty for the whole tool."""
    is_spare: bool
    effect: float
    cost: float
    """NaN while the table has no costs."""
    description: str
    rows: Indices
    """The positions in the Tools table that it acts on."""
    before: Floats
    after: Floats
    """The exposure of those rows in each profile, without the action and with it."""

    def excludes(self, other: "Action") -> bool:
        on_different_modules = self.module and other.module and self.module != other.module
        return other is not self and self.tool == other.tool and not on_different_modules


def read_actions(table: Table, profile: ProfileResult, runs: Runs) -> list[Action]:
    frame = table.frame
    if len(frame) > limits.MAX_ACTIONS or len(frame) * len(profile.profiles) > limits.MAX_EFFECTS:
        most = min(limits.MAX_ACTIONS, limits.MAX_EFFECTS // len(profile.profiles))
        message = f"there are {len(frame):,} actions, and the limit is {most:,}. Keep those on the tools that matter."
        raise LimitError(table.problem(None, "", message))
    problems, parts, actions = Problems(), _Parts(profile, runs), []
    has_costs = frame["cost"].notna().any()
    columns = ["ast", "module", "action", "effect", "cost", "description"]
    for row, tool, module, kind, effect, cost, description in frame[columns].itertuples():
        if has_costs and math.isnan(cost):
            message = "this is blank, but other actions have a cost. Enter one, or 0 if the action is free."
            problems.add(table.problem(row, "cost", message))
        if kind != SPARE and math.isnan(effect):
            message = "this is blank. Enter the share of the failure rate that the cut removes, such as 40%."
            problems.add(table.problem(row, "effect", message))
        rows = parts.find(tool, module)
        if isinstance(rows, tuple):
            problems.add(table.problem(row, *rows))
            continue
        effect = 1.0 if math.isnan(effect) else effect
        once, counts = runs.of_part(rows)
        after = with_spare(once, effect) if kind == SPARE else (1 - effect) * once
        actions.append(
            Action(row, tool, module, kind == SPARE, effect, cost, description, rows, once @ counts, after @ counts)
        )
    problems.raise_any()
    return actions


def rates_after(profile: ProfileResult, runs: Runs, chosen: list[Action]) -> dict[str, float]:
    """The new failure rate of each tool that is cut. A spare leaves no constant rate, so it is left out."""
    rates = profile.modules["failure_rate"].to_numpy(copy=True)
    cuts = [action for action in chosen if not action.is_spare]
    for action in cuts:
        rates[action.rows] *= 1 - action.effect
    by_listing = np.bincount(runs.listing, rates)
    return {action.tool: float(by_listing[runs.listing[action.rows[0]]]) for action in cuts}


class _Parts:
    """Finds the rows of a tool, or of one of its modules."""

    def __init__(self, profile: ProfileResult, runs: Runs) -> None:
        self._runs = runs
        self._rows = profile.modules.groupby("ast", sort=False).indices
        self._modules = profile.modules["module"].to_numpy()

    def find(self, tool: str, module: str) -> Indices | tuple[str, str]:
        """The rows, or else the column at fault and what is wrong with it."""
        if tool not in self._rows:
            hint = did_you_mean(tool, self._rows)
            return "ast", f"the operational profile has no tool {quoted(tool)}.{hint} Use a name from its Tools table."
        of_tool = self._rows[tool]
        if not module:
            return of_tool
        rows, runs = of_tool[self._modules[of_tool] == module], self._runs
        name, cure = f"module {quoted(module)}", "leave this blank for the whole tool."
        if not len(rows):
            known = [quoted(other) for other in dict.fromkeys(self._modules[of_tool]) if other]
            advice = f"Enter {listed(known, joiner='or')}, or {cure}" if known else cure.capitalize()
            return "module", f"tool {quoted(tool)} has no {name}. {advice}"
        if len(rows) < len(set(runs.listing[of_tool])):
            return "module", f"{name} is not listed under every activity of tool {quoted(tool)}. List it, or {cure}"
        if tool in runs.single_steps and np.ptp(runs.exposure[rows]) > 1e-9 * runs.exposure[rows].max():
            return "module", (
                f"a profile runs tool {quoted(tool)} alone, and {name} runs for different times in its activities. "
                f"Name the activity in that profile, or {cure}"
            )
        return rows
