"""How large a fault tree may be. docs/limits.md lists these for users."""

MAX_TREE_ROWS = 50_000
MAX_INPUTS = 500_000
MAX_OPERATIONS = 1_000_000
"""Two-input operations that the gates expand to. A k-of-n vote takes about 2·k·(n − k + 1)."""
MAX_NODES = 1 << 25
MAX_SECONDS = 300
MAX_LISTED_CUT_SETS = 10_000
MAX_LISTED_EVENTS = 1_000_000
"""In all listed cut sets together. The list ends there, with a note."""
MAX_CUT_SETS = 1e300
# Counts held at once, one per node and order: as floats, and as Python's slower integers.
MAX_ORDER_COUNTS = 100_000_000
MAX_LONG_ORDER_COUNTS = 10_000_000
MAX_DYNAMIC_ROWS = 1_000
MAX_DYNAMIC_STATES = 250_000
MAX_DYNAMIC_WORK = 500_000_000
"""A module's transitions, times the facts that describe one of its states."""
MAX_COMMON_CAUSES = 1_024
"""Sets of members of one MGL, alpha-factor or phi-factor group."""
MAX_FORMULA_PARTS = 500

# Past these steps a figure is left out with a note, and the analysis goes on.
FUSSELL_VESELY_STEPS = 1_500_000
GATE_PROBABILITY_STEPS = 2_000_000
EXACT_STEPS = 300_000_000
"""Past these, as past MAX_NODES, a tree gets bounds."""
BOUNDING_STEPS = 60_000_000
"""Past these, the bounds are narrowed no further."""
