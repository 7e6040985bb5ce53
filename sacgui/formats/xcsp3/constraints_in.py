"""Reads one constraint's element, or a template and the members that it stands for."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple
from weakref import proxy

from sacgui.formats.formulas import NO_LABELS, Formula, Labels, fill
from sacgui.formats.markup import SOFT, At, Element, check_attributes, children, line_of, text_of
from sacgui.formats.xcsp3.children import DESCRIPTIVE, Aliases, Children, truth
from sacgui.formats.xcsp3.global_forms import GlobalReader
from sacgui.formats.xcsp3.tables_in import TableReader
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.globals import Logic
from sacgui.model.globals.logic import CONNECTIVE_OF, REIFICATIONS
from sacgui.model.globals.placeholders import ConstraintTemplate, is_placeholder
from sacgui.model.limits import META_NESTING
from sacgui.model.literals import integer
from sacgui.model.source.items import Row, Slide, Window

_META = CONNECTIVE_OF.keys() - set(REIFICATIONS)
_RECENT_TEMPLATES = 64
_COLLECTIONS = frozenset({range, frozenset})
_INTENSION = ("intension", "intention")
"""PyCSP3 spells it the second way in a slide."""


class ConstraintReader:
    def __init__(self, builder: NetworkBuilder, vocabulary: Vocabulary, aliases: Aliases) -> None:
        self.words = vocabulary
        self.tables = TableReader(builder, vocabulary)
        self._builder = builder
        self._aliases = aliases
        self._readers: dict[str, Callable[[Children], Constraint]] = {
            "extension": self.tables.read,
            **GlobalReader(vocabulary).readers,
        }
        self._formulas: dict[int, tuple[Term, Formula]] = {}
        self._templates: dict[Hashable, TemplateReader] = {}

    def single(self, element: Element, depth: int = 0) -> Constraint:
        """An element as one constraint with no labels, whatever it holds."""
        META_NESTING.check(depth)
        if element.tag == "slide":
            slide = self.slide(element)
            labels = {"line": line_of(element)}
            made = Logic("and", tuple(slide.template.member(t, labels)[0] for t in slide.rows()))
        elif element.tag in _META:
            check_attributes(element, {*DESCRIPTIVE, *REIFICATIONS})
            made = Logic(element.tag, tuple(self._part(e, depth + 1) for e in children(element)))
        else:
            return self.constraint(self._parts(element))
        names = reifications(element)
        return _reified(made, [(n, self.words.single(element.get(n, ""))) for n in names])

    def template(self, element: Element) -> TemplateReader:
        with At(element):
            parts = self._parts(element)
            signature = parts.signature()
            if signature is None:
                return TemplateReader(self, parts)
            if signature not in self._templates:
                if len(self._templates) >= _RECENT_TEMPLATES:
                    self._templates.clear()
                self._templates[signature] = TemplateReader(self, parts)
            return self._templates[signature]

    def slide(self, slide: Element) -> SlideText:
        check_attributes(slide, {*DESCRIPTIVE, *REIFICATIONS, "circular"})
        circular = truth("circular", slide.get("circular", "false"))
        if {element.tag for element in children(slide)[:-1]} != {"list"}:
            raise InputError("a slide needs one <list> or more, then one constraint")
        *lists, last = slide
        template = self.template(last)
        windows = tuple(self._window(e, template.arity if len(lists) == 1 else 1) for e in lists)
        count = windows[0].count(circular)
        self._builder.foresee_constraints(count)
        self._builder.terms.foresee(count * sum(window.width for window in windows))
        if count and not all(window.arguments for window in windows):
            raise InputError("a list of the slide is empty")
        if any(window.count(circular) != count for window in windows):
            self._builder.notices.append(
                f"The lists of the slide on line {line_of(slide)} do not end together. "
                "The first one is followed to its end, and the others wrap around or stop short."
            )
        return SlideText(template, Slide(windows, circular))

    def constraint(self, parts: Children) -> Constraint:
        tag = parts.element.tag
        made: Constraint
        if tag in _INTENSION:
            shape, leaves = parts.take("function", self.words.dissect)
            if id(shape) not in self._formulas:
                self._formulas[id(shape)] = shape, Formula(shape, range(len(leaves)))
            made = self._formulas[id(shape)][1].constraint(list(map(self.words.term, leaves)))
        else:
            made = self._readers[tag](parts)
        controls = [(name, parts.take(name, self.words.single)) for name in parts.reifications]
        parts.finish()
        return _reified(made, controls)

    def _part(self, element: Element, depth: int) -> Constraint:
        with At(element):
            return self.single(element, depth)

    def _parts(self, element: Element) -> Children:
        tag = element.tag
        if element.get("type") == "soft":
            raise InputError(SOFT, line_of(element))
        if tag not in self._readers and tag not in _INTENSION:
            raise InputError(_refusal(element), line_of(element))
        return Children(element, self._aliases, "function" if tag in _INTENSION else "list")

    def _window(self, element: Element, width: int) -> Window:
        with At(element):
            check_attributes(element, DESCRIPTIVE | {"offset", "collect"})
            offset = integer(element.get("offset", "1").strip())
            width = integer(element.get("collect", str(width)).strip())
            if offset < 1 or width < 1:
                raise InputError("a slide needs an offset and a number of arguments of 1 or more")
            return Window(tuple(self.words.words(text_of(element))), offset, width)


class TemplateReader:
    """Makes the members of a group or a slide from the text of their arguments.

    `model` is the template as a constraint with placeholders, and the members come from it. But
    XCSP3 defines a member by pasting text, which can say more: a placeholder within a tuple, say.
    So the first row of each sort is pasted too, and the template is used only where they agree.
    """

    def __init__(self, reader: ConstraintReader, parts: Children) -> None:
        # The reader holds its templates, and a cycle would keep the file's tree in memory.
        self._reader: ConstraintReader = proxy(reader)
        self._words, self._parts = reader.words, parts
        self.arity = parts.arity
        self.model: ConstraintTemplate | None = None
        self._agrees: dict[tuple[object, ...], bool] = {}
        self._formula: Formula | None = None
        self._fixed: list[Term] = []
        if parts.element.tag in _INTENSION and not (parts.variadic or parts.reifications):
            self._prepare_formula()
        if self._formula is not None:
            return
        parts.unbind()
        # A form that looks up the domains of its list, such as <precedence>, misses `%0`.
        with suppress(InputError, KeyError), self._words.with_placeholders():
            model = ConstraintTemplate(reader.constraint(parts))
            if (model.arity, model.variadic) == (parts.arity, parts.variadic):
                self.model = model

    def member(self, text: str, labels: Labels = NO_LABELS) -> tuple[Constraint, Row | None]:
        """A member, and its row of arguments if the model's template gives it from that."""
        formula = self._formula
        if formula and (terms := self._words.plain_terms(text)) and len(terms) == self.arity:
            return formula.constraint(terms + self._fixed, labels), tuple(terms)
        row, whole = self._words.row(text)
        if row is None or self.model is None:
            return self._pasted(text, labels), None
        if formula and whole and _COLLECTIONS.isdisjoint(map(type, row)):
            self._parts.check_count(len(row))
            return formula.constraint([*row, *self._fixed], labels), row  # type: ignore[list-item]
        sort = (*map(type, row[: self.arity]), frozenset(map(type, row[self.arity :])))
        if whole and self._agrees.get(sort):
            made = self.model.member(row, **labels)
            if type(made) is Extension:
                self._reader.tables.check(made)
            return made, row
        made, agrees = self._pasted(text, labels), False
        with suppress(InputError):
            agrees = self.model.member(row).says(made)
        if whole:
            self._agrees.setdefault(sort, agrees)
        return made, row if agrees else None

    def _pasted(self, text: str, labels: Labels) -> Constraint:
        self._parts.bind(*self._words.arguments_and_gaps(text))
        return self._reader.constraint(self._parts).labelled(**labels)

    def _prepare_formula(self) -> None:
        """An expression's members are made without walking it for each."""
        shape, leaves = self._parts.take("function", self._words.dissect)
        self._parts.finish()
        if any("%" in leaf and not is_placeholder(leaf) for leaf in leaves):
            return
        terms = [leaf if leaf[0] == "%" else self._words.term(leaf) for leaf in leaves]
        self._fixed = [term for term, leaf in zip(terms, leaves, strict=True) if leaf[0] != "%"]
        places = iter(range(self.arity, self.arity + len(self._fixed)))
        sources = [int(leaf[1:]) if leaf[0] == "%" else next(places) for leaf in leaves]
        self._formula = Formula(shape, sources)
        self.model = _ExpressionTemplate(shape, terms, self.arity)


class _ExpressionTemplate(ConstraintTemplate):
    """Is worked out only when it is used, as a file may hold thousands of small groups."""

    def __init__(self, shape: Term, leaves: list[Term], arity: int) -> None:
        self._shape, self._leaves = shape, leaves
        self.arity, self.variadic = arity, False

    @cached_property
    def constraint(self) -> Constraint:  # type: ignore[override]
        return Intension.of(fill(self._shape, self._leaves))

    @cached_property
    def _make(self) -> Callable[..., Constraint]:  # type: ignore[override]
        return ConstraintTemplate(self.constraint).member


class SlideText(NamedTuple):
    """A slide whose arguments are still words."""

    template: TemplateReader
    words: Slide

    def rows(self) -> Iterator[str]:
        return (" ".join(map(str, row)) for row in self.words.rows())


def reifications(element: Element) -> list[str]:
    return [name for name in REIFICATIONS if element.get(name) is not None]


def _reified(made: Constraint, controls: list[tuple[str, Term]]) -> Constraint:
    if not controls:
        return made
    if len(controls) > 1:
        raise InputError(f"a constraint cannot have both {controls[0][0]} and {controls[1][0]}")
    ((attribute, control),) = controls
    return Logic(attribute, (Intension.of(control), made))


def _refusal(element: Element) -> str:
    tag, parent = element.tag, element.getparent()
    if tag == "adhoc":
        return "<adhoc> is not supported: only the solver it was written for knows its meaning"
    if parent is not None and tag in (*_META, "slide", "group", "block"):
        return f"<{tag}> is not supported within <{parent.tag}>"
    return f"the constraint <{tag}> is not supported"
