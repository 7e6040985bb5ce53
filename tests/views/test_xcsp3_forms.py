from sacgui.formats.files import dumps, loads
from sacgui.views.inspector.constraint import ConstraintPage
from sacgui.views.inspector.forms.text import SourceForm
from tests.formats.helpers import without_source, xcsp3
from tests.formats.xcsp3.more_forms import BEYOND_CORE


def test_the_inspector_shows_every_form_beyond_the_core(app):
    given = loads(xcsp3("".join(text for text, _ in BEYOND_CORE.values())))
    app.open(loads(dumps(without_source(given))))
    before, as_text = app.network, 0
    for index, constraint in enumerate(before.constraints):
        app.selection.select_constraint(index)
        app.settle()
        page = app.window.findChild(ConstraintPage)
        assert page.form.isVisible()
        assert not page.problem.isVisible()
        if isinstance(page.form, SourceForm):
            assert page.form.read() == constraint
            assert "\ufe64" not in (text := page.form.editor.toPlainText()) and "\ufe65" not in text
            as_text += 1
    assert as_text > 30
    assert app.network == before
