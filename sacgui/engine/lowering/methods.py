"""The plan of an expression: by the first exact method that applies, or the first sound one."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

import numpy as np

from sacgui.engine.kernel.packing import Mask
from sacgui.engine.kernel.routines.evaluation import Op
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import all_of, any_of, total
from sacgui.engine.lowering.counting import post_chained, post_pivoted
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.evaluator import tabulate, values_over
from sacgui.engine.lowering.expressions import (
    MAX_FUNCTION_CELLS,
    distinct_variables,
    is_total,
    node_bounds,
    post_all_different,
    post_expression,
    post_linear,
    prefers_tuples,
    variable_for,
)
from sacgui.engine.lowering.normal_form import as_disjunction
from sacgui.engine.lowering.plan import SMALL_MATRIX_CELLS, Pair, Plan
from sacgui.engine.lowering.program import LITERALS, Program, flattened
from sacgui.engine.lowering.subterms import with_names
from sacgui.engine.lowering.sums import Linear, as_linear, collect
from sacgui.engine.lowering.tables import post_mask, post_positions
from sacgui.engine.lowering.unrolling import unroll
from sacgui.engine.propagators.diagram import diagram
from sacgui.engine.propagators.element import element
from sacgui.engine.propagators.enumeration import enumeration
from sacgui.engine.propagators.extremum import extremum
from sacgui.engine.propagators.interval import by_intervals
from sacgui.engine.propagators.kind import Propagator, Subscription
from sacgui.engine.propagators.sums import UNBOUNDED
from sacgui.model.constraints import Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import (
    COMPARISONS,
    Call,
    Term,
    call,
    may_be_undefined,
    substitute,
    variables_of,
)
from sacgui.model.relations import Predicate

MAX_TABULATED_CELLS = 2**18
MAX_TABULATED_TUPLES = 2**13
MAX_EAGER_EDGES = 2**9
"""A larger diagram runs last: after a sound plan has done what it can, if that is far smaller."""

OVERFLOW = "its arithmetic could overflow 64 bits, and it has too many tuples to compute one by one"


class _Task:
    """An expression on a blank plan's slots, and what the methods have worked out about it."""

    def __init__(self, blank: Plan, predicate: Predicate) -> None:
        self.predicate, self.term = predicate, predicate.on(blank.scope)
        self.domains = blank.of(blank.scope)
        self.cells = dense.cells(self.domains)
        self.sound: Plan | None = None
        """The first plan that was made and is not exact."""
        self._blank = blank

    @cached_property
    def mask(self) -> Mask:
        whole = Intension(self._blank.scope, self.predicate)
        return dense.allowed(whole, self.domains, self._blank.planning.control)


def best_plan(blank: Plan, predicate: Predicate) -> Plan:
    task = _Task(blank, predicate)
    methods = _METHODS
    if not Program.of(predicate.template).bounds_on(task.domains, predicate.constants):
        methods = (_split, _exactly)
    elif prefers_tuples(blank.planning, task.domains) or len(task.domains) < 3:
        methods = (_tabulated, _in_normal_form, *methods)
    for method in dict.fromkeys(methods):
        plan = blank.blank()
        with suppress(TooWideError):
            if method(plan, task):
                if plan.exact:
                    _add_limits(plan, task)
                    return plan
                task.sound = task.sound or plan
    if task.sound is None:
        raise InputError(OVERFLOW)
    return task.sound


def _add_limits(plan: Plan, task: _Task) -> None:
    """For each variable, the most of its values that a viable choice of the others forbids."""
    if "mask" not in vars(task) or len(plan.propagators) != 1 or len(plan.scope) < 3:
        return
    (only,) = plan.propagators
    if isinstance(only, Propagator) and sorted(only.scope) == sorted(plan.scope):
        subscriptions = []
        for axis in map(plan.scope.index, only.scope):
            supports, size = task.mask.sum(axis=axis, dtype=np.int32), task.mask.shape[axis]
            subscriptions.append(
                Subscription(limit=size - int(supports[supports > 0].min(initial=size)))
            )
        plan.propagators[0] = only._replace(subscriptions=subscriptions)


def _tabulated(plan: Plan, task: _Task) -> bool:
    scope, planning = plan.scope, plan.planning
    if len(scope) == 2 and task.cells <= SMALL_MATRIX_CELLS:
        plan.add(Pair(scope, task.predicate))
        return True
    if planning.count_checks and prefers_tuples(planning, task.domains):
        plan.add(enumeration(scope, tabulate(task.predicate, task.domains, planning.control)))
        return True
    if len(scope) > 1:
        # A long, loose table is slower than the methods that follow.
        most = min(max(task.cells // 8, 512), MAX_TABULATED_TUPLES)
        if task.cells > MAX_TABULATED_CELLS or np.count_nonzero(task.mask) > most:
            return False
    return _exactly(plan, task)


def _exactly(plan: Plan, task: _Task) -> bool:
    """Tabulate, with Python's integers if need be."""
    post_mask(plan, plan.scope, task.mask)
    return True


def _in_normal_form(plan: Plan, task: _Task) -> bool:
    if found := as_disjunction(plan.planning, task.predicate, plan.scope, task.domains):
        plan.add(found)
    return found is not None


def _definition(term: Term) -> tuple[Term, Call] | None:
    """The two sides of `leaf = operation`, in either order."""
    match term:
        case Call("eq", (str() | int() as leaf, Call() as operation)) | Call(
            "eq", (Call() as operation, str() | int() as leaf)
        ):
            return leaf, operation
    return None


def _recognised(plan: Plan, task: _Task) -> bool:
    match _definition(task.term) or task.term:
        case Call("ne", terms) if len(terms) > 2:
            post_all_different(plan, terms, ())
        case Call("eq", (str(x), str(y))) if x != y:
            scope = (plan.constant(0), x, y)
            plan.add(element(scope, plan.of(scope), [2]))
        case (leaf, Call("min" | "max" as op, terms)):
            assert isinstance(leaf, str | int)
            plan.add(extremum(distinct_variables(plan, (leaf, *dict.fromkeys(terms))), op == "max"))
        case (str(leaf), Call("dist", (a, b))) if task.cells > MAX_TABULATED_CELLS and a != b:
            difference = variable_for(plan, call("sub", a, b))
            post_expression(plan, call("eq", leaf, call("abs", difference)))
        case _:
            return False
    return True


def _function(plan: Plan, task: _Task) -> bool:
    """A variable that equals a function of one or two others, as a table of its values."""
    result, operation = _definition(task.term) or (0, task.term)
    if not isinstance(result, str) or not is_total(plan, operation):
        return False
    predicate, scope = Predicate.split(operation)
    domains = plan.of(scope)
    if result in scope or not 0 < len(scope) < 3 or dense.cells(domains) > MAX_FUNCTION_CELLS:
        return False
    values = plan.domains[result].positions(values_over(predicate, domains))
    kept = np.flatnonzero(values >= 0)
    rows = np.column_stack([*np.unravel_index(kept, list(map(len, domains))), values[kept]])
    post_positions(plan, (*scope, result), rows)
    return True


def _split(plan: Plan, task: _Task) -> bool:
    """Post a conjunction's parts, joining those that have the same variables."""
    match task.term:
        case Call("and") as whole:
            parts = tuple(flattened(whole))
        case Call("or", (part,)):
            parts = (part,)
        case Call("eq" | "lt" | "le" | "ge" | "gt" as op, links) if len(links) > 2:
            parts = tuple(call(op, a, b) for a, b in pairwise(links))
        case _:
            return False
    arity = len(plan.scope)
    groups: dict[frozenset[str], list[Term]] = {}
    for part in parts:
        groups.setdefault(frozenset(variables_of([part])), []).append(part)
    for scope, group in groups.items():
        for joined in [all_of(group)] if group[1:] and len(scope) < arity else group:
            post_expression(plan, joined)
    return True


def _plainly_linear(plan: Plan, task: _Task) -> bool:
    linear = as_linear(task.term)
    if linear is None or not all(isinstance(atom, str) for atom in linear.atoms):
        return False
    return bool(linear.atoms) and post_linear(plan, linear)


def _linear(plan: Plan, task: _Task) -> bool:
    linear = as_linear(task.term)
    if linear is None or not linear.atoms:
        return False
    # This would turn a variable that equals an atom into the same again.
    leaf, operation = _definition(task.term) or (0, 0)
    if isinstance(leaf, str) and operation in linear.atoms and len(variables_of([operation])) > 1:
        return False
    return post_linear(plan, linear)


def _pivoted(plan: Plan, task: _Task) -> bool:
    linear = as_linear(task.term)
    return linear is not None and post_pivoted(plan, linear)


def _chained(plan: Plan, task: _Task) -> bool:
    linear = as_linear(task.term)
    return linear is not None and post_chained(plan, linear)


def _with_names(plan: Plan, task: _Task) -> bool:
    """Give helpers to subexpressions that share no variable, so that the rest is simpler."""
    named: dict[Term, str] = {}
    simpler = with_names(task.term, lambda term: named.setdefault(term, f"?{len(named)}"))
    parts = [*named, simpler]
    used = [x for part in parts for x in variables_of([part]) if len(plan.domains.get(x, "")) > 1]
    if not named or len(set(used)) < len(used) or not all(is_total(plan, term) for term in named):
        return False
    helpers = {name: variable_for(plan, term) for term, name in named.items()}
    post_expression(plan, substitute(simpler, helpers))
    return plan.exact


def _clause(plan: Plan, task: _Task) -> bool:
    """A clause, with a helper that implies each group of disjuncts that share variables."""
    if not isinstance(task.term, Call) or task.term.op != "or":
        return False
    parts = flattened(task.term)
    groups: list[tuple[set[str], list[Term]]] = []
    for part in parts:
        names = set(variables_of([part]))
        linked = [group for group in groups if group[0] & names]
        groups = [group for group in groups if not group[0] & names]
        members = [member for group in linked for member in group[1]]
        groups.append((names.union(*(group[0] for group in linked)), [*members, part]))
    literals: list[Term] = []
    for option in [any_of(members) for _, members in groups] if groups[1:] else parts:
        if len(variables_of([option])) > 1:
            literals.append(plan.helper(plan.planning.range(0, 1)))
            post_expression(plan, call("imp", literals[-1], option))
        else:
            # Unlike a comparison with 0, `not` leaves a division by zero undefined.
            literals.append(call("not", call("not", option)))
    atoms: dict[Term, int] = {}
    collect(total(literals), 1, atoms)
    return post_linear(plan, Linear(atoms, 1, UNBOUNDED))


def _through_helper(plan: Plan, task: _Task) -> bool:
    """A test on a single term, such as `in`: name the term, and test the name."""
    match task.term:
        case Call("in" | "notin" as op, (Call() as inner, members)) if not variables_of([members]):
            post_expression(plan, call(op, variable_for(plan, inner), members))
        case Call("not", (Call("le", (int(low), Call() as inner, int(high))),)):
            if may_be_undefined(inner):
                return False
            post_expression(plan, call("not", call("le", low, variable_for(plan, inner), high)))
        case _:
            return False
    return True


def _unrolled(plan: Plan, task: _Task) -> bool:
    slots = plan.scope
    if len(slots) == 2 and task.cells <= dense.MAX_CELLS:
        plan.add(Pair(slots, task.predicate))
        return True
    # Constraints that differ only in their constants have diagrams of about the same size.
    key = "too wide", task.predicate.template, *task.domains
    if key in plan.planning.known:
        return False
    plan.planning.known[key] = True
    for term in dict.fromkeys([_in_sweeping_order(task.term), task.term]):
        predicate, names = Predicate.split(term)
        with suppress(TooWideError):
            order, layers = unroll(predicate, plan.of(names), plan.planning.control)
            break
    else:
        return False
    del plan.planning.known[key]
    scope, sound = [names[i] for i in order], task.sound
    patient = sound is not None and sum(map(len, layers)) > MAX_EAGER_EDGES
    exact = diagram(scope, plan.of(scope), layers, patient)
    if sound and patient and 4 * _words(sound.propagators) < _words([exact]):
        plan.include((task.predicate, "sound"), slots, lambda _: sound)
    plan.add(exact)
    plan.assert_exact()
    return True


def _words(propagators: Iterable[Propagator | Pair]) -> int:
    return sum(len(p.block.words) for p in propagators if isinstance(p, Propagator))


def _in_sweeping_order(term: Term) -> Term:
    """A sum with each term where its last variable comes in, so that none has to be remembered."""
    if not isinstance(term, Call) or term.op not in (*COMPARISONS, "add"):
        return term
    if term.op != "add":
        return Call(term.op, tuple(map(_in_sweeping_order, term.args)))
    place = {name: i for i, name in enumerate(variables_of([term]))}.__getitem__
    return total(sorted(term.args, key=lambda t: max(map(place, variables_of([t])), default=0)))


def _by_intervals(plan: Plan, task: _Task) -> bool:
    predicate, program = task.predicate, Program.of(task.predicate.template)
    nodes = program.array.copy()
    nodes[program.arity : program.first_operator, 1] = (*predicate.constants, *LITERALS)
    bounds = node_bounds(predicate, task.domains)
    for index in np.flatnonzero(nodes[:, 0] == Op.POW):
        nodes[index, 3] = bounds[index][1]
    plan.add(by_intervals(plan.scope, nodes, program.result))
    return True


_METHODS: tuple[Callable[[Plan, _Task], bool], ...] = (
    _plainly_linear,
    _recognised,
    _function,
    _tabulated,
    _pivoted,
    _chained,
    _linear,
    _split,
    _with_names,
    _clause,
    _through_helper,
    _unrolled,
    _by_intervals,
)
