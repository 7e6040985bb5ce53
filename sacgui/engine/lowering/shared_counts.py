"""Recognises sums of tests that share variables in a simple way: all one, or along a chain."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain, pairwise

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import all_of, total
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import is_total, post_expression, variable_for
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.program import flattened
from sacgui.engine.lowering.sums import Linear, column_of, is_test
from sacgui.engine.propagators.chain_sum import MAX_WEIGHT, Link, chain_sum
from sacgui.engine.propagators.kind import words_for
from sacgui.engine.propagators.pivoted_sum import LiteralTables, Test, literal_tables, pivoted_sum
from sacgui.engine.propagators.sums import UNBOUNDED
from sacgui.model.constraints import Intension
from sacgui.model.domains import MAX_INTEGER
from sacgui.model.expressions import Call, Term, call, variables_of

_Scopes = Mapping[Term, tuple[str, ...]]
"""The variables of each atom."""


def post_pivoted(plan: Plan, linear: Linear, scopes: _Scopes) -> bool:
    """False if the sum has no such form. The plan is then of no more use."""
    uses = Counter(chain.from_iterable(scopes.values()))
    pivot, equal = max(uses, key=uses.__getitem__, default=""), _is_two_sided(linear)
    if uses[pivot] < 2 or len(plan.domains[pivot]) * len(uses) > plan.limits.pivot_ranges:
        return False
    # Atoms with the pivot and the same other variables may be the cases of one test.
    groups = {
        frozenset(scope) if pivot in scope else (atom,): scope for atom, scope in scopes.items()
    }
    if sum(len(scope) - (pivot in scope) for scope in groups.values()) >= len(uses):
        return False
    # A count that must be at least something is negated, to be at most something.
    sign = -1 if linear.high == UNBOUNDED else 1
    base, rest = np.zeros(len(plan.domains[pivot]), dtype=np.int64), list[Term]()
    tests: dict[tuple[str, ...], Test] = {}
    order: dict[frozenset[str], tuple[str, ...]] = {}
    offset = 0
    if sum(map(abs, linear.atoms.values())) >= 2**30:
        return False
    for atom, coefficient in linear.atoms.items():
        weight = sign * coefficient
        if pivot not in scopes[atom]:
            rest.append(_negated(atom, weight))
        elif not is_total(plan, atom):
            return False
        elif len(scopes[atom]) == 1:
            values, largest = column_of(plan.planning, plan.domains[pivot], atom)
            if largest >= 2**30:
                return False
            base += weight * values
        elif (found := _literals(plan, pivot, atom, scopes[atom])) is None or (
            equal and abs(weight) != 1
        ):
            return False
        elif weight:
            negated, literals = found
            offset += weight * negated
            names = order.setdefault(frozenset(literals), tuple(literals))
            case, weight = tuple(map(literals.__getitem__, names)), -weight if negated else weight
            if (earlier := tests.get(names)) and not (
                earlier.weight == weight and all(_are_apart(plan, case, c) for c in earlier.cases)
            ):
                return False
            tests[names] = Test(weight, (*earlier.cases, case) if earlier else (case,))
    if not tests:
        return False
    base += offset
    spread = sum(abs(weight) for weight, _ in tests.values())
    reach = range(int(base.min()) - spread, int(base.max()) + spread + 1)
    scope = (pivot, _total(plan, linear, rest, reach), *chain(*tests))
    each = list(tests.values())
    form = tuple((test.weight, *(tuple(map(id, case)) for case in test.cases)) for test in each)
    # Counts that differ only in their totals share their tables, which saves time and memory.
    domains = plan.of(scope)
    key = "pivoted", form, base.tobytes(), equal, words_for(len(domains[1]))

    def tables_of(literal: Longs, size: int) -> LiteralTables:
        return plan.planning.once((LiteralTables, id(literal), size), literal_tables, literal, size)

    made = plan.planning.once(key, pivoted_sum, scope, domains, each, base, equal, tables_of)
    plan.add(made._replace(scope=scope))
    return True


def _is_two_sided(linear: Linear) -> bool:
    return linear.low > -UNBOUNDED and linear.high < UNBOUNDED


def _are_apart(plan: Plan, case: Sequence[Longs], other: Sequence[Longs]) -> bool:
    """Whether two cases have several variables, and no value passes in both."""

    def apart(a: Longs, b: Longs) -> bool:
        return plan.planning.once(
            ("apart", id(a), id(b)),
            lambda: bool((np.maximum(a[0], b[0]) > np.minimum(a[1], b[1])).all()),
        )

    return len(case) > 1 and all(map(apart, case, other))


def post_chained(plan: Plan, linear: Linear, scopes: _Scopes) -> bool:
    """False if the sum has no such form. The plan is then of no more use."""
    pairs = {frozenset(scope): atom for atom, scope in scopes.items() if len(scope) == 2}
    path = _path(list(pairs), plan.scope)
    others = [atom for atom, scope in scopes.items() if pairs.get(frozenset(scope)) != atom]
    if len(path) < 3 or not set(path).isdisjoint(variables_of(others)):
        return False
    if path[0] == path[-1]:
        start = min(range(len(path) - 1), key=lambda i: len(plan.domains[path[i]]))
        path = path[start:-1] + path[: start + 1]
        if len(plan.domains[path[0]]) > plan.limits.cycle_values:
            return False
    sign, base, links = -1 if linear.high == UNBOUNDED else 1, 0, []
    for x, y in pairwise(path):
        atom = pairs[frozenset((x, y))]
        weight = sign * linear.atoms[atom]
        if not (is_test(atom) and is_total(plan, atom)) or abs(weight) > MAX_WEIGHT:
            return False
        for flip in (False, True):
            ranges = _ranges(plan, y, x, atom, flip), _ranges(plan, x, y, atom, flip)
            if all(map(len, ranges)):
                weights = max(weight, 0), max(-weight, 0)
                links.append(Link(weights[flip], weights[not flip], *ranges))
                base += min(weight, 0)
                break
        else:
            return False
    reach = range(base, base + sum(link.inside + link.outside for link in links) + 1)
    rest = [_negated(atom, sign * linear.atoms[atom]) for atom in others]
    scope = (_total(plan, linear, rest, reach), *dict.fromkeys(path))
    counts = min(len(reach), plan.domains[scope[0]].bounds[1] - base) + 2 * VECTOR
    if len(links) * max(map(len, plan.of(path))) * counts > plan.limits.chain_words:
        return False
    plan.add(chain_sum(scope, plan.of(scope), links, base, _is_two_sided(linear)))
    return True


def _path(pairs: list[frozenset[str]], order: Sequence[str]) -> list[str]:
    """The variables in a row, if the pairs make one path; or one cycle, whose first comes again."""
    neighbours: dict[str, list[str]] = {name: [] for name in order}
    for x, y in pairs:
        neighbours[x].append(y)
        neighbours[y].append(x)
    linked = [name for name in order if neighbours[name]]
    if not linked or max(map(len, neighbours.values())) > 2:
        return []
    path = [min(linked, key=lambda name: len(neighbours[name]))]
    while neighbours[path[-1]]:
        path.append(neighbours[path[-1]].pop(0))
        neighbours[path[-1]].remove(path[-2])
    return path if len(path) == len(pairs) + 1 else []


def _negated(atom: Term, weight: int) -> Term:
    return atom if weight == -1 else call("mul", -weight, atom)


def _total(plan: Plan, linear: Linear, rest: list[Term], reach: range) -> str:
    """A variable for what the count is compared with. `reach` holds every count."""
    if linear.high == UNBOUNDED or linear.low == -UNBOUNDED or linear.low == linear.high:
        bound = -linear.low if linear.high == UNBOUNDED else linear.high
        if not linear.differs and abs(bound) <= MAX_INTEGER:
            parts = [*rest, bound] if bound or not rest else rest
            return variable_for(plan, total(parts) if parts[1:] else parts[0])
    if (
        len(reach) > plan.limits.pivot_ranges
        or max(abs(linear.low), abs(linear.high)) > MAX_INTEGER
    ):
        raise TooWideError
    count = plan.helper(plan.planning.range(reach.start, reach.stop - 1))
    difference = call("sub", count, total(rest))
    within = call("le", linear.low, difference, linear.high)
    post_expression(plan, call("ne", difference, linear.low) if linear.differs else within)
    return count


def _literals(
    plan: Plan, pivot: str, atom: Term, scope: tuple[str, ...]
) -> tuple[bool, dict[str, Longs]] | None:
    """Whether a test is the negation of a conjunction, and that conjunction's literals."""
    if not isinstance(atom, Call) or not is_test(atom):
        return None
    if len(scope) == 2 and atom.op not in ("and", "or"):
        name = scope[scope[0] == pivot]
        for flip in (False, True):
            if len(ranges := _ranges(plan, pivot, name, atom, flip)):
                return flip, {name: ranges}
        return None
    negated = atom.op == "or"
    parts: dict[str, list[Term]] = {}
    for part in flattened(atom) if atom.op in ("and", "or") else [atom]:
        others = [name for name in variables_of([part]) if name != pivot]
        if len(others) > 1:
            return None
        parts.setdefault("".join(others), []).append(call("not", part) if negated else part)
    common = parts.pop("", [])
    for flip in (False, True) if len(parts) == 1 else (False,):
        literals = {
            name: _ranges(plan, pivot, name, all_of([*common, *own]), flip)
            for name, own in parts.items()
        }
        if all(len(ranges) for ranges in literals.values()):
            return negated != flip, literals
    return None


def _ranges(plan: Plan, pivot: str, name: str, test: Term, flip: bool) -> Longs:
    """The first and last position that pass, under each value of the pivot; or else nothing."""
    predicate, scope = plan.planning.split(test)
    domains = plan.of(scope)

    def make() -> Longs:
        if dense.cells(domains) > plan.limits.test_cells:
            return np.arange(0)
        whole = Intension(scope, predicate)
        mask = dense.allowed(whole, domains, plan.planning.control, plan.limits)
        count, size = plan.domains[pivot].size, plan.domains[name].size
        step, stride = (
            (size, 1) if scope[0] == pivot else (len(scope) - 1, count if scope[1:] else 1)
        )
        cells, ends = np.ascontiguousarray(mask).view(np.uint8), np.empty((2, count), np.int64)
        found = kernel().find_ranges(cells, count, step, size, stride, flip, ends)
        return ends if found else np.arange(0)

    key = "ranges", predicate, scope.index(name), flip, id(plan.domains[pivot]), *map(id, domains)
    return plan.planning.once(key, make)
