"""Fault trees beside SCRAM: python -m benchmarks.fault_tree FOLDER..., where the folders hold Open-PSA files.

Both read each file and find the exact probability and importances. SCRAM lists only the cut sets of order 1;
Reliscope counts all of them and ranks the first 100, and finds the exact Fussell–Vesely importances where it
can. Start-up is left out on both sides, and timed apart as a fresh command.
"""

import argparse
import math
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from benchmarks.measure import best_seconds, peak_megabytes, report
from engine import LimitError
from engine.fault_tree import FaultTreeResult, analyse, read_open_psa, write_open_psa
from engine.fault_tree.tables import TABLES
from engine.solvers.bdd import backend
from engine.tables import read_tables
from reliscope.paths import SAMPLE_DATA

_SCRAM = ("scram", "--bdd", "--probability", "true", "--importance", "true", "-l", "1")
_SCRAM_PATIENCE = 20
_MOST_MEGABYTES = 2000
_ALLOWANCE = 0.03
# The machine's timing cannot tell less than this from SCRAM's start-up.
_SHORTEST = 0.001
_MID_SIZED = 0.3


def solve(path: Path) -> FaultTreeResult | None:
    """None if the tree is past a limit."""
    try:
        return analyse(read_open_psa(path))
    except LimitError:
        return None


def command(path: Path) -> None:
    subprocess.run([sys.executable, "-m", "reliscope", "fault-tree", path, "--json"], capture_output=True, check=True)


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
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    paths = sorted(path for folder in arguments.folders for path in folder.glob("*.xml"))
    if not paths or not shutil.which("scram"):
        parser.error("this needs Open-PSA files in the folders, and scram on the PATH")
    backend.load()
    start_up = scram_start_up()
    times, agree, fresh = dict[str, tuple[float, float]](), [], []
    print(f"{'tree':<12}{'Reliscope':>10}{'SCRAM':>10}   (less its start-up of {start_up:.3f} s)")
    for path in paths:
        expected, started = scram(path), time.perf_counter()
        found = solve(path)
        if expected is None:
            outcome = "stopped at a limit" if found is None else found.bounds or "solved"
            print(f"{path.stem:<12}{time.perf_counter() - started:>9.2f}s{f'>{_SCRAM_PATIENCE}s':>10}  {outcome}")
            continue
        own, peer = best_seconds(partial(solve, path), partial(scram, path), repeats=arguments.repeats)
        times[path.stem] = own, max(peer - start_up, _SHORTEST)
        agree.append(found is not None and math.isclose(found.probability or 0, expected, rel_tol=1e-5))
        fresh += best_seconds(partial(command, path), repeats=arguments.repeats) if own < _MID_SIZED else []
        print(f"{path.stem:<12}{own:>9.3f}s{times[path.stem][1]:>9.3f}s", flush=True)
    ours, theirs = map(sum, zip(*times.values(), strict=True))
    excess = {name: own - peer for name, (own, peer) in times.items()}
    over = ", ".join(f"{name} by {1000 * each:.0f} ms" for name, each in excess.items() if each > _ALLOWANCE)
    means = [statistics.geometric_mean(own / (peer + extra) for own, peer in times.values()) for extra in (0, start_up)]
    print(f"Geometric mean: {means[0]:.2f} times SCRAM's time, or {means[1]:.2f} with SCRAM's start-up counted")
    megabytes, slowest = peak_megabytes(solve_each, paths), max(fresh, default=0)
    totals = f"{ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f} times SCRAM's"
    checks = [
        report("probabilities that agree with SCRAM", f"{sum(agree)} of {len(agree)}", "all", all(agree)),
        report("time for the trees that SCRAM solves", totals, "at most 0.5", ours <= theirs / 2),
        report("trees more than 30 ms slower than SCRAM", over or "none", "none", not over),
        report(
            f"slowest fresh command of a tree under {_MID_SIZED} s", f"{slowest:.2f} s", "under 1.5 s", slowest < 1.5
        ),
        report("peak memory over all trees", f"{megabytes:.0f} MB", "under 2 GB", megabytes < _MOST_MEGABYTES),
    ]
    return all(checks)


if __name__ == "__main__":
    raise SystemExit(not main())
