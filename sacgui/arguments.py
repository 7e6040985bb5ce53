"""Checks the types of what users' programs pass to the API, before it goes any deeper."""

import os
from collections.abc import Mapping
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import OPTIONS
from sacgui.engine.explain.conflict import Conflict
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.model.builder import NetworkBuilder
from sacgui.model.errors import InputError
from sacgui.model.literals import shorten
from sacgui.model.network import Network


class ArgumentError(InputError, TypeError):
    """A function was given the wrong type of thing, or a keyword that it does not have."""


_ADVICE_FOR_NETWORK: dict[Any, str] = {
    Result: "Pass result.network for the pruned network",
    SearchResult: "Pass result.original for the network that was searched",
    Conflict: "Pass conflict.network",
    NetworkBuilder: "Pass builder.build()",
    str | os.PathLike: "Read a file with sacgui.load(path)",
}


def check(given: object, kind: Any, what: str, wanted: str, advice: str = "") -> None:
    if not isinstance(given, kind):
        plain = given is None or isinstance(given, int | float | str)
        found = shorten(repr(given)) if plain else f"an object of type {type(given).__name__}"
        raise ArgumentError(f"{what} must be {wanted}, not {found}{advice and '. '}{advice}")


def check_network(given: object) -> None:
    advice = (text for kind, text in _ADVICE_FOR_NETWORK.items() if isinstance(given, kind))
    check(given, Network, "the first argument", "a Network", next(advice, ""))


def check_path(given: object) -> None:
    check(given, str | os.PathLike, "the path", "text or a Path")
    if "\0" in str(given):
        raise InputError("a path cannot hold the character NUL. For a file's contents, use loads")


def check_colours(given: object) -> None:
    check(given, Integral | None, "the number of colours", "a whole number")


def check_parameters(given: object) -> None:
    check(given, Mapping | None, "the parameters", 'a dict such as {"n": 12}')


def checked_run(
    network: object, name: object, control: object, keywords: Mapping[str, Any]
) -> Options:
    """Checks what `enforce`, `solve` and `conflict` have in common, and returns the options."""
    check_network(network)
    check(name, str, "the algorithm", 'a name such as "sac" or "mac"')
    check(control, Control | None, "control", "a sacgui.Control()")
    for keyword, value in keywords.items():
        if keyword not in OPTIONS:
            near = get_close_matches(keyword, OPTIONS, 1)
            advice = f"Did you mean {near[0]}?" if near else f"Choose from {', '.join(OPTIONS)}"
            raise ArgumentError(f"there is no option named {keyword}. {advice}")
        if OPTIONS[keyword].type is bool:
            check_switch(value, keyword)
        elif OPTIONS[keyword].type is str:
            check(value, str | bool | None, keyword, "text")
        elif OPTIONS[keyword].type is not tuple:
            check(value, Real | str | None, keyword, "a number")
    return Options(
        **{k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in keywords.items()}
    )


def check_switch(given: object, keyword: str) -> None:
    """Any text but the empty one would count as true, even "no"."""
    check(given, Integral | np.bool_ | None, keyword, "True or False")
