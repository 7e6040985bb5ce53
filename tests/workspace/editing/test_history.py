"""Random edits, undos and redos through a document, with its switches and its selection."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from sacgui.formats.files import dumps, loads
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import call
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.network import Objective, Variable
from sacgui.model.source.constraint_edits import label_item
from sacgui.model.source.items import ConstraintItem, TemplateItem
from sacgui.workspace.display.selection import Selection
from sacgui.workspace.editing import edits, variable_edits
from sacgui.workspace.editing.document import Document, same_content
from sacgui.workspace.editing.pairs import TogglePair
from sacgui.workspace.files.recovery import Draft, Recovered
from sacgui.workspace.running.switches import Switches
from tests.workspace.editing.models import TALKS

pytestmark = pytest.mark.usefixtures("qapp")


def opened():
    document = Document()
    selection, switches = Selection(document), Switches(document)
    document.open(loads(TALKS))
    return document, selection, switches


def possible_edits(network, rng):
    """Functions that each make an edit, or raise IndexError if there is nothing to edit."""
    names, indexes = list(network.index), range(len(network.constraints))
    source, pick = network.current_source, rng.choice
    items = [p.item for p in source.places.values() if not isinstance(p.item, ConstraintItem)]
    groups = [item for item in items if isinstance(item, TemplateItem) and item.template]
    name = f"n{rng.randrange(40)}"

    def relation(first, second):
        return Intension.of(call(pick(["ne", "le", "gt"]), first, second))

    def rows():
        return [(pick(names), pick([*names, 1, 2])) for _ in range(rng.randint(1, 3))]

    def pair():
        first = pick(names)
        second = pick([other for other in names if other != first])
        return TogglePair(*(network.offsets[network.index[n]] for n in (first, second)))

    alive = np.array([rng.random() < 0.95 for _ in range(network.value_count)], dtype=bool)
    return [
        lambda: variable_edits.AddVariable(Variable(name, Domain([1, 2])), (5, 5)),
        lambda: variable_edits.RenameVariable(pick(names), name),
        lambda: variable_edits.RenameArray(pick(network.arrays).name, name),
        lambda: variable_edits.SetDomain([pick(names)], Domain(range(rng.randint(1, 5)))),
        lambda: variable_edits.Move({pick(names): (rng.randrange(99), 0)}),
        lambda: variable_edits.DeleteVariables([pick(names)], from_lists=pick([True, False])),
        lambda: variable_edits.DuplicateVariables([pick(names), pick(names)]),
        lambda: variable_edits.AdoptDomains(alive, network.constraints[rng.randrange(2) :]),
        lambda: edits.AddConstraints(relation(pick(names), pick(names))),
        lambda: edits.ReplaceConstraint(pick(indexes), relation(pick(names), 3)),
        lambda: edits.RenameConstraint(pick(indexes), name),
        lambda: edits.DeleteConstraints(pick(indexes)),
        lambda: edits.SplitOff(pick(indexes)),
        lambda: edits.LabelItem(pick(items).id, pick(["name", "note"]), pick([name, ""])),
        lambda: edits.DeleteItem(pick(items)),
        lambda: edits.ChangeGroup(
            pick(groups).id, ConstraintTemplate(relation("%0", "%1")), pick([None, rows()])
        ),
        lambda: edits.SetObjective(
            pick([None, *(goal.id for goal in source.goals)]), Objective(False, (pick(names),))
        ),
        pair,
    ]


def meaning(network):
    """The names of a group's members follow from their places in the file."""
    constraints = [
        c.labelled(name="" if c.name.endswith("]") else c.name) for c in network.constraints
    ]
    notes = [objective.note for objective in network.objectives]
    return set(network.variables), constraints, network.objectives, notes, network.positions


@pytest.mark.parametrize("seed", range(25))
def test_whatever_is_done_and_undone_is_saved_and_read_back(seed):
    rng, (document, selection, switches) = random.Random(seed), opened()
    history, states = document.history, [document.network]
    for _ in range(12):
        before = document.network
        keys = before.current_source.keys
        chosen = [i for i in range(len(keys)) if rng.random() < 0.3]
        switches.switch_all_on()
        switches.switch(chosen, False)
        selection.select_constraints(chosen)
        if rng.random() < 0.25:
            rng.choice([history.undo, history.undo, history.redo])()
            assert document.network is states[history.index()]
        else:
            with suppress(InputError, IndexError):
                document.apply(rng.choice(possible_edits(before, rng))())
            if document.network is not before:
                states[history.index() :] = [document.network]
        after = document.network
        assert switches.in_force.off == set(selection.constraints)
        for key, index in after.current_source.index.items():
            if key in keys:
                assert (index in selection.constraints) == (keys.index(key) in chosen)
    saved = dumps(document.network)
    assert meaning(loads(saved)) == meaning(document.network)
    assert b"Four talks" in saved and b"off for now" in saved
    history.setIndex(0)
    assert dumps(document.network) == dumps(loads(TALKS))


def test_a_switch_outlasts_a_rename_an_edit_and_an_undone_deletion():
    document, _, switches = opened()
    switches.switch([1], False)
    document.apply(variable_edits.RenameVariable("x[1]", "second"))
    document.apply(edits.ReplaceConstraint(1, Intension.of(call("ne", "lunch", 3))))
    document.apply(edits.DeleteConstraints(0))
    assert switches.in_force.off == {0}
    document.apply(edits.DeleteConstraints(0))
    assert not switches.in_force.off
    document.history.setIndex(0)
    assert switches.in_force.off == {1}


def test_a_new_constraint_is_on_even_in_the_place_of_one_that_was_off():
    document, _, switches = opened()
    document.apply(edits.AddConstraints(Intension.of(call("ne", "lunch", 3))))
    switches.switch([-1], False)
    document.history.undo()
    document.apply(edits.AddConstraints(Intension.of(call("ne", "lunch", 4))))
    assert not switches.in_force.off


def test_reloading_recognises_constraints_by_what_they_say():
    document, selection, switches = opened()
    switches.switch([0, 3], False)
    selection.select_constraint(3)
    first = "<constraints><intension> ne(lunch,2) </intension>"
    document.apply(edits.Reload(loads(TALKS.replace("<constraints>", first).replace("lt(", "le("))))
    assert (switches.in_force.off, selection.constraints) == ({4}, (4,))
    document.open(loads(TALKS))
    assert not (switches.in_force.off or selection)


def test_only_an_edit_that_changes_nothing_is_dropped():
    document, _, _ = opened()
    network = document.network
    block = network.current_source.items[1].id
    for edit in (
        edits.LabelItem(block, "note", "to be filled in"),
        variable_edits.SetDomain(["lunch"], Domain([2, 3, 4])),
        edits.ReplaceConstraint(0, network.constraints[0]),
        edits.SetObjective(network.current_source.goals[0].id, network.objectives[0]),
    ):
        document.apply(edit)
    assert not document.history.count()
    document.apply(edits.LabelItem(block, "note", "rooms"))
    assert document.modified and document.network == network
    assert same_content(network, replace(network, positions={"lunch": (1, 1)}))
    for changed in (
        replace(network, objectives=()),
        replace(network, arrays=()),
        label_item(network, block, note="rooms"),
    ):
        assert not same_content(network, changed)


def test_unsaved_work_keeps_its_source(tmp_path):
    document, _, _ = opened()
    document.apply(edits.DeleteConstraints(3))
    draft = Draft(tmp_path / "work.draft")
    draft.write(Recovered(document.network, "talks", None, ""))
    restored = dumps(draft.read().network)
    assert restored == dumps(document.network)
    assert all(part in restored for part in (b"off for now", b"<slide", b"<annotations"))


def test_a_group_s_note_is_saved_though_its_template_had_one():
    network = loads(TALKS.replace("<intension> ne(%0", '<intension note="not then"> ne(%0'))
    edit = edits.LabelItem(network.current_source.keys[3].item, "note", "never")
    assert loads(dumps(edit.applied(network))).constraints[3].note == "never"
