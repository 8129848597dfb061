"""What one method hands to another: a value with its distribution and its origin."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from engine.numeric import Floats

# A column takes the links that carry its quantity, whichever method offers them.
FAILURE_RATE = "failure rate"
REPAIR_RATE = "repair rate"
FAILURE_PROBABILITY = "chance of failure"


class SamplingLimit(NamedTuple):
    noun: str
    most: int


class Distribution(Protocol):
    """Hashable. Equal ones give equal samples, and the nth samples of all of them belong to one possible world."""

    def samples(self) -> Floats: ...

    def effort(self) -> Counter[SamplingLimit]:
        """How much sampling it counts towards each limit."""


@dataclass(frozen=True)
class Scaled:
    factor: float
    source: Distribution

    def samples(self) -> Floats:
        return self.factor * self.source.samples()

    def effort(self) -> Counter[SamplingLimit]:
        return self.source.effort()


@dataclass(frozen=True)
class LinkedValue:
    value: float
    """In the engine's units."""
    meaning: str = ""
    hours: float | None = None
    """The mission time that the value holds for, if it depends on one."""
    distribution: Distribution | None = None
    """None for an exact value."""
    origin: str = ""
    """The page and the item that it comes from."""
    lack: str = ""
    """For a value of NaN: why there is none, and the cure."""
    remark: str = ""
    """What an answer that uses it must say or, if the value is NaN, why there is none and what to do."""

    def with_value(self, value: float) -> "LinkedValue":
        """As uncertain as before, relative to the value."""
        scaled = Scaled(value / self.value, self.distribution) if self.distribution and self.value else None
        return replace(self, value=value, distribution=scaled)
