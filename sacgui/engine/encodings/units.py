"""A formula in memory, and unit propagation on it that remembers which clause did what."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.encodings.clauses import Conjunctions
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.size import Size
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.unit_propagation import BUSY, CONFLICT, Cnf

_CLAUSES_PER_CALL = 20_000


class LoadedFormula:
    """Given `variables`, only those have the clauses that give them exactly one value."""

    def __init__(
        self,
        encoding: Encoding,
        variables: Iterable[int] | None = None,
        progress: Callable[[float], None] = lambda share: None,
    ) -> None:
        encoding.check_size()
        encoding.require_memory(_bytes(encoding.estimate))
        self.encoding = encoding
        self.origins: list[tuple[int, ...]] = []
        """The constraints that each piece of the formula comes from."""
        self.conjunctions = Conjunctions()
        cells, counts = array("i"), [0]
        for piece in encoding.pieces(variables):
            encoding.control.checkpoint()
            cells.frombytes(piece.block.tobytes())
            counts.append(len(piece.block) - int(np.count_nonzero(piece.block)))
            self.origins.append(piece.constraints)
            if piece.definitions is not None:
                self.conjunctions.add(piece.definitions)
            progress(min(1.0, len(cells) / max(1, sum(encoding.estimate[1:3]))))
        last = self.conjunctions.last or encoding.compact.variables
        self.size = Size(last, sum(counts), len(cells) - sum(counts))
        encoding.require_memory(_bytes(self.size) - 4 * len(cells))
        self._first_clauses = np.cumsum(counts)
        self.cells = np.frombuffer(cells, dtype=np.int32)

    def clause(self, number: int) -> list[int]:
        literals: list[int] = self.cells[self._ends[number] + 1 : self._ends[number + 1]].tolist()
        return literals

    def pieces_of(self, clauses: NDArray[np.integer]) -> NDArray[np.intp]:
        return np.searchsorted(self._first_clauses, clauses, side="right") - 1

    def origin(self, clause: int) -> tuple[int, ...]:
        return self.origins[self.pieces_of(np.array(clause))]

    @cached_property
    def _ends(self) -> NDArray[np.intp]:
        return np.append(-1, np.flatnonzero(self.cells == 0))


class UnitPropagation:
    """One propagation, from some `given` literals, which are of different variables."""

    def __init__(self, formula: LoadedFormula, given: Sequence[int] = ()) -> None:
        variables, clauses = formula.size[:2]
        self.formula, self.failed = formula, False
        self._cnf = cnf = Cnf(
            variables=variables,
            clauses=clauses,
            literals=formula.cells,
            is_true=np.zeros(2 * variables + 1, dtype=np.uint8),
            first_watch=np.zeros(2 * variables + 1, dtype=np.int64),
            next_watch=np.empty(2 * clauses, dtype=np.int64),
            watched=np.empty(2 * clauses, dtype=np.int32),
            unread=np.empty(clauses, dtype=np.int64),
            trail=np.empty(variables, dtype=np.int32),
            causes=np.full(variables + 1, -1, dtype=np.int32),
            assigned=len(given),
        )
        cnf.trail[: len(given)] = given
        cnf.is_true[variables + cnf.trail[: len(given)]] = 1

    @property
    def progress(self) -> float:
        return self._cnf.attached / max(1, self._cnf.clauses)

    @property
    def false_clause(self) -> int:
        """Once it has `failed`."""
        return int(self._cnf.causes[self._cnf.assigned])

    def is_true(self, literal: int) -> bool:
        return bool(self._cnf.is_true[self._cnf.variables + literal])

    def rounds(self) -> Iterator[tuple[NDArray[np.int32], NDArray[np.int32]]]:
        """Propagates. It gives the literals as they become true, each with its unit clause."""
        cnf, state = self._cnf, BUSY
        while state == BUSY:
            self.formula.encoding.control.checkpoint()
            seen = cnf.assigned
            state = kernel().propagate_units(cnf, _CLAUSES_PER_CALL)
            self.failed = state == CONFLICT
            yield cnf.trail[seen : cnf.assigned], cnf.causes[seen : cnf.assigned]

    def reaches(self, literal: int | None) -> bool:
        """Propagates until the literal is true or, given None, until a clause is false."""
        reached = any(literal is not None and self.is_true(literal) for _ in self.rounds())
        return self.failed if literal is None else reached

    def cause(self, literal: int) -> tuple[int, int]:
        """For a true literal: how many were true before it, and its clause, or -1 if given."""
        place = int(self._places[abs(literal)])
        return place, int(self._cnf.causes[place])

    @cached_property
    def _places(self) -> NDArray[np.int32]:
        places = np.zeros(self._cnf.variables + 1, dtype=np.int32)
        places[np.abs(self._cnf.trail[: self._cnf.assigned])] = np.arange(self._cnf.assigned)
        return places


def _bytes(size: Size) -> int:
    return 4 * size.literals + 36 * size.clauses + 26 * size.variables
