"""Failure history: how often forecasts hold, beside the usual method, and speed, beside the `reliability` package.

The arguments are folders of records: CSV files of failure times or counts. A `case.json` beside them may give the time
at which each record ends, as `--until` among a run's `args`.
"""

import io
import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.measure import best_seconds, peak_megabytes, report
from engine import growth
from engine.growth.history import History
from engine.growth.models import CROW_AMSAA, fit, fit_all
from engine.growth.record import Observed, Record, Times
from engine.tables import read_tables
from reliscope import registry
from reliscope.api.running import run

ORIGINS, SPAN = (0.5, 0.65, 0.8), 0.2
Forecaster = Callable[[Record, float], tuple[float, float]]


def usual(record: Record, ahead: float) -> tuple[float, float]:
    """A Poisson interval around the model with the best AIC."""
    best = min(filter(None, fit_all(record).values()), key=lambda each: each.aic)
    before, after = best.mean(np.array([record.hours, record.hours + ahead]))
    low, high = stats.poisson.ppf([0.05, 0.95], max(after - before, 1e-12))
    return low, high


def ours(record: Record, ahead: float) -> tuple[float, float]:
    return History(Observed(record), ahead).forecast.interval


def trials(record: Record, forecaster: Forecaster) -> list[tuple[bool, float]]:
    """Whether each interval held, and its interval score on square roots."""
    found = []
    for origin in ORIGINS:
        start, end = record.cuts(np.array([origin, origin + SPAN])).tolist()
        came = np.diff(record.count_until(np.array([start, end])))[0]
        low, high, outcome = np.sqrt([*forecaster(record.until(start), end - start), came])
        found.append((bool(low <= outcome <= high), high - low + 20 * (max(low - outcome, 0) + max(outcome - high, 0))))
    return found


def records(folder: Path) -> dict[str, Record]:
    listing = folder / "case.json"
    runs = [each["args"] for each in json.loads(listing.read_text("utf-8"))] if listing.exists() else []
    ends = {words[1]: words[words.index("--until") + 1] for words in runs if "--until" in words}
    paths = sorted(folder.glob("*.csv"))
    return {p.stem: growth.analyse(read_tables(p, growth.TABLES), until=ends.get(p.name)).record for p in paths}


def forecasts(folders: list[Path]) -> bool:
    found = {name: record for folder in folders for name, record in records(folder).items()}
    own, peer = (np.array([trials(record, method) for record in found.values()]) for method in (ours, usual))
    for name, mine, theirs in zip(found, own, peer, strict=True):
        held = f"held {mine[:, 0].sum():.0f} against {theirs[:, 0].sum():.0f} of {len(ORIGINS)}"
        print(f"     {name}: {held}, score {mine[:, 1].mean():.1f} against {theirs[:, 1].mean():.1f}")
    (held, score), (peer_held, peer_score) = own.mean(axis=(0, 1)), peer.mean(axis=(0, 1))
    better = int((own[..., 1].mean(axis=1) < peer[..., 1].mean(axis=1)).sum())
    scores = (
        f"{score:.2f}, {score / peer_score:.2f} × the usual {peer_score:.2f}; lower on {better} of {len(found)} records"
    )
    return all(
        [
            report(f"{own[..., 0].size} intervals held", f"{held:.0%}; the usual {peer_held:.0%}", "85%", held >= 0.85),
            report("Mean interval score", scores, "0.5 ×", score <= peer_score / 2),
        ]
    )


def export(rows: int, tools: int) -> bytes:
    """As Jira writes it, over two years, with line breaks in the descriptions."""
    draw = np.random.default_rng(1)
    created = pd.Timestamp("2024-01-01") + pd.to_timedelta(17_000 * draw.random(rows) ** 1.6, "h")
    columns = {
        "Summary": "Fails, then hangs",
        "Issue key": [f"SHOP-{number}" for number in range(rows)],
        "Issue Type": draw.choice(["Bug", "Story"], rows, p=[0.9, 0.1]),
        "Resolution": draw.choice(["Fixed", "Duplicate"], rows, p=[0.95, 0.05]),
        "Created": created.strftime("%d/%b/%y %I:%M %p"),
        "Resolved": (created + pd.Timedelta("9h")).strftime("%d/%b/%y %I:%M %p"),
        "Component/s": [f"Service {number}" for number in draw.integers(tools, size=rows)],
        "Description": "Steps:\n1. open\n2. wait",
    }
    return pd.DataFrame(columns).to_csv(index=False).encode()


def solve(data: bytes) -> object:
    """The answer, and all that the command's JSON holds for the system and each tool."""
    outcome = run(registry.load("growth"), [("export.csv", data)], {"target_rate": "1 a week"})
    return outcome.answer, outcome.to_json()


def speed() -> bool:
    small, large, larger = export(1170, 5), export(100_000, 200), export(400_000, 200)
    quick, slow, slower, peer = best_seconds(
        lambda: solve(small),
        lambda: solve(large),
        lambda: solve(larger),
        lambda: pd.read_csv(io.BytesIO(large), dtype=str),
        repeats=3,
    )
    memory = peak_megabytes(solve, large)
    return all(
        [
            report("1,000 failures", f"{quick * 1000:.0f} ms", "300 ms", quick < 0.3),
            report("100,000 rows, 200 tools", f"{slow:.2f} s, {slow / peer:.0f} × read_csv", "5 s", slow < 5),
            report("100,000 rows, peak memory", f"{memory:.0f} MB", "500 MB", memory < 500),
            report("400,000 rows", f"{slower / slow:.1f} × the time of 100,000", "4.4 ×", slower <= 4.4 * slow),
        ]
    )


def fitting() -> bool:
    try:
        from reliability.Repairable_systems import reliability_growth
    except ImportError:
        print("Skipped: install the package `reliability` to compare the fitting.")
        return True
    met = True
    for count in (100, 1000, 100_000):
        times = np.sort(5000 * np.random.default_rng(count).random(count) ** 1.6)
        record = Times(times, float(times[-1]))
        one, five, peer = best_seconds(
            lambda record=record: fit(CROW_AMSAA, record),  # type: ignore[misc]
            lambda record=record: fit_all(record),  # type: ignore[misc]
            lambda t=times: reliability_growth(t, model="Crow-AMSAA", show_plot=False, print_results=False),  # type: ignore[misc]
            repeats=30,
        )
        figure = f"{one * 1e6:.0f} µs, {one / peer:.2f} × reliability; all five models {five * 1000:.1f} ms"
        met &= report(f"Crow-AMSAA on {count:,} failures", figure, "1 ×", one <= peer)
    return met


def main() -> bool:
    folders = [Path(name) for name in sys.argv[1:] if any(Path(name).glob("*.csv"))]
    if not folders:
        print("Skipped: name a folder of failure records to test the forecasts.")
    return all([not folders or forecasts(folders), speed(), fitting()])


if __name__ == "__main__":
    raise SystemExit(not main())
