"""Records of integers and arrays that Python and the kernel both use by field name."""

import ctypes
import mmap
from array import array as python_array
from operator import mul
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

_BYTE = ELEMENTS[Bytes]

_HUGE_BYTES = 2**22

VECTOR = 8
"""Words in a vector."""


_DATA_POINTER = object.__basicsize__
"""In numpy's binary interface, an array's pointer to its elements follows the object's header."""

_pointer_at = ctypes.c_void_p.from_address


def pointer(element: np.dtype[Any], array: NDArray[Any]) -> ctypes.c_void_p:
    """Where an array starts, once it is known to be what the kernel expects."""
    if isinstance(array, np.ndarray) and array.dtype == element and array.flags.c_contiguous:
        return _pointer_at(id(array) + _DATA_POINTER)  # `array.ctypes` takes ten times as long.
    given = array.dtype if isinstance(array, np.ndarray) else type(array).__name__
    raise TypeError(f"the kernel needs a contiguous {element} array, not {given}")


def address(array: NDArray[Any], element: np.dtype[Any]) -> int:
    return pointer(element, array).value or 0


def vectors(count: int) -> Longs:
    """Zeroed words for `count` vectors, none of which straddles a cache line."""
    return _aligned(np.zeros((count + 1) * VECTOR, dtype=np.int64), count * VECTOR)


def unwritten(count: int, element: np.dtype[Any]) -> NDArray[Any]:
    """An array that is not zeroed, so that the system supplies only the pages that are used.

    For a large one numpy asks for huge pages, which can take longer to zero than a run takes.
    """
    if count * element.itemsize < _HUGE_BYTES:
        return np.empty(count, element)
    try:
        block = mmap.mmap(-1, count * element.itemsize, access=mmap.ACCESS_COPY)
    except OSError as error:
        raise MemoryError from error
    return np.frombuffer(block, element)


def unwritten_vectors(count: int) -> Longs:
    return _aligned(unwritten((count + 1) * VECTOR, ELEMENTS[Longs]), count * VECTOR)


def _aligned(block: Longs, words: int) -> Longs:
    skip = -address(block, block.dtype) // 8 % VECTOR
    return block[skip : skip + words]


class Struct:
    """Subclasses annotate their fields as `int`, `Longs`, `Ints` or `Bytes`.

    Each field is one 64-bit cell, at first zero. The kernel may assign only the integers. The
    arrays' lengths, for the checked build, lie before the cells and in the opposite order.
    """

    fields: ClassVar[dict[str, object]] = {}

    _slots: ClassVar[dict[str, tuple[int, int, np.dtype[Any], int]]]
    """For each array, the cells of its address and length, its element, and the bytes of one."""

    _widths: ClassVar[dict[str, int]]

    def __init_subclass__(cls) -> None:
        cls.fields, cls._slots = {**cls.fields, **cls.__annotations__}, {}
        count = len(cls.fields)
        for cell, (name, hint) in enumerate(cls.fields.items()):
            if hint is int:
                setattr(cls, name, _integer(count + cell))
            else:
                element = ELEMENTS[hint]
                cls._slots[name] = count + cell, count - 1 - cell, element, element.itemsize
                setattr(cls, name, _array(name, *cls._slots[name][:3]))
        cls._widths = {name: slot[3] for name, slot in cls._slots.items()}

    def __init__(self, **values: int | NDArray[Any]) -> None:
        # The spare cells keep two threads' structs off one cache line.
        count = len(self.fields)
        self._cells = python_array("q", bytes(16 * (count + VECTOR)))
        self._arrays: dict[str, Any] = {}
        """Each array; or, until it is first read, a tuple that holds the block that it lies in."""
        self._pointer = ctypes.c_void_p(self._cells.buffer_info()[0] + 8 * count)
        if values:
            self.set(**values)

    @classmethod
    def from_param(cls, given: object) -> ctypes.c_void_p:
        """How ctypes passes a struct to the kernel."""
        if not isinstance(given, cls):
            raise TypeError(f"the kernel needs a {cls.__name__}, not a {type(given).__name__}")
        return given._pointer

    def set(self, **values: Any) -> None:
        slots, cells = self._slots, self._cells
        for name, value in values.items():
            if name in slots:
                cell, length_cell, element, _ = slots[name]
                cells[cell] = pointer(element, value).value or 0
                cells[length_cell], self._arrays[name] = value.size, value
            elif name in self.fields:
                setattr(self, name, value)
            else:
                raise AttributeError(name)

    def allocate(self, **lengths: int) -> None:
        """Give some fields zeroed arrays, which lie in one block and each start on a cache line."""
        slots, cells = self._slots, self._cells
        size = sum(map(mul, lengths.values(), map(self._widths.__getitem__, lengths)))
        block = np.zeros(size + 64 * len(lengths), _BYTE)
        end = _pointer_at(id(block) + _DATA_POINTER).value or 0
        for name, length in lengths.items():
            cell, length_cell, _, width = slots[name]
            cells[cell], cells[length_cell] = (start := end + 63 & -64), length
            end = start + length * width
        self._arrays.update(dict.fromkeys(lengths, (block,)))

    def share(self, other: "Struct", base: type["Struct"]) -> None:
        """Take from another struct the fields of a common base class, sharing the arrays."""
        if not (isinstance(self, base) and isinstance(other, base)):
            raise TypeError(f"both structs must be a {base.__name__}")
        size, here, there = len(base.fields), len(self.fields), len(other.fields)
        self._cells[here - size : here + size] = other._cells[there - size : there + size]
        theirs = other._arrays
        if type(other) is not base:
            theirs = {name: theirs[name] for name in base._slots if name in theirs}
        self._arrays.update(theirs)


def _integer(cell: int) -> property:
    def read(struct: Struct) -> int:
        value: int = struct._cells[cell]
        return value

    def write(struct: Struct, value: int) -> None:
        struct._cells[cell] = value

    return property(read, write)


def _array(name: str, cell: int, length_cell: int, element: np.dtype[Any]) -> property:
    def read(struct: Struct) -> Any:
        if type(array := struct._arrays[name]) is tuple:
            (block,), cells = array, struct._cells
            start = cells[cell] - (_pointer_at(id(block) + _DATA_POINTER).value or 0)
            array = struct._arrays[name] = np.ndarray(cells[length_cell], element, block, start)
        return array

    def write(struct: Struct, array: NDArray[Any]) -> None:
        struct._cells[cell], struct._cells[length_cell] = address(array, element), array.size
        struct._arrays[name] = array

    return property(read, write)
