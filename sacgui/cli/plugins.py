"""`--plugin`, and the installed plugins."""

import argparse
import sys
from contextlib import redirect_stdout

from sacgui.engine.catalogue.registry import ENTRIES


def add_plugin(parser: argparse.ArgumentParser) -> None:
    help = "run this Python file, which adds algorithms; may be repeated"
    parser.add_argument("--plugin", action="append", default=[], metavar="FILE.py", help=help)


def load_plugins(arguments: argparse.Namespace) -> None:
    """Looking for installed ones takes time, so a command for one built-in algorithm does not."""
    inner = (getattr(arguments, option, None) for option in ("preprocess", "maintain"))
    named = [getattr(arguments, "algorithm", None), *filter(None, inner)]
    installed = not all(name in ENTRIES for name in named)
    if installed or arguments.plugin:
        from sacgui.engine.plugins.loading import load_installed, load_plugin

        with redirect_stdout(sys.stderr):
            for path in arguments.plugin:
                load_plugin(path)
            for error in load_installed() if installed else ():
                print(f"sacgui: {error}", file=sys.stderr)
