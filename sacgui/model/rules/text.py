"""Any constraint in full, as the line that `Rule` reads back. `notation.describe` is shorter."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import MISSING
from itertools import groupby
from typing import Any

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import STAR, Domain
from sacgui.model.expressions import Call, Term
from sacgui.model.globals.conditions import ORDERINGS
from sacgui.model.globals.description import Field, FieldType, describe_kind
from sacgui.model.notation import compared_text, infix
from sacgui.model.parsing import SPELLINGS
from sacgui.model.relations import Automaton
from sacgui.model.rules.syntax import AUTOMATON, CONFLICTS, TABLE


def constraint_text(c: Constraint, domain_of: Callable[[str], Domain]) -> str:
    """The domains give the names of the symbols in a table."""
    if isinstance(c, Intension):
        return infix(c.expression)
    if isinstance(c, Extension):
        return _table(c, domain_of)
    kind = describe_kind(type(c))
    held = {field.name: getattr(c, field.name) for field in kind.fields}
    arguments, after = [], ""
    for field in kind.fields:
        value = held[field.name]
        if _is_implied(field, held) and not _has_factors(c, field):
            continue
        if field.about.compared and isinstance(value, g.Condition):
            after = f" {compared_text(value)}"
        elif field.type is FieldType.CONSTRAINTS:
            arguments.append(_listed(constraint_text(part, domain_of) for part in value))
        else:
            text = _WRITERS[field.type](value)
            if field.positional and kind.takes_one_list and value:
                text = text[1:-1]
            arguments.append(text if field.positional else f"{field.keyword}: {text}")
    return f"{kind.function}({', '.join(arguments)}){after}"


def _is_implied(field: Field, held: dict[str, Any]) -> bool:
    if field.about.implied:
        return bool(held[field.name] == field.about.implied(held))
    return field.default is not MISSING and held[field.name] == field.default


def _has_factors(c: Constraint, field: Field) -> bool:
    """With no coefficients given, the constant factor of a sum's term is read as one."""
    return (
        field.name == "coeffs"
        and isinstance(c, g.Sum)
        and any(isinstance(t, Call) for t in c.terms)
    )


def _table(c: Extension, domain_of: Callable[[str], Domain]) -> str:
    symbolic = [bool(domain_of(name).symbols) for name in c.variables]
    names: dict[int, str] = {s: infix(s) for name in c.scope for s in domain_of(name).symbols}
    names[STAR] = "*"
    rows = (
        _tuple(names.get(code) or str(code) for code in row)
        for row in c.relation.tuples.tolist()
        # A symbol that is in no domain has no name here, and its tuple never applies.
        if all(code in names for code, wanted in zip(row, symbolic, strict=True) if wanted)
    )
    return f"{TABLE}({_terms(c.variables)}, {_allowed(_listed(rows), c.relation.supports)})"


def _allowed(rows: str, supports: bool) -> str:
    return rows if supports else f"{CONFLICTS}({rows})"


def _listed(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def _tuple(items: Iterable[str]) -> str:
    words = list(items)
    return f"({', '.join(words)})" if len(words) > 1 else _listed(words)


def _terms(terms: Iterable[Term]) -> str:
    """Three or more neighbouring cells of an array make a slice."""

    def run(item: tuple[int, str]) -> object:
        position, word = item
        stem, bracket, index = word.removesuffix("]").rpartition("[")
        is_cell = bracket and word.endswith("]") and " " not in word and word[0] != "-"
        return (stem, int(index) - position) if is_cell and str(int(index)) == index else None

    words = []
    for key, members in groupby(enumerate(map(infix, terms)), run):
        texts = [word for _, word in members]
        words += (
            [f"{texts[0][:-1]}..{texts[-1].rpartition('[')[2]}"]
            if key and len(texts) > 2
            else texts
        )
    return _listed(words)


def _conditions(held: g.Condition | tuple[g.Condition, ...]) -> str:
    return compared_text(held) if isinstance(held, g.Condition) else _listed(map(_cell, held))


def _cell(condition: g.Condition | None) -> str:
    if condition is None:
        return "*"
    if condition.operator == "eq" and not isinstance(condition.operand, range | frozenset):
        return infix(condition.operand)
    return compared_text(condition).removeprefix("in ")


def _automaton(automaton: Automaton) -> str:
    def state(name: str) -> str:
        is_number = name.isascii() and name.isdigit() and len(name) < 10 and str(int(name)) == name
        return name if is_number else "'" + name.replace("'", "''") + "'"

    steps = (_tuple([state(a), infix(value), state(b)]) for a, value, b in automaton.transitions)
    finals = _listed(map(state, automaton.finals))
    return f"{AUTOMATON}({_listed(steps)}, {state(automaton.start)}, {finals})"


def _choice(word: str) -> str:
    return SPELLINGS[word][0] if word in ORDERINGS else word


_WRITERS: dict[FieldType, Callable[[Any], str]] = {
    FieldType.TERM: infix,
    FieldType.TERMS: _terms,
    FieldType.ROWS: lambda rows: _listed(infix(r[0]) if len(r) == 1 else _terms(r) for r in rows),
    FieldType.INTEGER: infix,
    FieldType.VALUES: _terms,
    FieldType.TUPLES: lambda rows: _listed(_tuple(map(infix, row)) for row in rows),
    FieldType.RANGES: lambda spans: _listed(f"{span.start}..{span.stop - 1}" for span in spans),
    FieldType.CONDITION: compared_text,
    FieldType.CONDITIONS: _conditions,
    FieldType.CONDITION_OR_CONDITIONS: _conditions,
    FieldType.CHOICE: _choice,
    FieldType.FLAG: lambda flag: "true" if flag else "false",
    FieldType.AUTOMATON: _automaton,
    FieldType.HYBRID_ROWS: lambda table: _allowed(
        _listed(_tuple(map(_cell, row)) for row in table.rows), table.supports
    ),
}
