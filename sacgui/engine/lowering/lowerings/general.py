"""The lowerings that serve any kind of constraint, and constraints that have been merged."""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.packing import ANY, pack
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import expression_of
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import post_expression, post_predicate
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.merging import Conjunction
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.tables import post_bits, post_positions
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.expressions import Call, Term, variables_of
from sacgui.model.relations import Predicate

row = Rows()


@row(
    "expression",
    Constraint,
    matches="Any kind that can be written as an expression. A conjunction of over "
    "{joint_parts} parts, or of parts that form a tree, goes part by part",
    cost="As an expression",
    strength="As an expression",
    needs_guards=False,
)
def post_as_expression(plan: Plan, c: Constraint) -> bool | str:
    if (meaning := expression_of(c, plan.limits)) is None:
        return False
    parts = meaning.args if isinstance(meaning, Call) and meaning.op == "and" else ()
    if len(parts) <= plan.limits.joint_parts and not _form_a_forest(parts):
        return post_expression(plan, meaning)
    names = dict.fromkeys([post_expression(plan, part) for part in parts])
    return " and ".join(names) + " for each part" * (len(parts) > 1)


def _form_a_forest(parts: Sequence[Term]) -> bool:
    """Whether each part shares at most one variable with those before it."""
    seen: set[str] = set()
    for names in (variables_of([part]) for part in parts):
        if len(seen.intersection(names)) > 1:
            return False
        seen.update(names)
    return bool(parts)


@row(
    "table",
    Conjunction,
    matches="Up to {matrix_cells} cells",
    cost="t",
    strength="GAC",
)
def _merged_table(plan: Plan, c: Conjunction) -> bool:
    return _tabulate(plan, c, plan.limits.matrix_cells)


def _tabulate(plan: Plan, c: Constraint, most_cells: int) -> bool:
    domains = plan.of(c.scope)
    if dense.cells(domains) > most_cells:
        return False
    try:
        mask = dense.allowed(c, domains, plan.planning.control, plan.limits)
        post_bits(plan, c.scope, pack(np.atleast_1d(mask)))
    except TooWideError:
        return False
    return True


@row(
    "filtered table",
    Conjunction,
    matches="One of them lists its allowed tuples, with no stars. The others filter those",
    cost="t",
    strength="GAC",
)
def _filtered_table(plan: Plan, c: Conjunction) -> bool:
    for part in c.parts:
        if isinstance(part, Extension) and part.relation.supports:
            domains = plan.of(part.scope)
            rows = dense.table_positions(part.variables, part.relation, domains)
            if not (rows == ANY).any():
                others = [other for other in c.parts if other is not part]
                keep = np.zeros(len(rows), dtype=bool)
                for i, tuple_ in enumerate(rows.tolist()):
                    values = {x: d[a] for x, d, a in zip(part.scope, domains, tuple_, strict=True)}
                    keep[i] = all(other.holds(values) for other in others)
                    plan.planning.control.checkpoint()
                post_positions(plan, part.scope, rows[keep])
                return True
    return False


@row(
    "conjunction",
    Conjunction,
    matches="The rest, one by one",
    cost="Its parts",
    strength="Below GAC",
)
def _merged_parts(plan: Plan, c: Conjunction) -> bool:
    for part in c.parts:
        plan.planning.post(plan, part)
    return True


@row(
    "one expression",
    Constraint,
    matches="Left below GAC by the rows above, with up to {fallback_cells} cells",
    cost="As an expression",
    strength="GAC",
    fallback=True,
)
def _one_expression(plan: Plan, c: Constraint) -> bool | str:
    if dense.cells(plan.of(c.scope)) > plan.limits.fallback_cells:
        return False
    meaning = expression_of(c, plan.limits)
    return meaning is not None and post_predicate(plan, *Predicate.split(meaning))


@row(
    "table",
    Constraint,
    matches="Likewise for a kind with no expression, with up to {fallback_python_cells} cells",
    cost="t",
    strength="GAC",
    fallback=True,
)
def _by_definition(plan: Plan, c: Constraint) -> bool:
    return _tabulate(plan, c, plan.limits.fallback_python_cells)
