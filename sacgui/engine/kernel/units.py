"""A *unit* is a module with routines. Each is compiled and cached on its own.

A unit's fingerprint covers all that its code is made from: its functions' bytecode, and the values
of the constants, the fields of the structs and the bodies of the inline functions that they name,
wherever those are defined.
"""

import hashlib
import importlib
import pkgutil
from enum import IntEnum
from types import FunctionType

from sacgui.engine.kernel.dialect import ROLES, Function, Role, symbol
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.structs import Struct

PACKAGES = ("sacgui.engine.kernel.routines", "sacgui.engine.propagators")
LIST = "units.txt"
"""The file in which a build is given its units."""

_BUILTINS = (range, min, max, abs, int, bool)


def all_units(packages: tuple[str, ...] = PACKAGES) -> list[str]:
    found = []
    for package in map(importlib.import_module, packages):
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
            found.append(module.name)
    return [unit for unit in found if routines_of(unit)]


def routines_of(unit: str) -> list[Function]:
    """Another thread may be importing a unit, which adds to `ROLES`."""
    compiled = (Role.ROUTINE, Role.ENTRY)
    return [f for f, role in ROLES.copy().items() if f.__module__ == unit and role in compiled]


def c_symbol(function: Function) -> str:
    return f"{symbol(function)}.c"


def described(value: object) -> str | None:
    """What compiled code depends on in a constant, a type or a callee. None for anything else."""
    if isinstance(value, int):
        return str(int(value))
    if isinstance(value, FunctionType) and value in ROLES:
        return f"{symbol(value)} {ROLES[value].name}"
    if isinstance(value, type) and issubclass(value, IntEnum):
        return repr(list(value))
    if isinstance(value, type) and issubclass(value, Struct | Layout):
        return repr(value.fields)
    return repr(value) if any(value is builtin for builtin in _BUILTINS) else None


class Fingerprints:
    def __init__(self) -> None:
        self._types: dict[int, str] = {}
        self._functions: dict[Function, str] = {}

    def of_unit(self, unit: str) -> str:
        return _digest([f"{described(f)} {self._of_body(f)}" for f in routines_of(unit)])

    def _of_signature(self, function: Function) -> list[str]:
        hints = function.__annotations__.values()
        for hint in hints:
            if id(hint) not in self._types:
                self._types[id(hint)] = _digest([repr(hint), described(hint) or ""])
        return [self._types[id(hint)] for hint in hints]

    def _of_body(self, function: Function) -> str:
        if function not in self._functions:
            code, known = function.__code__, function.__globals__
            constants = [c for c in code.co_consts if not isinstance(c, str)]
            facts = [code.co_code.hex(), repr(constants), *self._of_signature(function)]
            for name in code.co_names:
                value = known.get(name)
                facts += [name, "" if value is None else described(value) or ""]
                if isinstance(value, FunctionType) and value in ROLES:
                    inlined = ROLES[value] == Role.INLINE
                    facts += [self._of_body(value)] if inlined else self._of_signature(value)
            self._functions[function] = _digest(facts)
        return self._functions[function]


def _digest(facts: list[str]) -> str:
    return hashlib.sha256("\n".join(facts).encode()).hexdigest()
