"""Notices when Python itself decides a comparison that was meant as a constraint.

`if a != b:` and `sorted(names)` compare names as text, and must work. `a != b and c != d`,
`a < b < c` and `max(a, b)` ask for the same truth values, and then drop one of their operands. The
only difference is in the caller's bytecode, so that is where we look.
"""

from __future__ import annotations

import dis
from bisect import bisect_right
from itertools import islice
from types import CodeType, FrameType
from typing import NamedTuple

from sacgui.model.errors import InputError, users_frame, warn_user

CONNECTIVES = (
    "Python's `and`, `or`, `not` and chains such as `a < b < c` keep only one part of a condition. "
    "Write `(a < b) & (b < c)`, with `|` for or and `~` for not"
)
EXTREMES = (
    "Python's `min` and `max` choose a variable by its name, not by its value. "
    "Write `builder.minimum(a, b)` or `builder.maximum(a, b)`"
)
_PASSED_OVER = {"EXTENDED_ARG", "NOP", "NOT_TAKEN", "PRECALL", "TO_BOOL"}
_MOST_PLACES = 1000
_seen: dict[tuple[int, int], tuple[str, CodeType]] = {}
"""The advice by a code object's id, as its hash is slow. Holding the code keeps the id its own."""


class _Loss(NamedTuple):
    advice: str
    path: str
    line: int

    def is_in_current_call(self) -> bool:
        frame = users_frame()[0]
        first, last, *_ = next(islice(frame.f_code.co_positions(), frame.f_lasti // 2, None))
        return frame.f_code.co_filename == self.path and (first or 0) <= self.line <= (last or 0)


class TruthTests:
    """The latest place where Python dropped an operand, among the variables of one builder.

    That is harmless in a program that states its constraints as text. So nothing is said until the
    builder is given something that the operators made.
    """

    def __init__(self) -> None:
        self._loss: _Loss | None = None

    def note(self, frame: FrameType) -> None:
        """The code that runs in this frame has asked for a truth value."""
        code = frame.f_code
        if (known := _seen.get(place := (id(code), frame.f_lasti))) is None:
            if len(_seen) >= _MOST_PLACES:
                _seen.clear()
            known = _seen[place] = (_advice(code, frame.f_lasti), code)
        if known[0]:
            self._loss = _Loss(known[0], code.co_filename, frame.f_lineno)

    def report(self) -> None:
        """Raises if the loss is in the arguments of the current call, and warns of any other."""
        loss, self._loss = self._loss, None
        if loss and loss.is_in_current_call():
            raise InputError(loss.advice, loss.line, loss.path)
        if loss:
            warn_user(f"{loss.path}, line {loss.line}: {loss.advice}")

    def warn_of_current_call(self) -> None:
        """For a variable on its own, which a program may have chosen by its name on purpose."""
        if self._loss and self._loss.is_in_current_call():
            loss, self._loss = self._loss, None
            warn_user(loss.advice)


def _advice(code: CodeType, offset: int) -> str:
    """What to write instead, if the truth test at this offset drops an operand."""
    steps = [step for step in dis.get_instructions(code) if step.opname not in _PASSED_OVER]
    offsets = [step.offset for step in steps]
    at = bisect_right(offsets, offset) - 1
    if dis.opname[code.co_code[offset]] in _PASSED_OVER:
        at += 1
    if steps[at].opname.startswith("CALL") and _callee(steps, at) in ("min", "max"):
        return EXTREMES
    # These make a plain truth value, which the next step may be the one to drop.
    while steps[at].opname.startswith(("CALL", "COMPARE_OP", "CONTAINS_OP", "COPY", "UNARY_NOT")):
        at += 1
    if _keeps_operand(steps, at):
        return CONNECTIVES
    # In `(a and b) or c`, a false `a` jumps straight past the test of `b`.
    if steps[at].opname.startswith("POP_JUMP"):
        before_target = bisect_right(offsets, steps[at].argval - 1) - 1
        if before_target > at and _keeps_operand(steps, before_target):
            return CONNECTIVES
    return ""


def _keeps_operand(steps: list[dis.Instruction], at: int) -> bool:
    """Whether this is a jump whose operand may become the result, unlike the jump of an `if`."""
    if steps[at].opname.endswith("_OR_POP"):  # Python 3.11.
        return True
    copied = steps[at - 1].opname == "COPY" and steps[at - 1].arg == 1
    return copied and steps[at].opname.startswith("POP_JUMP")


def _callee(steps: list[dis.Instruction], at: int) -> object:
    """The global name with which the text of this call begins, if there is one."""

    def start(step: dis.Instruction) -> object:
        return step.positions and (step.positions.lineno, step.positions.col_offset)

    loads = (step for step in reversed(steps[:at]) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    return next((step.argval for step in loads if start(step) == start(steps[at])), None)
