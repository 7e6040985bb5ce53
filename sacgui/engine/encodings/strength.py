"""Where unit propagation on an encoding is sure to reach GAC, whatever values go meanwhile.

A value with a clause of its own (k = 1) goes with its last support. For any other k above 0, a
value goes once the rest of the scope is fixed and forms a nogood with it. That misses nothing if
no two of the value's nogoods differ in one variable only, as for x ≠ y or a clause: it then keeps
a support for as long as some other variable has two values.
"""

import math
from collections.abc import Sequence

import numpy as np

from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.premises import Premises
from sacgui.engine.encodings.relations import Relation
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint

_MOST_TUPLES, _MOST_AXES = 1 << 24, 32
"""The nogoods of a larger relation are not examined, so nothing is promised for it."""


def below_gac(encoding: Encoding) -> list[Constraint]:
    """The constraints on which unit propagation may leave a value that has no support."""
    found = [index for index, form in encoding.compact.forms.items() if not form.reaches_gac]
    reached: dict[Relation, bool] = {}
    for cover in () if encoding.scheme.reaches_gac else encoding.covers:
        encoding.control.checkpoint()
        if (relation := cover.relation()) not in reached:
            groups = encoding.premises_of(cover)
            reached[relation] = _reaches_gac(relation, groups, encoding.control)
        if not reached[relation]:
            found.append(cover.factors[0].constraint)
    return [encoding.network.constraints[index] for index in sorted(found)]


def _reaches_gac(relation: Relation, groups: Sequence[Premises], control: Control) -> bool:
    sizes = relation.sizes
    if relation.allowed == math.prod(sizes):
        return True
    if any(not axes for axes, *_ in groups):  # k = 0: one clause lists all the allowed tuples.
        return relation.allowed <= 1
    without_clause = [np.ones(size, dtype=bool) for size in sizes]
    for axes, chosen, _ in groups:
        if len(axes) == 1:
            without_clause[axes[0]] &= False if chosen is None else ~chosen
    if not any(values.any() for values in without_clause):
        return True
    if math.prod(sizes) > _MOST_TUPLES or len(sizes) > _MOST_AXES:
        return False
    for varying, size in enumerate(sizes):
        control.checkpoint()
        others = relation.others((varying,))
        two_nogoods = next(relation.counts([others])) < size - 1
        for place, axis in enumerate(others):
            if two_nogoods.compress(without_clause[axis], axis=place).any():
                return False
    return True
