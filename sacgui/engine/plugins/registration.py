"""Makes a user's function an entry of the registry."""

import hashlib
import inspect
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from sacgui.engine.catalogue.levels import LEVELS
from sacgui.engine.catalogue.options import AC_CHOICES
from sacgui.engine.catalogue.registry import ALGORITHMS, ENTRIES, GENERAL_OPTIONS, Algorithm
from sacgui.engine.plugins.failure import PluginError, failure
from sacgui.engine.plugins.interruption import call_stoppably
from sacgui.engine.plugins.steps import Steps
from sacgui.engine.plugins.values import Names
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import StoppedError
from sacgui.model.errors import InputError

F = TypeVar("F", bound=Callable[[Steps], Any])

NO_CLAIM = "Your own"


@dataclass(frozen=True)
class Code:
    """Where an algorithm comes from, in a form that can go to another process."""

    place: str
    """A file's path, or else a module's name."""
    text: bytes | None = None
    """The file as it was when it was loaded."""
    digest: str = ""
    """It changes with the file or the module, so that a study runs an edited algorithm again."""


loading: list[Code] = []
"""The plugin files that are being run just now."""


@dataclass(frozen=True, kw_only=True)
class OwnAlgorithm(Algorithm):
    function: Callable[[Steps], Any]
    code: Code

    @property
    def built_in(self) -> bool:
        return False

    def load(self) -> Callable[[Run], bool]:
        return self._run

    def _run(self, run: Run) -> bool:
        p = Propagation(run, tables=True)
        if not p.establish():
            return False
        p.keep_levels()
        return self.at_nodes(p)()

    def at_nodes(self, p: Propagation) -> Callable[[], bool]:
        return partial(self._call, p, Names(p))

    def _call(self, p: Propagation, names: Names) -> bool:
        run, steps = p.run, Steps(p, names)
        with run.phase(CHECKS):
            try:
                if run.stoppable:
                    answer = call_stoppably(self.function, steps, run)
                else:  # The caller's own thread, where a profiler or a debugger sees it.
                    answer = self.function(steps)
            except (StoppedError, MemoryError):
                raise
            except (Exception, SystemExit) as error:
                raise failure(self.name, error) from error
            consistent = steps._finish()
        if not isinstance(answer, bool | np.bool_):
            raise PluginError(
                f"{self.name} returned {'None' if answer is None else type(answer).__name__}: it "
                "must return True if the domains stay consistent, and False if not"
            )
        return consistent and bool(answer)


def algorithm(
    name: str,
    *,
    level: str | None = None,
    summary: str = "",
    title: str = "",
    complexity: str = "",
    source: str = "",
) -> Callable[[F], F]:
    """Register a function that takes `Steps`, and returns whether the domains stay consistent.

    `level` is a claim, such as "SAC", which Compare puts to the test.
    """
    if not (isinstance(name, str) and re.fullmatch(r"\w[\w+.-]*", name, re.ASCII)):
        raise InputError(
            f'an algorithm needs a name of letters, digits and dashes: @sacgui.algorithm("mine")'
            f", not {name!r}"
        )
    if not all(isinstance(text, str) for text in (summary, title, complexity, source)):
        raise InputError(f"the summary, title, complexity and source of {name} must be text")
    claim = NO_CLAIM if level is None else _level_named(level)

    def register(function: F) -> F:
        if not callable(function):
            raise InputError(f"the algorithm {name} must be a function, not {function!r}")
        code, taken = loading[-1] if loading else _code_of(function), ENTRIES.get(name)
        if taken and not (isinstance(taken, OwnAlgorithm) and taken.code.place == code.place):
            owner = taken.code.place if isinstance(taken, OwnAlgorithm) else "sacgui"
            raise InputError(f"{owner} already has an algorithm named '{name}'; rename this one")
        ALGORITHMS[name] = OwnAlgorithm(
            name,
            title or name,
            claim,
            summary or (inspect.getdoc(function) or "Your own algorithm.").splitlines()[0],
            complexity,
            source,
            routine="",
            options=frozenset((*GENERAL_OPTIONS, "ac")),
            ac_choices=AC_CHOICES,
            function=function,
            code=code,
        )
        return function

    return register


def digest(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()[:16]


def _level_named(text: object) -> str:
    for level, fastest in LEVELS.items():
        if str(text).lower() in (level.lower(), fastest):
            return level
    raise InputError(f"there is no level named {text!r}. Choose from {', '.join(LEVELS)}")


def _code_of(function: Callable[..., Any]) -> Code:
    text = ""
    with suppress(OSError, TypeError):
        text = inspect.getsource(inspect.getmodule(function) or function)
    return Code(getattr(function, "__module__", None) or "__main__", digest=digest(text.encode()))
