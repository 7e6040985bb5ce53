"""Pauses Python's garbage collector while many objects are made."""

import contextlib
import gc
import sys
from collections.abc import Iterator

_keeping_imports: list[None] = []


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """Hold back the garbage collector, which would walk the whole network again and again."""
    enabled, modules = gc.isenabled(), len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if _keeping_imports and len(sys.modules) > modules:
            gc.freeze()
        if enabled:
            gc.enable()


@contextlib.contextmanager
def imports_kept() -> Iterator[None]:
    """For a short command: after a pause that imports modules, never walk what exists by then.

    Modules last as long as the process, and walking their objects takes a tenth of a small run.
    """
    _keeping_imports.append(None)
    try:
        yield
    finally:
        _keeping_imports.pop()
        if "sacgui.engine.plugins" in sys.modules:
            gc.unfreeze()  # A plugin's open files are written out only if they are freed.
        else:
            # As it exits, Python would walk all their contents again, and free them one by one.
            kept: list[object] = [getattr(m, "__dict__", {}).copy() for m in _own_modules()]
            kept.append(kept)
            gc.freeze()


def _own_modules() -> list[object]:
    return [m for name, m in sys.modules.copy().items() if name.startswith(("sacgui.", "numpy."))]
