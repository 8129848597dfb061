"""How large a problem may be, and how long the search may go on. docs/limits.md lists these for users."""

MAX_ROWS = 20_000
MAX_WORKING_UNITS = 1_000_000
# For one subsystem, and for all of them together.
MAX_SPARES = 200_000
MAX_CHOICES = 2_000_000
# Partial plans that one search may examine. A count and not a time, so that every machine gives the same answer.
MAX_PARTIAL_PLANS = 30_000_000

# A plan this close to a target, a budget or a weight limit, relatively, meets it.
ROUNDING = 1e-12
