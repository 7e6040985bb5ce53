"""Writes a command's file, and says when it is not what its name promises."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from sacgui.cli.standard_output import StandardOutput
from sacgui.formats.files import compressed_write, dumps, save
from sacgui.formats.suffixes import XCSP3, broken_promise
from sacgui.model.network import Network


@contextmanager
def opened(path: str) -> Iterator[BinaryIO]:
    """The file that `-o` names, or standard output."""
    if isinstance(path, StandardOutput):
        yield path.stream
        path.stream.flush()
    else:
        with compressed_write(path) as file:
            yield file


def save_network(network: Network, path: str) -> None:
    if isinstance(path, StandardOutput):
        with opened(path) as stream:
            stream.write(dumps(network))
    else:
        save(network, path)
        note_misnamed(path, XCSP3)


def note_misnamed(path: str, content: str) -> None:
    if notice := broken_promise(path, content):
        print(f"sacgui: {notice}", file=sys.stderr)
