"""`@frozen` against `@dataclass(frozen=True)`, which is its definition."""

import dataclasses
import inspect
from dataclasses import FrozenInstanceError, dataclass, field
from functools import partial
from typing import ClassVar

import pytest

from sacgui.model.frozen import frozen

standard = partial(dataclass, frozen=True)


def family(for_base, for_child):
    @for_base(kw_only=True)
    class Base:
        kind: ClassVar[str] = "base"
        name: str = ""
        line: int = field(default=0, compare=False, repr=False)
        total: int = field(init=False, compare=False)

    @for_child()
    class Child(Base):
        x: int
        y: int = 2
        seen: list = field(default_factory=list, hash=False)

        def __post_init__(self):
            object.__setattr__(self, "total", self.x + self.y)

    @for_child()
    class Single:
        x: int

    @for_child(eq=False, repr=False)
    class Plain:
        x: int

    return Child, Single, Plain


def outcome(action):
    try:
        return action()
    except (TypeError, FrozenInstanceError) as error:
        return type(error), str(error)


def behaviour(child, single, plain):
    one = child(1, name="a", line=7)
    actions = [
        lambda: repr(one),
        lambda: [(p.name, p.kind) for p in inspect.signature(child).parameters.values()],
        lambda: [(f.name, f.default, f.kw_only) for f in dataclasses.fields(child)],
        lambda: (child.__match_args__, child.line, child.kind, hasattr(child, "total")),
        lambda: dataclasses.asdict(dataclasses.replace(one, y=5, seen=[3])),
        lambda: (one == child(1, 2, [], name="a"), one == child(1), one == single(1), one != 1),
        lambda: (hash(one), hash(single(4)), single(4) == single(4), single(4) == single(5)),
        lambda: (plain(1) == plain(1), " object at " in repr(plain(1))),
        lambda: one.seen is child(1).seen,
        lambda: child(),
        lambda: child(1, 2, [], "a"),
        lambda: child(1, total=3),
        lambda: setattr(one, "x", 2),
        lambda: setattr(one, "other", 2),
        lambda: delattr(one, "name"),
        lambda: setattr(type("Open", (child,), {})(1), "other", 2),
        lambda: setattr(type("Open", (child,), {})(1), "x", 2),
        lambda: dataclass(type("Thawed", (child,), {})),
    ]
    return [outcome(action) for action in actions]


@pytest.mark.parametrize("decorators", [(frozen, frozen), (frozen, standard), (standard, frozen)])
def test_it_behaves_as_a_frozen_dataclass(decorators):
    assert behaviour(*family(*decorators)) == behaviour(*family(standard, standard))


def test_a_default_must_not_come_first():
    with pytest.raises(TypeError, match="a field with no default follows"):
        frozen(type("Wrong", (), {"__annotations__": {"x": int, "y": int}, "x": 1}))
