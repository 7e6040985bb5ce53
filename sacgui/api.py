"""The Python API, which `sacgui` exports."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sacgui import arguments
from sacgui.engine.catalogue.registry import ALGORITHMS as ALGORITHMS
from sacgui.engine.catalogue.registry import ENCODINGS as ENCODINGS
from sacgui.engine.catalogue.registry import ENTRIES, Algorithm
from sacgui.engine.catalogue.registry import SOLVERS as SOLVERS
from sacgui.engine.explain import Explanation as Explanation
from sacgui.engine.explain import Reason as Reason
from sacgui.engine.explain import explain as explain_number
from sacgui.engine.explain.conflict import Conflict as Conflict
from sacgui.engine.explain.conflict import conflict as find_conflict
from sacgui.engine.explain.conflict import goal_of
from sacgui.engine.explain.hints import Hints as Hints
from sacgui.engine.explain.hints import hints
from sacgui.engine.explain.playing import domains_before
from sacgui.engine.plugins import loading
from sacgui.engine.plugins.failure import PluginError as PluginError
from sacgui.engine.plugins.registration import algorithm as algorithm
from sacgui.engine.plugins.steps import Steps as Steps
from sacgui.engine.plugins.values import Value as Value
from sacgui.engine.plugins.values import ValueSet as ValueSet
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control as Control
from sacgui.engine.runtime.result import Result as Result
from sacgui.engine.runtime.result import SearchResult as SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.experiments import generators
from sacgui.formats import files
from sacgui.formats.suffixes import XCSP3, broken_promise
from sacgui.model.aliases import own_name
from sacgui.model.errors import InputError as InputError
from sacgui.model.errors import SacguiError as SacguiError
from sacgui.model.errors import TooLargeError as TooLargeError
from sacgui.model.network import Network as Network
from sacgui.model.operators.builder import NetworkBuilder as NetworkBuilder

if TYPE_CHECKING:
    from sacgui.experiments.comparison import Comparison
    from sacgui.showing import Window


def include_installed(name: str | None = None) -> None:
    """Load the installed plugins, unless this algorithm is known already."""
    for error in () if name in ENTRIES else loading.load_installed():
        warnings.warn(str(error), stacklevel=3)


def load(
    path: str | os.PathLike[str],
    *,
    colours: int | None = None,
    parameters: files.Parameters | None = None,
    data: files.Data = None,
) -> Network:
    """Read a network, compressed or not. A DIMACS graph needs the number of `colours`.

    `parameters` gives other values to some of the model's own, as in `{"n": 12}`. `data` is the
    data file of a MiniZinc or PyCSP3 model, or a list of them. A PyCSP3 model is run as a program.
    """
    arguments.check_path(path)
    arguments.check_colours(colours)
    arguments.check_parameters(parameters)
    for file in data if isinstance(data, list | tuple) else [data] * (data is not None):
        arguments.check_path(file)
    return files.load(path, colours=colours, parameters=parameters, data=data, run_code=True)


def loads(
    data: bytes | str, *, colours: int | None = None, parameters: files.Parameters | None = None
) -> Network:
    """Read a network from a file's contents."""
    advice = "For a file's name, use load"
    arguments.check(data, bytes | bytearray | str, "the contents", "text or bytes", advice)
    arguments.check_colours(colours)
    arguments.check_parameters(parameters)
    data = data if isinstance(data, str) else bytes(data)
    return files.loads(data, colours=colours, parameters=parameters)


def from_cpmpy(
    model: Any, name: str = "", *, variables: Mapping[str, Any] | None = None
) -> Network:
    """The network of a CPMpy model. Results can then be looked up by CPMpy's variables.

    `variables`, such as `{"grid": x}`, names variables or arrays, and keeps every cell of them.
    """
    kind = getattr(sys.modules.get("cpmpy"), "Model", ())
    arguments.check(model, kind, "the first argument", "a cpmpy.Model")
    arguments.check(name, str, "the name", "text")
    arguments.check(variables, Mapping | None, "the variables", 'a dict such as {"grid": x}')
    for key in variables or ():
        arguments.check(key, str, "a variable's name", "text")
    from sacgui.formats.cpmpy.reader import read_cpmpy

    return read_cpmpy(model, name, variables or {})


def show(network: Network) -> "Window":
    """Open the window on a copy of the network, and return while it stays open."""
    from sacgui.showing import open_window

    arguments.check_network(network)
    return open_window(network)


def dumps(network: Network) -> bytes:
    """The network as XCSP3."""
    arguments.check_network(network)
    return files.dumps(network)


def generate(family: str, parameters: Mapping[str, object] | None = None, seed: int = 0) -> Network:
    """A network of the family. Parameters that are left out take their defaults."""
    arguments.check(family, str, "the family", 'a name such as "queens"')
    arguments.check(parameters, Mapping | None, "the parameters", 'a dict such as {"size": 8}')
    for name in parameters or ():
        arguments.check(name, str, "a parameter's name", "text")
    return generators.generate(family, parameters, seed)


def load_plugin(path: str | Path) -> list[Algorithm]:
    """Run a Python file, and return the algorithms that it registers. They replace its old ones."""
    arguments.check_path(path)
    return loading.load_plugin(path)


def save(network: Network, path: str | os.PathLike[str]) -> None:
    """Write XCSP3, compressed if the name ends in .gz, .bz2, .xz or .lzma.

    A name that promises another format gets a UserWarning.
    """
    arguments.check_network(network)
    arguments.check_path(path)
    files.save(network, path)
    if notice := broken_promise(path, XCSP3):
        warnings.warn(notice, stacklevel=2)


def save_minizinc(network: Network, path: str | os.PathLike[str]) -> None:
    """Write the domains of a pruned network as constraints, for MiniZinc to read with the model."""
    arguments.check_network(network)
    arguments.check_path(path)
    files.save_minizinc(network, path)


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
    settings = arguments.checked_run(network, algorithm, control, options)
    include_installed(algorithm)
    return runner.enforce(network, algorithm, settings, control=control)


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
    settings = arguments.checked_run(network, solver, control, options)
    arguments.check_switch(all_solutions, "all_solutions")
    arguments.check_switch(optimise, "optimise")
    arguments.check_switch(optimize, "optimize")
    aim = Aim.of(all_solutions, optimise or optimize)
    for name in settings.inner_algorithms:
        include_installed(name)
    return runner.solve(network, solver, settings, aim=aim, control=control)


def compare(
    network: Network,
    algorithms: Sequence[str],
    *,
    control: Control | None = None,
    **options: Any,
) -> "Comparison":
    """Run several algorithms or solvers in turn. Each gets the options that it takes."""
    from sacgui.experiments.comparison import Comparison, sharing

    arguments.check(algorithms, list | tuple, "the algorithms", 'a list such as ["ac", "sac"]')
    settings = arguments.checked_run(network, "", control, options)
    for name in (*algorithms, *settings.inner_algorithms):
        arguments.check(name, str, "an algorithm", 'a name such as "sac" or "mac"')
        include_installed(name)
    comparison = Comparison(network, sharing(algorithms, settings))
    comparison.run(control, measure_memory=False)
    return comparison


def conflict(
    network: Network,
    algorithm: str = "mac",
    *,
    control: Control | None = None,
    smallest: bool = False,
    repair: bool = False,
    **options: Any,
) -> Conflict:
    """A minimal set of constraints that has no solution, or that makes one of `ALGORITHMS` fail.

    `smallest` asks for the fewest constraints that clash, and `repair` for the fewest to drop.
    """
    arguments.check_switch(smallest, "smallest")
    arguments.check_switch(repair, "repair")
    settings = arguments.checked_run(network, algorithm, control, options)
    for name in (algorithm, *settings.inner_algorithms):
        include_installed(name)
    goal = goal_of(smallest, repair)
    return find_conflict(network, algorithm, settings, control=control, goal=goal)


def hint(
    network: Network,
    algorithm: str = "sac",
    *,
    all_steps: bool = False,
    control: Control | None = None,
    **options: Any,
) -> Hints:
    """The easiest deduction, or with `all_steps` every one up to the algorithm's closure."""
    settings = arguments.checked_run(network, algorithm, control, options)
    arguments.check_switch(all_steps, "all_steps")
    include_installed(algorithm)
    return hints(network, algorithm, settings, everything=all_steps, control=control)


def explain(result: Result, variable: Any, value: int | str) -> Explanation:
    """Why a run removed a value. The variable is given by its name, or as CPMpy's own."""
    arguments.check(result, Result | SearchResult, "the first argument", "a result of enforce")
    variable = own_name(result.original.aliases, variable) or variable
    arguments.check(variable, str, "the variable", "its name")
    arguments.check(value, Real | str, "the value", "a whole number or a symbol's name")
    if not isinstance(value, str) and value % 1:
        raise InputError(f"{value} is not in the domain of {variable}")
    number = result.original.value_number(variable, value)
    found = explain_number(
        result.trace, result.original, number, result.options, algorithm=result.algorithm
    )
    return replace(found, before=domains_before(result.trace, number))
