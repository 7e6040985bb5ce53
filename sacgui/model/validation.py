"""Whether a constraint is well formed: the rules of the readers, the builder and the editor."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, fields
from itertools import chain
from typing import Any

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import MAX_INTEGER, Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import OPERATORS, Call, Term, leaves, operands
from sacgui.model.globals.conditions import ORDERINGS
from sacgui.model.globals.description import Field, FieldType, describe_kind
from sacgui.model.limits import EXPRESSION_SIZE, NESTING
from sacgui.model.literals import quoted
from sacgui.model.network import Network, Objective
from sacgui.model.relations import Automaton, Template

EQUALITIES = frozenset({"eq", "ne", "in", "notin"})
_ATOMS = frozenset({str, int})
_NOT_TERMS = {"kind", "operator", *(field.name for field in fields(Constraint))}


def check_constraint(constraint: Constraint, network: Network) -> None:
    """Raises InputError unless the constraint makes sense over the network's variables."""
    declared = [name for name in constraint.scope if name in network.index]
    Validator({name: network.domain(name) for name in declared}).check(constraint)


class Validator:
    """Checks constraints over some domains, and each shared expression only once."""

    def __init__(self, domains: Mapping[str, Domain]) -> None:
        self._domains = domains
        self._sound: set[Template | tuple[str, int]] = set()
        """Templates, and operators with their number of operands where none is an expression."""
        self._last: dict[str, tuple[object, int, tuple[int, ...]]] = {}
        """The last field of each name, and `_checked_field` of it: a group's members share some."""

    def check(self, constraint: Constraint) -> int:
        """Raises InputError, or returns how many variables and constants the constraint lists."""
        symbolic = False
        for name in constraint.scope:
            domain = self._domains.get(name)
            if domain is None:
                raise InputError(f"the variable {quoted(name)} is not declared")
            if domain.symbols:
                symbolic = True
        if type(constraint) is Extension:
            if constraint.relation.tuples.shape[1:] != (len(constraint.variables),):
                raise InputError("the table does not have one column for each variable")
            if not constraint.variables:
                raise InputError("a table needs at least one variable")
            return len(constraint.variables)
        if type(constraint) is g.Logic:
            _check_fields(constraint)
            return sum(map(self.check, constraint.parts))
        if type(constraint) is Intension:
            template, constants = constraint.relation.template, constraint.relation.constants
            if template not in self._sound:
                check_expression(template.expression)
                self._sound.add(template)
            size = len(constraint.scope) + len(constants)
        else:
            _check_fields(constraint)
            size, constants = 0, ()
            for name, held in term_fields(constraint):
                if (last := self._last.get(name)) is None or last[0] is not held:
                    last = self._last[name] = held, *self._checked_field(held)
                size += last[1]
                constants += last[2]
        if constants and (max(constants) > MAX_INTEGER or min(constants) < -MAX_INTEGER):
            if any(abs(c) > MAX_INTEGER and not isinstance(c, Symbol) for c in constants):
                raise InputError(f"a constant is past the limit of ±{MAX_INTEGER:,} on integers")
            symbolic = True
        if symbolic or type(constraint) is g.HybridTable:
            for user, group in comparable_groups(constraint):
                check_alike(user, group, self._domains.__getitem__)
        return size

    def _checked_field(self, held: Any) -> tuple[int, tuple[int, ...]]:
        """How many variables and constants it lists, and its constants beyond the integers."""
        kinds = set(map(type, held)) if type(held) is tuple else None
        if kinds == {str}:
            return len(held), ()
        atoms = held if kinds and kinds <= _ATOMS else list(_flat(held, False))
        if Call in map(type, atoms):
            atoms = [leaf for term in atoms for leaf in self._checked_leaves(term)]
        return len(atoms), tuple([a for a in atoms if isinstance(a, int) and abs(a) > MAX_INTEGER])

    def _checked_leaves(self, term: Term) -> Sequence[Term]:
        if not isinstance(term, Call):
            return (term,)
        if Call in map(type, term.args):
            check_expression(term)
            return list(leaves(term))
        if (term.op, len(term.args)) not in self._sound:
            check_expression(term)
            self._sound.add((term.op, len(term.args)))
        return term.args


def check_expression(term: Term) -> None:
    """Checks operators, their operand counts, the depth and the size."""
    pending, size = [(term, 1)], 0
    while pending:
        top, depth = pending.pop()
        if isinstance(top, Call):
            NESTING.check(depth)
            check_operands(top)
            size += len(below := operands(top))
            EXPRESSION_SIZE.check(size)
            pending += [(operand, depth + 1) for operand in below if isinstance(operand, Call)]


def check_operands(term: Call) -> None:
    """Checks the outermost operator alone."""
    is_set = [isinstance(arg, Call) and arg.op == "set" for arg in term.args]
    if term.op in ("in", "notin"):
        if is_set != [False, True]:
            raise InputError(f"{term.op} takes a value and a set")
    elif term.op == "set" or any(is_set):
        raise InputError("a set can only follow in or notin")
    elif term.op not in OPERATORS:
        raise InputError(f"{quoted(term.op)} is not a known operator")
    else:
        least, most, _ = OPERATORS[term.op]
        if not least <= len(term.args) <= (most or len(term.args)):
            wanted = f"{least} operand{'s' * (least > 1)}{'' if most else ' or more'}"
            raise InputError(f"{term.op} takes {wanted}, not {len(term.args)}")


def comparable_groups(constraint: Constraint) -> Iterator[tuple[str, list[Term]]]:
    """Groups of terms that must be all numbers or all symbols, each with what demands it.

    A group that must be numbers holds the constant 0.
    """
    terms: list[Term] = []
    if isinstance(constraint, Intension):
        terms = [constraint.expression]
        yield "a constraint", [0, *terms]
    elif isinstance(constraint, g.Logic):
        for part in constraint.parts:
            yield from comparable_groups(part)
    elif isinstance(constraint, g.HybridTable):
        for term, cells in zip(constraint.terms, constraint.table.conditions, strict=False):
            compared_with = [t for cell in cells for t in _flat(constraint.bound(cell), False)]
            terms += [term, *compared_with]
            is_ordered = any(cell.operator in ORDERINGS for cell in cells)
            yield "the table", [term, *compared_with, *[0] * is_ordered]
    elif isinstance(constraint, g.Global):
        compared = {f.name for f in describe_kind(type(constraint)).fields if f.about.symbols}
        alike: list[Term] = []
        numbers: list[Term] = [0]
        for name, held in term_fields(constraint):
            ordered = isinstance(held, g.Condition) and held.operator not in ("eq", "ne")
            (alike if name in compared else numbers).extend(_flat(held, True))
            if name in compared and ordered:
                alike.append(0)
        terms = alike + numbers
        if isinstance(constraint, g.Instantiation):
            for pair in zip(constraint.terms, constraint.values, strict=True):
                yield constraint.kind, list(pair)
        else:
            yield from ((constraint.kind, alike), (constraint.kind, numbers))
    while terms:
        top = terms.pop()
        if isinstance(top, Call):
            yield from ((top.op, group) for group in operand_groups(top))
            terms += operands(top)


def operand_groups(term: Call) -> list[list[Term]]:
    """`comparable_groups` for the outermost operator of an expression."""
    if term.op == "if":
        return [[0, term.args[0]], list(term.args[1:])]
    return [list(operands(term)) if term.op in EQUALITIES else [0, *term.args]]


def outcomes(terms: Iterable[Term]) -> Iterator[Term]:
    """The terms, with the branches of an `if` in its place."""
    for term in terms:
        if isinstance(term, Call) and term.op == "if":
            yield from outcomes(term.args[1:])
        else:
            yield term


def check_alike(user: str, group: Iterable[Term], domain_of: Callable[[str], Domain]) -> None:
    """Raises if the group mixes symbols and numbers. An empty domain passes for either."""
    symbol, number = None, False
    for term in outcomes(group):
        if isinstance(term, Symbol):
            symbol = f"{term} is a symbol"
        elif not isinstance(term, str):
            number = True
        elif domain_of(term).symbols:
            symbol = f"{term} has symbolic values"
        elif len(domain_of(term)):
            number = True
    if symbol and number:
        raise InputError(
            f"{symbol}, and {user} needs a number here: "
            "symbols can only be tested for equality with other symbols"
        )


def term_fields(item: Constraint | g.Condition | Objective) -> list[tuple[str, object]]:
    """The name and content of each field in which a string is a variable."""
    if isinstance(item, g.Global):
        return [(name, getattr(item, name)) for name in describe_kind(type(item)).term_fields]
    names = [field.name for field in fields(item) if field.name not in _NOT_TERMS]
    return [(name, getattr(item, name)) for name in names]


def _flat(held: object, with_automata: bool) -> Iterator[Term]:
    if isinstance(held, _TERM):
        yield held
    elif isinstance(held, g.Condition):
        _check_condition(held)
        yield from _flat(held.operand, False)
    elif isinstance(held, range):
        yield from (held.start, held.stop - 1)
    elif isinstance(held, Automaton):
        if with_automata:
            yield from {value for _, value, _ in held.transitions}
    elif isinstance(held, (tuple, frozenset)):
        for item in held:
            if type(item) is str or type(item) is int:
                yield item
            else:
                yield from _flat(item, False)
    elif held is not None and not isinstance(held, g.HybridRows):
        raise InputError(f"a constraint holds terms and tuples of terms, not {type(held).__name__}")


def _check_condition(condition: g.Condition) -> None:
    if condition.operator not in ORDERINGS and condition.operator not in EQUALITIES:
        raise InputError(f"{quoted(condition.operator)} is not the operator of a condition")
    if isinstance(condition.operand, (range, frozenset)) != (condition.operator in ("in", "notin")):
        raise InputError("in and notin take a range or a set, and other conditions take one value")
    if isinstance(condition.operand, range) and condition.operand.step != 1:
        raise InputError("the range of a condition must have a step of 1")


def _check_fields(c: Constraint) -> None:
    """Checks a global constraint against the description of its kind."""
    if not isinstance(c, g.Global):
        return
    for field in describe_kind(type(c)).fields:
        if need := _unmet_need(c, field):
            raise InputError(f"{c.kind} needs {need}")
    for need in c.unmet_needs():
        raise InputError(f"{c.kind} needs {need}")


def _unmet_need(c: g.Global, field: Field) -> str:
    held, about = getattr(c, field.name), field.about
    if held is None and field.may_be_none:
        return ""
    if (stray := _misfit(held, _CLASSES[field.type])) is not None:
        return f"{field.type.value} as its {about.label.lower()}, not {stray.__name__}"
    if about.choices and held not in about.choices:
        choices = f"{', '.join(about.choices[:-1])} or {about.choices[-1]}"
        return f"the {about.label.lower()} {choices}, not {quoted(held)}"
    if about.one_for_each and (held or field.default is MISSING):
        wanted = len(getattr(c, about.one_for_each))
        if len(held) != wanted:
            return f"{wanted} {about.label.lower()} here, not {len(held)}"
    if field.type is FieldType.ROWS:
        if not (held and held[0]):
            return "a list that is not empty"
        if len(set(map(len, held))) > 1:
            return "lists or rows of the same length"
    if about.nonempty and not held:
        return "a list that is not empty"
    if about.distinct and len(set(held)) < len(held):
        return f"distinct {about.label.lower()}"
    return ""


_TERM = (int, str, Call)
_CLASSES: dict[FieldType, tuple[Any, ...]] = {
    FieldType.TERM: (_TERM,),
    FieldType.TERMS: (tuple, _TERM),
    FieldType.ROWS: (tuple, tuple, _TERM),
    FieldType.INTEGER: (int,),
    FieldType.VALUES: (tuple, int),
    FieldType.TUPLES: (tuple, tuple, int),
    FieldType.RANGES: (tuple, range),
    FieldType.CONDITION: (g.Condition,),
    FieldType.CONDITIONS: (tuple, g.Condition),
    FieldType.CONDITION_OR_CONDITIONS: ((g.Condition, tuple),),
    FieldType.CHOICE: (str,),
    FieldType.FLAG: (int,),
    FieldType.AUTOMATON: (Automaton,),
    FieldType.HYBRID_ROWS: (g.HybridRows,),
    FieldType.CONSTRAINTS: (tuple, Constraint),
}
"""The class of a field's value, then of its items, then of theirs."""


def _misfit(held: Any, classes: tuple[Any, ...]) -> type | None:
    """The class of something in a field that does not belong there."""
    if not isinstance(held, classes[0]):
        return type(held)
    if len(classes) == 2:
        for found in set(map(type, held)):
            if not issubclass(found, classes[1]):
                return found
    elif len(classes) == 3:
        return _misfit(held, classes[:2]) or _misfit(tuple(chain.from_iterable(held)), classes[::2])
    return None
