"""`sacgui solve`: finds a solution, all of them, or the best."""

import argparse
import sys
from collections.abc import Callable
from functools import partial

from sacgui.cli import common
from sacgui.cli.main import interrupted
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.cli.progress import supervise
from sacgui.cli.saving import opened
from sacgui.cli.standard_output import StandardOutput
from sacgui.engine.catalogue.registry import SOLVERS
from sacgui.engine.running.runner import find, solve
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.trace import Trace
from sacgui.model.errors import InputError

_DEFAULT = "mac"
_TRY_AUTO = "MAC is the textbook solver. On a large model, `-a auto` usually gets much further"


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    common.add_algorithm(parser, _DEFAULT)
    common.add_aim(parser)
    common.add_options_of(parser, SOLVERS)
    add = partial(parser.add_argument, type=common.output_path, metavar="OUT")
    add("-o", "--output", help="write the solutions: .xml for XCSP3 instantiations, or .csv")
    add("--tree", help="draw the search tree: .svg, .png or .pdf")
    common.add_report(parser)
    common.add_profile(parser)
    common.add_json(parser)
    add_plugin(parser)


def execute(arguments: argparse.Namespace) -> int:
    load_plugins(arguments)
    options = common.checked_options(arguments, find(SOLVERS, arguments.algorithm, "solver"))
    writers = _writers(arguments)
    network, seconds = common.load_file(arguments)
    control, trace = Control(), Trace(network.value_count, lean=not writers)

    def job() -> SearchResult:
        return solve(
            network,
            arguments.algorithm,
            options,
            aim=common.aim_from(arguments),
            control=control,
            trace=trace,
            load_seconds=seconds,
        )

    result = supervise(job, control, trace, arguments.file)
    for write in writers:
        write(result)
    added = {variable.name for variable in network.variables if variable.introduced}
    lines = (f"{n} = {value}" for n, value in (result.solution or {}).items() if n not in added)
    status = common.print_outcome(result, arguments, lines)
    if result.status == "stopped" and arguments.algorithm == _DEFAULT and not interrupted.is_set():
        print(f"sacgui: {_TRY_AUTO}", file=sys.stderr)
    return status


def _writers(arguments: argparse.Namespace) -> list[Callable[[SearchResult], None]]:
    """One for each file that was asked for. A hopeless name is refused before the search."""
    if not (paths := [p for p in (arguments.output, arguments.tree, arguments.report) if p]):
        return []
    from sacgui.reports.images import image_format, write_chart
    from sacgui.reports.run_report import write_run_report
    from sacgui.reports.solutions import solutions_format, write_solutions
    from sacgui.reports.tree import tree_picture

    common.check_writable(*paths)
    writers: list[Callable[[SearchResult], None]] = []
    if isinstance(arguments.output, StandardOutput):
        writers.append(partial(_write_found, _print_instantiations, arguments.output))
    elif arguments.output:
        solutions_format(arguments.output)
        writers.append(partial(_write_found, write_solutions, arguments.output))
    if arguments.tree:
        if arguments.algorithm == "sat":
            raise InputError("the SAT solver has no search tree to draw")
        image_format(arguments.tree)
        writers.append(lambda result: write_chart(tree_picture(result), arguments.tree))
    if arguments.report:
        common.check_report(arguments.report)
        writers.append(partial(write_run_report, path=arguments.report))
    return writers


def _print_instantiations(result: SearchResult, path: str) -> None:
    from sacgui.reports.solutions import instantiations, worth_writing

    with opened(path) as stream:
        stream.write(instantiations(result, worth_writing(result)).encode())


def _write_found(
    write: Callable[[SearchResult, str], None], path: str, result: SearchResult
) -> None:
    kept, found = len(result.trace.solutions), result.counters.solutions
    if kept:
        write(result, path)
    if not kept or kept < found:
        holds = f"holds {kept:,} of the {found:,} solutions" if kept else "was not written"
        print(f"sacgui: {path} {holds}{'' if kept else ': no solution was found'}", file=sys.stderr)
