"""The lowerings of an expression, whether it is a whole constraint or a part of another."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from itertools import chain, pairwise

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.evaluation import Op
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import all_of, any_of, total
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.evaluator import tabulate, values_over
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    is_total,
    node_bounds,
    post_all_different,
    post_expression,
    post_linear,
    variable_for,
)
from sacgui.engine.lowering.lowerings.rows import Expression, Rows
from sacgui.engine.lowering.normal_form import as_disjunction
from sacgui.engine.lowering.plan import BIT_MATRIX, DISJUNCTION, SUM, SUM_OF_HELPERS, Pair, Plan
from sacgui.engine.lowering.program import LITERALS, Bounds, Program, flattened
from sacgui.engine.lowering.shared_counts import post_chained, post_pivoted
from sacgui.engine.lowering.subterms import in_terms_of, linked_groups, with_names
from sacgui.engine.lowering.sums import Linear, collect, is_test
from sacgui.engine.lowering.tables import count_allowed, post_bits, post_positions
from sacgui.engine.lowering.unrolling import surely_too_wide, unroll
from sacgui.engine.propagators.diagram import diagram
from sacgui.engine.propagators.element import element
from sacgui.engine.propagators.enumeration import enumeration
from sacgui.engine.propagators.extremum import extremum
from sacgui.engine.propagators.interval import by_intervals
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.propagators.sums import UNBOUNDED
from sacgui.model.constraints import Intension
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

row = Rows()


@row(
    BIT_MATRIX,
    Intension,
    matches="Two variables, up to {tiny_matrix_cells} cells; more on request",
    cost="d²/64",
    strength="GAC",
    big_numbers=True,
)
def _tiny_matrix(plan: Plan, e: Expression) -> bool:
    return _matrix(plan, e, plan.planning.matrix_cells)


def _matrix(plan: Plan, e: Expression, most_cells: int) -> bool:
    if fits := len(plan.scope) == 2 and e.cells <= most_cells:
        plan.add(Pair(plan.scope, e.predicate))
    return fits


@row(
    "enumeration on request",
    Intension,
    matches="Three or more variables, up to {enumerated_cells} cells, if the algorithm counts"
    " checks",
    cost="cells",
    strength="GAC",
    wake_limits=False,
)
def _enumeration(plan: Plan, e: Expression) -> bool:
    planning = plan.planning
    if not planning.request.checks or len(plan.scope) < 3 or e.cells > plan.limits.enumerated_cells:
        return False
    plan.add(enumeration(plan.scope, tabulate(e.predicate, e.domains, planning.control)))
    return True


@row(
    "table on request",
    Intension,
    matches='What the row "table" below matches, if the algorithm asks for tables',
    cost="t",
    strength="GAC",
)
def _requested_table(plan: Plan, e: Expression) -> bool:
    request = plan.planning.request
    return request.tables and not request.checks and len(plan.scope) > 2 and _table(plan, e)


@row(
    DISJUNCTION,
    Intension,
    matches='An inequality, or an "or" of simple tests that multiplies out to at most '
    "{disjuncts} cases: `x + 5 <= y or y + 7 <= x`, `b = (x = y)`, `x = b * y`",
    cost="n; n d/64 with `=`",
    strength="GAC",
    wake_limits=False,
)
def _disjunction(plan: Plan, e: Expression) -> bool:
    template, constants = e.predicate.template, e.predicate.constants
    if found := as_disjunction(plan.planning, template, constants, plan.scope, e.domains):
        plan.add(found)
    return found is not None


@row(
    BIT_MATRIX,
    Intension,
    matches="Two variables, up to {small_matrix_cells} cells",
    cost="d²/64",
    strength="GAC",
)
def _small_matrix(plan: Plan, e: Expression) -> bool:
    return _matrix(plan, e, plan.limits.small_matrix_cells)


@row(
    "list of values",
    Intension,
    matches="One variable, or none",
    cost="d, once",
    strength="GAC",
)
def _unary(plan: Plan, e: Expression) -> bool:
    return len(plan.scope) < 2 and _tabulate(plan, e)


def _tabulate(plan: Plan, e: Expression) -> bool:
    post_bits(plan, plan.scope, e.bits)
    return True


@row(
    SUM,
    Intension,
    matches="A comparison of sums of variables times constants: `2*x + y = z`",
    cost="n; n d s/64 with `=`",
    strength="GAC; bounds only for a [very wide equation](#wide-equations)",
    wake_limits=False,
)
def _sum(plan: Plan, e: Expression) -> bool:
    linear = e.linear
    if linear is None or not all(isinstance(atom, str) for atom in linear.atoms):
        return False
    return bool(linear.atoms) and post_linear(plan, linear)


@row(
    "matching",
    Intension,
    matches="`ne` with three or more operands",
    cost="n² d",
    strength="GAC",
    wake_limits=False,
)
def _matching(plan: Plan, e: Expression) -> bool:
    match e.term:
        case Call("ne", terms) if len(terms) > 2:
            post_all_different(plan, terms, ())
            return True
    return False


@row(
    "equality",
    Intension,
    matches="`x = y`",
    cost="d",
    strength="GAC",
    wake_limits=False,
)
def _equality(plan: Plan, e: Expression) -> bool:
    match e.term:
        case Call("eq", (str(x), str(y))) if x != y:
            scope = (plan.constant(0), x, y)
            plan.add(element(scope, plan.of(scope), [2]))
            return True
    return False


@row(
    "extremum",
    Intension,
    matches="`x = min(...)` or `x = max(...)`",
    cost="n d",
    strength="GAC",
    wake_limits=False,
)
def _extremum(plan: Plan, e: Expression) -> bool:
    match e.definition:
        case (leaf, Call("min" | "max" as op, terms)):
            plan.add(extremum(distinct_variables(plan, (leaf, *dict.fromkeys(terms))), op == "max"))
            return True
    return False


@row(
    "distance",
    Intension,
    matches="`x = dist(y, z)` with over {tabulated_cells} cells, through a helper for `y - z`",
    cost="d²/64",
    strength="GAC",
    wake_limits=False,
)
def _distance(plan: Plan, e: Expression) -> bool:
    match e.definition:
        case (str(leaf), Call("dist", (a, b))) if e.cells > plan.limits.tabulated_cells and a != b:
            difference = variable_for(plan, call("sub", a, b))
            post_expression(plan, call("eq", leaf, call("abs", difference)))
            return True
    return False


@row(
    "helper for a difference",
    Intension,
    matches="`x = f(y - z)` with over {tabulated_cells} cells, and likewise with `y + z` or "
    "`dist(y, z)`: `b = (dist(y, z) <= 5)`",
    cost="d²/64",
    strength="GAC",
    wake_limits=False,
)
def _difference(plan: Plan, e: Expression) -> bool:
    """A table would have a tuple for each y and z, where the helper has a value for each y or z."""
    result, operation = e.definition or (0, 0)
    if e.cells <= plan.limits.tabulated_cells or len(plan.scope) != 3 or result not in plan.scope:
        return False
    y, z = (name for name in plan.scope if name != result)
    for op in ("sub", "add"):
        outer = in_terms_of(operation, op, y, z, "?")
        if isinstance(outer, Call) and variables_of([outer]) == ("?",):
            helper = variable_for(plan, call(op, y, z))
            post_expression(plan, call("eq", result, substitute(outer, {"?": helper})))
            return plan.exact
    return False


@row(
    "table of a function",
    Intension,
    matches="`x = f(y)` or `x = f(y, z)`, with up to {function_cells} tuples of arguments",
    cost="t",
    strength="GAC",
    wake_limits=False,
)
def _function(plan: Plan, e: Expression) -> bool:
    result, operation = e.definition or (0, e.term)
    if not isinstance(result, str) or not is_total(plan, operation):
        return False
    predicate, scope = Predicate.split(operation)
    domains, most = plan.of(scope), plan.limits.function_cells
    if result in scope or not 0 < len(scope) < 3 or dense.cells(domains) > most:
        return False
    values, own = values_over(predicate, domains, plan.planning.control), plan.domains[result]
    rows = np.empty((len(values), len(scope) + 1), dtype=np.int64)
    shape = len(values), domains[-1].size, len(scope)
    kept = kernel().list_results(values, *shape, own.codes, own.size, rows)
    post_positions(plan, (*scope, result), rows[:kept])
    return True


@row(
    "table",
    Intension,
    matches="Up to {tabulated_cells} cells, of which few are allowed: at most {tabulated_tuples}",
    cost="t",
    strength="GAC",
)
def _table(plan: Plan, e: Expression) -> bool:
    limits = plan.limits
    if e.cells > limits.tabulated_cells:
        return False
    most = max(e.cells // limits.cells_per_tabulated_tuple, limits.short_table_tuples)
    return count_allowed(e.bits) <= min(most, limits.tabulated_tuples) and _tabulate(plan, e)


@row(
    "count around a pivot",
    Intension,
    matches="A sum of tests that share just one variable, the pivot: `(a > t) + (b > t) + (c "
    "= t) = n`. Tests on the same variables must exclude each other in every one of them",
    cost="n d",
    strength="GAC",
)
def _pivoted(plan: Plan, e: Expression) -> bool:
    return e.linear is not None and post_pivoted(plan, e.linear, e.scopes)


@row(
    "count along a chain",
    Intension,
    matches="A sum of tests on neighbours in a row, or in a ring with a variable of up to "
    "{cycle_values} values: `(a != b) + (b != c) <= 1`",
    cost="n² d",
    strength="GAC",
)
def _chained(plan: Plan, e: Expression) -> bool:
    return e.linear is not None and post_chained(plan, e.linear, e.scopes)


@row(
    "sum of groups",
    Intension,
    matches="A sum whose terms fall into groups that share no variable, with a helper for each "
    "group's total: `(a < b) + (b < c) + (x < y) + (y < z) = n`",
    cost="As a sum, plus its groups",
    strength="GAC",
)
def _sum_of_groups(plan: Plan, e: Expression) -> bool:
    if (linear := e.linear) is None or sum(map(len, e.scopes.values())) <= len(plan.scope):
        return False
    groups = linked_groups(linear.atoms)
    joint = [group for group in groups if len(variables_of(group)) > 1]
    # With one such group, its helper's equation would come back here.
    if len(joint) < 2 or max(map(len, joint)) < 2:
        return False
    atoms = dict(linear.atoms)
    for group in (group for group in joint if group[1:]):
        parts = [(atom, atoms.pop(atom)) for atom in group]
        whole = total(atom if k == 1 else call("mul", k, atom) for atom, k in parts)
        atoms[whole] = 1
    return post_linear(plan, linear._replace(atoms=atoms)) and plan.exact


@row(
    SUM_OF_HELPERS,
    Intension,
    matches="Any other comparison of sums, with a helper for each term on several variables: "
    "`a*x + b*y = z`",
    cost="As a sum, plus its terms",
    strength="As a sum if the terms form a tree",
)
def _sum_of_helpers(plan: Plan, e: Expression) -> bool:
    linear = e.linear
    if linear is None or not linear.atoms:
        return False
    # This would turn a variable that equals an atom into the same again.
    leaf, operation = e.definition or (0, 0)
    if isinstance(leaf, str) and operation in linear.atoms and len(variables_of([operation])) > 1:
        return False
    return post_linear(plan, linear)


@row(
    "conjunction",
    Intension,
    matches='An "and", or a chain such as `x < y < z`, part by part',
    cost="Its parts",
    strength="GAC if the parts form a tree",
    big_numbers=True,
)
def _conjunction(plan: Plan, e: Expression) -> bool:
    """Post a conjunction's parts, joining those that have the same variables."""
    match e.term:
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


@row(
    "table of big numbers",
    Intension,
    matches="Arithmetic that could pass 2⁶², on up to {python_cells} cells",
    cost="t",
    strength="GAC",
    big_numbers=True,
)
def _big_numbers(plan: Plan, e: Expression) -> bool:
    return e.overflows and _tabulate(plan, e)


@row(
    "helpers for subexpressions",
    Intension,
    matches="Subexpressions that share no variable: `b => x = y + z`",
    cost="Its parts",
    strength="GAC",
)
def _subexpressions(plan: Plan, e: Expression) -> bool:
    """Give helpers to subexpressions that share no variable, so that the rest is simpler."""
    named: dict[Term, str] = {}
    simpler = with_names(e.term, lambda term: named.setdefault(term, f"?{len(named)}"))
    parts = [*named, simpler]
    used = [x for part in parts for x in variables_of([part]) if len(plan.domains.get(x, "")) > 1]
    if not named or len(set(used)) < len(used) or not all(is_total(plan, term) for term in named):
        return False
    helpers = {name: variable_for(plan, term) for term, name in named.items()}
    post_expression(plan, substitute(simpler, helpers))
    return plan.exact


@row(
    "clause of helpers",
    Intension,
    matches='Any other "or", with a helper that implies each part',
    cost="Its parts",
    strength="GAC if the parts share no variable",
)
def _clause(plan: Plan, e: Expression) -> bool:
    """A clause, with a helper that implies each group of disjuncts that share variables."""
    if not isinstance(e.term, Call) or e.term.op != "or":
        return False
    parts = flattened(e.term)
    groups = linked_groups(parts)
    literals: list[Term] = []
    for option in map(any_of, groups) if groups[1:] else parts:
        if len(variables_of([option])) > 1:
            literals.append(plan.helper(plan.planning.range(0, 1)))
            post_expression(plan, call("imp", literals[-1], option))
        else:
            # Unlike a comparison with 0, `not` leaves a division by zero undefined.
            literals.append(call("not", call("not", option)))
    atoms: dict[Term, int] = {}
    collect(total(literals), 1, atoms)
    return post_linear(plan, Linear(atoms, 1, UNBOUNDED))


@row(
    "helper for the tested term",
    Intension,
    matches="A test of one term against a set or a range: `x * y in {{4, 6}}`",
    cost="Its parts",
    strength="As the term's helper",
)
def _tested_term(plan: Plan, e: Expression) -> bool:
    match e.term:
        case Call("in" | "notin" as op, (Call() as inner, members)) if not variables_of([members]):
            post_expression(plan, call(op, variable_for(plan, inner), members))
        case Call("not", (Call("le", (int(low), Call() as inner, int(high))),)):
            if may_be_undefined(inner):
                return False
            post_expression(plan, call("not", call("le", low, variable_for(plan, inner), high)))
        case _:
            return False
    return True


@row(
    BIT_MATRIX,
    Intension,
    matches="Two variables, up to {dense_cells} cells",
    cost="d²/64",
    strength="GAC",
)
def _large_matrix(plan: Plan, e: Expression) -> bool:
    return _matrix(plan, e, plan.limits.dense_cells)


@row(
    "count of the true tests",
    Intension,
    matches='The truth of an "or" of tests around a pivot or along a chain: `b = (x + t = 4 or '
    "y + t = 4 or z + t = 4)`",
    cost="As that count",
    strength="GAC",
)
def _any_test(plan: Plan, e: Expression) -> bool:
    match e.definition:
        case (str(leaf), Call("or", parts) as whole) if is_total(plan, whole):
            if len(parts) < 3 or not all(map(is_test, parts)):
                return False
        case _:
            return False
    count = plan.helper(plan.planning.range(0, len(parts)))
    linear = Linear({**dict.fromkeys(parts, 1), count: -1}, 0, 0)
    scopes = {atom: variables_of([atom]) for atom in linear.atoms}
    post_expression(plan, call("eq", leaf, call("gt", count, 0)))
    shared = Counter(chain.from_iterable(scopes.values())).most_common(1)[0][1]
    post = post_pivoted if shared > 2 else post_chained
    return post(plan, linear, scopes) and plan.exact


@row(
    "decision diagram",
    Intension,
    matches="Any expression whose diagram has up to {layer_edges} edges in a layer",
    cost="edges",
    strength="GAC",
)
def _diagram(plan: Plan, e: Expression) -> bool:
    planning, limits = plan.planning, plan.limits

    @cache
    def orders() -> list[tuple[Predicate, tuple[str, ...]]]:
        return list(map(Predicate.split, dict.fromkeys([_sorted_by_last_variable(e.term), e.term])))

    # The constants have no part in this test, so it is made once for a whole group.
    if planning.once(
        ("too wide", e.predicate.template, *map(id, e.domains)),
        lambda: all(surely_too_wide(p.template, plan.of(names), limits) for p, names in orders()),
    ):
        return False
    for predicate, names in orders():
        with suppress(TooWideError):
            order, layers = unroll(predicate, plan.of(names), planning.control, limits)
            break
    else:
        return False
    planning.control.checkpoint()
    scope, sound = [names[i] for i in order], e.sound
    deferred = sound is not None and sum(map(len, layers)) > limits.eager_edges
    exact = diagram(scope, plan.of(scope), layers, deferred)
    if sound and deferred and 4 * _words(sound.propagators) < _words([exact]):
        plan.include((e.predicate, "sound"), plan.scope, lambda _: sound)
    plan.add(exact)
    plan.declare_exact()
    return True


def _words(propagators: Iterable[Propagator | Pair]) -> int:
    return sum(len(p.block.words) for p in propagators if isinstance(p, Propagator))


def _sorted_by_last_variable(term: Term) -> Term:
    """A sum with each term where its last variable comes in, so that none has to be remembered."""
    if not isinstance(term, Call) or term.op not in (*COMPARISONS, "add"):
        return term
    if term.op != "add":
        return Call(term.op, tuple(map(_sorted_by_last_variable, term.args)))
    place = {name: i for i, name in enumerate(variables_of([term]))}.__getitem__
    return total(sorted(term.args, key=lambda t: max(map(place, variables_of([t])), default=0)))


@row(
    "interval arithmetic",
    Intension,
    matches="Any expression",
    cost="n d at worst",
    strength="Below GAC",
)
def _intervals(plan: Plan, e: Expression) -> bool:
    if e.sound:
        return False
    nodes = interval_nodes(e.predicate, node_bounds(e.predicate, e.domains))
    plan.add(by_intervals(plan.scope, nodes, Program.of(e.predicate.template).result))
    return True


def interval_nodes(predicate: Predicate, bounds: list[Bounds]) -> Longs:
    """A program as interval arithmetic takes it."""
    program = Program.of(predicate.template)
    nodes = program.array.copy()
    nodes[program.arity : program.first_operator, 1] = (*predicate.constants, *LITERALS)
    for index in np.flatnonzero(nodes[:, 0] == Op.POW):
        nodes[index, 3] = bounds[index][1]
    return nodes
