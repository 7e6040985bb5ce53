"""What is done about a slip, whatever kind of text it is in."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from sacgui.model.literals import quoted
from sacgui.model.parsing import ParseError, Phrase

T = TypeVar("T")

MOST_OFFERS = 2
_LONGEST_MENDED = 2000
"""Characters. Nothing is offered for longer text, as each offer is parsed several times."""
_MOST_TRIES = 20


class Slip(NamedTuple):
    cause: str
    start: int
    end: int
    subject: Hashable
    """What is doubted. It stays the same when other parts of the text are edited."""
    meanings: tuple[str, ...] = ()
    """The whole text with this slip mended, likeliest first."""


class SlipError(ParseError):
    """Text is refused from `position` to `end`. Each of `offers` is a text that would not be."""

    def __init__(self, cause: str, position: int, end: int, offers: tuple[str, ...]) -> None:
        super().__init__(cause, position)
        self.args = (cause, position, end, offers)
        self.end, self.offers = end, offers


def mendable(text: str) -> bool:
    return len(text) <= _LONGEST_MENDED


def spliced(text: str, start: int, end: int, new: str) -> str:
    """A meaning. For text too long to mend it is left empty, which spares a copy per slip."""
    return text[:start] + new + text[end:] if mendable(text) else ""


def enclosed(text: str, phrase: Phrase, new: str) -> str:
    """The text with something that binds more loosely in the place of a phrase."""
    alone = mendable(text) and phrase.written(text) == text.strip()
    return spliced(text, phrase.start, phrase.end, new if alone else f"({new})")


class Typed(ABC, Generic[T]):
    """Reads one kind of text."""

    def __init__(self) -> None:
        self._tolerated: set[Hashable] = set()

    @abstractmethod
    def _read(self, text: str) -> tuple[T, Iterator[Slip]]:
        """Raises ParseError if the text has no reading."""

    @abstractmethod
    def repairs(self, text: str, position: int) -> Iterator[str]:
        """Guesses at text that cannot be parsed at `position`, likeliest first."""

    def _slips_in_refused(self, text: str) -> Iterator[Slip]:
        """Slips that would explain a ParseError better than it does itself."""
        return iter(())

    def tolerate(self, text: str) -> None:
        """Lets the slips of this text pass. What came from a file must stay editable."""
        with suppress(ParseError):
            self._tolerated |= {slip.subject for slip in self._read(text)[1]}

    def as_written(self, text: str) -> tuple[T, str]:
        """The reading, and a warning if it is in doubt."""
        value, slips = self._read(text)
        slip = next(slips, None)
        if slip is None:
            return value, ""
        offers = " or ".join(map(repr, self._offers(text, slip)))
        question = f" Did you mean {offers}?" if offers else ""
        return value, f"{quoted(text)} is read as written, but {slip.cause}.{question}"

    def as_meant(self, text: str) -> T:
        """The reading. Raises SlipError if there is none, or if it is in doubt."""
        found = self._judged(text)
        if isinstance(found, Slip):
            raise SlipError(found.cause, found.start, found.end, self._offers(text, found))
        return found

    def _judged(self, text: str) -> T | Slip:
        try:
            value, slips = self._read(text)
        except ParseError as error:
            guesses = self.repairs(text, error.position) if mendable(text) else ()
            end = getattr(error, "end", error.position + 1)
            fault = Slip(error.cause, error.position, end, None, tuple(guesses))
            return self._first(self._slips_in_refused(text)) or fault
        return self._first(slips) or value

    def _first(self, slips: Iterator[Slip]) -> Slip | None:
        return next((slip for slip in slips if slip.subject not in self._tolerated), None)

    def _offers(self, text: str, slip: Slip) -> tuple[str, ...]:
        meanings = slip.meanings if mendable(text) else ()
        return tuple(dict.fromkeys(filter(None, map(self._settled, meanings))))[:MOST_OFFERS]

    def _settled(self, text: str) -> str:
        """The text with its further slips mended too, or nothing if that cannot be done."""
        pending = [text]
        for _ in range(_MOST_TRIES):
            if not pending:
                break
            found = self._judged(text := pending.pop())
            if not isinstance(found, Slip):
                return text
            pending += reversed(found.meanings)
        return ""
