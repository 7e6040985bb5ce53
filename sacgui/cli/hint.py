"""`sacgui hint`: gives the easiest deduction, or all of them in turn."""

import argparse
from functools import partial

from sacgui.cli import common
from sacgui.cli.main import LIMIT_REACHED
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.cli.progress import supervise
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.explain.hints import hints
from sacgui.engine.running.runner import find
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    common.add_algorithm(parser, "sac")
    common.add_options_of(parser, ALGORITHMS)
    parser.add_argument(
        "--all", action="store_true", help="give every step to the closure, the easiest first"
    )
    common.add_page(parser, "write the steps as a worksheet with its answers")
    add_plugin(parser)
    common.add_json(parser)


def execute(arguments: argparse.Namespace) -> int:
    load_plugins(arguments)
    options = common.checked_options(arguments, find(ALGORITHMS, arguments.algorithm, "algorithm"))
    common.check_page(arguments.report)
    network, _ = common.load_file(arguments)
    control, status = Control(), Trace(0)
    job = partial(hints, network, arguments.algorithm, options, control=control, status=status)
    found = supervise(partial(job, everything=arguments.all), control, status, arguments.file)
    if arguments.report:
        from sacgui.reports.reasons import write_worksheet

        write_worksheet(found, None, arguments.report)
    if arguments.json:
        common.print_json(found.to_json())
    else:
        print(found, *found.notices, sep="\n")
    return LIMIT_REACHED if found.status == "stopped" else 0
