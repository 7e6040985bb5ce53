"""The builder, with parameters, rules and objectives. What it builds remembers their texts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

from sacgui.model.builder import DomainLike, NetworkBuilder
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError, warn_user
from sacgui.model.expressions import Term
from sacgui.model.groups import Group
from sacgui.model.literals import quoted
from sacgui.model.network import Network
from sacgui.model.notation import domain_text, infix
from sacgui.model.parsing import ParseError
from sacgui.model.rules.declarations import Declarations, Parameter
from sacgui.model.rules.objectives import objective_of
from sacgui.model.rules.rule import Rule
from sacgui.model.slips.rules import TypedObjective, TypedRule
from sacgui.model.source.declaring import domain_of, names_read, shape_of, words_in
from sacgui.model.source.items import Declaration, ObjectiveItem, RuleItem
from sacgui.model.source.parameters import Value, check_parameter_name, parameter_value
from sacgui.model.source.rule_items import notices_of, rule_item
from sacgui.model.source.tree import Source


class RuleBuilder(NetworkBuilder):
    def __init__(self, name: str = "", note: str = "") -> None:
        super().__init__(name, note)
        self._parameters: dict[str, Value] = {}
        self._typed: dict[str, Declaration] = {}
        self._rules: list[RuleItem] = []
        self._goals: list[ObjectiveItem] = []
        self._ids = count()
        self._known = (0, 0, 0), Declarations({})

    def parameter(self, name: str, value: Parameter | str) -> Any:
        """Names a number, a list or a matrix, for sizes, domains and rules. Returns the value.

        `sacgui.load(path, parameters=...)` and `--set` give it another value in the saved model.
        """
        if not isinstance(name, str):
            raise InputError(f"a name is given as text, not as {name!r}")
        check_parameter_name(name := str(name))
        if self._declarations().has(name):
            raise InputError(f"{quoted(name)} is declared twice")
        self._parameters[name] = parameter_value(name, value)
        return self._parameters[name]

    def variable(
        self,
        name: str,
        domain: DomainLike,
        *,
        note: str = "",
        position: tuple[float, float] | None = None,
        classes: str = "",
    ) -> str:
        text = str(domain).strip() if self._uses_parameters(domain) else ""
        values = domain_of(text, self._parameters, name) if text else domain
        super().variable(name, values, note=note, position=position, classes=classes)
        if text:
            self._typed[name] = Declaration((), text)
        return name

    def array(
        self,
        name: str,
        shape: int | str | Sequence[int | str],
        domain: DomainLike | None,
        *,
        note: str = "",
        classes: str = "",
    ) -> list[Any]:
        given = (
            list(shape) if isinstance(shape, Iterable) and not isinstance(shape, str) else [shape]
        )
        sizes: list[Any] = [
            shape_of(name, (size.strip(),), self._parameters)[0] if isinstance(size, str) else size
            for size in given
        ]
        text, values = "", None
        if self._uses_parameters(domain):
            text, values = str(domain).strip(), domain_of(str(domain), self._parameters, name)
        elif domain is not None:
            values = self._domain(domain)
        typed = Declaration(tuple(str(size).strip() for size in given), text)
        if values is None and names_read(typed, self._parameters):
            raise InputError(f"the size of {name} uses a parameter, so its cells need a domain")
        cells = super().array(name, sizes, values, note=note, classes=classes)
        if values is not None and names_read(typed, self._parameters):
            self._typed[name] = typed._replace(domain=text or domain_text(values))
        return cells

    def require(self, expression: Term, *, name: str = "", note: str = "") -> None:
        # A plain expression is the commonest line, and is read without the columns of a rule.
        with suppress(*[ParseError] * isinstance(expression, str)):
            return super().require(expression, name=name, note=note)
        known, label = self._declarations(), ": ".join(filter(None, (name, note)))
        rule, doubt = TypedRule(known, label).as_written(str(expression))
        plan = rule.planned(known)
        self.foresee_constraints(plan.members)
        self.terms.foresee(plan.size)
        expansion = plan.make()
        if doubt:
            warn_user(doubt)
        if rule.is_fixed(known):
            return self.add(expansion.constraints[0].labelled(name=name, note=note))
        if not rule.indexes:  # One constraint has a name and a note, as any other.
            label = note
            expansion.constraints[:] = [c.labelled(name=name) for c in expansion.constraints]
        self.terms.spend(plan.size)
        item = rule_item(next(self._ids), Group("rule", note=label), rule, expansion)
        self._rules.append(item)
        self._constraints += item.members
        self.notices += notices_of(item.id, expansion)
        return None

    def minimise(self, quantity: Any, *, name: str = "", note: str = "") -> None:
        """Sets the objective: an expression, or text such as `"maximum(end[])"`."""
        self._optimise(quantity, True, name, note)

    def maximise(self, quantity: Any, *, name: str = "", note: str = "") -> None:
        """Sets the objective: an expression, or text such as `"sum(x[], coeffs: profit)"`."""
        self._optimise(quantity, False, name, note)

    minimize, maximize = minimise, maximise

    def build(self) -> Network:
        network = super().build()
        if not (self._parameters or self._rules or any(goal.rule for goal in self._goals)):
            return network
        source = Source(
            tuple(self._rules),
            tuple(self._goals),
            next(self._ids),
            parameters=dict(self._parameters),
            declared=dict(self._typed),
        )
        # The other constraints become items of their own, between the rules.
        return replace(network, source=replace(network, source=source).current_source)

    def _optimise(self, quantity: Any, minimize: bool, name: str, note: str) -> None:
        if self.objectives:
            raise InputError("the model has an objective already")
        known = self._declarations()
        if type(quantity) is str and quantity not in self.domains:
            rule, doubt = TypedObjective(known).as_written(quantity)
            if doubt:
                warn_user(doubt)
        else:
            rule = Rule(infix(self._term(quantity)), place="the objective")
        objective = replace(objective_of(rule, minimize, known), name=name, note=note)
        self.terms.spend(len(objective.terms) + len(objective.coeffs))
        self.objectives.append(objective)
        typed = None if rule.is_fixed(known) else rule
        self._goals.append(ObjectiveItem(next(self._ids), objective, typed))

    def _declarations(self) -> Declarations:
        state = len(self.domains), len(self.arrays), len(self._parameters)
        if state != self._known[0]:
            self._known = state, Declarations(self.domains, self.arrays.values(), self._parameters)
        return self._known[1]

    def _uses_parameters(self, domain: object) -> bool:
        return isinstance(domain, str) and not words_in(domain).isdisjoint(self._parameters)

    def _check_unused(self, name: str) -> None:
        super()._check_unused(name)
        if name in self._parameters:
            raise InputError(f"{quoted(name)} is declared twice")

    def _domain(self, given: DomainLike) -> Domain:
        domain = super()._domain(given)
        for symbol in domain.symbols if self._parameters else ():
            if symbol.name in self._parameters:
                raise InputError(f"{symbol.name} names a parameter, so it cannot be a value too")
        return domain
