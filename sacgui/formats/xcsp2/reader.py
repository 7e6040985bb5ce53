"""Reads XCSP 2.x. The `nb...` counts are often wrong, so they are ignored."""

from __future__ import annotations

from sacgui.formats.formulas import Formula, dissect
from sacgui.formats.markup import (
    SOFT,
    At,
    Element,
    attribute,
    children,
    line_of,
    text_of,
    unsupported,
)
from sacgui.formats.tuples import bar_separated_tuples
from sacgui.formats.xcsp2.attributes import ExtraAttributes
from sacgui.formats.xcsp2.globals import read_global
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.limits import VALUES, Budget
from sacgui.model.literals import INTEGER, integer, integers, quoted
from sacgui.model.network import Network
from sacgui.model.relations import Table

_SECTIONS = ("domains", "variables", "relations", "predicates", "constraints")


def read_xcsp2(root: Element, builder: NetworkBuilder) -> Network:
    sections = children(root)
    for section in sections:
        with At(section):
            kind = (section.get("type") or "CSP").strip().upper()
            if kind == "WCSP" or section.tag == "functions":
                raise InputError(SOFT)
            if kind != "CSP":
                raise InputError(f"networks of type {quoted(kind)} are not supported")
            if section.tag not in (*_SECTIONS, "presentation", "agents"):
                raise unsupported(section)
    if root.find("variables") is None:
        raise InputError("the file has no <variables>", line_of(root))
    reader, extras = _Xcsp2Reader(builder), ExtraAttributes()
    steps = (reader.domain, reader.variable, reader.relation, reader.predicate, reader.constraint)
    for title, step in zip(_SECTIONS, steps, strict=True):
        for section in root.iterchildren(title):
            extras.check(section)
            if title == "constraints":
                with At(section):
                    builder.foresee_constraints(len(section))
            for element in children(section, (title.removesuffix("s"),)):
                with At(element):
                    for part in element.iter() if len(element) else (element,):
                        extras.check(part)
                    step(element)
    builder.notices += extras.notices()
    return builder.build()


class _Predicate:
    def __init__(self, element: Element) -> None:
        children(element, ("parameters", "expression"))
        declared, functional = element.find("parameters"), element.find("expression/functional")
        if declared is None or functional is None:
            raise InputError("a predicate needs <parameters> and a <functional> expression")
        words = text_of(declared).split()
        if len(words) % 2 or set(words[::2]) - {"int"}:
            raise InputError("parameters are declared as in 'int X int Y'", line_of(declared))
        positions = {word: i for i, word in enumerate(words[1::2])}
        self.arity = len(words) // 2
        if len(positions) < self.arity:
            raise InputError("a parameter is declared twice", line_of(declared))
        self.constants: list[Term] = []
        with At(functional):
            shape, leaves = dissect(text_of(functional))
            for leaf in leaves:
                if leaf not in positions:
                    positions[leaf] = self.arity + len(self.constants)
                    self.constants.append(_constant(leaf, "parameter"))
        self.formula = Formula(shape, [positions[leaf] for leaf in leaves])


def _constant(word: str, otherwise: str) -> int:
    if word in ("true", "false"):
        return int(word == "true")
    if not INTEGER.match(word):
        raise InputError(f"the {otherwise} {quoted(word)} is not declared")
    return integer(word)


class _Xcsp2Reader:
    def __init__(self, builder: NetworkBuilder) -> None:
        self._builder = builder
        self._domains: dict[str, Domain] = {}
        self._values = Budget(VALUES)
        self._references: dict[str, Element | _Predicate] = {}
        self._tables: dict[tuple[str, int], Table] = {}
        self._atoms: dict[str, Term] = {}

    def domain(self, element: Element) -> None:
        name = attribute(element, "name")
        if name in self._domains:
            raise InputError(f"the domain {quoted(name)} is declared twice")
        self._domains[name] = Domain(integers(text_of(element)))
        self._values.spend(len(self._domains[name]))

    def variable(self, element: Element) -> None:
        children(element, ())
        domain = attribute(element, "domain")
        if domain not in self._domains:
            raise InputError(f"the domain {quoted(domain)} is not declared")
        name = self._builder.variable(attribute(element, "name"), self._domains[domain])
        self._atoms[name] = name

    def relation(self, element: Element) -> None:
        semantics = attribute(element, "semantics").lower()
        if semantics not in ("supports", "conflicts"):
            wrong = f"semantics is supports or conflicts, not {quoted(semantics)}"
            raise InputError(SOFT if semantics == "soft" else wrong)
        self._declare(element, element)

    def predicate(self, element: Element) -> None:
        self._declare(element, _Predicate(element))

    def constraint(self, element: Element) -> None:
        self._builder.add(self._constraint(element))

    def _declare(self, element: Element, meaning: Element | _Predicate) -> None:
        name = attribute(element, "name")
        if self._references.setdefault(name, meaning) is not meaning:
            raise InputError(f"the relation or predicate {quoted(name)} is declared twice")

    def _atom(self, word: str) -> Term:
        if word not in self._atoms:
            self._atoms[word] = _constant(word, "variable")
        return self._atoms[word]

    def _constraint(self, element: Element) -> Constraint:
        name, line = (element.get("name") or "").strip(), line_of(element)
        reference, scope = attribute(element, "reference"), attribute(element, "scope").split()
        for variable in scope:
            if variable not in self._builder.domains:
                raise InputError(f"the variable {quoted(variable)} is not declared")
        parameters = next(iter(children(element, ("parameters",))), None)
        if len(element) > 1:
            raise InputError("a constraint has one list of <parameters>")
        meaning = self._references.get(reference)
        if isinstance(meaning, _Predicate):
            words = scope if parameters is None else text_of(parameters).split()
            if len(words) != meaning.arity:
                raise InputError(f"{reference} takes {meaning.arity} parameters, not {len(words)}")
            arguments = [*map(self._atom, words), *meaning.constants]
            return meaning.formula.constraint(arguments, {"name": name, "line": line})
        if meaning is not None:
            if parameters is not None and text_of(parameters).split() not in ([], scope):
                raise InputError("a constraint on a relation takes no <parameters>")
            table = self._table(reference, meaning, len(scope))
            return Extension(tuple(scope), table, name=name, line=line)
        if reference.lower().startswith("global:"):
            return read_global(reference[7:].strip(), scope, parameters, self._atom, name, line)
        raise InputError(f"the relation or predicate {quoted(reference)} is not declared")

    def _table(self, name: str, relation: Element, arity: int) -> Table:
        if (name, arity) not in self._tables:
            text = text_of(relation)
            first = text[:10_000].strip(" \t\n|").partition("|")[0].split()
            if first and str(len(first)) == relation.get("arity") != str(arity):
                raise InputError(f"{name} has arity {len(first)}, but the scope has {arity}")
            with At(relation):
                self._builder.table_cells.spend((text.count("|") + 1) * arity)
                supports = attribute(relation, "semantics").lower() == "supports"
                self._tables[name, arity] = Table(bar_separated_tuples(text, arity), supports)
        return self._tables[name, arity]
