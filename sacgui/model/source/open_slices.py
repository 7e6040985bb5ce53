"""Finds the constraints of an opened file that are about a whole array, as `x[]` is."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from sacgui.model import globals as g
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.groups import Group
from sacgui.model.network import Array, Network
from sacgui.model.notation import infix
from sacgui.model.rules.objectives import objective_line, objective_of
from sacgui.model.rules.rule import Rule
from sacgui.model.rules.text import constraint_text
from sacgui.model.source.items import ConstraintItem, Item, ObjectiveItem, RuleItem
from sacgui.model.source.tree import expanded
from sacgui.model.validation import Validator

_WHOLE = "the_whole_array"


def with_open_slices(network: Network, array: Array) -> Network:
    """A constraint or an objective whose list is the whole array becomes a rule, and so follows it.

    That is only so if the file writes the array as `x[]`, and no other list must keep in step.
    """
    source = network.current_source
    if source.original is None or f"{array.name}[]".encode() not in source.original.data:
        return network
    cells = tuple(name for name in array.cell_names() if name in network.index)
    known, whole = network.declarations, infix(array.name) + "[]" * len(array.shape)

    def shortened(held: Any) -> Any:
        coeffs: tuple[Term, ...] = getattr(held, "coeffs", ())
        ones = {"coeffs": (1,)} if set(coeffs) == {1} else {}
        return replace(held, terms=(_WHOLE,), **ones)

    def change(item: Item) -> tuple[Item]:
        c = item.constraint if isinstance(item, ConstraintItem) else None
        if isinstance(c, g.Global) and c.line and getattr(c, "terms", None) == cells:
            with suppress(InputError):
                Validator({**known.domains, _WHOLE: network.domain(cells[0])}).check(shortened(c))
                rule = Rule(constraint_text(shortened(c), network.domain).replace(_WHOLE, whole))
                if rule.expand(known).constraints[0].says(c):
                    group = Group("rule", note=c.note, parent=c.group, line=c.line)
                    member = c.labelled(group=group)
                    return (
                        RuleItem(
                            item.id,
                            group,
                            None,
                            ((),),
                            (member,),
                            range(1),
                            1,
                            rule=rule,
                            values=[()],
                        ),
                    )
        return (item,)

    def goal(old: ObjectiveItem) -> ObjectiveItem:
        o = old.objective
        if old.rule or o.terms != cells or o.coeffs or o.measure or o.kind == "expression":
            return old
        with suppress(InputError):
            rule = Rule(
                objective_line(shortened(o), known).replace(_WHOLE, whole), place="the objective"
            )
            if objective_of(rule, o.minimize, known).terms == cells:
                return replace(old, rule=rule)
        return old

    return expanded(network, replace(source.mapped(change), goals=tuple(map(goal, source.goals))))
