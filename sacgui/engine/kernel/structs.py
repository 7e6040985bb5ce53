"""Records of integers and arrays that Python and the kernel both use by field name."""

import ctypes
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

Longs: TypeAlias = NDArray[np.int64]
Ints: TypeAlias = NDArray[np.int32]
Bytes: TypeAlias = NDArray[np.uint8]

ELEMENTS: dict[object, np.dtype[Any]] = {
    Longs: np.dtype(np.int64),
    Ints: np.dtype(np.int32),
    Bytes: np.dtype(np.uint8),
}
"""The array types. In the kernel each is a pointer to its first element."""

VECTOR = 8
"""Words in a vector."""

_HUGE_PAGE = 2**18


def address(array: NDArray[Any], element: np.dtype[Any]) -> int:
    """Where an array starts, once it is known to be what the kernel expects."""
    if array.dtype != element or not array.flags.c_contiguous:
        raise TypeError(f"the kernel needs a contiguous {element} array, not {array.dtype}")
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))
    except (TypeError, ValueError):  # It is read-only, or empty. This way is several times slower.
        return array.ctypes.data


def vectors(count: int) -> Longs:
    """Zeroed words for `count` vectors, none of which straddles a cache line."""
    return _aligned(np.zeros((count + 1) * VECTOR, dtype=np.int64), count * VECTOR, VECTOR)


def unwritten_vectors(count: int) -> Longs:
    """`vectors`, not zeroed. Many start at a huge page, which the system supplies all at once."""
    boundary = _HUGE_PAGE if count * VECTOR >= _HUGE_PAGE else VECTOR
    spare = boundary + 512  # numpy asks for huge pages from its array's second small page on.
    block = np.empty(count * VECTOR + spare, dtype=np.int64)
    return _aligned(block[512:], count * VECTOR, boundary)


def _aligned(block: Longs, words: int, boundary: int) -> Longs:
    skip = -address(block, block.dtype) // 8 % boundary
    return block[skip : skip + words]


class Struct:
    """Subclasses annotate their fields as `int`, `Longs`, `Ints` or `Bytes`.

    Each field is one 64-bit cell, at first zero. The kernel may assign only the integers. The
    arrays' lengths, for the checked build, lie before the cells and in the opposite order.
    """

    fields: ClassVar[dict[str, object]] = {}

    def __init_subclass__(cls) -> None:
        cls.fields = {**cls.fields, **cls.__annotations__}
        for cell, (name, hint) in enumerate(cls.fields.items()):
            field = _integer(cell) if hint is int else _array(cell, name, ELEMENTS[hint])
            setattr(cls, name, field)

    def __init__(self, **values: int | NDArray[Any]) -> None:
        # The spare cells keep two threads' structs off one cache line.
        count = len(self.fields)
        self._lengths = (ctypes.c_int64 * (2 * count + 2 * VECTOR))()
        self._cells = (ctypes.c_int64 * count).from_buffer(self._lengths, 8 * count)
        self._arrays: dict[str, NDArray[Any]] = {}
        self._pointer = ctypes.c_void_p(ctypes.addressof(self._cells))
        self.set(**values)

    @classmethod
    def from_param(cls, given: object) -> ctypes.c_void_p:
        """How ctypes passes a struct to the kernel."""
        if not isinstance(given, cls):
            raise TypeError(f"the kernel needs a {cls.__name__}, not a {type(given).__name__}")
        return given._pointer

    def set(self, **values: int | NDArray[Any]) -> None:
        for name, value in values.items():
            if name not in self.fields:
                raise AttributeError(name)
            setattr(self, name, value)

    def share(self, other: "Struct", base: type["Struct"]) -> None:
        """Take from another struct the fields of a common base class, sharing the arrays."""
        if not (isinstance(self, base) and isinstance(other, base)):
            raise TypeError(f"both structs must be a {base.__name__}")
        size = 8 * len(base.fields)
        target, source = (ctypes.addressof(struct._cells) - size for struct in (self, other))
        ctypes.memmove(target, source, 2 * size)
        self._arrays.update((name, a) for name, a in other._arrays.items() if name in base.fields)


def _integer(cell: int) -> property:
    def read(struct: Struct) -> int:
        value: int = struct._cells[cell]
        return value

    def write(struct: Struct, value: int) -> None:
        struct._cells[cell] = value

    return property(read, write)


def _array(cell: int, name: str, element: np.dtype[Any]) -> property:
    def write(struct: Struct, array: NDArray[Any]) -> None:
        struct._cells[cell] = address(array, element)
        struct._lengths[len(struct.fields) - 1 - cell] = array.size
        struct._arrays[name] = array

    return property(lambda struct: struct._arrays[name], write)
