"""Keeps the Encodings tab and the options of Run the same, and starts runs from the tab."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from sacgui.engine.encodings.scheme import Scheme
from sacgui.views.encodings.panel import EncodingsPanel
from sacgui.views.launch.options import OptionsPopup
from sacgui.views.launch.picker import Picker


class EncodingLink(QObject):
    """Run's options hold the values. The tab shows them, and its changes go straight to them."""

    def __init__(
        self,
        panel: EncodingsPanel,
        picker: Picker,
        sheet: OptionsPopup,
        run: QAction,
        solve: QAction,
    ) -> None:
        super().__init__(panel)
        self._panel, self._picker, self._sheet = panel, picker, sheet
        self._copying = False
        self._copy_to_tab()
        panel.chosen.connect(self._copy_to_run)
        sheet.changed.connect(self._copy_to_tab)
        panel.propagate_asked.connect(partial(self._start, run))
        panel.solve_asked.connect(partial(self._start, solve))
        solve.enabledChanged.connect(panel.allow_starting)
        panel.allow_starting(solve.isEnabled())

    def _start(self, action: QAction, encoding: str) -> None:
        """With unit propagation chosen, Solve hands the same encoding to the SAT solver."""
        self._copy_to_run(encoding)
        self._picker.choose(f"up-{encoding}")
        action.trigger()

    def _copy_to_tab(self) -> None:
        if not self._copying:
            entry, typed = self._picker.entry, self._sheet.form.everything_typed()
            encoding = entry.presets.get("encoding")
            if "encoding" in entry.options:
                encoding = typed["encoding"] or Scheme.name
            self._panel.show_choice(encoding, typed)

    def _copy_to_run(self, encoding: str) -> None:
        """The SAT solver stays chosen. Any other algorithm gives way to unit propagation."""
        self._copying = True
        try:
            typed = self._sheet.form.everything_typed() | self._panel.typed()
            typed["encoding"] = None if encoding == Scheme.name else encoding
            self._sheet.form.show_typed(typed)
            if "encoding" not in self._picker.entry.options and self._picker.isEnabled():
                self._picker.choose(f"up-{encoding}")
            self._sheet.changed.emit()
        finally:
            self._copying = False
