"""How a model's author arranged its constraints."""

from __future__ import annotations

from sacgui.model.frozen import frozen


@frozen(eq=False)
class Group:
    """A block, a group, a slide or a rule, as `kind` says. Its members share this one object."""

    kind: str
    name: str = ""
    note: str = ""
    classes: str = ""
    """XCSP3's `class`: words such as `symmetry-breaking`."""
    parent: Group | None = None
    """The enclosing block."""
    line: int | None = None

    @property
    def path(self) -> tuple[Group, ...]:
        """From the outermost block to this."""
        return (*self.parent.path, self) if self.parent else (self,)

    @property
    def label(self) -> str:
        """What the author called it, if anything."""
        return " ".join((self.note or self.name or self.classes).split())

    @property
    def title(self) -> str:
        """Its label, or that of the nearest block that has one, or else its place."""
        place = f"{self.kind} on line {self.line}" if self.line else f"unnamed {self.kind}"
        return next((group.label for group in reversed(self.path) if group.label), place)


def inherited_note(group: Group | None) -> str:
    """The note of a member that has none of its own."""
    while group is not None and not group.note:
        group = group.parent
    return group.note if group else ""
