"""Posts expressions on a plan, and gives terms their helper variables."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import repeat, takewhile
from typing import Any

import numpy as np

from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import any_of, defined
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.evaluator import values_over
from sacgui.engine.lowering.normal_form import as_disjunction
from sacgui.engine.lowering.plan import (
    BIT_MATRIX,
    DISJUNCTION,
    SUM,
    SUM_OF_HELPERS,
    Pair,
    Plan,
    Planning,
)
from sacgui.engine.lowering.program import Bounds, Program
from sacgui.engine.lowering.sums import (
    Linear,
    as_linear,
    is_test,
    post_weights,
    weights_of,
)
from sacgui.engine.propagators.all_different import all_different
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.propagators.sums import UNBOUNDED
from sacgui.model.domains import MAX_INTEGER, Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import (
    COMPARISONS,
    Call,
    Term,
    call,
)
from sacgui.model.relations import Predicate, Template, slot_names

_NAMES = frozenset({str})


def post_expression(plan: Plan, term: Term) -> str:
    """Add an expression that a lowering has written, and return the name of its own lowering."""
    return _post_long_sum(plan, term) or post_template(plan, *Template.split(term))


def _post_long_sum(plan: Plan, term: Term) -> str:
    """A long sum is common, and has one good plan if it is a clause or each term has a variable."""
    request = plan.planning.request
    linear = None if request.checks or request.tables else as_linear(term)
    if linear is None or len(linear.atoms) < 3:
        return ""
    names = list(takewhile(bool, map(_only_variable, repeat(plan), linear.atoms)))
    if len(names) < len(linear.atoms):
        return DISJUNCTION if _post_as_clause(plan, linear) else _post_separate_terms(plan, linear)
    with suppress(TooWideError):
        plain = len(set(names)) != 2 and all(map(is_total, repeat(plan), linear.atoms))
        if plain and _post_linear(plan, linear, names, unless_diagram=True):
            return SUM
    return ""


def _post_separate_terms(plan: Plan, linear: Linear) -> str:
    """A large sum of terms that share no variable would pass every row before "sum of helpers"."""
    if plan.planning.request.lowerings:
        return ""
    scope: dict[Any, Domain] = {}
    lone: list[str | None] = []
    wide = 0
    for atom in linear.atoms:
        names: Any = plan.planning.split(atom)[1] if isinstance(atom, Call) else (atom,)
        for name in names:
            if name in scope:
                return ""
            scope[name] = plan.domains[name]
        lone.append(names[0] if len(names) == 1 else None)
        wide += len(names) > 1
    # With fewer terms on several variables, it may be a disjunction.
    if wide < 3 or dense.cells(list(scope.values())) <= plan.limits.tabulated_cells:
        return ""
    own = Plan(plan.planning, scope)
    try:
        if not (_post_linear(own, linear, lone) and own.exact):
            return ""
    except (TooWideError, InputError):
        return ""
    plan.add_copy(own, own.scope)
    return SUM_OF_HELPERS


def _post_as_clause(plan: Plan, linear: Linear) -> bool:
    if linear[1:] != (1, UNBOUNDED, False) or min(linear.atoms.values()) < 1:
        return False
    if not all(map(is_test, linear.atoms)):
        return False
    template, constants, scope = Template.split(any_of(linear.atoms))
    if found := as_disjunction(plan.planning, template, constants, scope, plan.of(scope)):
        plan.add(found)
    return found is not None


def _only_variable(plan: Plan, term: Term) -> str | None:
    if isinstance(term, str):
        return term
    operands = term[1] if isinstance(term, Call) else ()
    if len(operands) == 2 and isinstance(operands[0], str) and isinstance(operands[1], int):
        return operands[0]
    names = plan.planning.split(term)[1]
    return names[0] if len(names) == 1 else None


def post_predicate(plan: Plan, predicate: Predicate, scope: tuple[str, ...]) -> str:
    return post_template(plan, predicate.template, predicate.constants, scope)


def post_template(
    plan: Plan, template: Template, constants: tuple[int, ...], scope: tuple[str, ...]
) -> str:
    """Returns the name of the lowering. The table is searched once for each list of domains."""
    if made := common_propagator(plan.planning, template, constants, scope, plan.of(scope)):
        plan.add(made)
        return BIT_MATRIX if type(made) is Pair else DISJUNCTION
    predicate, planning = Predicate.of(template, constants), plan.planning
    return plan.include(predicate, scope, lambda empty: planning.plan_expression(empty, predicate))


def common_propagator(
    planning: Planning,
    template: Template,
    constants: tuple[int, ...],
    scope: tuple[str, ...],
    domains: Sequence[Domain],
) -> Pair | Propagator | None:
    """The table's first bit matrix, or its disjunction: most expressions need no other row."""
    request = planning.request
    if request.lowerings or (len(scope) > 2 and (request.checks or request.tables)):
        return None
    if len(scope) == 2 and domains[0].size * domains[1].size <= planning.matrix_cells:
        return Pair(scope, Predicate.of(template, constants))
    return as_disjunction(planning, template, constants, scope, domains)


def variable_for(plan: Plan, term: Term, listed: bool = False) -> str:
    """The term itself if it is a variable, or else a helper that equals it."""
    if not isinstance(term, Call):
        return term if isinstance(term, str) else plan.constant(term)
    if (name := plan.names.get(term)) is None:
        planning = plan.planning
        predicate, scope = planning.split(term)
        key = "helper", listed, predicate, *map(id, plan.of(scope))
        if (defined := planning.known.get(key)) is None:
            defined = planning.known[key] = _define(plan, term, listed)
        name = plan.names[term] = plan.add_definition(defined, scope)
    return name


def _define(plan: Plan, term: Term, listed: bool) -> Plan:
    """A plan in which the first slot equals a term, whose variables are the other slots."""
    predicate, scope = plan.planning.split(term)
    domains = [plan.planning.unique(possible_values(plan, term, listed)), *plan.of(scope)]
    shared = Plan(plan.planning, dict(zip(slot_names(len(domains)), domains, strict=True)))
    post_expression(shared, call("eq", "%0", predicate.on(shared.scope[1:])))
    return shared


def distinct_variables(plan: Plan, terms: Iterable[Term]) -> tuple[str, ...]:
    """A variable for each term. One that repeats gets an equal helper, unless it has one value."""
    names: list[Any] = list(terms)
    if not _NAMES.issuperset(map(type, names)):
        names = [term if isinstance(term, str) else variable_for(plan, term) for term in names]
    seen: set[str] = set()
    for i, name in enumerate(names if len(set(names)) < len(names) else ()):
        if name in seen and len(plan.domains[name]) > 1:
            names[i] = plan.helper(plan.domains[name])
            post_expression(plan, call("eq", names[i], name))
        seen.add(name)
    return tuple(names)


def possible_values(plan: Plan, term: Term, listed: bool = False) -> Domain:
    """At least the values that a term can take. With `listed`, no others where that is cheap."""
    if not isinstance(term, Call):
        return plan.domains[variable_for(plan, term)]
    if is_test(term):
        return plan.planning.range(0, 1)
    predicate, scope = plan.planning.split(term)
    domains = plan.of(scope)
    key = "values", listed, predicate, *map(id, domains)
    return plan.planning.once(key, _values, plan.planning, predicate, domains, listed)


def _values(
    planning: Planning, predicate: Predicate, domains: list[Domain], listed: bool
) -> Domain:
    low, high = node_bounds(predicate, domains)[Program.of(predicate.template).value]
    if high > MAX_INTEGER:
        named = [constant for constant in predicate.constants if isinstance(constant, Symbol)]
        return Domain([*named, *(symbol for domain in domains for symbol in domain.symbols)])
    # A range is quicker to work on than a list, unless most of it can never be taken.
    limits = planning.limits
    few = high - low < limits.helper_range_factor * sum(map(len, domains))
    if (listed or not few) and len(domains) <= 18 and dense.cells(domains) <= limits.function_cells:
        return Domain(values_over(predicate, domains, planning.control))
    if high - low >= limits.helper_values and not few:
        raise TooWideError
    return planning.range(low, high)


def union_of_values(plan: Plan, terms: Iterable[Term]) -> Domain:
    domains = dict.fromkeys(possible_values(plan, term) for term in terms)
    if len(domains) == 1:
        return next(iter(domains))
    symbols = [symbol for domain in domains for symbol in domain.symbols]
    if symbols and any(not domain.symbols for domain in domains):
        raise InputError("it mixes numbers and symbols in one list")
    return Domain(symbols or np.concatenate([np.arange(0), *(domain.codes for domain in domains)]))


def one_of(term: Term, *members: Term) -> Term:
    """For helpers that no assignment determines. An `or` might be split, and miss a failure."""
    return call("in", term, Call("set", members))


def is_total(plan: Plan, term: Term) -> bool:
    """Whether a term is plainly defined on all the domains."""
    if not isinstance(term, Call) or term.op in COMPARISONS:
        return True
    if term.op in ("div", "mod", "pow"):
        second = term.args[1]
        if isinstance(second, Call):
            return False
        values = possible_values(plan, second)
        if values.bounds[0] < 0 if term.op == "pow" else 0 in values:
            return False
    return all(map(is_total, repeat(plan), term.args))


def post_guards(plan: Plan, terms: Iterable[Term]) -> None:
    """Forbid the values on which some terms divide by zero."""
    for guard in defined(term for term in terms if not is_total(plan, term)):
        post_expression(plan, guard)


def post_linear(plan: Plan, linear: Linear) -> bool:
    """A sum, in which each atom with several variables becomes a helper. See `post_weights`."""
    return _post_linear(plan, linear, list(map(_only_variable, repeat(plan), linear.atoms)))


def _post_linear(
    plan: Plan, linear: Linear, names: list[str | None], unless_diagram: bool = False
) -> bool:
    """`names` has each atom's variable, if it has just one."""
    listed = None in names and _needs_listed_helpers(plan, linear, names)
    atoms: dict[str, list[tuple[Term, int]]] = {}
    for (atom, coefficient), name in zip(linear.atoms.items(), names, strict=True):
        if name:
            if atom is not name and not is_total(plan, atom):
                post_guards(plan, [atom])
        else:
            atom = name = variable_for(plan, atom, listed)
        atoms.setdefault(name, []).append((atom, coefficient))
    each = map(weights_of, repeat(plan.planning), plan.of(atoms), atoms.values())
    return post_weights(plan, dict(zip(atoms, each, strict=True)), linear, unless_diagram)


def _needs_listed_helpers(plan: Plan, linear: Linear, names: list[str | None]) -> bool:
    """Whether an equation would be too large for GAC if its helpers' domains were whole ranges."""
    if linear.differs or linear.low == -UNBOUNDED or linear.high == UNBOUNDED:
        return False
    values = least = most = 0
    for (atom, coefficient), name in zip(linear.atoms.items(), names, strict=True):
        if name is not None and name != atom:
            predicate, size = plan.planning.split(atom)[0], plan.domains[name].size
            bounds = node_bounds(predicate, plan.of([name]))[Program.of(predicate.template).value]
        else:
            domain = possible_values(plan, atom)
            bounds, size = domain.bounds, domain.size
        values += size
        least += coefficient * bounds[coefficient < 0]
        most += coefficient * bounds[coefficient > 0]
    words = min(linear.high - least, most - linear.low) // 64 + 3
    return values * words > plan.limits.exact_sum_work


def node_bounds(predicate: Predicate, domains: list[Domain]) -> list[Bounds]:
    bounds = Program.of(predicate.template).bounds_on(domains, predicate.constants)
    if bounds is None:
        raise TooWideError
    return bounds


def post_all_different(plan: Plan, terms: Sequence[Term], excepted: Sequence[int]) -> None:
    """A variable plus a constant needs no helper."""
    offsets = [0] * len(terms)
    if Call in map(type, terms):
        split = [_with_offset(plan, term) for term in terms]
        terms, offsets = [x for x, _ in split], [k for _, k in split]
    scope = distinct_variables(plan, terms)
    key = "different", tuple(offsets), tuple(excepted)
    plan.add_shared(key, scope, lambda domains: all_different(scope, domains, offsets, excepted))


def _with_offset(plan: Plan, term: Term) -> tuple[Term, int]:
    if isinstance(term, Call) and term[0] in ("add", "sub") and len(term[1]) == 2:
        x, k = term[1] if term[0] == "sub" or isinstance(term[1][0], str) else term[1][::-1]
        if isinstance(x, str) and isinstance(k, int):
            fits = abs(k) + plan.domains[x].magnitude <= MAX_INTEGER
            return (x, k if term[0] == "add" else -k) if fits else (term, 0)
    return term, 0
