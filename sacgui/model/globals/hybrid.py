"""Tables whose cells are conditions."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

from sacgui.model.constraints import Valuation
from sacgui.model.expressions import Call, Term, substitute
from sacgui.model.frozen import frozen
from sacgui.model.globals.base import Global
from sacgui.model.globals.conditions import (
    Condition,
    HybridRows,
    Terms,
)
from sacgui.model.globals.description import About


@frozen
class HybridTable(Global):
    """The terms meet all the conditions of some row; or, with conflicts, of no row."""

    kind = "extension"
    label = "Table of conditions"
    terms: Annotated[Terms, About("Variables", "One variable for each column.")]
    table: Annotated[HybridRows, About("Rows", "A condition on each column, in each row.")]

    @cached_property
    def _columns(self) -> dict[str, Term]:
        return {f"c{i}": term for i, term in enumerate(self.terms)}

    def bound(self, cell: Condition) -> Condition:
        """The cell, with the terms in place of the columns that it refers to."""
        if isinstance(cell.operand, str | Call):
            return Condition(cell.operator, substitute(cell.operand, self._columns))
        return cell

    def unmet_needs(self) -> Iterator[str]:
        if not self.terms or not all(isinstance(term, str) for term in self.terms):
            yield "a list of variables"
        if {len(row) for row in self.table.rows} - {len(self.terms)}:
            yield "a cell for each variable"
            return
        if not self.table.columns_named <= self._columns.keys():
            yield f"cells that name only its columns, c0 to c{len(self.terms) - 1}"
        if not self.table.is_simple:
            yield "cells with no arithmetic but one sum or difference, such as c0 + 1"

    def _holds(self, value: Valuation) -> bool:
        values = list(map(value, self.terms))
        return self.table.supports == any(
            all(not c or self.bound(c).met_by(v, value) for c, v in zip(row, values, strict=True))
            for row in self.table.rows
        )
