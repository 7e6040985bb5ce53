"""Reads the keys of a plan's tables, with errors that name the table and the key."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import tomli_w

from sacgui.experiments.studies.sweeps import parse_numbers
from sacgui.model.errors import InputError
from sacgui.model.literals import quoted, shorten


class Texts:
    """The type of a key that takes a list of texts."""


class Tables:
    """The type of a key that takes a list of tables."""


_ITEMS: dict[type, set[type]] = {tuple: {int, float}, Texts: {str}, Tables: {dict}}
_ESCAPE_LETTERS = {"\b": "b", "\t": "t", "\n": "n", "\f": "f", "\r": "r"}
_ESCAPES = re.compile("[\b\f]|[\t\r](?=[a-z])|(?<=[$_^{])\n(?=[a-z])|\n(?=(?:u|eq?|abla)\\b)")
_ESCAPES_IN_PROSE = re.compile("[\b\f]|\r(?=[a-z])|\t(?=heta|imes|au|ext)|(?<=[ (][$])\n(?=[a-z])")
"""A note may have real tabs and line breaks."""
_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    dict: "a table",
    list: "tables, each headed [[methods]]",
    tuple: "a list of numbers",
    Texts: "a list of texts in quotes",
    Tables: "a list of tables",
}


def typed(table: dict[str, Any], place: str, /, **types: type) -> dict[str, Any]:
    """The table, once each key is known and each value has its type."""
    fields = {}
    for key, value in table.items():
        if key not in types:
            raise InputError(f"{place} has no key {key}; it takes {', '.join(types)}")
        wanted = types[key]
        if wanted is tuple and type(value) is str:
            with about(place, key):
                value = parse_numbers(value)
        elif wanted in _ITEMS and type(value) is list and {*map(type, value)} <= _ITEMS[wanted]:
            value, wanted = tuple(value), tuple
        if type(value) is not wanted and (wanted, type(value)) != (float, int):
            cause = f"{key} must be {_TYPE_NAMES[wanted]}, not {written(value)}"
            raise InputError(f"in {place}, {cause}")
        fields[key] = value
    return fields


def with_backslashes(value: Any, notices: list[str], key: str = "") -> Any:
    r"""The document, with a backslash put back where TOML took it for an escape.

    In double quotes, the \b of "$\beta$" is a backspace, which nobody means. Refusing it would shut
    out the plans that were saved with it. A folder's name is left to its own check.
    """
    if type(value) is dict:
        return {
            with_backslashes(k, notices): with_backslashes(v, notices, k) for k, v in value.items()
        }
    if type(value) is list:
        return [with_backslashes(each, notices, key) for each in value]
    if type(value) is not str or key == "folder":
        return value
    escapes = _ESCAPES_IN_PROSE if key in ("note", "source", "text", "cause") else _ESCAPES
    meant = escapes.sub(lambda found: "\\" + _ESCAPE_LETTERS[found[0]], value)
    notice = f"{quoted(meant)} was read with its backslash. Write such text in 'single quotes'."
    if meant != value and notice not in notices:
        notices.append(notice)
    return meant


def written(value: Any) -> str:
    """A value as TOML spells it."""
    if type(value) is dict:
        return "a table"
    if type(value) is list:
        return shorten(f"[{', '.join(map(written, value))}]")
    return shorten(tomli_w.dumps({"key": value}).removeprefix("key = "))


@contextmanager
def about(place: str, key: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        fault = f"{key} is wrong: " if key else ""
        raise InputError(f"in {place}, {fault}{error.cause}") from error
