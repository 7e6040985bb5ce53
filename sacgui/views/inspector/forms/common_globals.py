"""The global constraints that people most often draw."""

from dataclasses import fields
from typing import Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term
from sacgui.model.network import Network
from sacgui.model.slips.expressions import TypedList, TypedTerm, editable
from sacgui.views.inspector.forms.base import TypedForm
from sacgui.views.inspector.offers import after_a_pause
from sacgui.views.widgets.controls import column, described, label, row

_KINDS: dict[type[g.Global], str] = {
    g.AllDifferent: "No two terms are equal.",
    g.AllEqual: "All the terms are equal.",
    g.Sum: "The sum of the terms, each times its coefficient.",
    g.Count: "The number of terms that take one of the values.",
    g.NValues: "The number of distinct values that the terms take.",
    g.Minimum: "The least of the terms.",
    g.Maximum: "The greatest of the terms.",
    g.Ordered: "Each term compared with the next.",
}
_OPERATORS = {"eq": "=", "ne": "≠", "lt": "<", "le": "≤", "gt": ">", "ge": "≥"}
_ELSEWHERE = ("excepted", "lengths")
"""Constraints that use these fields are edited as XCSP3 text."""


class GlobalForm(TypedForm):
    title = "Global constraint"

    def __init__(self, network: Network, constraint: Constraint) -> None:
        super().__init__(network, constraint)
        self._list, self._single = TypedList(self.domains), TypedTerm(self.domains)
        known: Any = constraint if self.natural(network, constraint) else None
        condition = getattr(known, "condition", g.Condition(getattr(known, "operator", "le"), 1))
        self.kind = described(QComboBox(placeholderText="Choose a kind"), "The kind of constraint")
        self.kind.addItems([kind.kind for kind in _KINDS])
        self.kind.setCurrentIndex(list(_KINDS).index(type(known)) if known else -1)
        self.terms = self._field(
            known.terms if known else constraint.scope, "Variables or expressions"
        )
        self.coeffs = self._field(
            getattr(known, "coeffs", ()), "One for each term; empty for all 1"
        )
        self.values = self._field(getattr(known, "values", ()), "The values that are counted")
        self.operand = self._field(
            (condition.operand,) if hasattr(known, "condition") else (), "A number or a variable"
        )
        self.operator = described(QComboBox(), "The comparison")
        self.operator.addItems(list(_OPERATORS.values()))
        self.operator.setCurrentText(_OPERATORS[condition.operator])
        self._last_read = self.terms
        self._meaning = label(role="muted", wrap=True)
        self._comparison = row(self.operator, self.operand)
        self._form = QFormLayout()
        self._form.addRow("Terms", self.terms)
        self._form.addRow("Times", self.coeffs)
        self._form.addRow("Values", self.values)
        self._form.addRow("Must be", self._comparison)
        self.setLayout(
            column(self.kind, self._meaning, self._form, self.problem, self.offers, None)
        )
        self.setFocusProxy(self.kind)
        self._show_fields()
        self.kind.currentIndexChanged.connect(self._apply)
        self.operator.currentIndexChanged.connect(self._apply)

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        condition = getattr(constraint, "condition", None)
        plain = condition is None or condition.operator in _OPERATORS
        unusual = any(getattr(constraint, name, ()) for name in _ELSEWHERE)
        return type(constraint) in _KINDS and plain and not unusual

    def _field(self, terms: tuple[Any, ...], tip: str) -> QLineEdit:
        field = described(QLineEdit(maxLength=2**30), tip)
        field.setText(editable(terms, self.domains))
        for typed in (self._list, self._single):
            typed.tolerate(field.text())
        after_a_pause(self, field.textEdited, self._check)
        field.textEdited.connect(self.offers.expire)
        field.setCursorPosition(0)
        field.editingFinished.connect(lambda: self._apply() if field.isModified() else None)
        return field

    def _chosen(self) -> type[g.Global]:
        return list(_KINDS)[max(self.kind.currentIndex(), 0)]

    def _wanted(self) -> set[str]:
        return {field.name for field in fields(self._chosen())}

    def _show_fields(self) -> None:
        wanted = self._wanted()
        self._meaning.setText(_KINDS[self._chosen()] if self.kind.currentIndex() >= 0 else "")
        self._form.setRowVisible(self.coeffs, "coeffs" in wanted)
        self._form.setRowVisible(self.values, "values" in wanted)
        self._form.setRowVisible(self._comparison, bool(wanted & {"condition", "operator"}))
        self.operand.setVisible("condition" in wanted)

    def _terms_of(self, field: QLineEdit, what: str = "") -> tuple[Term, ...]:
        self._last_read = field
        listed = self._list.as_meant(field.text())
        terms = listed.args if isinstance(listed, Call) else ()
        if what and not terms:
            raise InputError(f"type {what}, with commas between them")
        return terms

    def _read(self) -> Constraint:
        wanted, operator = self._wanted(), list(_OPERATORS)[self.operator.currentIndex()]
        given: dict[str, Any] = {"terms": self._terms_of(self.terms, "the terms")}
        if "coeffs" in wanted:
            given["coeffs"] = self._terms_of(self.coeffs) or (1,) * len(given["terms"])
        if "values" in wanted:
            given["values"] = self._terms_of(self.values, "the values to count")
        if "operator" in wanted:
            given["operator"] = operator
        if "condition" in wanted:
            self._last_read = self.operand
            if not self.operand.text().strip():
                raise InputError("type the number or the variable to compare it with")
            given["condition"] = g.Condition(operator, self._single.as_meant(self.operand.text()))
        return self._chosen()(**given)

    def take(self, text: str) -> None:
        self._last_read.setFocus()
        self._last_read.selectAll()
        self._last_read.insert(text)
        self._apply()

    def _check(self) -> None:
        if self.kind.currentIndex() >= 0:
            self.check(self._read)

    def _apply(self) -> None:
        self._show_fields()
        if self.kind.currentIndex() >= 0:
            applied = self.state(self._read)
            for field in (self.terms, self.coeffs, self.values, self.operand):
                field.setModified(field.isModified() and not applied)
