"""Twenty visitors edit all pages of a server on loopback, and then again beside one with a very large model."""

import asyncio
import contextlib
import os
import random
import socket
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from websockets.asyncio.client import connect

from benchmarks.markov import cluster
from benchmarks.measure import report
from benchmarks.visitor import Visitor
from engine.project import Entry, Inputs, Project
from reliscope import methods
from reliscope.projects.files import packed

VISITORS, SECONDS_BETWEEN_EDITS = 20, 10
CALM_SECONDS, HEAVY_SECONDS = 120, 50
# For each page: a box, and the range of the numbers typed into it.
EDITS = {
    "itad": ("Target score", 0.5, 0.95),
    "profile": ("Hours per activity", 0.5, 2.0),
    "fault_tree": ("Accepted probability", 0.01, 0.05),
    "redundancy": ("Target", 0.9, 0.99),
    "markov": ("Target availability", 0.999, 0.9999),
    "plan": ("Budget", 20_000, 90_000),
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


@contextlib.asynccontextmanager
async def visit(port: int) -> AsyncIterator[Visitor]:
    async with connect(f"ws://127.0.0.1:{port}/_stcore/stream", max_size=None, proxy=None, ping_interval=None) as line:
        yield Visitor(line)


async def edit_for(seconds: float, port: int, number: int, tally: Tally) -> None:
    draw, end = random.Random(number), time.monotonic() + seconds
    own_rate, hours = (number + 1) * 1e-4, 1.0
    await asyncio.sleep(SECONDS_BETWEEN_EDITS * number / VISITORS)
    async with visit(port) as visitor:
        await visitor.open("profile")
        await visitor.restore("")
        tally.edits["profile"].append(await visitor.edit_cell(0, 4, repr(own_rate)))
        while (pause := draw.uniform(0.5, 1.5) * SECONDS_BETWEEN_EDITS) < end - time.monotonic():
            page = draw.choice(list(EDITS))
            await asyncio.sleep(pause / 2)
            await visitor.open(page)
            await asyncio.sleep(pause / 2)
            label, low, high = EDITS[page]
            value = float(f"{draw.uniform(low, high):.5g}")
            tally.edits[page].append(await visitor.type(label, repr(value)))
            tally.failures += visitor.has_failed
            if page == "profile":
                hours = value
                shares, exposures = np.array(PROFILES).T
                exposures[0] += own_rate - FIRST_RATE
                expected = shares @ np.exp(-hours * exposures)
                tally.mix_ups += abs(float(visitor.figures["Mission reliability"]) - expected) > 1e-5


async def solve_a_large_model(port: int, draft: str) -> None:
    async with visit(port) as visitor:
        await visitor.open("markov")
        await visitor.restore(draft)


async def crowd(seconds: float, port: int) -> Tally:
    tally = Tally()
    await asyncio.gather(*(edit_for(seconds, port, number, tally) for number in range(VISITORS)))
    return tally


def resident_megabytes(pid: int) -> float:
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


async def measure(port: int, pid: int, started: float) -> bool:
    async with visit(port) as first:
        await first.open("")
        print(f"     cold start to the whole Overview: {time.perf_counter() - started:.1f} s")
        for page in EDITS:
            await first.open(page)
        alone = min([await first.type("Budget", str(budget)) for budget in (30_000, 40_000, 50_000)])
    calm = asyncio.create_task(crowd(CALM_SECONDS, port))
    memory = []
    for _ in range(3):
        await asyncio.sleep(CALM_SECONDS / 3.2)
        memory.append(resident_megabytes(pid))
    tallies = {"20 visitors": await calm}

    tables = methods.find_in_files(cluster(64), [methods.load("markov")])
    draft = packed(Project({"markov": Inputs(tuple(map(Entry, tables)), {"hours": "2000"})}))
    heavy = asyncio.create_task(solve_a_large_model(port, draft))
    tallies["20 visitors beside a chain of 151,060 states"] = await crowd(HEAVY_SECONDS, port)
    heavy.cancel()

    met = []
    for name, tally in tallies.items():
        slowest = max(tally.edits, key=lambda page: np.median(tally.edits[page] or [0]))
        figure = (
            f"{sum(map(len, tally.edits.values()))} edits, median {tally.percentile(50):.2f} s, 95th percentile "
            f"{tally.percentile(95):.2f} s ({tally.percentile(95) / alone:.1f} × a lone visitor's edit), slowest page "
            f"{slowest}, {tally.failures} errors, {tally.mix_ups} wrong figures"
        )
        met.append(report(name, figure, "1 s", tally.percentile(95) < 1 and not tally.failures + tally.mix_ups))
    figure = " → ".join(f"{megabytes:.0f}" for megabytes in memory) + " MB"
    return all([*met, report("memory over time", figure, "levels off", memory[2] < 1.1 * memory[1])])


def main() -> bool:
    started = time.perf_counter()
    with server() as (port, pid):
        return asyncio.run(measure(port, pid, started))


if __name__ == "__main__":
    raise SystemExit(not main())
