"""Sets, renames and removes parameters. Each function returns the changed network."""

from __future__ import annotations

from collections.abc import Mapping

from sacgui.model.errors import InputError
from sacgui.model.literals import quoted
from sacgui.model.network import Network
from sacgui.model.notices import RULES_IGNORED, topic_of
from sacgui.model.rules.declarations import Parameter
from sacgui.model.source.declaring import names_read
from sacgui.model.source.parameters import check_parameter_name, parameter_value, shaped_like
from sacgui.model.source.rebuilding import rebuilt
from sacgui.model.source.shrinkage import shrinkage
from sacgui.model.source.tree import expanded
from sacgui.model.source.variable_edits import renamed_in_texts


def set_parameters(network: Network, given: Mapping[str, Parameter | str]) -> Network:
    """Adds or changes parameters, all at once, and builds again what reads them.

    Text is typed, pasted from a spreadsheet or read from a CSV file: see `parameter_value`.
    """
    old, values = network.parameters, {}
    for name, each in given.items():
        if name not in old:
            _check_new(network, name)
        values[name] = parameter_value(name, each)
        if name in old and isinstance(each, str) and "[" not in each:
            values[name] = shaped_like(values[name], old[name])
    return network if old | values == old else rebuilt(network, parameters=old | values)


def with_parameters(network: Network, given: Mapping[str, Parameter | str]) -> Network:
    """As `set_parameters`, for when nobody is shown the result: nothing is added or dropped."""
    for notice in network.notices if given else ():
        if topic_of(notice) == RULES_IGNORED:
            raise InputError(f"its parameters cannot be set. {notice}")
    for name in given:
        if name not in network.parameters:
            has = ", ".join(network.parameters) or "none"
            raise InputError(
                f"there is no parameter named {quoted(str(name))}: the model has {has}"
            )
    after = set_parameters(network, given)
    if after is not network and (lost := shrinkage(network, after)).first_stated:
        raise InputError(f"with these parameters, {lost.first_stated}")
    return after


def remove_parameter(network: Network, name: str) -> Network:
    """Refused while something reads it."""
    _check_known(network, name)
    if users := readers_of(network, name):
        more = f" and {len(users) - 1} more" * (len(users) > 1)
        raise InputError(f"{name} cannot be removed, as it is used by {users[0]}{more}")
    return rebuilt(network, parameters={n: v for n, v in network.parameters.items() if n != name})


def rename_parameter(network: Network, old: str, new: str) -> Network:
    """The texts that read it follow."""
    _check_known(network, old)
    if old == new:
        return network
    _check_new(network, new)
    return expanded(network, renamed_in_texts(network.current_source, {old: new}))


def readers_of(network: Network, name: str) -> list[str]:
    """What uses a parameter, in words: "the array q", "the rule 'row {i}'", "the objective"."""
    source = network.current_source
    declared = [(n, d) for n, d in source.declared.items() if names_read(d, [name])]
    rules = [item for item in source.rules if name in item.rule.reads]
    return [
        *(f"the {'array' if typed.sizes else 'variable'} {n}" for n, typed in declared),
        *(f"the rule {quoted(item.group.note or item.rule.text)}" for item in rules),
        *("the objective" for goal in source.goals if goal.rule and name in goal.rule.reads),
    ]


def _check_known(network: Network, name: str) -> None:
    if name not in network.parameters:
        raise InputError(f"there is no parameter named {quoted(name)}")


def _check_new(network: Network, name: str) -> None:
    check_parameter_name(name)
    if network.declarations.has(name):
        raise InputError(f"the name {name} is already in use")
