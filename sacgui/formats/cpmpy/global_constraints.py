"""Our form of each of CPMpy's global constraints: one constraint, or parts that must all hold."""

from collections.abc import Iterable, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.domains import STAR
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, call
from sacgui.model.relations import Automaton, Table

Formula: TypeAlias = Term | Constraint
"""Something that is true or false."""

_ORDERS = {
    "increasing": "le",
    "decreasing": "ge",
    "strictly_increasing": "lt",
    "strictly_decreasing": "gt",
}
_LEX_ORDERS = {
    "lex_less": "lt",
    "lex_chain_less": "lt",
    "lex_lesseq": "le",
    "lex_chain_lesseq": "le",
}


class Operands(Protocol):
    """Translates the arguments of a constraint."""

    def term(self, given: Any) -> Term: ...
    def terms(self, given: Iterable[Any]) -> g.Terms: ...
    def variable(self, given: Any) -> str | int: ...
    def bounds(self, given: Any) -> tuple[int, int]: ...


def whole(number: Any) -> int:
    if not isinstance(number, int | float | np.integer | np.floating | np.bool_) or number % 1:
        raise InputError(f"sacgui takes only whole numbers, not {number!r}")
    return int(number)


def wholes(numbers: Iterable[Any]) -> tuple[int, ...]:
    return tuple(map(whole, numbers))


def parts_of(c: Any, read: Operands) -> Sequence[Formula] | None:
    """None for a constraint that we have no form of."""
    args, terms = c.args, read.terms
    match c.name:
        case "alldifferent":
            return [g.AllDifferent(terms(args))]
        case "alldifferent_except_n" | "alldifferent_except_0":
            return [g.AllDifferent(terms(args[0]), wholes(args[1]))]
        case "allequal":
            return [g.AllEqual(terms(args))]
        case "allequal_except_n":
            return [g.AllEqual(terms(args[0]), wholes(args[1]))]
        case "circuit":
            return [g.Circuit(terms(args), size=len(args))]
        case "inverse":
            return [g.Channel(terms(args[0]), terms(args[1])) if len(args[0]) else 1]
        case "table" | "short_table" | "negative_table":
            return [_table(list(map(read.variable, args[0])), args[1], c.name != "negative_table")]
        case "regular":
            moves = [(state, value, to) for (state, value), to in c.trans_dict.items()]
            return [g.Regular(terms(args[0]), _automaton(moves, *args[2:])) if args[3] else 0]
        case "mdd":
            reached = [state for state in c.levels if state in c.mapping]
            moves = [(state, *move) for state in reached for move in c.mapping[state].items()]
            return [g.Mdd(terms(args[0]), _automaton(moves, c.root_node, [c.sink_node]))]
        case "indomain":
            members = Call("set", tuple(sorted(set(wholes(args[1])))))
            return [call("in", read.term(args[0]), members) if members.args else 0]
        case "precedence" if len(set(wholes(args[1]))) == len(args[1]):
            return [g.Precedence(terms(args[0]), wholes(args[1]))]
        case "gcc":
            occurs = tuple(g.Condition("eq", number) for number in terms(args[2]))
            return [g.Cardinality(terms(args[0]), terms(args[1]), occurs, bool(c.closed))]
        case name if name in _ORDERS:
            return [g.Ordered(terms(args), _ORDERS[name])]
        case name if name in _LEX_ORDERS:
            return [g.Lex(tuple(map(terms, args)), _LEX_ORDERS[name])]
        case "cumulative":
            return _cumulative(read, args[:-2], *args[-2:])
        case "cumulative_optional":
            return _cumulative(read, args[:-3], *args[-3:])
        case "no_overlap":
            return _no_overlap(read, args)
        case "no_overlap_optional":
            return _no_overlap(read, args[:-1], args[-1])
    return None


def _table(columns: list[str | int], rows: Any, supports: bool) -> Formula:
    """A constant among the variables selects rows, and its column goes."""
    cells = np.asarray(rows).reshape(len(rows), len(columns))
    if cells.dtype.kind in "ib":
        table = Table(cells.astype(np.int64), supports)
    else:
        listed = ([a if isinstance(a, str) else whole(a) for a in row] for row in rows)
        table = Table.of(listed, len(columns), supports)
    kept = [place for place, column in enumerate(columns) if isinstance(column, str)]
    if len(kept) < len(columns):
        tuples = table.tuples
        for place in set(range(len(columns))).difference(kept):
            tuples = tuples[np.isin(tuples[:, place], (columns[place], STAR))]
        if not kept:
            return int(bool(len(tuples)) == supports)
        table = Table(np.ascontiguousarray(tuples[:, kept]), supports)
    return Extension(tuple(str(columns[place]) for place in kept), table)


def _automaton(moves: list[tuple[Any, Any, Any]], start: Any, finals: Sequence[Any]) -> Automaton:
    """CPMpy's states are numbers or text, and ours are names."""
    states = dict.fromkeys([start, *(s for move in moves for s in move[::2]), *finals])
    names = {state: state if isinstance(state, str) else f"q{state}" for state in states}
    if len(set(names.values())) < len(names) or not all(map(str.isidentifier, names.values())):
        names = {state: f"q{number}" for number, state in enumerate(states)}
    transitions = tuple((names[a], whole(value), names[b]) for a, value, b in moves)
    return Automaton(transitions, names[start], tuple(names[state] for state in finals))


class _Tasks:
    """Starts, durations and perhaps ends. Nothing is asked of a task that is absent."""

    def __init__(self, read: Operands, times: Sequence[Any], present: Sequence[Any] | None) -> None:
        self._read = read
        self.starts, self.lengths = read.terms(times[0]), read.terms(times[1])
        self.ends = read.terms(times[2]) if times[2:] else ()
        self._present = (1,) * len(self.starts) if present is None else read.terms(present)

    def or_zero(self, amounts: g.Terms) -> g.Terms:
        """Each amount, or 0 for a task that is absent."""
        pairs = zip(self._present, amounts, strict=True)
        return tuple(amount if here == 1 else call("mul", here, amount) for here, amount in pairs)

    def not_negative(self, given: Sequence[Any]) -> list[Term]:
        return [
            self._if_present(task, call("ge", self._read.term(amount), 0))
            for task, amount in enumerate(given)
            if self._read.bounds(amount)[0] < 0
        ]

    def end_in_time(self) -> list[Term]:
        times = enumerate(zip(self.starts, self.lengths, self.ends, strict=False))
        return [self._if_present(t, call("eq", call("add", s, d), e)) for t, (s, d, e) in times]

    def _if_present(self, task: int, condition: Term) -> Term:
        here = self._present[task]
        return condition if here == 1 else call("imp", here, condition)


def _cumulative(
    read: Operands, times: Sequence[Any], demands: Any, capacity: Any, present: Any = None
) -> list[Formula]:
    tasks, limit = _Tasks(read, times, present), g.Condition("le", read.term(capacity))
    heights, ends = tasks.or_zero(read.terms(demands)), tasks.ends if present is None else ()
    return [
        g.Cumulative(tasks.starts, tasks.lengths, heights, limit, ends),
        *(() if ends else tasks.end_in_time()),
        *tasks.not_negative(times[1]),
        *tasks.not_negative(demands),
    ]


def _no_overlap(read: Operands, times: Sequence[Any], present: Any = None) -> list[Formula]:
    tasks = _Tasks(read, times, present)
    origins, lengths = tuple(zip(tasks.starts)), tuple(zip(tasks.or_zero(tasks.lengths)))
    apart = g.NoOverlap(origins, lengths) if origins else 1
    return [apart, *tasks.end_in_time(), *tasks.not_negative(times[1])]
