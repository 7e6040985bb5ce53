"""Lists of integers as arrays, in a third of the time that `np.array` takes."""

import struct
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

INT32, INT64 = np.dtype(np.int32), np.dtype(np.int64)


def longs(numbers: Collection[Any]) -> NDArray[np.int64]:
    """The array is read-only."""
    return np.frombuffer(struct.pack(f"{len(numbers)}q", *numbers), INT64)


def ints(numbers: Collection[Any]) -> NDArray[np.int32]:
    """The array is read-only."""
    return np.frombuffer(struct.pack(f"{len(numbers)}i", *numbers), INT32)


def joined(arrays: Iterable[Any]) -> NDArray[np.int64]:
    """Contiguous arrays of 64-bit integers, one after another. The result is read-only."""
    return np.frombuffer(b"".join(arrays), INT64)


def identities(objects: Collection[object]) -> NDArray[np.int64]:
    """The `id` of each. An array of objects holds just those."""
    return np.frombuffer(np.fromiter(objects, object, len(objects)).tobytes(), INT64)
