"""Functional expressions, parsed once for each shape and then filled in many times."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from sacgui.model.constraints import Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, new_call
from sacgui.model.limits import EXPRESSION_SIZE
from sacgui.model.literals import quoted
from sacgui.model.parsing import parse_term
from sacgui.model.relations import Predicate, Template

Labels: TypeAlias = Mapping[str, Any]
"""Fields of a constraint such as `name` and `line`."""
NO_LABELS: Labels = {}
_Picker: TypeAlias = Callable[[Sequence[Term]], tuple[Any, ...]]

_LEAF = re.compile(r"(?<![^\s(),])([^\s(),]++)(?!\s*\()")
_PLAIN = re.compile(r"[\w\s(),]*")


def check_size(expression: str) -> None:
    EXPRESSION_SIZE.check(expression.count(",") + expression.count("("))


def dissect(text: str) -> tuple[Term, list[str]]:
    """An expression's shape, whose leaves are `_0`, `_1`..., and the word at each leaf."""
    check_size(text)
    pieces = _LEAF.split(text.strip(), maxsplit=EXPRESSION_SIZE.most)
    try:
        return _shape("\0".join(pieces[::2])), pieces[1::2]
    except InputError as error:
        cause = re.sub(r"'_(\d+)'", lambda leaf: _word(pieces, leaf), error.cause)
        raise InputError(f"{cause}, in the expression {quoted(text)}") from None


def _word(pieces: list[str], leaf: re.Match[str]) -> str:
    index = 2 * int(leaf[1]) + 1
    return quoted(pieces[index]) if index < len(pieces) else leaf[0]


@lru_cache(maxsize=256)
def _shape(frame: str) -> Term:
    pieces = frame.split("\0")
    if not all(map(_PLAIN.fullmatch, pieces)):
        raise InputError("expected the functional form, as in lt(x,add(y,1))")
    return parse_term("".join(f"{p}_{i}" for i, p in enumerate(pieces[:-1])) + pieces[-1], str)


def fill(shape: Term, leaves: Sequence[Term]) -> Term:
    """The shape with `leaves[i]` for each `_i`."""
    if not isinstance(shape, Call):
        return leaves[int(shape[1:])] if isinstance(shape, str) else shape
    args = []
    for arg in shape.args:
        args.append(leaves[int(arg[1:])] if type(arg) is str else fill(arg, leaves))
    return new_call((shape.op, tuple(args)))


class _Plan(NamedTuple):
    """A normal form, and what picks its variables and its constants from the arguments."""

    template: Template
    variables: _Picker
    constants: _Picker
    predicates: dict[tuple[int, ...], Predicate]


class Formula:
    """Makes the constraints of one shape without walking the expression for each.

    Leaf i takes `arguments[sources[i]]`. The normal form of a constraint depends only on which
    arguments are constants and which are the same variable, so it is found once per such pattern.
    """

    def __init__(self, shape: Term, sources: Sequence[int]) -> None:
        self._shape = shape
        self._sources = sources
        self._plans: dict[tuple[object, ...], _Plan] = {}

    def constraint(self, arguments: Sequence[Term], labels: Labels = NO_LABELS) -> Intension:
        pattern: tuple[object, ...] = tuple(map(type, arguments))
        if Call in pattern:
            return self._walked(arguments, labels)
        if len(set(arguments)) < len(arguments):
            first: dict[Term, int] = {}
            numbered = enumerate(arguments)
            pattern = tuple([first.setdefault(a, i) if type(a) is str else -1 for i, a in numbered])
        plan = self._plans.get(pattern)
        if plan is None:
            made = self._walked(arguments, labels)
            places = {a: i for i, a in enumerate(arguments)}
            variables = _picker([places[name] for name in made.scope])
            constants = _picker([i for i in self._sources if type(arguments[i]) is not str])
            self._plans[pattern] = _Plan(made.relation.template, variables, constants, {})
            return made
        values = plan.constants(arguments)
        if (predicate := plan.predicates.get(values)) is None:
            predicate = plan.predicates[values] = Predicate.of(plan.template, values)
        return Intension(plan.variables(arguments), predicate, **labels)

    def _walked(self, arguments: Sequence[Term], labels: Labels) -> Intension:
        return Intension.of(fill(self._shape, [arguments[i] for i in self._sources]), **labels)


def _picker(places: list[int]) -> _Picker:
    """`itemgetter` gives a tuple only for two places or more."""
    if len(places) == 1:
        return lambda arguments: (arguments[places[0]],)
    return itemgetter(*places) if places else lambda _: ()
