"""Functional expressions, parsed once for each shape and then filled in many times."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from sacgui.model.constraints import Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, substitute
from sacgui.model.limits import EXPRESSION_SIZE
from sacgui.model.literals import quoted
from sacgui.model.parsing import parse_term
from sacgui.model.relations import Predicate, Template

Labels: TypeAlias = Mapping[str, Any]
"""Fields of a constraint such as `name` and `line`."""
NO_LABELS: Labels = {}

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
    return substitute(shape, {f"_{i}": leaf for i, leaf in enumerate(leaves)})


class Formula:
    """Makes the constraints of one shape without walking the expression for each.

    Leaf i takes `arguments[sources[i]]`. The normal form of a constraint depends only on which
    arguments are constants and which are the same variable, so it is found once per such pattern.
    """

    def __init__(self, shape: Term, sources: Sequence[int]) -> None:
        self._shape = shape
        self._sources = sources
        self._plans: dict[tuple[int, ...], tuple[Template, list[int], list[int]]] = {}

    def constraint(self, arguments: Sequence[Term], labels: Labels = NO_LABELS) -> Intension:
        first: dict[Term, int] = {}
        pattern = tuple(
            [
                first.setdefault(a, i) if type(a) is str else -2 if type(a) is Call else -1
                for i, a in enumerate(arguments)
            ]
        )
        plan = self._plans.get(pattern)
        if plan is None:
            expression = fill(self._shape, [arguments[i] for i in self._sources])
            made = Intension.of(expression, **labels)
            if -2 not in pattern:
                fixed = [i for i in self._sources if pattern[i] == -1]
                self._plans[pattern] = made.relation.template, [first[v] for v in made.scope], fixed
            return made
        template, variables, constants = plan
        predicate = Predicate.of(template, tuple([arguments[i] for i in constants]))  # type: ignore[misc]
        scope: tuple[str, ...] = tuple([arguments[i] for i in variables])  # type: ignore[misc]
        return Intension(scope, predicate, **labels)
