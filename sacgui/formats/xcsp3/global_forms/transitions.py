"""Reads the <transitions> of <regular> and <mdd>. Equal texts in a file are read once."""

from __future__ import annotations

from functools import cache
from weakref import WeakKeyDictionary, proxy

from sacgui.formats.tuples import bracketed
from sacgui.formats.xcsp3.cells import read_cell
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.model import globals as g
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.limits import TERMS, Budget
from sacgui.model.literals import quoted

Transitions = tuple[tuple[str, int, str], ...]


_readers: WeakKeyDictionary[Vocabulary, _Reader] = WeakKeyDictionary()


def labelled_transitions(text: str, words: Vocabulary) -> list[tuple[str, g.Condition | None, str]]:
    """Each transition with its label as written: a condition, or None for `*`."""
    return _reader(words).labelled(text)


def read_transitions(text: str, terms: g.Terms, words: Vocabulary) -> Transitions:
    return _reader(words).transitions(text, terms)


def _reader(words: Vocabulary) -> _Reader:
    return _readers.get(words) or _readers.setdefault(words, _Reader(words))


class _Reader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._words: Vocabulary = proxy(vocabulary)
        self.labelled = cache(self._read_labelled)
        self._spelled = cache(self._spell)
        self._is_open = cache(lambda text: not all(_listed(t[1]) for t in self.labelled(text)))

    def transitions(self, text: str, terms: g.Terms) -> Transitions:
        """A label such as `≠1` stands for the values that meet it, of those in the domains."""
        if not self._is_open(text):
            return self._spelled(text, ())
        names = [term for term in terms if isinstance(term, str) and term in self._words.domains]
        if len(names) < len(terms):
            raise InputError("a condition can label a transition only over a list of variables")
        return self._spelled(text, tuple(dict.fromkeys(self._words.domains[x] for x in names)))

    def _read_labelled(self, text: str) -> list[tuple[str, g.Condition | None, str]]:
        TERMS.check(text.count("("))
        cell = cache(lambda label: read_cell(label, self._words.value))
        found = []
        for row in bracketed(text):
            source, _, rest = row.partition(",")
            label, _, target = (word.strip() for word in rest.rpartition(","))
            if not (source.strip() and label and target):
                raise InputError(f"a transition is (state,value,state), not {quoted(f'({row})')}")
            found.append((source.strip(), cell(label), target))
        return found

    def _spell(self, text: str, domains: tuple[Domain, ...]) -> Transitions:
        alphabet = dict.fromkeys(value for domain in domains for value in domain)
        tried = Budget(TERMS)

        @cache
        def letters(label: g.Condition | None) -> list[int]:
            if label is None:
                return list(alphabet)
            if isinstance(label.operand, range | frozenset) and label.operator == "in":
                TERMS.check(len(label.operand))
                return sorted(label.operand)
            if isinstance(label.operand, int) and label.operator == "eq":
                return [label.operand]
            if label.operator not in ("ne", "notin") and any(d.symbols for d in domains):
                raise InputError("symbols have no order, so no transition can compare them")
            tried.spend(len(alphabet))
            return [value for value in alphabet if label.admits(value)]

        found: list[tuple[str, int, str]] = []
        for source, label, target in self.labelled(text):
            TERMS.check(len(found) + len(letters(label)))
            found += [(source, value, target) for value in letters(label)]
        return tuple(found)


def _listed(label: g.Condition | None) -> bool:
    return label is not None and label.operator in ("eq", "in")
