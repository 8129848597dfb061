"""Runs every benchmark, each in a process of its own. The arguments are folders of fault trees or failure records."""

import pkgutil
import subprocess
import sys
from importlib.util import find_spec

import benchmarks

READERS = ("dynamic_trees", "fault_tree", "growth")
folders = sys.argv[1:]
missed = []
for name in (module.name for module in pkgutil.iter_modules(benchmarks.__path__)):
    if name in ("__main__", "heavy_models", "measure", "visitor"):
        continue
    print(f"\n== {name}", flush=True)
    if name == "fault_tree" and not folders:
        print("Skipped: name a folder of Open-PSA files, such as the Aralia trees.")
    elif name == "dynamic_trees" and not find_spec("stormpy"):
        print("Skipped: install stormpy, or run it alone with --python.")
    elif subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *(folders if name in READERS else [])]):
        missed.append(name)
sys.exit(f"\nA goal was missed in: {', '.join(missed)}" if missed else 0)
