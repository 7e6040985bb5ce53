"""`sacgui run`: prunes a network's domains."""

import argparse
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from sacgui.cli import common
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.cli.progress import supervise
from sacgui.cli.saving import save_network
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.running.runner import enforce, find, posed
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import Result, count
from sacgui.engine.runtime.trace import Trace
from sacgui.formats.files import atomic_write, save_minizinc
from sacgui.formats.suffixes import is_minizinc
from sacgui.model.errors import InputError
from sacgui.model.network import Network


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    common.add_algorithm(parser, "sac")
    common.add_options_of(parser, ALGORITHMS)
    add = partial(parser.add_argument, type=common.output_path)
    add(
        "-o",
        "--output",
        metavar="PRUNED.xml",
        help="write the pruned network as XCSP3, or to a .mzn file its domains as constraints",
    )
    common.add_report(parser)
    add("--proof", metavar="NAME", help="write NAME.cnf and NAME.drup, which certify the pruning")
    common.add_profile(parser)
    add_plugin(parser)
    common.add_json(parser)


def execute(arguments: argparse.Namespace) -> int:
    load_plugins(arguments)
    proof = _proof_paths(arguments.proof) if arguments.proof else []
    common.check_writable(*filter(None, [arguments.output, arguments.report, *proof]))
    if arguments.report:
        common.check_report(arguments.report)
    options = common.checked_options(arguments, find(ALGORITHMS, arguments.algorithm, "algorithm"))
    network, seconds = common.load_file(arguments)
    if proof:
        from sacgui.engine.encodings.proof import check_provable, write_proof

        check_provable(posed(network, options), arguments.algorithm, options)
    result = run_algorithm(arguments, network, seconds)
    if arguments.output and is_minizinc(arguments.output):
        save_minizinc(result.network, arguments.output)
    elif arguments.output:
        save_network(result.network, arguments.output)
    if arguments.report:
        from sacgui.reports.run_report import write_run_report

        write_run_report(result, arguments.report)
    if proof:
        with atomic_write(proof[0]) as cnf, atomic_write(proof[1]) as drup:
            write_proof(result, cnf, drup)
    return common.print_outcome(result, arguments, _details(result))


def run_algorithm(arguments: argparse.Namespace, network: Network, seconds: float) -> Result:
    options = common.options_from(arguments)
    control, trace = Control(), Trace(network.value_count)

    def job() -> Result:
        return enforce(
            network,
            arguments.algorithm,
            options,
            control=control,
            trace=trace,
            load_seconds=seconds,
        )

    return supervise(job, control, trace, arguments.file)


def _proof_paths(name: str) -> list[str]:
    if name == "-":
        raise InputError("a proof is two files, so --proof needs a name, not -")
    stem = name.removesuffix(Path(name).suffix) if Path(name).suffix in (".cnf", ".drup") else name
    return [f"{stem}.cnf", f"{stem}.drup"]


def _details(result: Result) -> Iterator[str]:
    if "removed_pairs" in result.details:
        yield (f"It also removed {count(result.details['removed_pairs'], 'pair')} of values.")
    for removed in result.details.get("removed_disjuncts", ()):
        yield (f"Removed the disjunct {removed['disjunct']} from {removed['constraint']}.")
    if result.solution is not None:
        yield ("A branch met a solution on the way; --json shows it.")
