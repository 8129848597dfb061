"""How a tool's uncertainty follows the links: into subsystems and components, and from all three into a fault tree."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.evidence import SAMPLES, Belief, Blend, Sampled, Unsampled, limits
from engine.evidence.intervals import past_limit
from engine.markov import MarkovResult
from engine.markov.response import PairResponse
from engine.markov.sensitivity import Measure
from engine.numeric import Floats
from engine.redundancy import RedundancyResult
from engine.redundancy.response import PlannedSubsystem, planned_subsystem


@dataclass(frozen=True)
class Driven:
    """A subsystem or a component whose failure rate is that of an uncertain tool. Equal ones give equal samples."""

    response: PlannedSubsystem | PairResponse
    rate: float
    blend: Blend

    @property
    def beliefs(self) -> list[Belief]:
        return self.blend.beliefs

    def losses(self) -> Floats:
        return _losses(self)


# An edit leaves most of these as they were, and a component's takes dozens of solutions of its chain.
@lru_cache(maxsize=256)
def _losses(driven: Driven) -> Floats:
    losses = driven.response.losses(driven.rate * driven.blend.factors())
    losses.flags.writeable = False
    return losses


def driven_subsystems(result: RedundancyResult, blends: Mapping[int, Blend]) -> dict[str, Driven]:
    """Under the chosen plan, by name. `blends` are those of the linked rates, by row."""
    system, plan, driven = result.system, result.plan, {}
    for name, part, spares in zip(system.names, plan.parts.tolist(), plan.spares.tolist(), strict=True):
        blend = blends.get(int(system.row[part]))
        if blend and system.exposure[part] > 0 and (response := planned_subsystem(system, part, spares)):
            driven[name] = Driven(response, float(system.failure_rate[part]), blend)
    return driven


def driven_components(result: MarkovResult, blends: Mapping[str, Blend], measure: Measure) -> dict[str, Driven]:
    """`blends` are those of the linked software failure rates, by component."""
    driven = {}
    for name, blend in blends.items():
        part = result.components[name]
        rate = float(part.chain.parameters["lambda_sw"].value)
        if rate > 0 and getattr(part, measure) > 0:
            driven[name] = Driven(PairResponse.of(part.chain, measure, result.hours), rate, blend)
    return driven


def sample_plan(result: RedundancyResult, driven: Mapping[str, Driven]) -> Sampled | Unsampled | None:
    """The plan stays as chosen for the point values."""
    losses = zip(result.system.names, result.plan.losses.tolist(), strict=True)
    return _in_series(driven, math.fsum(loss for name, loss in losses if name not in driven))


def sample_availability(result: MarkovResult, driven: Mapping[str, Driven]) -> Sampled | Unsampled | None:
    """In the long run."""
    if math.isnan(result.steady_unavailability):
        return None
    others = [part for name, part in result.components.items() if name not in driven]
    up, down = np.array([[part.steady_availability, part.steady_unavailability] for part in others]).reshape(-1, 2).T
    with np.errstate(divide="ignore"):
        return _in_series(driven, float(-np.where(down < 0.5, np.log1p(-down), np.log(up)).sum()))


def too_much_work(spreads: Iterable[Blend | Driven]) -> Unsampled | None:
    spreads = list(spreads)
    responses = [type(spread.response) for spread in spreads if isinstance(spread, Driven)]
    return past_limit(
        (sum(len(spread.beliefs) for spread in spreads), limits.MAX_UNCERTAIN_VALUES, "uncertain linked rates"),
        (responses.count(PlannedSubsystem), limits.MAX_SUBSYSTEMS, "subsystems with an uncertain rate"),
        (responses.count(PairResponse), limits.MAX_COMPONENTS, "components with an uncertain rate"),
    )


def _in_series(driven: Mapping[str, Driven], exact_loss: float) -> Sampled | Unsampled | None:
    if not driven:
        return None
    return too_much_work(driven.values()) or Sampled.of_losses(
        sum((driven[name].losses() for name in sorted(driven)), np.full(SAMPLES, exact_loss))
    )
