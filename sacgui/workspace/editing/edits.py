"""The edits of constraints, of the groups and blocks that hold them, and of objectives."""

from collections.abc import Sequence
from dataclasses import replace

from sacgui.engine.runtime.result import count
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.network import Network, Objective
from sacgui.model.source import constraint_edits as ops
from sacgui.model.source.items import BlockItem, Item, Row, RuleItem, Slide, TemplateItem
from sacgui.workspace.editing.checks import check_new_name, check_objective
from sacgui.workspace.editing.document import Edit


def copy_of(constraint: Constraint) -> Constraint:
    """The same condition, with no name and no place in the file."""
    return constraint.labelled(name="", line=None, group=None)


def kind_of(item: Item) -> str:
    """The word for a selected item."""
    if isinstance(item, RuleItem):
        return "rule"
    if isinstance(item, TemplateItem):
        return "slide" if item.slide else "group"
    return "block" if isinstance(item, BlockItem) else "constraint" if item.members else "objective"


def follows_template(network: Network, index: int) -> bool:
    """Whether the constraint changes when the template of its group does."""
    owner, position = network.current_source.owner(index)
    return isinstance(owner, TemplateItem) and owner.rows[position] is not None


def _check_scope(constraints: Sequence[Constraint]) -> None:
    if not all(constraint.scope for constraint in constraints):
        raise InputError("a constraint needs at least one variable")


class AddConstraints(Edit):
    def __init__(self, *constraints: Constraint) -> None:
        super().__init__("add a constraint" if len(constraints) == 1 else "add the constraints")
        self._constraints = constraints

    def applied(self, network: Network) -> Network:
        return ops.add_constraints(network, self._constraints)


class ReplaceConstraint(Edit):
    """Changes what a constraint says. It keeps its name, its note and its group."""

    def __init__(self, index: int, constraint: Constraint) -> None:
        super().__init__("change the constraint")
        self._index, self._constraint = index, constraint

    def applied(self, network: Network) -> Network:
        _check_scope([self._constraint])
        after = ops.replace_constraint(network, self._index, self._constraint)
        if follows_template(network, self._index) and not follows_template(after, self._index):
            kind = kind_of(network.current_source.owner(self._index)[0])
            self.report = f"Only this constraint has changed, and not the others of its {kind}."
        return after


class RenameConstraint(Edit):
    def __init__(self, index: int, name: str) -> None:
        super().__init__("rename the constraint")
        self._index, self._name = index, name

    def applied(self, network: Network) -> Network:
        if self._name not in ("", network.constraints[self._index].name):
            check_new_name(self._name, network)
        return ops.label_constraint(network, self._index, name=self._name)


class DeleteConstraints(Edit):
    def __init__(self, *indices: int) -> None:
        super().__init__("delete the constraint" + "s" * (len(indices) > 1))
        self._indices = set(indices)

    def applied(self, network: Network) -> Network:
        return ops.remove_constraints(network, self._indices)


class SplitOff(Edit):
    """Makes a member of a group a constraint of its own."""

    def __init__(self, index: int) -> None:
        super().__init__("split the constraint off")
        self._index = index

    def applied(self, network: Network) -> Network:
        return _split_off(network, self._index)


def _split_off(network: Network, index: int) -> Network:
    """A name such as g[2] belongs to the group, so it stays behind."""
    if network.constraints[index].name.endswith("]"):
        network = ops.label_constraint(network, index, name="")
    return ops.split_off(network, index)


class LabelItem(Edit):
    """Sets the `name` or the `note` of a block, a group, a slide or an objective."""

    def __init__(self, item: int, field: str, text: str) -> None:
        super().__init__(f"change the {field}")
        self._item, self._field, self._label = item, field, text

    def applied(self, network: Network) -> Network:
        after = ops.label_item(network, self._item, **{self._field: self._label})
        if after is not network and self._field == "name" and self._label:
            check_new_name(self._label, network)
        return after


class DeleteItem(Edit):
    """Deletes a block, a group, a slide or an objective."""

    def __init__(self, item: Item) -> None:
        super().__init__(f"delete the {kind_of(item)}")
        self._item = item

    def applied(self, network: Network) -> Network:
        if members := len(self._item.members):
            held = count(members, "constraint")
            self.report = f"Deleted the {kind_of(self._item)}, and with it {held}."
        return ops.remove_items(network, [self._item.id])


class ChangeGroup(Edit):
    """Gives a group or a slide a template, and perhaps other rows. Every member follows."""

    def __init__(
        self, item: int, template: ConstraintTemplate, rows: Sequence[Row] | Slide | None = None
    ) -> None:
        super().__init__("change the group")
        self._item, self._template, self._rows = item, template, rows

    def applied(self, network: Network) -> Network:
        old = _group(network, self._item)
        if self._rows is not None:
            network = self._with_rows(network, old, self._rows)
        if old.template is None or self._template.constraint != old.template.constraint:
            network = ops.set_template(network, self._item, self._template)
        members = _group(network, self._item).members
        if not members:
            raise InputError(f"a {kind_of(old)} needs at least one constraint. Delete removes it")
        _check_scope(members)
        return network

    def _with_rows(
        self, network: Network, old: TemplateItem, rows: Sequence[Row] | Slide
    ) -> Network:
        start = network.current_source.span(old.id).start
        own = [start + i for i, row in enumerate(old.rows) if row is None]
        if len(own) == len(old.rows):
            raise InputError("every constraint of this group has been changed on its own")
        for index in reversed(own):  # They have no row, and must not be lost.
            network = _split_off(network, index)
        if own:
            changed = count(len(own), "constraint")
            self.report = f"The group no longer holds the {changed} that you changed one by one."
        if old.template and self._template.arity < old.template.arity and not old.slide:
            shorter = "The template takes fewer arguments, so each row has lost its last ones."
            self.report = f"{self.report} {shorter * (not self._template.variadic)}".strip()
        item = replace(_group(network, old.id), template=self._template)
        return ops.set_rows(ops.replace_item(network, item), old.id, rows)


def _group(network: Network, item: int) -> TemplateItem:
    found = network.current_source.place(item).item
    assert isinstance(found, TemplateItem)
    return found


class SetObjective(Edit):
    """Changes the objective with this id, or for None adds one."""

    def __init__(self, item: int | None, objective: Objective) -> None:
        super().__init__("add an objective" if item is None else "change the objective")
        self._item, self._objective = item, objective

    def applied(self, network: Network) -> Network:
        check_objective(self._objective, network)
        if self._item is None:
            return ops.add_objective(network, self._objective)
        if any(
            goal.id == self._item and goal.objective == self._objective
            for goal in network.current_source.goals
        ):
            return network
        return ops.replace_objective(network, self._item, self._objective)


class Reload(Edit):
    """Takes the network that the open file holds now. Variables stay where they are on show."""

    keeps_source = False

    def __init__(self, network: Network) -> None:
        super().__init__("reload the file")
        self._network = network

    def applied(self, network: Network) -> Network:
        new = self._network
        kept = {name: at for name, at in network.positions.items() if name in new.index}
        return replace(new, positions={**kept, **new.positions})
