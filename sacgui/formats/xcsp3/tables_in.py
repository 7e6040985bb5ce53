"""Reads XCSP3's <extension>. Equal texts give one table."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from sacgui.formats.tuples import cell_code, parenthesised_tuples
from sacgui.formats.xcsp3.cells import read_cell
from sacgui.formats.xcsp3.children import Children
from sacgui.formats.xcsp3.terms import Vocabulary, split, tuples
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Extension
from sacgui.model.domains import MAX_INTEGER, STAR, Codes
from sacgui.model.errors import InputError
from sacgui.model.globals import HybridRows, HybridTable
from sacgui.model.globals.placeholders import REST
from sacgui.model.literals import integers, quoted
from sacgui.model.relations import Table


class TableReader:
    def __init__(self, builder: NetworkBuilder, vocabulary: Vocabulary) -> None:
        self._builder = builder
        self._words = vocabulary
        self._tables: dict[tuple[str, int, bool], Table] = {}
        self._hybrid = cache(self._read_hybrid)
        self._typed: set[tuple[int, tuple[bool, ...]]] = set()

    def read(self, parts: Children) -> Extension | HybridTable:
        kind = parts.setting(None, "type", "")
        if kind not in ("", "hybrid-1", "hybrid-2"):
            raise InputError(f"tables of type {quoted(kind)} are not supported")
        variables = parts.take("list", self._variables)
        supports = not parts.count("conflicts")
        tag = "supports" if supports else "conflicts"
        arity = _width(parts.peek(tag)) if REST in variables else len(variables)
        if kind:
            rows = partial(self._hybrid, arity, supports, kind == "hybrid-2")
            return HybridTable(variables, parts.take(tag, rows))
        made = Extension(variables, parts.take(tag, partial(self._table, arity, supports)))
        if not self._words.reads_template:
            self.check(made)
        return made

    def _variables(self, text: str) -> tuple[str, ...]:
        terms = self._words.plain_terms(text) or self._words.terms(text)
        variables = tuple([term for term in terms if isinstance(term, str)])
        if not variables or len(variables) < len(terms):
            raise InputError(f"the list of a table holds variables only, unlike {quoted(text)}")
        return variables

    def _table(self, arity: int, supports: bool, text: str) -> Table:
        table = self._tables.get((text, arity, supports))
        if table is None:
            table = self._tables[text, arity, supports] = Table(self._tuples(text, arity), supports)
        return table

    def _read_hybrid(self, arity: int, supports: bool, linked: bool, text: str) -> HybridRows:
        cell = cache(partial(read_cell, value=self._words.value, columns=arity * linked))
        rows = []
        for row in split(text) if arity == 1 and "(" not in text else tuples(text):
            cells = split(row, commas=True)
            if len(cells) != arity:
                raise InputError(f"the tuple {quoted(row)} does not have {arity} values")
            self._builder.terms.spend(arity)
            rows.append(tuple(map(cell, cells)))
        return HybridRows(tuple(rows), supports)

    def _tuples(self, text: str, arity: int) -> Codes:
        budget = self._builder.table_cells
        if arity == 1 and "(" not in text:
            if ".." in text:
                codes = integers(text)
            else:
                codes = np.array([cell_code(word) for word in self._words.words(text)], np.int64)
            budget.spend(len(codes))
            return codes.reshape(-1, 1)
        if "(" in text[text.rfind(")") + 1 :]:
            self._builder.notices.append("A table's last tuple lacks its ')', which was assumed.")
            text += ")"
        budget.spend(text.count("(") * arity)
        return parenthesised_tuples(text, arity)

    def check(self, constraint: Extension) -> None:
        """A word among numbers, or the reverse, is a slip and not a value outside the domain."""
        variables, table = constraint.variables, constraint.relation
        if len(variables) != table.tuples.shape[1]:
            raise InputError(
                f"the table's tuples have {table.tuples.shape[1]} values, "
                f"but its list has {len(variables)} variables"
            )
        domains = [self._builder.domains[name] for name in variables]
        symbolic = tuple([bool(domain.symbols) for domain in domains])
        if (id(table), symbolic) in self._typed:
            return
        self._typed.add((id(table), symbolic))
        if any(symbolic) or table.tuples.max(initial=0) > MAX_INTEGER:
            wrong = ((table.tuples > MAX_INTEGER) != symbolic) & (table.tuples != STAR)
            for i in (i for i in np.flatnonzero(wrong.any(axis=0)) if len(domains[i])):
                found, wanted = ("number", "symbol") if symbolic[i] else ("word", "whole number")
                raise InputError(f"the table holds a {found} where {variables[i]} needs a {wanted}")


def _width(text: str) -> int:
    """How many values the first tuple has."""
    first = text[: text.find(")") + 1].strip()
    return len(split(first[1:-1], commas=True)) if first else 1
