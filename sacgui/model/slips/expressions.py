"""Slips in a typed expression."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, pairwise

from sacgui.model.domains import Domain, Symbol
from sacgui.model.expressions import Call, Term
from sacgui.model.literals import NAME, shorten
from sacgui.model.notation import infix
from sacgui.model.parsing import QUOTED, InfixParser, ParseError, Phrase, parser_over
from sacgui.model.slips.conditions import Conditions, ungrouped
from sacgui.model.slips.domains import grouped_digits
from sacgui.model.slips.repairs import OF_EXPRESSIONS, repaired
from sacgui.model.slips.typed import Slip, Typed, enclosed, spliced


def editable(terms: Iterable[Term], domains: Mapping[str, Domain]) -> str:
    """The terms in infix, with quotes round each symbol whose bare name would be misread."""
    known = {symbol for domain in set(domains.values()) for symbol in domain.symbols}

    def marked(part: Term) -> Term:
        if isinstance(part, Call):
            return Call(part.op, tuple(map(marked, part.args)))
        if isinstance(part, Symbol) and (part.name in domains or part not in known):
            return Symbol(part.name + "\0")  # No valid name, so `infix` quotes it.
        return part

    return ", ".join(infix(marked(term)) for term in terms).replace("\0", "")


class TypedTerm(Typed[Term]):
    """An expression whose value may be any number or symbol."""

    def __init__(self, domains: Mapping[str, Domain]) -> None:
        super().__init__()
        self._domains = domains

    def _parsed(self, parser: InfixParser) -> Phrase:
        return parser.expression()

    def _read(self, text: str) -> tuple[Term, Iterator[Slip]]:
        whole = self._parsed(parser_over(text, self._domains))
        return whole.term, self.slips(text, whole)

    def _slips_in_refused(self, text: str) -> Iterator[Slip]:
        """`colour = red or blue` mixes symbols and numbers only because of its slip."""
        try:
            return self.slips(text, self._parsed(parser_over(text, self._domains, mixing=True)))
        except ParseError:
            return iter(())

    def slips(self, text: str, whole: Phrase) -> Iterator[Slip]:
        conditions, phrases = Conditions(text, self._domains), list(_walk(whole))
        # Those whose wording tells what was meant come first.
        for phrase in phrases:
            yield from conditions.reworded(phrase)
            if phrase.kind == "chain":
                yield from _chained(text, phrase, conditions)
            elif phrase.op == "set" and phrase.kind != "group":
                yield from _dashes(text, phrase)
        yield from _thousands(text)
        for phrase in phrases:
            yield from conditions.numbers(phrase)
            if phrase.op in ("and", "or", "not") and phrase.kind in ("infix", "prefix"):
                for part in phrase.parts:
                    yield from _caret(text, part, conditions)

    def repairs(self, text: str, position: int) -> Iterator[str]:
        # `X` or `x1` for `x` or `x[1]`.
        word = re.compile(NAME).match(text, position)
        if word and word[0] not in self._domains:
            symbols = (
                symbol for domain in set(self._domains.values()) for symbol in domain.symbols
            )
            wanted = _bare(word[0])
            for name in dict.fromkeys(chain[Term](self._domains, symbols)):
                if _bare(str(name)) == wanted and str(name) != word[0]:
                    yield spliced(text, *word.span(), infix(name))
        yield from repaired(text, position, OF_EXPRESSIONS)


class TypedConstraint(TypedTerm):
    """An expression that must be true."""

    def slips(self, text: str, whole: Phrase) -> Iterator[Slip]:
        yield from super().slips(text, whole)
        conditions = Conditions(text, self._domains)
        yield from _caret(text, whole, conditions)
        yield from conditions.number(whole, "not a condition")


class TypedList(TypedTerm):
    """Terms with commas between them, read as a `set`."""

    def _parsed(self, parser: InfixParser) -> Phrase:
        return parser.listing()


def _walk(whole: Phrase) -> Iterator[Phrase]:
    """The phrases that have parts. A slip in an atom shows in the phrase around it."""
    pending = [whole]
    while pending:
        if (phrase := pending.pop()).parts:
            yield phrase
            pending += reversed(phrase.parts)


def _caret(text: str, phrase: Phrase, conditions: Conditions) -> Iterator[Slip]:
    """`a ^ b` as a condition, which programmers read as xor and logicians as and."""
    power = ungrouped(phrase)
    if power.kind != "infix" or power.op != "pow":
        return
    left, right = power.parts
    at = text.find("^", left.end, right.start)
    if at >= 0 and all(type(p.term) is not int and conditions.is_truth(p) for p in power.parts):
        words = [part.written(text) for part in power.parts]
        meanings = (enclosed(text, power, op.join(words)) for op in (" and ", " xor "))
        yield Slip("^ raises to a power", at, at + 1, power.term, tuple(meanings))


def _chained(text: str, phrase: Phrase, conditions: Conditions) -> Iterator[Slip]:
    """`x != y != z`, `flag = x < 3` and `x = 1 ^ y = 2`."""
    links, span = phrase.parts, (phrase.start, phrase.end)
    sides = [links[0].parts[0], *(link.parts[1] for link in links)]
    words = [side.written(text) for side in sides]
    apart = " and ".join(link.written(text) for link in links)
    ops = [link.op for link in links]
    flag = isinstance(sides[0].term, str) and conditions.is_truth(sides[0])
    if set(ops) == {"ne"} and not any(isinstance(s.term, int) for s in (sides[0], sides[2])):
        cause = f"a chain compares neighbours only, so {shorten(words[0])} could equal "
        cause, likely = cause + shorten(words[2]), f"ne({', '.join(words)})"
    elif ops[0] == "eq" != ops[1] and len(ops) == 2 and flag and not conditions.is_truth(sides[1]):
        cause = f"this is a chain, which says {shorten(apart)}"
        likely = f"{text[phrase.start : sides[1].start]}({text[sides[1].start : phrase.end]})"
    elif carets := [at for pair in pairwise(links) for at in _wedges(text, *pair)]:
        at = carets[0]
        cause = "^ raises to a power, and does not mean “and”"
        yield Slip(cause, at, at + 1, phrase.term, (spliced(text, at, at + 1, "and"),))
        return
    else:
        return
    meanings = (spliced(text, *span, likely), enclosed(text, phrase, apart))
    yield Slip(cause, *span, phrase.term, meanings)


def _wedges(text: str, first: Phrase, second: Phrase) -> Iterator[int]:
    """Where `^` stands for ∧ in `x = 1 ^ y = 2`. Bounds as in `1 < 2 ^ y <= 8` are correct."""
    middle, ops = first.parts[1], {first.op, second.op}
    if middle.kind == "infix" and middle.op == "pow":
        bounds = ops <= {"lt", "le"} or ops <= {"gt", "ge"}
        at = text.find(" ^ ", middle.parts[0].end, middle.parts[1].start)
        if at >= 0 and (not bounds or middle.args[0] in (0, 1)):
            yield at + 1


def _dashes(text: str, listed: Phrase) -> Iterator[Slip]:
    """`x in {1-3}`."""
    for item in listed.parts:
        if item.kind == "infix" and item.op == "sub":
            low, high = item.args
            if type(low) is int and type(high) is int and low < high:
                cause = f"{item.written(text)} is a subtraction, which gives {low - high}"
                mended = spliced(text, item.start, item.end, f"{low}..{high}")
                meanings = (mended,) if listed.kind == "set" else ()
                yield Slip(cause, item.start, item.end, item.term, meanings)


def _thousands(text: str) -> Iterator[Slip]:
    """`{1,000}`. Commas separate many things here, so only one before a zero is doubted."""
    if ",0" in text:
        for slip in grouped_digits(re.sub(QUOTED, lambda found: "_" * len(found[0]), text)):
            if ",0" in (number := text[slip.start : slip.end]):
                mended = spliced(text, slip.start, slip.end, number.replace(",", ""))
                yield slip._replace(meanings=(mended,))


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()
