"""An expression as a list of simple operations that never fail."""

from collections.abc import Sequence
from itertools import chain, combinations, count, pairwise
from weakref import WeakKeyDictionary

from sacgui.engine.kernel.routines.evaluation import Op
from sacgui.engine.kernel.structs import Longs
from sacgui.model.domains import MAX_INTEGER, Domain
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, operands
from sacgui.model.integers import longs
from sacgui.model.lazy import lazy
from sacgui.model.relations import Template, slot_names

Node = tuple[int, int, int, int]
Bounds = tuple[int, int]

LITERALS = (0, 1)
"""Constants that every program has, after its template's."""

_FOLDED = {"add": Op.ADD, "sub": Op.SUB, "mul": Op.MUL, "min": Op.MIN, "max": Op.MAX}
_FOLDED |= {"dist": Op.DIST, "div": Op.DIV, "mod": Op.MOD, "pow": Op.POW}
_FOLDED |= {"and": Op.MIN, "or": Op.MAX, "xor": Op.NE}
_CHAINED = {"lt": Op.LT, "gt": Op.LT, "le": Op.LE, "ge": Op.LE, "eq": Op.EQ, "iff": Op.EQ}
_GROWING = frozenset({Op.ADD, Op.SUB, Op.MUL, Op.DIST, Op.POW})
_MIN, _EXTREMES = Op.MIN, frozenset({Op.MIN, Op.MAX})
_TESTS = frozenset({Op.LT, Op.LE, Op.EQ, Op.NE})


class Program:
    """The nodes are the variables, the constants, then operators on earlier nodes.

    Truth values are 0 and 1. Whether a value is defined is computed beside it, as a truth value.
    """

    def __init__(self, template: Template) -> None:
        self.arity, self.constants = template.arity, template.constants + len(LITERALS)
        slots = *slot_names(self.arity), *slot_names(template.constants, "#")
        self._slots: dict[Term, int] = dict(zip(slots, count()))
        self.nodes: list[Node] = [(Op.VARIABLE, i, 0, 0) for i in range(self.arity)]
        self.nodes += [(Op.CONSTANT, i, 0, 0) for i in range(self.constants)]
        self.first_operator = len(self.nodes)
        self._zero, self._one = len(self.nodes) - 2, len(self.nodes) - 1
        self._known: dict[Node, int] = {}
        self._truths = {self._zero, self._one}
        self.value, defined = self._translate(template.expression)
        self.result = self._all([defined, self._truth(self.value)])
        """The node that says whether the expression is defined and true."""

    @staticmethod
    def of(template: Template) -> "Program":
        return _programs.get(template) or _programs.setdefault(template, Program(template))

    @lazy
    def array(self) -> Longs:
        return longs([*chain.from_iterable(self.nodes)]).reshape(-1, 4)

    def inputs(self, index: int) -> tuple[int, ...]:
        node = self.nodes[index]
        return () if index < self.first_operator else node[1 : 4 if node[0] == Op.IF else 3]

    def conjuncts(self) -> list[int]:
        """Nodes that must all be true for the result to be."""
        found, pending = set(), [self.result]
        while pending:
            index = pending.pop()
            if self.nodes[index][0] == Op.MIN:
                pending.extend(self.inputs(index))
            else:
                found.add(index)
        return sorted(found)

    def bounds(
        self, variables: Sequence[Bounds], constants: Sequence[Bounds]
    ) -> list[Bounds] | None:
        """Each node's least and greatest value, or None if one might overflow."""
        found = [*variables, *constants, *((literal, literal) for literal in LITERALS)]
        for op, a, b, c in self.nodes[self.first_operator :]:
            if op in _TESTS:
                found.append((0, 1))
                continue
            low, high = _bounds(op, found[a], found[b], found[c])
            if op in _GROWING and max(-low, high) > MAX_INTEGER:
                return None
            found.append((low, high))
        return found

    def bounds_on(self, domains: Sequence[Domain], constants: Sequence[int]) -> list[Bounds] | None:
        return self.bounds([domain.bounds for domain in domains], [(c, c) for c in constants])

    def _emit(self, op: int, a: int, b: int, c: int = 0) -> int:
        index = self._known.setdefault((op, a, b, c), len(self.nodes))
        if index == len(self.nodes):
            self.nodes.append((op, a, b, c))
            truths = self._truths
            if op in _TESTS or (op in _EXTREMES and a in truths and b in truths):
                truths.add(index)
        return index

    def _fold(self, op: int, indexes: Sequence[int]) -> int:
        result = indexes[0]
        for index in indexes[1:]:
            result = self._emit(op, result, index)
        return result

    def _truth(self, index: int) -> int:
        return index if index in self._truths else self._emit(Op.NE, index, self._zero)

    def _all(self, truths: Sequence[int]) -> int:
        result = one = self._one
        for truth in truths:
            if truth != one:
                result = truth if result == one else self._emit(_MIN, result, truth)
        return result

    def _translate(self, term: Term) -> tuple[int, int]:
        """The nodes of a term's value and of whether it is defined."""
        if not isinstance(term, Call):
            return self._slots[term], self._one
        values, defined = [], []
        for operand in flattened(term):
            if isinstance(operand, Call):
                value, known = self._translate(operand)
            else:
                value, known = self._slots[operand], self._one
            values.append(value)
            defined.append(known)
        if term.op == "if":
            test = self._truth(values[0])
            if defined[1] != defined[2]:
                defined[1:] = [self._truth(self._emit(Op.IF, test, defined[1], defined[2]))]
            return self._emit(Op.IF, test, values[1], values[2]), self._all(defined)
        if term.op in CONNECTIVES:
            values = list(map(self._truth, values))
        if term.op in ("div", "mod"):
            defined.append(self._truth(values[1]))
        elif term.op == "pow":
            not_negative = self._emit(Op.LE, self._zero, values[1])
            defined.append(self._emit(Op.MAX, self._truth(values[0]), not_negative))
        value = self._operate(term.op, values)
        if term.op in COMPARISONS:
            return self._all([*defined, value]), self._one
        return value, self._all(defined)

    def _operate(self, op: str, values: list[int]) -> int:
        if op in _FOLDED:
            return self._fold(_FOLDED[op], values)
        if op in _CHAINED:
            ordered = values[::-1] if op in ("gt", "ge") else values
            return self._all([self._emit(_CHAINED[op], a, b) for a, b in pairwise(ordered)])
        if op == "ne":
            return self._all([self._emit(Op.NE, a, b) for a, b in combinations(values, 2)])
        if op == "notin":
            return self._all([self._emit(Op.NE, values[0], member) for member in values[1:]])
        if op == "in":
            matches = [self._emit(Op.EQ, values[0], member) for member in values[1:]]
            return self._fold(Op.MAX, matches or [self._zero])
        if op == "imp":
            return self._emit(Op.LE, *values)
        if op == "sqr":
            return self._emit(Op.MUL, values[0], values[0])
        return self._emit({"neg": Op.SUB, "abs": Op.DIST, "not": Op.EQ}[op], self._zero, values[0])


_programs: WeakKeyDictionary[Template, Program] = WeakKeyDictionary()


def flattened(term: Call) -> list[Term]:
    """The operands, with those of a nested use of the same associative operator in its place."""
    if term.op not in ("add", "mul", "min", "max", "and", "or"):
        return list(operands(term))
    found: list[Term] = []
    for a in term.args:
        found += flattened(a) if isinstance(a, Call) and a[0] == term[0] else (a,)
    return found


def _bounds(op: int, first: Bounds, second: Bounds, third: Bounds) -> Bounds:
    (a, b), (c, d) = first, second
    magnitude = max(-a, b)
    match op:
        case Op.ADD:
            return a + c, b + d
        case Op.SUB:
            return a - d, b - c
        case Op.MUL:
            return min(a * c, a * d, b * c, b * d), max(a * c, a * d, b * c, b * d)
        case Op.MIN:
            return min(a, c), min(b, d)
        case Op.MAX:
            return max(a, c), max(b, d)
        case Op.DIST:
            return 0, max(b - c, d - a)
        case Op.IF:
            return min(c, third[0]), max(d, third[1])
        case Op.MOD if c > 0:
            return max(min(a, 0), 1 - d), min(max(b, 0), d - 1)
        case Op.DIV if c > 0:
            return -(-a // c) if a < 0 else a // d, b // c if b > 0 else -(-b // d)
        case Op.MOD:
            return min(a, 0), max(b, 0)
        case Op.DIV:
            return -magnitude, magnitude
        case Op.POW:
            # Any base above 1 has overflowed by the 64th power.
            largest: int = max(magnitude, 1) ** min(max(d, 0), 64)
            return -largest, largest
    return 0, 1
