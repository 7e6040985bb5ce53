"""Sorts constraints into classes that can share a plan, and lays out each member's propagators.

A *plan* here is a run of words: how many helpers, constants and propagators it has; the number of
each helper's domain, then of each constant's; and a record for each propagator. A record names
variables by *place*: those of the constraint's scope come first, then the helpers and constants.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.state import (
    BY_ARC,
    FIXED,
    IDLE,
    NO_LIMIT,
    SUBSCRIPTION_ARC,
    SUBSCRIPTION_GUARD,
    SUBSCRIPTION_LIMIT,
    SUBSCRIPTION_PROPAGATOR,
    SUBSCRIPTION_SIZE,
    Compiled,
    State,
)
from sacgui.engine.kernel.structs import Ints, Longs, Struct

PLAN_HELPERS, PLAN_CONSTANTS, PLAN_PROPAGATORS, PLAN_HEAD = range(4)

# A record starts with these cells, and ends with a place for each variable. A matrix has the
# complement of its number as its kind. FIRST_RULE is where `rule_of` has its first variable's
# subscription, and RULE_STEP is 0 if that serves them all.
ARITY, KIND, QUEUE, EXACT, DATA_AT, HINTS, FIRST_RULE, RULE_STEP, RECORD_HEAD = range(9)

# What `domains` holds for each, and `rules` for each `Subscription`.
DOMAIN_SIZE, DOMAIN_CODE_AT, DOMAIN_ORIGIN, DOMAIN_SPACING, DOMAIN_CELLS = range(5)
RULE_EVENTS, RULE_LIMIT, RULE_MASK, RULE_PLACE, RULE_POSITION, RULE_CELLS = range(6)


class Assembly(Struct):
    constraints: int
    arity: Ints
    scopes: Ints
    """The variables of all the constraints, one scope after another."""
    domain_of: Ints
    """The number of each declared variable's domain."""

    first: Ints
    """Where each constraint's scope starts."""
    class_of: Ints
    example: Ints
    """The first constraint of each class."""
    table: Ints
    """For hashing the classes: at first zeros."""

    plan_at: Longs
    """Where each class has its plan; or, if it is just a matrix, the complement of its number."""
    plans: Longs
    domains: Longs
    rule_of: Ints
    rules: Longs

    constant: Ints
    """For each domain, the variable that is that constant, plus one; or -1 once it is counted."""
    lone_matrices: int
    """How many constraints are just a matrix. Theirs come first."""
    matrix: Ints
    """The number of each binary propagator's matrix."""
    rule_at: Ints
    """Each arc's subscription in `rules`."""


@inline
def _alike(a: Assembly, i: int, j: int) -> bool:
    for k in range(a.arity[i]):
        if a.domain_of[a.scopes[a.first[i] + k]] != a.domain_of[a.scopes[a.first[j] + k]]:
            return False
    return True


@entry
def classify_constraints(a: Assembly, forms: Longs, mask: int) -> int:
    """A class has one form and one list of domains. Returns how many there are."""
    count, start, table = 0, 0, a.table
    for i in range(a.constraints):
        a.first[i], digest = start, forms[i]
        for k in range(a.arity[i]):
            digest = digest * 0x2545F4914F6CDD1D + a.domain_of[a.scopes[start + k]]
        start += a.arity[i]
        slot = digest * 0x2545F4914F6CDD1D >> 32 & mask
        while table[slot]:
            j = a.example[table[slot] - 1]
            if forms[i] == forms[j] and a.arity[i] == a.arity[j] and _alike(a, i, j):
                break
            slot = (slot + 1) & mask
        if not table[slot]:
            a.example[count] = i
            count += 1
            table[slot] = count
        a.class_of[i] = table[slot] - 1
    return count


@entry
def count_pair_cells(a: Assembly, sizes: Longs, classes: int, cells: Longs) -> None:
    """For each class on two variables, the product of their domains' sizes."""
    for n in range(classes):
        if a.arity[a.example[n]] == 2:
            scope = at(a.scopes, a.first[a.example[n]])
            cells[n] = sizes[a.domain_of[scope[0]]] * sizes[a.domain_of[scope[1]]]


@routine
def _add_variable(a: Assembly, c: Compiled, domain: int, filling: bool) -> None:
    x, facts = c.variables, at(a.domains, DOMAIN_CELLS * domain)
    width = max((facts[DOMAIN_SIZE] + 63) >> 6, 1)
    if filling:
        c.code_at[x], c.origin[x] = facts[DOMAIN_CODE_AT], facts[DOMAIN_ORIGIN]
        c.spacing[x] = facts[DOMAIN_SPACING]
        c.first_word[x + 1], c.first_value[x + 1] = c.words + width, c.values + facts[DOMAIN_SIZE]
    c.variables += 1
    c.values += facts[DOMAIN_SIZE]
    c.words += width
    c.widest = max(c.widest, width)


@routine
def _add_helpers(a: Assembly, c: Compiled, plan: Longs, filling: bool) -> None:
    """A constant is added by the first plan that has it."""
    for k in range(plan[PLAN_HELPERS] + plan[PLAN_CONSTANTS]):
        domain = plan[PLAN_HEAD + k]
        if k >= plan[PLAN_HELPERS]:
            if a.constant[domain] != -int(filling):
                continue
            a.constant[domain] = c.variables + 1 if filling else -1
        _add_variable(a, c, domain, filling)


@entry
def measure_assembly(a: Assembly, c: Compiled) -> None:
    """Count the variables, values, words, propagators and arcs."""
    for x in range(c.declared):
        _add_variable(a, c, a.domain_of[x], False)
    for i in range(a.constraints):
        if a.plan_at[a.class_of[i]] < 0:
            a.lone_matrices += 1
            continue
        plan = at(a.plans, a.plan_at[a.class_of[i]])
        _add_helpers(a, c, plan, False)
        record = PLAN_HEAD + plan[PLAN_HELPERS] + plan[PLAN_CONSTANTS]
        for _ in range(plan[PLAN_PROPAGATORS]):
            c.binaries += plan[record + KIND] < 0
            c.arcs += plan[record + ARITY]
            record += RECORD_HEAD + plan[record + ARITY]
        c.propagators += plan[PLAN_PROPAGATORS]
    c.binaries += a.lone_matrices
    c.propagators += a.lone_matrices
    c.arcs += 2 * a.lone_matrices


@inline
def _add_matrix(a: Assembly, c: Compiled, p: int, owner: int, number: int) -> None:
    a.matrix[p], c.owner[p], c.queue[p], c.exact[p] = number, owner, BY_ARC, 1
    c.first_arc[p + 1] = 2 * p + 2
    c.arc_propagator[2 * p] = c.arc_propagator[2 * p + 1] = p
    c.limit[2 * p] = c.limit[2 * p + 1] = NO_LIMIT


@inline
def _add_wide(a: Assembly, c: Compiled, p: int, owner: int, record: Longs) -> None:
    c.owner[p], c.kind[p], c.queue[p] = owner, record[KIND], record[QUEUE]
    c.exact[p], c.data_at[p] = record[EXACT], record[DATA_AT]
    c.hints_at[p + 1] = c.hints_at[p] + record[HINTS]
    c.first_arc[p + 1] = c.first_arc[p] + record[ARITY]
    for k in range(record[ARITY]):
        c.arc_propagator[c.first_arc[p] + k] = p
        a.rule_at[c.first_arc[p] + k] = a.rule_of[record[FIRST_RULE] + k * record[RULE_STEP]]


@entry
def assemble(a: Assembly, c: Compiled) -> None:
    """Fill in the zeroed arrays of the variables and the propagators, once they are measured."""
    c.variables = c.values = c.words = 0
    for x in range(c.declared):
        _add_variable(a, c, a.domain_of[x], True)
    lone, binary, wide = 0, a.lone_matrices, c.binaries
    c.first_arc[wide] = 2 * wide
    for i in range(a.constraints):
        scope, start = at(a.scopes, a.first[i]), a.plan_at[a.class_of[i]]
        if start < 0:
            _add_matrix(a, c, lone, i, ~start)
            c.scope[2 * lone], c.scope[2 * lone + 1] = scope[0], scope[1]
            lone += 1
            continue
        plan, first_helper = at(a.plans, start), c.variables
        _add_helpers(a, c, plan, True)
        start = PLAN_HEAD + plan[PLAN_HELPERS] + plan[PLAN_CONSTANTS]
        for _ in range(plan[PLAN_PROPAGATORS]):
            record = at(plan, start)
            if record[KIND] < 0:
                _add_matrix(a, c, binary, i, ~record[KIND])
                arc = 2 * binary
                binary += 1
            else:
                _add_wide(a, c, wide, i, record)
                arc = c.first_arc[wide]
                wide += 1
            for k in range(record[ARITY]):
                place = record[RECORD_HEAD + k] - a.arity[i]
                if place < 0:
                    c.scope[arc + k] = scope[record[RECORD_HEAD + k]]
                elif place < plan[PLAN_HELPERS]:
                    c.scope[arc + k] = first_helper + place
                else:
                    c.scope[arc + k] = a.constant[plan[PLAN_HEAD + place]] - 1
            start += RECORD_HEAD + record[ARITY]


@inline
def _watch_list(c: Compiled, arc: int) -> int:
    """-1 for a unary propagator: it has done all it can after its first call."""
    p = c.arc_propagator[arc]
    if c.first_arc[p + 1] - c.first_arc[p] == 1:
        return -1
    return int(2 * c.scope[arc] + (p >= c.binaries))


@entry
def link_variables(a: Assembly, c: Compiled) -> None:
    """Give each variable its watched arcs and its subscriptions, into zeroed arrays."""
    for arc in range(c.arcs):
        if _watch_list(c, arc) >= 0:
            c.first_watch[_watch_list(c, arc)] += 1
    for n in range(2 * c.variables):
        c.first_watch[n + 1] += c.first_watch[n]
    for arc in range(c.arcs - 1, -1, -1):
        n = _watch_list(c, arc)
        if n >= 0:
            c.first_watch[n] -= 1
            c.watch[c.first_watch[n]] = arc
    count = 0
    for x in range(c.variables):
        if c.first_value[x + 1] - c.first_value[x] > 1:
            for n in range(c.first_watch[2 * x + 1], c.first_watch[2 * x + 2]):
                _subscribe(c, count, c.watch[n], at(a.rules, RULE_CELLS * a.rule_at[c.watch[n]]))
                count += 1
        c.first_subscription[x + 1] = count


@inline
def _subscribe(c: Compiled, index: int, arc: int, rule: Longs) -> None:
    own, p, guard = at(c.subscriptions, SUBSCRIPTION_SIZE * index), c.arc_propagator[arc], -1
    if rule[RULE_PLACE] >= 0:
        guard = 64 * c.first_word[c.scope[c.first_arc[p] + rule[RULE_PLACE]]] + rule[RULE_POSITION]
    own[SUBSCRIPTION_PROPAGATOR], own[SUBSCRIPTION_ARC], own[SUBSCRIPTION_GUARD] = p, arc, guard
    c.subscription_events[index], own[SUBSCRIPTION_LIMIT] = rule[RULE_EVENTS], rule[RULE_LIMIT]
    c.subscription_mask[index] = 0 if rule[RULE_EVENTS] == FIXED else rule[RULE_MASK]


@entry
def start_state(s: State) -> None:
    """Fill in the arrays of a new state that do not start as zeros."""
    for x in range(s.variables):
        s.high[x], s.changed_by[x] = s.first_value[x + 1] - s.first_value[x] - 1, IDLE
    for p in range(s.propagators):
        s.weight[p] = 1
