"""What the components offer to other methods, and how sure the availability is when rates are linked."""

import math
from collections.abc import Sequence

import numpy as np

from engine.errors import quoted
from engine.evidence import Sampled, Unsampled
from engine.evidence.propagation import Propagated, sample_series
from engine.links import LinkedValue
from engine.markov.analysis import MarkovResult
from engine.markov.chain import Chain
from engine.markov.response import EquipmentResponse, PairResponse
from engine.markov.sensitivity import Measure
from engine.markov.tables import COMPONENTS, EQUIPMENT
from engine.tables.table import Table, optional_table

_LINKED_RATES = (
    (COMPONENTS, "lambda_sw", "lambda_sw", PairResponse.of),
    (EQUIPMENT, "failure_rate", "lambda", EquipmentResponse.of),
)


def mission_chances(result: MarkovResult, tables: Sequence[Table]) -> dict[str, LinkedValue]:
    uncertain, meaning = _uncertain_parts(result, tables, "unreliability"), "chance of going down during the mission"
    parts = result.components.items()
    return {
        name: LinkedValue(part.unreliability, meaning, result.hours, uncertain.get(name), lack=_lack(part.chain))
        for name, part in parts
    }


def _lack(chain: Chain) -> str:
    other = quoted(f"component down: {chain.name}")
    cure = f"Add its MTTR there, or link to {other} for the share of time that it is down."
    return "" if chain.is_timed else f"An availability alone does not say how often it goes down. {cure}"


def unavailabilities(result: MarkovResult, tables: Sequence[Table]) -> dict[str, LinkedValue]:
    uncertain, meaning = _uncertain_parts(result, tables, "steady_unavailability"), "long-run unavailability"
    parts = result.components.items()
    return {name: LinkedValue(part.steady_unavailability, meaning, None, uncertain.get(name)) for name, part in parts}


def sample_availability(result: MarkovResult, tables: Sequence[Table]) -> Sampled | Unsampled | None:
    """In the long run."""
    if math.isnan(result.steady_unavailability):
        return None
    up, down = np.array(
        [[part.steady_availability, part.steady_unavailability] for part in result.components.values()]
    ).T
    with np.errstate(divide="ignore"):
        losses = -np.where(down < 0.5, np.log1p(-down), np.log(up))
    uncertain = _uncertain_parts(result, tables, "steady_unavailability")
    return sample_series(dict(zip(result.components, losses.tolist(), strict=True)), uncertain)


def _uncertain_parts(result: MarkovResult, tables: Sequence[Table], measure: Measure) -> dict[str, Propagated]:
    uncertain = {}
    for spec, column, parameter, response in _LINKED_RATES:
        if (table := optional_table(tables, spec)) is None:
            continue
        for row, rate in table.distributions(column).items():
            part = result.components[name := table.frame.at[row, "component"]]
            used = part.chain.parameters.get(parameter)
            if used and used.value > 0 and getattr(part, measure) > 0:
                uncertain[name] = Propagated(response(part.chain, measure, result.hours), rate)
    return uncertain
