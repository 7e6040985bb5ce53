"""Opens the installed window, clicks the first example and runs SAC.

`check-wheel` and `scripts/test-wine` call this. An argument names a file for a picture of it.
"""

import faulthandler
import sys
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication

import sacgui
from sacgui.views.application import open_window, start_qt

SOURCES = Path(__file__).parents[1] / "resources"


def wait_until(condition: Callable[[], object]) -> None:
    while not condition():
        QApplication.processEvents()
        time.sleep(0.01)


def main() -> None:
    faulthandler.dump_traceback_later(300, exit=True)
    package = Path(sacgui.__file__).parent
    assert package.is_relative_to(sys.prefix), f"{package} is not an installed copy"
    for source in SOURCES.rglob("*.*"):
        assert (package / "_resources" / source.relative_to(SOURCES)).exists(), f"no {source.name}"

    start_qt()
    window = open_window()
    try:
        assert not window.windowIcon().pixmap(64).isNull(), "the window has no icon"
        assert len(window.welcome.cards) == len(list(SOURCES.glob("examples/*.xml")))
        window.welcome.cards[0].click()
        wait_until(lambda: window.workspace.document.network or window.banner.text())
        wait_until(lambda: not window.workspace.compiler.busy)
        window.run.run.trigger()
        wait_until(lambda: window.workspace.execution.outcome or window.banner.text())
        assert not window.banner.text(), window.banner.text()
        sentence = window.workspace.execution.outcome.sentence()
        assert sentence.startswith("SAC removed 6 of 12 values"), sentence
        print(f"The window opened with {len(window.welcome.cards)} examples. {sentence}")
        for picture in sys.argv[1:]:
            assert window.grab().save(picture), f"cannot write {picture}"
    finally:
        window.close()
        wait_until(window.isHidden)


if __name__ == "__main__":
    main()
