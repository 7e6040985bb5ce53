"""The Python API, which `sacgui` exports."""

import os
import warnings
from typing import Any

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS as ALGORITHMS
from sacgui.engine.catalogue.registry import ENCODINGS as ENCODINGS
from sacgui.engine.catalogue.registry import ENTRIES
from sacgui.engine.catalogue.registry import SOLVERS as SOLVERS
from sacgui.engine.explain import Explanation as Explanation
from sacgui.engine.explain import explain as explain_number
from sacgui.engine.explain.conflict import Conflict as Conflict
from sacgui.engine.explain.conflict import conflict as find_conflict
from sacgui.engine.plugins.failure import PluginError as PluginError
from sacgui.engine.plugins.loading import load_installed
from sacgui.engine.plugins.loading import load_plugin as load_plugin
from sacgui.engine.plugins.registration import algorithm as algorithm
from sacgui.engine.plugins.steps import Steps as Steps
from sacgui.engine.plugins.steps import Value as Value
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control as Control
from sacgui.engine.runtime.result import Result as Result
from sacgui.engine.runtime.result import SearchResult as SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.experiments.generators import generate as generate
from sacgui.formats import files
from sacgui.formats.files import dumps as dumps
from sacgui.formats.files import load as load
from sacgui.formats.files import loads as loads
from sacgui.formats.suffixes import XCSP3, broken_promise
from sacgui.model.errors import InputError as InputError
from sacgui.model.errors import SacguiError as SacguiError
from sacgui.model.errors import TooLargeError as TooLargeError
from sacgui.model.network import Network as Network
from sacgui.model.operators.builder import NetworkBuilder as NetworkBuilder


def include_installed(name: str | None = None) -> None:
    """Load the installed plugins, unless this algorithm is known already."""
    for error in () if name in ENTRIES else load_installed():
        warnings.warn(str(error), stacklevel=3)


def save(network: Network, path: str | os.PathLike[str]) -> None:
    """Write XCSP3, compressed if the name ends in .gz, .bz2, .xz or .lzma.

    A name that promises another format gets a UserWarning.
    """
    files.save(network, path)
    if notice := broken_promise(path, XCSP3):
        warnings.warn(notice, stacklevel=2)


def enforce(
    network: Network,
    algorithm: str = "sac",
    *,
    control: Control | None = None,
    **options: Any,
) -> Result:
    """Prune the domains with one of `ALGORITHMS`. `control.stop()` ends it from another thread.

    The keywords are the command line's options. The entry's `options` lists those that it takes.
    """
    include_installed(algorithm)
    return runner.enforce(network, algorithm, Options(**options), control=control)


def solve(
    network: Network,
    solver: str = "mac",
    *,
    all_solutions: bool = False,
    optimise: bool = False,
    optimize: bool = False,
    control: Control | None = None,
    **options: Any,
) -> SearchResult:
    """Find a solution with one of `SOLVERS`, all of them, or the best for the objective."""
    aim = Aim.of(all_solutions, optimise or optimize)
    return runner.solve(network, solver, Options(**options), aim=aim, control=control)


def conflict(
    network: Network, algorithm: str = "mac", *, control: Control | None = None, **options: Any
) -> Conflict:
    """A minimal set of constraints that has no solution, or that makes one of `ALGORITHMS` fail."""
    include_installed(algorithm)
    return find_conflict(network, algorithm, Options(**options), control=control)


def explain(result: Result, variable: str, value: int | str) -> Explanation:
    """Why a run removed a value."""
    number = result.original.value_number(variable, value)
    return explain_number(result.trace, result.original, number, result.options)
