"""How long a test must run to show a target rate: the chi-squared bound for a test of fixed length."""

from dataclasses import dataclass

from scipy import special

from engine.growth.history import History


@dataclass(frozen=True)
class Demonstration:
    allowed_failures: int
    hours: float
    """Of a new test, which rests on nothing before it."""
    chance_of_passing: float
    """By the forecast."""
    hours_with_record: float | None
    """Further hours if the record counts as part of the test. None if it is worsening, and so would flatter."""


def demonstration(history: History, target: float, confidence: float, allowed_failures: int) -> Demonstration:
    def hours_for(failures: int) -> float:
        """χ²(confidence; 2k + 2) / 2λ."""
        return float(special.gammaincinv(failures + 1, confidence)) / target

    hours = hours_for(allowed_failures)
    further = max(hours_for(history.failures + allowed_failures) - history.hours, 0.0)
    chance = history.prediction.chance_of_at_most(allowed_failures, hours)
    return Demonstration(allowed_failures, hours, chance, None if history.trend.verdict == "worsening" else further)
