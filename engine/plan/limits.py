"""How large a problem may be, and how far the search goes. docs/limits.md lists these for users."""

from engine.errors import LimitError, quoted

MAX_ACTIONS = 2_000
# Ways to combine the module actions of one tool that also has actions on the whole tool.
MAX_COMBINATIONS = 5_000
# Options times profiles.
MAX_EFFECTS = 5_000_000
# One search examines this many partial plans, divided by the profiles plus 10 (sorting a plan takes about as long as
# 10 profiles do). A count and not a time, so that all machines agree.
MAX_SEARCH_CELLS = 20_000_000
SORTING_CELLS = 10
# Up to this many partial plans, the curve holds the best plan for every budget.
MAX_CURVE_PLANS = 1_500
# Partial plans times profiles, over the whole of that curve.
MAX_CURVE_CELLS = 50_000_000

# Of a plan across methods: the combinations of actions that are tied together by links, as they are multiplied out.
MAX_JOINED_OPTIONS = 20_000
# The same within a dynamic module of a fault tree, times the transitions of its chain plus 100.
MAX_CHAIN_WORK = 200_000
# Its options times its columns.
MAX_JOINT_CELLS = 20_000_000
# The spare counts that it weighs beyond Redundancy's own plan, over all subsystems.
MAX_SPARE_OPTIONS = 5_000
# The work of all its searches together, in array cells.
MAX_JOINT_SEARCH_CELLS = 1_500_000_000
# A problem with less work than this is solved by trying every plan.
ENUMERATED_CELLS = 1_000_000
# An evaluation that takes more cells than this is rationed.
SLOW_EFFORT = 100_000

# A plan this close to a target or a budget, relatively, meets it.
ROUNDING = 1e-12


def too_many_combinations(tool: str) -> LimitError:
    return LimitError(f"The module actions of tool {quoted(tool)} combine in too many ways. Delete or join some.")


def too_large_to_join() -> LimitError:
    return LimitError("The actions combine in too many ways for so large a project. Keep those that matter most.")
