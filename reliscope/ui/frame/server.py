"""Readies the server's process. As a program it takes the arguments of `streamlit`, and does so while that starts."""

import gc
import threading
import time
from functools import cache

from reliscope.ui.elements import workarounds

_SECONDS_BEFORE_WORKER = 3


@cache
def prepare() -> None:
    import scipy.linalg  # noqa: F401  Only a library that is loaded can be limited.
    from threadpoolctl import threadpool_limits

    from engine.solvers.bdd import backend

    # The matrices are small, and idle BLAS threads spin on the cores that other visitors need.
    threadpool_limits(1)
    workarounds.keep_replies_through_reruns()
    workarounds.never_look_up_outside_address()
    if backend.can_compile() and not backend.is_compiled():
        # It compiles the solver's loops, so that no visitor waits for that.
        threading.Thread(target=_start_worker, daemon=True).start()


def _start_worker() -> None:
    from reliscope.runtime.pool import POOL

    # The first visitor's page comes first.
    time.sleep(_SECONDS_BEFORE_WORKER)
    POOL.start_idle_worker()


def _main() -> None:
    # What is imported stays for good, so collecting meanwhile would be in vain.
    gc.disable()
    from streamlit.web import cli

    from reliscope import registry
    from reliscope.projects.example import example_outcome, example_project

    def solve_example() -> None:
        try:
            for method in registry.load_all():
                _ = (outcome := example_outcome(method, example_project().inputs[method.key])) and outcome.answer
        finally:
            gc.freeze()
            gc.enable()
        _start_worker()

    workarounds.ignore_pages_folder()
    workarounds.never_look_up_outside_address()
    # Two threads that import a package by different routes can each see half of it, so the server waits for this.
    registry.load_all()
    threading.Thread(target=solve_example, daemon=True).start()
    cli.main(prog_name="streamlit")


if __name__ == "__main__":
    _main()
