"""Runs a PyCSP3 model, and writes model.xml or else a file named failure, in a given folder.

    python compile_pycsp3.py FOLDER MODEL.py [PyCSP3's options]

It may be run by another Python than sacgui's, so it imports nothing of sacgui.
"""

import os
import runpy
import sys
import threading
import traceback
from pathlib import Path

folder, model = Path(sys.argv[1]), Path(sys.argv[2])


def end_with_parent(pipe):
    """The pipe closes when sacgui ends, however that happens."""
    os.read(pipe, 1)
    os._exit(1)


def leave():
    """At once, since PyCSP3 would otherwise write a file of its own beside the model."""
    sys.stdout.flush()
    os._exit(0)


def write_and_leave(*_arguments, **_options):
    """Also takes the place of `solve` and `compile`: the network is what has been posted so far."""
    from pycsp3.compiler import Compilation

    try:
        Compilation.compile(str(folder / "model.xml"), disabling_opoverrider=True, verbose=0)
    except BaseException as error:
        fail(error)
    leave()


def fail(error):
    """Reports the innermost place that is in a file of the user's."""
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    message = f"{type(error).__name__}: {error}".removesuffix(": ")
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
        message = f"{type(error).__name__}: {error.msg}"
    elif isinstance(error, SystemExit):
        message = f"the model gave up: exit({error.code!r})"
    path, line = "", 0
    for name, number in places:
        own = Path(name).is_relative_to(model.parent) or f"-parser={name}" in sys.argv
        if own and name != __file__ and not Path(name).is_relative_to(Path(os.__file__).parent):
            path, line = (path, line) if "site-packages" in name else (name, number or 0)
    (folder / "failure").write_text(f"{path}\n{line}\n{message}", "utf-8", "replace")
    leave()


def main():
    if os.name == "posix":  # On Windows, a thread that waits on a pipe can block imports.
        threading.Thread(target=end_with_parent, args=(os.dup(0),), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    # With -ev, PyCSP3's errors are exceptions, which have a line.
    sys.argv[:] = [str(model), "-ev", *sys.argv[3:]]
    sys.path.insert(0, str(model.parent))
    try:
        import pycsp3

        pycsp3.solve = pycsp3.compile = write_and_leave
        runpy.run_path(str(model), run_name="__main__")
    except BaseException as error:
        if not isinstance(error, SystemExit) or error.code:
            fail(error)
    write_and_leave()


main()
