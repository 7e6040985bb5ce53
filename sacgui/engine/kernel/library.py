"""Loads the compiled kernel, building it first when there is none."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from sacgui.engine.kernel import faults, image, units
from sacgui.engine.kernel.cache import Cache, read_cache, write_cache
from sacgui.engine.kernel.dialect import ROLES, Function, Role, is_checked, symbol
from sacgui.engine.kernel.structs import ELEMENTS, address, pointer
from sacgui.engine.kernel.target import target_machine
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.cores import core_count
from sacgui.model.collector import collector_paused
from sacgui.model.errors import SacguiError

BUILD_FLAG = "--build-kernel"
"""`sacgui --build-kernel FOLDER` is how a frozen bundle, with no interpreter, runs `build`."""

_POLL_SECONDS = 0.02
_MOST_COMPILERS = 4


class Kernel:
    """Each `@entry` of some units is an attribute."""

    def __init__(self) -> None:
        self.packages: set[str] = set()
        """Those that have been added to `units.PACKAGES`."""
        self._addresses: dict[str, int] = {}
        self._engine: Any = None
        """LLVM's, if it has loaded any units."""

    def add(self, names: list[str], wait: Callable[[], None]) -> None:
        """Load some imported units. `wait` is called while any of them is compiled."""
        objects, linked = _linked(names, wait)
        found = linked and image.load(linked, self._addresses)
        self._addresses |= found or self._loaded_by_llvm(names, objects)
        for function in units.routines_of(*names):
            if ROLES[function] is Role.ENTRY:
                address_ = self._addresses[units.c_symbol(function)]
                setattr(self, function.__name__, _callable(function, address_))

    def _loaded_by_llvm(self, names: list[str], objects: list[bytes]) -> dict[str, int]:
        with collector_paused():
            import llvmlite.binding as llvm

        for name, address_ in self._addresses.items():
            llvm.add_symbol(name, address_)
        if self._engine is None:
            self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        for code in objects:
            self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        public = units.public_symbols(units.routines_of(*names))
        return {name: self._engine.get_function_address(name) for name in public}

    def address_of(self, routine: Function) -> int:
        if symbol(routine) not in self._addresses:
            raise LookupError(f"{symbol(routine)} is not a public routine of a unit")
        return self._addresses[symbol(routine)]

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Callable[..., int]: ...


def _callable(function: Function, location: int) -> Callable[..., int]:
    *hints, _ = function.__annotations__.values()
    checked = is_checked()
    parameters = [ctypes.c_void_p] * checked + [_parameter(hint, checked) for hint in hints]
    compiled: Callable[..., int] = ctypes.CFUNCTYPE(ctypes.c_int64, *parameters)(location)

    def with_record(*arguments: object) -> int:
        record = (ctypes.c_int64 * (faults.CALLS + faults.MAX_DEPTH))()
        result = compiled(record, *arguments)
        if record[faults.DEPTH]:
            raise faults.error_of(record[:])
        return result

    return with_record if checked else compiled


def _parameter(hint: Any, checked: bool) -> Any:
    if hint not in ELEMENTS:
        return ctypes.c_int64 if hint is int else hint
    return _array_parameter(ELEMENTS[hint], checked)


@cache
def _array_parameter(element: Any, checked: bool) -> type:
    def with_length(array: NDArray[Any]) -> object:
        return (ctypes.c_int64 * 2)(address(array, element), array.size)

    convert = with_length if checked else partial(pointer, element)
    return type("Array", (), {"from_param": staticmethod(convert)})


_loaded: list[Kernel] = []
_loading = threading.Lock()


def kernel() -> Kernel:
    if not _loaded:
        warm_up()
    return _loaded[0]


def warm_up(
    control: Control | None = None, announce: Callable[[], None] | None = None, package: str = ""
) -> None:
    """Load the kernel, and the units of one more package if that is named.

    `announce` is called if that takes a compile, which Stop interrupts.
    """
    if _loaded and (not package or package in _loaded[0].packages):
        return

    def wait() -> None:
        if announce:
            announce()
        if control and control.stopped:
            raise StoppedError

    while not _loading.acquire(timeout=_POLL_SECONDS):
        wait()
    try:
        if not _loaded:
            _loaded.append(load(units.all_units(), wait))
        if package and package not in _loaded[0].packages:
            _loaded[0].add(units.all_units((package,)), wait)
            _loaded[0].packages.add(package)
    finally:
        _loading.release()


def compile_in_one_process(package: str) -> None:
    """Fill the cache for `warm_up`. This is slower, but takes a third less processor time."""
    _builds(units.all_units((*units.PACKAGES, package)), lambda: None, 1)


def load(names: list[str], wait: Callable[[], None]) -> Kernel:
    """Some imported units, from the cache. `wait` is called while the others are compiled."""
    loaded = Kernel()
    loaded.add(names, wait)
    return loaded


def _linked(names: list[str], wait: Callable[[], None]) -> tuple[list[bytes], image.Image | None]:
    """The object code of each unit, and their image."""
    path = Cache().file_of_all(names)
    if not (stored := read_cache(path)):
        objects = [*_builds(names, wait).values()]
        stored = objects, tuple(image.link(objects) or ())
        write_cache({path: stored})
    return stored[0], image.Image(*stored[1]) if stored[1] else None


def _builds(
    names: list[str], wait: Callable[[], None], compilers: int = _MOST_COMPILERS
) -> dict[str, bytes]:
    files = dict(zip(names, map(Cache().file_of_unit, names), strict=True))
    builds = {unit: build for unit, path in files.items() if (build := read_cache(path))}
    if missing := [unit for unit in files if unit not in builds]:
        try:
            builds |= _compile(missing, wait, compilers)
        except OSError as error:
            place = f" ({error.filename})" if error.filename else ""
            raise _cannot_compile(f"{str(error.strerror or error).lower()}{place}") from error
        write_cache({files[unit]: builds[unit] for unit in missing})
    return builds


def _cannot_compile(cause: str) -> SacguiError:
    return SacguiError(
        f"the engine could not be compiled: {cause}\nOn first use, sacgui starts a second Python "
        "process, which compiles the engine in a temporary folder. `sacgui run` on any network "
        "does this once for all later runs."
    )


def _compile(names: list[str], wait: Callable[[], None], compilers: int) -> dict[str, bytes]:
    import subprocess
    import tempfile
    import time

    def size(unit: str) -> int:
        return sum(len(function.__code__.co_code) for function in units.routines_of(unit))

    # As PYTHONPATH, a user's folder would come first while Python starts, and an `encodings.py`
    # there would stop it.
    script = (
        "import os, pathlib, sys; sys.path[:0] = os.environ['SACGUI_BUILD_PATH'].split(os.pathsep);"
        "from sacgui.engine.kernel.compiling.build import build;"
        "build(pathlib.Path(sys.argv[1]))"
    )
    command = [BUILD_FLAG] if getattr(sys, "frozen", False) else ["-P", "-c", script]
    if not sys.executable:
        raise _cannot_compile("Python does not know where its interpreter is")
    # Python's imports skip the entries that are not strings, such as a Path.
    places = [place for place in sys.path if isinstance(place, str) and "\0" not in place]
    search_path = os.pathsep.join([str(Path(__file__).parents[3]), *places])
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as messages:
        Path(folder, units.LIST).write_text("\n".join(sorted(names, key=size, reverse=True)))
        children: list[subprocess.Popen[bytes]] = []
        try:
            for _ in range(min(core_count(), len(names), compilers)):
                child = subprocess.Popen(
                    [sys.executable, *command, folder],
                    stdin=subprocess.DEVNULL,
                    stdout=messages,
                    stderr=messages,
                    env={**os.environ, "SACGUI_BUILD_PATH": search_path},
                    start_new_session=True,  # Ctrl-C is ours to handle.
                )
                children.append(child)
            while None in (statuses := [child.poll() for child in children]) and not any(statuses):
                wait()
                time.sleep(_POLL_SECONDS)
        finally:
            for child in children:
                child.kill()
                child.wait()
        if any(statuses):
            messages.seek(0)
            ending = messages.read().decode(errors="replace")[-2000:].strip()
            raise _cannot_compile(ending or "its process was killed")
        if not all(Path(folder, unit).exists() for unit in names):
            raise _cannot_compile(f"{sys.executable} ended without compiling it")
        return {unit: Path(folder, unit).read_bytes() for unit in names}
