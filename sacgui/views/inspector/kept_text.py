"""Text that was typed and not applied, kept while its fields show something else."""

from typing import NamedTuple, Self

from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QPlainTextEdit, QWidget

from sacgui.views.inspector.forms.cells import CellTable


def _fields(holder: QWidget) -> dict[str, QLineEdit | QPlainTextEdit | CellTable]:
    found: list[QLineEdit | QPlainTextEdit | CellTable] = [*holder.findChildren(QLineEdit)]
    found += holder.findChildren(QPlainTextEdit)
    found += (table for table in holder.findChildren(CellTable) if table.holds_the_text)
    return {f.accessibleName(): f for f in found if f.accessibleName() and f.isVisibleTo(holder)}


def _lists(holder: QWidget) -> dict[str, QComboBox]:
    found = holder.findChildren(QComboBox)
    return {c.accessibleName(): c for c in found if c.accessibleName() and c.isVisibleTo(holder)}


class KeptText(NamedTuple):
    """Widgets are known by their accessible names."""

    texts: dict[str, str]
    choices: dict[str, str]
    """What the lists beside the fields showed."""
    cause: str

    @classmethod
    def taken_from(cls, holder: QWidget) -> Self | None:
        """The fields then count as not typed in."""
        texts = {}
        for name, field in _fields(holder).items():
            if isinstance(field, QLineEdit) and field.isModified():
                texts[name] = field.text()
                field.setModified(False)
            elif isinstance(field, QPlainTextEdit) and field.document().isModified():
                texts[name] = field.toPlainText()
                field.document().setModified(False)
            elif isinstance(field, CellTable) and field.modified:
                texts[name], field.modified = field.as_text(), False
        if not any(text.strip() for text in texts.values()):
            return None
        labels = [each for each in holder.findChildren(QLabel) if each.isVisibleTo(holder)]
        causes = [each.text() for each in labels if each.property("role") == "problem"]
        choices = {name: box.currentText() for name, box in _lists(holder).items()}
        return cls(texts, choices, next(iter(causes), ""))

    def put_back(self, holder: QWidget) -> None:
        """As if it were typed again. A choice may bring up the list or the field of the next."""
        for name, text in self.choices.items():
            if (box := _lists(holder).get(name)) and box.currentText() != text:
                self._type(holder)
                if (index := box.findText(text)) >= 0:
                    box.setCurrentIndex(index)
        self._type(holder)

    def _type(self, holder: QWidget) -> None:
        for name, field in _fields(holder).items():
            if name in self.texts and isinstance(field, CellTable):
                field.type_text(self.texts[name])
            elif name in self.texts and not isinstance(field, CellTable):
                field.selectAll()
                if isinstance(field, QLineEdit):
                    field.insert(self.texts[name])
                else:
                    field.insertPlainText(self.texts[name])
