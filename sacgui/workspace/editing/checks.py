"""Which names are free, and which objectives make sense."""

import itertools
import re
from collections.abc import Collection

from sacgui.model.errors import InputError
from sacgui.model.expressions import variables_of
from sacgui.model.globals import Condition, Sum
from sacgui.model.network import Network, Objective
from sacgui.model.parsing import is_valid_name
from sacgui.model.source.items import BlockItem, TemplateItem, walk
from sacgui.model.validation import check_constraint


def taken_names(network: Network) -> set[str]:
    """XCSP3 ids are unique across a file, and a symbol must not read as a variable."""
    domains = {variable.domain for variable in network.variables}
    symbols = {symbol.name for domain in domains for symbol in domain.symbols}
    ids = {c.name for c in network.constraints} | {o.name for o in network.objectives}
    items = walk(network.current_source.items)
    ids.update(item.group.name for item, _ in items if isinstance(item, BlockItem | TemplateItem))
    arrays = (array.name for array in network.arrays)
    return {*network.index, *symbols, *ids, *arrays, *network.parameters}


def fresh_name(taken: Collection[str], stem: str = "") -> str:
    letters = () if stem else "xyzwuv"
    numbered = (f"{stem or 'x'}{number}" for number in itertools.count(2 if stem else 1))
    return next(name for name in itertools.chain(letters, numbered) if name not in taken)


def name_of_copy(taken: Collection[str], name: str, network: Network) -> str:
    """`y2` for `y`. A variable that is only named like a cell, as `y[0]`, gets the next index."""
    stem = network.stem(name)
    if indexed := re.fullmatch(r"(.*)\[([0-9]{1,18})\]", stem):
        following = (f"{indexed[1]}[{at}]" for at in itertools.count(int(indexed[2])))
        return next(each for each in following if each not in taken)
    return fresh_name(taken, stem.rstrip("0123456789"))


def check_new_name(name: str, network: Network) -> None:
    if not is_valid_name(name):
        raise InputError("a name starts with a letter, followed by letters, digits or _")
    if name in taken_names(network):
        raise InputError(f"the name {name} is already in use")


def check_objective(objective: Objective, network: Network) -> None:
    terms, coeffs = objective.terms, objective.coeffs
    if not variables_of(terms + coeffs):
        raise InputError("an objective needs at least one variable")
    if objective.measure is not None:
        return
    if coeffs and len(coeffs) != len(terms):
        raise InputError(f"{len(terms)} terms need {len(terms)} coefficients, not {len(coeffs)}")
    if objective.kind != "nValues":
        try:
            check_constraint(Sum(terms, coeffs or (1,) * len(terms), Condition("le", 0)), network)
        except InputError as error:
            raise InputError(f"the objective must be a number: {error.cause}") from None
