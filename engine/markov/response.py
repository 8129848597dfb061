"""How a redundant pair responds to its software failure rate, and equipment to its failure rate."""

import math
from dataclasses import dataclass, field

from engine.evidence import limits
from engine.evidence.interpolation import interpolated
from engine.links import SamplingLimit
from engine.markov.chain import Chain
from engine.markov.pair import pair_chain
from engine.markov.sensitivity import Measure, solved
from engine.numeric import Floats
from engine.progress import Progress

# Keeps the logarithm of a loss finite.
_TINY = 1e-300


@dataclass(frozen=True)
class PairResponse:
    values: tuple[tuple[str, float], ...]
    """Its row of the Components table."""
    measure: Measure
    hours: float

    @staticmethod
    def of(chain: Chain, measure: Measure, hours: float) -> "PairResponse":
        return PairResponse(tuple((key, float(each.value)) for key, each in chain.parameters.items()), measure, hours)

    @property
    def limit(self) -> SamplingLimit:
        return sampling_limit()

    def losses(self, rates: Floats) -> Floats:
        """−ln of its reliability or long-run availability, for each software failure rate."""
        return interpolated(self._loss, rates)

    def _loss(self, rate: float) -> float:
        return _loss(pair_chain("", {**dict(self.values), "lambda_sw": rate}), self.measure, self.hours)


@dataclass(frozen=True)
class EquipmentResponse:
    values: tuple[object, ...]
    """All that tells one row's chain from another's."""
    measure: Measure
    hours: float
    chain: Chain = field(compare=False)

    @staticmethod
    def of(chain: Chain, measure: Measure, hours: float) -> "EquipmentResponse":
        given = ((key, each.value) for key, each in chain.parameters.items())
        return EquipmentResponse((*given, chain.up.tobytes()), measure, hours, chain)

    @property
    def limit(self) -> SamplingLimit:
        return sampling_limit()

    def losses(self, rates: Floats) -> Floats:
        return interpolated(
            lambda rate: _loss(self.chain.with_parameter("lambda", rate), self.measure, self.hours), rates
        )


def sampling_limit() -> SamplingLimit:
    return SamplingLimit("components with an uncertain rate", limits.MAX_COMPONENTS)


def _loss(chain: Chain, measure: Measure, hours: float) -> float:
    up, down = solved(chain, measure, hours, Progress())
    return max(-math.log1p(-down), _TINY) if down < 0.5 else -math.log(max(up, _TINY))
