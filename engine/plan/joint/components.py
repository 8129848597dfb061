"""Availability in a joint plan. Its one column is the loss of the components in series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from engine.errors import quoted
from engine.evidence.interpolation import interpolated
from engine.evidence.propagation import Propagated, sample_series
from engine.links import LinkedValue, SamplingLimit
from engine.markov import MarkovResult, sensitivity
from engine.markov.chain import Chain
from engine.markov.response import sampling_limit
from engine.markov.tables import COMPONENTS, EQUIPMENT
from engine.numeric import Floats, Indices
from engine.plan.joint.parts import COMPONENT, Change, Figure, Links, Slot, Source, Step, Taken, Term, as_loss, slots_of
from engine.plan.joint.problem import Sum
from engine.plan.tables import SPARE
from engine.progress import Progress
from engine.tables.links import Link
from engine.tables.table import Table, optional_table

_STEADY: sensitivity.Measure = "steady_unavailability"
# The column that can be linked to a tool, and its parameter in the chain.
_LINKABLE = ((COMPONENTS, "lambda_sw", "lambda_sw"), (EQUIPMENT, "failure_rate", "lambda"))


@dataclass(frozen=True)
class _ChangedPart:
    """A component after its actions, as a function of its linked rate."""

    identity: object
    """What tells its chain from any other, so that an edit elsewhere finds its figures in the cache."""
    parameter: str
    """Empty for a chain of the user's own."""
    change: Change
    measure: sensitivity.Measure
    hours: float
    chain: Chain = field(compare=False)

    @property
    def limit(self) -> SamplingLimit:
        return sampling_limit()

    def losses(self, rates: Floats) -> Floats:
        return interpolated(lambda rate: max(as_loss(*self.chances(rate)), 1e-300), rates)

    def chances(self, rate: float | None) -> tuple[float, float]:
        """Of being up and of being down, in the long run or at some time in the mission."""
        chain, share = self._changed(rate), self.change.takeover
        up, down = self._solved(chain)
        if not share:
            return up, down
        spared = self._solved(_with_one_more_unit(chain)) if self.parameter else (up * (1 + down), down**2)
        return (1 - share) * up + share * spared[0], (1 - share) * down + share * spared[1]

    def _solved(self, chain: Chain) -> tuple[float, float]:
        return sensitivity.solved(chain, self.measure, self.hours, Progress())

    def _changed(self, rate: float | None) -> Chain:
        chain = self.chain if rate is None else self.chain.with_parameter(self.parameter, rate)
        failures, repairs = self.change.failures, 1 / self.change.repair_time
        if chain.is_pair:
            # Each of a pair's rates is a multiple of a failure rate, a repair rate, or one over a recovery time.
            factors = {"lambda": failures, "mu": repairs}
            by_formula = [max(factors.get(n.split("_")[0], -1.0) for n in f.names) for f in chain.formulas]
            return replace(chain, rates=chain.rates * np.abs(by_formula)[chain.formula_of])
        is_failure = chain.source < chain.target if self.parameter else chain.up[chain.source]
        return replace(chain, rates=chain.rates * np.where(is_failure, failures, repairs))


_cached_chances = lru_cache(maxsize=2048)(_ChangedPart.chances)


class Components:
    monotone = (True,)

    def __init__(self, result: MarkovResult, tables: Sequence[Table], sources: Mapping[str, Source]) -> None:
        self.result = result
        self._cells: dict[str, tuple[Links, int, str, str]] = {}
        for spec, column, parameter in _LINKABLE:
            if table := optional_table(tables, spec):
                links = Links(table, sources)
                self._cells |= {name: (links, row, column, parameter) for row, name in table.frame["component"].items()}
        self._solved: dict[tuple[_ChangedPart, float | None], tuple[float, float]] = {}

    def refusal(self, step: Step) -> str:
        if step.action == SPARE and self.result.components[step.name].chain.is_pair:
            cure = "Choose a cut or a faster repair, or list it under Equipment."
            return f"{quoted(step.name)} is a pair already, and its model has no place for a third unit. {cure}"
        return ""

    def terms(self) -> list[Term]:
        return [
            Term(self._slots(name), np.arange(1), lambda taken, n=name: [as_loss(*self._chances(n, taken, _STEADY))])  # type: ignore[misc]
            for name in self.result.components
        ]

    def measure(self, columns: Indices) -> Sum:
        return Sum(columns)

    def slots_behind(self, link: Link) -> list[Slot]:
        return self._slots(link.name)

    def linked(self, link: Link, given: LinkedValue, taken: Taken) -> LinkedValue:
        measure: sensitivity.Measure = "unreliability" if link.kind == COMPONENT else _STEADY
        if not self._is_changed(link.name, taken):
            return given
        chance = self._chances(link.name, taken, measure)[1]
        return replace(given, value=chance, distribution=self._uncertain(link.name, taken, measure))

    def figure(self, taken: Taken, progress: Progress | None) -> Figure:
        losses = {name: as_loss(*self._chances(name, taken, _STEADY)) for name in self.result.components}
        uncertain = {n: each for n in self._cells if progress and (each := self._uncertain(n, taken, _STEADY))}
        return Figure.of_loss(sum(losses.values()), sample_series(losses, uncertain))

    def _slots(self, name: str) -> list[Slot]:
        cell = self._cells.get(name)
        return slots_of(COMPONENT, name) + (cell[0].slots(*cell[1:3]) if cell else [])

    def _is_changed(self, name: str, taken: Taken) -> bool:
        return any(taken.get(slot) for slot in self._slots(name))

    def _rate(self, name: str, taken: Taken) -> LinkedValue | None:
        cell = self._cells.get(name)
        is_used = cell and cell[3] in self.result.components[name].chain.parameters
        return cell[0].value(*cell[1:3], taken) if cell and is_used else None

    def _part(self, name: str, taken: Taken, measure: sensitivity.Measure) -> _ChangedPart:
        chain, cell = self.result.components[name].chain, self._cells.get(name)
        identity = (*((key, p.value) for key, p in chain.parameters.items()), chain.up.tobytes()) if cell else chain
        return _ChangedPart(
            identity, cell[3] if cell else "", Change.of(COMPONENT, name, taken), measure, self.result.hours, chain
        )

    def _uncertain(self, name: str, taken: Taken, measure: sensitivity.Measure) -> Propagated | None:
        rate, part = self._rate(name, taken), self._part(name, taken, measure)
        return (
            Propagated(part, rate.distribution)
            if rate and rate.distribution and rate.value * part.change.failures
            else None
        )

    def _chances(self, name: str, taken: Taken, measure: sensitivity.Measure) -> tuple[float, float]:
        if not self._is_changed(name, taken):
            now = self.result.components[name]
            return (
                (now.steady_availability, now.steady_unavailability)
                if measure == _STEADY
                else (now.reliability, now.unreliability)
            )
        rate = self._rate(name, taken)
        key = self._part(name, taken, measure), rate.value if rate else None
        if key not in self._solved:
            # A chain of the user's own can be large, and must not outlive her project.
            self._solved[key] = (_cached_chances if key[0].parameter else _ChangedPart.chances)(*key)
        return self._solved[key]


def _with_one_more_unit(chain: Chain) -> Chain:
    """An equipment's chain counts its failed units, and lists its failures before its repairs."""
    units = len(chain.states) - 1
    failed = np.arange(units + 2)
    return replace(
        chain,
        states=list(map(str, failed)),
        up=failed <= chain.up.sum(),
        initial=1.0 * (failed == 0),
        source=np.r_[failed[:-1], failed[1:]],
        target=np.r_[failed[1:], failed[:-1]],
        rates=np.r_[failed[:0:-1] * chain.rates[units - 1], failed[1:] * chain.rates[units]],
    )
