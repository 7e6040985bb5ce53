"""The arguments that several commands share, and how results are printed."""

import argparse
import json
import os
import sys
import time
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import numpy as np

from sacgui.cli.main import LIMIT_REACHED
from sacgui.cli.parameters import add_set, parameters_from
from sacgui.cli.standard_output import StandardOutput
from sacgui.engine.catalogue.option_checks import as_flag, check_options
from sacgui.engine.catalogue.options import Options, parse_thresholds
from sacgui.engine.catalogue.registry import ALGORITHMS, OPTIONS, Algorithm, inner_options
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.formats.files import load
from sacgui.formats.suffixes import check_replaceable
from sacgui.formats.writing import cannot_write
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.model.source.goal_text import goals_text

_VALUES_AT_ONCE = 2**16
_MOST_GROUPS = 20


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="XCSP3, XCSP 2, MiniZinc, FlatZinc, AIspace or DIMACS"
    )
    parser.add_argument(
        "--colours",
        "--colors",
        type=int,
        metavar="N",
        help="the number of colours, for a DIMACS graph",
    )
    add_set(parser)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_page(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--report", type=output_path, metavar="OUT", help=f"{what}: .html or .pdf")


def check_page(path: str | None) -> None:
    """Refuse a report that could not be written, before the job."""
    if path:
        from sacgui.reports.document import page_format

        check_writable(path)
        page_format(path)


def add_algorithm(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-a",
        "--algorithm",
        default=default,
        metavar="NAME",
        help=f"see 'sacgui algorithms' (default: {default})",
    )


def add_aim(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--all", action="store_true", help="find every solution")
    add("--optimise", "--optimize", action="store_true", help="find the best, by branch and bound")


def aim_from(arguments: argparse.Namespace) -> Aim:
    return Aim.of(arguments.all, arguments.optimise)


def add_profile(parser: argparse.ArgumentParser) -> None:
    help = "rank the groups of constraints by work and by removals"
    parser.add_argument("--profile", action="store_true", help=help)


def add_report(parser: argparse.ArgumentParser) -> None:
    help = "write a report: .html, .pdf, .csv, .tex, .json, .svg or .png"
    parser.add_argument("--report", type=output_path, metavar="OUT", help=help)


def add_options(parser: argparse.ArgumentParser, names: Container[str]) -> None:
    """A flag for each of these options, as it is declared."""
    for name, option in OPTIONS.items():
        if name in names:
            flags = [f"-{option.letter}"] * bool(option.letter) + [f"--{name}"]
            if option.type is bool:
                parser.add_argument(*flags, action="store_true", help=option.description)
            else:
                parser.add_argument(
                    *flags,
                    type=parse_thresholds if option.type is tuple else option.type,
                    choices=option.choices or None,
                    metavar=option.metavar,
                    help=option.description,
                )


def add_options_of(parser: argparse.ArgumentParser, registry: Mapping[str, Algorithm]) -> None:
    names = {name for entry in registry.values() for name in entry.options}
    add_options(parser, names | inner_options(ALGORITHMS if "preprocess" in names else ()))


def options_from(arguments: argparse.Namespace) -> Options:
    return Options(**{name: value for name, value in vars(arguments).items() if name in OPTIONS})


def checked_options(arguments: argparse.Namespace, entry: Algorithm) -> Options:
    """Call this before a long read."""
    options = options_from(arguments)
    check_options(entry, options, as_flag)
    return options


def load_file(arguments: argparse.Namespace) -> tuple[Network, float]:
    """The network, and the seconds that reading it took."""
    start = time.perf_counter()
    network = load(
        arguments.file,
        colours=arguments.colours,
        parameters=parameters_from(arguments),
        data=arguments.data,
        run_code=True,
    )
    return network, time.perf_counter() - start


def output_path(text: str) -> str:
    """An argument that names a file to write."""
    if not text or text.endswith(("/", os.sep)):
        raise argparse.ArgumentTypeError("give a file's name")
    return text


def check_writable(*paths: str) -> None:
    """Refuse hopeless output paths before a long job, not after it."""
    seen = set()
    for path, target in zip(paths, map(Path, paths), strict=True):
        if isinstance(path, StandardOutput):
            continue
        if path == "-":
            raise InputError("only -o can write to standard output: give a file's name, not -")
        check_replaceable(path, by_export=True)
        try:
            if target.is_dir():
                raise InputError("this is a folder; give a file's name", path=path)
            if not target.parent.is_dir():
                raise InputError(f"the folder {target.parent} does not exist", path=path)
            if not os.access(target if target.exists() else target.parent, os.W_OK):
                raise InputError("there is no permission to write this file", path=path)
            if not os.path.lexists(target):
                # Only trying shows whether Windows allows this name, and in this folder.
                target.touch(exist_ok=False)
                target.unlink()
        except OSError as error:
            raise cannot_write(path, error) from None
        if os.path.realpath(target) in seen:
            raise InputError("two outputs have this name", path=path)
        seen.add(os.path.realpath(target))


def check_report(path: str) -> None:
    """Refuse a hopeless name for a report. The reports are imported only when one is asked for."""
    from sacgui.reports.document import report_format

    check_writable(path)
    report_format(path)


def print_json(document: object) -> None:
    print(json.dumps(document))


def write_outcome_json(outcome: Result | SearchResult, **more: object) -> None:
    """As `to_json`, but the domains go out a part at a time: there may be millions of values."""
    write = sys.stdout.write
    if isinstance(outcome, SearchResult) or outcome.status == "inconsistent":
        write(json.dumps(outcome.to_json() | more))
        return
    for place, (key, held) in enumerate((outcome.to_json(domains=False) | more).items()):
        write(f'{", " if place else "{"}"{key}": ')
        if key == "domains":
            sys.stdout.writelines(_domains_json(outcome))
        else:
            write(json.dumps(held))
    write("}")


def _domains_json(result: Result) -> Iterator[str]:
    @lru_cache(maxsize=64)
    def listed(domain: Domain, start: int, flags: bytes) -> str:
        """The values from `start` on that are flagged. Many variables have the same."""
        places = np.frombuffer(flags, np.bool_).nonzero()[0] + start
        if domain.symbols:
            return json.dumps([domain.symbols[place].name for place in places])[1:-1]
        return repr(domain.codes[places].tolist())[1:-1]

    network, alive = result.original, result.trace.alive().tobytes()
    yield "{"
    for x, (first, end) in enumerate(pairwise(network.offsets.tolist())):
        variable, comma = network.variables[x], ""
        yield f"{', ' if x else ''}{json.dumps(variable.name)}: ["
        for start in range(first, end, _VALUES_AT_ONCE):
            flags = alive[start : min(start + _VALUES_AT_ONCE, end)]
            if text := listed(variable.domain, start - first, flags):
                yield comma + text
                comma = ", "
        yield "]"
    yield "}"


def print_outcome(
    outcome: Result | SearchResult, arguments: argparse.Namespace, details: Iterable[str]
) -> int:
    """`details` are the lines that follow the sentence. Returns the exit status."""
    if arguments.profile:
        from sacgui.reports.profile import profile_json, profile_table
        from sacgui.reports.tables import to_text
    if arguments.json:
        write_outcome_json(
            outcome, **({"profile": profile_json(outcome)} if arguments.profile else {})
        )
        print()
    else:
        best = isinstance(outcome, SearchResult) and outcome.objective is not None
        goal = [f"Objective: {goals_text(outcome.original)}"] if best else []
        print(outcome.sentence(with_reading=True), *goal, *outcome.notices, *details, sep="\n")
        if arguments.profile:
            table = profile_table(outcome, _MOST_GROUPS)
            print("", to_text(table), table.caption, sep="\n")
    return LIMIT_REACHED if outcome.status == "stopped" else 0
