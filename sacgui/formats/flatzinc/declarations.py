"""FlatZinc's parameters, variables and arrays, and the names that they get in the network."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from sacgui.formats.flatzinc.syntax import (
    Set,
    Symbols,
    Text,
    Tokens,
    Value,
    common,
    read_call,
    size_of,
)
from sacgui.model import limits
from sacgui.model.errors import InputError
from sacgui.model.literals import quoted
from sacgui.model.network import Array, cell_names

NAMING = "sacgui_name"
"""The calls by which a model that we compile tells the names and shapes of all its variables."""
ENUM_INDEXED = "enum-indexed"
"""The class of an array whose indexes are not integers in the model."""

_INTRODUCED = re.compile(r"X_INTRODUCED_(\d+)_?")
_BOOLEAN = range(2)


@dataclass(slots=True)
class Declared:
    """A variable. It has no `domain` if the file gives no bounds."""

    name: str
    domain: Set | None
    line: int
    boolean: bool = False
    introduced: bool = False
    defined: bool = False
    """Whether the file says that its value follows from those of others."""
    named: bool = False
    """Whether it has the name that it keeps."""
    note: str = ""


class Shown(NamedTuple):
    """A variable or an array of the model. A single variable has no `ranges`."""

    name: str
    ranges: tuple[range, ...]
    members: tuple[int | str, ...]
    boolean: bool
    line: int
    classes: str = ""


class Declarations:
    """Read every declaration, then call `settle_names`."""

    def __init__(self) -> None:
        self.symbols = Symbols()
        self.variables: dict[str, Declared] = {}
        self.arrays: list[Array] = []
        self.outputs: list[Shown] = []
        self.equalities: list[tuple[str, int | str, int]] = []
        """A variable, what it is declared equal to, and the line."""
        self._told: list[Shown] = []
        self._unlisted: list[Shown] = []
        """The arrays that declare their own cells, as in early FlatZinc, and are not output."""
        self._members = limits.Budget(limits.TABLE_CELLS)

    def read(self, tokens: Tokens, line: int) -> None:
        length = self._length(tokens) if tokens.takes("array") else None
        is_variable = tokens.takes("var")
        kind, domain = _type(tokens)
        tokens.expect(":")
        name = tokens.name()
        if name in self.symbols:
            raise InputError(f"{quoted(name)} is declared twice")
        notes = tokens.annotations()
        given = tokens.value() if tokens.takes("=") else None
        tokens.end()
        if (length is not None and given is not None) and (
            type(given) is not tuple or len(given) != length
        ):
            raise InputError(f"{quoted(name)} needs an array of {length:,} values")
        if length is None and type(given) is tuple:
            raise InputError(f"{quoted(name)} is not an array, but is given one")
        if not is_variable:
            if given is None:
                raise InputError(f"the parameter {quoted(name)} has no value")
            self._members.spend(length or 0)
            self.symbols[name] = given
        elif kind in ("float", "set"):
            raise InputError(
                f"{name} is a {kind} variable, and sacgui has only integers and Booleans"
            )
        else:
            introduced = "var_is_introduced" in notes or bool(_INTRODUCED.fullmatch(name))
            made = Declared(name, domain, line, kind == "bool", introduced)
            if length is None:
                self._variable(made, notes, given)
            else:
                self._array(made, notes, given, length)

    def read_naming(self, item: str, line: int) -> None:
        """`sacgui_name_int("x", "classes", [1..9, 1..9], [...])`, or `_bool`."""
        predicate, arguments, _ = read_call(item, self.symbols)
        boolean = predicate.endswith("bool")
        match arguments:
            case (Text() as name, Text() as classes, ranges, tuple() as members):
                shape = _ranges(ranges, len(members), name)
                self._check_members(members, name)
                if not shape and name in self.variables:  # The call may name its equal instead.
                    members = (str(name),)
                self._told.append(Shown(str(name), shape, members, boolean, line, str(classes)))
            case _:
                raise InputError(f"{NAMING} takes two strings and two arrays")

    def settle_names(self, objective: Value) -> dict[str, str]:
        """Cells take their arrays' names. Returns the new name of each variable by its old."""
        variables, copies = self.variables, list[Declared]()
        wanted = self._told or self.outputs
        # A variable of its own comes before an array's cell, and that before a mere other name.
        ordered = sorted(wanted, key=lambda s: 1 if s.ranges else 2 * (s.name not in variables))
        for position, shown in enumerate([*ordered, *self._unlisted]):
            free = (type(m) is str and not variables[m].named for m in shown.members)
            if position >= len(ordered) and not all(free):
                continue
            if self._told and not any(free):
                continue  # It is only another name for variables that have one.
            copies += self._name_cells(shown)
            if len(variables) + len(copies) > limits.VARIABLES.most:
                raise InputError(str(limits.VARIABLES), shown.line)
        taken = {v.name for v in (*variables.values(), *copies)} | {a.name for a in self.arrays}
        for old, variable in variables.items():
            if not variable.named and (number := _INTRODUCED.fullmatch(old)):
                short = "objective" if old == objective else ""
                short = short if short and short not in taken else f"aux{number[1]}"
                variable.name = old if short in taken else short
                taken.add(variable.name)
        names = {old: variable.name for old, variable in variables.items()}
        self._rename(names, copies)
        return names

    def _name_cells(self, shown: Shown) -> list[Declared]:
        """Returns the new variables: one for each constant, and each variable that has a name."""
        if shown.ranges and shown.members:
            shape, starts = zip(*((len(r), r.start) for r in shown.ranges), strict=True)
            self.arrays.append(Array(shown.name, shape, "", shown.classes, starts * any(starts)))
        copies = []
        names = cell_names(shown.name, shown.ranges) if shown.members else []
        for name, member in zip(names, shown.members, strict=True):
            if isinstance(member, int):
                copies.append(Declared(name, range(member, member + 1), shown.line, shown.boolean))
            elif (held := self.variables[member]).named:
                copies.append(Declared(name, held.domain, shown.line, held.boolean))
                self.equalities.append((name, member, shown.line))
            else:
                held.name, held.named = name, True
                held.introduced = bool(_INTRODUCED.fullmatch(shown.name))
        return copies

    def _rename(self, names: dict[str, str], copies: list[Declared]) -> None:
        """The model's variables come first, each array's together and in order."""

        def renamed(value: Value) -> Value:
            if type(value) is tuple and str in map(type, value):
                return tuple([names[each] if type(each) is str else each for each in value])
            return names[value] if type(value) is str else value

        self.symbols.update({word: renamed(value) for word, value in self.symbols.items()})
        self.outputs = [shown._replace(members=renamed(shown.members)) for shown in self.outputs]
        self.equalities = [(names.get(a, a), renamed(b), at) for a, b, at in self.equalities]
        found: dict[str, Declared] = {}
        for variable in (*self.variables.values(), *copies):
            if found.setdefault(variable.name, variable) is not variable:
                raise InputError(f"{quoted(variable.name)} is declared twice", variable.line)
        siblings = {
            name: cells for a in self.arrays for cells in [a.cell_names()] for name in cells
        }
        self.variables = {}
        told = (cell_names(s.name, [r[:1] for r in s.ranges]) for s in self._told)
        firsts = [found[name] for names in told for name in names if name in found]
        for variable in sorted([*firsts, *found.values()], key=lambda each: each.introduced):
            if variable.name not in self.variables:
                for name in siblings.get(variable.name, [variable.name]):
                    self.variables[name] = found[name]

    def _length(self, tokens: Tokens) -> int:
        indexes = tokens.value()
        if type(indexes) is not tuple or [type(each) for each in indexes] != [range]:
            raise InputError("an array's indexes must be written like [1..9]")
        if indexes[0].start != 1:
            raise InputError("an array of FlatZinc must count from 1")
        tokens.expect("of")
        return size_of(indexes[0])

    def _variable(self, made: Declared, notes: dict[str, Value], given: Value) -> None:
        name = made.name
        limits.VARIABLES.check(len(self.variables) + 1)
        if given is not None:
            self._check_members((given,), name)
            if type(given) is int and (made.domain is None or given in made.domain):
                made.domain = range(given, given + 1)
            else:
                self.equalities.append((name, given, made.line))
        made.defined = "is_defined_var" in notes or given is not None
        self.symbols[name], self.variables[name] = name, made
        if "output_var" in notes:
            self.outputs.append(Shown(name, (), (name,), made.boolean, made.line))

    def _array(self, made: Declared, notes: dict[str, Value], given: Value, length: int) -> None:
        name, line, members = made.name, made.line, given
        self._members.spend(length)
        if "output_array" in notes:
            limits.VARIABLES.check(length)
        if given is None:
            limits.VARIABLES.check(len(self.variables) + length)
            members = tuple(cell_names(name, [range(1, length + 1)]))
            for cell in members:
                self.variables[cell] = Declared(
                    cell, made.domain, line, made.boolean, made.introduced
                )
        else:
            self._check_members(members, name)
            if made.domain is not None:
                self._restrict(members, made)
        self.symbols[name] = members
        if "output_array" in notes:
            ranges = _ranges(next(iter(notes["output_array"]), None), length, name)
            if not ranges:
                raise InputError(f"the output_array of {quoted(name)} has no range of indexes")
            self.outputs.append(Shown(name, ranges, members, made.boolean, line))
        elif not made.introduced and given is None:
            self._unlisted.append(Shown(name, (range(1, length + 1),), members, made.boolean, line))

    def _restrict(self, members: tuple[int | str, ...], array: Declared) -> None:
        """The type of an array holds for each of its members."""
        allowed = array.domain
        assert allowed is not None
        for member in members:
            if isinstance(member, int):
                if member not in allowed:
                    raise InputError(f"{member} is not of the type of {quoted(array.name)}")
            elif (held := self.variables[member]).domain is None:
                held.domain = allowed
            else:
                listed = [len(d) for d in (held.domain, allowed) if isinstance(d, frozenset)]
                self._members.spend(min(listed, default=0))
                held.domain = common(held.domain, allowed)

    def _check_members(self, members: tuple[Value, ...], name: str) -> None:
        if not set(map(type, members)) <= {int, str}:
            raise InputError(f"{quoted(name)} can hold only variables and whole numbers")


def _type(tokens: Tokens) -> tuple[str, Set | None]:
    if tokens.takes("set"):
        tokens.expect("of")
        if not tokens.takes("int") and not tokens.takes("float"):
            tokens.value()
        return "set", None
    word = tokens.peek()
    if word in ("int", "bool", "float"):
        return tokens.next(), _BOOLEAN if word == "bool" else None
    if word.isidentifier() or word == ";":
        raise InputError(f"expected a type, a constraint or solve, found {quoted(word)}")
    domain = tokens.value()
    if type(domain) is float:
        return "float", None
    if not isinstance(domain, range | frozenset):
        raise InputError(f"expected a type such as 1..9, found {quoted(word)}")
    return "int", domain


def _ranges(given: Value, length: int, name: str) -> tuple[range, ...]:
    """An empty range may be written `{}`, and one of a single index `{3}`."""
    if type(given) is not tuple or not set(map(type, given)) <= {range, frozenset}:
        raise InputError(f"the indexes of {quoted(name)} must be ranges, such as [1..9, 1..9]")
    limits.DIMENSIONS.check(len(given))
    ranges = tuple(
        each if type(each) is range else range(min(each, default=1), max(each, default=0) + 1)
        for each in given
    )
    if (cells := math.prod(map(size_of, ranges))) != length:
        raise InputError(f"{quoted(name)} has {length:,} values for {cells:,} cells")
    return ranges
