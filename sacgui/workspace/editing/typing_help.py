"""Help with a text that is being typed: names to complete, a function's use, a missing loop."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.globals.base import KINDS
from sacgui.model.globals.description import describe_kind
from sacgui.model.network import Network
from sacgui.model.parsing import ParseError, is_valid_name
from sacgui.model.rules.rule import Rule
from sacgui.model.rules.syntax import free_names, usage
from sacgui.model.slips.domains import TypedDomain
from sacgui.model.slips.typed import SlipError, Typed
from sacgui.model.source.declaring import domain_of, words_in
from sacgui.model.source.parameters import shape_of
from sacgui.workspace.editing.patterns import index_range

T = TypeVar("T")

_FUNCTIONS = ("abs", "dist", "min", "max", "if", "length", "table")
_BEGUN = re.compile(r"(?<!\w)[^\W\d]\w*$")
_CALL_OR_BRACKET = re.compile(r"(\w*)\(|\)")
_BETWEEN_SIZES = re.compile(r"(?<=\d)x(?=\d)|×|\s(?:x|by)\s|(?<=\w)\s+(?=\w)(?!(?:x|by)\s)|,")
_LOOKED_BACK = 500


def completions(network: Network, before: str, most: int = 4) -> tuple[str, list[str]]:
    """The word that ends the text before the cursor, and what could take its place."""
    begun = _BEGUN.search(before[-_LOOKED_BACK:])
    word, known = begun[0] if begun else "", network.declarations
    if not word or known.has(word) or word in ("in", "for", "where", "and", "or", "not"):
        return word, []
    own = [
        *(f"{name}[" for name in known.arrays),
        *known.parameters,
        *(name for name in known.domains if name[-1] != "]"),
        *known.symbols,
    ]
    # One letter is most often an index, which no function should be offered for.
    functions = [f"{name}(" for name in (*sorted(KINDS), *_FUNCTIONS)] * (len(word) > 1)
    names = dict.fromkeys([*own, *functions, *["where "] * (len(word) > 1)])
    fitting = (name for name in names if name.lower().startswith(word.lower()))
    return word, [name for name in fitting if is_valid_name(name.rstrip("[( "))][:most]


def function_help(before: str) -> str:
    """How to type the global constraint whose parentheses the cursor is in, and what it means."""
    opened: list[str] = []
    for found in _CALL_OR_BRACKET.finditer(before[-_LOOKED_BACK:]):
        opened = opened[:-1] if found[0] == ")" else [*opened, found[1]]
    name = next((name for name in reversed(opened) if name in KINDS), None)
    if name is None:
        return ""
    kind = describe_kind(KINDS[name])
    return f"{usage(kind)}\n{' '.join(kind.meaning.split()).partition('. ')[0].rstrip('.')}."


def read_as_meant(typed: Typed[Any], text: str, read: Callable[[], T]) -> T:
    """What `read` makes of a text that has no slip. An error comes with offers, if it has any."""
    try:
        found = read()
    except ParseError:
        try:
            typed.as_meant(text)
        except SlipError as slip:
            if slip.offers:
                raise slip from None
        raise
    typed.as_meant(text)
    return found


def with_loops(network: Network, text: str) -> tuple[str, ...]:
    """The rule with a loop for each unknown subscript, as far as such a rule is sound."""
    sound = []
    with suppress(InputError):
        for candidate in _looped(network, Rule(text)):
            with suppress(InputError):
                Rule(candidate).count(network.declarations)
                sound.append(candidate)
    return tuple(sound[:2])


def _looped(network: Network, rule: Rule) -> Iterator[str]:
    known = network.declarations
    places: dict[str, tuple[str, int]] = {}
    unknown = {name for name in rule.reads if not known.has(name)}
    for name in sorted(free_names(rule.tree), key=lambda name: name.term not in known.arrays):
        word = str(name.term)
        array, value = known.arrays.get(word), network.parameters.get(word, 0)
        dimensions = len(array.shape if array else shape_of(value))
        for dimension, subscript in enumerate(name.parts[:dimensions]):
            for index in (str(each.term) for each in free_names(subscript)):
                if index in unknown:
                    places.setdefault(index, (word, dimension))
    if not places or "where" in words_in(rule.text):
        return
    start = rule.text.rstrip() + (", " if rule.tree.kind == "for" else " for ")
    if len(places) == 2 and len(set(places.values())) == 1:
        (i, place), (j, _) = places.items()
        first, last = index_range(network, *place)
        yield f"{start}{i} in {first}..{last}, {j} in {i}+1..{last}"
    # A subscript such as i+1 needs a loop that ends one sooner.
    for shorter in (None, *places):
        spans = {i: index_range(network, *at, less=int(i == shorter)) for i, at in places.items()}
        loops = ", ".join(f"{index} in {first}..{last}" for index, (first, last) in spans.items())
        yield start + loops


def fault_text(error: Exception, *, named: bool = False) -> str:
    """The message for under a text. It says which rule is at fault only if `named`."""
    if named or not isinstance(error, ParseError):
        return error.cause if isinstance(error, ParseError) else str(error)
    cause = re.split(r" \(in the (?:rule|objective)\b", error.cause)[0]
    indexes = ", ".join(
        f"{name} = {value}" for name, value in getattr(error, "indexes", {}).items()
    )
    return f"{cause}, for {indexes}" if indexes and cause != error.cause else cause


def sizes_in(text: str) -> list[str]:
    """`9, 9`, `9 x 9` and `[9][9]` all give two sizes. A comma within parentheses parts none."""
    text = text.strip()
    if text.startswith("[") and text.endswith("]"):
        return [size.strip() for size in re.split(r"\]\s*\[|,", text[1:-1])]
    sizes, start = [], 0
    for gap in _BETWEEN_SIZES.finditer(text):
        if text.count("(", 0, gap.start()) == text.count(")", 0, gap.start()):
            sizes.append(text[start : gap.start()].strip())
            start = gap.end()
    return [*sizes, text[start:].strip()] if text else []


def meant_domain(network: Network, text: str, owner: str) -> Domain:
    """Raises SlipError for a domain such as `1,000`, whose meaning is in doubt."""
    if words_in(text).isdisjoint(network.parameters):
        try:
            return TypedDomain().as_meant(text)
        except SlipError as error:
            if not error.offers:
                domain_of(text, {}, owner)  # It knows of a parameter that is missing.
            raise
    return domain_of(text, network.parameters, owner)
