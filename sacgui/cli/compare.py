"""`sacgui compare`: runs several algorithms or solvers in turn on one network."""

import argparse
import sys
from functools import partial

from sacgui.cli import common
from sacgui.cli.main import LIMIT_REACHED
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.cli.progress import supervise
from sacgui.engine.catalogue.option_checks import as_flag
from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS
from sacgui.engine.runtime.control import Control
from sacgui.experiments.comparison import Comparison, sharing
from sacgui.model.errors import InputError, TooLargeError
from sacgui.reports.comparison_report import (
    caveats,
    comparison_report,
    comparison_table,
    difference_tables,
    false_claims,
    refusals,
    tracebacks,
    verdict,
)
from sacgui.reports.document import REPORT_FORMATS, write_report
from sacgui.reports.images import image_format, write_chart
from sacgui.reports.level_map import level_map
from sacgui.reports.tables import to_text


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    add = parser.add_argument
    add(
        "-a",
        "--algorithms",
        required=True,
        metavar="NAME,NAME,...",
        help="see 'sacgui algorithms'; each gets the options that it takes",
    )
    common.add_aim(parser)
    common.add_options_of(parser, {**ALGORITHMS, **SOLVERS})
    add("--no-memory", action="store_true", help="skip the second runs, which measure memory")
    add("--report", metavar="OUT", help=f"write a report: {', '.join(REPORT_FORMATS)}")
    add_plugin(parser)
    add("--levels", metavar="OUT", help="draw the weakest level that removes each value")
    common.add_json(parser)


def execute(arguments: argparse.Namespace) -> int:
    load_plugins(arguments)
    names = [name.strip() for name in arguments.algorithms.split(",") if name.strip()]
    methods = sharing(names, common.options_from(arguments), as_flag, common.aim_from(arguments))
    if arguments.report:
        common.check_report(arguments.report)
    if arguments.levels:
        if ALGORITHMS.keys().isdisjoint(names):
            raise InputError("--levels draws what filtering algorithms remove, and none is named")
        common.check_writable(*filter(None, [arguments.report, arguments.levels]))
        image_format(arguments.levels)
    network, seconds = common.load_file(arguments)
    comparison, control = Comparison(network, methods, seconds), Control()
    supervise(partial(comparison.run, control, not arguments.no_memory), control, comparison.status)
    if arguments.report:
        write_report(comparison_report(comparison), arguments.report)
    if arguments.levels:
        write_chart(level_map(comparison), arguments.levels)
    entries = comparison.entries
    if arguments.json:
        print(end="[")
        for place, (result, memory) in enumerate((e.result, e.memory) for e in entries if e.result):
            print(end=", " if place else "")
            common.write_outcome_json(result, memory_bytes=memory)
        print("]")
        for claim in false_claims(comparison):
            print(f"sacgui: {claim}", file=sys.stderr)
    else:
        print(to_text(comparison_table(comparison)), end="\n\n")
        differences = (f"{table.title}." for table in difference_tables(comparison))
        notes = false_claims(comparison) + caveats(comparison)
        print(verdict(comparison), *differences, *notes, sep="\n")
    if refused := refusals(comparison):
        memory = all(isinstance(entry.error, TooLargeError | None) for entry in entries)
        raise (TooLargeError if memory else InputError)(
            "\n".join([" ".join(refused), *tracebacks(comparison)])
        )
    return 0 if all(entry.finished for entry in entries) else LIMIT_REACHED
