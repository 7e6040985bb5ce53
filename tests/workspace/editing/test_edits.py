import itertools

import numpy as np
import pytest

from sacgui.formats.files import dumps, loads
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import call
from sacgui.model.network import Variable
from sacgui.workspace.editing import edits, variable_edits
from sacgui.workspace.editing.document import Document
from sacgui.workspace.editing.pairs import TogglePair, conflicts

TEXT = """<instance format="XCSP3" type="COP">
<variables><array id="a" size="[3]">0..2</array><var id="c" type="symbolic">red blue</var>
</variables>
<constraints>
  <intension id="first" note="n">lt(a[0],a[1])</intension>
  <extension><list>a[1] a[0]</list><conflicts>(2,0)(0,*)</conflicts></extension>
  <allDifferent>a[]</allDifferent>
</constraints>
<objectives><minimize>a[2]</minimize></objectives></instance>"""


@pytest.fixture
def document(qapp):
    document = Document()
    document.open(loads(TEXT))
    document.suggest_positions({name: (i, 0) for i, name in enumerate(document.network.index)})
    return document


@pytest.mark.parametrize(
    "edit",
    [
        lambda: variable_edits.AddVariable(Variable("x", Domain([1])), (0, 0)),
        lambda: variable_edits.RenameVariable("a[2]", "last"),
        lambda: variable_edits.SetDomain(["a[0]", "a[1]"], Domain([5, 6])),
        lambda: variable_edits.Move({"c": (9, 9)}),
        lambda: edits.AddConstraints(Intension.of(call("eq", "a[0]", 1))),
        lambda: edits.ReplaceConstraint(0, Intension.of(call("eq", "a[0]", 1))),
        lambda: edits.RenameConstraint(1, "second"),
        lambda: edits.DeleteConstraints(1),
        lambda: variable_edits.DeleteVariables(["a[2]"]),
        lambda: variable_edits.DeleteVariables(["a[0]", "a[1]", "a[2]"]),
        lambda: variable_edits.DuplicateVariables(["a[0]", "a[1]"]),
        lambda: variable_edits.AdoptDomains(np.arange(11) != 2, ()),
        lambda: TogglePair(0, 10),
    ],
)
def test_an_edit_is_undone_redone_and_saved(document, edit):
    before = document.placed()
    document.apply(edit())
    after = document.network
    assert document.modified
    assert set(document.positions) >= set(after.index)
    assert set(after.positions) == (set(after.index) if edit().places_variables else set())
    again = loads(dumps(after))
    assert set(again.variables) == set(after.variables)
    assert (again.objectives, again.positions) == (after.objectives, after.positions)
    document.history.undo()
    assert (document.network, document.placed().positions) == (before, before.positions)
    assert not document.modified
    document.history.redo()
    assert document.network is after


@pytest.mark.parametrize(
    "edit",
    [
        *(
            lambda name=name: variable_edits.RenameVariable("c", name)
            for name in ("a", "first", "red", "")
        ),
        lambda: edits.RenameConstraint(1, "c"),
        lambda: variable_edits.SetDomain(["a[0]"], Domain(["up"])),
        lambda: variable_edits.SetDomain(["c"], Domain(["c"])),
        lambda: variable_edits.SetDomain(["c"], Domain([])),
        lambda: edits.AddConstraints(Intension.of(call("lt", "c", "a[0]"))),
        lambda: variable_edits.AdoptDomains(np.arange(11) > 2, ()),
    ],
)
def test_a_refused_edit_leaves_no_trace(document, edit):
    network = document.network
    with pytest.raises(InputError):
        document.apply(edit())
    assert document.network is network
    assert not document.history.count()


def test_renaming_reaches_constraints_and_objectives(document):
    document.apply(variable_edits.RenameVariable("a[2]", "last"))
    assert document.network.constraints[2].scope == ("a[0]", "a[1]", "last")
    assert document.network.objectives[0].terms == ("last",)


def test_a_copy_takes_only_the_constraints_inside_it(document):
    document.apply(edit := variable_edits.DuplicateVariables(["a[0]", "a[1]"]))
    copies = document.network.constraints[3:]
    assert [set(c.scope) for c in copies] == [set(edit.copies.values())] * 2


def test_toggling_a_pair_changes_that_pair_alone(document):
    network, names = document.network, ["a[0]", "a[1]"]
    before = conflicts(network, names)[0, 1]
    assert np.argwhere(~before).tolist() == [[0, 1], [1, 2]]
    for a, b in itertools.product(range(3), repeat=2):
        after = conflicts(TogglePair(3 + b, a).applied(network), names)[0, 1]
        assert np.argwhere(before != after).tolist() == [[a, b]]
