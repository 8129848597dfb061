"""The words for events and cut sets that the answer, the tables and the charts share."""

from collections.abc import Sequence
from decimal import Context

from engine.errors import listed
from reliscope.views import formats
from reliscope.views.charts import shortened

NAMED = 3


def count_text(count: int) -> str:
    return f"{count:,}" if count < 10**12 else formats.scientific(float(count))


def rounded(value: float, direction: str, digits: int = 3) -> str:
    """Up or down, for a bound."""
    return formats.number(float(Context(digits, direction).create_decimal(repr(value))), digits)


def in_quotes(name: str, longest: int = 40) -> str:
    """An event's name is often a clause, such as "Pump fails", which would run into the sentence around it."""
    return f"“{shortened(name, longest)}”"


def some(names: Sequence[str], most: int = NAMED) -> str:
    return listed([in_quotes(name) for name in names], most)


def cut_set_text(events: Sequence[str]) -> str:
    return " + ".join(events) or "(no event)"
