"""Dynamic fault trees beside Storm: python -m benchmarks.dynamic_trees [FOLDER...] --python PYTHON_WITH_STORMPY.

The folders hold Galileo files, and two pools of 10 units and 5 spares are added. Storm finds one point. Reliscope's
"curve" builds the chains and finds 200 points; its "all" is the whole analysis with that curve. Reading the file is
left out on both sides.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.measure import best_seconds, report
from engine.fault_tree import FaultTreeResult, analyse, read_galileo
from engine.fault_tree.dynamic.module import Module
from engine.fault_tree.monitor import Monitor
from engine.tables.table import Table

_HOURS = 1000
_TIMES = np.linspace(0, _HOURS, 200)
_STORM = """
import json, sys, time, stormpy, stormpy.dft as dft
question, seconds = stormpy.parse_properties(f'Pmax=? [F<={sys.argv[2]} "failed"]'), []
for _ in range(int(sys.argv[3])):
    tree, start = dft.load_dft_galileo_file(sys.argv[1]), time.perf_counter()
    (probability,) = dft.analyze_dft(dft.prepare_for_analysis(tree), question)
    seconds.append(time.perf_counter() - start)
print(json.dumps([probability, min(seconds)]))
"""


def pool(spares_differ: bool) -> str:
    """Ten units of different rates share five warm spares, and all ten are needed."""
    spares = " ".join(f'"S{n}"' for n in range(5))
    lines = ['toplevel "Top"', '"Top" or ' + " ".join(f'"G{n}"' for n in range(10))]
    lines += [f'"G{n}" wsp "U{n}" {spares}' for n in range(10)]
    lines += [f'"U{n}" lambda={(20 + 5 * n) / 1e5} dorm=1' for n in range(10)]
    lines += [f'"S{n}" lambda={(20 + n * spares_differ) / 1e5} dorm=0.3' for n in range(5)]
    return "".join(f"{line};\n" for line in lines)


def curve(result: FaultTreeResult) -> None:
    for module in result.modules.values():
        Module.solve(module.top, module.parts, Monitor()).at(_TIMES)


def everything(tables: list[Table]) -> None:
    if timeline := analyse(tables, _HOURS).timeline:
        timeline.at(_TIMES)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--python", default=sys.executable, help="an interpreter that has stormpy")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    threadpool_limits(1)
    ratios, agree = {"curve": list[float](), "all": list[float]()}, []
    print(f"{'tree':<16}{'curve':>12}{'all':>12}{'Storm':>12}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pool.dft").write_text(pool(spares_differ=False))
        Path(folder, "pool-unlike.dft").write_text(pool(spares_differ=True))
        for path in (path for each in (*arguments.folders, Path(folder)) for path in sorted(each.glob("*.dft"))):
            command = [arguments.python, "-c", _STORM, str(path), str(_HOURS), str(arguments.repeats)]
            if (done := subprocess.run(command, capture_output=True, text=True, check=False)).returncode:
                parser.error(f"Storm failed on {path.name}: {done.stderr[-300:]}")
            expected, theirs = json.loads(done.stdout.splitlines()[-1])
            result = analyse(tables := read_galileo(path), _HOURS)
            ours = best_seconds(partial(curve, result), partial(everything, tables), repeats=arguments.repeats)
            agree.append(math.isclose(result.probability or 0, expected, rel_tol=1e-5))
            for found, seconds in zip(ratios.values(), ours, strict=True):
                found.append(seconds / theirs)
            print(f"{path.stem:<16}", *(f"{1000 * each:>8.1f} ms" for each in (*ours, theirs)), flush=True)
    checks = [report("probabilities that agree with Storm", f"{sum(agree)} of {len(agree)}", "all", all(agree))]
    for name, found in ratios.items():
        figure = (
            f"{min(found):.2f} to {max(found):.2f} times, at most 2 on {sum(r <= 2 for r in found)} of {len(found)}"
        )
        checks.append(report(f"{name}, beside Storm's one point", figure, "at most 2 on each", max(found) <= 2))
    return all(checks)


if __name__ == "__main__":
    raise SystemExit(not main())
