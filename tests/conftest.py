import os

from hypothesis import HealthCheck, settings

# No test may reach the real data folder. Those that need a store name their own.
os.environ["RELISCOPE_DATABASE_URL"] = "off"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
