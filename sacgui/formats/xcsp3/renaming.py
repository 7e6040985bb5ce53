"""The same network under other names for its variables and symbols."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain, Symbol
from sacgui.model.expressions import Call
from sacgui.model.globals import Condition, HybridRows
from sacgui.model.network import Network
from sacgui.model.relations import Automaton, Table
from sacgui.model.source.variable_edits import renamed_source
from sacgui.model.validation import term_fields


def renamed(network: Network, names: Mapping[str, str], symbols: Mapping[str, str]) -> Network:
    if not names and not symbols:
        return network
    codes = {Symbol(old): Symbol(new) for old, new in symbols.items()}
    tables: dict[int, Table] = {}

    def table(old: Table) -> Table:
        if id(old) not in tables:
            tuples = old.tuples.copy()
            for before, after in codes.items():
                tuples[old.tuples == before] = after
            tables[id(old)] = Table(tuples, old.supports)
        return tables[id(old)]

    @cache
    def renamed_rows(old: HybridRows) -> HybridRows:
        # A name in a cell is a column's, whatever the variables are called.
        rows = tuple(
            tuple(c if not c or isinstance(c.operand, str | Call) else change(c) for c in row)
            for row in old.rows
        )
        return replace(old, rows=rows)

    def change(item: Any) -> Any:
        match item:
            case str():
                return names.get(item, item)
            case Symbol():
                return codes.get(item, item)
            case Call():
                return Call(item.op, change(item.args))
            case tuple() | frozenset():
                return type(item)(map(change, item))
            case Domain() if item.symbols:
                return Domain(change(item.symbols))
            case Table() if codes:
                return table(item)
            case Automaton():
                return replace(
                    item, transitions=tuple((a, change(v), b) for a, v, b in item.transitions)
                )
            case Intension():
                return item.restated(change(item.expression))
            case HybridRows() if codes:
                return renamed_rows(item)
            case Constraint() | Condition():
                return with_fields_changed(item)
        return item

    def with_fields_changed(item: Any) -> Any:
        return replace(item, **{name: change(held) for name, held in term_fields(item)})

    # Templates and rows get the new names here. `current_source` sees to the new symbols.
    return replace(
        network,
        source=network.source and renamed_source(network.current_source, names),
        variables=tuple(
            replace(v, name=change(v.name), domain=change(v.domain), unpruned=change(v.unpruned))
            for v in network.variables
        ),
        constraints=change(network.constraints),
        objectives=tuple(map(with_fields_changed, network.objectives)),
        positions={change(name): place for name, place in network.positions.items()},
    )
