"""What runs inside a worker process."""

import contextlib
import os
import signal
import threading
import time
from pathlib import Path
from typing import Any

import psutil

from engine.errors import ReliscopeError
from engine.progress import Progress
from engine.solvers.bdd import backend
from reliscope import registry
from reliscope.runtime import transfer

_SECONDS_BETWEEN_REPORTS = 0.1
_LOWEST_PRIORITY = 19

_server: Any = None


class _SentProgress(Progress):
    def __init__(self) -> None:
        super().__init__()
        self._next = 0.0

    def report(self, fraction: float, activity: str = "") -> None:
        is_news = activity not in ("", self.activity)
        super().report(fraction, activity)
        if is_news or time.monotonic() >= self._next:
            self._next = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            _server.send((self.fraction, self.activity))


def initialise(reports: Any, lifeline: Any) -> None:
    """`reports` takes progress to the server. Nothing is sent over `lifeline`: it closes when the server ends."""
    global _server
    _server = reports
    # Ctrl+C reaches every process of a console, and it is for the server to stop its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_once_closed, args=(lifeline,), daemon=True).start()
    # Pages come first. Some containers allow no change of priority.
    with contextlib.suppress(psutil.Error, OSError):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", _LOWEST_PRIORITY))
    # Should Linux run out of memory before the server notices, it then ends this process and not the server.
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_bytes(b"1000")


def import_methods() -> None:
    registry.load_all()
    # Once it is on disk this takes no time, and no visitor waits for the compiler.
    if not backend.is_compiled():
        threading.Thread(target=backend.load, daemon=True).start()


def execute(path: Path) -> None:
    """Replaces the work in the file by its result, its error and the processor seconds that it took."""
    work, copies = transfer.read_work(path)
    # Should the server be killed meanwhile, the user's data must not stay on the disk.
    path.write_bytes(b"")
    started, result, error = time.process_time(), None, None
    try:
        result = work(_SentProgress())
    except ReliscopeError as refusal:
        error = refusal
    transfer.write_result((result, error, time.process_time() - started), copies, path)


def _exit_once_closed(lifeline: Any) -> None:
    with contextlib.suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(1)
