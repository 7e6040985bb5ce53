"""Bit operations on words, and on vectors of eight, which LLVM fits to the processor.

Words are signed, because Numba turns a mix of signed and unsigned integers into floats.
"""

# mypy: disable-error-code="empty-body"

from collections.abc import Iterator

from sacgui.engine.kernel.dialect import inline, primitive
from sacgui.engine.kernel.structs import Ints, Longs


class Vector:
    """Eight words. The operators work word by word."""

    def __and__(self, other: "Vector") -> "Vector": ...
    def __or__(self, other: "Vector") -> "Vector": ...
    def __xor__(self, other: "Vector") -> "Vector": ...
    def __add__(self, other: "Vector") -> "Vector": ...
    def __sub__(self, other: "Vector") -> "Vector": ...
    def __mul__(self, other: "Vector") -> "Vector": ...


@primitive
def popcount(word: int) -> int: ...


@primitive
def lowest(word: int) -> int:
    """The position of the lowest set bit."""


@primitive
def highest(word: int) -> int:
    """The position of the highest set bit."""


@primitive
def bits(word: int) -> Iterator[int]:
    """The positions of the set bits, from the lowest. Only for a `for` loop."""


@primitive
def shift_down(word: int, count: int) -> int:
    """A right shift that brings in zeros."""


@primitive
def rotate(word: int, count: int) -> int:
    """Move bits up, the highest coming round to the lowest."""


@primitive
def funnel(high: int, low: int, count: int) -> int:
    """The 64 bits from bit `count % 64` on, of two words laid end to end."""


@primitive
def quotient(x: int, y: int) -> int:
    """Division that truncates toward zero. `y` is not 0."""


@primitive
def poll(flag: Longs) -> int:
    """Read a word that another thread writes."""


@primitive
def publish(cell: Longs, word: int) -> None:
    """Write a word for another thread, which will also see all that was written before it."""


@primitive
def observe(cell: Longs) -> int:
    """Read a word that another thread publishes."""


@primitive
def broadcast(word: int) -> Vector: ...


@primitive
def load(words: Longs) -> Vector: ...


@primitive
def store(words: Longs, vector: Vector) -> None: ...


@primitive
def gather(words: Longs, indexes: Ints) -> Vector: ...


@primitive
def word_of(vector: Vector, index: int) -> int: ...


@primitive
def permute(vector: Vector, slots: Vector) -> Vector:
    """The vector's words at some slots, which are taken modulo 8."""


@primitive
def funnel_each(high: Vector, low: Vector, count: int) -> Vector:
    """The top 64 bits of each two words laid end to end, once moved up by `count % 64`."""


@primitive
def nonzero(vector: Vector) -> int:
    """A bit for each word that is not zero."""


@primitive
def only_slots(vector: Vector, slots: int) -> Vector:
    """The vector with zeros but in the slots that have a bit among the lowest eight."""


@primitive
def union_of(vector: Vector) -> int:
    """The bits that some word has."""


@primitive
def total_of(vector: Vector) -> int: ...


@primitive
def unless_tagged(vector: Vector, tags: Ints, tag: int) -> Vector:
    """The vector with zeros where `tags` holds `tag`."""


@primitive
def without(x: Vector, y: Vector) -> Vector:
    """The bits of x that are not in y."""


@primitive
def less(x: Vector, y: Vector) -> Vector:
    """1 where x < y, and 0 elsewhere."""


@primitive
def equal(x: Vector, y: Vector) -> Vector:
    """1 where x = y, and 0 elsewhere."""


@primitive
def choose(test: Vector, x: Vector, y: Vector) -> Vector:
    """x where the test is not zero, and y elsewhere."""


@inline
def greater_of(x: Vector, y: Vector) -> Vector:
    return choose(less(x, y), y, x)


@inline
def has_bit(words: Longs, position: int) -> bool:
    return bool(words[position >> 6] >> (position & 63) & 1)


@inline
def set_bit(words: Longs, position: int) -> None:
    words[position >> 6] |= 1 << (position & 63)


@inline
def clear_bit(words: Longs, position: int) -> None:
    words[position >> 6] &= ~(1 << (position & 63))


@inline
def span(word: int, first: int, last: int) -> int:
    """The bits of word number `word` whose positions lie in first..last, which reaches it."""
    return (-1 << max(first - word * 64, 0)) & shift_down(-1, max(word * 64 + 63 - last, 0))


@inline
def moved_up(low: int, high: int, shift: int, w: int) -> int:
    """Word w of two, moved up by fewer than 128 bits."""
    top = high << (shift & 63) | shift_down(shift_down(low, 1), ~shift & 63)
    bottom = low << (shift & 63)
    return (top if shift < 64 else bottom) if w else bottom * (shift < 64)


@inline
def moved_down(low: int, high: int, shift: int, w: int) -> int:
    top, bottom = shift_down(high, shift & 63), funnel(high, low, shift)
    return top * (shift < 64) if w else (bottom if shift < 64 else top)


@inline
def fill(words: Longs, count: int, word: int) -> None:
    for i in range(count):
        words[i] = word


@inline
def copy(target: Longs, source: Longs, count: int) -> None:
    for i in range(count):
        target[i] = source[i]
