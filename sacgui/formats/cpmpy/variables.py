"""Declares CPMpy's variables, and finds the arrays that they belong to."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from sacgui.model import limits
from sacgui.model.builder import NetworkBuilder
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.literals import quoted
from sacgui.model.network import INTRODUCED

_CELL = re.compile(r"([^\[\]]+)\[((?:0|[1-9][0-9]*)(?:,(?:0|[1-9][0-9]*))*)\]")
_UNNAMED = re.compile(r"[IB]V([0-9]+)")


class _Place(NamedTuple):
    """An array's name and a cell's indexes; or a variable's name, with no indexes."""

    stem: str
    indexes: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return self.stem + "".join(f"[{i}]" for i in self.indexes)


class Variables:
    """CPMpy tells variables apart by their names, and calls a cell of an array `x[2,0]`."""

    def __init__(self, builder: NetworkBuilder) -> None:
        self._builder = builder
        self.names: dict[str, str] = {}
        """Our name of each variable, by CPMpy's."""
        self._bounds: dict[str, tuple[int, int]] = {}
        self._domains: dict[tuple[int, int], Domain] = {}
        self._numbers = count(1)

    def declare(self, used: Iterable[Any], given: Mapping[str, Any]) -> None:
        """`given` are variables and arrays under the names that they are to have."""
        places: dict[str, _Place] = {}
        shapes = {name: np.shape(array) for name, array in given.items()}
        for place, variable in _given_places(given):
            if places.setdefault(self._met(variable), place) != place:
                twice = f"{places[variable.name].name} and as {place.name}"
                raise InputError(f"the variable {quoted(variable.name)} is given as both {twice}")
        others = [name for name in dict.fromkeys(map(self._met, used)) if name not in places]
        for stem, members in _families(others).items():
            if stem in shapes:
                raise InputError(f"the model already has another variable named {quoted(stem)}")
            places |= members
            columns = zip(*(place.indexes for place in members.values()), strict=True)
            shapes[stem] = tuple(max(column) + 1 for column in columns)
        for name, (stem, indexes) in places.items():
            if indexes and stem not in self._builder.arrays:
                self._builder.array(stem, shapes[stem], None)
            self.names[name] = self._builder.variable(places[name].name, self._domain(name))

    def name_of(self, variable: Any) -> str:
        """A variable that is new here comes from a decomposition."""
        name = self._met(variable)
        if name not in self.names:
            self.names[name] = self.auxiliary(self._domain(name))
        return self.names[name]

    def auxiliary(self, domain: Domain | range) -> str:
        builder, names = self._builder, (f"aux{number}" for number in self._numbers)
        name = next(n for n in names if n not in builder.domains and n not in builder.arrays)
        return builder.variable(name, domain, classes=INTRODUCED)

    def _met(self, variable: Any) -> str:
        name, bounds = str(variable.name), (int(variable.lb), int(variable.ub))
        if self._bounds.setdefault(name, bounds) != bounds:
            raise InputError(f"two variables with different bounds are both named {quoted(name)}")
        return name

    def _domain(self, name: str) -> Domain:
        low, high = bounds = self._bounds[name]
        if bounds not in self._domains:
            try:
                limits.DOMAIN_SIZE.check(high - low + 1)
                self._domains[bounds] = Domain(np.arange(low, high + 1))
            except InputError as error:
                raise InputError(f"the variable {quoted(name)}: {error.cause}") from None
        return self._domains[bounds]


def _given_places(given: Mapping[str, Any]) -> Iterator[tuple[_Place, Any]]:
    for name, array in given.items():
        for indexes, cell in np.ndenumerate(np.asarray(array, dtype=object)):
            if not hasattr(cell, "lb") or hasattr(cell, "_bv"):
                place = _Place(name, indexes).name
                raise InputError(f"{place} must be a CPMpy variable, not {quoted(repr(cell))}")
            yield _Place(name, indexes), cell


def _families(names: list[str]) -> dict[str, dict[str, _Place]]:
    """The members of each array in order, and each other variable alone, as first met.

    Variables with no name come last, in the order of their making.
    """
    found: dict[str, dict[str, _Place]] = defaultdict(dict)
    for name in sorted(names, key=_order_of_making):
        cell = _CELL.fullmatch(name)
        place = _Place(cell[1], tuple(map(int, cell[2].split(",")))) if cell else _Place(name)
        found[place.stem][name] = place
    families = {}
    for stem, members in found.items():
        if _is_array([place.indexes for place in members.values()]):
            families[stem] = dict(sorted(members.items(), key=lambda pair: pair[1]))
        else:
            families |= {name: {name: _Place(name)} for name in members}
    return families


def _order_of_making(name: str) -> tuple[str, int]:
    return (name[0], int(found[1])) if (found := _UNNAMED.fullmatch(name)) else ("", 0)


def _is_array(indexes: list[tuple[int, ...]]) -> bool:
    """Names such as `sold[2019,12]` only look like cells, and would make a huge, empty array."""
    if len(set(map(len, indexes))) > 1:
        return False
    cells = math.prod(max(column) + 1 for column in zip(*indexes, strict=True))
    return cells <= 1000 + 20 * len(indexes)
