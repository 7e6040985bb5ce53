"""Cuts a set down to a minimal one. Explanations and conflicts both use this."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def minimal_subset(
    candidates: Sequence[T],
    suffices: Callable[[list[T]], bool],
    reduced: Callable[[list[T], list[T]], list[T]] | None = None,
) -> list[T]:
    """A subset that suffices, and no longer does once any one member is dropped.

    The candidates must suffice together, and so must every superset of a set that suffices. They
    are dropped from the end, so the earlier ones are preferred. The number dropped at once doubles
    while the rest suffice, and halves when they do not.

    `reduced(needed, undecided)` is called at the start and after each successful drop. It returns
    the undecided ones, perhaps in a better order, or without some that it knows to be spare.
    """
    needed: list[T] = []
    undecided = reduced(needed, list(candidates)) if reduced else list(candidates)
    stride = len(undecided) // 2
    while undecided:
        stride = max(1, min(stride, len(undecided) // 2))
        if suffices(needed + undecided[:-stride]):
            del undecided[-stride:]
            undecided = reduced(needed, undecided) if reduced else undecided
            stride *= 2
        elif stride == 1:
            needed.append(undecided.pop())
        else:
            stride //= 2
    return needed[::-1]
