"""Any constraint in full, as the line that `Rule` reads back. `notation.describe` is shorter."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import STAR, Domain
from sacgui.model.expressions import Call
from sacgui.model.globals.description import Field
from sacgui.model.network import Array
from sacgui.model.notation import Writer, infix
from sacgui.model.rules.syntax import CONFLICTS, TABLE


def constraint_text(
    c: Constraint, domain_of: Callable[[str], Domain], arrays: Iterable[Array] = ()
) -> str:
    """The domains give the names of the symbols in a table, and the arrays give slices."""
    return _FullWriter(domain_of, arrays).constraint(c)


class _FullWriter(Writer):
    def __init__(self, domain_of: Callable[[str], Domain], arrays: Iterable[Array]) -> None:
        super().__init__(arrays)
        self._domain_of = domain_of

    def constraint(self, c: Constraint) -> str:
        if isinstance(c, Intension):
            return infix(c.expression)
        return self._table(c) if isinstance(c, Extension) else super().constraint(c)

    def _left_out(self, c: Constraint, field: Field, held: Mapping[str, Any]) -> bool:
        """With no coefficients given, the constant factor of a sum's term is read as one."""
        if isinstance(c, g.Sum) and field.name == "coeffs" and Call in map(type, c.terms):
            return False
        return super()._left_out(c, field, held)

    def _table(self, c: Extension) -> str:
        symbolic = [bool(self._domain_of(name).symbols) for name in c.variables]
        names: dict[int, str] = {s: infix(s) for n in c.scope for s in self._domain_of(n).symbols}
        names[STAR] = "*"
        rows = self.tuples(
            (names.get(code) or str(code) for code in row)
            for row in c.relation.tuples.tolist()
            # A symbol that is in no domain has no name here, and its tuple never applies.
            if all(code in names for code, wanted in zip(row, symbolic, strict=True) if wanted)
        )
        tuples = rows if c.relation.supports else f"{CONFLICTS}({rows})"
        return f"{TABLE}({self.listed(c.variables)}, {tuples})"
