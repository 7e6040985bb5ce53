"""What each of the outline's tabs lists, and what it says of each entry."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.trace import BY_CONSTRAINT
from sacgui.views.drawing.tally import current_tally
from sacgui.views.outline import branches
from sacgui.views.outline.branches import Branch, Entry, Members, remarks
from sacgui.workspace.display.captions import constraint_text, removal_text
from sacgui.workspace.workspace import Workspace


class Figure(NamedTuple):
    """How an entry has fared: in words, as a share of a bar, or as the colour of a state."""

    text: str = ""
    share: float = 0.0
    state: int = -1
    off: bool = False
    clashing: bool = False


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _left_of(left: int, size: int) -> str:
    """Six digits and more are rounded, to leave room for the name."""
    return " of ".join(
        f"{n:,}" if n < 10**5 else f"{n // 1000}k" if n < 10**6 else f"{n / 10**6:.1f}M"
        for n in (left, size)
    )


class Listing(ABC):
    """It lasts as long as the network stays the same."""

    title: ClassVar[str]
    tip: ClassVar[str]
    when_empty: ClassVar[str]
    detailed: ClassVar[bool] = False
    """Whether a leaf has a line of `details`."""

    def __init__(self, workspace: Workspace) -> None:
        self._composer, self._selection = workspace.composer, workspace.selection
        self._network, self._switches = workspace.composer.network, workspace.switches

    @abstractmethod
    def __len__(self) -> int:
        """The number of leaves."""

    @abstractmethod
    def tree(self) -> Sequence[Entry]: ...

    @abstractmethod
    def words(self, leaf: int) -> tuple[str, str]:
        """Its text and its note."""

    @abstractmethod
    def figure(self, entry: Entry) -> Figure: ...

    @abstractmethod
    def select(self, leaves: Members) -> None: ...

    @abstractmethod
    def selected(self) -> Sequence[int]: ...

    @abstractmethod
    def follow(self) -> bool:
        """Take in a new frame. False if the leaves listed so far no longer hold."""

    @property
    def widest(self) -> str:
        """A text as wide as the leaves' figures, if they have any."""
        return ""

    @property
    def has_rules(self) -> bool:
        """Whether it lists rules. They stay folded, as each is read as one line."""
        return False

    def details(self, leaf: int) -> list[str]:
        """Ways to write the line under its text, from the fullest to the shortest."""
        return []

    def is_off(self, entry: Entry) -> bool:
        return bool(self._composer.frame.off) and self.figure(entry).off

    def searched(self, leaf: int) -> str:
        """The text that the filter looks in."""
        return " ".join(self.words(leaf))


class Variables(Listing):
    title, when_empty = "Variables", "No variables yet."
    tip = "The parameters, arrays and variables, with the values that each variable has left"
    detailed = True

    def __len__(self) -> int:
        return len(self._network.variables)

    @cached_property
    def _largest(self) -> int:
        return int(np.diff(self._network.offsets).max(initial=0))

    @property
    def widest(self) -> str:
        return _left_of(self._largest, self._largest)

    def tree(self) -> Sequence[Entry]:
        return branches.variable_tree(self._network)

    def words(self, leaf: int) -> tuple[str, str]:
        variable = self._network.variables[leaf]
        return variable.name, remarks(variable.note, variable.classes)

    def details(self, leaf: int) -> list[str]:
        tally = current_tally(self._composer)
        return [tally.listed(leaf), tally.extent(leaf)]

    def searched(self, leaf: int) -> str:
        """A symbol finds the variables that have it."""
        return " ".join(
            [*self.words(leaf), *map(str, self._network.variables[leaf].domain.symbols)]
        )

    def figure(self, entry: Entry) -> Figure:
        if isinstance(entry, Branch) and entry.role:
            return Figure(entry.role)
        tally, members = current_tally(self._composer), branches.members_of(entry)
        size, left = int(tally.sizes[members].sum()), int(tally.left[members].sum())
        if isinstance(entry, Branch):
            if left == size:
                return Figure(_counted(len(members), "variable"))
            return Figure(f"lost {size - left:,} of {size:,}", 1 - left / size)
        return Figure(_left_of(left, size), 1 - left / max(size, 1))

    def select(self, leaves: Members) -> None:
        self._selection.select_variables(self._network.variables[i].name for i in leaves.tolist())

    def selected(self) -> Sequence[int]:
        return [self._network.index[name] for name in self._selection.variables]

    def follow(self) -> bool:
        return True


class Constraints(Listing):
    title, when_empty = "Constraints", "No constraints yet."
    tip = "The objective, rules, groups and constraints, with how many values each has pruned"

    def __len__(self) -> int:
        return len(self._network.constraints)

    @cached_property
    def _pruned(self) -> NDArray[np.intp]:
        """A value that failed a singleton check is no one constraint's doing."""
        log = self._composer.log()
        by = log["by"][np.isin(log["cause"], BY_CONSTRAINT)]
        origins = np.array(self._switches.in_force.origins, dtype=np.intp)
        return np.bincount(origins[by[(by >= 0) & (by < len(origins))]], minlength=len(self))

    @property
    def widest(self) -> str:
        most, frame = int(self._pruned.max(initial=0)), self._composer.frame
        if frame.clash and most < 1000:
            return "clash"
        return "−" + "0" * len(f"{most:2,}") if most or frame.off else ""

    @cached_property
    def has_rules(self) -> bool:
        return bool(self._network.current_source.rules)

    def tree(self) -> Sequence[Entry]:
        return branches.constraint_tree(self._network)

    def words(self, leaf: int) -> tuple[str, str]:
        c = self._network.constraints[leaf]
        text = f"{c.name}:  {constraint_text(c)}" if c.name else constraint_text(c)
        inherited = c.group is not None and any(c.note == group.note for group in c.group.path)
        note = self._network.current_source.note(leaf)
        return text, remarks("" if inherited and note == c.note else note, c.classes)

    def searched(self, leaf: int) -> str:
        group = self._network.constraints[leaf].group
        labels = (f"{g.name} {g.note} {g.classes}" for g in (group.path if group else ()))
        return " ".join([*self.words(leaf), *labels])

    def figure(self, entry: Entry) -> Figure:
        if isinstance(entry, Branch) and entry.role:
            return Figure(entry.role)
        members, frame = branches.members_of(entry), self._composer.frame
        off, clash = (
            len(s.intersection(members.tolist())) if s else 0 for s in (frame.off, frame.clash)
        )
        if off == len(members) > 0:
            return Figure("off", off=True)
        if not isinstance(entry, Branch) and clash:
            return Figure("clash", clashing=True)
        if clash or off:
            said = [f"{n:,} {how}" for n, how in ((clash, "in the conflict"), (off, "off")) if n]
            return Figure(", ".join(said), clashing=bool(clash))
        pruned = int(self._pruned[members].sum())
        if not isinstance(entry, Branch):
            return Figure(f"−{pruned:,}" if pruned else "")
        if not pruned:
            return Figure(_counted(len(entry.members), "constraint"))
        return Figure(f"pruned {_counted(pruned, 'value')}", pruned / self._pruned.sum())

    def select(self, leaves: Members) -> None:
        self._selection.select_constraints(leaves.tolist())

    def selected(self) -> Sequence[int]:
        return self._selection.constraints

    def follow(self) -> bool:
        vars(self).pop("_pruned", None)
        return True


class Removals(Listing):
    title, when_empty = "Log", "Nothing has been removed yet."
    tip = "The removed values, in order"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._log = self._filtered_log()

    def _filtered_log(self) -> NDArray[np.void]:
        log, cause = self._composer.log(), self._composer.cause_filter
        return log[log["cause"] == cause] if cause else log

    def __len__(self) -> int:
        return len(self._log)

    def tree(self) -> Sequence[Entry]:
        return range(len(self))

    def words(self, leaf: int) -> tuple[str, str]:
        return removal_text(self._network, self._log[leaf]), ""

    def figure(self, entry: Entry) -> Figure:
        return Figure(state=int(self._log["cause"][branches.members_of(entry)[0]]))

    def select(self, leaves: Members) -> None:
        self._selection.select_value(int(self._log["value"][leaves[0]]))

    def selected(self) -> Sequence[int]:
        return list(np.flatnonzero(self._log["value"] == self._selection.value).tolist())

    def follow(self) -> bool:
        log = self._filtered_log()
        if grown := np.array_equal(log["value"][: len(self)], self._log["value"]):
            self._log = log
        return grown


LISTINGS: tuple[type[Listing], ...] = (Variables, Constraints, Removals)
