"""Declines a job that would not fit, before it allocates anything."""

import contextlib
from pathlib import Path

from sacgui.model.errors import TooLargeError

_ALWAYS_FITS = 64 * 2**20
_SHARE = 0.8
"""How much of the free memory one job may count on."""


def available() -> int:
    """The bytes that this process can still take, under the machine's, its own and its group's."""
    try:
        free, limit, mapped, resident = _from_proc()
    except (OSError, ValueError, IndexError, ImportError):
        free, limit, mapped, resident = _from_psutil()
    rooms = [free, limit - mapped] if limit >= 0 else [free]
    with contextlib.suppress(OSError, ValueError):  # Only containers on Linux have this limit.
        rooms.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - resident)
    return max(int(min(rooms) * _SHARE), 0)


def _from_proc() -> tuple[int, int, int, int]:
    """`_from_psutil` for Linux. Importing psutil takes longer than many runs."""
    free = Path("/proc/meminfo").read_text().partition("MemAvailable:")[2].split()[0]
    import resource

    pages = Path("/proc/self/statm").read_text().split()[:2]
    mapped, resident = (int(count) * resource.getpagesize() for count in pages)
    return 1024 * int(free), resource.getrlimit(resource.RLIMIT_AS)[0], mapped, resident


def _from_psutil() -> tuple[int, int, int, int]:
    """The machine's free bytes; the process's limit or -1, its mapped and its resident bytes."""
    import psutil

    process = psutil.Process()
    limit = process.rlimit(psutil.RLIMIT_AS)[0] if hasattr(psutil, "RLIMIT_AS") else -1
    used = process.memory_info()
    return psutil.virtual_memory().available, limit, used.vms, used.rss


def fits(needed: float) -> bool:
    return needed <= _ALWAYS_FITS or needed <= available()


def require(needed: float, what: str, advice: str) -> None:
    if not fits(needed):
        raise TooLargeError(
            f"{what} needs about {amount(needed)} of memory, and {amount(available())} is free. "
            + advice
        )


def amount(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 1000:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"
