"""Values as one's own algorithm sees them: by name, and in sets that are rows of bits."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import and_, or_, xor
from typing import Any, NamedTuple

import numpy as np

from sacgui.engine.kernel.packing import unpack
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.lowering.naming import constraint_text
from sacgui.engine.propagation.steps import Propagation
from sacgui.model.constraints import Constraint
from sacgui.model.domains import Symbol, plain


class Value(NamedTuple):
    """A variable's name with one of its values. A plain pair does as well."""

    variable: str
    value: int | str

    def __repr__(self) -> str:
        return f"{self.variable} = {self.value}"


@dataclass(frozen=True, repr=False)
class ConstraintView:
    """A constraint of the network. Printing it shows what it says."""

    index: int
    """Its place among the network's constraints, from 0."""
    scope: tuple[str, ...]
    kind: str
    """Its element in XCSP3, such as "intension" or "allDifferent"."""
    _constraint: Constraint = field(compare=False)

    def holds(self, values: Mapping[str, int | str] | Iterable[Value]) -> bool:
        """Whether it allows these values, which must give one to each variable of its scope."""
        given = {x: Symbol(a) if isinstance(a, str) else a for x, a in dict(values).items()}
        if missing := [name for name in self.scope if name not in given]:
            raise ValueError(f"{self} needs a value for {missing[0]}")
        return self._constraint.holds(given)

    def __repr__(self) -> str:
        return constraint_text(self._constraint)


class Names:
    """Translates between names and the engine's numbers. A search keeps one for all its nodes."""

    def __init__(self, p: Propagation) -> None:
        self._p, self._network = p, p.run.network
        self._listed: dict[int, list[Value]] = {}
        self._numbers: dict[Value, int] = {}
        self._words = int(p.state.first_word[len(p.sizes)])

    def index(self, variable: object) -> int:
        if not isinstance(variable, str):
            raise TypeError(f"a variable goes by its name, not by {variable!r}")
        if variable not in self._network.index:
            raise ValueError(f"there is no variable named {variable!r}")
        return self._network.index[variable]

    def number(self, value: Any) -> int:
        if not (isinstance(value, tuple) and len(value) == 2):
            raise TypeError(f"a value is a pair such as ('x', 3), not {value!r}")
        self._declared(self.index(value[0]))
        if (number := self._numbers.get(Value(*value))) is None:
            raise ValueError(f"{value[1]!r} was never a value of {value[0]}")
        return number

    def values_in(self, words: Longs, x: int) -> list[Value]:
        declared, first = self._declared(x), self._p.state.first_word
        marks = unpack(words[first[x] : first[x + 1]], len(declared))
        return [declared[a] for a in np.flatnonzero(marks).tolist()]

    def all_values_in(self, words: Longs) -> list[Value]:
        numbers, offsets = self._p.problem.values(words), self._p.offsets
        pairs = zip(self._p.problem.variables_of(numbers).tolist(), numbers.tolist(), strict=True)
        return [self._declared(x)[number - offsets[x]] for x, number in pairs]

    def as_set(self, words: Longs) -> "ValueSet":
        return ValueSet(self, int.from_bytes(words[: self._words].tobytes(), "little"))

    def words(self, bits: int) -> Longs:
        return np.frombuffer(bits.to_bytes(self._p.domains.nbytes, "little"), np.int64).copy()

    def bits(self, values: Iterable[Any]) -> int:
        if isinstance(values, ValueSet) and values._names is self:
            return values._bits
        return reduce(or_, (1 << self._p.problem.bit(self.number(v)) for v in values), 0)

    def numbers(self, bits: int) -> Ints:
        return self._p.problem.values(self.words(bits))

    @cached_property
    def constraints(self) -> list[ConstraintView]:
        listed = enumerate(self._network.constraints)
        return [ConstraintView(index, c.scope, c.kind, c) for index, c in listed]

    @cached_property
    def constraints_on(self) -> dict[str, list[ConstraintView]]:
        found = defaultdict(list)
        for constraint in self.constraints:
            for name in constraint.scope:
                found[name].append(constraint)
        return found

    def _declared(self, x: int) -> list[Value]:
        if x not in self._listed:
            self._p.run.control.checkpoint()
            variable, first = self._network.variables[x], self._p.offsets[x]
            values = [Value(variable.name, plain(a)) for a in variable.domain]
            self._numbers.update((v, first + a) for a, v in enumerate(values))
            self._listed[x] = values
        return self._listed[x]


def _operator(combine: Callable[[int, int], int]) -> Callable[["ValueSet", Any], "ValueSet"]:
    def method(self: "ValueSet", other: Any) -> "ValueSet":
        if not isinstance(other, Iterable):
            return NotImplemented  # type: ignore[no-any-return]
        return ValueSet(self._names, combine(self._bits, self._names.bits(other)))

    return method


class ValueSet(Set[Value]):
    """A set of values that never changes. Two are combined or compared many values at a time."""

    def __init__(self, names: Names, bits: int) -> None:
        self._names, self._bits = names, bits

    __and__ = __rand__ = _operator(and_)
    __or__ = __ror__ = _operator(or_)
    __xor__ = __rxor__ = _operator(xor)
    __sub__ = _operator(lambda own, other: own & ~other)
    __rsub__ = _operator(lambda own, other: other & ~own)

    def of(self, variable: str) -> list[Value]:
        """Those of one variable, in order."""
        return self._names.values_in(self._names.words(self._bits), self._names.index(variable))

    def __len__(self) -> int:
        return self._bits.bit_count()

    def __bool__(self) -> bool:
        return bool(self._bits)

    def __iter__(self) -> Iterator[Value]:
        return iter(self._names.all_values_in(self._names.words(self._bits)))

    def __contains__(self, value: object) -> bool:
        try:
            return bool(self._bits & self._names.bits([value]))
        except (TypeError, ValueError):
            return False

    def __le__(self, other: Any) -> bool:
        return not self - other if isinstance(other, ValueSet) else super().__le__(other)

    def __ge__(self, other: Any) -> bool:
        return other <= self if isinstance(other, ValueSet) else super().__ge__(other)

    def __repr__(self) -> str:
        return f"{{{', '.join(map(repr, self))}}}"
