"""A propagator's data, with named fields, for the Python that writes it and the kernel that reads.

A packed layout is a block of words: a header with a cell for each field, then the arrays. An
integer's cell holds it. An array's holds where it starts and, in the upper half, its length.
"""

# mypy: disable-error-code="empty-body"

import struct
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, ClassVar, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sacgui.engine.kernel.dialect import primitive
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs
from sacgui.model.integers import INT32, INT64

Vectors: TypeAlias = Annotated[Longs, "aligned"]
"""Words that start on a cache line."""

Scratch: TypeAlias = Annotated[Longs, "scratch"]
"""Working words of the calling thread. They hold anything when a call starts. A vector's worth or
more starts on a cache line."""

Hints: TypeAlias = Annotated[Longs, "hints"]
"""Words that a thread keeps between calls, at first zero. They are checked, and never restored."""

MAX_WORDS = 2**31


class Block(NamedTuple):
    """A packed layout, which is read-only, and how many words of scratch and of hints it needs."""

    words: Longs
    scratch: int
    hints: int


new_block: Callable[[tuple[Longs, int, int]], Block] = partial(tuple.__new__, Block)
"""`Block(*fields)`, in half the time."""


class Layout:
    """Subclasses annotate their fields as int, Longs, Ints, Vectors, Scratch or Hints.

    A subclass of another layout has that one's fields first, and passes for it.
    """

    fields: ClassVar[dict[str, object]] = {}

    _cells: ClassVar[dict[str, int]]
    _arrays: ClassVar[list[tuple[int, object]]]
    """The cell and the type of each field that is not an integer."""

    def __init_subclass__(cls) -> None:
        cls.fields = {**cls.fields, **cls.__annotations__}
        cls._cells = {name: cell for cell, name in enumerate(cls.fields)}
        cls._arrays = [each for each in enumerate(cls.fields.values()) if each[1] is not int]

    @classmethod
    def pack(cls, **values: ArrayLike) -> Block:
        """Give each field its content; or, for Scratch and Hints, its number of words."""
        try:
            header: list[Any] = [*map(values.pop, cls.fields)]
        except KeyError:
            header = []
        if values or len(header) < len(cls.fields):
            raise TypeError(f"{cls.__name__} has the fields {', '.join(cls.fields)}")
        parts: list[Any] = [b""]
        end, scratch, hints = len(header), 0, 0
        for cell, hint in cls._arrays:
            value = header[cell]
            if hint is Scratch:
                if value >= VECTOR:
                    scratch += -scratch % VECTOR
                header[cell] = scratch | value << 32
                scratch += value
            elif hint is Hints:
                header[cell] = hints | value << 32
                hints += value
            else:
                if hint is Vectors:
                    parts.append(bytes(-end % VECTOR * 8))
                    end += -end % VECTOR
                content, length = _content(value, hint is Ints)
                header[cell] = end | length << 32
                parts.append(content)
                if hint is Ints:
                    if length & 1:
                        parts.append(b"\0\0\0\0")
                    length = length + 1 >> 1
                end += length
        if max(2 * end, scratch, hints) >= MAX_WORDS:
            raise MemoryError
        parts[0] = struct.pack(f"{len(header)}q", *map(int, header))
        return new_block((np.frombuffer(b"".join(parts), INT64), int(scratch), int(hints)))

    @classmethod
    def cell(cls, name: str) -> int:
        """Where an integer field is in a packed block."""
        return cls._cells[name]

    @classmethod
    def where(cls, block: Block, name: str) -> int:
        """Where an array field starts in a packed block."""
        return int(block.words.item(cls._cells[name])) % 2**32


def _content(numbers: Any, narrow: bool) -> tuple[Any, int]:
    """Some numbers as a buffer of 32-bit or 64-bit integers, and how many they are."""
    if type(numbers) is list or type(numbers) is tuple:
        if not numbers:
            return b"", 0
        try:
            return struct.pack(f"{len(numbers)}{'i' if narrow else 'q'}", *numbers), len(numbers)
        except (struct.error, TypeError):  # Only numpy converts rows, and its own truth values.
            pass
    array = np.ascontiguousarray(numbers, INT32 if narrow else INT64).ravel()
    return array, len(array)


@primitive
def view(data: Longs, scratch: Longs, hints: Longs) -> Any:
    """A packed block with a thread's words for it, as whichever Layout the caller expects."""


@primitive
def call_propagator(address: int, state: Any, propagator: int, layout: Any) -> int:
    """Call the routine `(State, int, Layout) -> int` that lies at an address."""
