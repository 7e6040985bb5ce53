"""The lowerings of allDifferent, allEqual and lex."""

from sacgui.engine.lowering.as_expression import among
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    one_of,
    post_all_different,
    post_expression,
    union_of_values,
)
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.propagators.lex import lex_chain
from sacgui.model import globals as g
from sacgui.model.expressions import call

row = Rows()


@row(
    "matching",
    g.AllDifferent,
    matches="Any",
    cost="n² d",
    strength="GAC",
)
def _matching(plan: Plan, c: g.AllDifferent) -> bool:
    post_distinct(plan, c.terms, c.excepted)
    return True


def post_distinct(plan: Plan, terms: g.Terms, excepted: tuple[int, ...]) -> None:
    """An allDifferent in which a term may repeat."""
    seen = dict.fromkeys(terms, False)
    for term in terms if len(seen) < len(terms) else ():
        if seen[term]:
            post_expression(plan, among(term, excepted))
        seen[term] = True
    if len(seen) == 2 and not excepted:
        post_expression(plan, call("ne", *seen))
    elif len(seen) > 1:
        post_all_different(plan, tuple(seen), excepted)


@row(
    "matching on each row and column",
    g.AllDifferentMatrix,
    matches="Any",
    cost="n² d for each",
    strength="Below GAC",
)
def _matrix_matching(plan: Plan, c: g.AllDifferentMatrix) -> bool:
    return all(_matching(plan, part) for part in c.parts())


@row(
    "helper for the common value",
    g.AllEqual,
    matches="With `except`",
    cost="n d",
    strength="GAC",
)
def _common_value(plan: Plan, c: g.AllEqual) -> bool:
    if not c.excepted:
        return False
    common = plan.helper(union_of_values(plan, c.terms))
    for term in dict.fromkeys(c.terms):
        post_expression(plan, one_of(term, common, *c.excepted))
    return True


@row(
    "lexicographic chain",
    g.Lex,
    matches="Any",
    cost="n d",
    strength="GAC",
)
def _lex(plan: Plan, c: g.Lex) -> bool:
    lists, strict = (
        c.lists if c.operator in ("lt", "le") else c.lists[::-1],
        c.operator in ("lt", "gt"),
    )
    # A place where every list has the same term decides nothing.
    places = [place for place in zip(*lists, strict=True) if len(set(place)) > 1]
    scope = distinct_variables(
        plan, tuple(term for row in zip(*places, strict=True) for term in row)
    )
    if scope:
        plan.add(lex_chain(scope, len(places), strict))
    elif strict and len(lists) > 1:
        post_expression(plan, 0)
    return True


@row(
    "chains of rows and of columns",
    g.LexMatrix,
    matches="Any",
    cost="n d",
    strength="Below GAC",
)
def _matrix_lex(plan: Plan, c: g.LexMatrix) -> bool:
    return all(_lex(plan, part) for part in c.parts())
