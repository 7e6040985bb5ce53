"""Says what a variable is, or must be, in as few words as its values allow."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from sacgui.model.domains import Symbol
from sacgui.model.expressions import Term
from sacgui.model.network import Array, Network
from sacgui.model.notation import infix
from sacgui.model.titles import first_pieces, slices_text

_FEW = 4
"""So many values are listed one by one."""
_MOST_LISTED, _MOST_FACTS = 8, 24
SMALL_DOMAIN = 12
"""A larger domain is spoken of by its bounds, where that is exact."""


def in_words(items: Sequence[str], conjunction: str = "and", most: int = _MOST_LISTED) -> str:
    """Such as "1, 2 and 3". A long list is cut short."""
    if len(items) > most:
        items = [*items[: most - 2], f"{len(items) - most + 2:,} more"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if items[1:] else "".join(items)


def joined(clauses: Sequence[str]) -> str:
    """As `in_words`, with a comma before the last clause if some clause has a list of its own."""
    if clauses[1:] and any(" and " in clause or " or " in clause for clause in clauses):
        return f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
    return in_words(clauses)


def values_text(values: Iterable[int], conjunction: str = "or") -> str:
    """Such as "1, 4 or 6", or with ranges, "1..20 or 25"."""
    listed = list(values)
    if any(isinstance(value, Symbol) for value in listed):
        return in_words(sorted(map(repr, listed)), conjunction)
    runs: list[list[int]] = []
    for value in sorted(listed):
        if runs and runs[-1][1] == value - 1:
            runs[-1][1] = value
        else:
            runs.append([value, value])
    items = [
        str(item)
        for low, high in runs
        for item in ([f"{low}..{high}"] if high - low >= _FEW else range(low, high + 1))
    ]
    if len(items) > _MOST_LISTED:
        shown = items[: _MOST_LISTED - 2]
        last = int(shown[-1].rpartition("..")[2])
        items = [*shown, f"{sum(value > last for value in listed):,} other values"]
    return in_words(items, conjunction)


def fact(before: Sequence[int], after: Sequence[int], by_bounds: bool | None) -> tuple[bool, str]:
    """Whether the variable is, or is not, what the text says. The values are in domain order.

    `by_bounds` prefers "at least 3" to "not 1 or 2", or the reverse. None leaves it to the sizes.
    """
    kept = set(after)
    lost = [value for value in before if value not in kept]
    if len(after) == 1 or not lost:
        return True, _among(after)
    if by_bounds is None:
        by_bounds = len(lost) > 2 or len(before) > SMALL_DOMAIN
    if (by_bounds or len(lost) > _FEW) and not isinstance(after[0], Symbol):
        low, high = after[0], after[-1]
        if lost[-1] < low:
            return True, f"at least {low}"
        if lost[0] > high:
            return True, f"at most {high}"
        if len(after) > _FEW and not any(low < value < high for value in lost):
            return True, f"between {low} and {high}"
    is_shorter = _items(after) <= _items(lost) + (len(lost) > 2)
    return (True, _among(after)) if is_shorter else (False, _among(lost))


def _items(values: Sequence[int]) -> int:
    """About how many items it takes to list them."""
    return min(len(values), _FEW + sum(b != a + 1 for a, b in pairwise(values)))


def _among(values: Sequence[int]) -> str:
    text = values_text(values)
    return f"in {text}" if ".." in text and " " not in text else text


def is_text(before: Sequence[int], after: Sequence[int], by_bounds: bool | None = None) -> str:
    """Such as "is 5", "is at least 3" or "is not 2 or 4"."""
    positive, text = fact(before, after, by_bounds)
    return f"is {text}" if positive else f"is not {text}"


def must_text(
    before: Sequence[int],
    after: Sequence[int],
    by_bounds: bool | None = None,
    is_start: bool = False,
) -> str:
    """Such as "must be 5" or "cannot be 2"; for the start of a task, "starts at 3 or later"."""
    if not after:
        return "has no value left"
    positive, text = fact(before, after, by_bounds)
    if not is_start or text.startswith("in "):
        return f"must be {text}" if positive else f"cannot be {text}"
    if text.startswith("at least"):
        return f"starts at {after[0]} or later"
    if text.startswith("at most"):
        return f"starts at {after[-1]} or earlier"
    if text.startswith("between"):
        return f"starts {text}"
    return f"starts at {text}" if positive else f"cannot start at {text}"


def clauses(pairs: Iterable[tuple[str, str]], network: Network) -> list[str]:
    """Joins the variables of which the same is said: "a and b cannot be 3"."""
    groups: dict[str, list[str]] = {}
    for name, predicate in pairs:
        groups.setdefault(predicate, []).append(name)
    return [
        f"{terms_text(names, network.arrays)} {_plural(predicate) if names[1:] else predicate}"
        for predicate, names in groups.items()
    ]


def terms_text(terms: Sequence[Term], arrays: Sequence[Array]) -> str:
    """Many are written as slices where they can be: "x[1][1..7]"."""
    if len(terms) < _FEW:
        return in_words(list(map(infix, terms)))
    pieces = slices_text(terms, arrays)
    if len(pieces) > _MOST_LISTED:
        return first_pieces(pieces, _MOST_LISTED - 2)
    return in_words([text for text, _ in pieces])


def _plural(predicate: str) -> str:
    verb, _, rest = predicate.partition(" ")
    return f"{ {'is': 'are', 'has': 'have', 'starts': 'start'}.get(verb, verb) } {rest}"


def facts_in_words(network: Network, removed: Sequence[int]) -> str:
    """What is left of the declared domains once these values are gone."""
    numbers = np.array(removed)
    owners, pairs = np.searchsorted(network.offsets, numbers, side="right") - 1, []
    for x in np.unique(owners).tolist():
        variable, keep = network.variables[x], np.ones(len(network.variables[x].domain), dtype=bool)
        keep[numbers[owners == x] - network.offsets[x]] = False
        left = variable.domain.subset(keep).values
        text = is_text(variable.domain.values, left) if left else "has no value left"
        pairs.append((variable.name, text))
    listed = clauses(pairs, network)
    if (more := len(listed) - _MOST_FACTS) > 1:
        listed = [*listed[:_MOST_FACTS], f"and {more:,} more such facts"]
    return "; ".join(listed)
