"""A *unit* is a module with routines. Each is compiled and cached on its own.

A unit's fingerprint covers all that its code is made from: its functions' bytecode, and the values
of the constants, the fields of the structs and the bodies of the inline functions that they name,
wherever those are defined.
"""

import importlib
import marshal
import pkgutil
from enum import IntEnum
from importlib.util import source_hash
from types import FunctionType

from sacgui.engine.kernel.dialect import ROLES, Function, Role, symbol
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.structs import Struct
from sacgui.model.collector import collector_paused

PACKAGES = ("sacgui.engine.kernel.routines", "sacgui.engine.propagators")
LIST = "units.txt"
"""The file in which a build is given its units."""

_BUILTINS = (range, min, max, abs, int, bool)

_type_texts: dict[int, tuple[str, object]] = {}
"""By the type's id, since an array's type is slow both to print and to hash."""


@collector_paused()
def all_units(packages: tuple[str, ...] = PACKAGES) -> list[str]:
    found = []
    for package in map(importlib.import_module, packages):
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
            found.append(module.name)
    with_routines = {function.__module__ for function in routines_of(*found)}
    return [unit for unit in found if unit in with_routines]


def routines_of(*units: str) -> list[Function]:
    """Another thread may be importing a unit, which adds to `ROLES`."""
    compiled, wanted = (Role.ROUTINE, Role.ENTRY), set(units)
    found = [f for f, role in ROLES.copy().items() if f.__module__ in wanted and role in compiled]
    return sorted(found, key=lambda function: function.__module__)


def c_symbol(function: Function) -> str:
    return f"{symbol(function)}.c"


def public_symbols(routines: list[Function]) -> set[str]:
    entries = {c_symbol(function) for function in routines if ROLES[function] is Role.ENTRY}
    return entries | {symbol(function) for function in routines if function.__name__[0] != "_"}


def described(value: object) -> str | None:
    """What compiled code depends on in a constant, a type or a callee. None for anything else."""
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, FunctionType) and value in ROLES:
        return f"{symbol(value)} {ROLES[value].name}"
    if isinstance(value, type) and issubclass(value, IntEnum):
        return repr(list(value))
    if isinstance(value, type) and issubclass(value, Struct | Layout):
        return repr([*value.fields, *map(_type_text, value.fields.values())])
    return repr(value) if any(value is builtin for builtin in _BUILTINS) else None


def _type_text(hint: object) -> str:
    if id(hint) not in _type_texts:
        _type_texts[id(hint)] = repr(hint), hint
    return _type_texts[id(hint)][0]


@collector_paused()
def fingerprint(units: list[str]) -> bytes:
    """It is taken at every start, so it looks only once at each name and each type."""
    facts: list[object] = []
    types: dict[int, bytes] = {}
    values: dict[int, object] = {}
    seen: dict[int, set[str]] = {}

    def signature(function: Function) -> list[bytes]:
        hints = function.__annotations__.values()
        for hint in hints:
            if id(hint) not in types:
                types[id(hint)] = source_hash(f"{_type_text(hint)} {described(hint)}".encode())
        return [types[id(hint)] for hint in hints]

    def about(value: object) -> object:
        if isinstance(value, FunctionType) and value in ROLES:
            if ROLES[value] is Role.INLINE:
                bodies.append(value)
            return described(value), signature(value)
        return described(value)

    bodies = routines_of(*units)
    for function in bodies:  # The inline functions that they name join the list.
        code, known = function.__code__, function.__globals__
        if id(function) not in values:
            values[id(function)] = described(function), signature(function)
        constants = [c for c in code.co_consts if not isinstance(c, str)]
        facts += values[id(function)], code.co_code, code.co_names, constants
        names = seen.setdefault(id(known), set())
        for name in code.co_names:
            if name not in names and name in known:
                if id(value := known[name]) not in values:
                    values[id(value)] = about(value)
                facts += name, values[id(value)]
        names.update(code.co_names)
    return source_hash(marshal.dumps(facts, 2))  # Later versions depend on counts of references.
