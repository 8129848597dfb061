"""The Actions table as a model: what each action is done to, and the exposure that it leaves."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.errors import LimitError, Problems, did_you_mean, listed_names, quoted
from engine.numeric import Floats, Indices
from engine.plan import limits
from engine.plan.exposure import Runs, per_run_after, with_spare
from engine.plan.tables import FASTER_REPAIR, SPARE
from engine.profile import ProfileResult
from engine.progress import Progress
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


def read_actions(table: Table, profile: ProfileResult, runs: Runs, progress: Progress) -> list[Action]:
    frame = table.frame
    if len(frame) > limits.MAX_ACTIONS or len(frame) * len(profile.profiles) > limits.MAX_EFFECTS:
        most = min(limits.MAX_ACTIONS, limits.MAX_EFFECTS // len(profile.profiles))
        message = f"there are {len(frame):,} actions, and the limit is {most:,}. Keep those on the tools that matter."
        raise LimitError(table.problem(None, "", message))
    problems, parts, actions = Problems(), _Parts(profile, runs, frame), []
    has_costs = frame["cost"].notna().any()
    columns = ["ast", "module", "action", "effect", "cost", "description"]
    usage = {name: profile.modules[name].to_numpy() for name in ("copies", "calls", "tries", "is_per_run")}
    for row, tool, module, kind, effect, cost, description in frame[columns].itertuples():
        progress.report(0.0, "Reading the actions")
        if has_costs and math.isnan(cost):
            message = "this is blank, but other actions have a cost. Enter one, or 0 if the action is free."
            problems.add(table.problem(row, "cost", message))
        if kind != SPARE and math.isnan(effect):
            message = "this is blank. Enter the share of the failure rate that the cut removes, such as 40%."
            problems.add(table.problem(row, "effect", message))
        if kind == FASTER_REPAIR:
            message = "a tool has no repair time. Choose a cut or a spare, or name an event or a component instead."
            problems.add(table.problem(row, "action", message))
        rows = parts.find(tool, module)
        if rows is None:
            # Wording a refusal is slow, and only the first few are shown.
            problems.extend((table.problem(row, *parts.refusal(*each)) for each in [(tool, module)]), 1)
            continue
        effect, part = 1.0 if math.isnan(effect) else effect, runs.of_part(rows)
        after = (1 - effect) * part.once
        if kind == SPARE or usage["is_per_run"][rows[0]]:
            first = rows[np.unique(runs.listing[rows], return_index=True)[1]]
            own = {name: usage[name][first] for name in ("copies", "calls", "tries")}
            after = exposure_after(part.once, effect, kind == SPARE, usage["is_per_run"][rows[0]], **own)
        exposures = part.by_profile(part.once), part.by_profile(after)
        actions.append(Action(row, tool, module, kind == SPARE, effect, cost, description, rows, *exposures))
    problems.raise_any()
    return actions


def exposure_after(
    once: Floats, effect: float, is_spare: bool, is_per_run: bool, copies: Floats, calls: Floats, tries: Floats
) -> Floats:
    """What an action leaves of `once`, the exposure under each activity."""
    per_call = once / np.where(calls > 0, calls, 1.0)
    if not is_per_run and not is_spare:
        return (1 - effect) * once
    if not is_per_run:
        return calls * with_spare(per_call, effect)
    # A cut helps every try.
    share = effect if is_spare else np.where(tries > 1, 1 - (1 - effect) ** tries, effect)
    return np.minimum(calls * per_run_after(per_call, copies, share, is_spare), once)


def rates_after(profile: ProfileResult, runs: Runs, chosen: list[Action]) -> dict[str, float]:
    """The new failure rate of each tool that is cut. A spare leaves no constant rate, so it is left out."""
    rates = profile.modules["failure_rate"].to_numpy(copy=True)
    cuts = [action for action in chosen if not action.is_spare and not math.isnan(rates[action.rows[0]])]
    for action in cuts:
        rates[action.rows] *= 1 - action.effect
    by_listing = np.bincount(runs.listing, rates)
    return {action.tool: float(by_listing[runs.listing[action.rows[0]]]) for action in cuts}


def chances_after(profile: ProfileResult, runs: Runs, chosen: list[Action]) -> dict[str, float]:
    """The same for the tools that fail per run: the new chance of failure of one try of one copy."""
    modules, exposures = profile.modules, dict[str, float]()
    for action in (each for each in chosen if not each.is_spare and modules["is_per_run"].iloc[each.rows[0]]):
        rows = action.rows[runs.listing[action.rows] == runs.listing[action.rows[0]]]
        once = np.array([modules["per_try"].to_numpy()[rows].sum()])
        now = exposures.setdefault(action.tool, -math.log1p(-profile.asts.at[action.tool, "chance_per_run"]))
        exposures[action.tool] = max(now - once[0], 0.0) + per_run_after(once, np.ones(1), action.effect, False)[0]
    return {tool: -math.expm1(-exposure) for tool, exposure in exposures.items()}


class _Parts:
    """Finds the rows of each tool and module that the actions name."""

    def __init__(self, profile: ProfileResult, runs: Runs, actions: pd.DataFrame) -> None:
        self._profile, self._runs = profile, runs

        def rows_by(*columns: str) -> dict[Any, Indices]:
            chosen = np.flatnonzero(np.all([profile.modules[each].isin(actions[each]) for each in columns], axis=0))
            groups = (
                profile.modules.iloc[chosen].groupby(list(columns) if columns[1:] else columns[0], sort=False).indices
            )
            return {key: chosen[found] for key, found in groups.items()}

        self._of_tool, self._of_module = rows_by("ast"), rows_by("ast", "module")
        self._retried = set(profile.asts.index[profile.asts["retries"] > 0])
        self._listings = {tool: len(np.unique(runs.listing[rows])) for tool, rows in self._of_tool.items()}

    def find(self, tool: str, module: str) -> Indices | None:
        """None if there is a `refusal`."""
        if not module:
            return self._of_tool.get(tool)
        rows = self._of_module.get((tool, module))
        if rows is None or len(rows) < self._listings[tool] or self._is_retried_whole(tool):
            return None
        exposure = self._runs.exposure[rows]
        return None if tool in self._runs.single_steps and np.ptp(exposure) > 1e-9 * exposure.max() else rows

    def _is_retried_whole(self, tool: str) -> bool:
        """With retries, what one module's fix is worth depends on the others."""
        return tool in self._retried and len(self._of_tool[tool]) > self._listings[tool]

    def refusal(self, tool: str, module: str) -> tuple[str, str]:
        """The column at fault, and what is wrong with it."""
        if not tool:
            return "ast", "this is blank. Name a tool: an action on an event or a component only works in a project."
        if tool not in self._of_tool:
            hint = did_you_mean(tool, self._profile.asts.index)
            return "ast", f"the operational profile has no tool {quoted(tool)}.{hint} Use a name from its Tools table."
        name, cure = f"module {quoted(module)}", "leave this blank for the whole tool."
        if (tool, module) not in self._of_module:
            known = [other for other in self._profile.modules["module"].iloc[self._of_tool[tool]].unique() if other]
            advice = f"Enter {listed_names(known, joiner='or')}, or {cure}" if known else cure.capitalize()
            return "module", f"tool {quoted(tool)} has no {name}. {advice}"
        if self._is_retried_whole(tool):
            return "module", f"tool {quoted(tool)} is retried as a whole. Give the effect on all of it, and {cure}"
        if len(self._of_module[tool, module]) < self._listings[tool]:
            return "module", f"{name} is not listed under every activity of tool {quoted(tool)}. List it, or {cure}"
        return "module", (
            f"a profile runs tool {quoted(tool)} alone, and {name} runs for different times in its activities. "
            f"Name the activity in that profile, or {cure}"
        )
