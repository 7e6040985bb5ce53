"""Global constraints, said as expressions."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise, repeat

from sacgui.engine.lowering.limits import LIMITS, Limits
from sacgui.engine.lowering.merging import Conjunction
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import STAR
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, call, new_call
from sacgui.model.expressions import may_be_undefined as may_be_undefined


def all_of(terms: Iterable[Term]) -> Call:
    return new_call(("and", tuple(terms) or (1,)))


def any_of(terms: Iterable[Term]) -> Call:
    return new_call(("or", tuple(terms) or (0,)))


def total(terms: Iterable[Term]) -> Call:
    return new_call(("add", tuple(terms) or (0,)))


def among(term: Term, members: Iterable[Term]) -> Call:
    return any_of([new_call(("eq", (term, member))) for member in members])


def _calls(op: str, *operands: Iterable[Term]) -> Iterable[Call]:
    """The operator on the first of each list of operands, then on the second, and so on."""
    return map(new_call, zip(repeat(op), zip(*operands, strict=True), strict=False))


def meets(term: Term, condition: g.Condition) -> Call:
    operand = condition.operand
    if isinstance(operand, range):
        inside = call("le", operand.start, term, operand.stop - 1)
        return inside if condition.operator == "in" else call("not", inside)
    if isinstance(operand, frozenset):
        return call(condition.operator, term, Call("set", tuple(sorted(operand))))
    return call(condition.operator, term, operand)


def defined(terms: Iterable[Term]) -> list[Term]:
    """Comparisons that are true where the terms do not divide by zero."""
    return [call("eq", term, term) for term in filter(may_be_undefined, terms)]


def expression_of(constraint: Constraint, limits: Limits = LIMITS) -> Term | None:
    """An expression that is true exactly where the constraint holds, if its kind has one."""
    if isinstance(constraint, Intension):
        return constraint.expression
    if isinstance(constraint, Conjunction):
        parts = [
            meaning
            for part in constraint.parts
            if (meaning := expression_of(part, limits)) is not None
        ]
        return all_of(parts) if len(parts) == len(constraint.parts) else None
    if not isinstance(constraint, g.Global) or (meaning := _meaning(constraint, limits)) is None:
        return None
    if isinstance(constraint, g.Sum) and constraint.condition.operator != "notin":
        return meaning  # One comparison, which is false by itself where a term divides by zero.
    guards = defined(constraint.all_terms())
    return all_of([*guards, meaning]) if guards else meaning


def truth_of(c: Constraint, limits: Limits = LIMITS) -> Term | None:
    """An expression that is 1 where the constraint holds and 0 elsewhere, and never undefined.

    It covers more kinds than `expression_of`, with expressions too long to use by choice.
    """
    meaning = expression_of(c, limits)
    if (
        meaning is None
        and (meaning := _long_meaning(c, limits)) is not None
        and isinstance(c, g.Global)
    ):
        meaning = all_of([*defined(c.all_terms()), meaning])
    if meaning is None:
        return None
    is_test = isinstance(meaning, Call) and meaning.op in COMPARISONS | CONNECTIVES
    return meaning if is_test and not may_be_undefined(meaning) else call("ne", meaning, 0)


def _meaning(c: g.Global, limits: Limits) -> Call | None:
    match c:
        case g.AllDifferentMatrix() | g.LexMatrix() | g.Knapsack() | g.Channel() | g.Flow():
            return all_of(_meaning(part, limits) or 1 for part in c.parts())
        case g.AllDifferent():
            pairs = combinations(c.terms, 2)
            return all_of(call("or", call("ne", a, b), among(a, c.excepted)) for a, b in pairs)
        case g.AllDifferentLists():
            return all_of(_differ(a, b, c.excepted) for a, b in combinations(c.lists, 2))
        case g.AllEqual() if not c.excepted:
            return all_of(call("eq", a, b) for a, b in pairwise(c.terms))
        case g.AllEqualLists() if not c.excepted:
            return all_of(
                call("eq", *p) for a, b in pairwise(c.lists) for p in zip(a, b, strict=True)
            )
        case g.AllEqualLists():
            return all_of(
                any_of([_same(a, b), *(_same(row, e) for row in (a, b) for e in c.excepted)])
                for a, b in combinations(c.lists, 2)
            )
        case g.Ordered():
            gaps = c.lengths or (0,) * len(c.terms)
            steps = zip(pairwise(c.terms), gaps, strict=False)
            return all_of(call(c.operator, call("add", a, gap), b) for (a, b), gap in steps)
        case g.Lex():
            return all_of(_lex(a, b, c.operator) for a, b in pairwise(c.lists))
        case g.Sum():
            return meets(total(_calls("mul", c.terms, c.coeffs)), c.condition)
        case g.Count() if len(c.values) == 1:
            equal = _calls("eq", c.terms, c.values * len(c.terms))
            return meets(total(_calls("or", equal)), c.condition)
        case g.Count():
            return meets(total(among(term, c.values) for term in c.terms), c.condition)
        case g.NValues():
            return meets(
                total(_is_new(c.terms, i, c.excepted) for i in range(len(c.terms))), c.condition
            )
        case g.Cardinality():
            counts = [total(call("eq", term, value) for term in c.terms) for value in c.values]
            closed = [among(term, c.values) for term in c.terms if c.closed]
            return all_of([*closed, *map(meets, counts, c.occurs)])
        case g.Minimum():
            return meets(Call("min", c.terms), c.condition)
        case g.Maximum():
            return meets(Call("max", c.terms), c.condition)
        case g.Element():
            return any_of(
                call(
                    "and",
                    1 if c.index is None else call("eq", c.index, i),
                    meets(term, c.condition),
                )
                for i, term in enumerate(c.terms, c.start)
            )
        case g.RankedElement():
            return _ranked_element(c)
        case g.ArgExtremum() | g.IndexedExtremum():
            return _extremum(c)
        case g.HybridTable():
            rows = (zip(c.terms, row, strict=True) for row in c.table.rows)
            tests = ([meets(t, c.bound(cell)) for t, cell in row if cell] for row in rows)
            return _listed(tests, c.table.supports)
        case g.Logic():
            truths = [truth for part in c.parts if (truth := truth_of(part, limits)) is not None]
            return c.over(truths) if len(truths) == len(c.parts) else None
        case g.ChannelValue():
            places = enumerate(c.terms, c.start)
            links = [call("iff", call("eq", term, 1), call("eq", c.index, i)) for i, term in places]
            return all_of([call("le", c.start, c.index, c.start + len(c.terms) - 1), *links])
        case g.Instantiation():
            return _same(c.terms, c.values)
        case g.Clause():
            return any_of(c.terms)
        case g.NoOverlap():
            boxes = zip(c.origins, c.lengths, strict=True)
            return all_of(apart(a, b, c.zero_ignored) for a, b in combinations(boxes, 2))
        case g.BinPacking() if not isinstance(c.conditions, g.Condition):
            inside = [call("le", c.start, t, c.start + len(c.conditions) - 1) for t in c.terms]
            loads = [bin_load(c, b) for b, _ in enumerate(c.conditions, c.start)]
            return all_of([*inside, *map(meets, loads, c.conditions)])
    return None


def _long_meaning(c: Constraint, limits: Limits) -> Call | None:
    match c:
        case Extension() if c.relation.tuples.size <= limits.reified_table_cells:
            rows = (zip(c.variables, row, strict=True) for row in c.relation.tuples.tolist())
            tests = ([call("eq", x, a) for x, a in row if a != STAR] for row in rows)
            return _listed(tests, c.relation.supports)
        case g.AllEqual():
            return _meaning(g.AllEqualLists(tuple(zip(c.terms)), tuple(zip(c.excepted))), limits)
        case g.Precedence():
            orders = (
                call("imp", call("eq", term, later), among(earlier, c.terms[:i]))
                for earlier, later in pairwise(c.values)
                for i, term in enumerate(c.terms)
            )
            return all_of([*orders, *(among(v, c.terms) for v in c.values[-1:] if c.covered)])
        case g.ElementMatrix():
            return any_of(
                call("and", call("eq", c.row, i), call("eq", c.column, j), meets(cell, c.condition))
                for i, row in enumerate(c.rows, c.row_start)
                for j, cell in enumerate(row, c.column_start)
            )
        case g.Cumulative():
            return all_of(load_conditions(c))
        case g.BinPacking(conditions=g.Condition() as condition):
            return all_of(meets(bin_load(c, term), condition) for term in c.terms)
    return None


def load_conditions(c: g.Cumulative) -> list[Term]:
    """The load changes only when a task starts or ends, and is 0 before the first."""
    ends = [call("add", *task) for task in zip(c.origins, c.lengths, strict=True)]

    def load(time: Term) -> Term:
        return total(
            call("mul", height, call("and", call("le", origin, time), call("lt", time, end)))
            for origin, end, height in zip(c.origins, ends, c.heights, strict=True)
        )

    loads: list[Term] = [0, *map(load, [*c.origins, *ends])]
    given = [call("eq", *pair) for pair in zip(ends, c.ends, strict=False)]
    return [*given, *(meets(each, c.condition) for each in loads)]


def extreme_at(
    c: g.ArgExtremum | g.IndexedExtremum, term: Term, i: int, place: Term, value: Term
) -> Call:
    """What the term at position i must meet, for the extremum to be `value` at `place`."""
    weak, strict = ("le", "lt") if c.greatest else ("ge", "gt")
    before, after = (strict if c.rank == rank else weak for rank in ("first", "last"))
    elsewhere = call(
        "if", call("lt", i, place), call(before, term, value), call(after, term, value)
    )
    return call("if", call("eq", place, i), call("eq", term, value), elsewhere)


def _extremum(c: g.ArgExtremum | g.IndexedExtremum) -> Call:
    on_place, on_value = c.conditions()
    op, strictly = ("max", "gt") if c.greatest else ("min", "lt")
    best, ways = Call(op, c.terms), []
    for i, term in enumerate(c.terms):
        others = {"any": (), "first": c.terms[:i], "last": c.terms[i + 1 :]}[c.rank]
        alone = [call(strictly, term, Call(op, others))] if others else []
        ways.append(all_of([meets(c.start + i, on_place), call("eq", term, best), *alone]))
    return all_of([any_of(ways), meets(best, on_value)]) if on_value else any_of(ways)


def _ranked_element(c: g.RankedElement) -> Call:
    """Up to the index, from the side that the rank gives, only its term meets the condition."""
    beyond = "lt" if c.rank == "first" else "gt"
    links = (
        call(
            "or",
            call(beyond, c.index, i),
            call("iff", call("eq", c.index, i), meets(term, c.condition)),
        )
        for i, term in enumerate(c.terms, c.start)
    )
    return all_of([call("le", c.start, c.index, c.start + len(c.terms) - 1), *links])


def _listed(rows: Iterable[Sequence[Term]], supports: bool) -> Call:
    """A table, given the tests of each row."""
    if supports:
        return any_of(map(all_of, rows))
    return all_of(any_of(call("not", test) for test in row) for row in rows)


def _same(a: g.Terms, b: g.Terms) -> Call:
    return all_of(call("eq", *pair) for pair in zip(a, b, strict=True))


def bin_load(c: g.BinPacking, bin_: Term) -> Call:
    items = zip(c.terms, c.sizes, strict=True)
    return total(call("mul", size, call("eq", term, bin_)) for term, size in items)


def _differ(a: g.Terms, b: g.Terms, excepted: Iterable[Sequence[int]]) -> Call:
    exceptions = [_same(a, tuple(row)) for row in excepted]
    return any_of([*(call("ne", *pair) for pair in zip(a, b, strict=True)), *exceptions])


def _lex(a: g.Terms, b: g.Terms, operator: str) -> Call:
    ties = [call("eq", *pair) for pair in zip(a, b, strict=True)]
    strict = "lt" if operator in ("lt", "le") else "gt"
    wins = [all_of([*ties[:i], call(strict, a[i], b[i])]) for i in range(len(a))]
    return any_of(wins if operator == strict else [*wins, all_of(ties)])


def _is_new(terms: g.Terms, i: int, excepted: Iterable[int]) -> Call:
    return call("not", among(terms[i], [*terms[:i], *excepted]))


def apart(one: tuple[g.Terms, g.Terms], other: tuple[g.Terms, g.Terms], zero_ignored: bool) -> Call:
    ways: list[Term] = []
    for a, length_a, b, length_b in zip(*one, *other, strict=True):
        ways += [call("le", call("add", a, length_a), b), call("le", call("add", b, length_b), a)]
    lengths = [n for n in one[1] + other[1] if zero_ignored and not (isinstance(n, int) and n)]
    return any_of([*ways, *(call("eq", length, 0) for length in lengths)])
