"""The cells of an array."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from sacgui.model.errors import InputError


class Cells(list[Any]):
    """Nested lists that also take an index for each dimension: `x[1, 2]`, `x[:, 0]`."""

    def __getitem__(self, key: Any) -> Any:
        first, *rest = key if isinstance(key, tuple) else (key,)
        if not isinstance(first, slice) and not hasattr(first, "__index__"):
            raise TypeError(f"an array's index is a whole number or a slice, not {first!r}")
        found = super().__getitem__(first)
        if isinstance(first, slice):
            return Cells(_within(item, rest) for item in found)
        return _within(found, rest)

    @property
    def flat(self) -> Cells:
        """All the cells in one list, row by row."""
        return Cells(flattened(self))

    def __reduce__(self) -> tuple[type[list[Any]], tuple[list[Any]]]:
        """It is pickled as plain lists, so that stored data needs no sacgui."""
        return list, (list(self),)

    def __copy__(self) -> Cells:
        return Cells(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> Cells:
        return Cells(deepcopy(item, memo) for item in self)


def _within(item: Any, indexes: list[Any]) -> Any:
    if not indexes:
        return item
    if not isinstance(item, list):
        raise IndexError("there are more indexes than the array has dimensions")
    return (item if isinstance(item, Cells) else Cells(item))[tuple(indexes)]


def flattened(items: Iterable[Any]) -> Iterator[Any]:
    """The items, with those of each nested list in its place."""
    if not isinstance(items, Iterable):
        raise InputError(f"expected a list, found {items!r}")
    for item in items:
        if isinstance(item, list):
            yield from flattened(item)
        else:
            yield item
