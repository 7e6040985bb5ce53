"""Variables and expressions that take Python's operators.

A variable is also its name, a `str`. Wherever an operator has a meaning for text that programs rely
on, the result has both meanings: a term for the builder, and the value that Python would give.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from sacgui.model.domains import Domain, Symbol
from sacgui.model.errors import InputError, warn_user
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, call
from sacgui.model.literals import quoted, shorten
from sacgui.model.notation import infix
from sacgui.model.operators import truth_tests
from sacgui.model.parsing import ASSOCIATIVE
from sacgui.model.truth import TruthValues
from sacgui.model.validation import check_expression

_LONG_SUM = 20
"""A longer run of + and - becomes one flat sum, so that it stays within the limit on nesting."""

_IN_PYTHON: dict[str, Callable[[Any, Any], Any]] = {
    **{op: getattr(operator, op) for op in ("eq", "ne", "lt", "le", "ge", "gt")},
    **{op: getattr(operator, op) for op in ("add", "sub", "mul", "mod", "pow", "xor")},
    "div": operator.floordiv,
    "and": operator.and_,
    "or": operator.or_,
}


@dataclass
class Declarations:
    """What the operands of one builder share."""

    domains: Mapping[str, Domain]
    tests: truth_tests.TruthTests = field(default_factory=truth_tests.TruthTests)

    def domain(self, name: str) -> Domain:
        if name not in self.domains:
            raise InputError(f"the variable {quoted(name)} is not declared")
        return self.domains[name]

    def is_condition(self, term: Term) -> bool:
        """Whether the term is always 0 or 1."""
        check_expression(term)
        return not TruthValues(self.domain).is_number(term)


def warn_of_truth_value(value: object) -> None:
    """Warns if Python has already decided what should be a condition on variables."""
    if isinstance(value, bool | np.bool_):
        warn_user(
            f"this is Python's {value}, not a condition on variables. Python itself decides `not`, "
            "`in`, `all`, `any`, and comparisons of lists or plain text. Use `~`, `&`, `|` and the "
            'variables that the builder returns, or put the condition in quotes: "x in {1, 2}"'
        )


def _binary(op: str, reflected: bool = False) -> Callable[[Operand, Any], Any]:
    compares, in_python = op in COMPARISONS, _IN_PYTHON[op]

    def method(self: Operand, other: Any) -> Any:
        if compares and type(self) is Name is type(other) and self.total is other.total is None:
            # Programs that sort or search long lists of names come here often.
            a, b = str(self), str(other)
            return Expression(self.declared, op, (a, b), natural=True, in_python=in_python(a, b))
        if not self.combines_with(op, other):
            if isinstance(other, float) and op not in ("eq", "ne"):
                raise InputError(f"variables go with whole numbers only, not with {other}")
            if not isinstance(self, str):
                return NotImplemented
            return in_python(*((other, str(self)) if reflected else (str(self), other)))
        left, right = (other, self) if reflected else (self, other)
        return _combined(op, left, right, self.declared)

    return method


class Operand:
    """The operators. `//` and `%` round down as in Python, whatever the signs."""

    declared: Declarations
    __array_ufunc__ = None  # So that numpy's integers leave `weight * x` to us.

    @property
    def term(self) -> Term:
        raise NotImplementedError

    def combines_with(self, op: str, other: object) -> bool:
        return isinstance(other, Operand | str | int | np.integer | np.bool_)

    __add__, __radd__ = _binary("add"), _binary("add", True)
    __sub__, __rsub__ = _binary("sub"), _binary("sub", True)
    __mul__, __rmul__ = _binary("mul"), _binary("mul", True)
    __floordiv__, __rfloordiv__ = _binary("div"), _binary("div", True)
    __mod__, __rmod__ = _binary("mod"), _binary("mod", True)
    __pow__, __rpow__ = _binary("pow"), _binary("pow", True)
    __and__, __rand__ = _binary("and"), _binary("and", True)
    __or__, __ror__ = _binary("or"), _binary("or", True)
    __xor__, __rxor__ = _binary("xor"), _binary("xor", True)
    __eq__, __ne__ = _binary("eq"), _binary("ne")
    __lt__, __le__, __ge__, __gt__ = map(_binary, ("lt", "le", "ge", "gt"))

    def __truediv__(self, other: object) -> Any:
        if isinstance(other, Operand | int | np.integer):
            raise InputError("variables hold whole numbers, so divide with // and not with /")
        return NotImplemented

    def __rtruediv__(self, other: object) -> Any:
        return self.__truediv__(other)

    def __pos__(self) -> Self:
        return self

    def __neg__(self) -> Expression:
        return Expression(self.declared, "neg", (self.term,))

    def __abs__(self) -> Expression:
        return Expression(self.declared, "abs", (self.term,), natural=True)

    def __invert__(self) -> Expression:
        _check_condition(self, self.declared)
        return Expression(self.declared, "not", (self.term,), natural=True)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


class Name(Operand, str):
    """A variable. Beside plain text it is its name, and it is pickled as that.

    The sum of two is a Name too: as text it is the two joined, and `total` is the expression.
    """

    total: Expression | None

    def __new__(cls, text: str, declared: Declarations, total: Expression | None = None) -> Self:
        name = str.__new__(cls, text)
        name.declared, name.total = declared, total
        return name

    @property
    def term(self) -> Term:
        return str(self) if self.total is None else self.total.term

    def combines_with(self, op: str, other: object) -> bool:
        if isinstance(other, str) and not isinstance(other, Name):
            if op in ("eq", "ne"):
                domain = self.declared.domains.get(str(self))
                return domain is not None and bool(domain.symbols) and other in domain
            return op not in COMPARISONS and op not in ("add", "mod")
        return super().combines_with(op, other)

    def __bool__(self) -> bool:
        self.declared.tests.note(sys._getframe(1))
        return True

    __hash__ = str.__hash__

    def __reduce_ex__(self, protocol: object) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


class Expression(Operand):
    """An operator applied to `earlier`, if there is one, and to `operands`.

    `earlier` lets a sum grow by one term in constant time. `natural` says that the value is never
    negative. `in_python` is the result if the variables are taken as their names, or None.
    """

    def __init__(
        self,
        declared: Declarations,
        op: str,
        operands: tuple[Term, ...],
        *,
        earlier: Expression | None = None,
        natural: bool = False,
        in_python: int | None = None,
    ) -> None:
        self.declared, self.op, self.operands = declared, op, operands
        self.earlier, self.natural, self.in_python = earlier, natural, in_python

    @cached_property
    def term(self) -> Term:
        run = [self]
        while run[-1].earlier is not None:
            run.append(run[-1].earlier)
        first = run.pop()
        op, args = first.op, list(first.operands)
        flat = len(run) > _LONG_SUM
        if flat and op == "sub":
            op, args = "add", [args[0], call("neg", args[1])]
        for step in reversed(run):
            if flat and step.op == "sub":
                args.append(call("neg", *step.operands))
            elif step.op == op != "sub":
                args += step.operands
            else:
                so_far = Call(op, tuple(args)) if len(args) > 1 else args[0]
                op, args = step.op, [so_far, *step.operands]
        return args[0] if op == "add" and len(args) == 1 else Call(op, tuple(args))

    def __bool__(self) -> bool:
        if self.in_python is None:
            raise InputError(
                f"{shorten(repr(self))} has no truth value until its variables have values. "
                f"{truth_tests.CONNECTIVES}. For `min` and `max`, the builder has `minimum` and "
                "`maximum`"
            )
        self.declared.tests.note(sys._getframe(1))
        return bool(self.in_python)

    def __int__(self) -> int:
        if self.in_python is None:
            raise InputError(f"{shorten(repr(self))} has no value until its variables have values")
        return int(self.in_python)

    def __hash__(self) -> int:
        return id(self) if self.in_python is None else hash(self.in_python)

    def __repr__(self) -> str:
        check_expression(self.term)
        return infix(self.term)

    def __str__(self) -> str:
        """In parentheses, so that it keeps its meaning within a longer text."""
        return f"({self!r})"


def _combined(op: str, left: Any, right: Any, declared: Declarations) -> Operand:
    if op == "add" and type(left) is int and left == 0:  # Python's `sum` starts from 0.
        if isinstance(right, Expression):
            return right
        return Expression(declared, op, (right.term,), natural=_is_natural(right))
    if op in CONNECTIVES:
        _check_condition(left, declared)
        _check_condition(right, declared)
    natural = _is_natural(left) and _is_natural(right)
    # Beside a variable that has it as a value, text is that value even if a variable has its name.
    is_value = isinstance(left, Name) and op in ("eq", "ne") and not isinstance(right, Operand)
    second = Symbol(str(right)) if is_value and isinstance(right, str) else _term(right, declared)
    if op in ("div", "mod") and not natural:
        return _rounded_down(op, _term(left, declared), second, _is_natural(right), declared)
    start = left.total if isinstance(left, Name) else left
    continues = isinstance(start, Expression) and (
        {op, start.op} <= {"add", "sub"} or (op == start.op and op in ASSOCIATIVE)
    )
    result = Expression(
        declared,
        op,
        (second,) if continues else (_term(left, declared), second),
        earlier=start if continues else None,
        natural=op in COMPARISONS or op in CONNECTIVES or (natural and op != "sub"),
        in_python=_result_in_python(op, _in_python(left), _in_python(right)),
    )
    if op == "add" and isinstance(left, Name) and isinstance(right, Name):
        return Name(str(left) + str(right), declared, result)
    return result


def _rounded_down(op: str, a: Term, b: Term, positive: bool, declared: Declarations) -> Expression:
    """Python's `//` or `%`, in terms of XCSP3's, which round toward zero."""
    remainder = call("mod", call("add", call("mod", a, b), b), b)
    if op == "mod":
        return Expression(declared, op, remainder.args, natural=positive)
    return Expression(declared, op, (call("sub", a, remainder), b))


def _term(operand: Any, declared: Declarations) -> Term:
    if isinstance(operand, Operand):
        return operand.term
    if not isinstance(operand, str):
        return operand if isinstance(operand, Symbol) else int(operand)
    if operand in declared.domains:
        return str(operand)
    if any(domain.symbols and operand in domain for domain in declared.domains.values()):
        return Symbol(str(operand))
    raise InputError(f"there is no variable or value named {quoted(operand)}")


def _is_natural(operand: Any) -> bool:
    if isinstance(operand, Name):
        if operand.total is not None:
            return operand.total.natural
        domain = operand.declared.domains.get(str(operand))
        return domain is not None and domain.bounds[0] >= 0
    if isinstance(operand, Expression):
        return operand.natural
    return not isinstance(operand, str) and bool(operand >= 0)


def _check_condition(operand: Any, declared: Declarations) -> None:
    warn_of_truth_value(operand)
    if isinstance(operand, Expression) and operand.op in COMPARISONS | CONNECTIVES:
        return
    if not declared.is_condition(term := _term(operand, declared)):
        raise InputError(
            f"&, |, ^ and ~ take conditions, but {shorten(infix(term))} is a number. Put each "
            "comparison in parentheses, as in (x == 1) | (y == 2). A power is written **"
        )


def _in_python(operand: Any) -> Any:
    if isinstance(operand, Expression):
        return operand.in_python
    return str(operand) if isinstance(operand, str) else operand


def _result_in_python(op: str, left: Any, right: Any) -> int | None:
    """What Python gives for names compared as text, and for counts of such comparisons."""
    if left is None or right is None or op in ("div", "mod", "pow"):
        return None
    texts = isinstance(left, str) + isinstance(right, str)
    if texts == 1:
        return op == "ne" if op in ("eq", "ne") else None
    return int(_IN_PYTHON[op](left, right)) if not texts or op in COMPARISONS else None
