"""The operational profile in a joint plan. Its columns are the profiles' exposures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.evidence import Sampled, Unsampled
from engine.evidence.columns import deviate_of
from engine.lazy import cached_property
from engine.links import LinkedValue
from engine.numeric import Floats, Indices
from engine.plan import limits
from engine.plan.actions import Action, chances_after, exposure_after, rates_after
from engine.plan.choices import undominated
from engine.plan.exposure import Runs, loss_of
from engine.plan.joint.parts import TOOL, Figure, Option, Slot, Step, Taken, Term
from engine.plan.joint.problem import Minorant, Problem
from engine.profile import ProfileResult
from engine.profile.calls import after_retries
from engine.profile.links import TOOL_RUN
from engine.progress import Progress
from engine.tables.links import Link
from engine.tables.table import Table

_OPTIONS_UNPRUNED = 256


@dataclass(frozen=True, eq=False)
class Missions:
    """The measure −ln Σ p·exp(−X)."""

    columns: Indices
    probability: Floats

    @property
    def effort(self) -> int:
        return 2 * len(self.columns)

    def losses(self, points: Floats) -> Floats:
        return loss_of(points, self.probability)

    def at_least(self, low: Floats, high: Floats) -> Floats:
        return self.losses(low)

    def minorant(self, at: Floats, problem: Problem) -> Minorant:
        """The mean exposure counts exactly. For each profile's excess D over it, a chord lies above exp(−D)."""
        p = self.probability / self.probability.sum()
        options, fixed = problem.values[:, self.columns], problem.fixed[self.columns]
        low, high = (fixed - fixed @ p + end for end in problem.span(options - (options @ p)[:, None]))
        if low.min() < -50:
            return Minorant(0.0, np.zeros(len(p)))
        width = np.maximum(high - low, 1e-200)
        falls = p * np.exp(-low) * -np.expm1(-width) / width
        chord = max(float(p @ np.expm1(-low) - falls @ (at - at @ p - low)), -0.5)
        # −ln(1 + chord) is convex, so its tangent lies below it.
        offset = (chord - float(p @ np.expm1(-low) + falls @ low)) / (1 + chord) - np.log1p(chord)
        return Minorant(offset - 1e-12 * float(p @ np.abs(low)), p + (falls - falls.sum() * p) / (1 + chord))


class Tools:
    def __init__(self, profile: ProfileResult, table: Table | None, linked: set[str]) -> None:
        """`table` is the Tools table, and `linked` has the tools that other methods take values from."""
        self.profile, self._table, self._linked = profile, table, linked
        self.actions: dict[Step, Action] = {}
        self._probability = profile.profiles["probability"].to_numpy()
        self.monotone = [True] * len(self._probability)
        self.was_pruned = False
        self._values: dict[tuple[Option, bool], float | None] = {}

    @cached_property
    def runs(self) -> Runs:
        return Runs(self.profile)

    @cached_property
    def options(self) -> dict[Slot, list[Option]]:
        """Each module is a slot of its own, unless its tool is also acted on or linked to as a whole."""
        by_module: dict[str, dict[str, list[Option]]] = {}
        for step in self.actions:
            by_module.setdefault(step.name, {}).setdefault(step.module, []).append((step,))
        options: dict[Slot, list[Option]] = {}
        for tool, modules in by_module.items():
            if "" not in modules and tool not in self._linked:
                options |= {Slot(TOOL, tool, module): [(), *own] for module, own in modules.items()}
                continue
            whole, combined = modules.pop("", []), list[Option]([()])
            for own in modules.values():
                combined = self._pruned([first + second for first in combined for second in [(), *own]])
            options[Slot(TOOL, tool)] = combined + whole
        return options

    def slot_of(self, step: Step) -> Slot:
        return step.slot if step.slot in self.options else Slot(TOOL, step.name, step.module)

    def _pruned(self, options: list[Option]) -> list[Option]:
        """Once there are many, without those that cost no less than another and save no more of anything."""
        if len(options) <= _OPTIONS_UNPRUNED:
            return options
        self.was_pruned = True
        steps = list(dict.fromkeys(step for option in options for step in option))
        per_try = self.profile.modules["per_try"].to_numpy()
        savings = np.array(
            [
                [*(a.before - a.after), (not a.is_spare) * a.effect * per_try[a.rows].mean()]
                for a in map(self.actions.__getitem__, steps)
            ]
        )
        holds = np.array([[step in option for step in steps] for option in options])
        left, ones = ~holds @ np.maximum(savings, 0), np.ones(savings.shape[1])
        kept = np.union1d(undominated(holds @ [step.cost for step in steps], left, 0 * ones, ones), [0])
        if len(kept) > limits.MAX_COMBINATIONS:
            raise limits.too_many_combinations(steps[0].name)
        return [options[index] for index in kept.tolist()]

    def terms(self) -> list[Term]:
        columns, untouched = np.arange(len(self._probability)), np.ones(len(self.runs.exposure), dtype=bool)
        terms = []
        for slot, options in self.options.items():
            rows = np.unique(np.concatenate([self.actions[s].rows for s in {s for each in options for s in each}]))
            untouched[rows] = False
            terms.append(Term([slot], columns, lambda taken, s=slot, r=rows: self._exposures(r, taken.get(s, ()))))  # type: ignore[misc]
        return [*terms, Term([], columns, lambda taken: self.runs.of_rows(untouched))]

    def _exposures(self, rows: Indices, option: Option) -> Floats:
        """Summed from what is left, so that a small exposure is no difference of large ones."""
        actions = [self.actions[step] for step in option]
        left = rows[~np.isin(rows, np.concatenate([action.rows for action in actions]))] if actions else rows
        part = self.runs.of_part(left)
        return sum((action.after for action in actions), part.by_profile(part.once))

    def measure(self, columns: Indices) -> Missions:
        return Missions(columns, self._probability)

    def slots_behind(self, link: Link) -> list[Slot]:
        return [Slot(TOOL, link.name)]

    def linked(self, link: Link, given: LinkedValue, taken: Taken) -> LinkedValue:
        key = option, is_per_run = taken.get(Slot(TOOL, link.name), ()), link.kind == TOOL_RUN
        if key not in self._values:
            after, actions = chances_after if is_per_run else rates_after, [self.actions[step] for step in option]
            self._values[key] = after(self.profile, self.runs, actions).get(link.name) if option else None
        value = self._values[key]
        return given if value is None else given.with_value(value)

    def exposures(self, taken: Taken) -> Floats:
        return sum((np.asarray(term.values(taken)) for term in self._terms), np.zeros(len(self._probability)))

    @cached_property
    def _terms(self) -> list[Term]:
        return self.terms()

    def figure(self, taken: Taken, progress: Progress | None) -> Figure:
        steps = [step for slot, option in taken.items() if slot.kind == TOOL for step in option]
        if not steps:
            return Figure(self.profile.reliability, self.profile.unreliability, self.profile.sampled)
        loss = float(loss_of(self.exposures(taken), self._probability))
        return Figure.of_loss(loss, self._sample(steps, progress) if progress else None)

    def _sample(self, steps: Sequence[Step], progress: Progress) -> Sampled | Unsampled | None:
        uncertain = self.profile.uncertain
        if uncertain is None:
            return None
        exposures = uncertain.exposures(progress)
        if isinstance(exposures, Unsampled):
            return exposures
        for step in steps:
            progress.report(0.9)
            exposures -= self._savings(self.actions[step])
        exposures = np.maximum(exposures, 0)
        failure, success = self._probability @ -np.expm1(-exposures), self._probability @ np.exp(-exposures)
        return Sampled(np.minimum(failure, 1.0), np.minimum(success, 1.0))

    def _savings(self, action: Action) -> Floats:
        """Profiles × samples."""
        factor = self._factor(action)
        if factor is None:
            return (action.before - action.after)[:, None]
        modules, part = self.profile.modules, self.runs.of_part(action.rows)
        _, first, listing = np.unique(self.runs.listing[action.rows], return_index=True, return_inverse=True)
        usage = {name: modules[name].to_numpy()[action.rows[first], None] for name in ("copies", "calls", "tries")}
        once = part.once[:, None] * factor
        if (usage["tries"] > 1).any():
            per_try = np.bincount(listing, modules["per_try"].to_numpy()[action.rows])[:, None]
            once = usage["calls"] * usage["copies"] * after_retries(per_try * factor, usage["tries"])
        is_per_run = bool(modules["is_per_run"].iloc[action.rows[0]])
        saved = once - exposure_after(once, action.effect, action.is_spare, is_per_run, **usage)
        return np.array([part.by_profile(each) for each in np.eye(len(first))]).T @ saved

    def _factor(self, action: Action) -> Floats | None:
        """The samples of the rate of what the action is done to, over its mean. None if it is exact."""
        whole = self.profile.uncertain and self.profile.uncertain.tools.get(action.tool)
        if not whole or not action.module or self._table is None:
            return whole.samples() if whole else None
        for row in self.profile.modules.index[action.rows]:
            if (linked := self._table.linked.get((row, "failure_rate"))) and linked.distribution:
                return linked.distribution.samples() / linked.value
        rows = self._table.frame.loc[self.profile.modules.index[action.rows], ["failures", "error_factor", "requests"]]
        for failures, error_factor, requests in rows.itertuples(index=False):
            name = (TOOL, action.tool) if np.isnan(failures) else (TOOL, action.tool, action.module)
            if deviate := deviate_of(name, failures, error_factor, requests):
                return deviate.samples()
        return None
