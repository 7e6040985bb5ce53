"""A group's template as an ordinary constraint that any form can edit, and its rows as text."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call
from sacgui.model.globals import Global
from sacgui.model.globals.description import describe_kind
from sacgui.model.globals.placeholders import REST, Argument, ConstraintTemplate
from sacgui.model.network import Network, Variable
from sacgui.model.notation import infix
from sacgui.model.slips.expressions import TypedList
from sacgui.model.source.items import Row, TemplateItem
from sacgui.model.validation import check_constraint
from sacgui.workspace.editing.checks import taken_names

_SPARE_ARGUMENTS = 2
"""So that a template may be given more arguments than it has."""
_MOST_NUMBERED = 200
_MOST_DOMAINS_JOINED, _MOST_VALUES_JOINED = 20, 10_000


class GroupText:
    """The placeholders %0, %1 and %... become variables named arg0, arg1 and args."""

    def __init__(self, network: Network, item: TemplateItem, template: ConstraintTemplate) -> None:
        self._network, self.template = network, template
        self.rows = [row for row in item.rows if row is not None]
        self._known: dict[str, Row] = {}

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
        return Network((*self._network.variables, *extra), arrays=self._network.arrays)

    @cached_property
    def constraint(self) -> Constraint | None:
        """None if a placeholder stands where no variable may."""
        template = self.template
        try:
            constraint = template.member(self._arguments(template))
            check_constraint(constraint, self.network)
        except InputError:
            return None
        meant = _general(template.constraint) if template.variadic else template.constraint
        return constraint if self.template_of(constraint).constraint.says(meant) else None

    def template_of(self, constraint: Constraint) -> ConstraintTemplate:
        said = constraint.renamed({name: word for word, name in self.names.items()})
        said = _general(said) if REST in said.scope else said
        return ConstraintTemplate(said.labelled(**self.template.constraint.labels()))

    def _arguments(self, template: ConstraintTemplate) -> list[str]:
        words = [f"%{i}" for i in range(template.arity)] + [REST] * template.variadic
        return [self.names[word] for word in words]

    def heading(self, template: ConstraintTemplate) -> str:
        """The arguments that a row gives, in order."""
        return ", ".join(self._arguments(template))

    def written(self, rows: Iterable[Row]) -> str:
        lines = [(", ".join(map(_argument_text, row)), row) for row in rows]
        self._known.update(lines)
        return "\n".join(line for line, _ in lines)

    def read(self, text: str) -> list[Row]:
        """A row for each line that is not blank."""
        typed = TypedList({v.name: v.domain for v in self._network.variables})
        rows = []
        for number, line in enumerate(map(str.strip, text.splitlines()), 1):
            if line and line not in self._known:
                try:
                    listed = typed.as_meant(line.replace("\t", ", "))
                except InputError as error:
                    raise InputError(error.cause, number) from None
                self._known[line] = listed.args if isinstance(listed, Call) else ()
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
                given = ", ".join(map(_argument_text, row))
                raise InputError(f"the template takes {wanted}, but row {number:,} is {given}")
        return list(rows)

    def _domain(self, column: int) -> Domain:
        """The values that an argument may take, as far as a form needs to know."""
        given = {row[column] for row in self.rows if column < len(row)}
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


def _argument_text(argument: Argument) -> str:
    if isinstance(argument, frozenset):
        return "{" + ", ".join(map(infix, sorted(argument))) + "}"
    if isinstance(argument, range):
        return f"{argument.start}..{argument.stop - 1}"
    return infix(argument)
