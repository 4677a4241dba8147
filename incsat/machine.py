"""The cores and memory that this process may use. In a container, they are not the host's."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")
_ASSUMED_BYTES = 8 * 2**30  # Where the system does not say.
_MOST_DEFAULT_THREADS = 8  # They take turns with the interpreter's lock between calls of NumPy.


def cores() -> int:
    limits = [os.cpu_count() or 1]
    if hasattr(os, "sched_getaffinity"):
        limits.append(len(os.sched_getaffinity(0)))
    quota = _numbers("cpu.max") or _numbers("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us")
    if len(quota) == 2 and min(quota) > 0:
        limits.append(ceil(quota[0] / quota[1]))
    return min(limits)


def default_threads() -> int:
    """One for each core, or as few as `OMP_NUM_THREADS` says, which pools of processes set."""
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    most = int(asked) if asked.isdecimal() and int(asked) else _MOST_DEFAULT_THREADS
    return min(cores(), most)


def memory() -> int:
    """In bytes."""
    physical = _ASSUMED_BYTES
    with suppress(AttributeError, ValueError, OSError):
        physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return min([physical, *_numbers("memory.max"), *_numbers("memory/memory.limit_in_bytes")])


def _numbers(*files: str) -> list[int]:
    """Those in some files of the control group; none if one is missing or says "max"."""
    try:
        return [int(word) for file in files for word in (_CGROUP / file).read_text().split()]
    except (OSError, ValueError):
        return []
