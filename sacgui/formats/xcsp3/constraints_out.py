"""Writes constraints in their order and their blocks. Neighbours of one form make a group."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby, islice
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.global_forms import global_node
from sacgui.formats.xcsp3.legalising import Identifiers
from sacgui.formats.xcsp3.text_out import Node, list_text, term_text
from sacgui.formats.xcsp3.widening import symbols_of
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import MAX_INTEGER, STAR, Codes
from sacgui.model.expressions import Term, substitute
from sacgui.model.globals import Global, Logic
from sacgui.model.globals.logic import REIFICATIONS
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.groups import Group
from sacgui.model.limits import NESTING
from sacgui.model.literals import runs
from sacgui.model.network import Network
from sacgui.model.relations import Table, Template

_MEMBER = re.compile(r"(\w+)\[[0-9]+\]")
_ROWS_AT_ONCE = 50_000
_GROUP = attrgetter("group")

_Run = tuple[tuple[Group, ...], list[Constraint]]
"""Neighbours in one group, and the path to it."""


class ConstraintWriter:
    def __init__(self, network: Network, ids: Identifiers, extras: Extras) -> None:
        self._network = network
        self._ids = ids
        self._extras = extras
        self._restrictions = set(map(id, network.constraints[::-1][: len(extras.restrictions)]))
        symbols = symbols_of(variable.domain for variable in network.variables)
        self._symbols: dict[int, str] = {symbol: symbol.name for symbol in symbols}
        self._has_set: dict[Template, bool] = {}
        self._tables: dict[tuple[int, tuple[bool, ...]], Node] = {}

    def nodes(self) -> Iterator[Node]:
        constraints = self._network.constraints
        neighbours = [(g.path if g else (), list(run)) for g, run in groupby(constraints, _GROUP)]
        return self._nested(neighbours, 0, "")

    def _nested(self, neighbours: list[_Run], depth: int, note: str) -> Iterator[Node]:
        """The content of a block so deep, whose members inherit `note`."""
        for head, same in groupby(neighbours, lambda run: run[0][depth : depth + 1]):
            inside = list(same)
            members = [member for _, run in inside for member in run]
            if not head or depth >= NESTING.most:
                yield from self.in_runs(members, note)
                continue
            (group,) = head
            inherited = group.note or note
            forms = [] if group.kind == "block" else self._by_form(members)
            if len(forms) == 1 and len(members) > 1 and members[0].note == inherited:
                yield self._node(members, note).having(**{"class": group.classes})
            elif (
                group.kind == "block" or len(members) > 1 or (group.label and group.kind != "rule")
            ):
                # A group whose members no longer have one form is kept together by a block.
                name = group.name and self._ids.like(group.name)
                content = list(self._nested(inside, depth + 1, inherited))
                labels = {"id": name, "class": group.classes, "note": group.note}
                yield Node("block", content, labels)
            else:
                yield self._node(members, note)

    def in_runs(self, constraints: list[Constraint], note: str) -> list[Node]:
        """The constraints, which inherit `note`, with neighbours of one form as a group."""
        return [self._node(run, note) for run in self._by_form(constraints)]

    def have_one_form(self, constraints: Iterable[Constraint]) -> bool:
        """Whether `in_runs` makes one element of them."""
        return len(list(islice(groupby(constraints, self._form), 2))) == 1

    def template(self, template: ConstraintTemplate) -> Node:
        c = template.constraint
        if not isinstance(c, Extension):
            return self.alone(c)
        tuples = c.relation.tuples
        table = self._table(c.relation, tuples.max(axis=0, initial=0) > MAX_INTEGER)
        return Node(c.kind, [Node("list", list_text(c.variables)), table])

    def _by_form(self, constraints: list[Constraint]) -> list[list[Constraint]]:
        return [list(run) for _, run in groupby(constraints, self._form)]

    def _node(self, members: list[Constraint], inherited: str) -> Node:
        """One constraint, or a group of those of one form."""
        first = members[0]
        note = "" if first.note == inherited else first.note
        if len(members) == 1:
            labels = {"id": self._id(first), "class": first.classes, "note": note}
            return self.alone(first).having(**labels)
        template, rows = self._abstracted(members)
        # XCSP3 calls the members of the group g by the names g[0], g[1]...
        name = first.name.partition("[")[0]
        numbered = all(c.name == f"{name}[{i}]" for i, c in enumerate(members))
        name = name if numbered and self._ids.claim(name) else ""
        args = [
            Node("args", row, {"id": "" if name else self._id(member), "class": member.classes})
            for member, row in zip(members, rows, strict=True)
        ]
        return Node("group", [template, *args], {"id": name, "note": note})

    def _id(self, constraint: Constraint) -> str:
        name = constraint.name
        if id(constraint) in self._restrictions:
            return name
        legal = name and self._ids.like(name)
        if legal != name:
            self._extras.labels[legal] = name
        return legal

    def _form(self, c: Constraint) -> Hashable:
        """Constraints can share a group when their forms are equal."""
        form: Hashable = object()
        if isinstance(c, Intension) and c.scope:
            template, constants = c.relation.template, c.relation.constants
            if template not in self._has_set:
                self._has_set[template] = "set(" in term_text(template.expression)
            # Other readers take only integers as arguments, and none within a set.
            fixed = self._has_set[template] or max(constants, default=0) > MAX_INTEGER
            form = c.relation if fixed else template
        elif isinstance(c, Extension):
            form = self._tuples(c)[:2]
        elif isinstance(c, Global) and _lists_variables(c):
            form = "".join(_with_list(global_node(c), "%...").lines())
        member = _MEMBER.fullmatch(c.name)
        return (
            form,
            c.note,
            member and member[1],
            len(c.variables) if isinstance(c, Extension) else 0,
        )

    def alone(self, c: Constraint) -> Node:
        if isinstance(c, Intension):
            return Node(c.kind, term_text(c.expression))
        if isinstance(c, Extension):
            return Node(c.kind, [Node("list", list_text(c.variables)), self._tuples(c)])
        if isinstance(c, Logic):
            return self._logic(c)
        assert isinstance(c, Global)
        return global_node(c)

    def _logic(self, c: Logic) -> Node:
        parts = list(map(self.alone, c.parts))
        if c.operator not in REIFICATIONS:
            return Node(c.operator, parts)
        control, part = parts
        if control.content in c.scope and not part.attributes.keys() & set(REIFICATIONS):
            return part.having(**{c.operator: str(control.content)})
        # The attribute takes a variable alone.
        tag = "iff" if c.operator == "reifiedBy" else "ifThen"
        return Node(tag, parts[::-1] if c.operator == "hreifiedTo" else parts)

    def _abstracted(self, members: Sequence[Constraint]) -> tuple[Node, list[str]]:
        """A group's template, and the arguments of each member."""
        first = members[0]
        if not isinstance(first, Intension):
            rows = [list_text(_listed(member)) for member in members]
            return _with_list(self.alone(first), "%..."), rows
        constants = [m.relation.constants for m in members if isinstance(m, Intension)]
        varying = [
            i for i, column in enumerate(zip(*constants, strict=True)) if len(set(column)) > 1
        ]
        slots: dict[str, Term] = {f"#{i}": value for i, value in enumerate(constants[0])}
        slots.update((f"#{i}", f"%{n}") for n, i in enumerate(varying, len(first.scope)))
        rows = [
            " ".join([*member.scope, *(term_text(values[i]) for i in varying)])
            for member, values in zip(members, constants, strict=True)
        ]
        expression = substitute(first.relation.template.expression, slots)
        return Node(first.kind, term_text(expression)), rows

    def _tuples(self, c: Extension) -> Node:
        symbolic = tuple([bool(self._network.domain(name).symbols) for name in c.variables])
        key = id(c.relation), symbolic
        if key not in self._tables:
            self._tables[key] = self._table(c.relation, np.array(symbolic))
        return self._tables[key]

    def _table(self, table: Table, symbolic: NDArray[np.bool_]) -> Node:
        tuples, supports = table.tuples, table.supports
        # A tuple with a symbol of no domain, or a value of the wrong type, can never apply.
        fits = tuples <= MAX_INTEGER
        if symbolic.any():
            named = np.isin(tuples, np.array([STAR, *self._symbols], np.int64))
            fits = np.where(symbolic, named, fits)
        tuples = tuples[fits.all(axis=1)]
        if len(symbolic) > 1:
            row = f"({','.join(['%s'] * len(symbolic))})"
            chunks = (tuples[i : i + _ROWS_AT_ONCE] for i in range(0, len(tuples), _ROWS_AT_ONCE))
            text = "".join(row * len(chunk) % self._cells(chunk) for chunk in chunks)
        elif STAR in tuples:
            supports, text = not supports, ""
        elif symbolic[0]:
            text = " ".join(map(str, self._cells(tuples)))
        else:
            text = " ".join(runs(np.unique(tuples)))
        return Node("supports" if supports else "conflicts", text)

    def _cells(self, tuples: Codes) -> tuple[int | str, ...]:
        codes: list[int] = tuples.ravel().tolist()
        if not codes or (tuples.min() != STAR and tuples.max() <= MAX_INTEGER):
            return tuple(codes)
        return tuple(["*" if code == STAR else self._symbols.get(code, code) for code in codes])


def _listed(c: Constraint) -> Sequence[Term]:
    """The terms of the constraint's only <list>, if it has just one."""
    return c.variables if isinstance(c, Extension) else getattr(c, "terms", ())


def _lists_variables(c: Constraint) -> bool:
    return bool(_listed(c)) and all(isinstance(term, str) for term in _listed(c))


def _with_list(node: Node, text: str) -> Node:
    if isinstance(node.content, str):
        return node._replace(content=text)
    return node._replace(content=[node.content[0]._replace(content=text), *node.content[1:]])
