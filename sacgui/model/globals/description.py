"""What a kind of constraint says about itself, and how the rest of the program reads it.

A kind is a dataclass. Each field is annotated with its type and an `About`. Validation, the typed
syntax, copying and placeholders all work from `describe_kind`, and name no kind themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from enum import Enum
from functools import cache
from types import NoneType
from typing import Any, get_args, get_type_hints

from sacgui.model.constraints import Constraint
from sacgui.model.expressions import Term
from sacgui.model.frozen import frozen
from sacgui.model.globals.conditions import Condition, HybridRows, Rows, Terms, Tuples, Values
from sacgui.model.relations import Automaton


class FieldType(Enum):
    """What a field holds. The value says it in a message."""

    TERM = "a variable, a value or an expression"
    TERMS = "a list of variables, values or expressions"
    ROWS = "a list of lists"
    INTEGER = "a whole number"
    VALUES = "a list of values"
    TUPLES = "a list of tuples of values"
    RANGES = "a list of ranges"
    CONDITION = "a condition"
    CONDITIONS = "a list of conditions"
    CONDITION_OR_CONDITIONS = "a condition, or a list of conditions"
    CHOICE = "one of a few words"
    FLAG = "true or false"
    AUTOMATON = "an automaton"
    HYBRID_ROWS = "rows of conditions"
    CONSTRAINTS = "a list of constraints"


_TYPES: list[tuple[Any, FieldType]] = [
    (Term, FieldType.TERM),
    (Terms, FieldType.TERMS),
    (Rows, FieldType.ROWS),
    (int, FieldType.INTEGER),
    (Values, FieldType.VALUES),
    (Tuples, FieldType.TUPLES),
    (tuple[range, ...], FieldType.RANGES),
    (Condition, FieldType.CONDITION),
    (tuple[Condition, ...], FieldType.CONDITIONS),
    (Condition | tuple[Condition, ...], FieldType.CONDITION_OR_CONDITIONS),
    (str, FieldType.CHOICE),
    (bool, FieldType.FLAG),
    (Automaton, FieldType.AUTOMATON),
    (HybridRows, FieldType.HYBRID_ROWS),
    (tuple[Constraint, ...], FieldType.CONSTRAINTS),
]


@frozen
class About:
    """What a field is called in a form, what it means, and what it must satisfy."""

    label: str
    meaning: str
    symbols: bool = False
    """Its values are only tested for equality, with those of other such fields."""
    nonempty: bool = False
    distinct: bool = False
    one_for_each: str = ""
    """The field that is as long as this one. An optional field may be empty instead."""
    indexed: bool = False
    """Positions in the list have a meaning, so an undefined cell of an array cannot be skipped."""
    choices: tuple[str, ...] = ()
    compared: bool = False
    """The condition that is typed after the call, as in `sum(x[]) <= 9`."""
    implied: Callable[[Mapping[str, Any]], object] | None = None
    """Its value when a user leaves it out, from the other fields."""
    keyword: str = ""
    """It is typed only with this word before it. That is its name, for a field with a default."""


@frozen
class Field:
    name: str
    type: FieldType
    about: About
    default: Any
    """`dataclasses.MISSING` if there is none."""
    may_be_none: bool

    @property
    def keyword(self) -> str:
        return self.about.keyword or self.name

    @property
    def required(self) -> bool:
        return self.default is MISSING and self.about.implied is None

    @property
    def positional(self) -> bool:
        """Whether it is typed in its place among the arguments, with no keyword."""
        return self.default is MISSING and not (self.about.keyword or self.about.compared)


@frozen
class Kind:
    """`function` is the name that users type, and `fields` are in the constructor's order."""

    cls: type[Any]
    function: str
    label: str
    meaning: str
    fields: tuple[Field, ...]
    term_fields: tuple[str, ...]
    """The fields other than words and flags: in these, a string is a variable."""

    @property
    def compared(self) -> Field | None:
        return next((field for field in self.fields if field.about.compared), None)

    @property
    def takes_one_list(self) -> bool:
        """Whether all the arguments make one list, as in `allDifferent(x[], y, z)`."""
        return [field.type for field in self.fields if field.positional] == [FieldType.TERMS]

    def completed(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The fields' values, with the default or implied ones for those left out."""
        values = {f.name: f.default for f in self.fields if f.default is not MISSING} | dict(given)
        for field in self.fields:
            if field.name not in given and field.about.implied:
                values[field.name] = field.about.implied(values)
        return values


def function_name(cls: type) -> str:
    return cls.__name__[0].lower() + cls.__name__[1:]


@cache
def describe_kind(cls: type[Any]) -> Kind:
    common = {field.name for field in fields(Constraint)}
    own = [field for field in fields(cls) if field.name not in common]
    hints = {field.name: field.type for field in own}
    if str in map(type, hints.values()):  # Evaluating annotations is slow, and seldom needed.
        hints = get_type_hints(cls, include_extras=True)
    described = tuple(_field(cls, f.name, hints[f.name], f.default) for f in own)
    settings = (FieldType.CHOICE, FieldType.FLAG)
    return Kind(
        cls,
        function_name(cls),
        getattr(cls, "label", ""),
        " ".join((cls.__doc__ or "").partition("\n\n")[0].replace("`", "").split()),
        described,
        tuple(field.name for field in described if field.type not in settings),
    )


def _field(cls: type, name: str, hint: Any, default: object) -> Field:
    annotated, about = get_args(hint) if hasattr(hint, "__metadata__") else (hint, None)
    found = next((kind for known, kind in _TYPES if annotated in (known, known | None)), None)
    if not found or not isinstance(about, About):
        raise TypeError(f"{cls.__name__}.{name} needs Annotated[a type of FieldType, About(...)]")
    return Field(name, found, about, default, NoneType in get_args(annotated))
