"""A long loop of short steps that can be cancelled."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

_ITEMS_PER_REPORT = 500


def paced(items: Iterable[Item], report: Callable[[float], None], fraction: float) -> Iterator[Item]:
    """The items, with a call of `report(fraction)` before the first and then now and again."""
    for index, item in enumerate(items):
        if index % _ITEMS_PER_REPORT == 0:
            report(fraction)
        yield item
