"""A literal for the truth of each kind of constraint.

A kind with no case here is encoded as its expression, or else as a table. A constraint is
`required` unless it is part of a logical combination. Its clauses may then be stated outright,
which is smaller or stronger.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from sacgui.engine.encodings.compact.circuit import one_cycle
from sacgui.engine.encodings.compact.diagrams import accepts, in_table, require_supports
from sacgui.engine.encodings.compact.formula import FALSE, TRUE, Formula
from sacgui.engine.encodings.compact.numbers import Linear, Unary, indicator
from sacgui.engine.encodings.compact.sums import added, within
from sacgui.engine.encodings.compact.terms import Terms
from sacgui.engine.lowering.as_expression import bin_load, expression_of
from sacgui.engine.lowering.limits import LIMITS
from sacgui.engine.lowering.lowerings.language import precedence_automaton, stretch_automaton
from sacgui.engine.lowering.merging import Conjunction
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.errors import TooLargeError
from sacgui.model.expressions import Term, call
from sacgui.model.relations import Automaton, Table

Cells = dict[tuple[int, ...], Term]
"""The terms that an element chooses from, by the values of its indexes."""


def truth(t: Terms, c: Constraint, required: bool) -> int:
    needs = [t.defined(term) for term in c.all_terms()] if isinstance(c, g.Global) else []
    return t.formula.all_of([*needs, *_conjuncts(t, c, required)])


def _conjuncts(t: Terms, c: Constraint, required: bool) -> Iterable[int]:
    f = t.formula
    match c:
        case Conjunction() | g.Logic(operator="and"):
            return [truth(t, part, required) for part in c.parts]
        case g.Logic():
            names = [f"part {i}" for i in range(len(c.parts))]
            truths = (truth(t, part, required=False) for part in c.parts)
            parts = {n: Unary(f, (0, 1), (-x, x)) for n, x in zip(names, truths, strict=True)}
            return [Terms(f, parts).holds(c.over(names))]
        case g.AllDifferentMatrix() | g.LexMatrix() | g.Knapsack() | g.Flow():
            return [truth(t, part, required) for part in c.parts()]
        case g.Channel():
            back = g.Channel(c.second, c.first, c.second_start, c.first_start)
            implied = back.parts() if len(c.first) == len(c.second) and back != c else []
            return [truth(t, part, required) for part in (*c.parts(), *implied)]
        case Extension():
            return [in_table(f, [t.unary(x) for x in c.variables], c.relation, required)]
        case g.Regular() | g.Stretch() | g.Precedence():
            word = [t.unary(term) for term in c.terms]
            return [accepts(f, word, _automaton(c, word), required)]
        case g.AllDifferent():
            return _all_different(t, c.terms, c.excepted, required)
        case g.AllEqual() if c.excepted:
            taken = map(f.any_of, _takers(t, c.terms, c.excepted))
            return [_at_most_one(f, list(taken), required)]
        case g.Lex():
            return [_lex(t, a, b, c.operator) for a, b in pairwise(c.lists)]
        case g.Sum():
            products = (call("mul", *pair) for pair in zip(c.terms, c.coeffs, strict=True))
            return [_meets(t, Linear.total(map(t.value, products)), c.condition)]
        case g.Count():
            return [_meets(t, _count(f, (t.among(x, c.values) for x in c.terms)), c.condition)]
        case g.NValues():
            taken = map(f.any_of, _takers(t, c.terms, c.excepted))
            return [_meets(t, _count(f, taken), c.condition)]
        case g.Cardinality():
            counts = (_count(f, (t.among(x, [value]) for x in c.terms)) for value in c.values)
            closed = [t.among(term, c.values) for term in c.terms if c.closed]
            return [*closed, *(_meets(t, *pair) for pair in zip(counts, c.occurs, strict=True))]
        case g.Element() if c.index is not None:
            cells: Cells = {(i,): term for i, term in enumerate(c.terms, c.start)}
            return [_element(t, [c.index], cells, c.condition)]
        case g.ElementMatrix():
            rows = enumerate(c.rows, c.row_start)
            cells = {(i, j): x for i, row in rows for j, x in enumerate(row, c.column_start)}
            return [_element(t, [c.row, c.column], cells, c.condition)]
        case g.Cumulative():
            return _cumulative(t, c)
        case g.BinPacking(conditions=g.Condition() as condition):
            bins = sorted({value for term in c.terms for value in t.unary(term).values})
            return [
                f.any_of([-t.among(b, c.terms), _meets(t, t.value(bin_load(c, b)), condition)])
                for b in bins
            ]
        case g.Circuit():
            return _circuit(t, c, required)
    meaning = expression_of(c)
    return [_from_definition(t, c, required) if meaning is None else t.holds(meaning)]


def _from_definition(t: Terms, c: Constraint, required: bool) -> int:
    """As a table of the tuples that it allows."""
    f, columns = t.formula, [t.unary(name) for name in c.scope]
    if math.prod(len(column.values) for column in columns) > f.limits.listed_values:
        raise TooLargeError(f"its kind has none, and it has over {f.limits.listed_values:,} tuples")
    rows = []
    for values in product(*(column.values for column in columns)):
        f.control.checkpoint()
        if c.holds(dict(zip(c.scope, values, strict=True))):
            rows.append(values)
    return in_table(f, columns, Table.of(rows, len(columns)), required)


def _count(f: Formula, literals: Iterable[int]) -> Linear:
    return Linear.total(indicator(f, literal) for literal in literals)


def _meets(t: Terms, value: Linear, condition: g.Condition) -> int:
    f, op, operand = t.formula, condition.operator, condition.operand
    if isinstance(operand, range):
        met = within(f, value, operand.start, operand.stop - 1)
    elif not isinstance(operand, frozenset):
        met = t.signed("eq" if op == "ne" else op, value.minus(t.value(operand)))
    elif isinstance(number := added(f, value), Unary):
        met = number.among(operand)
    else:
        met = f.any_of(map(number.equals, sorted(operand)))
    return -met if op in ("ne", "notin") else met


def _takers(t: Terms, terms: Sequence[Term], excepted: Sequence[int]) -> list[list[int]]:
    """For each value that is not excepted, the literals of the terms that may take it."""
    takers = defaultdict[int, list[int]](list)
    for number in map(t.unary, terms):
        for value, literal in zip(number.values, number.exactly, strict=True):
            takers[value].append(literal)
    return [literals for value, literals in takers.items() if value not in excepted]


def _at_most_one(f: Formula, literals: Sequence[int], required: bool) -> int:
    if not required:
        return within(f, _count(f, literals), None, 1)
    f.require_at_most_one(literals)
    return TRUE


def _all_different(
    t: Terms, terms: Sequence[Term], excepted: Sequence[int], required: bool
) -> Iterator[int]:
    """With no more values than terms, each value is also taken at least once."""
    takers = _takers(t, terms, excepted)
    for literals in takers:
        yield _at_most_one(t.formula, literals, required)
        if len(takers) <= len(terms) and not excepted:
            yield t.formula.any_of(literals)


def _lex(t: Terms, a: Sequence[Term], b: Sequence[Term], operator: str) -> int:
    """From the last place back: the lists are in order from here on."""
    f, (weak, strict) = t.formula, ("le", "lt") if operator in ("le", "lt") else ("ge", "gt")
    in_order = TRUE if operator == weak else FALSE
    for pair in zip(a[::-1], b[::-1], strict=True):
        decided = f.any_of([t.truth(call(strict, *pair)), in_order])
        in_order = f.all_of([t.truth(call(weak, *pair)), decided])
    return in_order


def _automaton(c: g.Regular | g.Stretch | g.Precedence, word: Sequence[Unary]) -> Automaton:
    if isinstance(c, g.Regular):
        return c.automaton
    if isinstance(c, g.Stretch):
        return stretch_automaton(c, LIMITS)
    return precedence_automaton(c, sorted({value for term in word for value in term.values}))


def _element(t: Terms, indexes: Sequence[Term], cells: Cells, condition: g.Condition) -> int:
    """A literal for each way to hold: a cell and, for equality, the value that it has.

    Each value of an index, and of what the cell equals, implies one of its ways.
    """
    f, keys = t.formula, [t.unary(index) for index in indexes]
    operand = condition.operand
    result = None
    if condition.operator == "eq" and not isinstance(operand, int | range | frozenset):
        keys.append(result := t.unary(operand))
    ways: list[tuple[tuple[int, ...], int]] = []
    implications = []
    for place, term in cells.items():
        here = f.all_of(key.equals(i) for key, i in zip(keys, place, strict=False))
        if here == FALSE:
            continue
        if result is None:
            ways.append((place, f.all_of([here, _meets(t, t.value(term), condition)])))
            continue
        cell = t.unary(term)
        for value, literal in zip(cell.values, cell.exactly, strict=True):
            ways.append(((*place, value), f.all_of([here, literal, result.equals(value)])))
            implications.append((-here, -literal, result.equals(value)))
    holds = f.any_of(way for _, way in ways)
    for clause in implications:
        f.add(-holds, *clause)
    for axis, key in enumerate(keys):
        require_supports(f, key, [(values[axis], way) for values, way in ways], holds)
    return holds


def _cumulative(t: Terms, c: g.Cumulative) -> Iterator[int]:
    """The load is 0 at first, and changes only where a task may start or end.

    An upper limit on heights that are never negative can be passed only where a task starts.
    """
    f, ends = t.formula, [call("add", *task) for task in zip(c.origins, c.lengths, strict=True)]
    yield from (t.truth(call("eq", *pair)) for pair in zip(ends, c.ends, strict=False))
    yield _meets(t, Linear.of(0), c.condition)
    times: list[Term] = list(c.origins)
    if c.condition.operator not in ("le", "lt") or any(t.value(h).bounds[0] < 0 for h in c.heights):
        times += ends
    bounds = [t.value(time).bounds for time in times] or [(0, 0)]
    first, last = min(low for low, _ in bounds), max(high for _, high in bounds)
    if last - first < f.limits.times_per_task * len(c.origins):
        times = list(range(first, last + 1))
    for time in dict.fromkeys(times):
        uses = (
            call("mul", height, call("and", call("le", origin, time), call("lt", time, end)))
            for origin, end, height in zip(c.origins, ends, c.heights, strict=True)
        )
        yield _meets(t, Linear.total(map(t.value, uses)), c.condition)


def _circuit(t: Terms, c: g.Circuit, required: bool) -> Iterator[int]:
    f, successors, nodes = t.formula, [t.unary(term) for term in c.terms], len(c.terms)
    yield from (within(f, Linear.of(s), c.start, c.start + nodes - 1) for s in successors)
    yield from _all_different(t, c.terms, (), required)
    arcs = [
        {
            value - c.start: literal
            for value, literal in zip(s.values, s.exactly, strict=True)
            if 0 <= value - c.start < nodes and value - c.start != node
        }
        for node, s in enumerate(successors)
    ]
    inside = [-s.equals(node) for node, s in enumerate(successors, c.start)]
    yield one_cycle(f, arcs, inside, required)
    if c.size is not None:
        yield _meets(t, _count(f, inside), g.Condition("eq", c.size))
