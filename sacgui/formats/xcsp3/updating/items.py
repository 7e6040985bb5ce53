"""Brings <constraints> up to date, item by item."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from lxml import etree

from sacgui.formats.markup import Element, text_of
from sacgui.formats.xcsp3.constraints_in import ConstraintReader, TemplateReader
from sacgui.formats.xcsp3.constraints_out import ConstraintWriter
from sacgui.formats.xcsp3.text_out import Node, arguments_text
from sacgui.formats.xcsp3.updating.conformity import conforms, is_plain
from sacgui.formats.xcsp3.updating.document import (
    Document,
    Entry,
    append,
    arrange,
    copy_of,
    element_of,
    elements_in,
    inheriting,
    set_attributes,
    tag_of,
    without_comments,
)
from sacgui.formats.xcsp3.updating.labels import LABELS, Labels
from sacgui.formats.xcsp3.updating.spelling import Spelling
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.limits import NESTING
from sacgui.model.source.items import BlockItem, ConstraintItem, Item, RuleItem, TemplateItem
from sacgui.model.truth import TruthValues


class ItemUpdater:
    """With `for_solvers`, what other tools would refuse or misread is rewritten, edited or not."""

    def __init__(
        self,
        document: Document,
        reader: ConstraintReader,
        writer: ConstraintWriter,
        spelling: Spelling,
        labels: Labels,
        truth: TruthValues,
        for_solvers: bool,
    ) -> None:
        self._document, self._reader, self._writer = document, reader, writer
        self._spelling, self._labels, self._truth = spelling, labels, truth
        self._for_solvers = for_solvers

    def update(
        self, containers: Sequence[Element], items: Sequence[Item], note: str = "", depth: int = 0
    ) -> None:
        """Makes the containers hold the items, whose members inherit `note`."""
        old = [element for container in containers for element in elements_in(container)]
        if not self._for_solvers:
            old = [element for element in old if tag_of(element) != "args"]
        entries: list[Entry] = []
        for fresh, run in groupby(items, self._is_new_constraint):
            if fresh:
                entries += map(Entry, self._afresh([item.members[0] for item in run], note))
            else:
                entries += [entry for item in run for entry in self._entries(item, note, depth)]
        arrange(containers, entries, old)

    def _element(self, item: Item) -> Element | None:
        elements = self._document.elements
        return elements[item.id] if item.id < len(elements) else None

    def _is_new_constraint(self, item: Item) -> bool:
        return isinstance(item, ConstraintItem) and self._element(item) is None

    def _entries(self, item: Item, note: str, depth: int) -> list[Entry]:
        old = self._element(item)
        if isinstance(item, ConstraintItem):
            return [Entry(self._single(item.constraint, old, note), old)]
        if isinstance(item, RuleItem):
            return [Entry(self._rule(item, old, note), old)] if item.members else []
        if isinstance(item, TemplateItem):
            new = self._slide(item, old, note)
            return [Entry(self._group(item, old, note) if new is None else new, old)]
        if not isinstance(item, BlockItem) or depth >= NESTING.most:
            return list(map(Entry, self._afresh(item.members, note)))
        block = etree.Element("block") if old is None else old
        self._labels.of_group(block, item.group)
        self.update([block], item.items, item.group.note or note, depth + 1)
        return [Entry(block, old)]

    def _rule(self, item: RuleItem, old: Element | None, note: str) -> Element:
        """A rule is one element, so that it can be found again: a block, unless less will do."""
        group, members = item.group, item.members
        plain = not (group.name or group.classes) and self._writer.have_one_form(
            map(self._truth.explicit, members)
        )
        elements = self._afresh(members, note if plain else group.note or note)
        if plain:
            return inheriting(elements[0], old, ())
        block = etree.Element("block")
        self._labels.of_group(block, group)
        block.extend(elements)
        return inheriting(block, old, ())

    def _afresh(self, constraints: Sequence[Constraint], note: str) -> list[Element]:
        nodes = self._writer.in_runs(list(map(self._truth.explicit, constraints)), note)
        return list(map(element_of, nodes))

    def _versions(self, old: Element | None) -> Iterator[Element]:
        """The element as it is, then in the new names."""
        if old is None:
            return
        yield old
        if self._spelling.differs:
            yield self._spelling.element(old)

    def _conforms(self, element: Element, what: Constraint | ConstraintTemplate | None) -> bool:
        """Whether the element will do as a way to write a constraint or a template."""
        if not self._for_solvers or what is None:
            return not self._for_solvers
        node = (
            self._writer.alone(what)
            if isinstance(what, Constraint)
            else self._writer.template(what)
        )
        return conforms(self._document.plain(element), node, self._reader.words)

    def _states(self, read: Constraint, wanted: Constraint, *, old: bool = True) -> bool:
        """Only old text may use a number as a truth value."""
        as_it_is = old and not self._for_solvers
        return read.says(wanted if as_it_is else self._truth.explicit(wanted))

    def _single(self, constraint: Constraint, old: Element | None, note: str) -> Element:
        for element in self._versions(old):
            with suppress(InputError):
                read = self._reader.single(self._document.plain(element))
                if self._states(read, constraint) and self._conforms(element, read):
                    break
        else:
            node = self._writer.alone(self._truth.explicit(constraint))
            element = inheriting(element_of(node), old, LABELS)
        self._labels.of_constraint(element, constraint, note)
        return element

    def _slide(self, item: TemplateItem, old: Element | None, note: str) -> Element | None:
        """None unless the members are still those of a slide, and have no labels of their own."""
        group = item.group
        if self._for_solvers and (item.slide is None or len(item.slide.windows) > 1):
            return None
        if any(c.classes or c.note != (group.note or note) for c in item.members):
            return None
        if any(bool(c.name) != bool(group.name) for c in item.members):
            return None
        for element, is_old in self._slides(item, old):
            with suppress(InputError):
                text = self._reader.slide(self._document.plain(element))
                read = [text.template.member(row)[0] for row in text.rows()]
                pairs = zip(read, item.members, strict=False)
                if len(read) == len(item.members) and all(
                    self._states(a, b, old=is_old) for a, b in pairs
                ):
                    name = self._labels.of_group(element, group)
                    for i, member in enumerate(item.members if name else ()):
                        self._labels.note_name(f"{name}[{i}]", member.name)
                    return element
        return None

    def _slides(self, item: TemplateItem, old: Element | None) -> Iterator[tuple[Element, bool]]:
        """Ways to write a slide, from the least changed, and whether its template is the file's."""
        versions = []
        for element in self._versions(old):
            if tag_of(element) == "slide":
                versions.append(element)
                if self._conforms(elements_in(element)[-1], item.template):
                    yield element, True
        if item.slide is None or item.template is None:
            return
        template = self._writer.template(item.template)
        for element in map(copy_of, versions):
            last = elements_in(element)[-1]
            arrange(
                [element], [Entry(inheriting(element_of(template), last, LABELS), last)], [last]
            )
            yield element, False
        lists = [
            Node("list", arguments_text(row), {"offset": str(offset), "collect": str(width)})
            for row, offset, width in item.slide.windows
        ]
        node = Node("slide", [*lists, template], {"circular": "true" * item.slide.circular})
        yield inheriting(element_of(node), old, LABELS), False

    def _group(self, item: TemplateItem, old: Element | None, note: str) -> Element:
        """Members that the template does not give stand between pieces of the group, in a block."""
        parts = [] if old is None else elements_in(old)
        is_group = old is not None and tag_of(old) == "group"
        old_template = parts[0 if is_group else -1] if parts else None
        template, reader, is_old = self._template(item, old_template)
        old_rows = parts[1:] if is_group else []
        rows = [
            self._row(item, i, reader, old_rows, is_old) if reader else None
            for i in range(len(item.members))
        ]
        if old is not None and is_group:
            whole = old
        else:
            whole = inheriting(etree.Element("group"), old, LABELS)
        name = self._labels.of_group(whole, item.group, template)
        outer, note = whole.get("note") or note, item.group.note or note
        members = list(zip(item.members, rows, strict=True))
        nameless = name and not all(member.name for member in item.members)
        if template is not None and None not in rows and not nameless and (rows or is_group):
            self._label_rows(members, name, note)
            entries = [Entry(template, old_template), *filter(None, rows)]
            arrange([whole], entries, parts if is_group else [])
            return whole
        block = inheriting(etree.Element("block"), whole, LABELS)
        for fits, run in groupby(members, lambda pair: pair[1] is not None):
            listed = list(run)
            if not fits or template is None:
                for element in self._afresh([member for member, _ in listed], outer):
                    append(block, element)
                continue
            self._label_rows(listed, "", note)
            append(block, piece := etree.Element("group"))
            append(piece, _bare(template))
            for _, row in listed:
                assert row is not None
                append(piece, without_comments(row.new))
        return block

    def _template(
        self, item: TemplateItem, old: Element | None
    ) -> tuple[Element | None, TemplateReader | None, bool]:
        """The template's element, its reader, and whether its text is the file's."""
        fallback: tuple[Element | None, TemplateReader | None, bool] = None, None, False
        for element in self._versions(old):
            with suppress(InputError):
                reader = self._reader.template(self._document.plain(element))
                if not self._conforms(element, reader.model):
                    continue
                fallback, model = (element, reader, True), reader.model
                if item.template and model and model.constraint.says(item.template.constraint):
                    return fallback
        if item.template is not None:
            with suppress(InputError):
                element = inheriting(element_of(self._writer.template(item.template)), old, LABELS)
                return element, self._reader.template(self._document.plain(element)), False
        return fallback

    def _row(
        self,
        item: TemplateItem,
        position: int,
        reader: TemplateReader,
        old_rows: Sequence[Element],
        is_old: bool,
    ) -> Entry | None:
        member, row, number = item.members[position], item.rows[position], item.numbers[position]
        old = old_rows[number] if number < len(old_rows) else None
        for element in self._versions(old):
            with suppress(InputError):
                text = text_of(self._document.plain(element))
                will_do = not self._for_solvers or is_plain(text)
                if will_do and self._states(reader.member(text)[0], member, old=is_old):
                    return Entry(element, old)
        if row is not None:
            with suppress(InputError):
                text = arguments_text(row, compact=member.kind != "intension")
                if self._states(reader.member(text)[0], member, old=is_old and old is not None):
                    element = etree.Element("args")
                    element.text = f" {text} "
                    return Entry(inheriting(element, old, LABELS), old)
        return None

    def _label_rows(
        self, members: Sequence[tuple[Constraint, Entry | None]], name: str, note: str
    ) -> None:
        for i, (member, row) in enumerate(members):
            assert row is not None
            self._labels.of_constraint(row.new, member, note, name and f"{name}[{i}]")


def _bare(template: Element) -> Element:
    """A copy for a piece of a group. The block around the pieces has its comments."""
    copy = without_comments(template)
    for part in copy.iter("*"):
        set_attributes(part, {"id": ""})
    return copy
