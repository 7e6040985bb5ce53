"""`-o -`, which sends a command's file to standard output, with nothing else mixed in."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import BinaryIO

from sacgui.model.errors import InputError

_NAMES = ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


class StandardOutput(str):
    """Stands in the place of an output's path. As text, it is what messages call it."""

    stream: BinaryIO


@contextmanager
def output_apart(arguments: argparse.Namespace, is_folder: bool) -> Iterator[None]:
    """If `-o` names standard output, what the command prints goes to standard error instead."""
    given = getattr(arguments, "output", None)
    if given not in _NAMES:
        yield
        return
    if is_folder:
        raise InputError(f"the results are a folder of files, so -o needs its name, not {given}")
    wants_json = getattr(arguments, "json", False)
    if wants_json and given == "-":
        raise InputError("-o - and --json both need standard output: give -o a file's name")
    arguments.output = StandardOutput("standard output")
    arguments.output.stream = sys.stdout.buffer
    with redirect_stdout(sys.stdout if wants_json else sys.stderr):
        yield
