"""What ends a long analysis: the user, the time limit and the node limit."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from engine.errors import LimitError, Problem
from engine.fault_tree import limits
from engine.progress import Progress
from engine.solvers.bdd import backend

Item = TypeVar("Item")

_CURE = "Analyse a part of it by choosing a lower gate as the top event, or switch branches off with house events."


@dataclass
class Monitor:
    """Lets a long analysis show progress, be cancelled, and stop at the time limit."""

    progress: Progress = field(default_factory=Progress)
    started: float = field(default_factory=time.thread_time)
    """The thread's own time, since a busy server makes it wait."""

    def report(self, fraction: float, activity: str = "") -> None:
        self.progress.report(fraction, activity)
        if time.thread_time() - self.started > limits.MAX_SECONDS:
            cure = _CURE if backend.can_compile() else "Install numba, which makes it many times faster."
            raise LimitError(f"The tree was not solved within the limit of {limits.MAX_SECONDS} seconds. {cure}")

    def check(self, activity: str = "") -> None:
        """`report`, for work that cannot say how far it is."""
        self.report(self.progress.fraction, activity)

    def each(self, items: Iterable[Item]) -> Iterator[Item]:
        """For a long loop of short steps."""
        return self.progress.each(items, self.progress.fraction)


class TooEntangledError(LimitError):
    def __init__(self, *problems: Problem | str, omitted: int = 0) -> None:
        message = (
            f"The tree is too entangled to solve exactly: its decision diagram passed the limit of "
            f"{limits.MAX_NODES:,} nodes. {_CURE}"
        )
        super().__init__(*problems or [message], omitted=omitted)
