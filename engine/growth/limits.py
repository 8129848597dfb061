"""How much a failure history may hold. docs/limits.md lists these for users."""

MAX_TOOLS = 2000
MAX_PERIODS = 50_000
MAX_FAILURES = 10**9
