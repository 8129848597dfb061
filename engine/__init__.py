"""Reliability methods as plain functions: no user interface, no storage, no global state.

The public names are those in `__all__` here, in `engine.tables` and in each method's package.
"""

from engine.errors import InfeasibleError, InputError, LimitError, Problem, ReliscopeError

__all__ = ["InfeasibleError", "InputError", "LimitError", "Problem", "ReliscopeError"]
