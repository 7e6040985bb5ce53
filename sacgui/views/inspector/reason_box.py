"""The sentences of a reason, with the buttons that go through them."""

from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QSizePolicy, QTextBrowser, QWidget

from sacgui.engine.explain.playing import START
from sacgui.views.inspector.reasons import log_html, reason_html
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import button, column, label, named, row, show_text
from sacgui.workspace.running.questions import Stage
from sacgui.workspace.workspace import Workspace


class ReasonBox(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._selection, self._questions = workspace.selection, workspace.composer.questions
        self._shown = self._otherwise = ""
        self.text = named(QTextBrowser(openLinks=False), "Details")
        self.text.setMinimumHeight(110)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        larger = self.font()
        larger.setPointSizeF(larger.pointSizeF() * 1.1)
        self.text.setFont(larger)
        self.text.document().setDocumentMargin(4)
        self.text.anchorClicked.connect(self._follow_link)
        questions = self._questions
        self.previous = button(
            "", questions.backward, "Show the step before (Ctrl+Up)", glyph="caret-left"
        )
        self.previous.setAccessibleName("Previous step")
        self.next = button("Play", questions.forward, "Show the next step (Ctrl+Down)")
        self.log = button(
            "",
            lambda: questions.show_log(not questions.current.log_wanted),
            "Switch between the short reason and the propagation as the engine made it",
            role="link",
        )
        self.summary = label(role="muted", wrap=True)
        layout = column(row(self.previous, self.next, None, self.log), self.text, self.summary)
        layout.setStretchFactor(self.text, 1)
        self.setLayout(layout)
        theme().changed.connect(self._recolour)

    def refresh(self, otherwise: str = "") -> None:
        """`otherwise` is the rich text to show if there is no reason."""
        question, self._otherwise = self._questions.current, otherwise
        reason = question.reason if question.stage is Stage.WHY else None
        step, steps, text = question.step, len(question.sentences), otherwise
        if question.log_wanted:
            text = log_html(question.log, step) if question.log else "Working it out…"
        elif reason:
            text = reason_html(reason, step)
        self.setVisible(bool(text))
        if text != self._shown:
            self._shown, bar = text, self.text.verticalScrollBar()
            scrolled = bar.value() if step > START else 0
            self.text.setHtml(text)
            bar.setValue(scrolled)
            self._reveal(step)
        for walking in (self.previous, self.next):
            walking.setVisible(steps > 1)
        self.next.setText("Play" if step == START else "Next")
        self.previous.setEnabled(step > START)
        self.next.setEnabled(step + 1 < steps)
        self.log.setText("Short reason" if question.log_wanted else "Full log")
        self.log.setVisible(question.find_log is not None)
        show_text(self.summary, reason.summary() if reason and not question.log_wanted else "")

    def _reveal(self, step: int) -> None:
        """Scroll only as far as it takes to show the whole step."""
        document, bar = self.text.document(), self.text.verticalScrollBar()
        tables = document.rootFrame().childFrames()
        if step > START and tables:
            rows = tables[0].firstCursorPosition().currentTable()
            cell = rows.cellAt(min(step, rows.rows() - 1), 1)
            top, bottom = (
                document.documentLayout().blockBoundingRect(cursor.block())
                for cursor in (cell.firstCursorPosition(), cell.lastCursorPosition())
            )
            lowest = round(bottom.bottom()) + 8 - self.text.viewport().height()
            bar.setValue(min(max(bar.value(), lowest), round(top.top()) - 4))

    def _recolour(self) -> None:
        if self.isVisible():
            self.refresh(self._otherwise)

    def _follow_link(self, link: QUrl) -> None:
        number, questions = int(link.path()), self._questions
        if link.scheme() == "step":
            questions.show_step(START if number == questions.current.step else number)
        else:
            self._selection.select_value(number)
