"""Unit propagation with two watched literals, in time linear in the formula."""

from sacgui.engine.kernel.dialect import entry, inline, routine
from sacgui.engine.kernel.structs import Bytes, Ints, Longs, Struct

BUSY, FIXPOINT, CONFLICT = range(3)


class Cnf(Struct):
    """Nothing is ever unassigned, so each clause is read once, from left to right.

    Clause c has the watches 2c and 2c + 1. Arrays over literals are indexed by `variables` plus
    the literal. Lists of watches hold a watch plus one, so that zero ends them.
    """

    variables: int
    clauses: int
    literals: Ints
    """The clauses, with a 0 after each."""
    is_true: Bytes
    first_watch: Longs
    next_watch: Longs
    watched: Ints
    """Each watch's literal."""
    unread: Longs
    """Where each clause goes on after its watched literals."""
    trail: Ints
    """The true literals, in order."""
    causes: Ints
    """The clause that made each of them true. After a conflict, the false clause comes next."""
    assigned: int
    propagated: int
    """The length of the trail, and how much of it has been dealt with."""
    attached: int
    position: int
    """How many clauses have their watches, and where the next one starts."""


@inline
def _assign(f: Cnf, literal: int, clause: int) -> bool:
    """Make a literal true. False for a false one, and for 0, which stands for no literal."""
    f.causes[f.assigned] = clause
    if literal == 0 or f.is_true[f.variables - literal]:
        return False
    if not f.is_true[f.variables + literal]:
        f.is_true[f.variables + literal] = 1
        f.trail[f.assigned] = literal
        f.assigned += 1
    return True


@routine
def _move(f: Cnf, watch: int) -> bool:
    """Put a watch on its clause's next literal that is not false, if there is one."""
    place = f.unread[watch >> 1]
    while f.literals[place] != 0 and f.is_true[f.variables - f.literals[place]]:
        place += 1
    literal = f.literals[place]
    f.watched[watch] = literal
    f.unread[watch >> 1] = place + (literal != 0)
    if literal == 0:
        return False
    f.next_watch[watch] = f.first_watch[f.variables + literal]
    f.first_watch[f.variables + literal] = watch + 1
    return True


@inline
def _attach(f: Cnf) -> bool:
    clause = f.attached
    f.attached += 1
    f.unread[clause] = f.position
    while f.literals[f.position] != 0:
        f.position += 1
    f.position += 1
    _move(f, 2 * clause)
    return _move(f, 2 * clause + 1) or _assign(f, f.watched[2 * clause], clause)


@entry
def propagate_units(f: Cnf, budget: int) -> int:
    """Go on for about `budget` clauses. The result is BUSY, FIXPOINT or CONFLICT."""
    for _ in range(budget):
        if f.propagated < f.assigned:
            falsified = f.variables - f.trail[f.propagated]
            watch = f.first_watch[falsified] - 1
            if watch < 0:
                f.propagated += 1
                continue
            f.first_watch[falsified] = f.next_watch[watch]
            other, clause = f.watched[watch ^ 1], watch >> 1
            if not (f.is_true[f.variables + other] or _move(f, watch) or _assign(f, other, clause)):
                return CONFLICT
        elif f.attached == f.clauses:
            return FIXPOINT
        elif not _attach(f):
            return CONFLICT
    return BUSY
