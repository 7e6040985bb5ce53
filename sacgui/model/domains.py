"""Values and the sets of them that variables range over.

Every value is a 64-bit code, so that tables and domains are plain arrays. An integer is its own
code. A symbol's code lies above every integer and follows from its name alone.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sacgui.model.errors import InputError
from sacgui.model.integers import longs
from sacgui.model.lazy import lazy

Codes = NDArray[np.int64]

MAX_INTEGER = 2**62 - 1
"""No integer of a network is larger than this in magnitude."""

STAR = -(2**63)
"""In a table, any value."""


class Symbol(int):
    """A symbolic value such as `red`. It compares as its code and prints as its name."""

    name: str

    def __new__(cls, name: str) -> Symbol:
        import hashlib  # It is slow to import, and most networks have no symbols.

        digest = hashlib.blake2b(name.encode(), digest_size=8).digest()
        symbol = super().__new__(cls, MAX_INTEGER + 1 + (int.from_bytes(digest) >> 3))
        symbol.name = name
        return symbol

    def __reduce__(self) -> tuple[type[Symbol], tuple[str]]:
        return Symbol, (self.name,)

    def __repr__(self) -> str:
        return self.name


def plain(value: int) -> int | str:
    """A value as users' programs and JSON see it: an int, or a symbol's name."""
    return value.name if isinstance(value, Symbol) else int(value)


class Domain:
    """Integers in increasing order, or symbols in the order given."""

    def __init__(self, values: Iterable[int | str] | Codes) -> None:
        self.symbols: tuple[Symbol, ...] = ()
        if isinstance(values, np.ndarray):
            codes = _sorted_codes(values)
        elif type(values) is range and values.step == 1 and values:
            _check_integers(values[0], values[-1])
            codes = np.arange(values.start, values.stop, dtype=np.int64)
        elif _INTEGER.issuperset(map(type, items := list(values))):
            codes = _sorted_integers(items)
        elif any(isinstance(item, str | Symbol) for item in items):
            self.symbols = _symbols(items)
            codes = longs(self.symbols)
        else:
            codes = _sorted_codes(np.array(items))
        codes.setflags(write=False)
        self.codes: Codes = codes
        self.size = size = len(codes)
        self.bounds: tuple[int, int] = (codes.item(0), codes.item(-1)) if size else (0, 0)
        """The least and the greatest code; zeros for an empty domain."""
        if self.symbols:
            self.bounds = min(self.symbols), max(self.symbols)
        self.magnitude = max(-self.bounds[0], self.bounds[1])
        """The greatest absolute value of a code."""
        self.is_boolean = self.bounds == (0, 1)
        self.is_range = not self.symbols and self.bounds[1] - self.bounds[0] + 1 == size
        """Whether the values are consecutive integers."""
        self._hash = hash(self.bounds if self.is_range else codes.tobytes())

    @lazy
    def values(self) -> tuple[int, ...]:
        """The values, as ints or Symbols."""
        return self.symbols or tuple(self.codes.tolist())

    @lazy
    def _order(self) -> NDArray[np.intp]:
        return np.argsort(self.codes)

    def positions(self, codes: Codes) -> NDArray[np.intp]:
        """Where each code stands in the domain, or -1."""
        if not len(self):
            return np.full(codes.shape, -1, dtype=np.intp)
        if self.is_range:
            low, high = self.bounds
            return np.where((codes >= low) & (codes <= high), codes - low, -1)
        ranks = np.searchsorted(self.codes, codes, sorter=self._order)
        found = self._order[np.minimum(ranks, len(self) - 1)]
        return np.where(self.codes[found] == codes, found, -1)

    def position(self, value: int | str) -> int:
        """Where a value, or the symbol with that name, stands in the domain, or -1."""
        if self.is_range and type(value) is int:
            return value - self.bounds[0] if self.bounds[0] <= value <= self.bounds[1] else -1
        code = Symbol(value) if isinstance(value, str) else value
        if not isinstance(code, Symbol) and abs(code) > MAX_INTEGER:
            return -1
        if self.symbols:
            return int(self.positions(np.array([code], dtype=np.int64))[0])
        rank = bisect_left(codes := self.codes.data, code)
        return rank if rank < self.size and codes[rank] == code else -1

    def subset(self, keep: NDArray[np.bool_]) -> Domain:
        """The values whose position is marked."""
        if keep.all():
            return self
        if self.symbols:
            return Domain(symbol for symbol, kept in zip(self.symbols, keep, strict=True) if kept)
        return Domain(self.codes[keep])

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[int]:
        return iter(self.values)

    def __getitem__(self, position: int) -> int:
        return self.symbols[position] if self.symbols else int(self.codes[position])

    def __contains__(self, value: int | str) -> bool:
        return self.position(value) >= 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Domain) or (self.size, self.bounds) != (other.size, other.bounds):
            return False
        return self.is_range or self.codes.tobytes() == other.codes.tobytes()

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type[Domain], tuple[tuple[Symbol, ...] | Codes]]:
        return Domain, (self.symbols or self.codes,)

    def __repr__(self) -> str:
        return f"Domain({[plain(value) for value in self]})"


_FEW = 512
"""Python sorts so many values in less time than numpy takes on its first call."""

_INTEGER = frozenset({int})
_NOT_A_VALUE = f"a domain holds symbols, or whole numbers within ±{MAX_INTEGER:,}"


def _check_integers(least: int = 0, greatest: int = 0) -> None:
    if least < -MAX_INTEGER or greatest > MAX_INTEGER:
        raise InputError(_NOT_A_VALUE)


def _sorted_integers(items: Iterable[Any]) -> Codes:
    numbers = sorted(set(items))
    _check_integers(*numbers[:1], *numbers[-1:])
    return longs(numbers)


def _sorted_codes(values: NDArray[Any]) -> Codes:
    if values.size and values.dtype.kind not in "iub":
        raise InputError(_NOT_A_VALUE)
    if len(values) <= _FEW:
        return _sorted_integers(values.tolist())
    ordered = np.sort(values)
    _check_integers(*ordered[:1].tolist(), *ordered[-1:].tolist())
    codes = ordered.astype(np.int64, copy=False)
    repeats = np.flatnonzero(codes[1:] == codes[:-1])
    return np.delete(codes, repeats) if len(repeats) else codes


def _symbols(items: list[int | str]) -> tuple[Symbol, ...]:
    if not all(isinstance(item, str | Symbol) for item in items):
        raise InputError("a domain cannot mix numbers and symbols")
    return tuple(Symbol(name) for name in dict.fromkeys(map(str, items)))
