"""The worker processes. Each has a loky executor of its own, so that killing one disturbs no other.

loky starts a fresh interpreter on every system and, unlike `multiprocessing`, does not run the main script in it.
"""

import atexit
import contextlib
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, wait
from multiprocessing import Pipe
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from engine.errors import CancelledError, LimitError, ReliscopeError
from engine.limits import MEGABYTE
from engine.progress import Progress
from reliscope.runtime import limits, memory, transfer, worker

QUEUED = "Waiting for other large calculations to finish"
_SECONDS_BETWEEN_CHECKS = 0.02
# About how much more memory a result takes than its file, while it is read.
_UNPACKED = 2
_CURE = "Your data is kept. Split the model, or run it with the reliscope command."
_ENVIRONMENT = {
    # Idle BLAS threads spin on the cores that pages need.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"),
    # A user's files in the working folder must not pass for modules.
    "PYTHONSAFEPATH": "1",
}


class WorkerError(ReliscopeError):
    """The worker process ended without a result. Trying again may work."""


class AbandonedError(CancelledError):
    """Nobody was waiting for the result, and other work needed the worker."""


class _Worker:
    def __init__(self) -> None:
        from loky import ProcessPoolExecutor  # Most visits need no worker.

        (self._reports, reports), (lifeline, self._lifeline) = Pipe(duplex=False), Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(
            1, initializer=worker.initialise, initargs=(reports, lifeline), env=_ENVIRONMENT
        )
        self._started = self._executor.submit(os.getpid)
        self._executor.submit(worker.import_methods)
        self._process: psutil.Process | None = None
        self.megabytes = 0.0
        """At the last check."""

    @property
    def is_alive(self) -> bool:
        try:
            return self._usage() is not None or not self._started.done()
        except (psutil.Error, BrokenExecutor):
            return False

    @property
    def is_worth_keeping(self) -> bool:
        try:
            return (self._usage() or (0, 0))[0] <= limits.IDLE_WORKER_MEGABYTES
        except (psutil.Error, BrokenExecutor):
            return False

    def run(self, path: Path, progress: Progress, check: Callable[[], None]) -> None:
        """Watches the limits meanwhile. `check` may raise to stop the work."""
        try:
            began, spent_before = time.monotonic(), (self._usage() or (0, 0))[1]
            future = self._executor.submit(worker.execute, path)
            while not wait([future], _SECONDS_BETWEEN_CHECKS).done:
                self._take_reports(progress)
                self.megabytes, spent = self._usage() or (0, 0)
                check()
                _check_limits(self.megabytes, spent - spent_before, time.monotonic() - began)
            self._take_reports(progress)
            future.result()
        except MemoryError:
            raise WorkerError(f"The server ran out of memory for this calculation. {_CURE}") from None
        except (psutil.Error, BrokenExecutor):
            message = f"The calculation stopped unexpectedly, most likely because the server ran out of memory. {_CURE}"
            raise WorkerError(message) from None

    def kill(self) -> None:
        self._executor.shutdown(wait=False, kill_workers=True)

    def _take_reports(self, progress: Progress) -> None:
        with contextlib.suppress(EOFError, OSError):
            while self._reports.poll():
                progress.fraction, progress.activity = self._reports.recv()

    def _usage(self) -> tuple[float, float] | None:
        """Megabytes and processor seconds; None while it starts. Raises psutil.Error once it has died."""
        if not self._started.done():
            return None
        self._process = self._process or psutil.Process(self._started.result())
        if self._process.status() == psutil.STATUS_ZOMBIE:
            raise psutil.ZombieProcess(self._process.pid)
        return self._process.memory_info().rss / MEGABYTE, sum(self._process.cpu_times()[:2])


def _too_large() -> LimitError:
    total = memory.total_megabytes()
    return LimitError(f"This calculation needs more memory than this server has, which is {total:,} MB. {_CURE}")


def _check_limits(megabytes: float, processor_seconds: float, elapsed_seconds: float) -> None:
    for used, limit, unit in (
        (megabytes, limits.MAX_WORKER_MEGABYTES, "MB of memory"),
        (processor_seconds, limits.MAX_SECONDS, "seconds of processor time"),
        (elapsed_seconds, limits.MAX_ELAPSED_SECONDS, "seconds"),
    ):
        if used > limit:
            raise LimitError(f"The calculation was stopped at the limit of {limit:,} {unit}. {_CURE}")


class Pool:
    """Runs work in order of arrival. One worker waits for the next piece, and further ones start when needed."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._queue: deque[Callable[[], bool]] = deque()
        self._busy: set[_Worker] = set()
        self._idle: _Worker | None = None
        self._is_closed = False
        self._closes_at_exit = False

    def run(
        self, work: Callable[[Progress], Any], progress: Progress, is_awaited: Callable[[], bool]
    ) -> tuple[Any, ReliscopeError | None, float]:
        """As `worker.execute` gives it. Cancelling `progress` kills the worker."""

        def check() -> None:
            progress.report(progress.fraction)
            if not is_awaited() and any(awaited() for awaited in self._queue.copy()):
                raise AbandonedError("The calculation was cancelled.")

        def check_running() -> None:
            check()
            self._check_memory(chosen)

        try:
            with TemporaryDirectory(prefix="reliscope-", ignore_cleanup_errors=True) as folder:
                with self._worker(progress, is_awaited, check) as chosen:
                    originals = transfer.write_work(work, path := Path(folder, "job"))
                    chosen.run(path, progress, check_running)
                if _UNPACKED * path.stat().st_size / MEGABYTE > memory.room_for_workers():
                    raise _too_large()
                return transfer.read_result(path, originals)
        except OSError as error:
            raise WorkerError(f"The server could not hand this calculation over ({error.strerror}). {_CURE}") from error

    def _check_memory(self, own: _Worker) -> None:
        """When all together pass the host's memory, the largest gives way."""
        sizes = [each.megabytes for each in self._busy.copy()]
        if sum(sizes) > (room := memory.room_for_workers()) and own.megabytes >= max(sizes):
            if own.megabytes > room:
                raise _too_large()
            raise WorkerError("Other large calculations are using this server's memory. Try again in a few minutes.")

    def start_idle_worker(self) -> None:
        with self._changed:
            if self._idle is None and not self._is_closed and memory.keeps_idle_worker():
                self._idle = self._new_worker()

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            for each in filter(None, (*self._busy, self._idle)):
                each.kill()

    @contextlib.contextmanager
    def _worker(
        self, progress: Progress, is_awaited: Callable[[], bool], check: Callable[[], None]
    ) -> Iterator[_Worker]:
        activity = progress.activity
        with self._changed:
            self._queue.append(is_awaited)
            try:
                while self._queue[0] is not is_awaited or len(self._busy) >= memory.workers():
                    progress.activity = QUEUED
                    check()
                    self._changed.wait(_SECONDS_BETWEEN_CHECKS)
            finally:
                self._queue.remove(is_awaited)
            chosen, self._idle = self._idle, None
            if chosen and not chosen.is_alive:
                chosen.kill()
                chosen = None
            self._busy.add(chosen := chosen or self._new_worker())
        progress.activity, is_sound = activity, False
        try:
            yield chosen
            is_sound = chosen.is_worth_keeping
        finally:
            with self._changed:
                self._busy.remove(chosen)
                if is_sound and self._idle is None and memory.keeps_idle_worker():
                    self._idle = chosen
                else:
                    chosen.kill()
                self._changed.notify_all()
            with contextlib.suppress(WorkerError):
                self.start_idle_worker()

    def _new_worker(self) -> _Worker:
        try:
            started = _Worker()
        except (OSError, RuntimeError) as error:
            raise WorkerError(f"The server could not start a process for this calculation. {_CURE}") from error
        if not self._closes_at_exit:
            # loky's own hook waits for running work, and `atexit` would only come after it.
            getattr(threading, "_register_atexit", atexit.register)(self.close)
            self._closes_at_exit = True
        return started


POOL = Pool()
