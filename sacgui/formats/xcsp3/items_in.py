"""Reads <constraints> as a tree of items: blocks, groups, slides and single constraints."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sacgui.formats.markup import (
    At,
    Element,
    check_attributes,
    children,
    line_finder,
    line_of,
    text_of,
)
from sacgui.formats.xcsp3.children import DESCRIPTIVE
from sacgui.formats.xcsp3.constraints_in import ConstraintReader, reifications
from sacgui.model.builder import NetworkBuilder
from sacgui.model.errors import InputError
from sacgui.model.groups import Group
from sacgui.model.limits import NESTING
from sacgui.model.notices import Notice
from sacgui.model.source.items import BlockItem, ConstraintItem, Item, Slide, TemplateItem

_WITH_COMPACT_LISTS = "descendant::*[contains(text(), '[]') or contains(text(), '..')]"


class ItemReader:
    """Each child of <constraints> or of a <block> takes the next of `ids`, in the file's order.

    That is how the writer finds an item's element again: see `document.Document.elements`.
    """

    def __init__(
        self, builder: NetworkBuilder, constraints: ConstraintReader, ids: Iterator[int]
    ) -> None:
        self._builder, self._constraints, self._ids = builder, constraints, ids

    def read(self, section: Element) -> tuple[Item, ...]:
        # Neither a block, a group nor a group's template counts as a constraint.
        holders = section.iter("constraints", "block", "group")
        with At(section):
            count = 1 + sum(len(holder) - 1 - (holder.tag == "group") for holder in holders)
            self._builder.foresee_constraints(count)
        self._foresee_compact_lists(section)
        return self._content(section, None, "", 0)

    def _foresee_compact_lists(self, section: Element) -> None:
        """A few bytes can stand for millions of terms: count them before spelling any out."""
        total = 0
        found: Any = section.xpath(_WITH_COMPACT_LISTS) if self._builder.arrays else ()
        for element in found:
            template = next((e for e in (element, element.getparent()) if _is_template(e)), None)
            copies = 1 if template is None else len(template.getparent()) - 1
            total += copies * self._constraints.words.compact_size(element.text or "")
            with At(element):
                self._builder.terms.foresee(total)

    def _content(
        self, container: Element, block: Group | None, inherited: str, depth: int
    ) -> tuple[Item, ...]:
        """Reads <constraints> or a <block>, whose note passes to members that have none."""
        check_attributes(container, DESCRIPTIVE)
        NESTING.check(depth)
        items: list[Item] = []
        notices = self._builder.notices
        for element in children(container):
            number, said = next(self._ids), len(notices)
            tag, note = element.tag, element.get("note") or inherited
            with At(element):
                if tag == "block":
                    group = group_of(element, block)
                    content = self._content(element, group, note, depth + 1)
                    items.append(BlockItem(number, group, content))
                elif tag == "group":
                    items.append(self._group(number, element, block, note))
                elif tag == "slide" and not reifications(element):
                    items.append(self._slide(number, element, block, note))
                elif tag == "args":
                    notices.append("<args> outside a group was ignored.")
                else:
                    made = self._constraints.single(element).labelled(
                        name=element.get("id", "").strip(),
                        note=note,
                        line=line_of(element),
                        group=block,
                        classes=element.get("class", ""),
                    )
                    self._builder.add(made)
                    items.append(ConstraintItem(number, made))
            if len(notices) > said and tag not in ("block", "args"):
                notices[said:] = [Notice(text, [number]) for text in notices[said:]]
        return tuple(items)

    def _group(self, number: int, element: Element, block: Group | None, note: str) -> Item:
        check_attributes(element, DESCRIPTIVE)
        if not len(element) or element[0].tag == "args":
            raise InputError("a group needs a constraint before its <args>")
        first, *listed = children(element)
        template = self._constraints.template(first)
        note, group = first.get("note") or note, group_of(element, block, first)
        members, rows, line = [], [], line_finder(element)
        for index, args in enumerate(listed):
            try:
                if args.tag != "args":
                    raise InputError(f"a group has one constraint, then <args>, not <{args.tag}>")
                name, own_note, classes = group.name and f"{group.name}[{index}]", note, ""
                if args.keys():
                    check_attributes(args, DESCRIPTIVE)
                    name, own_note = args.get("id", name), args.get("note") or note
                    classes = args.get("class", "")
                labels = {
                    "name": name,
                    "note": own_note,
                    "line": line(args),
                    "group": group,
                    "classes": classes,
                }
                made, row = template.member(text_of(args), labels)
                self._builder.add(made)
            except InputError as error:
                raise InputError(error.cause, error.line or line_of(args)) from None
            members.append(made)
            rows.append(row)
        count = len(rows)
        return TemplateItem(
            number, group, template.model, tuple(rows), tuple(members), range(count), count
        )

    def _slide(self, number: int, element: Element, block: Group | None, note: str) -> Item:
        text, group = self._constraints.slide(element), group_of(element, block)
        members, rows = [], []
        for index, arguments in enumerate(text.rows()):
            name = group.name and f"{group.name}[{index}]"
            labels = {"name": name, "note": note, "line": group.line, "group": group}
            made, row = text.template.member(arguments, labels)
            self._builder.add(made)
            members.append(made)
            rows.append(row)
        slide, count, term = None, len(rows), self._constraints.words.term
        with suppress(InputError):
            windows = (
                window._replace(arguments=tuple(term(str(word)) for word in window.arguments))
                for window in text.words.windows
            )
            slide = None if None in rows else Slide(tuple(windows), text.words.circular)
        model = text.template.model
        return TemplateItem(
            number, group, model, tuple(rows), tuple(members), range(count), count, slide
        )


def group_of(element: Element, parent: Group | None, template: Element | None = None) -> Group:
    """A group's template speaks for the whole group."""
    speakers = [element] if template is None else [template, element]
    note = next(filter(None, (each.get("note") for each in speakers)), "")
    classes = " ".join(filter(None, (each.get("class") for each in speakers)))
    return Group(
        element.tag, element.get("id", "").strip(), note, classes, parent, line_of(element)
    )


def _is_template(element: Element) -> bool:
    parent = element.getparent()
    return parent is not None and parent.tag == "group" and element.tag != "args"
