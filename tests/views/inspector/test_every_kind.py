"""The form of every kind shows its constraint, and reads the same one back from what it shows."""

import pytest

from sacgui.formats.files import loads
from sacgui.model import globals as g
from sacgui.model.globals.base import KINDS
from sacgui.views.inspector.forms.chooser import FormChooser
from sacgui.views.inspector.forms.fields import TextField
from sacgui.views.inspector.forms.kind import KindForm
from sacgui.views.inspector.forms.tables import AutomatonField, HybridField
from tests.engine.kinds import EXACT_WHEN_TIDY, OTHERS, Draw
from tests.formats.helpers import xcsp3
from tests.formats.xcsp3.more_forms import FORMS
from tests.model.rules.test_text import assert_same_meaning

MAKERS = {**EXACT_WHEN_TIDY, **OTHERS}


@pytest.fixture
def chooser(qtbot):
    qtbot.addWidget(made := FormChooser())
    return made


def read_back(chooser, network, constraint):
    """A field that is left alone keeps its value, so each is typed again."""
    chooser.load(network, constraint)
    form = chooser.form
    assert isinstance(form, KindForm) == isinstance(constraint, g.Global)
    if not isinstance(form, KindForm):
        return form.constraint
    assert chooser.way.currentText() == constraint.label
    assert form.read().says(constraint)
    for field in form.findChildren(TextField):
        field.editor.type_text(field.editor.toPlainText() + " ")
    for field in form.fields.values():
        if isinstance(field, AutomatonField | HybridField):
            cells = field.table.cells
            cells.type_block(0, 0, [list(map(cells.written, row)) for row in cells.rows()])
    return form.read()


def test_every_form_of_xcsp3_and_so_every_kind(chooser):
    met = set()
    for text, *_ in FORMS.values():
        network = loads(xcsp3(text))
        for constraint in network.constraints[:1]:
            met.add(type(constraint))
            assert read_back(chooser, network, constraint).says(constraint)
    assert met >= {kind for kind in KINDS.values() if kind.__module__.startswith("sacgui")}


def test_random_constraints_with_expressions_and_repeated_variables(chooser):
    for seed, (name, make) in enumerate(MAKERS.items()):
        draw = Draw(seed, tidy=name == "clause")
        network = draw.network(constraint := make(draw))
        if constraint.scope and (again := read_back(chooser, network, constraint)) != constraint:
            assert_same_meaning(constraint, again, network)
