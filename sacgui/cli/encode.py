"""`sacgui encode`: writes a network as DIMACS CNF."""

import argparse
from functools import partial
from pathlib import Path

from sacgui.cli import common
from sacgui.cli.progress import supervise
from sacgui.cli.saving import note_misnamed, opened
from sacgui.cli.standard_output import StandardOutput
from sacgui.engine.catalogue.option_checks import as_flag, check_encoding
from sacgui.engine.catalogue.registry import ENCODINGS, own_options
from sacgui.engine.encodings.dimacs import check_room, write_dimacs
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.size import Size
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace
from sacgui.formats.suffixes import CNF


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    shaping = {option for name in ENCODINGS for option in own_options(name)}
    common.add_options(parser, {"encoding", "merge", "decompose", *shaping})
    target = parser.add_mutually_exclusive_group(required=True)
    target.add_argument(
        "-o", "--output", metavar="OUT.cnf", help="the file to write, or - for standard output"
    )
    target.add_argument("--estimate", action="store_true", help="only print the size")


def execute(arguments: argparse.Namespace) -> int:
    options = common.options_from(arguments)
    check_encoding(options, as_flag)  # Bad options are refused before a long read.
    if not arguments.estimate:
        common.check_writable(arguments.output)
    network, _ = common.load_file(arguments)
    control, trace = Control(), Trace(0)
    trace.activity = "Encoding"
    plan = partial(Encoding.of, network, options, control)
    encoding = supervise(plan, control, trace, arguments.file)
    if isinstance(arguments.output, StandardOutput):
        encoding.check_size()
    elif not arguments.estimate:
        check_room(encoding, Path(arguments.output))
    print(f"The {encoding.scheme.title} encoding has {encoding.estimate}.", flush=True)

    def write() -> Size:
        with opened(arguments.output) as file:
            return write_dimacs(encoding, file, partial(setattr, trace, "progress"))

    if not arguments.estimate:
        print(f"Wrote {arguments.output}: {supervise(write, control, trace)}.")
        note_misnamed(arguments.output, CNF)
    return 0
