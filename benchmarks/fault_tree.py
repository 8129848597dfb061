"""Fault trees beside SCRAM: python -m benchmarks.fault_tree FOLDER..., where the folders hold Open-PSA files.

Both read each file and find the exact probability and importances. SCRAM lists only the cut sets of order 1;
Reliscope counts all of them and ranks the first 100. Start-up is left out on both sides.
"""

import argparse
import math
import re
import shutil
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.measure import best_seconds, peak_megabytes, report
from engine import LimitError
from engine.fault_tree import analyse, read_open_psa, write_open_psa
from engine.fault_tree.tables import TABLES
from engine.tables import read_tables
from reliscope.paths import SAMPLE_DATA

_SCRAM = ("scram", "--bdd", "--probability", "true", "--importance", "true", "-l", "1")
_SCRAM_PATIENCE = 20
_MOST_MEGABYTES = 2000


def solve(path: Path) -> float | None:
    """The top event's probability, or None if the tree is past a limit."""
    try:
        return analyse(read_open_psa(path)).probability
    except LimitError:
        return None


def solve_each(paths: list[Path]) -> None:
    for path in paths:
        solve(path)


def scram(path: Path) -> float | None:
    """The same from SCRAM, or None if it runs out of time."""
    try:
        done = subprocess.run([*_SCRAM, path], capture_output=True, text=True, timeout=_SCRAM_PATIENCE, check=True)
    except subprocess.TimeoutExpired:
        return None
    return float(re.findall(r'<sum-of-products [^>]*probability="([^"]+)"', done.stdout)[0])


def scram_start_up() -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "small.xml")
        path.write_bytes(write_open_psa(read_tables([SAMPLE_DATA / "fault_tree/six_modules.csv"], TABLES)))
        return best_seconds(lambda: scram(path))[0]


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--repeats", type=int, default=2)
    arguments = parser.parse_args()
    paths = sorted(path for folder in arguments.folders for path in folder.glob("*.xml"))
    if not paths or not shutil.which("scram"):
        parser.error("this needs Open-PSA files in the folders, and scram on the PATH")
    start_up = scram_start_up()
    ours, theirs, agree = [], [], []
    print(f"{'tree':<12}{'Reliscope':>10}{'SCRAM':>10}")
    for path in paths:
        expected = scram(path)
        started = time.perf_counter()
        found = solve(path)  # Also loads the compiled kernel.
        if expected is None:
            outcome = "stopped at a limit" if found is None else "solved"
            print(f"{path.stem:<12}{time.perf_counter() - started:>9.2f}s{f'>{_SCRAM_PATIENCE}s':>10}  {outcome}")
            continue
        own, peer = best_seconds(partial(solve, path), partial(scram, path), repeats=arguments.repeats)
        ours.append(own)
        theirs.append(max(peer - start_up, 0))
        agree.append(found is not None and math.isclose(found, expected, rel_tol=1e-5))
        print(f"{path.stem:<12}{own:>9.2f}s{theirs[-1]:>9.2f}s", flush=True)
    ratio, megabytes = sum(ours) / (sum(theirs) or math.nan), peak_megabytes(solve_each, paths)
    totals = f"{sum(ours):.2f} s against {sum(theirs):.2f} s, {ratio:.2f} times SCRAM's"
    checks = [
        report("probabilities that agree with SCRAM", f"{sum(agree)} of {len(agree)}", "all", all(agree)),
        report("time for the trees that SCRAM solves", totals, "at most 1", ratio <= 1),
        report("peak memory over all trees", f"{megabytes:.0f} MB", "under 2 GB", megabytes < _MOST_MEGABYTES),
    ]
    return all(checks)


if __name__ == "__main__":
    raise SystemExit(not main())
