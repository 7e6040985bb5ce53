import pytest

from sacgui.experiments.generators import FAMILIES, generate
from sacgui.views.generate.dialog import GenerateDialog
from tests.views.jobs.driving import click, retype


@pytest.fixture
def dialog(qtbot):
    dialog = GenerateDialog()
    qtbot.addWidget(dialog)
    dialog.show()
    yield dialog
    dialog.reject()


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_starts_from_its_defaults(qtbot, dialog, name):
    dialog.families.setCurrentRow(list(FAMILIES).index(name))
    with qtbot.waitSignal(dialog.accepted, timeout=60_000):
        click(dialog.generate_button)
    assert dialog.network == generate(name)


def test_a_refusal_keeps_the_dialog_open_and_the_numbers_exact(qtbot, dialog):
    fields = dialog.parameters.fields
    retype(fields["tightness"], "0.123456789")
    retype(fields["seed"], "4000000000")
    for arity, message in (("2.5", "whole number"), ("20", "at least as many variables")):
        retype(fields["arity"], arity)
        retype(fields["variables"], "3")
        click(dialog.generate_button)
        qtbot.waitUntil(dialog.generate_button.isEnabled, timeout=120_000)
        assert message in dialog.banner.text()
    retype(fields["arity"], "3")
    with qtbot.waitSignal(dialog.accepted, timeout=60_000):
        click(dialog.generate_button)
    parameters = {"variables": 3, "arity": 3, "tightness": 0.123456789}
    assert dialog.network == generate("random", parameters, 4_000_000_000)


def test_an_unset_count_shows_as_unset(dialog):
    field = dialog.parameters.fields["nogoods"]
    assert (field.text(), field.placeholderText()) == ("", "By tightness")


def test_a_parameter_is_greyed_out_while_another_replaces_it(dialog):
    fields = dialog.parameters.fields
    retype(fields["tightness"], "nonsense")
    retype(fields["nogoods"], "7")
    assert (fields["density"].isEnabled(), fields["tightness"].isEnabled()) == (True, False)
    assert "tightness" not in dialog.parameters.values()
    retype(fields["nogoods"], "0")
    assert fields["tightness"].isEnabled()
