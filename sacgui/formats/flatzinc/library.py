"""The global constraints that `resources/minizinc/library.mzn` keeps whole.

FlatZinc's arrays are flat and count from 1, so the `sacgui_` predicates are also told the length of
a row, or the first index.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from sacgui.formats.flatzinc.builtins import Meaning, reads
from sacgui.formats.flatzinc.syntax import Set
from sacgui.model import globals as g
from sacgui.model import limits
from sacgui.model.constraints import Extension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.globals import Condition
from sacgui.model.globals.conditions import Terms, Values
from sacgui.model.relations import Automaton, Table

T = TypeVar("T")


class Shared:
    """Makes the table or the automaton of a named array once, however often it is used."""

    def __init__(self, declared: Iterable[object]) -> None:
        self._named = {id(value): value for value in declared if type(value) is tuple}
        self._cells = limits.Budget(limits.TABLE_CELLS)
        self._made: dict[tuple[int, object], Any] = {}

    def get(self, array: tuple[object, ...], key: object, make: Callable[[], T]) -> T:
        """With no key, what is made is small, and does not count towards the limit."""
        made = self._made if id(array) in self._named else {}
        if (id(array), key) not in made:
            self._cells.spend(0 if key is None else len(array))
            made[id(array), key] = make()
        found: T = made[id(array), key]
        return found


def _rows(flat: tuple[T, ...], width: int) -> tuple[tuple[T, ...], ...]:
    if width < 1 or len(flat) % width:
        raise InputError(f"{len(flat):,} values do not make rows of {width:,}")
    return tuple(flat[at : at + width] for at in range(0, len(flat), width))


def _as_long(*arrays: tuple[object, ...]) -> None:
    if len(set(map(len, arrays))) > 1:
        raise InputError("the arrays must have the same length")


def _equal_to(terms: Iterable[Term]) -> tuple[Condition, ...]:
    return tuple(Condition("eq", term) for term in terms)


def _count(op: str, terms: Terms, value: Term, number: Term) -> Meaning:
    return g.Count(terms, (value,), Condition(op, number))


def _ordered(op: str, terms: Terms) -> Meaning:
    return g.Ordered(terms, op) if terms[1:] else 1


def _lex(op: str, first: Terms, second: Terms) -> Meaning:
    """Of two lists that agree as far as both go, the shorter comes first."""
    if len(first) != len(second):
        op = "le" if len(first) < len(second) else "lt"
    length = min(len(first), len(second))
    return g.Lex((first[:length], second[:length]), op) if length else int(op == "le")


def _cardinality(closed: bool, terms: Terms, cover: Values, counts: Terms) -> Meaning:
    return g.Cardinality(terms, cover, _equal_to(counts), closed)


def _cardinality_between(
    closed: bool, terms: Terms, cover: Values, least: Values, most: Values
) -> Meaning:
    _as_long(cover, least, most)
    ranges = [range(low, high + 1) for low, high in zip(least, most, strict=True)]
    occurs = tuple(Condition("in", each) for each in ranges)
    return g.Cardinality(terms, cover, occurs, closed) if all(ranges) else 0


def _no_overlap(zero_ignored: bool, *columns: Terms) -> Meaning:
    """The origins in each dimension, and then the lengths."""
    _as_long(*columns)
    half = len(columns) // 2
    origins, lengths = (tuple(zip(*part, strict=True)) for part in (columns[:half], columns[half:]))
    return g.NoOverlap(origins, lengths, zero_ignored) if origins[1:] else 1


def _extreme(kind: type[g.ArgExtremum], terms: Terms, index: Term, start: int) -> Meaning:
    return kind(terms, Condition("eq", index), "first", start)


# count_leq(x, y, c) says that c is at most the count, so each order is turned round.
for _name, _op in dict(eq="eq", neq="ne", leq="ge", lt="gt", geq="le", gt="lt").items():  # noqa: C408
    reads(f"fzn_count_{_name}", "Iii")(partial(_count, _op))
for _type, _array in (("int", "I"), ("bool", "B")):
    for _name, _op in (("increasing", "l"), ("decreasing", "g")):
        reads(f"fzn_{_name}_{_type}", _array)(partial(_ordered, f"{_op}e"))
        reads(f"fzn_strictly_{_name}_{_type}", _array)(partial(_ordered, f"{_op}t"))
    reads(f"fzn_lex_less_{_type}", _array * 2)(partial(_lex, "lt"))
    reads(f"fzn_lex_lesseq_{_type}", _array * 2)(partial(_lex, "le"))
    reads(f"sacgui_arg_max_{_type}", f"{_array}ik")(partial(_extreme, g.MaximumArg))
    reads(f"sacgui_arg_min_{_type}", f"{_array}ik")(partial(_extreme, g.MinimumArg))
for _name, _closed in (("", False), ("_closed", True)):
    reads(f"fzn_global_cardinality{_name}", "IKI")(partial(_cardinality, _closed))
    reads(f"fzn_global_cardinality_low_up{_name}", "IKKK")(partial(_cardinality_between, _closed))
reads("sacgui_disjunctive", "II")(partial(_no_overlap, True))
reads("sacgui_disjunctive_strict", "II")(partial(_no_overlap, False))
reads("fzn_diffn_nonstrict", "IIII")(partial(_no_overlap, True))
reads("fzn_diffn", "IIII")(partial(_no_overlap, False))


@reads("fzn_all_different_int", "I")
@reads("fzn_alldifferent_except", "Iv")
def _all_different(terms: Terms, excepted: Set = range(0)) -> Meaning:
    return g.AllDifferent(terms, tuple(sorted(excepted))) if terms[1:] else 1


@reads("fzn_all_equal_int", "I")
def _all_equal(terms: Terms) -> Meaning:
    return g.AllEqual(terms) if terms[1:] else 1


@reads("fzn_among", "iIv")
def _among(number: Term, terms: Terms, values: Set) -> Meaning:
    return g.Count(terms, tuple(sorted(values)), Condition("eq", number))


@reads("fzn_nvalue", "iI")
def _nvalue(number: Term, terms: Terms) -> Meaning:
    return g.NValues(terms, Condition("eq", number))


@reads("fzn_member_int", "Ii")
@reads("fzn_member_bool", "Bb")
def _member(terms: Terms, member: Term) -> Meaning:
    return g.Element(terms, None, Condition("eq", member)) if terms else 0


@reads("sacgui_element2d_int", "iiIikkk")
@reads("sacgui_element2d_bool", "iiBbkkk")
def _cell(row: Term, column: Term, flat: Terms, chosen: Term, width: int, *starts: int) -> Meaning:
    if not flat:
        return 0
    top, left = starts
    return g.ElementMatrix(_rows(flat, width), row, column, Condition("eq", chosen), top, left)


@reads("sacgui_lex_chain_int", "Ikk")
@reads("sacgui_lex_chain_bool", "Bkk")
def _lex_chain(flat: Terms, length: int, strict: int) -> Meaning:
    lists = _rows(flat, length)
    return g.Lex(lists, "lt" if strict else "le") if lists[1:] else 1


@reads("sacgui_precedence", "KI")
def _precedence(values: Values, terms: Terms) -> Meaning:
    return g.Precedence(terms, values) if terms and values[1:] else 1


@reads("sacgui_inverse", "IIkk")
def _inverse(first: Terms, second: Terms, first_start: int, second_start: int) -> Meaning:
    if len(first) != len(second):
        return 0
    return g.Channel(first, second, first_start, second_start) if first else 1


@reads("sacgui_circuit", "Ik")
def _circuit(successors: Terms, start: int) -> Meaning:
    return g.Circuit(successors, len(successors), start) if successors else 1


@reads("fzn_cumulative", "IIIi")
def _cumulative(origins: Terms, lengths: Terms, heights: Terms, limit: Term) -> Meaning:
    return g.Cumulative(origins, lengths, heights, Condition("le", limit)) if origins else 1


@reads("sacgui_diffn_k", "IIkk")
def _boxes(origins: Terms, lengths: Terms, dimensions: int, zero_ignored: int) -> Meaning:
    _as_long(origins, lengths)
    rows = _rows(origins, dimensions), _rows(lengths, dimensions)
    return g.NoOverlap(*rows, bool(zero_ignored)) if rows[0][1:] else 1


@reads("fzn_bin_packing", "kIK")
def _bin_packing(capacity: int, bins: Terms, sizes: Values) -> Meaning:
    return g.BinPacking(bins, sizes, Condition("le", capacity)) if bins else 1


@reads("sacgui_bin_packing_capa", "KIKk")
def _bins_with_limits(capacities: Values, bins: Terms, sizes: Values, start: int) -> Meaning:
    return g.BinPacking(bins, sizes, tuple(Condition("le", each) for each in capacities), start)


@reads("sacgui_bin_packing_load", "IIKk")
def _bins_with_loads(loads: Terms, bins: Terms, sizes: Values, start: int) -> Meaning:
    return g.BinPacking(bins, sizes, _equal_to(loads), start)


@reads("sacgui_knapsack", "KKIii")
def _knapsack(
    weights: Values, profits: Values, terms: Terms, weight: Term, profit: Term
) -> Meaning:
    return g.Knapsack(terms, weights, Condition("eq", weight), profits, Condition("eq", profit))


@reads("sacgui_flow", "KKI")
def _flow(arcs: Values, balances: Values, flows: Terms) -> Meaning:
    return g.Flow(flows, balances, _rows(arcs, 2))


@reads("sacgui_flow_cost", "KKIKi")
def _flow_cost(arcs: Values, balances: Values, flows: Terms, costs: Values, total: Term) -> Meaning:
    return g.Flow(flows, balances, _rows(arcs, 2), costs, Condition("eq", total))


@reads("sacgui_table_int", "IT")
@reads("sacgui_table_bool", "BT")
def _table(shared: Shared, terms: Terms, flat: Values) -> Meaning:
    """A column whose term is a constant selects rows, and goes."""
    if not terms or len(flat) % len(terms):
        raise InputError(f"{len(flat):,} values do not make rows of {len(terms):,}")
    fixed = tuple((i, term) for i, term in enumerate(terms) if isinstance(term, int))

    def make() -> Table:
        rows = np.array(flat, dtype=np.int64).reshape(-1, len(terms))
        for column, value in fixed:
            rows = rows[rows[:, column] == value]
        return Table(np.delete(rows, [column for column, _ in fixed], axis=1) if fixed else rows)

    table = shared.get(flat, (len(terms), fixed), make)
    variables = tuple(term for term in terms if isinstance(term, str))
    return Extension(variables, table) if variables else int(len(table.tuples) > 0)


def _automaton(shared: Shared, flat: Values, start: int, finals: Set) -> Automaton:
    """`flat` has a state, a value and the next state for each transition."""

    def make() -> Automaton:
        rows = _rows(flat, 3)
        states = sorted({start, *flat[::3], *flat[2::3]})
        transitions = tuple((f"q{a}", value, f"q{b}") for a, value, b in rows)
        return Automaton(transitions, f"q{start}", tuple(f"q{s}" for s in states if s in finals))

    return shared.get(flat, (start, finals), make)


@reads("sacgui_regular", "ITks")
def _regular(shared: Shared, terms: Terms, flat: Values, start: int, finals: Set) -> Meaning:
    if not terms:
        return int(start in finals)
    automaton = _automaton(shared, flat, start, finals)
    return g.Regular(terms, automaton) if automaton.transitions and automaton.finals else 0
