"""A host with little memory."""

import psutil
import pytest

from engine import LimitError
from reliscope.runtime import memory
from reliscope.runtime.jobs import Job
from reliscope.runtime.pool import QUEUED
from tests.runtime import work
from tests.runtime.test_jobs import eventually


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/\n", {"memory.max": "1000"}),
        ("0::/pods/app\n", {"pods/app/memory.max": "max", "pods/memory.max": "1000"}),
        ("5:cpu,cpuacct:/x\n4:memory:/docker/abc\n", {"memory/memory.limit_in_bytes": "1000"}),
    ],
)
def test_a_containers_limit_is_found(tmp_path, groups, files):
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{n}": t for n, t in files.items()}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text.strip()}\n")
    assert memory.container_limits(tmp_path) == [1000]
    assert memory.container_limits(tmp_path / "no Linux") == []


@pytest.mark.parametrize(("megabytes", "workers"), [(690, 1), (1024, 1), (2700, 2), (16_000, 3)])
def test_the_workers_suit_the_memory(monkeypatch, megabytes, workers):
    monkeypatch.setattr(memory, "total_megabytes", lambda: megabytes)
    assert memory.workers() == workers


def test_work_past_the_memory_is_refused_and_the_others_carry_on(monkeypatch, tmp_path):
    # As 1 GB is to a server, whatever this process holds already.
    held = psutil.Process().memory_info().rss // 2**20
    monkeypatch.setattr(memory, "total_megabytes", lambda: round((held + 550) / 0.85))
    monkeypatch.setattr(memory, "workers", lambda: 1)
    first = Job(work.wait_for, tmp_path / "go", is_large=True)
    assert eventually(lambda: first.progress.activity.isdecimal())
    large, later = Job(work.hold_memory, 900, is_large=True), Job(work.first, "fine", is_large=True)
    assert eventually(lambda: large.progress.activity == QUEUED)
    assert Job(work.first, "small").result() == "small"
    (tmp_path / "go").touch()
    with pytest.raises(LimitError, match="needs more memory than this server has"):
        large.result()
    assert (first.result(), later.result()) == ("done", "fine")
