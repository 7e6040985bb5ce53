"""Edits a block, or a group or a slide as one thing: its template and its rows of arguments."""

from PySide6.QtWidgets import QFormLayout, QPlainTextEdit, QSizePolicy, QWidget

from sacgui.engine.runtime.result import count
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.errors import InputError
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.notation import describe
from sacgui.model.source.items import BlockItem, Item, Slide, TemplateItem
from sacgui.views.forms.fields import check_box
from sacgui.views.inspector.forms.base import Context, Form
from sacgui.views.inspector.forms.chooser import FORMS, FormChooser
from sacgui.views.inspector.forms.pairs import PairsForm
from sacgui.views.inspector.forms.text import TextEditor
from sacgui.views.inspector.forms.tuples import TuplesForm
from sacgui.views.inspector.kept_text import KeptText
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.widgets.controls import button, column, label, row, shortened, show_text
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.editing.edits import ChangeGroup, LabelItem, kind_of
from sacgui.workspace.editing.group_text import GroupText
from sacgui.workspace.workspace import Workspace

_MOST_ARGUMENTS_SHOWN = 20_000


class GroupPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._id = -1
        self._heading, self._title = label(role="heading"), label(role="title", wrap=True)
        self._size = label(role="muted", wrap=True)
        self.in_force = check_box("In force", "Untick it to leave it out of runs, with no edit")
        self.in_force.clicked.connect(self._switch)
        self.name = self.field("Its name", lambda text: LabelItem(self._id, "name", text))
        self.note = self.field("What it is for", lambda text: LabelItem(self._id, "note", text))
        self.forms = FormChooser(Context(workspace.selection.picking))
        self.forms.stated.connect(self._state_template)
        self._fields = QFormLayout()
        for title, field in (("Name", self.name), ("Note", self.note)):
            field.setPlaceholderText("optional")
            self._fields.addRow(title, field)
        self._fields.addRow("Template", self.forms.way)
        self._fixed = label(role="muted", wrap=True)
        self._rows_heading = label(role="muted", wrap=True)
        self.rows = TextEditor("The arguments", enter_applies=False)
        self.rows.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.rows.setMinimumHeight(self.fontMetrics().lineSpacing() * 4 + 18)
        self.rows.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.rows.finished.connect(self._apply_rows)
        self.circular = check_box("Wraps around", "The list goes on from its end to its start")
        self.circular.clicked.connect(self._apply)
        apply = button("Apply the rows", self._apply_rows, "Use these arguments (Ctrl+Enter)")
        self._arguments = QWidget()
        self._arguments.setLayout(
            column(self._rows_heading, self.rows, row(self.circular, None, apply))
        )
        delete = button(
            "Delete", workspace.editor.delete, "Delete it, with its constraints", glyph="trash"
        )
        top = (row(self._heading, None, self.in_force), self._title, self._size, self._fields)
        below = (self.forms, self._fixed, self.problem, self._arguments, None, delete)
        layout = column(*top, *below, margin=MARGIN, spacing=8)
        layout.setStretchFactor(self._arguments, 20)
        self.setLayout(layout)

    @property
    def _item(self) -> Item:
        return self.workspace.composer.network.current_source.place(self._id).item

    def load(self) -> None:
        assert self.workspace.selection.item is not None
        self._id = self.workspace.selection.item
        item, network = self._item, self.workspace.composer.network
        assert isinstance(item, BlockItem | TemplateItem)
        self._heading.setText(kind_of(item).capitalize())
        show_text(self._title, shortened(item.group.label, 80))
        first = "".join(f", such as {typeset(describe(c, network))}" for c in item.members[:1])
        self._size.setText(shortened(count(len(item.members), "constraint") + first, 120))
        self.in_force.setVisible(bool(item.members))
        if not self.stating:
            for field, text in ((self.name, item.group.name), (self.note, item.group.note)):
                field.setText(text)
                field.setCursorPosition(0)
            self.problem.hide()
        if isinstance(item, TemplateItem) and item.template:
            self._load_template(item, item.template)
        else:
            self._show_parts(template=False, arguments=False)
            show_text(self._fixed, "Select one of its constraints to change it." * bool(first))

    def refresh(self) -> None:
        off = self.workspace.switches.in_force.off
        self.in_force.setChecked(not off.issuperset(self.workspace.selection.constraints))

    def _show_parts(self, *, template: bool, arguments: bool) -> None:
        self._fields.setRowVisible(self.forms.way, template)
        self.forms.setVisible(template)
        self._arguments.setVisible(arguments)
        self.setFocusProxy(self.forms if template else self.note)

    def _load_template(self, item: TemplateItem, template: ConstraintTemplate) -> None:
        self._text = text = GroupText.of(self.workspace.composer.network, item, template)
        self._template = template = text.template
        self._slide = slide = item.slide if item.slide and len(item.slide.windows) == 1 else None
        rows = [(each,) for each in slide.windows[0].arguments] if slide else text.rows
        self._listed = sum(map(len, rows)) <= _MOST_ARGUMENTS_SHOWN
        self._show_parts(template=text.constraint is not None, arguments=self._listed)
        remarks = [] if self._listed else ["It has too many arguments to list here."]
        if text.constraint is None:
            remarks.append(f"No form fits its template, a <{template.constraint.kind}>.")
        elif self.stating:
            self.forms.follow(text.network, text.constraint)
        else:
            self.forms.load(text.network, text.constraint, _forms_for(text.constraint))
        for field in text.by_row if text.constraint else ():
            remarks.append(
                f"Each row gives its own “{field.about.label}”, and the first row's is shown. "
                "If you change it above, all the rows get the new one."
            )
        show_text(self._fixed, " ".join(remarks))
        heading = f"One constraint for each row of {text.heading(template)}:"
        if slide:
            step = slide.windows[0].offset
            heading = f"{text.heading(template)} move down this list, {step} at a time:"
        self._rows_heading.setText(heading)
        self.circular.setVisible(slide is not None)
        self.circular.setChecked(slide is not None and slide.circular)
        self.rows.show_text(text.written(rows) if self._listed else "")

    def _switch(self, on: bool) -> None:
        self.workspace.switches.switch(self.workspace.selection.constraints, on)

    def _state_template(self, constraint: Constraint) -> None:
        """If the rows do not fit it, it waits here until they have been mended."""
        self._template = self._text.template_of(constraint)
        self._apply()
        if not self.problem.isHidden():
            self.forms.refuse()

    def _apply_rows(self) -> None:
        if self.rows.document().isModified():
            self._apply()

    def _apply(self) -> None:
        if not self.is_current():
            return
        was_refused = self.forms.form is not None and self.forms.form.refused
        with self.form_stays():
            if not self.attempt(self._change):
                return
        self.rows.document().setModified(False)
        if was_refused:
            KeptText.taken_from(self.forms)

    def _change(self) -> ChangeGroup:
        text, template, slide = self._text, self._template, self._slide
        typed = text.read(self.rows.toPlainText()) if self.rows.document().isModified() else None
        if slide is None:
            rows = text.fitted(text.rows if typed is None else typed, template)
            return ChangeGroup(self._id, template, None if rows == text.rows else rows)
        window = slide.windows[0]
        if typed is not None:
            window = window._replace(arguments=tuple(each for line in typed for each in line))
        if not template.variadic:
            window = window._replace(width=template.arity)
        if not 0 < window.width <= len(window.arguments):
            raise InputError("a slide's template takes between one argument and its whole list")
        new = Slide((window,), self.circular.isChecked())
        return ChangeGroup(self._id, template, None if new == slide else new)


def _forms_for(template: Constraint) -> list[type[Form]]:
    """A template is not turned into a table, as its members may have different domains."""
    is_table = isinstance(template, Extension)
    return [form for form in FORMS if is_table or form not in (PairsForm, TuplesForm)]
