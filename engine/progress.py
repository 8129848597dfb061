"""How a long analysis says where it is, and learns that it is no longer wanted."""

import numpy as np

from engine.errors import CancelledError
from engine.pacing import pause


class Progress:
    """Shared between the thread that computes and the one that watches."""

    def __init__(self) -> None:
        self.fraction = 0.0
        self.activity = "Calculating"
        # An array, so that compiled code can poll it without the interpreter's lock.
        self.cancel_flag = np.zeros(1, dtype=np.int32)

    def cancel(self) -> None:
        self.cancel_flag[0] = 1

    def report(self, fraction: float, activity: str = "") -> None:
        """Record how far the work is, from 0 to 1. Raises CancelledError once `cancel` was called."""
        if self.cancel_flag[0]:
            raise CancelledError("The calculation was cancelled.")
        self.fraction = min(max(fraction, 0.0), 1.0)
        self.activity = activity or self.activity
        pause()
