"""After any edits, undos and `dataclasses.replace` calls, saving and loading gives the network."""

import pickle
import random
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sacgui.formats.files import dumps, loads
from sacgui.model import globals as g
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import call
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.network import Objective, Variable
from sacgui.model.source import constraint_edits as edit
from sacgui.model.source.items import TemplateItem, walk
from sacgui.model.source.variable_edits import delete_variables, rename_array, rename_variables
from tests.formats.xcsp3.sample import SAMPLE, tree

START = loads(SAMPLE)
NAMES = ["y", "z", "a", "b", "my name", "é", "min", "apart", "t", "low"]


class Edits:
    """Each method with no underscore makes one random change."""

    def __init__(self, network, rng):
        self.n, self.rng, self.source = network, rng, network.current_source

    def _number(self):
        return self.rng.choice([v.name for v in self.n.variables if v.name not in ("c", "d")])

    def _constraint(self):
        one, other = self._number(), self._number()
        return self.rng.choice(
            [Intension.of(call("lt", one, call("add", other, 1))), g.AllDifferent((one, other))]
        )

    def _index(self):
        return self.rng.choice(range(len(self.n.constraints)))

    def _item(self):
        return self.rng.choice(list(self.source.places))

    def _group(self):
        groups = (item for item, _ in walk(self.source.items) if isinstance(item, TemplateItem))
        return self.rng.choice([item for item in groups if item.template])

    def add(self):
        block = self.rng.choice([None, self._item()])
        return edit.add_constraints(self.n, [self._constraint()] * 2, block=block)

    def change(self):
        return edit.replace_constraint(self.n, self._index(), self._constraint())

    def remove(self):
        return edit.remove_constraints(self.n, [self._index(), self._index()])

    def remove_item(self):
        return edit.remove_items(self.n, [self._item()])

    def label(self):
        field = self.rng.choice(["name", "note", "classes"])
        text = self.rng.choice(["", "g", "outer", *NAMES])
        return edit.label_constraint(self.n, self._index(), **{field: text})

    def label_item(self):
        field, fresh = self.rng.choice(["name", "note", "classes"]), f"w{self.rng.getrandbits(30)}"
        return edit.label_item(self.n, self._item(), **{field: self.rng.choice(["", fresh])})

    def split(self):
        return edit.split_off(self.n, self._index())

    def template(self):
        expression = call("le", call("add", "%..."), self.rng.choice([7, self._number()]))
        return edit.set_template(
            self.n, self._group().id, ConstraintTemplate(Intension.of(expression))
        )

    def rows(self):
        group = self._group()
        rows = [*filter(None, group.rows), (self._number(), self._number())]
        return edit.set_rows(self.n, group.id, self.rng.sample(rows, len(rows))[:3])

    def objective(self):
        return edit.add_objective(self.n, Objective(True, (self._number(),), note="new"))

    def rename(self):
        return rename_variables(self.n, {self._number(): self.rng.choice(NAMES)})

    def rename_array(self):
        return rename_array(self.n, self.rng.choice(self.n.arrays).name, self.rng.choice("uv"))

    def delete(self):
        return delete_variables(
            self.n, [self._number()], from_lists=self.rng.random() < 0.7
        ).network

    def domain(self):
        # A number as a truth value may be written as a comparison, so `on` stays 0 or 1.
        name = self.rng.choice([v.name for v in self.n.variables if v.note != "a switch"])
        domain = Domain(["red", "amber"] if name in ("c", "d") else self.rng.sample(range(5), 3))
        variables = (replace(v, domain=domain) if v.name == name else v for v in self.n.variables)
        return replace(self.n, variables=tuple(variables))

    def declare(self):
        variables = [*self.n.variables, Variable(self.rng.choice([*NAMES, "m[1][0]"]), Domain([1]))]
        return replace(self.n, variables=tuple(variables))

    def prune(self):
        return self.n.restricted(
            np.array([self.rng.random() < 0.8 for _ in range(self.n.value_count)])
        )

    def move(self):
        return replace(self.n, positions={self._number(): (1.5, 2.0)})

    def shuffle_variables(self):
        return replace(
            self.n, variables=tuple(self.rng.sample(self.n.variables, len(self.n.index)))
        )

    def raw_constraints(self):
        listed = list(self.n.constraints)
        listed.insert(self._index(), self.rng.choice([self._constraint(), *listed]))
        listed.insert(self._index(), listed.pop(self._index()))
        del listed[self._index()]
        return replace(self.n, constraints=tuple(listed))

    def raw_change(self):
        listed, i = list(self.n.constraints), self._index()
        listed[i] = replace(self._constraint(), **listed[i].labels())
        return replace(self.n, constraints=tuple(listed))

    def raw_note(self):
        listed, i = list(self.n.constraints), self._index()
        listed[i] = replace(listed[i], note=self.rng.choice(["", "other"]))
        return replace(self.n, constraints=tuple(listed))

    def raw_objectives(self):
        return replace(self.n, objectives=self.n.objectives[::-1][: self.rng.randrange(3)])

    def pickled(self):
        return pickle.loads(pickle.dumps(self.n))

    def reopened(self):
        return loads(dumps(self.n))


STEPS = ["undo", *(name for name in vars(Edits) if not name.startswith("_"))]


def check(steps, seed):
    history, rng = [START], random.Random(seed)
    for step in steps:
        if step == "undo":
            del history[max(1, len(history) - 1) :]
            continue
        # An edit may be refused, or find nothing to choose from.
        with suppress(InputError, IndexError):
            history.append(getattr(Edits(history[-1], rng), step)())
    network = history[-1]
    source = network.current_source
    assert (source.constraints, source.objectives) == (network.constraints, network.objectives)
    assert len(set(source.keys)) == len(network.constraints)
    assert len(source.places) == len([*walk(source.items), *source.goals])

    saved = dumps(network)
    again = loads(saved)
    assert again.variables == network.variables
    assert again.constraints == network.constraints
    assert again.objectives == network.objectives
    assert set(again.arrays) == set(network.arrays)
    assert again.positions == network.positions
    assert [c.classes for c in again.constraints] == [c.classes for c in network.constraints]
    assert [o.note for o in again.objectives] == [o.note for o in network.objectives]
    ids = [
        text for _, _, attributes, _, _ in tree(saved) for key, text in attributes if key == "id"
    ]
    assert len(ids) == len(set(ids))


def test_the_network_always_comes_back():
    for seed in range(80):
        rng = random.Random(seed)
        check(rng.choices(STEPS, k=rng.randint(1, 8)), seed)
