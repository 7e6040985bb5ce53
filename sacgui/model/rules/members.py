"""Turns the body of a rule into its members: expressions, tables, and constraints of any kind.

`plan` computes every column and knows the size. No constraint is made until `Plan.make`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import STAR, Symbol
from sacgui.model.expressions import COMPARISONS, Call, Term
from sacgui.model.globals.description import FieldType
from sacgui.model.limits import META_NESTING
from sacgui.model.parsing import Phrase
from sacgui.model.relations import Predicate, Table, Template
from sacgui.model.rules import columns
from sacgui.model.rules.columns import Column, Lists, Numbers, Objects, Operation
from sacgui.model.rules.evaluation import AS_OPERATOR, Evaluator
from sacgui.model.rules.fields import FieldReader, Values
from sacgui.model.rules.frames import Frame
from sacgui.model.rules.making import Names, instances, scopes_of, variable_columns
from sacgui.model.rules.syntax import CONFLICTS, TABLE, free_names, kind_of, usage

_MIRRORED = {"lt": "gt", "le": "ge", "ge": "le", "gt": "lt", "eq": "eq", "ne": "ne"}
_LOGIC = {
    "imp": "ifThen",
    "if": "ifThenElse",
    **{op: op for op in ("and", "or", "not", "xor", "iff")},
}
_ANY_NUMBERS = (FieldType.TERM, FieldType.CONDITION, FieldType.INTEGER)
"""The fields whose values have no bearing on whether a member is well formed."""
_WITH_VARIABLES = (
    FieldType.TERM,
    FieldType.TERMS,
    FieldType.ROWS,
    FieldType.CONDITION,
    FieldType.CONDITIONS,
    FieldType.CONDITION_OR_CONDITIONS,
)


class Members(NamedTuple):
    constraints: list[Constraint]
    shapes: Iterable[Hashable]
    """Equal for members that are well formed or not together, if the evaluator is `regular`."""


class Plan(NamedTuple):
    size: int
    """How many variables and constants the members list, at least."""
    make: Callable[[], Members]


class Planner:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._fields = FieldReader(evaluator)
        self._depth = 0

    def plan(self, body: Phrase, frame: Frame) -> Plan:
        if call := self._as_call(body, frame):
            return self._table(call, frame) if call.op == TABLE else self._global(call, frame)
        if self._is_logic(body, frame):
            return self._logic(self._connective(body, frame), body.parts, body, frame)
        column = self._evaluator.term(body, frame)
        return Plan(columns.leaf_count(column), lambda: _intensions(column))

    def _as_call(self, body: Phrase, frame: Frame) -> Phrase | None:
        """A table or a global constraint, with the comparison around it as one of its fields."""
        if body.kind == "global" or body.op == TABLE:
            return body
        if body.kind == "chain" and len(body.parts) == 2:
            return self._between(*body.parts, frame)
        if body.kind != "infix" or body.op not in COMPARISONS:
            return None
        left, right = body.parts
        sides = [(left, body.op, right)]
        if body.op in _MIRRORED:
            sides.append((right, _MIRRORED[body.op], left))
        for side, op, other in sides:
            if call := self._compared(
                side, other._replace(term=op, kind="test", parts=(other,)), frame
            ):
                return call
        return None

    def _between(self, first: Phrase, second: Phrase, frame: Frame) -> Phrase | None:
        """`1 <= sum(x[]) <= 3` is one sum, in a range."""
        (low, middle), high = first.parts, second.parts[1]
        if (first.op, second.op) != ("le", "le") or any(
            self._varies(p, frame) for p in (low, high)
        ):
            return None
        span = Phrase("", "range", low.start, high.end, (low, high))
        return self._compared(middle, span._replace(term="in", kind="test", parts=(span,)), frame)

    def _compared(self, side: Phrase, test: Phrase, frame: Frame) -> Phrase | None:
        if side.term in AS_OPERATOR and self._evaluator.is_known(side, frame):
            return None  # The sum of a parameter is a number.
        call = side if side.kind == "global" else self._as_element(side, frame)
        field = kind_of(call).compared if call else None
        if call is None or field is None or field.name in [part.term for part in call.parts]:
            return None
        return call._replace(parts=(*call.parts, _field(field.name, test)))

    def _varies(self, phrase: Phrase, frame: Frame) -> bool:
        return any(
            self._evaluator.names.sort_of(n, frame) == "variable" for n in free_names(phrase)
        )

    def _as_element(self, name: Phrase, frame: Frame) -> Phrase | None:
        """`cost[w[i]]`, whose subscript is a variable, is an element of the list `cost[]`."""
        if name.kind not in ("name", "quoted") or self._evaluator.names.is_list(name, frame):
            return None
        varying = [i for i, part in enumerate(name.parts) if self._varies(part, frame)]
        grid = self._evaluator.declarations.grid(str(name.term))
        if grid is None or len(varying) not in (1, 2) or len(name.parts) != len(grid.ranges):
            return None
        every = name._replace(kind="all", parts=())
        sliced = tuple(every if i in varying else part for i, part in enumerate(name.parts))
        values = [
            name._replace(parts=sliced),
            *(name.parts[i] for i in varying),
            *(Phrase(grid.ranges[i].start, "atom", name.start, name.end) for i in varying),
        ]
        function, *fields = (
            ("element", "terms", "index", "start")
            if len(varying) == 1
            else ("elementMatrix", "rows", "row", "column", "row_start", "column_start")
        )
        return name._replace(term=function, kind="global", parts=tuple(map(_field, fields, values)))

    def _is_logic(self, body: Phrase, frame: Frame) -> bool:
        """Whether it is a connective with a table or a global constraint somewhere below."""
        return body.op in _LOGIC and any(
            self._as_call(part, frame) or self._is_logic(part, frame) for part in body.parts
        )

    def _connective(self, body: Phrase, frame: Frame) -> str:
        """`b <=> …` and `b => …` are XCSP3's reifications, which more solvers read."""
        first = body.parts[0]
        if len(body.parts) == 2 and first.kind in ("name", "quoted") and self._varies(first, frame):
            return {"iff": "reifiedBy", "imp": "hreifiedFrom"}.get(body.op, _LOGIC[body.op])
        return _LOGIC[body.op]

    def _logic(self, operator: str, parts: Iterable[Phrase], at: Phrase, frame: Frame) -> Plan:
        self._depth += 1
        self._evaluator.work.check(META_NESTING, self._depth, at, frame)
        plans = [self.plan(part, frame) for part in parts]
        self._depth -= 1

        def make() -> Members:
            made = [plan.make() for plan in plans]
            rows = zip(*(m.constraints for m in made), strict=True) if made else repeat(())
            scopes = scopes_of([[c.scope for c in m.constraints] for m in made], frame.size)
            fields = {"operator": repeat(operator), "parts": rows, "kind": repeat(operator)}
            shapes = zip(repeat(0, frame.size), *(m.shapes for m in made), strict=False)
            return Members(instances(g.Logic, scopes, fields), shapes)

        return Plan(sum(plan.size for plan in plans), make)

    def _global(self, call: Phrase, frame: Frame) -> Plan:
        kind = kind_of(call)
        given = {str(part.term): part.parts[0] for part in call.parts}
        if kind.cls is g.Logic:
            parts = given["parts"]
            listed = parts.parts if parts.kind == "list" else [parts]
            return self._logic(str(given["operator"].term), listed, call, frame)
        if kind.compared and kind.compared.required and kind.compared.name not in given:
            raise frame.error(f"{kind.function} lacks its condition: write {usage(kind)}", call)
        fields = [field for field in kind.fields if field.name in given]
        read = {f.name: self._fields.read(f, given[f.name], frame) for f in fields}

        def make() -> Members:
            if kind.cls is g.Sum and "coeffs" not in read:
                values = _with_coefficients(read["terms"]) | {"condition": read["condition"].make()}
            else:
                values = {name: each.make() for name, each in read.items()}
            shapes = [_shapes(f.type, values[f.name]) for f in fields if not read[f.name].shared]
            for field in (field for field in kind.fields if field.name not in values):
                if implied := field.about.implied:
                    each = (dict(zip(values, row)) for row in zip(*values.values()))  # noqa: B905
                    values[field.name] = list(map(implied, each))
                else:
                    values[field.name] = [field.default] * frame.size
            scopes = _scopes(
                [read[f.name] for f in fields if f.type in _WITH_VARIABLES], frame.size
            )
            if scopes is None or kind.cls.__post_init__ is not g.Global.__post_init__:
                made = list(map(kind.cls, *(values[field.name] for field in kind.fields)))
            else:
                made = instances(kind.cls, scopes, values)
            return Members(made, zip(repeat(0, frame.size), *shapes, strict=False))

        return Plan(sum(each.size for each in read.values()), make)

    def _table(self, call: Phrase, frame: Frame) -> Plan:
        names, tuples = call.parts
        supports = tuples.op != CONFLICTS
        variables = self._evaluator.flat(names, frame)
        rows = self._fields.table_rows(tuples if supports else tuples.parts[0], frame)

        def make() -> Members:
            scopes = columns.listed(variables)
            if not (isinstance(variables.items, Objects) and variables.items.variables):
                for row, scope in enumerate(scopes):
                    if not all(isinstance(name, str) for name in scope):
                        raise frame.error("the list of a table holds variables only", names, row)
            by_content = cache(lambda content, arity: Table.of(content, arity, supports))
            tables: dict[tuple[int, int], Table] = {}
            contents = rows.make()
            keys = list(zip(map(id, contents), map(len, scopes), strict=True))
            for row in first_rows(keys) if self._evaluator.regular else range(len(keys)):
                if fault := self._table_fault(scopes[row], contents[row]):
                    raise frame.error(fault, tuples, row)
                if keys[row] not in tables:
                    tables[keys[row]] = by_content(contents[row], len(scopes[row]))
            fields = {"variables": scopes, "relation": map(tables.get, keys)}
            made = instances(Extension, scopes_of([scopes], frame.size), fields)
            return Members(made, map(len, scopes))

        return Plan(columns.leaf_count(variables), make)

    def _table_fault(self, scope: tuple[str, ...], rows: g.Rows) -> str:
        if any(len(row) != len(scope) for row in rows):
            return f"each tuple needs {len(scope)} values, one for each variable"
        for name, cells in zip(scope, zip(*rows, strict=True), strict=False):
            domain = self._evaluator.declarations.domains[name]
            symbolic = {isinstance(cell, Symbol) for cell in cells if cell != STAR}
            if len(domain) and symbolic - {bool(domain.symbols)}:
                wanted = "a symbol" if domain.symbols else "a whole number"
                return f"each tuple needs {wanted} for {name}"
        return ""


def first_rows(keys: Sequence[Hashable]) -> list[int]:
    """Where each distinct key first occurs."""
    return sorted(dict(zip(reversed(keys), reversed(range(len(keys))), strict=True)).values())


def _scopes(fields: list[Values], size: int) -> Names | None:
    """None if the columns do not tell which of their terms are variables."""
    parts: list[Names] = []
    for field in fields:
        found = None if field.column is None else variable_columns(field.column)
        if found is None:
            return None
        parts += [columns.listed(each) * (size if field.shared else 1) for each in found]
    return scopes_of(parts, size)


def _field(name: str, value: Phrase) -> Phrase:
    return Phrase(name, "field", value.start, value.end, (value,))


def _shapes(held: FieldType, values: list[Any]) -> Iterable[Hashable]:
    if held in _ANY_NUMBERS:
        return repeat(0)
    if held is FieldType.TERMS:
        return map(len, values)
    return (tuple(map(len, rows)) for rows in values) if held is FieldType.ROWS else values


def _with_coefficients(terms: Values) -> dict[str, list[Any]]:
    """The terms of sums such as `sum(3 * x, y)`, without their constant factors; and those."""

    def split(term: Term) -> tuple[Term, Term]:
        if type(term) is Call and term.op == "mul" and len(term.args) == 2:
            a, b = term.args
            if type(a) is int or type(b) is int:
                return (b, a) if type(a) is int else (a, b)
        return term, 1

    match terms.column:
        case Lists(Objects(variables=True)):
            lists = terms.make()
            ones = cache(lambda count: (1,) * count)
            return {"terms": lists, "coeffs": list(map(ones, map(len, lists)))}
        case Lists(Operation("mul", (Numbers() as factors, others)), counts) if not terms.shared:
            both = (columns.listed(Lists(items, counts)) for items in (others, factors))
            return dict(zip(("terms", "coeffs"), both, strict=True))
    pairs = [tuple(zip(*map(split, row), strict=True)) or ((), ()) for row in terms.make()]
    return {"terms": [pair[0] for pair in pairs], "coeffs": [pair[1] for pair in pairs]}


class _IrregularError(Exception):
    """The members of a column do not all have the same template."""


def _intensions(column: Column) -> Members:
    """One template serves every member whose variables are distinct where the first's are."""
    variables: dict[tuple[str, ...], str] = {}
    constants: list[list[int]] = []

    def abstract(part: Column) -> Term:
        if isinstance(part, Operation):
            return Call(part.op, tuple([abstract(arg) for arg in part.args]))
        values = columns.listed(part)
        if isinstance(part, Objects) and part.variables:
            return variables.setdefault(tuple(values), f"%{len(variables)}")
        if not isinstance(part, Numbers) and set(map(type, values)) - {int, Symbol}:
            raise _IrregularError
        constants.append(values)
        return f"#{len(constants) - 1}"

    size = columns.length(column)
    try:
        template = Template.of(abstract(column))
    except _IrregularError:
        return Members(list(map(Intension.of, columns.listed(column))), range(size))
    predicate = cache(lambda values: Predicate.of(template, values))
    scopes = list(zip(*variables, strict=True)) or [()] * size
    relations = map(predicate, zip(*constants, strict=True) if constants else repeat((), size))
    made = instances(Intension, scopes, {"variables": scopes, "relation": relations})
    if len(variables) > 1:
        distinct = np.fromiter(map(len, map(set, scopes)), np.int64, size)
        for row in np.flatnonzero(distinct < len(variables)).tolist():
            made[row] = made[row].renamed({})
    return Members(made, repeat(0, size))
