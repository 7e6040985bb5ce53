"""Declines a job that would not fit, before it allocates anything."""

import contextlib
from pathlib import Path

from sacgui.model.errors import TooLargeError

_ALWAYS_FITS = 64 * 2**20
_SHARE = 0.8
"""How much of the free memory one job may count on."""


def available() -> int:
    """The bytes that this process can still take, under the machine's, its own and its group's."""
    import psutil

    rooms = [psutil.virtual_memory().available]
    process = psutil.Process()
    if hasattr(psutil, "RLIMIT_AS") and process.rlimit(psutil.RLIMIT_AS)[0] >= 0:
        rooms.append(process.rlimit(psutil.RLIMIT_AS)[0] - process.memory_info().vms)
    with contextlib.suppress(OSError, ValueError):  # Only containers on Linux have this limit.
        rooms.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - process.memory_info().rss)
    return max(int(min(rooms) * _SHARE), 0)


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
