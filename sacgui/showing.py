"""Opens the window from a user's program.

The window gets a process of its own. So it needs no event loop from a notebook, cannot crash it,
and stays open when a script ends.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from sacgui.model.errors import SacguiError
from sacgui.model.network import Network

_ROOT = str(Path(__file__).parent.parent)
_START = (
    "import sys; sys.path[:] = sys.argv[1:]; from sacgui.cli.window import show_piped; show_piped()"
)


class Window:
    """A window that `sacgui.show` opened."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self._process = process
        threading.Thread(target=process.wait, daemon=True).start()  # So that it leaves no zombie.

    @property
    def is_open(self) -> bool:
        return self._process.returncode is None

    def wait(self) -> None:
        """Return when the user has closed it."""
        self._process.wait()

    def close(self) -> None:
        """Close it at once. The next window offers to recover any edits that were not saved."""
        self._process.terminate()
        self.wait()

    def __repr__(self) -> str:
        return f"<sacgui's window, {'open' if self.is_open else 'closed'}>"


def open_window(network: Network) -> Window:
    """Returns once the window is up. Raises SacguiError if it cannot be, as with no screen."""
    with tempfile.TemporaryFile() as sent, tempfile.TemporaryFile() as errors:
        pickle.dump(network, sent)
        sent.seek(0)
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *filter(None, map(os.fspath, sys.path)), _ROOT],
            stdin=sent,
            stdout=subprocess.PIPE,
            stderr=errors,
            start_new_session=True,  # Interrupting or restarting a notebook leaves it open.
        )
        assert process.stdout
        window = Window(process)
        with process.stdout as said:
            if any(line.strip() == b"shown" for line in said):
                return window
        window.wait()
        errors.seek(0)
        text = errors.read().decode(errors="replace").strip()
    cause = text.partition("sacgui: ")[2] or text.rpartition("\n")[2] or "its process ended"
    raise SacguiError(f"the window did not open: {cause}")
