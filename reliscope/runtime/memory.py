"""How much memory this server really has. In a container that is far less than the machine's."""

import contextlib
import os
from functools import cache
from pathlib import Path

import psutil

from engine.limits import MEGABYTE
from reliscope.runtime import limits

_LIMIT_FILES = {"": ("", "memory.max"), "memory": ("memory", "memory.limit_in_bytes")}


@cache
def total_megabytes() -> int:
    stated = os.environ.get("RELISCOPE_MEMORY_MB", "").strip()
    sizes = [
        psutil.virtual_memory().total,
        *container_limits(),
        *([int(stated) * MEGABYTE] if stated.isdecimal() else []),
    ]
    return min(sizes) // MEGABYTE


def container_limits(root: Path = Path("/")) -> list[int]:
    """In bytes, of this process's control group and those above it, in version 1 or 2."""
    found = []
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines():
            _, controllers, group = line.split(":", 2)
            for folder, name in (_LIMIT_FILES[each] for each in controllers.split(",") if each in _LIMIT_FILES):
                # A container sees its own group at the top, whatever the path says.
                for place in (own := Path(group.lstrip("/")), *own.parents):
                    with contextlib.suppress(OSError, ValueError):
                        found.append(int((root / "sys/fs/cgroup" / folder / place / name).read_bytes()))
    return found


def workers() -> int:
    """How many may run at once."""
    return max(
        1, min(limits.MAX_WORKERS, (total_megabytes() - limits.SERVER_MEGABYTES) // limits.WORKER_SHARE_MEGABYTES)
    )


def keeps_idle_worker() -> bool:
    return total_megabytes() >= limits.SERVER_MEGABYTES + limits.WORKER_SHARE_MEGABYTES


def room_for_workers() -> float:
    """In megabytes, for all of them together, beside what the server holds now."""
    return limits.USABLE_SHARE * total_megabytes() - psutil.Process().memory_info().rss / MEGABYTE
