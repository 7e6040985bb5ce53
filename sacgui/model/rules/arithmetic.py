"""Operators on whole columns of numbers. `expressions.evaluate` is their definition."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from sacgui.model.domains import MAX_INTEGER
from sacgui.model.rules.columns import Integers


def _quotient(a: Integers, b: Integers) -> Any:
    return (a - np.fmod(a, b)) // b


def _over_all(function: Any) -> Callable[..., Any]:
    return lambda *args: reduce(function, args)


def _is_among(a: Integers, *members: Integers) -> Any:
    return reduce(np.logical_or, (a == member for member in members), np.zeros(len(a), bool))


_BINARY: dict[str, Callable[..., Any]] = {
    "lt": np.less,
    "le": np.less_equal,
    "ge": np.greater_equal,
    "gt": np.greater,
    "eq": np.equal,
    "ne": np.not_equal,
    "sub": np.subtract,
    "dist": lambda a, b: np.abs(a - b),
    "div": _quotient,
    "mod": np.fmod,
    "pow": np.power,
    "imp": lambda a, b: (a == 0) | (b != 0),
    "iff": lambda a, b: (a == 0) == (b == 0),
}
_OTHERS: dict[str, Callable[..., Any]] = {
    "neg": np.negative,
    "abs": np.abs,
    "sqr": np.square,
    "not": np.logical_not,
    "add": _over_all(np.add),
    "mul": _over_all(np.multiply),
    "min": _over_all(np.minimum),
    "max": _over_all(np.maximum),
    "and": lambda *args: reduce(np.logical_and, args, True),
    "or": lambda *args: reduce(np.logical_or, args, False),
    "xor": lambda *args: reduce(np.logical_xor, args, False),
    "in": _is_among,
    "notin": lambda *args: ~_is_among(*args),
    "if": np.where,
}


def computed(op: str, args: Sequence[Integers]) -> Integers | None:
    """None where 64 bits may not give the exact answer, or a row has none."""
    function = _OTHERS.get(op) or (_BINARY.get(op) if len(args) == 2 else None)
    if function is None or not _is_safe(op, args):
        return None
    return np.asarray(function(*args), dtype=np.int64)


def _is_safe(op: str, args: Sequence[Integers]) -> bool:
    if op in ("div", "mod"):
        return bool(args[1].all())
    if op not in ("add", "sub", "dist", "mul", "sqr", "pow"):
        return True
    sizes = [max(int(arg.max(initial=1)), -int(arg.min(initial=0))) for arg in args]
    if op == "pow":
        return args[1].min(initial=0) >= 0 and sizes[1] * math.log2(sizes[0]) < 61
    if op in ("mul", "sqr"):
        return math.prod(sizes * (1 + (op == "sqr"))) <= MAX_INTEGER
    return sum(sizes) <= MAX_INTEGER
