"""The tasks and the resources that a network's constraints describe, if it is a schedule."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from sacgui.model.constraints import Constraint, Intension
from sacgui.model.expressions import Call, Term, substitute, variables_of
from sacgui.model.globals import Condition, Cumulative, NoOverlap, Ordered
from sacgui.model.network import Network
from sacgui.model.relations import Predicate

_ORDERINGS = {"le": (1, 0), "lt": (1, 1), "ge": (-1, 0), "gt": (-1, 1)}
"""The sign and the gap with which each says `sign * (left - right) + gap <= 0`."""


class Task(NamedTuple):
    start: Term
    length: Term


class Use(NamedTuple):
    """A task, by its place in the schedule, and how much of a resource it takes."""

    task: int
    height: Term


class Resource(NamedTuple):
    uses: tuple[Use, ...]
    capacity: Term | None
    """The most that may be in use at a time, if the constraint sets a limit."""
    constraints: tuple[int, ...]
    """The indexes of those that state it: one for all its tasks, one for each pair, or both."""
    disjunctive: bool
    """Whether it is a machine, which does one task at a time."""


class Schedule(NamedTuple):
    """Tasks are in the order of their variables. A network with no resource has no task."""

    tasks: tuple[Task, ...] = ()
    resources: tuple[Resource, ...] = ()


class _Stated(NamedTuple):
    """A resource before its tasks are numbered."""

    heights: list[tuple[Task, Term]]
    capacity: Term | None
    constraints: tuple[int, ...]
    disjunctive: bool


def schedule_of(network: Network) -> Schedule:
    """Resources are the cumulative and the one-dimensional noOverlap constraints, and the sets
    of tasks of which every two are kept apart by `a + p <= b or b + q <= a`."""
    stated, pairs, known = list[_Stated](), list[tuple[int, Task, Task]](), _Disjunctions()
    for index, c in enumerate(network.constraints):
        if type(c) is Intension:
            if pair := known.tasks_of(c):
                pairs.append((index, *pair))
        elif isinstance(c, Cumulative):
            heights = list(zip(map(Task, c.origins, c.lengths), c.heights, strict=True))
            capacity = _capacity(c.condition)
            machine = capacity == 1 and all(_is_0_or_1(h, network) for h in c.heights)
            stated.append(_Stated(heights, capacity, (index,), machine))
        elif isinstance(c, NoOverlap) and len(c.origins[0]) == 1:
            tasks = [Task(o[0], n[0]) for o, n in zip(c.origins, c.lengths, strict=True)]
            if len(tasks) == 2 and tasks[0].start != tasks[1].start:
                pairs.append((index, tasks[0], tasks[1]))
            else:
                stated.append(_Stated([(task, 1) for task in tasks], 1, (index,), True))
    stated = _without_repeats([*stated, *_machines(pairs)])
    if not stated:
        return Schedule()
    found = dict.fromkeys(task for resource in stated for task, _ in resource.heights)
    found |= dict.fromkeys(_linked_tasks(network.constraints, {task.start for task in found}))
    last = len(network.variables)
    tasks = sorted(
        found, key=lambda t: min(map(network.index.__getitem__, variables_of(t[:1])), default=last)
    )
    place = {task: i for i, task in enumerate(tasks)}
    resources = (
        Resource(tuple(Use(place[t], h) for t, h in each.heights if h != 0), *each[1:])
        for each in sorted(stated, key=lambda each: each.constraints[0])
    )
    return Schedule(tuple(tasks), tuple(resources))


def _without_repeats(stated: list[_Stated]) -> list[_Stated]:
    """Models often state a machine twice: by a global constraint, and pair by pair."""
    found: dict[object, _Stated] = {}
    for each in stated:
        key = frozenset(Counter(each.heights).items()), each.capacity, each.disjunctive
        constraints = {*found.get(key, each).constraints, *each.constraints}
        found[key] = found.get(key, each)._replace(constraints=tuple(sorted(constraints)))
    return list(found.values())


def _is_0_or_1(term: Term, network: Network) -> bool:
    return set(network.domain(term).bounds if isinstance(term, str) else [term]) <= {0, 1}


def _capacity(condition: Condition) -> Term | None:
    operator, operand = condition.operator, condition.operand
    if isinstance(operand, range | frozenset):
        if operator != "in" or not operand:
            return None
        return operand[-1] if isinstance(operand, range) else max(operand)
    if operator == "lt":
        return operand - 1 if isinstance(operand, int) else Call("sub", (operand, 1))
    return operand if operator in ("le", "eq") else None


class _Inequality(NamedTuple):
    """`sum(earlier) + gap <= later`."""

    earlier: list[str]
    gap: int
    later: str

    def task(self, start: str) -> Task | None:
        """The task that starts there and must end by `later`, if that is what this says."""
        others: list[Term] = [name for name in self.earlier if name != start]
        if start not in self.earlier or (not others and self.gap <= 0):
            return None
        others += [self.gap] * bool(self.gap)
        return Task(start, Call("add", tuple(others)) if others[1:] else others[0])


def _inequality(term: Term) -> _Inequality | None:
    if not isinstance(term, Call) or term.op not in _ORDERINGS or len(term.args) != 2:
        return None
    sign, gap = _ORDERINGS[term.op]
    factors: Counter[str] = Counter()
    pending = [(term.args[0], sign), (term.args[1], -sign)]
    while pending:
        part, sign = pending.pop()
        if isinstance(part, str):
            factors[part] += sign
        elif isinstance(part, int):
            gap += sign * part
        elif part.op == "add":
            pending += [(arg, sign) for arg in part.args]
        elif part.op == "sub":
            pending += [(part.args[0], sign), (part.args[1], -sign)]
        else:
            return None
    earlier, later = ([n for n, f in factors.items() if f == wanted] for wanted in (1, -1))
    if len(later) != 1 or len(earlier) != len(factors) - 1:
        return None
    return _Inequality(earlier, gap, later[0])


class _Disjunctions:
    """Reads `a + p <= b or b + q <= a`, once for all the constraints that share a predicate."""

    def __init__(self) -> None:
        self._read: dict[Predicate, tuple[Task, ...]] = {}

    def tasks_of(self, c: Intension) -> tuple[Task, Task] | None:
        top = c.relation.template.expression
        if not isinstance(top, Call) or top.op != "or" or len(top.args) != 2:
            return None
        slots = [f"%{i}" for i in range(len(c.scope))]
        if c.relation not in self._read:
            self._read[c.relation] = self._over_slots(c.relation.on(slots))
        if not (tasks := self._read[c.relation]):
            return None
        names = dict(zip(slots, c.scope, strict=True))
        one, other = (Task(substitute(t.start, names), substitute(t.length, names)) for t in tasks)
        return one, other

    @staticmethod
    def _over_slots(disjunction: Term) -> tuple[Task, ...]:
        assert isinstance(disjunction, Call)
        one, other = map(_inequality, disjunction.args)
        if one and other and (a := one.task(other.later)) and (b := other.task(one.later)):
            return a, b
        return ()


def _machines(pairs: Sequence[tuple[int, Task, Task]]) -> Iterator[_Stated]:
    """Covers the pairs with sets of tasks that are all kept apart, each grown greedily.

    A task whose length depends on which task follows has the least of those lengths.
    """
    apart: dict[Term, dict[Term, list[tuple[int, Term]]]] = defaultdict(dict)
    for index, one, other in pairs:
        apart[one.start].setdefault(other.start, []).append((index, one.length))
        apart[other.start].setdefault(one.start, []).append((index, other.length))
    covered: set[int] = set()
    for index, one, other in pairs:
        if index in covered:
            continue
        starts = [one.start, other.start]
        fresh_first = sorted(apart[one.start].items(), key=lambda item: item[1][0][0] in covered)
        for start, _ in fresh_first:
            if all(map(apart[start].__contains__, starts)):
                starts.append(start)
        stating = sorted(i for a, b in combinations(starts, 2) for i, _ in apart[a][b])
        covered.update(stating)
        tasks = (
            Task(a, _least(length for b in starts if b != a for _, length in apart[a][b]))
            for a in starts
        )
        yield _Stated([(task, 1) for task in tasks], 1, tuple(stating), True)


def _least(lengths: Iterable[Term]) -> Term:
    distinct = tuple(dict.fromkeys(lengths))
    numbers = [length for length in distinct if isinstance(length, int)]
    if len(numbers) == len(distinct):
        return min(numbers)
    return Call("min", distinct) if distinct[1:] else distinct[0]


def _linked_tasks(constraints: Sequence[Constraint], starts: set[Term]) -> Iterator[Task]:
    """Those that use no resource, but must come before or after a task that does.

    One lasts as long as the least wait that follows it. With none, as for a makespan, it is a
    point in time.
    """
    waits: dict[Term, list[int]] = defaultdict(list)
    linked: dict[Term, None] = {}
    for earlier, gap, later in _precedences(constraints):
        waits[earlier].append(gap)
        if earlier in starts or later in starts:
            linked |= dict.fromkeys((earlier, later))
    return (Task(start, min(waits[start], default=0)) for start in linked if start not in starts)


def _precedences(constraints: Sequence[Constraint]) -> Iterator[tuple[str, int, str]]:
    """Each `earlier + gap <= later` with a constant gap of 0 or more."""
    read: dict[Predicate, _Inequality | None] = {}
    for c in constraints:
        if type(c) is Intension and len(c.scope) == 2:
            if c.relation not in read:
                read[c.relation] = _inequality(c.relation.on("ab"))
            if (found := read[c.relation]) and found.gap >= 0:
                earlier, later = c.scope if found.later == "b" else c.scope[::-1]
                yield earlier, found.gap, later
        elif isinstance(c, Ordered) and c.operator == "le":
            for (a, b), gap in zip(pairwise(c.terms), c.lengths, strict=False):
                if isinstance(a, str) and isinstance(b, str) and isinstance(gap, int) and gap >= 0:
                    yield a, gap, b
