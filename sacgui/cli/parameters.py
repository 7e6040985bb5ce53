"""`--set NAME=VALUE` and `--data FILE`, which give values to a model's parameters."""

import argparse

from sacgui.model.errors import InputError


def add_set(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        dest="settings",
        metavar="NAME=VALUE",
        help="a value for a parameter of the model: n=12, w=3,1,2 or d=@matrix.csv",
    )
    parser.add_argument(
        "--data",
        action="append",
        default=[],
        metavar="FILE",
        help="a data file for a MiniZinc or PyCSP3 model; give it once for each file",
    )


def parameters_from(arguments: argparse.Namespace) -> dict[str, str]:
    """The text of each value, by the parameter's name."""
    found: dict[str, str] = {}
    for setting in arguments.settings:
        name, _, text = (part.strip() for part in setting.partition("="))
        if not name or not text:
            raise InputError(f"write --set NAME=VALUE, as in --set n=12, not --set {setting}")
        if name in found:
            raise InputError(f"--set gives {name} twice")
        if text.startswith("@"):
            from sacgui.formats.files import read_text

            text = read_text(text[1:])
        found[name] = text
    return found
