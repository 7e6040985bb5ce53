"""Turns a call in a constraint item into a constraint."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from functools import partial

from sacgui.formats.flatzinc.builtins import PREDICATES, Meaning, reified
from sacgui.formats.flatzinc.library import Shared
from sacgui.formats.flatzinc.syntax import Value, size_of
from sacgui.model import limits
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call
from sacgui.model.literals import quoted

_WANTED = {
    "i": "an integer or a variable",
    "b": "a Boolean",
    "k": "a whole number",
    "s": "a set of whole numbers",
    "v": "a set of whole numbers",
    "I": "an array of integers and variables",
    "B": "an array of Booleans",
    "K": "an array of whole numbers",
    "T": "an array of whole numbers",
}
_TERMS, _CONSTANTS = frozenset({int, str}), frozenset({int})
_ADVICE = (
    "If another solver's library brought it in, open the .mzn file instead, or compile it with "
    "`minizinc -c --solver sacgui`"
)


def _reify(reading: Callable[..., Meaning], half: bool, *arguments: Value) -> Meaning:
    return reified(reading(*arguments[:-1]), arguments[-1], half)


class Calls:
    def __init__(self, booleans: Container[str], declared: Iterable[Value]) -> None:
        self._booleans, self._shared = booleans, Shared(declared)
        self._terms = limits.Budget(limits.TERMS)
        self._known: dict[tuple[str, int], tuple[str, Callable[..., Meaning]]] = {}

    def constraint(self, name: str, arguments: tuple[Value, ...], line: int) -> Constraint:
        key = name, len(arguments)
        types, reading = self._known.get(key) or self._known.setdefault(key, self._find(*key))
        for position, argument in enumerate(arguments):
            if not self._fits(argument, types[position]):
                wanted = _WANTED[types[position]]
                raise InputError(f"argument {position + 1} of {name} must be {wanted}")
        meaning = reading(*arguments)
        if isinstance(meaning, Call):
            return Intension.of(meaning, line=line)
        if isinstance(meaning, int | str):
            return Intension.of(Call("eq", (meaning, 1)), line=line)
        return meaning.labelled(line=line)

    def _fits(self, argument: Value, wanted: str) -> bool:
        kind = type(argument)
        if kind is int:
            return wanted in "ik" or (wanted == "b" and argument in (0, 1))
        if kind is str:
            return wanted == "i" or (wanted == "b" and argument in self._booleans)
        if kind is not tuple:
            if kind is frozenset or (kind is range and wanted == "v"):
                self._terms.spend(size_of(argument))
            return wanted in "sv" and kind in (range, frozenset)
        if wanted == "T":
            return self._shared.get(argument, None, lambda: set(map(type, argument)) <= _CONSTANTS)
        self._terms.spend(len(argument))
        if wanted == "B":
            return all(self._fits(each, "b") for each in argument)
        allowed = _TERMS if wanted == "I" else _CONSTANTS
        return wanted in "IK" and allowed.issuperset(map(type, argument))

    def _find(self, name: str, count: int) -> tuple[str, Callable[..., Meaning]]:
        """Other solvers' libraries leave `fzn_` off the names of the standard globals."""
        stem, _, ending = name.rpartition("_")
        is_reified = ending in ("reif", "imp")
        plain = stem if is_reified else name
        for known in (plain, f"fzn_{plain}"):
            if found := PREDICATES.get((known, count - is_reified)):
                types, reading = found
                reading = partial(reading, self._shared) if "T" in types else reading
                if not is_reified:
                    return types, reading
                return f"{types}b", partial(_reify, reading, ending == "imp")
        if counts := [str(n + is_reified) for known, n in PREDICATES if known == plain]:
            raise InputError(f"{name} takes {' or '.join(counts)} arguments, not {count}")
        if "float" in name or name.startswith(("set_", "array_set", "array_var_set")):
            raise InputError(f"{quoted(name)} is not a constraint on integers and Booleans")
        raise InputError(f"the constraint {quoted(name)} is not known. {_ADVICE}")
