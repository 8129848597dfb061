"""Twenty visitors edit all pages of a server on loopback, and then again beside one with a very large model.

`python -m benchmarks.load [WORD]` runs only the models whose name has that word. All runs make the same edits.
"""

import asyncio
import contextlib
import os
import random
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import psutil

from benchmarks.heavy_models import MODELS, heavy_project
from benchmarks.measure import report
from benchmarks.visitor import visit
from reliscope.projects.files import packed

VISITORS, SECONDS_BETWEEN_EDITS = 20, 10
ARRIVAL_SECONDS, SECONDS = 10, 130
MOST_SLOWDOWN, MOST_IDLE_MEGABYTES = 1.3, 600
RATE = "Failure rate (per hour)"
# For each page, a box and a cell: the label, the row of the cell, and the range of the numbers typed.
EDITS: dict[str, list[tuple[str, int | None, float, float]]] = {
    "itad": [("Target index", None, 0.5, 0.95), ("Details", 0, 5, 50)],
    "profile": [("Hours per activity", None, 0.5, 2.0), (RATE, 0, 1e-4, 2e-3)],
    "fault_tree": [("Accepted probability", None, 0.01, 0.05), ("Probability", 12, 0.01, 0.2)],
    "redundancy": [("Target", None, 0.9, 0.99), ("Cost", 0, 5000, 20_000)],
    "markov": [("Target availability", None, 0.999, 0.9999), ("HW MTBF (h)", 0, 5000, 20_000)],
    "plan": [("Budget", None, 20_000, 90_000), ("Cost", 0, 4000, 12_000)],
}
# The example's share of missions and exposure per hour, by profile, and what its first module adds to the first.
PROFILES, FIRST_RATE = ((0.75, 0.00841), (0.15, 0.00472), (0.10, 0.00810)), 3e-5


@dataclass
class Tally:
    edits: dict[str, list[float]] = field(default_factory=lambda: {page: [] for page in EDITS})
    failures: int = 0
    mix_ups: int = 0

    def percentile(self, share: float) -> float:
        return float(np.percentile([seconds for page in self.edits.values() for seconds in page], share))


@contextlib.contextmanager
def server() -> Iterator[tuple[int, int]]:
    """The port and the process id."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "reliscope", "--address", "127.0.0.1", "--port", str(port)]
    environment = {**os.environ, "STREAMLIT_SERVER_HEADLESS": "true"}
    process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)
    try:
        for _ in range(600):
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.05)
        yield port, process.pid
    finally:
        process.kill()
        process.wait()


async def edit_for(seconds: float, port: int, number: int, tally: Tally) -> None:
    draw, end = random.Random(f"{number} {seconds}"), time.monotonic() + seconds
    typed = {RATE: (number + 1) * 1e-4, "Hours per activity": 1.0}
    await asyncio.sleep(ARRIVAL_SECONDS * number / VISITORS)
    async with visit(port) as visitor:
        await visitor.open("profile")
        await visitor.restore("")
        await visitor.edit_cell(0, RATE, repr(typed[RATE]))
        while (pause := draw.uniform(0.5, 1.5) * SECONDS_BETWEEN_EDITS) < end - time.monotonic():
            page = draw.choice(list(EDITS))
            await asyncio.sleep(pause / 2)
            await visitor.open(page)
            await asyncio.sleep(pause / 2)
            label, row, low, high = draw.choice(EDITS[page])
            value = typed[label] = round(draw.uniform(low, high)) if isinstance(low, int) else draw.uniform(low, high)
            edit = visitor.type(label, repr(value)) if row is None else visitor.edit_cell(row, label, repr(value))
            tally.edits[page].append(await edit)
            tally.failures += visitor.has_failed
            if page == "profile":
                shares, exposures = np.array(PROFILES).T
                exposures[0] += typed[RATE] - FIRST_RATE
                expected = shares @ np.exp(-typed["Hours per activity"] * exposures)
                tally.mix_ups += abs(float(visitor.figures["Mission reliability"]) - expected) > 1e-5


async def keep_solving(port: int, model: str, draft: str, seconds: list[float]) -> None:
    """Once the others have arrived, opens the model, and then makes it solve again at the pace at which they edit."""
    await asyncio.sleep(ARRIVAL_SECONDS)
    page, _, _, box = MODELS[model]
    async with visit(port) as visitor:
        await visitor.open(page)
        seconds.append(await visitor.restore(draft))
        while True:
            await asyncio.sleep(SECONDS_BETWEEN_EDITS)
            seconds.append(await visitor.type(box, str(1 + len(seconds))))


async def crowd(seconds: float, port: int) -> Tally:
    tally = Tally()
    await asyncio.gather(*(edit_for(seconds, port, number, tally) for number in range(VISITORS)))
    return tally


def resident_megabytes(pid: int) -> float:
    """Of the server and its workers, with shared libraries counted in each."""
    family = [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
    return sum(process.memory_info().rss for process in family) / 2**20


async def warm(port: int) -> float:
    """Opens every page once, and returns the seconds that a lone visitor's edit takes."""
    async with visit(port) as first:
        for page in EDITS:
            await first.open(page)
        return min([await first.type("Budget", str(budget)) for budget in (30_000, 40_000, 50_000)])


def judge(name: str, tally: Tally, alone: float, goal: float, remark: str = "") -> bool:
    slowest = max(tally.edits, key=lambda page: np.median(tally.edits[page] or [0]))
    figure = (
        f"{sum(map(len, tally.edits.values()))} edits, median {tally.percentile(50):.2f} s, 95th percentile "
        f"{tally.percentile(95):.2f} s ({tally.percentile(95) / alone:.1f} × a lone visitor's edit), longest "
        f"{tally.percentile(100):.1f} s, slowest page {slowest}, {tally.failures} errors, "
        f"{tally.mix_ups} wrong figures{remark}"
    )
    return report(name, figure, f"{goal:.2f} s", tally.percentile(95) < goal and not tally.failures + tally.mix_ups)


async def calm() -> tuple[bool, float]:
    """Whether the goals are met, and the 95th percentile."""
    started = time.perf_counter()
    with server() as (port, pid):
        async with visit(port) as first:
            await first.open("")
        print(f"     cold start to the whole Overview: {time.perf_counter() - started:.1f} s")
        alone = await warm(port)
        editing, memory = asyncio.create_task(crowd(SECONDS, port)), []
        for _ in range(3):
            await asyncio.sleep(SECONDS / 3.2)
            memory.append(resident_megabytes(pid))
        is_quick = judge("20 visitors", await editing, alone, 1.0)
        idle = resident_megabytes(pid)
    figure = " → ".join(f"{megabytes:.0f}" for megabytes in memory) + " MB"
    is_level = report("memory over time", figure, "levels off", memory[2] < 1.1 * memory[1])
    is_small = report(
        "idle, with its worker", f"{idle:.0f} MB", f"{MOST_IDLE_MEGABYTES} MB", idle < MOST_IDLE_MEGABYTES
    )
    return is_quick and is_level and is_small, editing.result().percentile(95)


async def beside(model: str, calm_seconds: float) -> bool:
    draft, seconds = packed(heavy_project(model)), list[float]()
    with server() as (port, _):
        alone = await warm(port)
        heavy = asyncio.create_task(keep_solving(port, model, draft, seconds))
        tally = await crowd(SECONDS, port)
        if not heavy.cancel():
            heavy.result()
        await asyncio.wait([heavy])
    remark = f"; the model took {np.median(seconds):.0f} s" if seconds else "; the model was not finished"
    remark += f"; {tally.percentile(95) / calm_seconds:.2f} × the calm 95th percentile"
    return judge(f"20 visitors beside {model}", tally, alone, MOST_SLOWDOWN * calm_seconds, remark)


def main(word: str = "") -> bool:
    is_met, calm_seconds = asyncio.run(calm())
    return all([is_met, *[asyncio.run(beside(model, calm_seconds)) for model in MODELS if word in model]])


if __name__ == "__main__":
    raise SystemExit(not main(*sys.argv[1:2]))
