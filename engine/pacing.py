"""The moments in a long job at which it can be cancelled, or held back for a shorter one."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

_ITEMS_PER_REPORT = 500

PAUSE: ContextVar[Callable[[], None]] = ContextVar("pause", default=lambda: None)
"""A server sets this for a thread. It may wait, but it never raises and changes no result."""


def pause() -> None:
    PAUSE.get()()


def pausing(items: Iterable[Item]) -> Iterator[Item]:
    """The items, with a pause now and again, for a loop that has no progress to report."""
    return paced(items, lambda _: pause(), 0.0)


def paced(items: Iterable[Item], report: Callable[[float], None], fraction: float) -> Iterator[Item]:
    """The items, with a call of `report(fraction)` before the first and then now and again."""
    for index, item in enumerate(items):
        if index % _ITEMS_PER_REPORT == 0:
            report(fraction)
        yield item
