"""`@frozen` gives what `@dataclass(frozen=True)` does, in a tenth of the time.

The standard decorator writes and compiles six methods for each class. For the classes that every
command imports, that took a fifth of a small run. Here the methods are closures, but for
`__init__`, which is compiled once for each number of fields.
"""

import dataclasses
import inspect
import reprlib
from collections.abc import Callable, Iterator
from dataclasses import MISSING, Field, FrozenInstanceError, dataclass, field
from functools import cache, partial
from operator import attrgetter
from types import CodeType, FunctionType
from typing import Any, TypeVar, dataclass_transform, overload

T = TypeVar("T")


@overload
def frozen(cls: type[T], /) -> type[T]: ...
@overload
def frozen(
    *, eq: bool = True, repr: bool = True, kw_only: bool = False
) -> Callable[[type[T]], type[T]]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: Any = None, /, *, eq: bool = True, repr: bool = True, kw_only: bool = False) -> Any:
    """Makes a frozen dataclass. It does not take `InitVar`."""
    if cls is None:
        return partial(frozen, eq=eq, repr=repr, kw_only=kw_only)
    cls.__dataclass_fields__ = _all_fields(cls, kw_only)
    cls.__dataclass_params__ = _frozen_parameters()
    for name, method in _methods(cls, eq, repr):
        # Python sets `__hash__` to None in a class that defines only `__eq__`.
        if vars(cls).get(name) is None:
            setattr(cls, name, method)
    return cls


def _all_fields(cls: type, kw_only: bool) -> dict[str, Field[Any]]:
    """`dataclass` reads the class's own fields from a bare copy, to which it adds no methods."""
    hints = inspect.get_annotations(cls)
    body = {name: getattr(cls, name) for name in hints if hasattr(cls, name)}
    about = {"__annotations__": hints, "__module__": cls.__module__, "__doc__": cls.__name__}
    bare: Any = type(cls.__name__, (), body | about)
    dataclass(init=False, repr=False, eq=False, match_args=False, kw_only=kw_only)(bare)
    for name, given in body.items():
        if isinstance(given, Field) and given.default is MISSING:
            delattr(cls, name)
        elif isinstance(given, Field):
            setattr(cls, name, given.default)
    found: dict[str, Field[Any]] = {}
    for base in (*cls.__mro__[:0:-1], bare):
        found.update(getattr(base, "__dataclass_fields__", {}))
    return found


@cache
def _frozen_parameters() -> object:
    """What tells `dataclass` that a subclass must be frozen too."""
    empty: Any = type("Empty", (), {"__doc__": "It has no fields."})
    return dataclass(frozen=True, init=False, repr=False, eq=False)(empty).__dataclass_params__


def _methods(cls: Any, eq: bool, with_repr: bool) -> Iterator[tuple[str, object]]:
    fields = dataclasses.fields(cls)
    names = {f.name for f in fields}
    key = _getter([f.name for f in fields if f.compare])
    hashed = _getter([f.name for f in fields if (f.compare if f.hash is None else f.hash)])

    def assign(self: Any, name: str, value: object) -> None:
        if type(self) is cls or name in names:
            raise FrozenInstanceError(f"cannot assign to field {name!r}")
        super(cls, self).__setattr__(name, value)

    def delete(self: Any, name: str) -> None:
        if type(self) is cls or name in names:
            raise FrozenInstanceError(f"cannot delete field {name!r}")
        super(cls, self).__delattr__(name)

    def equals(self: object, other: object) -> object:
        return key(self) == key(other) if other.__class__ is self.__class__ else NotImplemented

    def show(self: object) -> str:
        shown = ", ".join(f"{f.name}={getattr(self, f.name)!r}" for f in fields if f.repr)
        return f"{type(self).__qualname__}({shown})"

    yield "__init__", _initialiser(cls, fields)
    yield "__match_args__", tuple(f.name for f in fields if f.init and not f.kw_only)
    yield from {"__setattr__": assign, "__delattr__": delete}.items()
    yield "__replace__", dataclasses.replace
    if eq:
        yield from {"__eq__": equals, "__hash__": lambda self: hash(hashed(self))}.items()
    if with_repr:
        yield "__repr__", reprlib.recursive_repr()(show)


def _getter(names: list[str]) -> Callable[[object], tuple[object, ...]]:
    """`attrgetter` gives a tuple only for two names or more."""
    return attrgetter(*names) if names[1:] else lambda x: tuple([getattr(x, n) for n in names])


def _initialiser(cls: type, fields: tuple[Field[Any], ...]) -> FunctionType:
    """The code for this number of fields, with their names put in."""
    given = sorted((f for f in fields if f.init), key=lambda f: bool(f.kw_only))
    names = [f.name for f in given]
    factories = {f.name: f.default_factory for f in fields if f.default_factory is not MISSING}
    defaults = {f.name: f.default for f in given if f.default is not MISSING}
    defaults |= dict.fromkeys(factories, MISSING)
    positional = [f.name for f in given if not f.kw_only]
    optional = [name for name in positional if name in defaults]
    if positional[len(positional) - len(optional) :] != optional:
        raise TypeError(f"in {cls.__name__}, a field with no default follows one with a default")

    def finish(self: Any) -> None:
        for name, make in factories.items():
            if getattr(self, name, MISSING) is MISSING:
                object.__setattr__(self, name, make())
        if hasattr(cls, "__post_init__"):
            self.__post_init__()

    last = "finish(self)" if factories else "self.__post_init__()" * hasattr(cls, "__post_init__")
    code = _initialiser_code(len(names), last)
    code = code.replace(
        co_argcount=1 + len(positional),
        co_kwonlyargcount=len(names) - len(positional),
        co_varnames=("self", *names),
        co_consts=tuple(names[int(c)] if isinstance(c, str) else c for c in code.co_consts),
        co_qualname=f"{cls.__qualname__}.__init__",
    )
    scope = {"assign": object.__setattr__, "finish": finish, "__name__": cls.__module__}
    function = FunctionType(code, scope, argdefs=tuple(defaults[name] for name in optional))
    function.__kwdefaults__ = {n: defaults[n] for n in names[len(positional) :] if n in defaults}
    function.__annotations__ = {f.name: f.type for f in given} | {"return": None}
    return function


@cache
def _initialiser_code(count: int, last: str) -> CodeType:
    parameters = "".join(f", _{i}" for i in range(count))
    body = "".join(f"assign(self, '{i}', _{i}); " for i in range(count))
    scope: dict[str, FunctionType] = {}
    exec(f"def __init__(self{parameters}): {body}{last or 'pass'}", scope)
    return scope["__init__"].__code__
