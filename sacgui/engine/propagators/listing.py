"""Long tables with no stars, through a list of the tuples that each value appears in.

When one variable has few tuples left, those are gone through. Otherwise each value tries its
residue, the tuple that supported it last, before its list. Where the last variable is a function
of one or two others, such as their product, going through their live values may be quicker still.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.domains import (
    arity,
    capacity,
    domain,
    end_word,
    low_word,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import remove_marked
from sacgui.engine.kernel.routines.overlaps import mark_live
from sacgui.engine.kernel.routines.words import bits, clear_bit, has_bit, poll
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, FAILED, SLOW, State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, word_starts
from sacgui.model.domains import Domain
from sacgui.model.integers import longs

_LOOKUP = 4
"""The work of looking up a function's result. That of testing a tuple is 6 for each column."""

_MOST_CELLS_A_TUPLE = 16


class Listing(Layout):
    count: int
    tuples: Ints
    """Each as its positions."""
    first_value: Longs
    """The values of all the variables are numbered in a row. This is each variable's first."""
    first_entry: Ints
    """Of each value."""
    entries: Ints
    """Where a tuple starts in `tuples`."""
    used: Longs
    """How many of each variable's values are in some tuple."""
    is_function: int
    results: Ints
    """If so, the last variable's position for each choice of the others' positions, or -1."""
    first_word: Longs
    """Of each variable, in `unsupported`."""
    unsupported: Scratch
    """The values that no valid tuple has been seen to hold."""
    residue: Hints
    """For each value, where its residue starts, plus one."""


@inline
def _is_valid(s: State, scope: Ints, columns: int, row: Ints) -> bool:
    for i in range(columns):
        if not has_bit(at(s.dom, s.first_word[scope[i]]), row[i]):
            return False
    return True


@inline
def _scan_row(s: State, p: int, d: Listing, row: Ints) -> bool:
    """The last argument of a function, with any first one given. Whether it has a live result."""
    last, any_found = arity(s, p) - 1, 0
    y, z = scope_of(s, p)[last - 1], scope_of(s, p)[last]
    arguments, results = (
        at(d.unsupported, d.first_word[last - 1]),
        at(d.unsupported, d.first_word[last]),
    )
    for w in range(low_word(s, y), end_word(s, y)):
        found = 0
        for b in bits(domain(s, y)[w]):
            c = max(row[64 * w + b], 0)
            valid = has_bit(domain(s, z), c) & (row[64 * w + b] >= 0)
            results[c >> 6] &= ~(valid << (c & 63))
            found |= valid << b
        arguments[w] &= ~found
        any_found |= found
    s.work += _LOOKUP * s.size[y] + 6 * (end_word(s, y) - low_word(s, y))
    return any_found != 0


@routine
def _scan_arguments(s: State, p: int, d: Listing) -> None:
    if arity(s, p) == 2:
        _scan_row(s, p, d, d.results)
        return
    x, length = scope_of(s, p)[0], capacity(s, scope_of(s, p)[1])
    for w in range(low_word(s, x), end_word(s, x)):
        for a in bits(domain(s, x)[w]):
            d.unsupported[w] &= ~(_scan_row(s, p, d, at(d.results, (64 * w + a) * length)) << a)


@routine
def _scan(s: State, p: int, d: Listing, pivot: int) -> None:
    scope, columns = scope_of(s, p), arity(s, p)
    for w in range(low_word(s, scope[pivot]), end_word(s, scope[pivot])):
        for bit in bits(domain(s, scope[pivot])[w]):
            value = d.first_value[pivot] + 64 * w + bit
            for n in range(d.first_entry[value], d.first_entry[value + 1]):
                row = at(d.tuples, d.entries[n])
                if _is_valid(s, scope, columns, row):
                    for i in range(columns):
                        clear_bit(at(d.unsupported, d.first_word[i]), row[i])
            s.work += 5 + 6 * columns * (d.first_entry[value + 1] - d.first_entry[value])


@inline
def _seek(s: State, p: int, d: Listing, value: int) -> bool:
    scope, columns = scope_of(s, p), arity(s, p)
    if d.residue[value] and _is_valid(s, scope, columns, at(d.tuples, d.residue[value] - 1)):
        return True
    for n in range(d.first_entry[value], d.first_entry[value + 1]):
        row = at(d.tuples, d.entries[n])
        s.work += 8
        if _is_valid(s, scope, columns, row):
            for i in range(columns):
                d.residue[d.first_value[i] + row[i]] = d.entries[n] + 1
            return True
    return False


@routine
def propagate_listing(s: State, p: int, d: Listing) -> int:
    scope, columns = scope_of(s, p), arity(s, p)
    pivot, fewest, live, undecided = 0, d.count + 1, 0, 0
    for i in range(columns):
        x = scope[i]
        live += s.size[x]
        undecided += s.size[x] > 1
        tuples = d.count * s.size[x] // max(d.used[i], s.size[x])
        if s.size[x] == 1:
            value = d.first_value[i] + s.low[x]
            tuples = d.first_entry[value + 1] - d.first_entry[value]
        if tuples < fewest:
            pivot, fewest = i, tuples
    cells = s.size[scope[0]] * (s.size[scope[1]] if columns > 2 else 1)
    by_arguments = d.is_function and _LOOKUP * cells <= 6 * columns * min(fewest, 4 * live)
    if by_arguments or fewest <= 2 * live or s.size[scope[pivot]] == 1:
        for i in range(columns):
            mark_live(s, scope[i], at(d.unsupported, d.first_word[i]))
        if by_arguments:
            _scan_arguments(s, p, d)
        else:
            _scan(s, p, d, pivot)
        for i in range(columns):
            if not remove_marked(s, scope[i], at(d.unsupported, d.first_word[i]), 0, p):
                return FAILED
        return ENTAILED if undecided < 2 else CONSISTENT
    for i in range(columns):
        x = scope[i]
        for w in range(low_word(s, x), end_word(s, x)):
            s.marks[w] = 0
            for bit in bits(0 if poll(s.stop) else domain(s, x)[w]):
                s.marks[w] |= (not _seek(s, p, d, d.first_value[i] + 64 * w + bit)) << bit
        s.work += 5 * columns * s.size[x]
        if not remove_marked(s, x, s.marks, 0, p):
            return FAILED
    return CONSISTENT


LISTING = Kind(propagate_listing, "a search through lists of tuples")


@entry
def index_tuples(
    rows: Longs, count: int, columns: int, first_value: Longs, first_entry: Ints, entries: Ints
) -> None:
    """`first_entry` is zeros. It ends with a cell for each column's `used`."""
    values = first_value[columns]
    for start in range(0, count * columns, columns):
        for i in range(columns):
            first_entry[values + 1 + i] += not first_entry[first_value[i] + rows[start + i]]
            first_entry[first_value[i] + rows[start + i]] += 1
    for value in range(values):
        first_entry[value + 1] += first_entry[value]
    for start in range((count - 1) * columns, -1, -columns):
        for i in range(columns):
            first_entry[first_value[i] + rows[start + i]] -= 1
            entries[first_entry[first_value[i] + rows[start + i]]] = start


@entry
def tabulate_function(rows: Longs, count: int, columns: int, breadth: int, results: Ints) -> int:
    """Whether the last of up to three columns is a function of the others. `results` is all -1."""
    for start in range(0, count * columns, columns):
        cell = rows[start] if columns == 2 else rows[start] * breadth + rows[start + 1]
        if results[cell] >= 0:
            return False
        results[cell] = rows[start + columns - 1]
    return True


def listing(scope: tuple[str, ...], domains: Sequence[Domain], rows: Longs) -> Propagator:
    """Allows these tuples of positions, on two variables or more."""
    rows, sizes = np.ascontiguousarray(rows, np.int64), [domain.size for domain in domains]
    first_value, first_word = [0, *accumulate(sizes)], word_starts(domains)
    shape, values, cells = (len(rows), len(scope)), first_value[-1], math.prod(sizes[:-1])
    first_entry, entries = np.zeros(values + 1 + len(scope), np.int32), np.empty(shape, np.int32)
    kernel().index_tuples(rows, *shape, longs(first_value), first_entry, entries)
    is_function = len(scope) <= 3 and cells <= _MOST_CELLS_A_TUPLE * len(rows)
    results = np.empty(cells * is_function, np.int32)
    results.fill(-1)
    is_function = is_function and bool(kernel().tabulate_function(rows, *shape, sizes[1], results))
    block = Listing.pack(
        is_function=is_function,
        results=results if is_function else (),
        count=len(rows),
        tuples=rows,
        first_value=first_value,
        first_entry=first_entry[: values + 1],
        used=first_entry[values + 1 :],
        entries=entries,
        first_word=first_word,
        unsupported=first_word[-1],
        residue=values,
    )
    return Propagator(LISTING, scope, block, SLOW)
