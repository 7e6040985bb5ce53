"""What became of each variable and constraint when the document's network was replaced."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sacgui.model.network import Network
from sacgui.model.source.items import Key


@dataclass(frozen=True)
class Change:
    before: Network = field(default_factory=Network)
    after: Network = field(default_factory=Network)
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The new name of each variable, array or parameter that has one."""
    same_source: bool = True
    """False between networks that were read apart, whose ids have nothing to do with each other."""
    first_time: bool = True
    """False for an undo or a redo."""

    def variable(self, name: str) -> str | None:
        """Its name now, or None if it is gone."""
        name = self.renamed.get(name, name)
        return name if name in self.after.index else None

    def declared(self, name: str) -> str:
        """The name of an array or a parameter now, or nothing if it is gone."""
        name, after = self.renamed.get(name, name), self.after
        return name if name in after.parameters or any(a.name == name for a in after.arrays) else ""

    def item(self, item: int) -> int | None:
        return item if self.same_source and item in self.after.current_source.places else None

    def constraint(self, key: Key) -> Key | None:
        """Its identity now, or None if it is gone.

        One that was split off its group, or read again, is recognised by what it says.
        """
        if self.same_source and key in self.after.current_source.index:
            return key
        old = self.before.constraints[self.before.current_source.index[key]]
        alike = [i for i in self._new.get(old.scope, ()) if self.after.constraints[i].says(old)]
        keys = [self.after.current_source.keys[i] for i in alike]
        return key if key in keys else next(iter(keys), None)

    @cached_property
    def _new(self) -> dict[tuple[str, ...], list[int]]:
        """The indexes of the constraints that have a new identity, by scope."""
        known = self.before.current_source.index if self.same_source else {}
        found: dict[tuple[str, ...], list[int]] = {}
        for index, key in enumerate(self.after.current_source.keys):
            if key not in known:
                found.setdefault(self.after.constraints[index].scope, []).append(index)
        return found
