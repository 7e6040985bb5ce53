"""Gives elements the ids, notes and classes of what they state. Those that are right stay."""

from __future__ import annotations

from sacgui.formats.markup import Element
from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.legalising import Identifiers
from sacgui.formats.xcsp3.updating.document import set_attributes
from sacgui.model.constraints import Constraint
from sacgui.model.groups import Group
from sacgui.model.network import Objective

LABELS = ("id", "class", "note")


class Labels:
    """`stored` is the file's comment with the layout, and `extras` the one being written."""

    def __init__(self, ids: Identifiers, stored: Extras, extras: Extras) -> None:
        self._ids, self._stored, self._extras = ids, stored, extras

    def of_constraint(
        self, element: Element, constraint: Constraint, note: str, implied: str = ""
    ) -> None:
        """An element with no note has `note`, and one with no id has the `implied` name."""
        if (element.get("note") or note) != constraint.note:
            set_attributes(element, {"note": "" if constraint.note == note else constraint.note})
        set_attributes(element, {"class": constraint.classes})
        own, name = element.get("id", "").strip(), constraint.name
        if own and name in (own, self._stored.labels.get(own)):
            self.note_name(own, name)
        elif implied and (name == implied or not self._ids.is_free(name)):
            set_attributes(element, {"id": ""})
            self.note_name(implied, name)
        elif name or own:
            set_attributes(element, {"id": (new := name and self._ids.like(name))})
            self.note_name(new, name)

    def of_group(self, element: Element, group: Group, template: Element | None = None) -> str:
        """Returns the id. The labels of a group's template count as the group's."""
        speakers = [element] if template is None else [template, element]
        notes = [each for each in speakers if each.get("note")]
        if (notes[0].get("note") if notes else "") != group.note:
            for each in (notes[:1] if group.note else notes) or [element]:
                set_attributes(each, {"note": group.note})
        if " ".join(filter(None, (each.get("class") for each in speakers))) != group.classes:
            for each in speakers:
                set_attributes(each, {"class": group.classes if each is element else ""})
        return self._id(element, group.name)

    def of_objective(self, element: Element, objective: Objective) -> None:
        self._id(element, objective.name)
        set_attributes(element, {"class": objective.classes, "note": objective.note})

    def note_name(self, in_file: str, name: str) -> None:
        if in_file != name:
            self._extras.labels[in_file] = name

    def _id(self, element: Element, name: str) -> str:
        if element.get("id", "").strip() != name:
            name = name and self._ids.like(name)
            set_attributes(element, {"id": name})
        return name
