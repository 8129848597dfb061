"""Readies the server's process for many visitors. As a program, it does so while Streamlit starts."""

import gc
import sys
import threading
from functools import cache

# Each message to a browser hands the interpreter over, and by default a busy thread then keeps it for 5 ms.
_SECONDS_BETWEEN_SWITCHES = 0.0005


@cache
def tune() -> None:
    import scipy.linalg  # noqa: F401  Only a library that is loaded can be limited.
    from threadpoolctl import threadpool_limits

    # The matrices are small, and idle BLAS threads spin on the cores that other visitors need.
    threadpool_limits(1)
    sys.setswitchinterval(_SECONDS_BETWEEN_SWITCHES)


def _solve_the_example() -> None:
    from reliscope import methods
    from reliscope.projects.answers import answer_of
    from reliscope.widgets import jobs, navigation  # noqa: F401

    for method in methods.load_all():
        answer_of(method, jobs.example_solver().outcome(method))
    # What is loaded by now stays for good, and the collector would stop everyone to look through it.
    gc.freeze()


if __name__ == "__main__":
    from streamlit.web import cli

    threading.Thread(target=_solve_the_example, daemon=True).start()
    cli.main(prog_name="streamlit")
