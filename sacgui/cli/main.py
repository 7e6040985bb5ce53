"""Picks the command, and turns errors into one message and an exit status."""

import argparse
import errno
import importlib
import io
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import nullcontext
from typing import NoReturn, TextIO

from sacgui.cli.standard_output import output_apart
from sacgui.faults import trace_crashes_to_stderr
from sacgui.model.collector import collector_paused, imports_kept
from sacgui.model.errors import SacguiError, TooLargeError
from sacgui.version import __version__

COMMANDS = {
    "run": "prune a network's domains",
    "explain": "say why a value is removed",
    "hint": "give the easiest deduction",
    "solve": "find a solution, all of them, or the best",
    "conflict": "say which constraints clash",
    "info": "count a network's variables, values and constraints",
    "algorithms": "list every algorithm, solver and encoding",
    "encode": "write a network as DIMACS CNF",
    "compare": "run several algorithms or solvers on one network",
    "generate": "write a network of a known family",
    "experiment": "run a study from its plan",
    "minizinc": "register sacgui as a solver for MiniZinc, or act as one",
}
BAD_INPUT, LIMIT_REACHED, INTERRUPTED, BROKEN_PIPE = 2, 3, 130, 141

interrupted = threading.Event()
"""Set by a Ctrl-C after which the command goes on, to print and write what it has so far."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"sacgui: {message}. See '{self.prog} --help'.\n")


def main(argv: Sequence[str] | None = None) -> int:
    if getattr(sys, "frozen", False):
        _serve_as_child()
    trace_crashes_to_stderr()
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Not every console has ≠ or ².
    if argv is None:
        # numpy would start a thread for each core, for linear algebra that is never used.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    interrupted.clear()
    try:
        # Given `argv`, this is a call from a program whose process is not ours to tune.
        short = argv is None and not COMMANDS.keys().isdisjoint(words[:1])
        with imports_kept() if short else nullcontext():
            status = _status(words)
    except KeyboardInterrupt:
        interrupted.set()
    if interrupted.is_set():
        _complain("interrupted")
        return INTERRUPTED
    return status


def _status(words: list[str]) -> int:
    try:
        status = _dispatch(words)
        if sys.stdout:
            sys.stdout.flush()
    except SacguiError as error:
        _complain(str(error))
        return LIMIT_REACHED if isinstance(error, TooLargeError) else BAD_INPUT
    except MemoryError:
        _complain("there is not enough memory for this job")
        return LIMIT_REACHED
    except OSError as error:
        # Windows reports a pipe that its reader has closed as an invalid argument.
        closed = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
        if error.filename or error.errno not in (*closed, errno.ENOSPC):
            raise
        _discard(sys.stdout)
        if error.errno in closed:
            return BROKEN_PIPE
        _complain("cannot write the results: the disk is full")
        return BAD_INPUT
    return status


def _complain(message: str) -> None:
    try:
        print(f"sacgui: {message}", file=sys.stderr, flush=True)
    except OSError:
        _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Otherwise Python would try the stream again as it exits, and print that error."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _dispatch(words: list[str]) -> int:
    """Only the chosen command is imported."""
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        summary = COMMANDS[name]
        parser = _Parser(f"sacgui {name}", description=f"{summary[0].upper()}{summary[1:]}.")
    else:
        name = "window"
        plain = len(words) > 1 and not any(word.startswith("-") for word in words[:2])
        if plain and not os.path.exists(words[0]):  # noqa: PTH110
            raise SacguiError(f"'{words[0]}' is not a command. Choose from {', '.join(COMMANDS)}")
        listing = "\n".join(f"  {command:12}{summary}" for command, summary in COMMANDS.items())
        parser = _Parser(
            "sacgui",
            usage="sacgui [FILE ...] [--plugin FILE.py]\n       sacgui COMMAND ...",
            description="A workbench for constraint networks. With no command, opens the window.",
            epilog=f"commands (each has its own --help):\n{listing}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument("--version", action="version", version=f"sacgui {__version__}")
    with collector_paused():
        command = importlib.import_module(f"sacgui.cli.{name}")
    command.configure(parser)
    arguments = parser.parse_args(words)
    with output_apart(arguments, is_folder=name == "experiment"):
        status: int = command.execute(arguments)
    return status


def _serve_as_child() -> None:
    """A frozen bundle is also the interpreter of its own child processes."""
    import multiprocessing
    from pathlib import Path

    from sacgui.engine.kernel.library import BUILD_FLAG

    multiprocessing.freeze_support()
    if sys.argv[1:2] == [BUILD_FLAG]:
        from sacgui.engine.kernel.compiling.build import build

        build(Path(sys.argv[2]))
        sys.exit()
