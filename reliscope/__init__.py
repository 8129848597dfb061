"""Software reliability from tables: a function for each method, and `open_project`. See docs/python.md.

>>> import reliscope
>>> reliscope.profile("sample_data/profile/tools.csv", "sample_data/profile/profiles.csv", target=0.99)
<Operational profile: About 1 mission in 128 fails. Target 0.99 met.>
"""

import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reliscope.own_engine import import_engine
from reliscope.release import VERSION

if TYPE_CHECKING:
    from engine import InfeasibleError, InputError, LimitError, ReliscopeError
    from reliscope.api.project import ProjectResults, open_project
    from reliscope.api.result import Result
    from reliscope.methods.fault_tree.api import fault_tree
    from reliscope.methods.growth.api import growth
    from reliscope.methods.itad.api import itad
    from reliscope.methods.markov.api import markov
    from reliscope.methods.plan.api import plan
    from reliscope.methods.profile.api import profile
    from reliscope.methods.redundancy.api import redundancy
    from reliscope.report.stored_result import StoredResult

__version__ = VERSION
__all__ = [
    "InfeasibleError",
    "InputError",
    "LimitError",
    "ProjectResults",
    "ReliscopeError",
    "Result",
    "StoredResult",
    "fault_tree",
    "growth",
    "itad",
    "markov",
    "open_project",
    "plan",
    "profile",
    "redundancy",
]

_HOMES = {
    **dict.fromkeys(("InfeasibleError", "InputError", "LimitError", "ReliscopeError"), "engine"),
    **dict.fromkeys(("ProjectResults", "open_project"), "reliscope.api.project"),
    "Result": "reliscope.api.result",
    "StoredResult": "reliscope.report.stored_result",
}

import_engine()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Each name is imported when it is first used, so that a command loads only its own method."""
        if name in _HOMES:
            return getattr(importlib.import_module(_HOMES[name]), name)
        if name.isidentifier() and (Path(__file__).parent / "methods" / name / "api.py").exists():
            return getattr(importlib.import_module(f"reliscope.methods.{name}.api"), name)
        raise AttributeError(f"module 'reliscope' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
