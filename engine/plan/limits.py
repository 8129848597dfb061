"""How large a problem may be, and how far the search goes. docs/plan.md lists these for users."""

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

# A plan this close to a target or a budget, relatively, meets it.
ROUNDING = 1e-12
