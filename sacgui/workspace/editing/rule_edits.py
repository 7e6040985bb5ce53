"""The edits of what is typed: rules, an objective's text, arrays and parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sacgui.engine.runtime.result import count
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.literals import shorten
from sacgui.model.network import Network
from sacgui.model.notation import domain_text
from sacgui.model.rules.declarations import Parameter
from sacgui.model.source import array_edits, parameter_edits, rule_edits
from sacgui.model.source.constraint_edits import add_objective
from sacgui.model.source.declaring import declaration_of, declared_domains
from sacgui.model.source.items import RuleItem
from sacgui.model.source.rebuilding import rebuilt
from sacgui.model.source.shrinkage import shrinkage
from sacgui.model.source.tree import same
from sacgui.workspace.editing.checks import check_new_name
from sacgui.workspace.editing.document import Edit


class LossError(InputError):
    """An edit would take something away, and the user has yet to agree."""


def _new_notices(before: Network, after: Network) -> str:
    return " ".join(notice for notice in after.notices if notice not in before.notices)


class AddRule(Edit):
    """`item` is then the id of the rule, or of the constraint if the text stands for just one."""

    def __init__(self, text: str, name: str = "") -> None:
        super().__init__("add a rule")
        self._line, self._name, self.item = text, name, -1

    def applied(self, network: Network) -> Network:
        self.item = network.current_source.next_id
        after = rule_edits.add_rule(network, self._line, self._name)
        _check_members(after, self.item)
        self.report = _new_notices(network, after)
        return after


class ChangeRule(Edit):
    """Puts a rule in the place of a rule, a group or a constraint. None keeps its name."""

    def __init__(self, item: int, text: str, name: str | None = None) -> None:
        super().__init__("change the rule")
        self._item, self._line, self._name = item, text, name

    def applied(self, network: Network) -> Network:
        old = network.current_source.place(self._item).item
        after = rule_edits.replace_rule(network, self._item, self._line, self._name)
        _check_members(after, self._item)
        self.report = _new_notices(network, after)
        if isinstance(old, RuleItem) and (own := old.changed + old.removed):
            changed = count(own, "constraint")
            self.report += f" The rule again gives the {changed} that you had changed or deleted."
        self.report = self.report.strip()
        return after


def _check_members(network: Network, item: int) -> None:
    found = network.current_source.place(item).item
    if not isinstance(found, RuleItem) and not found.members[0].scope:
        raise InputError("a constraint needs at least one variable")


class TypeObjective(Edit):
    """Changes the objective with this id, or for None adds one."""

    def __init__(self, item: int | None, text: str, minimize: bool) -> None:
        super().__init__("add an objective" if item is None else "change the objective")
        self._item, self._line, self._minimize = item, text, minimize

    def applied(self, network: Network) -> Network:
        item = self._item
        if item is None and network.objectives:  # It must not take the place of the first.
            item = network.current_source.next_id
            network = add_objective(network, replace(network.objectives[0], name="", note=""))
        return rule_edits.set_objective(network, self._line, minimize=self._minimize, item=item)


class AddArray(Edit):
    """With no sizes, it adds a single variable."""

    def __init__(self, name: str, sizes: Sequence[str], domain: str) -> None:
        super().__init__(f"add {name}")
        self._name, self._sizes, self._domain = name, sizes, domain

    def applied(self, network: Network) -> Network:
        check_new_name(self._name, network)
        after = array_edits.add_array(network, self._name, self._sizes, self._domain)
        self.report = _new_notices(network, after)
        return after


class ResizeArray(Edit):
    """With `ask`, it raises LossError if a variable would go."""

    def __init__(self, name: str, sizes: Sequence[str], *, ask: bool = False) -> None:
        super().__init__(f"resize {name}")
        self._name, self._sizes, self._ask = name, sizes, ask

    def applied(self, network: Network) -> Network:
        after = array_edits.change_array(network, self._name, sizes=self._sizes)
        if self._ask and not after.index.keys() >= network.index.keys():
            raise LossError(str(shrinkage(network, after)))
        self.report = f"{_new_notices(network, after)} {self._left_out(network, after)}".strip()
        return after

    def _left_out(self, before: Network, after: Network) -> str:
        """A rule whose range is written in numbers does not reach the new cells."""
        new = after.index.keys() - before.index.keys()
        rules = [r for r in after.current_source.rules if self._name in r.rule.reads]
        if not new or not rules or any(not new.isdisjoint(c.scope) for c in after.constraints):
            return ""
        return f"No constraint mentions the new cells of {self._name}: widen its rules' ranges."


class DeleteArray(Edit):
    def __init__(self, name: str) -> None:
        super().__init__(f"delete the array {name}")
        self._name = name

    def applied(self, network: Network) -> Network:
        after = array_edits.delete_array(network, self._name)
        lost = len(network.constraints) - len(after.constraints)
        went = ["the objective"] * (len(after.objectives) < len(network.objectives))
        went += [count(lost, "constraint")] * bool(lost)
        if went:
            self.report = f"Deleted the array {self._name}, and with it {' and '.join(went)}."
        return after


class SetArrayDomain(Edit):
    """Cells with a domain of their own, such as the givens of a puzzle, keep it."""

    def __init__(self, name: str, domain: str) -> None:
        super().__init__(f"change the domain of {name}")
        self._name, self._domain = name, domain

    def applied(self, network: Network) -> Network:
        after = array_edits.change_array(network, self._name, domain=self._domain)
        self.report = _new_notices(network, after)
        return after


class SetSliceDomain(Edit):
    """`cells` is a slice such as `x[0][]`, or the names of some variables."""

    def __init__(self, cells: str | Sequence[str], domain: str) -> None:
        super().__init__("change the domain")
        self._cells, self._domain = cells, domain

    def applied(self, network: Network) -> Network:
        after = array_edits.set_domain(network, self._cells, self._domain)
        self.report = _new_notices(network, after)
        return after


class ClearSlices(Edit):
    """Gives every cell of an array the array's domain again."""

    def __init__(self, name: str) -> None:
        super().__init__(f"give all of {name} one domain")
        self._name = name

    def applied(self, network: Network) -> Network:
        typed = declaration_of(network, self._name)._replace(slices=())
        return rebuilt(network, declared={self._name: typed}, overridden=network.index)


class SetGivens(Edit):
    """Leaves each cell one value, or for None gives it the domain of its array again."""

    def __init__(self, values: Mapping[str, int | str | None]) -> None:
        cleared = all(value is None for value in values.values())
        super().__init__(f"{'clear' if cleared else 'set'} the given{'s' * (len(values) > 1)}")
        self._values = values

    def applied(self, network: Network) -> Network:
        open_domains: dict[str, Domain] = {}
        for stem in {network.stem(name) for name in self._values}:
            open_domains |= _open_domains(network, stem)
        variables = list(network.variables)
        for name, value in self._values.items():
            domain = open_domains[name]
            if value is not None:
                if (position := domain.position(value)) < 0:
                    values = shorten(domain_text(domain), 60)
                    raise InputError(f"{name} cannot be {value}: its values are {values}")
                domain = Domain([domain[position]])
            if domain != network.domain(name):
                at = network.index[name]
                variables[at] = replace(variables[at], domain=domain, unpruned=None)
        unchanged = same(tuple(variables), network.variables)
        return network if unchanged else replace(network, variables=tuple(variables))


def _open_domains(network: Network, stem: str) -> dict[str, Domain]:
    """What the cells of an array, or a single variable, may take when they are not given."""
    array = network.declarations.arrays.get(stem)
    domains = declared_domains(stem, array, declaration_of(network, stem), network.parameters)[0]
    if stem in network.current_source.declared:
        return domains
    # No domain was recorded, and the cells may have several: each keeps its own until it is given.
    present = {name: network.domain(name) for name in domains if name in network.index}
    union = Domain(value for domain in set(present.values()) for value in domain)
    return {name: domain if len(domain) > 1 else union for name, domain in present.items()}


class SetParameter(Edit):
    """Adds or changes one. With `ask`, it raises LossError if work would go for good."""

    def __init__(self, name: str, value: Parameter | str, *, ask: bool = False) -> None:
        super().__init__(f"set {name}")
        self._name, self._value, self._ask = name, value, ask

    def applied(self, network: Network) -> Network:
        if self._name not in network.parameters:
            check_new_name(self._name, network)
        after = parameter_edits.set_parameters(network, {self._name: self._value})
        shrinks = self._ask and not after.index.keys() >= network.index.keys()
        if shrinks and (lost := shrinkage(network, after)).loses_work:
            raise LossError(str(lost))
        self.report = _new_notices(network, after)
        return after


class RenameParameter(Edit):
    def __init__(self, old: str, new: str) -> None:
        super().__init__(f"rename {old}")
        self._old, self._new = old, new
        self.renamed = {old: new}

    def applied(self, network: Network) -> Network:
        if self._new != self._old:
            check_new_name(self._new, network)
        return parameter_edits.rename_parameter(network, self._old, self._new)


class DeleteParameter(Edit):
    def __init__(self, name: str) -> None:
        super().__init__(f"delete {name}")
        self._name = name

    def applied(self, network: Network) -> Network:
        return parameter_edits.remove_parameter(network, self._name)
