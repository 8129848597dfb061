"""An operational profile as a fault tree whose top event has exactly the profile's unreliability.

A mission fails if it follows some profile and one of that profile's tool runs fails. Profiles exclude each other,
which a chain of choices expresses: profile k is followed if its choice occurs and no earlier one does.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from engine.errors import InputError
from engine.profile import ProfileResult
from engine.profile.links import TOOL, TOOL_RUN
from engine.project.model import Entry, Inputs
from engine.tables.raw import RawTable

MAX_RUNS, MAX_PROFILES = 5000, 100
_HEADINGS = ("Name", "Type", "Inputs", "Probability", "Failure rate")


def as_fault_tree(result: ProfileResult, target: float | None) -> Inputs:
    """If each run is one copy for equally long, that is the tree's mission time, and each run links to its tool."""
    listings = result.modules.groupby(["activity", "ast"], sort=False, as_index=False)["exposure"].sum()
    rates, chances = (result.asts[name].loc[listings["ast"]].to_numpy() for name in ("failure_rate", "chance_per_run"))
    is_per_run = np.isnan(rates)
    hours = float(result.activities.at[listings["activity"].iloc[is_per_run.argmin()], "duration"])
    linked_exposures = np.where(is_per_run, -np.log1p(-chances), rates * hours)
    is_linked = np.allclose(listings["exposure"], linked_exposures, rtol=1e-12, atol=0)
    per_run = set(listings["ast"][is_per_run])

    def cells(tool: str, exposure: float) -> tuple[str, str]:
        """Probability and failure rate."""
        if not is_linked:
            return repr(-math.expm1(-exposure)), ""
        return (f"{TOOL_RUN}: {tool}", "") if tool in per_run else ("", f"{TOOL}: {tool}")

    tools_of: dict[tuple[bool, str], list[tuple[str, float]]] = {}
    for activity, tool, exposure in listings.itertuples(index=False):
        tools_of.setdefault((True, activity), []).append((tool, exposure))
        tools_of.setdefault((False, tool), [(tool, exposure)])
    runs = sum(len(tools_of[key]) for key in zip(result.steps["is_activity"], result.steps["step"], strict=True))
    if runs > MAX_RUNS or len(result.profiles) > MAX_PROFILES:
        raise InputError(f"A tree is made from up to {MAX_PROFILES} profiles with {MAX_RUNS:,} tool runs. Join some.")

    tree = _Rows()
    top = tree.add("Mission fails", "or")
    failures = {}
    for profile, steps in result.steps.groupby("profile", sort=False):
        gates = []
        seen: Counter[tuple[bool, str]] = Counter()
        for key in zip(steps["is_activity"], steps["step"], strict=True):
            seen[key] += 1
            step = f"{'activity' if key[0] else 'step'} {key[1]}{f' (run {seen[key]})' if seen[key] > 1 else ''}"
            events = [
                tree.add(f"Tool {tool} in {step}", "event", (), *cells(tool, exposure))
                for tool, exposure in tools_of[key]
            ]
            gates.append(tree.add(f"Failure in {step}", "or", events))
        failures[profile] = gates
    tree.set_inputs(top, list(_by_profile(tree, result, failures)))

    values = (
        "Its rates follow the tools"
        if is_linked
        else "The runs differ in length, copies, duty cycle, calls or retries, so its values are not linked"
    )
    raw = RawTable.from_rows("fault_tree", "Fault tree", _HEADINGS, tree.rows.values())
    raw = raw.noting(f"made from the profile. {values}. Make it again after changing profiles or durations.")
    accepted = {"allocate": str(1 - Decimal(repr(target)))} if target is not None and target < 1 else {}
    # Events that link to one tool are separate runs of it.
    own = {"hours": repr(hours), "separate_copies": "all"} if is_linked else {"hours": repr(result.mean_duration)}
    return Inputs((Entry(raw),), {**own, **accepted})


def _by_profile(tree: "_Rows", result: ProfileResult, failures: dict[str, list[str]]) -> Iterator[str]:
    shares = result.profiles["probability"]
    if len(shares) == 1:
        yield from failures[shares.index[0]]
        return
    earlier: list[str] = []
    for index, (profile, share) in enumerate(shares.items()):
        followed = [tree.add(f"No profile before {profile}", "nor", earlier)] if earlier else []
        if index < len(shares) - 1:
            rest = math.fsum(shares.iloc[index:])
            earlier.append(
                tree.add(f"Profile {profile} is chosen", "event", probability=repr(share / rest if rest else 0.0))
            )
            followed.append(earlier[-1])
        failure = tree.add(f"A step of {profile} fails", "or", failures[profile])
        yield tree.add(f"Mission fails as {profile}", "and", [*followed, failure])


class _Rows:
    """The tree's rows by the name asked for. Asking again for a name shares its row."""

    def __init__(self) -> None:
        self.rows: dict[str, list[str]] = {}
        self._taken: Counter[str] = Counter()

    def add(self, name: str, kind: str, inputs: Sequence[str] = (), probability: str = "", rate: str = "") -> str:
        if name not in self.rows:
            # Commas and semicolons separate a gate's inputs.
            plain = " ".join(re.sub("[,;]", " ", name).split())
            self._taken[plain] += 1
            unique = plain if self._taken[plain] == 1 else f"{plain} #{self._taken[plain]}"
            self.rows[name] = [unique, kind, "; ".join(inputs), probability, rate]
        return self.rows[name][0]

    def set_inputs(self, name: str, inputs: Sequence[str]) -> None:
        self.rows[name][2] = "; ".join(inputs)
