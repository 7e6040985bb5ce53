"""Values and the sets of them that variables range over.

Every value is a 64-bit code, so that tables and domains are plain arrays. An integer is its own
code. A symbol's code lies above every integer and follows from its name alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sacgui.model.errors import InputError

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
        else:
            items = list(values)
            if any(isinstance(item, str | Symbol) for item in items):
                self.symbols = _symbols(items)
                codes = np.array(self.symbols, dtype=np.int64)
            else:
                codes = _sorted_codes(np.array(items))
        codes.flags.writeable = False
        self.codes: Codes = codes
        self._hash = hash(codes.tobytes())

    @cached_property
    def values(self) -> tuple[int, ...]:
        """The values, as ints or Symbols."""
        return self.symbols or tuple(self.codes.tolist())

    @cached_property
    def bounds(self) -> tuple[int, int]:
        """The least and the greatest code; zeros for an empty domain."""
        if self.symbols:
            return min(self.symbols), max(self.symbols)
        return (self[0], self[-1]) if len(self) else (0, 0)

    @cached_property
    def is_range(self) -> bool:
        """Whether the values are consecutive integers."""
        return not self.symbols and self.bounds[1] - self.bounds[0] + 1 == len(self)

    @cached_property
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
        code = Symbol(value) if isinstance(value, str) else value
        if not isinstance(code, Symbol) and abs(code) > MAX_INTEGER:
            return -1
        if self.is_range:
            return int(code) - self.bounds[0] if self.bounds[0] <= code <= self.bounds[1] else -1
        if self.symbols:
            return int(self.positions(np.array([code], dtype=np.int64))[0])
        rank = int(self.codes.searchsorted(int(code)))
        return rank if rank < len(self.codes) and self.codes[rank] == code else -1

    def subset(self, keep: NDArray[np.bool_]) -> Domain:
        """The values whose position is marked."""
        if keep.all():
            return self
        if self.symbols:
            return Domain(symbol for symbol, kept in zip(self.symbols, keep, strict=True) if kept)
        return Domain(self.codes[keep])

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[int]:
        return iter(self.values)

    def __getitem__(self, position: int) -> int:
        return self.symbols[position] if self.symbols else int(self.codes[position])

    def __contains__(self, value: int | str) -> bool:
        return self.position(value) >= 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Domain) and self.codes.tobytes() == other.codes.tobytes()

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type[Domain], tuple[tuple[Symbol, ...] | Codes]]:
        return Domain, (self.symbols or self.codes,)

    def __repr__(self) -> str:
        return f"Domain({[plain(value) for value in self]})"


def _sorted_codes(values: NDArray[np.generic]) -> Codes:
    if values.size and (
        values.dtype.kind not in "iub"
        or int(values.max()) > MAX_INTEGER
        or int(values.min()) < -MAX_INTEGER
    ):
        raise InputError(f"a domain holds symbols, or whole numbers within ±{MAX_INTEGER:,}")
    codes = np.sort(values.astype(np.int64))
    repeats = np.flatnonzero(codes[1:] == codes[:-1])
    return np.delete(codes, repeats) if len(repeats) else codes


def _symbols(items: list[int | str]) -> tuple[Symbol, ...]:
    if not all(isinstance(item, str | Symbol) for item in items):
        raise InputError("a domain cannot mix numbers and symbols")
    return tuple(Symbol(name) for name in dict.fromkeys(map(str, items)))
