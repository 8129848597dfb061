"""What a failure history offers to other methods: today's rates with their distributions, and repair rates."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from engine.errors import quoted
from engine.evidence.deviates import SAMPLES, UNCERTAIN_RATES, in_seeded_order
from engine.growth.analysis import GrowthResult
from engine.growth.history import History
from engine.growth.prediction import Prediction
from engine.lazy import cached_property
from engine.links import LinkedValue, SamplingLimit
from engine.numeric import Floats

RECORD = "record"
RECORD_REPAIR = "record repair"
WHOLE = "All failures"
_SCORES = np.linspace(-4, 4, 81)


@dataclass(frozen=True)
class TodaysRate:
    """The distribution of a record's rate. Name and figures tell two apart, so that equal ones are solved once."""

    name: str
    figures: tuple[float, float, int]
    prediction: Prediction = field(compare=False, repr=False)

    def samples(self) -> Floats:
        return in_seeded_order(
            (RECORD, self.name), np.exp(self._log_quantile(special.ndtri((np.arange(SAMPLES) + 0.5) / SAMPLES)))
        )

    def effort(self) -> Counter[SamplingLimit]:
        return Counter([UNCERTAIN_RATES])

    def _log_quantile(self, scores: Floats) -> Floats:
        return np.interp(scores, *self._table)

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Normal scores, and the logarithm of the rate at each. A coarse pass finds where the fine one must look."""
        logs = math.log(self.prediction.rate) + np.sinh(np.linspace(-7.6, 5.5, 27)) / 40
        for _ in range(2):
            chances = self.prediction.chance_of_rate_within(np.exp(logs))
            scores, first = np.unique(special.ndtri(np.clip(chances, 1e-300, 1 - 1e-12)), return_index=True)
            table = scores, logs[first]
            logs = np.interp(_SCORES, *table)
        return table


def todays_rates(result: GrowthResult) -> dict[str, LinkedValue]:
    meaning = "failure rate now, per hour" + ("" if result.reading.is_calendar_time else " of running")
    remark = "Rates from Failure history are per calendar hour, as if the system ran all the time."
    return {
        name: LinkedValue(
            history.rate,
            meaning,
            distribution=TodaysRate(name, (history.rate, history.hours, history.failures), history.prediction),
            remark=remark if result.reading.is_calendar_time else "",
        )
        for name, history in _records(result).items()
    }


def repair_rates(result: GrowthResult) -> dict[str, LinkedValue]:
    offered = {}
    for name, history in _records(result).items():
        remark = "A measured MTTR is taken as exact, however few outages it rests on."
        if not history.mttr:
            remark = f"no outage of {quoted(name)} has ended in the window, so it has no MTTR. Enter a number."
        if history.observed.outages is None:
            remark = "Failure history has no outage times. Load an outage log there, or enter a number."
        rate = 1 / history.mttr if history.mttr else math.nan
        offered[name] = LinkedValue(rate, "repair rate per hour, which is 1 / MTTR", remark=remark)
    return offered


def _records(result: GrowthResult) -> dict[str, History]:
    return {WHOLE: result, **result.tools}
