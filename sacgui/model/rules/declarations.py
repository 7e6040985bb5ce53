"""What the names in a rule refer to: variables, arrays, parameters and symbols."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sacgui.model.domains import MAX_INTEGER, Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.limits import DIMENSIONS, PARAMETER_CELLS
from sacgui.model.network import Array, Network

Parameter: TypeAlias = "int | Sequence[Parameter] | NDArray[np.integer[Any]]"
"""A number, a list, a matrix, or lists nested deeper still. All rows have the same length."""


class Grid(NamedTuple):
    """The cells of an array or of a parameter, the last index changing fastest."""

    ranges: tuple[range, ...]
    cells: NDArray[Any]
    """Numbers; or names of variables, with None for an undefined cell."""
    mixed: bool = False
    """Whether some of the variables are symbolic and others not."""
    complete: bool = True
    """Whether every cell is defined."""


class Declarations:
    """Keep one for all the rules of a model: it lays each array out once, when first asked."""

    def __init__(
        self,
        domains: Mapping[str, Domain],
        arrays: Iterable[Array] = (),
        parameters: Mapping[str, Parameter] | None = None,
    ) -> None:
        self.domains = domains
        self.arrays = {array.name: array for array in arrays}
        self.parameters = dict(parameters or {})
        self._grids: dict[str, Grid] = {}
        for name in self.parameters:
            if name in domains or name in self.arrays:
                raise InputError(f"{name} names both a parameter and a variable")

    @staticmethod
    def of(network: Network, parameters: Mapping[str, Parameter] | None = None) -> Declarations:
        domains = {variable.name: variable.domain for variable in network.variables}
        return Declarations(domains, network.arrays, {**network.parameters, **(parameters or {})})

    def reuse(self, earlier: Declarations, changed: Container[str]) -> None:
        """Takes over the arrays and parameters that are laid out already, and have not changed."""
        self._grids |= {name: grid for name, grid in earlier._grids.items() if name not in changed}

    @cached_property
    def symbols(self) -> dict[str, Symbol]:
        domains = {id(domain): domain for domain in self.domains.values()}.values()
        return {symbol.name: symbol for domain in domains for symbol in domain.symbols}

    def has(self, name: str) -> bool:
        """Whether a variable, an array, a parameter or a symbol has this name."""
        return any(
            name in held for held in (self.domains, self.arrays, self.parameters, self.symbols)
        )

    def grid(self, name: str) -> Grid | None:
        """None if the name is neither an array nor a parameter."""
        if name not in self._grids:
            if name in self.parameters:
                values = parameter_array(name, self.parameters[name])
                self._grids[name] = Grid(tuple(map(range, values.shape)), values.ravel())
            elif name in self.arrays:
                self._grids[name] = self._laid_out(self.arrays[name])
        return self._grids.get(name)

    def _laid_out(self, array: Array) -> Grid:
        names = array.cell_names()
        domains = list(map(self.domains.get, names))
        cells = np.array(names, dtype=object)
        cells[np.array([domain is None for domain in domains], dtype=bool)] = None
        symbolic = {bool(domain.symbols) for domain in domains if domain is not None}
        return Grid(array.ranges, cells, len(symbolic) > 1, all(d is not None for d in domains))


def parameter_array(name: str, value: Parameter) -> NDArray[np.int64]:
    """Raises InputError for a ragged matrix, and for anything but whole numbers."""
    level: list[Any] = [value.tolist() if isinstance(value, np.ndarray) else value]
    shape: list[int] = []

    def place(position: int) -> str:
        return name + "".join(
            f"[{i}]" for i in np.unravel_index(position, shape or (1,))[: len(shape)]
        )

    while level and _is_list(level[0]):
        for i, row in enumerate(level):
            if not _is_list(row) or len(row) != len(level[0]):
                found = f"has {len(row)}" if _is_list(row) else "is not a list"
                raise InputError(f"{place(0)} has {len(level[0])} items, but {place(i)} {found}")
        PARAMETER_CELLS.check(len(level) * len(level[0]))
        shape.append(len(level[0]))
        DIMENSIONS.check(len(shape))
        level = [item for row in level for item in row]
    for i, item in enumerate(level):
        if type(item) is not int and (_is_list(item) or not isinstance(item, SupportsIndex)):
            raise InputError(f"{place(i)} must be a whole number, not {item!r:.40}")
        if abs(int(item)) > MAX_INTEGER:
            raise InputError(f"{place(i)} is past the limit of ±{MAX_INTEGER:,} on integers")
    return np.array(level, dtype=np.int64).reshape(shape)


def _is_list(item: object) -> bool:
    return isinstance(item, list | tuple | range | np.ndarray)
