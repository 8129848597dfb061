"""How large an operational profile may be. docs/limits.md lists these for users."""

MAX_STEPS = 2_000_000
MAX_TOOL_RUNS = 20_000_000
# For one uncertain tool: its modules, times the different ways in which its activities sum some of them up.
MAX_SUMMED_MODULES = 1_000_000
