"""Brings a whole file up to date: its sections in turn, then what refers from one to another."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace

from lxml import etree

from sacgui.formats.markup import Element
from sacgui.formats.xcsp3.children import Aliases, Children
from sacgui.formats.xcsp3.constraints_in import ConstraintReader
from sacgui.formats.xcsp3.constraints_out import ConstraintWriter
from sacgui.formats.xcsp3.extras import Extras, is_layout_comment, rounded, stored_extras
from sacgui.formats.xcsp3.legalising import Identifiers, legalised
from sacgui.formats.xcsp3.objectives_out import objective_node
from sacgui.formats.xcsp3.reader import read_objective
from sacgui.formats.xcsp3.stored_rules import is_rules_comment, is_unreadable, rules_comment
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.formats.xcsp3.updating import document as xml
from sacgui.formats.xcsp3.updating.conformity import conforms
from sacgui.formats.xcsp3.updating.declarations import update_declarations
from sacgui.formats.xcsp3.updating.document import Document, Entry
from sacgui.formats.xcsp3.updating.items import ItemUpdater
from sacgui.formats.xcsp3.updating.labels import LABELS, Labels
from sacgui.formats.xcsp3.updating.spelling import Spelling
from sacgui.formats.xcsp3.variables_in import read_variables
from sacgui.model.builder import NetworkBuilder
from sacgui.model.errors import InputError
from sacgui.model.network import Network, Objective
from sacgui.model.source.items import BlockItem, ObjectiveItem, RuleItem, TemplateItem
from sacgui.model.source.rule_items import with_true_rules
from sacgui.model.truth import TruthValues


def updated(data: bytes, network: Network, *, layout_is_sound: bool) -> bytes:
    """The text of the file that the network was read from, changed to state it as it is now."""
    return _Update(data, with_true_rules(network), layout_is_sound).text()


class _Update:
    def __init__(self, data: bytes, given: Network, layout_is_sound: bool) -> None:
        self._document = document = Document(data)
        self._stored = stored_extras(data) if layout_is_sound else Extras()
        self._given, self._data = given, data
        self._declared = NetworkBuilder()
        for section in document.sections("variables"):
            read_variables(document.plain(section), self._declared)
        # The variables that the file's own restrictions narrowed do not count.
        narrowed = sum(variable.unpruned is not None for variable in given.variables)
        self._pruned = narrowed > len(self._stored.restrictions)

        # From here on, all goes by the names that the new file will have.
        self._ids, self._extras = Identifiers(self._ids_in_use(given)), Extras()
        declared = None if self._pruned else self._declared
        self._network = legalised(given, self._ids, self._extras, declared=declared, gather=False)
        self._names = self._new_names(given)
        self._builder = NetworkBuilder()
        self._builder.domains.update((v.name, v.domain) for v in self._network.variables)
        self._builder.arrays.update((array.name, array) for array in self._network.arrays)
        self._words = Vocabulary(self._builder)
        self._spelling = Spelling(Vocabulary(self._declared), self._words, self._names)
        self._labels = Labels(self._ids, self._stored, self._extras)
        self._truth = TruthValues(self._network.domain)

        # `as` keeps the meaning that it had in the file, whatever happens to what it names.
        self._before = deepcopy(document.root) if any(True for _ in self._aliased()) else None
        self._aliases = Aliases(
            document.root if self._before is None else document.plain(self._before)
        )

    def text(self) -> bytes:
        document, network = self._document, self._network
        update_declarations(
            document, self._declared, network, self._names, self._extras, afresh=self._pruned
        )
        self._update_constraints()
        self._update_objectives()
        self._update_annotations()
        self._update_aliases()
        xml.set_attributes(document.root, {"note": network.note})
        if self._pruned:
            kind = "COP" if network.objectives else "CSP"
            xml.set_attributes(document.root, {"format": "XCSP3", "type": kind})
        self._update_rules()
        self._update_layout()
        return document.text()

    def _ids_in_use(self, network: Network) -> set[str]:
        """The file's ids that will stay, other than those of variables and arrays."""
        places, true_names = network.current_source.places, self._stored.labels
        sections = [*self._document.sections("variables"), *self._document.sections("annotations")]
        inner = [part for section in sections for e in xml.elements_in(section) for part in e]
        parts = [*inner, *xml.elements_in(self._document.root)]
        found = {part.get("id") or "" for part in parts}
        for number, element in enumerate(self._document.elements):
            if number not in places or isinstance(places[number].item, RuleItem):
                continue
            item, own = places[number].item, element.get("id", "").strip()
            if isinstance(item, BlockItem | TemplateItem):
                name = item.group.name
            else:
                name = (item.objective if isinstance(item, ObjectiveItem) else item.members[0]).name
            if name in (own, true_names.get(own)):
                found.add(own)
            if len(element) and not isinstance(item, BlockItem):
                found.update(part.get("id", "") for part in element.iterfind(".//*[@id]"))
        return {name.strip() for name in found}

    def _new_names(self, given: Network) -> dict[str, str]:
        """The name in the new file of each variable of the old one that is still there."""
        former = given.current_source.former_names
        renamed = {former[name]: name for name in given.index if name in former}
        now = {name: name for name in given.index if name not in former} | renamed
        legal = {true: name for name, true in self._extras.names.items()}
        pairs = ((n, now.get(self._stored.names.get(n, n))) for n in self._declared.domains)
        return {name: legal.get(new, new) for name, new in pairs if new is not None}

    def _update_constraints(self) -> None:
        document, network = self._document, self._network
        if network.constraints and not document.sections("constraints"):
            xml.insert_after(document.sections("variables")[-1], etree.Element("constraints"))
        updater = ItemUpdater(
            document,
            ConstraintReader(self._builder, self._words, self._aliases),
            ConstraintWriter(network, self._ids, self._extras),
            self._spelling,
            self._labels,
            self._truth,
            self._pruned,
        )
        updater.update(document.sections("constraints"), network.current_source.items)

    def _update_objectives(self) -> None:
        document, goals = self._document, self._network.current_source.goals
        sections = document.sections("objectives")
        old = [element for section in sections for element in xml.elements_in(section)]
        if bool(goals) != bool(old):
            document.root.set("type", "COP" if goals else "CSP")
        if goals and not sections:
            sections = [etree.Element("objectives")]
            before = document.sections("constraints") or document.sections("variables")
            xml.insert_after(before[-1], sections[0])
        xml.arrange(sections, list(map(self._objective, goals)), old)
        for section in sections if old and not goals else ():
            for comment in list(section)[::-1]:
                xml.insert_after(section, comment)
            xml.remove(section)
        stated = [section.get("combination", "") for section in sections]
        if goals and next(filter(None, stated[::-1]), "") != self._network.combination:
            for section in sections:
                xml.set_attributes(section, {"combination": self._network.combination})

    def _objective(self, goal: ObjectiveItem) -> Entry:
        elements, objective = self._document.elements, goal.objective
        old = elements[goal.id] if goal.id < len(elements) else None
        explicit = replace(objective, terms=tuple(map(self._truth.explicit_term, objective.terms)))
        versions = [] if old is None else [old, self._spelling.element(old)]
        wanted, node = explicit if self._pruned else objective, objective_node(explicit)
        if self._pruned:
            versions = [e for e in versions if conforms(self._document.plain(e), node, self._words)]
        element = next((each for each in versions if self._states(each, wanted)), None)
        if element is None:
            element = xml.inheriting(xml.element_of(node), old, LABELS)
        self._labels.of_objective(element, objective)
        return Entry(element, old)

    def _states(self, element: Element, objective: Objective) -> bool:
        with suppress(InputError):
            parts = Children(self._document.plain(element), self._aliases)
            read = read_objective(parts, self._words, self._builder)
            return replace(read, name=objective.name) == objective
        return False

    def _update_annotations(self) -> None:
        """They are not read, so all that can be done is to follow the variables that they name."""
        for section in self._document.sections("annotations") if self._spelling.differs else ():
            xml.arrange(
                [self._document.root], [Entry(self._spelling.element(section), section)], [section]
            )

    def _aliased(self) -> Iterator[Element]:
        for section in xml.elements_in(self._document.root):
            if xml.tag_of(section) in ("constraints", "objectives"):
                yield from section.iterfind(".//*[@as]")

    def _update_aliases(self) -> None:
        """An element gets content of its own once what its `as` names has changed or gone."""
        if self._before is None:
            return
        before, after = (
            {element.get("id"): element for element in root.iterfind(".//*[@id]")}
            for root in (self._before, self._document.root)
        )
        waiting = list(self._aliased())
        while waiting:
            element = waiting.pop()
            name = element.get("as", "").strip()
            if name in after and _content(after[name]) == _content(before[name]):
                continue
            model = xml.without_comments(before[name])
            del element.attrib["as"]
            element.text = model.text
            for part in xml.elements_in(model):
                xml.set_attributes(part, {"id": ""})
                xml.append(element, part)
            waiting += element.iterfind("*[@as]")

    def _update_rules(self) -> None:
        """A comment that could not be read stays, unless there is a new one to write."""
        text = rules_comment(self._given, [array.name for array in self._network.arrays])
        old = self._comments(is_rules_comment)
        if [(c.text or "").split() for c in old] != [text.split()] * bool(text) and (
            text or not is_unreadable(self._data)
        ):
            self._replace_comments(old, text)

    def _update_layout(self) -> None:
        self._extras.place(self._network)
        stored = replace(self._stored, positions=rounded(self._stored.positions))
        if stored == self._extras:
            return
        text = "\n  ".join(self._extras.comment())[len("<!--") : -len("-->")]
        self._replace_comments(self._comments(is_layout_comment), text)

    def _comments(self, test: Callable[[str], bool]) -> list[Element]:
        root = self._document.root
        nodes = [
            *root.itersiblings(preceding=True),
            *root.iter(etree.Comment),
            *root.itersiblings(),
        ]
        return [
            node for node in nodes if isinstance(node, etree._Comment) and test(node.text or "")
        ]

    def _replace_comments(self, old: list[Element], text: str) -> None:
        root = self._document.root
        for node in old:
            if node.getparent() is None:
                xml.append(root, node)
            xml.remove(node)
        if text:
            xml.append(root, etree.Comment(text))


def _content(element: Element) -> list[object]:
    """What an `as` takes from the element, white space and comments aside."""
    parts = list(xml.without_comments(element).iter())
    return [
        (
            part is parts[0] or (part.tag, sorted(part.items())),
            part.get("as"),
            (part.text or "").split(),
        )
        for part in parts
    ]
