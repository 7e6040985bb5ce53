"""The clauses of one constraint, built from gates.

A gate is a new variable that is equivalent to a function of some literals. Variable 1 is the
constant true, and is gone once the formula is `simplified`.
"""

from array import array
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, product, repeat

import numpy as np
from numpy.typing import NDArray
from pysat.card import CardEnc, EncType

from sacgui.engine.encodings.compact.limits import Limits
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.model.errors import TooLargeError

TRUE, FALSE = 1, -1

_CELLS_BETWEEN_CHECKS = 1 << 14
_BYTES_PER_CELL = 48
"""What simplifying takes, at its peak."""
_ROUNDS = 8
"""Of simplification. Unit clauses that are left after them stay in the formula."""


class Formula:
    """Variables up to `reserved` are the constant and those of the constraint's scope."""

    def __init__(self, reserved: int, limits: Limits, control: Control) -> None:
        self.limits, self.control = limits, control
        self.reserved = self.variables = reserved
        self.has_binary_numbers = False
        self._cells = array("i")
        self._gates: dict[tuple[int | str, ...], int] = {}
        self._next_check, self._next_memory_check = _CELLS_BETWEEN_CHECKS, 1 << 22

    @property
    def unary_clauses(self) -> int:
        """How many clauses the next sum or operator may take before binary is preferred."""
        limits = self.limits
        return limits.unary_clauses // (30 if len(self._cells) > limits.unary_until else 1)

    def new(self) -> int:
        self.variables += 1
        return self.variables

    def several(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def add(self, *clause: int) -> None:
        self._extend((*clause, 0))

    def add_each(self, *columns: Iterable[int]) -> None:
        """A clause for each row of the columns, until the shortest ends."""
        self._extend(chain.from_iterable(zip(*columns, repeat(0))))

    def add_rows(self, *columns: NDArray[np.integer]) -> None:
        rows = np.column_stack([*columns, np.zeros(len(columns[0]), dtype=np.int32)])
        self._cells.frombytes(rows.astype(np.int32).tobytes())
        self._extend(())

    def any_of(self, literals: Iterable[int]) -> int:
        distinct = set(literals)
        distinct.discard(FALSE)
        if TRUE in distinct or any(-literal in distinct for literal in distinct):
            return TRUE
        if len(distinct) < 2:
            return distinct.pop() if distinct else FALSE
        inputs = tuple(sorted(distinct))
        if (gate := self._gates.get(inputs)) is None:
            gate = self._gates[inputs] = self.new()
            cells = [-gate, *inputs, 0]
            for literal in inputs:
                cells += (gate, -literal, 0)
            self._extend(cells)
        return gate

    def all_of(self, literals: Iterable[int]) -> int:
        return -self.any_of([-literal for literal in literals])

    def choice(self, test: int, yes: int, no: int) -> int:
        """`yes` if `test` is true, and else `no`."""
        if yes == no or abs(test) == TRUE:
            return no if test == FALSE else yes
        if TRUE in (abs(yes), abs(no)):
            return self.any_of([self.all_of([test, yes]), self.all_of([-test, no])])
        if (gate := self._gates.get(key := ("if", test, yes, no))) is None:
            gate = self._gates[key] = self.new()
            self._extend((-test, -yes, gate, 0, -test, yes, -gate, 0))
            self._extend((test, -no, gate, 0, test, no, -gate, 0))
        return gate

    def differ(self, a: int, b: int) -> int:
        return self.choice(a, -b, b)

    def full_adder(self, a: int, b: int, c: int) -> tuple[int, int]:
        """The low and the high bit of a + b + c."""
        low, high = self.several(2)
        cells = list[int]()
        for p, q, r in product((1, -1), repeat=3):
            cells += (-p * a, -q * b, -r * c, p * q * r * low, 0)
        for x, y in ((a, b), (a, c), (b, c)):
            cells += (-x, -y, high, 0, x, y, -high, 0)
        self._extend(cells)
        return low, high

    def require_at_most_one(self, literals: Sequence[int]) -> None:
        """By python-sat's pairwise or ladder encoding. Its others leave auxiliaries undefined."""
        if len(literals) > 1:
            ladder = len(literals) > max(2, self.limits.pairwise_literals)
            cells, auxiliaries = _at_most_one(len(literals), ladder)
            numbers = np.array([0, *literals, *self.several(auxiliaries)], dtype=np.int32)
            self._cells.frombytes((np.sign(cells) * numbers[np.abs(cells)]).tobytes())
            self._extend(())

    def simplified(self) -> tuple[NDArray[np.int32], int]:
        """The clauses with a 0 after each, and how many auxiliary variables are in them.

        Auxiliary variables that unit clauses fix are replaced by their values. So a gate that the
        constraint requires costs no more than the clauses that it stands for.
        """
        cells = np.frombuffer(self._cells, dtype=np.int32)
        needed = np.ones(np.count_nonzero(cells == 0), dtype=bool)
        owners, literals = _without_repeats(cells, needed)
        fixed = np.zeros(self.variables + 1, dtype=np.int8)
        units = np.array([TRUE])
        for _ in range(_ROUNDS):
            self.control.checkpoint()
            fixed[np.abs(units)] = np.sign(units)
            truth = fixed[np.abs(literals)] * np.sign(literals)
            needed[owners[truth > 0]] = False
            kept = needed[owners] & (truth == 0)
            owners, literals = owners[kept], literals[kept]
            lengths = np.bincount(owners, minlength=len(needed))
            if (needed & (lengths == 0)).any():
                return np.zeros(1, dtype=np.int32), 0
            units = literals[(lengths == 1)[owners]]
            if not len(units := units[np.abs(units) > self.reserved]):
                break
        used = np.arange(self.variables + 1) <= self.reserved
        used[np.abs(literals)] = True
        numbers = np.cumsum(used) - 1
        block = np.zeros(len(literals) + np.count_nonzero(needed), dtype=np.int32)
        places = np.arange(len(literals)) + (np.cumsum(needed) - 1)[owners]
        block[places] = np.sign(literals) * numbers[np.abs(literals)]
        return block, int(numbers[-1]) - self.reserved

    def _extend(self, cells: Iterable[int]) -> None:
        self._cells.extend(cells)
        if (length := len(self._cells)) > self._next_check:
            self._next_check = length + _CELLS_BETWEEN_CHECKS
            self.control.checkpoint()
            if length > self.limits.literals:
                raise TooLargeError(f"it takes over {self.limits.literals:,} literals")
            if length > self._next_memory_check:
                self._next_memory_check = length * 5 // 4
                memory.require(_BYTES_PER_CELL * length, "it", "")


def _without_repeats(
    cells: NDArray[np.int32], needed: NDArray[np.bool_]
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Each literal once, with its clause. One with a literal and its negation is not `needed`."""
    is_literal = cells != 0
    literals = cells[is_literal].astype(np.int64)
    keys = np.cumsum(~is_literal)[is_literal] << 32 | np.abs(literals) << 1 | (literals < 0)
    keys.sort(kind="stable")
    keys = keys[np.diff(keys, prepend=-1) != 0]
    needed[keys[1:][np.diff(keys >> 1) == 0] >> 32] = False
    literals = (keys >> 1 & 0x7FFFFFFF) * (1 - 2 * (keys & 1))
    return (keys >> 32).astype(np.int32), literals.astype(np.int32)


@lru_cache(maxsize=256)
def _at_most_one(count: int, ladder: bool) -> tuple[NDArray[np.int32], int]:
    """The clauses for the variables from 1 to `count`, and how many auxiliaries follow those."""
    encoding = EncType.ladder if ladder else EncType.pairwise
    clauses = CardEnc.atmost(list(range(1, count + 1)), 1, encoding=encoding).clauses
    cells = np.array([cell for clause in clauses for cell in (*clause, 0)], dtype=np.int32)
    return cells, int(np.abs(cells).max()) - count
