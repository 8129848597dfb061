"""What a plan of spares offers to other methods, and how sure it is when rates are linked."""

import numpy as np

from engine.evidence import Sampled, Unsampled
from engine.evidence.propagation import Propagated, sample_series
from engine.links import LinkedValue
from engine.redundancy.analysis import RedundancyResult
from engine.redundancy.response import planned_subsystem
from engine.redundancy.system import SparesPlan, System


def subsystem_chances(result: RedundancyResult, plan: SparesPlan | None = None) -> dict[str, LinkedValue]:
    """Under a plan, by default the best."""
    system, plan = result.system, plan or result.plan
    meaning = f"{'unavailability' if system.availability else 'chance of failure'} with the planned spares"
    hours, uncertain = None if system.availability else system.hours, _uncertain_subsystems(system, plan)
    chances = zip(system.names, (-np.expm1(-plan.losses)).tolist(), strict=True)
    return {name: LinkedValue(chance, meaning, hours, uncertain.get(name)) for name, chance in chances}


def sample_plan(result: RedundancyResult, plan: SparesPlan | None = None) -> Sampled | Unsampled | None:
    """The plan, by default the best, stays as chosen for the point values."""
    plan = plan or result.plan
    losses = dict(zip(result.system.names, plan.losses.tolist(), strict=True))
    return sample_series(losses, _uncertain_subsystems(result.system, plan))


def _uncertain_subsystems(system: System, plan: SparesPlan) -> dict[str, Propagated]:
    rates, uncertain = system.table.distributions("failure_rate"), {}
    for name, part, spares in zip(system.names, plan.parts.tolist(), plan.spares.tolist(), strict=True):
        rate = rates.get(int(system.row[part]))
        if rate and system.exposure[part] > 0 and (response := planned_subsystem(system, part, spares)):
            uncertain[name] = Propagated(response, rate)
    return uncertain
