"""`sacgui explain`: says why a value is removed."""

import argparse
import re
from functools import partial

from sacgui.cli import common
from sacgui.cli.main import LIMIT_REACHED
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.cli.progress import supervise
from sacgui.cli.run import run_algorithm
from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.explain import explain
from sacgui.engine.explain.playing import domains_before
from sacgui.engine.running.runner import find
from sacgui.engine.runtime.control import Control
from sacgui.model.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    parser.add_argument("value", metavar="VAR=VALUE", help="such as 'x[2]=5' or colour=red")
    common.add_algorithm(parser, "sac")
    common.add_options_of(parser, ALGORITHMS)
    parser.add_argument(
        "--log", action="store_true", help="print the engine's full log instead of the short reason"
    )
    common.add_page(parser, "write the run's report with this reason drawn step by step")
    add_plugin(parser)
    common.add_json(parser)


def execute(arguments: argparse.Namespace) -> int:
    load_plugins(arguments)
    name, _, text = (part.strip() for part in arguments.value.rpartition("="))
    if not name or not text:
        raise InputError(f"'{arguments.value}' should be a variable, = and a value, such as x=3")
    common.checked_options(arguments, find(ALGORITHMS, arguments.algorithm, "algorithm"))
    common.check_page(arguments.report)
    network, seconds = common.load_file(arguments)
    if name not in network.index:  # MiniZinc writes p[2, 3] for p[2][3].
        name = re.sub(r"\s*,\s*", "][", name)
    numeric = not network.domain(name).symbols and re.fullmatch(r"[+-]?[0-9]{1,30}", text)
    number = network.value_number(name, int(text) if numeric else text)
    result, control = run_algorithm(arguments, network, seconds), Control()
    explanation = supervise(
        partial(
            explain,
            result.trace,
            result.original,
            number,
            result.options,
            control,
            algorithm=result.algorithm,
            with_log=arguments.log or arguments.json,
        ),
        control,
    )
    if arguments.report:
        from sacgui.reports.reasons import reason_blocks
        from sacgui.reports.run_report import write_run_report

        then = domains_before(result.trace, number)
        blocks = reason_blocks(explanation.headline, explanation.reason, then)
        write_run_report(result, arguments.report, blocks)
    if arguments.json:
        common.print_json(
            {
                "algorithm": result.algorithm,
                "status": result.status,
                **explanation.to_json(),
                "exact": result.exact,
                "notices": list(result.notices),
            }
        )
    else:
        print(explanation.log() if arguments.log else explanation)
        if result.status == "stopped":
            print(result.sentence(with_reading=True))
        for notice in result.notices:
            print(notice)
    return LIMIT_REACHED if result.status == "stopped" else 0
