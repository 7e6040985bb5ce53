"""Says what was measured and where, so that a figure can be checked later."""

import hashlib
import platform
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from sacgui.model.network import Network


def checksum(network: Network) -> str:
    """The SHA-256 of the network in XCSP3, without its layout or its file's way of writing."""
    from sacgui.formats.xcsp3.writer import canonical_xcsp3  # Most runs never write.

    return hashlib.sha256(canonical_xcsp3(network)).hexdigest()


def core_count() -> int:
    """The physical cores that this process may use."""
    process = psutil.Process()
    allowed = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else None
    return min(filter(None, (allowed, psutil.cpu_count(logical=False))), default=1)


@cache
def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if found := re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text()):
            processor = found[1]
    return f"{processor}, {platform.system()}, Python {platform.python_version()}"
