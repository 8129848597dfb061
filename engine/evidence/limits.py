"""How much is sampled. Past these a result has no interval, and says so. docs/limits.md lists them for users."""

MAX_UNCERTAIN_VALUES = 2000
MAX_PROFILES = 1000
MAX_DIAGRAM_NODES = 20_000
MAX_SUBSYSTEMS = 200
MAX_COMPONENTS = 40
