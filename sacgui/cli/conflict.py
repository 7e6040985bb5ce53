"""`sacgui conflict`: says which constraints clash."""

import argparse
import sys
from functools import partial

from sacgui.cli import common
from sacgui.cli.main import LIMIT_REACHED
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.cli.progress import supervise
from sacgui.cli.saving import save_network
from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS
from sacgui.engine.explain.conflict import conflict, find_judge, goal_of
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    common.add_algorithm(parser, "mac")
    common.add_options_of(parser, {**ALGORITHMS, **SOLVERS})
    parser.add_argument(
        "-o",
        "--output",
        type=common.output_path,
        metavar="CONFLICT.xml",
        help="write the conflict as a network, or what a repair leaves",
    )
    goals = parser.add_mutually_exclusive_group()
    goals.add_argument("--smallest", action="store_true", help="find the fewest that clash")
    goals.add_argument("--repair", action="store_true", help="find the fewest to drop")
    add_plugin(parser)
    common.add_json(parser)


def execute(arguments: argparse.Namespace) -> int:
    load_plugins(arguments)
    common.check_writable(*filter(None, [arguments.output]))
    options = common.checked_options(arguments, find_judge(arguments.algorithm))
    network, _ = common.load_file(arguments)
    control, status = Control(), Trace(0)
    job = partial(conflict, network, arguments.algorithm, options, control=control, status=status)
    job = partial(job, goal=goal_of(arguments.smallest, arguments.repair))
    found = supervise(job, control, status, arguments.file)
    if arguments.output and found.proved:
        save_network(found.network, arguments.output)
    elif arguments.output:
        print(f"sacgui: {arguments.output} was not written: no conflict was found", file=sys.stderr)
    if arguments.json:
        common.print_json(found.to_json())
    else:
        print(found.sentence())
        for line in found.lines():
            print(f"  {line}")
        for notice in found.notices:
            print(notice)
    return LIMIT_REACHED if found.status == "stopped" else 0
