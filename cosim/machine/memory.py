"""Find how much memory the computer has for a run."""

from contextlib import suppress
from pathlib import Path

from cosim.errors import InputError

_ALWAYS_TRIED_MB = 1000  # smaller runs are never refused: their estimate is too high
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_mb() -> float:
    """Return the memory that is available now, in MB, within any container limit."""
    import psutil

    used = psutil.Process().memory_info().rss
    return min([psutil.virtual_memory().available, *(cap - used for cap in _cgroup_limits())]) / 1e6


def check_memory(needed_mb: float) -> None:
    """Refuse a run that would not fit in memory even if it had the computer to itself."""
    import psutil

    total_mb = min([psutil.virtual_memory().total, *_cgroup_limits()]) / 1e6
    if needed_mb > max(total_mb, _ALWAYS_TRIED_MB):
        raise InputError(
            f"This run needs about {needed_mb / 1000:,.1f} GB of memory, and this machine has "
            f"{total_mb / 1000:,.1f} GB. Lower days, trace.hours or the number of turbines."
        )


def _cgroup_limits() -> list[int]:
    """Return any cgroup memory limits in bytes, which in a container can be far below the total."""
    caps = []
    for limit in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            caps.append(int(Path(limit).read_text()))
    return caps
