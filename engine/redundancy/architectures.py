"""Redundant software architectures side by side: R(t), MTTF, the best for a mission, and where the curves cross."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from engine.errors import InputError
from engine.lazy import cached_property
from engine.limits import MAX_MAGNITUDE
from engine.numeric import Floats, typed_complement
from engine.redundancy import structures
from engine.redundancy.structures import Chances

MAX_COPIES = 1000
# The series for error compensation grows as 1/(1 − c).
MAX_COMPENSATION = 0.999
# Log odds closer than this are the same curve.
_SAME = 1e-9


@dataclass(frozen=True)
class Design:
    """Rates are per hour. One that is None equals `rate`; a warm spare waits at a tenth of its own by default."""

    rate: float
    hours: float
    second_rate: float | None = None
    third_rate: float | None = None
    spare_rate: float | None = None
    waiting_rate: float | None = None
    voter: float = 1.0
    """The reliability of the voter or comparator, the same at every time."""
    diagnosis: float = 0.9
    compensation: float = 0.1
    k: int = 3
    n: int = 5


@dataclass(frozen=True, eq=False)
class Architecture:
    key: str
    name: str
    copies: int
    chances: Callable[[Floats], Chances]
    """Reliability and unreliability at these hours."""
    mttf: float
    has_voter: bool = False

    def at(self, hours: float) -> tuple[float, float]:
        works, fails = self.chances(np.array([hours], dtype=float))
        return float(works[0]), float(fails[0])

    def log_odds(self, hours: Floats) -> Floats:
        """Orders reliabilities with full precision, near 0 and near 1."""
        works, fails = np.maximum(self.chances(hours), 1e-300)
        return np.log(works) - np.log(fails)


@dataclass(frozen=True)
class Crossing:
    hours: float
    before: Architecture
    """The more reliable of the two until then."""
    after: Architecture


@dataclass(frozen=True, eq=False)
class Comparison:
    design: Design
    architectures: tuple[Architecture, ...]
    """The single AST comes first."""

    @cached_property
    def ranking(self) -> list[Architecture]:
        """The most reliable at the end of the mission first; of equals, the one with fewer copies."""
        hours = np.array([self.design.hours], dtype=float)
        return sorted(self.architectures, key=lambda a: (-round(a.log_odds(hours)[0], 9), a.copies, -a.mttf))

    @cached_property
    def crossings(self) -> list[Crossing]:
        """Every change of order between two curves, from λt = 10⁻¹² until both are below 10⁻⁹."""
        from scipy.optimize import brentq  # Slow to import.

        lives = [each.mttf for each in self.architectures if 0 < each.mttf < math.inf]
        times = np.geomspace(1e-12 * min(lives), 25 * max(lives), 500)
        odds = {each: each.log_odds(times) for each in self.architectures}
        found = []
        for a, b in combinations(self.architectures, 2):
            lead = odds[a] - odds[b]
            clear = np.flatnonzero((np.abs(lead) > _SAME) & (np.maximum(odds[a], odds[b]) > math.log(1e-9)))
            for index in np.flatnonzero(np.diff(np.sign(lead[clear]))):
                early, late = times[clear[index : index + 2]]
                hours = brentq(partial(_lead, a, b), early, late, xtol=1e-14 * early)
                found.append(Crossing(hours, *((a, b) if lead[clear[index]] > 0 else (b, a))))
        return sorted(found, key=lambda crossing: crossing.hours)


def compare_architectures(design: Design) -> Comparison:
    _check(design)
    rate, k, n, c = design.rate, design.k, design.n, design.compensation
    second, third, spare = (other or rate for other in (design.second_rate, design.third_rate, design.spare_rate))

    def voted(key: str, name: str, copies: int, chances: Callable[[Floats], Chances], mttf: float) -> Architecture:
        def with_voter(hours: Floats) -> Chances:
            works, fails = chances(hours)
            return design.voter * works, typed_complement(design.voter) + design.voter * fails

        return Architecture(key, name, copies, with_voter, design.voter * mttf, has_voter=True)

    def standby(kind: str, waiting: float) -> Architecture:
        def chances(hours: Floats) -> Chances:
            return structures.standby(rate * hours, waiting * hours, spare * hours)

        mttf = 1 / rate + rate / (rate + waiting) / spare
        return Architecture(f"{kind}_standby", f"{kind.capitalize()} standby", 2, chances, mttf)

    pairs_mttf = 1 / (rate + second) + 1 / (rate + third) + 1 / (second + third)
    architectures = (
        Architecture("single", "Single AST", 1, lambda t: structures.single(rate * t), 1 / rate),
        voted("tmr", "TMR", 3, lambda t: structures.k_out_of_n(2, 3, rate * t), 5 / 6 / rate),
        voted(
            "tmr_different",
            "TMR of different ASTs",
            3,
            lambda t: structures.two_of_three(rate * t, second * t, third * t),
            pairs_mttf - 2 / (rate + second + third),
        ),
        voted(
            "tmr_compensated",
            "TMR with compensation",
            3,
            lambda t: structures.compensated_tmr(c, rate * t),
            _compensated_life(c) / rate,
        ),
        voted(
            "k_out_of_n",
            f"{k} out of {n}",
            n,
            lambda t: structures.k_out_of_n(k, n, rate * t),
            sum(1 / working for working in range(k, n + 1)) / rate,
        ),
        voted(
            "duplication",
            "Duplication with comparison",
            2,
            lambda t: structures.duplication(design.diagnosis, rate * t),
            (0.5 + design.diagnosis) / rate,
        ),
        standby("cold", 0.0),
        standby("warm", spare / 10 if design.waiting_rate is None else design.waiting_rate),
        standby("hot", spare),
    )
    return Comparison(design, architectures)


def _lead(a: Architecture, b: Architecture, hours: float) -> float:
    at = np.array([hours])
    return float(a.log_odds(at)[0] - b.log_odds(at)[0])


def _compensated_life(c: float) -> float:
    """∫ R dx by the trapezoid rule in ln x, which converges geometrically for so smooth an integrand."""
    if c == 1:
        return math.inf
    step = 0.15
    x = np.exp(np.arange(-32, math.log(25 / (1 - c)), step))
    return float(structures.compensated_tmr(c, x)[0] @ x) * step


def _check(design: Design) -> None:
    rates = [
        rate for rate in (design.rate, design.second_rate, design.third_rate, design.spare_rate) if rate is not None
    ]
    if not all(1 / MAX_MAGNITUDE <= rate <= MAX_MAGNITUDE for rate in rates):
        raise InputError("An AST that never fails leaves nothing to compare. Enter failure rates above 0.")
    if not all(0 <= value <= MAX_MAGNITUDE for value in (design.hours, design.waiting_rate or 0)):
        raise InputError("The mission time and the waiting spare's rate cannot be negative. Enter 0 or more.")
    if not 1 <= design.k <= design.n <= MAX_COPIES:
        raise InputError(
            f"{design.k} out of {design.n} cannot be built. Enter a k from 1 to n, and an n of at most {MAX_COPIES:,}."
        )
    if not (0 < design.voter <= 1 and 0 <= design.diagnosis <= 1):
        raise InputError("The voter's reliability must be above 0 and at most 1, and the diagnosis from 0 to 1.")
    if not (0 <= design.compensation <= MAX_COMPENSATION or design.compensation == 1):
        raise InputError(f"Enter an error compensation from 0 to {MAX_COMPENSATION}, or exactly 1.")
