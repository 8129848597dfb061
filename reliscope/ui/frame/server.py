"""Readies the server's process. As a program it takes the arguments of `streamlit`, and does so while that starts."""

import threading
from functools import cache

from reliscope import registry
from reliscope.projects.example import example_outcome, example_project
from reliscope.runtime.pool import POOL
from reliscope.ui.elements import workarounds


@cache
def prepare() -> None:
    import scipy.linalg  # noqa: F401  Only a library that is loaded can be limited.
    from threadpoolctl import threadpool_limits

    # The matrices are small, and idle BLAS threads spin on the cores that other visitors need.
    threadpool_limits(1)
    workarounds.keep_replies_through_reruns()
    workarounds.never_look_up_outside_address()


def _solve_example() -> None:
    for method in registry.load_all():
        _ = (outcome := example_outcome(method, example_project().inputs[method.key])) and outcome.answer
    POOL.start_idle_worker()


if __name__ == "__main__":
    from streamlit.web import cli

    workarounds.ignore_pages_folder()
    workarounds.never_look_up_outside_address()
    # Two threads that import a package by different routes can each see half of it, so the server waits for this.
    for key in registry.names():
        registry.load(key)
    threading.Thread(target=_solve_example, daemon=True).start()
    cli.main(prog_name="streamlit")
