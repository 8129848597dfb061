"""Redundancy in a joint plan. Its columns are the loss of the subsystems in series, and their weight."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.evidence.propagation import Propagated, sample_series
from engine.links import LinkedValue
from engine.numeric import Floats, Indices
from engine.plan import limits
from engine.plan.joint.parts import SUBSYSTEM, WORST_LOSS, Figure, Links, Option, Slot, Source, Step, Taken, Term
from engine.plan.joint.problem import Sum
from engine.plan.tables import SPARE
from engine.progress import Progress
from engine.redundancy.response import planned_subsystem
from engine.redundancy.system import SparesPlan, System, without_noise
from engine.tables.links import Link

LOSS, WEIGHT = 0, 1


class Subsystems:
    monotone = (True, True)

    def __init__(self, system: System, chosen: SparesPlan | None, sources: Mapping[str, Source]) -> None:
        """`chosen` is Redundancy's own plan. Its parts stay, and so do the spares on hand that it uses."""
        self.system, self.chosen = system, chosen
        best = np.lexsort((system.exposure, system.subsystem))[np.unique(system.subsystem, return_index=True)[1]]
        self._parts = chosen.parts if chosen else best
        on_hand = np.minimum(system.on_hand, system.max_spares)[self._parts].astype(np.intp)
        self._held = chosen.spares - chosen.to_buy if chosen else on_hand
        self._index = {name: index for index, name in enumerate(system.names)}
        self._links = Links(system.table, sources)
        self._losses: dict[tuple[int, float | None], Floats] = {}
        self._most, self.is_complete = self._held.copy(), True

    def options(self, negligible_loss: float) -> dict[Slot, list[Option]]:
        """Each subsystem gets spares until its loss is negligible, or it has as many as it may."""
        system, parts = self.system, self._parts
        planned = self.chosen.spares if self.chosen else self._held
        most = np.minimum(system.max_spares[parts], planned + max(limits.MAX_SPARE_OPTIONS // len(parts), 3))
        self._most, growing = planned.copy(), np.arange(len(parts))
        while len(growing):
            is_short = system.losses(parts[growing], self._most[growing]) > negligible_loss
            growing = growing[
                is_short & (self._most[growing] < most[growing]) & (system.exposure[parts[growing]] < np.inf)
            ]
            self._most[growing] += 1
        self.is_complete = not (
            (system.losses(parts, self._most) > negligible_loss) & (self._most < system.max_spares[parts])
        ).any()
        return {
            Slot(SUBSYSTEM, name): [(), *((self._step(index, count),) for count in range(1, extra + 1))]
            for index, (name, extra) in enumerate(zip(system.names, (self._most - self._held).tolist(), strict=True))
        }

    def _step(self, index: int, count: int) -> Step:
        part = self._parts[index]
        price = float(self.system.cost[part] * self.system.to_buy(part, self._held[index] + count))
        return Step(SUBSYSTEM, self.system.names[index], SPARE, 1.0, without_noise(price), count=count)

    def terms(self) -> list[Term]:
        def values(name: str, taken: Taken) -> list[float]:
            part, spares = self._parts[self._index[name]], self._spares(name, taken)
            weight = self.system.counted_units(part, np.array(spares)) * self.system.weight[part]
            return [self._loss(name, taken), float(np.nan_to_num(weight))]

        return [
            Term(self._slots(name), np.arange(2), lambda taken, name=name: values(name, taken))  # type: ignore[misc]
            for name in self.system.names
        ]

    def measure(self, columns: Indices) -> Sum:
        return Sum(columns[[LOSS]])

    def slots_behind(self, link: Link) -> list[Slot]:
        return self._slots(link.name)

    def linked(self, link: Link, given: LinkedValue, taken: Taken) -> LinkedValue:
        chance = float(-np.expm1(-self._loss(link.name, taken)))
        return replace(given, value=chance, distribution=self._uncertain(link.name, taken))

    def figure(self, taken: Taken, progress: Progress | None) -> Figure:
        losses = {name: self._loss(name, taken) for name in self.system.names}
        uncertain = {name: each for name in losses if progress and (each := self._uncertain(name, taken))}
        return Figure.of_loss(sum(losses.values()), sample_series(losses, uncertain))

    def _row(self, name: str) -> int:
        return int(self.system.row[self._parts[self._index[name]]])

    def _slots(self, name: str) -> list[Slot]:
        return [Slot(SUBSYSTEM, name), *self._links.slots(self._row(name), "failure_rate")]

    def _spares(self, name: str, taken: Taken) -> int:
        return int(self._held[self._index[name]]) + sum(step.count for step in taken.get(Slot(SUBSYSTEM, name), ()))

    def _rate(self, name: str, taken: Taken) -> LinkedValue | None:
        """That of one unit, where it is linked. A table of parts used gives that of all units together."""
        rate, now = (self._links.value(self._row(name), "failure_rate", each) for each in (taken, {}))
        own = self.system.failure_rate[self._parts[self._index[name]]]
        return (
            rate
            if not (rate and now and now.value) or own == now.value
            else rate.with_value(own * rate.value / now.value)
        )

    def _loss(self, name: str, taken: Taken) -> float:
        index, system = self._index[name], self.system
        part, rate, spares = self._parts[index], self._rate(name, taken), self._spares(name, taken)
        key = index, rate.value if rate else None
        if len(self._losses.get(key, ())) <= spares:
            counts = np.arange(max(self._most[index], spares) + 1)
            response = planned_subsystem(system, part, 0)
            if rate and response and rate.value != system.failure_rate[part]:
                found = replace(response, spares=counts).losses(np.full(len(counts), rate.value))  # type: ignore[arg-type]
            else:
                found = system.losses(np.full(len(counts), part), counts)
            self._losses[key] = np.minimum(found, WORST_LOSS)
        return float(self._losses[key][spares])

    def _uncertain(self, name: str, taken: Taken) -> Propagated | None:
        rate, part = self._rate(name, taken), int(self._parts[self._index[name]])
        if not (rate and rate.distribution and rate.value > 0):
            return None
        response = planned_subsystem(self.system, part, self._spares(name, taken))
        return Propagated(response, rate.distribution) if response else None
