"""Runs the code that holds a user's algorithms. A failure leaves the registry as it was."""

import importlib
import linecache
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from sacgui.engine.catalogue.registry import ALGORITHMS, Algorithm
from sacgui.engine.plugins.failure import PluginError, failure
from sacgui.engine.plugins.registration import Code, OwnAlgorithm, digest, loading
from sacgui.model.errors import InputError

ENTRY_POINTS = "sacgui.algorithms"


def load_plugin(path: str | Path) -> list[Algorithm]:
    """Run a Python file, and return the algorithms that it registers. They replace its old ones."""
    file = Path(path)
    if file.suffix.lower() != ".py":
        raise InputError("a plugin is a Python file, whose name ends in .py", path=str(path))
    try:
        text = file.read_bytes()
    except OSError as error:
        raise InputError(str(error.strerror).lower(), path=str(path)) from None
    return _run_file(Code(str(file.resolve()), text, digest(text)))


@cache
def load_installed() -> tuple[PluginError, ...]:
    """Import the installed plugins, once. Returns the errors of those that failed."""
    from importlib.metadata import entry_points

    errors = []
    for point in sorted(entry_points(group=ENTRY_POINTS), key=lambda point: point.name):
        try:
            with _guarded(f"the installed plugin {point.name}"):
                importlib.import_module(point.module)
        except PluginError as error:
            errors.append(error)
    return tuple(errors)


def code_of(name: str) -> Code | None:
    """What another process must `adopt` in order to run this algorithm."""
    entry = ALGORITHMS.get(name)
    return entry.code if isinstance(entry, OwnAlgorithm) else None


def adopt(name: str, code: Code) -> None:
    """Make sure that this process has an algorithm that was loaded in the one that started it."""
    if (known := code_of(name)) and known.digest == code.digest:
        return
    ALGORITHMS.pop(name, None)
    if code.text is not None:
        _run_file(code)
    else:
        with _guarded(f"importing {code.place}"):
            importlib.import_module(code.place)
    if name not in ALGORITHMS:
        raise PluginError(
            f"another process cannot load {name} from {code.place}; put it at the top level of a "
            "plugin file"
        )


def _run_file(code: Code) -> list[Algorithm]:
    assert code.text is not None
    file = Path(code.place)
    module = ModuleType(f"sacgui_plugin_{digest(bytes(file))}")
    module.__file__ = code.place
    with _guarded(f"loading {file.name}"):
        for entry in _from(code.place):
            del ALGORITHMS[entry.name]
        # Tracebacks must quote the text that runs, whatever becomes of the file.
        lines = decode_source(code.text).splitlines(keepends=True)
        linecache.cache[code.place] = (len(code.text), None, lines, code.place)
        sys.modules[module.__name__] = module
        sys.path.append(str(file.parent))
        loading.append(code)
        try:
            exec(compile(code.text, code.place, "exec", dont_inherit=True), vars(module))
        finally:
            loading.pop()
            sys.path.remove(str(file.parent))
        if not _from(code.place):
            raise PluginError(f"{file.name} has no function marked with @sacgui.algorithm")
    return _from(code.place)


def _from(place: str) -> list[Algorithm]:
    return [a for a in ALGORITHMS.values() if isinstance(a, OwnAlgorithm) and a.code.place == place]


@contextmanager
def _guarded(what: str) -> Iterator[None]:
    before = dict(ALGORITHMS)
    try:
        yield
    except (Exception, SystemExit) as error:
        for name in ALGORITHMS.keys() - before.keys():
            del ALGORITHMS[name]
        ALGORITHMS.update(before)
        if isinstance(error, PluginError):
            raise
        raise failure(what, error) from error
