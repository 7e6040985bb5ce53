"""What a reader ignored or assumed, in a sentence that knows what it is about."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Self

OBJECTIVE_IGNORED = "objective ignored"
"""The topic of the notice that filtering takes no account of an objective."""
RULES_IGNORED = "rules ignored"
"""The topic of the notice that some of a file's rules do not hold for its constraints."""


class Notice(str):
    """A sentence that ends with its subject: an edit that removes all of `about` removes it too.

    `about` holds the ids of items of the network's source, and names of variables. A notice about
    nothing is about the whole file. `topic` lets code find a notice without reading its words.
    """

    about: frozenset[int | str]
    topic: str

    def __new__(cls, text: str, about: Iterable[int | str] = (), topic: str = "") -> Self:
        notice = super().__new__(cls, text)
        notice.about, notice.topic = frozenset(about), topic
        return notice


def subjects_of(notice: str) -> frozenset[int | str]:
    return notice.about if isinstance(notice, Notice) else frozenset()


def topic_of(notice: str) -> str:
    return notice.topic if isinstance(notice, Notice) else ""


def merged(notices: Iterable[str]) -> tuple[str, ...]:
    """Each sentence once, about everything that it was said of."""
    same: dict[str, list[str]] = {}
    for notice in notices:
        same.setdefault(notice, []).append(notice)
    return tuple(
        Notice(text, (s for each in said for s in subjects_of(each)), topic_of(text))
        for text, said in same.items()
    )
