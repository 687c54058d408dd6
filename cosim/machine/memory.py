"""How much memory this machine has for a run."""

from contextlib import suppress
from pathlib import Path

from cosim.errors import InputError

_ALWAYS_TRIED_MB = 1000  # the estimate is generous for small runs
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_mb() -> float:
    import psutil

    used = psutil.Process().memory_info().rss
    return min([psutil.virtual_memory().available, *(cap - used for cap in _caps())]) / 1e6


def check_memory(needed_mb: float) -> None:
    """Refuse a run that could not fit even if it had the machine to itself."""
    import psutil

    total_mb = min([psutil.virtual_memory().total, *_caps()]) / 1e6
    if needed_mb > max(total_mb, _ALWAYS_TRIED_MB):
        raise InputError(
            f"This run needs about {needed_mb / 1000:,.1f} GB of memory, and this machine has "
            f"{total_mb / 1000:,.1f} GB. Lower days, trace.hours or the number of turbines."
        )


def _caps() -> list[int]:
    """In a container, the machine's own figure can be far above the limit."""
    caps = []
    for limit in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            caps.append(int(Path(limit).read_text()))
    return caps
