"""Reads XCSP3."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count

from sacgui.formats.markup import SOFT, At, Element, check_attributes, children, line_of
from sacgui.formats.xcsp3.children import DESCRIPTIVE, Aliases, Children
from sacgui.formats.xcsp3.constraints_in import ConstraintReader
from sacgui.formats.xcsp3.global_forms import GlobalReader
from sacgui.formats.xcsp3.items_in import ItemReader
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.formats.xcsp3.variables_in import read_variables
from sacgui.model.builder import NetworkBuilder
from sacgui.model.errors import InputError
from sacgui.model.literals import quoted
from sacgui.model.network import Network, Objective
from sacgui.model.notices import OBJECTIVE_IGNORED, Notice
from sacgui.model.source.items import Item, ObjectiveItem
from sacgui.model.source.tree import Original, Source
from sacgui.model.validation import Validator

_OUR_COMMENT = re.compile(rb"<!--\s*sacgui\s+(layout|rules)")
_OBJECTIVES = ("expression", "sum", "product", "minimum", "maximum", "nValues", "lex")
_MEASURES = ("minimumArg", "maximumArg", "element", "knapsack", "flow", "cumulative", "binPacking")
"""PyCSP3 writes an objective of these types as the constraint, less its last condition."""


def read_xcsp3(root: Element, data: bytes, builder: NetworkBuilder) -> Network:
    """`data` is the file's text, where sacgui's own comments are looked for."""
    with At(root):
        kind = root.get("type", "CSP").strip().upper()
        if kind in ("WCSP", "VCSP", "FCSP"):
            raise InputError(SOFT)
        if kind not in ("CSP", "COP"):
            raise InputError(f"networks of type {quoted(kind)} are not supported")
        if root.get("format", "XCSP3").strip().upper() != "XCSP3":
            raise InputError(f"the format {quoted(root.get('format', ''))} is not supported")
        if root.find("variables") is None:
            raise InputError("the file has no <variables>")
        builder.note = root.get("note", "")
        sections = children(root, ("variables", "constraints", "objectives", "annotations"))
        for section in root.iterchildren("variables"):
            read_variables(section, builder)
        vocabulary, aliases = Vocabulary(builder), Aliases(root)
        ids = count()
        reader = ItemReader(builder, ConstraintReader(builder, vocabulary, aliases), ids)
        items: list[Item] = []
        goals: list[ObjectiveItem] = []
        decisions: list[str] = []
        for section in sections:
            if section.tag == "constraints":
                items += reader.read(section)
            elif section.tag == "objectives":
                goals += _read_objectives(section, builder, vocabulary, aliases, ids)
            elif section.tag == "annotations":
                decisions += _read_decisions(section, builder, vocabulary)
    builder.source = Source(tuple(items), tuple(goals), next(ids), Original("XCSP3", data))
    network, comments = builder.build(), _OUR_COMMENT.findall(data)
    if b"layout" in comments:
        from sacgui.formats.xcsp3.extras import restore

        network = restore(network, data)
    network = replace(network, decisions=tuple(decisions)) if decisions else network
    if b"rules" not in comments:
        return network
    from sacgui.formats.xcsp3.stored_rules import restore_rules  # Most files have none.

    return restore_rules(network, data)


def _read_decisions(section: Element, builder: NetworkBuilder, words: Vocabulary) -> list[str]:
    """An annotation is only advice, so one that cannot be read is ignored like any other."""
    elements, names = list(section.iterchildren("*")), list[str]()
    for element in (e for e in elements if e.tag == "decision"):
        with suppress(InputError):
            names += [
                t for t in words.terms(" ".join(map(str, element.itertext()))) if isinstance(t, str)
            ]
    if not names or any(element.tag != "decision" for element in elements):
        others = " other than the decision variables" if names else ""
        builder.notices.append(f"The annotations{others}, which guide a solver, were ignored.")
    return names


def _read_objectives(
    section: Element,
    builder: NetworkBuilder,
    words: Vocabulary,
    aliases: Aliases,
    ids: Iterator[int],
) -> Iterator[ObjectiveItem]:
    check_attributes(section, DESCRIPTIVE | {"combination"})
    builder.combination = section.get("combination", builder.combination)
    for element in children(section, ("minimize", "maximize")):
        with At(element):
            objective = read_objective(Children(element, aliases), words, builder)
            builder.terms.spend(len(objective.terms) + len(objective.coeffs))
        note, classes = element.get("note", ""), element.get("class", "")
        labelled = replace(objective, note=note, classes=classes)
        item = ObjectiveItem(next(ids), labelled)
        builder.objectives.append(labelled)
        said = (
            f"The objective on line {line_of(element)} is ignored, unless you optimise or set a "
            "bound. It is kept on export."
        )
        builder.notices.append(Notice(said, [item.id], OBJECTIVE_IGNORED))
        yield item


def read_objective(parts: Children, words: Vocabulary, builder: NetworkBuilder) -> Objective:
    minimize, name = parts.element.tag == "minimize", parts.element.get("id", "").strip()
    kind = parts.setting(None, "type", "expression")
    if kind in _MEASURES or (kind == "nValues" and parts.count("except")):
        parts.supply("condition", "(le,0)")
        measure = GlobalReader(words).readers[kind](parts)
        parts.finish()
        Validator(builder.domains).check(measure)
        slots = {variable: f"%{i}" for i, variable in enumerate(measure.scope)}
        return Objective(minimize, measure.scope, kind, (), name, measure.renamed(slots))
    if kind not in _OBJECTIVES:
        raise InputError(f"objectives of type {quoted(kind)} are not supported")
    terms = parts.take("list", words.terms)
    if kind == "expression" and len(terms) != 1:
        raise InputError("an objective is one expression, or a list with a type such as sum")
    coeffs = parts.take("coeffs", words.terms) if parts.count("coeffs") else ()
    if coeffs and len(coeffs) != len(terms):
        raise InputError(f"the objective needs {len(terms)} coefficients, not {len(coeffs)}")
    parts.finish()
    return Objective(minimize, terms, kind, coeffs, name)
