"""Keeps the compiled kernel between runs, in the user's cache folder.

Each unit has a file, so that an edit recompiles little. One more file holds all the units of a
start together, with their image, so that a start reads nothing else.
"""

import contextlib
import marshal
import os
import sys
import time
from importlib.util import source_hash
from pathlib import Path
from typing import Any

import llvmlite

from sacgui.engine.kernel.dialect import is_checked
from sacgui.engine.kernel.target import identity
from sacgui.engine.kernel.units import fingerprint

_CHECKSUM = len(source_hash(b""))
_KEPT_DAYS = 30


class Cache:
    """A file's name changes with its fingerprint, the compiler's sources and the processor."""

    def __init__(self) -> None:
        home = Path(__file__).parent
        sources = [home / f"{name}.py" for name in ("faults", "image", "target")]
        sources += sorted((home / "compiling").iterdir())
        tools = repr((llvmlite.__version__, identity(), is_checked())).encode()
        texts = [source.read_bytes() for source in sources if source.suffix == ".py"]
        self._common = source_hash(b"".join([tools, *texts]))
        chosen = os.environ.get("SACGUI_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
        self._folder = Path(chosen or usual_folder())

    def file_of_unit(self, unit: str) -> Path:
        return self._file("unit", [unit])

    def file_of_all(self, units: list[str]) -> Path:
        return self._file("all", units)

    def _file(self, kind: str, units: list[str]) -> Path:
        key = (self._common + fingerprint(units)).hex()
        return self._folder / f"sacgui-kernel-{kind}-{key}.bin"


def usual_folder() -> str:
    """The commonest case is spelled out, since `platformdirs` is slow to import."""
    if sys.platform == "linux" and "ANDROID_DATA" not in os.environ:
        chosen = os.environ.get("XDG_CACHE_HOME", "")
        folder = chosen if chosen.startswith("/") else os.path.expanduser("~/.cache")  # noqa: PTH111
        return str(Path(folder, "sacgui"))
    import platformdirs

    return platformdirs.user_cache_dir("sacgui")


def read_cache(path: Path) -> Any:
    """What was stored, or None when it is missing or damaged."""
    try:
        stored = memoryview(path.read_bytes())
    except OSError:
        return None
    data = stored[_CHECKSUM:]
    return marshal.loads(data) if source_hash(data) == stored[:_CHECKSUM] else None


def write_cache(contents: dict[Path, Any]) -> None:
    """Store these and drop old files. A folder that cannot be written only costs a recompile."""
    folder = next(iter(contents)).parent
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            partial, data = path.with_suffix(f".{os.getpid()}"), marshal.dumps(content)
            partial.write_bytes(source_hash(data) + data)
            partial.replace(path)
        for other in folder.glob("sacgui-kernel-*"):
            if time.time() - other.stat().st_atime > _KEPT_DAYS * 86400:
                other.unlink()
