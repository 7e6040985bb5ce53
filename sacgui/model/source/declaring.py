"""Works out the sizes and domains that a `Declaration` gives, under some parameters."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

from sacgui.model import limits
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.literals import INTEGER, integer, quoted
from sacgui.model.network import Array, Network
from sacgui.model.notation import domain_text
from sacgui.model.parsing import QUOTED, ParseError, parse_domain
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.frames import RuleError
from sacgui.model.rules.rule import Rule
from sacgui.model.source.items import Declaration
from sacgui.model.source.parameters import Value

Parameters = Mapping[str, Value]
_WORD = re.compile(rf"{QUOTED}|[^\W\d]\w*")


def words_in(text: str) -> set[str]:
    """The names in a text, and what it has in quotes, with the quotes."""
    return set(_WORD.findall(text))


def names_read(typed: Declaration, parameters: Collection[str]) -> set[str]:
    """The parameters that a declaration uses."""
    texts = [*typed.sizes, typed.domain, *(text for pair in typed.slices for text in pair)]
    return {word for text in texts for word in words_in(text) if word in parameters}


def declaration_of(network: Network, name: str) -> Declaration:
    """How an array or a single variable was typed, or else how it could be."""
    if typed := network.current_source.declared.get(name):
        return typed
    array = next((array for array in network.arrays if array.name == name), None)
    if array is None:
        return Declaration((), domain_text(network.domain(name)))
    cells = (cell for cell in array.cell_names() if cell in network.index)
    domains = Counter(map(network.domain, cells))
    # In a puzzle, the cells that are open count for more than the givens.
    commonest = max(domains, key=lambda d: (len(d) > 1, domains[d]), default=Domain(()))
    return Declaration(tuple(map(str, array.shape)), domain_text(commonest))


def domain_of(text: str, parameters: Parameters, owner: str) -> Domain:
    """`1..5, 8`, `red green blue`, or numbers worked out from parameters: `0..n-1`."""
    if words_in(text).isdisjoint(parameters):
        if unknown := re.search(r"[0-9] *\.\. *([^\W\d]\w*)", text):
            cause = f"there is no parameter named {quoted(unknown[1])} (in the domain of {owner})"
            raise RuleError(cause, *unknown.span(1), {})
        return parse_domain(text)
    try:
        values = _listing(text, owner).numbers(Declarations({}, (), parameters))
    except ParseError as error:
        start, end = error.position, getattr(error, "end", error.position + 1)
        start, end = (min(max(at - 1, 0), len(text)) for at in (start, end))
        raise RuleError(error.cause, start, end, {}) from None
    limits.DOMAIN_SIZE.check(len(values))
    return Domain(values)


def shape_of(name: str, sizes: tuple[str, ...], parameters: Parameters) -> tuple[int, ...]:
    limits.DIMENSIONS.check(len(sizes))
    known, shape = Declarations({}, (), parameters), []
    for text in sizes:
        plain = INTEGER.fullmatch(text)
        shape.append(
            integer(text) if plain else Rule(text, place=f"the size of {name}").number(known)
        )
        if shape[-1] < 1:
            said = "" if plain else f", and {text} is {shape[-1]}"
            raise InputError(f"the array {name} needs a size of 1 or more in each dimension{said}")
    limits.VARIABLES.check(math.prod(shape))
    return tuple(shape)


def declared_domains(
    name: str, array: Array | None, typed: Declaration, parameters: Parameters
) -> tuple[dict[str, Domain], Declaration]:
    """The domain of each cell, or of a single variable; and the declaration that is left.

    A slice such as `x[8][]` goes with its cells. One that uses a parameter must lie in the array.
    """
    domain = domain_of(typed.domain, parameters, name)
    limits.VALUES.check(math.prod(array.shape if array else ()) * len(domain))
    domains = dict.fromkeys(array.cell_names() if array else [name], domain)
    if not typed.slices or array is None:
        return domains, typed
    known, kept = Declarations(dict(domains), [array], parameters), []
    for cells, text in typed.slices:
        with suppress(*[RuleError] * words_in(cells).isdisjoint(parameters)):
            names = cells_of(cells, known)
            kept.append((cells, text))
        if kept[-1:] == [(cells, text)]:
            domains.update(dict.fromkeys(names, domain_of(text, parameters, cells)))
    return domains, typed._replace(slices=tuple(kept))


def cells_of(text: str, known: Declarations) -> list[str]:
    """The variables of `x[0][]`, `[x[0][0], y]` or `x[i][i] for i in 0..n-1`."""
    terms = Rule(text, place=f"the slice {quoted(text)}").terms(known)
    names = [term for term in terms if isinstance(term, str)]
    if len(names) < len(terms):
        raise RuleError("expected variables, such as x[0][] or x[2][3]", 0, len(text), {})
    return names


def renamed_declaration(
    typed: Declaration, names: Mapping[str, str], parameters: Collection[str]
) -> Declaration:
    def in_domain(text: str) -> str:
        computed = not words_in(text).isdisjoint(parameters)
        return _listing(text, "").renamed(names).text[1:-1] if computed else text

    return Declaration(
        tuple(Rule(text).renamed(names).text for text in typed.sizes),
        in_domain(typed.domain),
        tuple((Rule(cells).renamed(names).text, in_domain(text)) for cells, text in typed.slices),
    )


def resized(array: Array, shape: tuple[int, ...]) -> Array:
    starts = array.starts if len(shape) == len(array.shape) else ()
    return array if shape == array.shape else replace(array, shape=shape, starts=starts)


def _listing(text: str, owner: str) -> Rule:
    return Rule(f"[{text}]", place=f"the domain of {owner}")
