"""Tells people about lowerings: that of one constraint, and the manual's table of them all.

`python -m sacgui.engine.lowering.description` prints the table for docs/constraints.md.
"""

from dataclasses import asdict
from itertools import groupby
from typing import NamedTuple

from sacgui.engine.lowering.limits import LIMITS
from sacgui.engine.lowering.lowerings import TABLE
from sacgui.engine.lowering.merging import Conjunction
from sacgui.engine.lowering.plan import BIT_MATRIX, Pair, summary
from sacgui.engine.lowering.planner import Planner
from sacgui.engine.lowering.request import Request
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import count
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network

_KINDS = {
    Constraint: "Any, if no row above matches",
    Conjunction: "Merged",
    g.Logic: "Logic",
    g.HybridTable: "Hybrid table",
    g.AllDifferentMatrix: "`allDifferent` on a matrix",
    g.LexMatrix: "`lex` on a matrix",
    g.ElementMatrix: "`element` on a matrix",
    g.ArgExtremum: "`minimumArg`, `maximumArg`",
    g.IndexedExtremum: "`minimum` or `maximum` with an index",
    g.Regular: "`regular`, `mdd`",
}
"""Those that their XCSP3 tag does not tell apart."""

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Description(NamedTuple):
    summary: str
    """Such as "matching, GAC"."""
    detail: str


def describe_lowering(network: Network, constraint: Constraint, control: Control) -> Description:
    """What a constraint gets when the algorithm asks for nothing. Raises if it is refused."""
    domains = list(map(network.domain, constraint.scope))
    if not all(map(len, domains)):
        return Description("none, since a domain is empty", "")
    plan = Planner(control, Request()).plan_constraint(constraint, domains)
    kinds = (f"a {BIT_MATRIX}" if isinstance(p, Pair) else p.kind.method for p in plan.propagators)
    methods = ", ".join(dict.fromkeys(kinds))
    made = f"{count(len(plan.propagators), 'propagator')}{f' ({methods})' if methods else ''}"
    helpers = f" and {count(len(plan.helpers), 'helper variable')}" if plan.helpers else ""
    strength = (
        "GAC: every value that has no support on this constraint is removed."
        if plan.exact
        else "Below GAC: no solution is lost, but a value that has no support may stay."
    )
    return Description(
        summary(plan.lowering, plan.exact), f"It becomes {made}{helpers}. {strength}"
    )


def markdown_table() -> str:
    """The rows in their order. A kind is named on the first of its rows."""
    limits = {name: _number(most) for name, most in asdict(LIMITS).items()}
    lines = ["| kind | lowering | what it matches | cost | strength |", "| --- " * 5 + "|"]
    for (kinds, fallback), rows in groupby(TABLE, lambda row: (row.kinds, row.fallback)):
        title = "Any" if fallback else ", ".join(map(_kind_name, kinds))
        for row in rows:
            cells = title, row.name, row.matches, row.cost, row.strength
            lines.append(f"| {' | '.join(cells)} |".format(**limits).replace("|  |", "| |"))
            title = ""
    return "\n".join(lines)


def _kind_name(kind: type[Constraint]) -> str:
    return _KINDS.get(kind) or f"`{kind.kind}`"


def _number(value: int) -> str:
    if value > 9999 and value.bit_count() == 1:
        return "2" + str(value.bit_length() - 1).translate(_SUPERSCRIPTS)
    return f"{value:,}"


if __name__ == "__main__":
    print(markdown_table())
