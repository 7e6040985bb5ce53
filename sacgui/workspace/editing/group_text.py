"""A group's template as an ordinary constraint that any form can edit, and its rows as text."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.globals import Condition, Global
from sacgui.model.globals.description import Field, FieldType, describe_kind
from sacgui.model.globals.placeholders import REST, ConstraintTemplate
from sacgui.model.network import Network, Variable
from sacgui.model.source.items import Row, TemplateItem
from sacgui.model.validation import check_constraint
from sacgui.workspace.editing.checks import taken_names
from sacgui.workspace.editing.field_text import FieldText

_SPARE_ARGUMENTS = 2
"""So that a template may be given more arguments than it has."""
_MOST_NUMBERED = 200
_MOST_DOMAINS_JOINED, _MOST_VALUES_JOINED = 20, 10_000


class GroupText:
    """The placeholders %0, %1 and %... become variables named arg0, arg1 and args."""

    def __init__(self, network: Network, item: TemplateItem, template: ConstraintTemplate) -> None:
        self._network, self.template = network, template
        self.rows = [row for row in item.rows if row is not None]
        self._longest_row = max(map(len, self.rows), default=0)
        self._known: dict[str, Row] = {}
        self._text = FieldText(network)

    @classmethod
    def of(cls, network: Network, item: TemplateItem, template: ConstraintTemplate) -> Self:
        """A table over `%...` fits no form, but it does once its columns are numbered."""
        text = cls(network, item, template)
        lengths = set(map(len, text.rows))
        if text.constraint is None and len(lengths) == 1 and max(lengths) <= _MOST_NUMBERED:
            with suppress(InputError):
                numbered = template.member([f"%{i}" for i in range(max(lengths))])
                other = cls(network, item, ConstraintTemplate(numbered))
                return other if other.constraint else text
        return text

    @cached_property
    def names(self) -> dict[str, str]:
        count = self.template.arity + _SPARE_ARGUMENTS
        taken, stem = taken_names(self._network), "arg"
        while any(f"{stem}{end}" in taken for end in ("s", *range(count))):
            stem += "_"
        return {f"%{i}": f"{stem}{i}" for i in range(count)} | {REST: f"{stem}s"}

    @cached_property
    def network(self) -> Network:
        """The variables that a template may name."""
        arity = self.template.arity
        columns = [arity if word == REST else int(word[1:]) for word in self.names]
        extra = map(Variable, self.names.values(), map(self._domain, columns))
        variables = (*self._network.variables, *extra)
        return replace(self._network, variables=variables, constraints=(), objectives=())

    @cached_property
    def by_row(self) -> dict[Field, Any]:
        """The fields that have a placeholder where no variable may stand, with their first value.

        The form shows that value. While it is left alone, each row goes on giving its own.
        """
        c = self.template.constraint
        if not isinstance(c, Global) or not self.rows:
            return {}
        first = self.template.member(self.rows[0])
        return {
            field: getattr(first, field.name)
            for field in describe_kind(type(c)).fields
            if _takes_no_variable(field, held := getattr(c, field.name))
            and held != getattr(first, field.name)
        }

    @cached_property
    def constraint(self) -> Constraint | None:
        """None if it is not well formed over the variables that stand for the arguments."""
        template = self.template
        try:
            constraint = template.member(self._arguments(template))
            if shown := {field.name: value for field, value in self.by_row.items()}:
                constraint = replace(constraint, **shown)
            check_constraint(constraint, self.network)
        except InputError:
            return None
        meant = _general(template.constraint) if template.variadic else template.constraint
        return constraint if self.template_of(constraint).constraint.says(meant) else None

    def template_of(self, constraint: Constraint) -> ConstraintTemplate:
        said = constraint.renamed({name: word for word, name in self.names.items()})
        for field, shown in self.by_row.items():
            if getattr(said, field.name, None) == shown:
                said = replace(said, **{field.name: getattr(self.template.constraint, field.name)})
        said = _general(said) if REST in said.scope else said
        return ConstraintTemplate(said.labelled(**self.template.constraint.labels()))

    def _arguments(self, template: ConstraintTemplate) -> list[str]:
        words = [f"%{i}" for i in range(template.arity)] + [REST] * template.variadic
        return [self.names[word] for word in words]

    def heading(self, template: ConstraintTemplate) -> str:
        """The arguments that a row gives, in order."""
        return ", ".join(self._arguments(template))

    def written(self, rows: Iterable[Row]) -> str:
        lines = [(self._text.arguments_text(row), row) for row in rows]
        self._known.update(lines)
        return "\n".join(line for line, _ in lines)

    def read(self, text: str) -> list[Row]:
        """A row for each line that is not blank."""
        with_sets = any(isinstance(a, range | frozenset) for row in self.rows for a in row)
        rows = []
        for number, line in enumerate(map(str.strip, text.splitlines()), 1):
            if line and line not in self._known:
                try:
                    typed = line.replace("\t", ", ")
                    self._known[line] = self._text.arguments(typed, with_sets=with_sets)
                except InputError as error:
                    raise InputError(error.cause, number) from None
            rows += [self._known[line]] if line else []
        return rows

    def fitted(self, rows: Sequence[Row], template: ConstraintTemplate) -> list[Row]:
        """The rows, less the last arguments if the template has just stopped using them."""
        old = self.template
        if not template.variadic and (old.variadic or template.arity < old.arity):
            rows = [row[: template.arity] for row in rows]
        for number, row in enumerate(rows, 1):
            if len(row) < template.arity or (len(row) > template.arity and not template.variadic):
                wanted = self.heading(template) or "no argument"
                given = self._text.arguments_text(row)
                raise InputError(f"the template takes {wanted}, but row {number:,} is {given}")
        return list(rows)

    def _domain(self, column: int) -> Domain:
        """The values that an argument may take, as far as a form needs to know."""
        rows = self.rows if column < self._longest_row else ()
        given = {row[column] for row in rows if column < len(row)}
        index = self._network.index
        domains = list(
            {self._network.domain(a) for a in given if isinstance(a, str) and a in index}
        )
        values = {a for a in given if isinstance(a, int)}
        if len(domains) > _MOST_DOMAINS_JOINED or sum(map(len, domains)) > _MOST_VALUES_JOINED:
            return max(domains, key=len)
        values.update(*domains)
        symbols = sorted(value.name for value in values if isinstance(value, Symbol))
        return Domain(symbols or sorted(values) or range(10))


def _general(template: Constraint) -> Constraint:
    """Rows under `%...` vary in length, so implied lists, such as coefficients of 1, stay empty."""
    if not isinstance(template, Global):
        return template
    fields = describe_kind(type(template)).fields
    values = {field.name: getattr(template, field.name) for field in fields}
    implied: dict[str, Any] = {
        field.name: ()
        for field in fields
        if field.about.implied and values[field.name] == field.about.implied(values)
    }
    return replace(template, **implied)


def _takes_no_variable(field: Field, held: object) -> bool:
    if isinstance(held, Condition):
        return held.operator in ("in", "notin")
    return field.type in (FieldType.INTEGER, FieldType.VALUES, FieldType.TUPLES, FieldType.RANGES)
