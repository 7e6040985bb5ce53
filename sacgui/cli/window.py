"""`sacgui [FILE ...]`: opens the window."""

import argparse
import pickle
import sys
from pathlib import Path

from sacgui.cli.parameters import add_set, parameters_from
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.formats.suffixes import data_apart
from sacgui.model.collector import collector_paused
from sacgui.model.errors import InputError, SacguiError
from sacgui.qt_libraries import missing_library_advice


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="networks to open, each in its own window"
    )
    parser.add_argument(
        "--colours", type=int, metavar="N", help="the number of colours, for a DIMACS graph"
    )
    add_set(parser)
    add_plugin(parser)


def execute(arguments: argparse.Namespace) -> int:
    parameters = parameters_from(arguments)
    if parameters and not arguments.files:
        raise InputError("--set needs a file whose parameters it can set")
    if arguments.data and len(arguments.files) != 1:
        raise InputError("--data needs exactly one model to go with it")
    files, data = data_apart(list(map(Path, arguments.files)))
    if data:
        arguments.files, arguments.data = [str(files[0])], list(map(str, data))
    load_plugins(arguments)
    try:
        with collector_paused():
            from sacgui.views.application import main
    except ImportError as error:
        raise SacguiError(missing_library_advice(error)) from None
    return main(arguments.files, arguments.colours, parameters, arguments.data)


def show_piped() -> None:
    """The process that `sacgui.show` starts. Its standard input is a pickled network."""
    try:
        with collector_paused():
            from sacgui.views.application import show
    except ImportError as error:
        sys.exit(f"sacgui: {missing_library_advice(error)}")
    sys.exit(show(pickle.load(sys.stdin.buffer)))
