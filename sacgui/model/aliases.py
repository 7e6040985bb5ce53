"""Lets a modelling library's own variables stand for their names, as in `result.domains[x]`."""

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def own_name(aliases: Mapping[str, str], variable: object) -> str | None:
    """Our name of a CPMpy variable, if the network has it. Text is a name already."""
    return variable if isinstance(variable, str) else aliases.get(getattr(variable, "name", ""))


class ByVariable(dict[str, T]):
    """An array of variables gives nested lists, with None for a cell that the network lacks."""

    aliases: Mapping[str, str]

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, list | tuple | np.ndarray):
            return [self.get(member) for member in key]
        if (name := own_name(self.aliases, key)) is None:
            raise KeyError(f"{key!r} is not one of the variables that the model uses")
        return super().__getitem__(name)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(own_name(self.aliases, key))

    def get(self, key: Any, default: Any = None) -> Any:
        try:
            return self[key]
        except KeyError:
            return default


def by_variable(aliases: Mapping[str, str], found: dict[str, T]) -> dict[str, T]:
    """The dict itself, if there are no aliases."""
    if not aliases:
        return found
    wrapped = ByVariable(found)
    wrapped.aliases = aliases
    return wrapped
