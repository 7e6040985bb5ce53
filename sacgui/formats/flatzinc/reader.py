"""Reads FlatZinc: the declarations first, so that each constraint is made with its final names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

from sacgui.formats.flatzinc.calls import Calls
from sacgui.formats.flatzinc.declarations import NAMING, Declarations, Declared, Shown
from sacgui.formats.flatzinc.domains import check_sizes, domain_of, give_bounds
from sacgui.formats.flatzinc.labels import Entry, Place, arranged
from sacgui.formats.flatzinc.syntax import Annotation, Text, Tokens, Value, items, read_call
from sacgui.formats.saving import other_format
from sacgui.model import limits
from sacgui.model.collector import collector_paused
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import call
from sacgui.model.literals import quoted
from sacgui.model.network import INTRODUCED, Network, Objective, Variable
from sacgui.model.notices import OBJECTIVE_IGNORED, Notice
from sacgui.model.source.items import ObjectiveItem, members_of
from sacgui.model.validation import Validator

_KIND = re.compile(rf"(constraint\b(?:\s+{NAMING})?|predicate\b|solve\b)?")
_FLATTENED = (
    "This is the network that MiniZinc flattened the model to{}. What AC and SAC remove depends on "
    "how a network is written, so each result is that of the flattened network."
)
_NOT_DEFINED = (
    "The compiler introduced variables that may take several values in one solution of the model. "
    "A count of all solutions counts each of those ways."
)
_MOST_NAMED = 3


class Flat(NamedTuple):
    network: Network
    outputs: Sequence[Shown]
    """What a solver must print."""


def read_flatzinc(
    text: str,
    name: str = "",
    notices: Sequence[str] = (),
    places: Mapping[int, Place] | None = None,
) -> Flat:
    """`places` is for a model that we compiled: where each line of the text comes from."""
    reader = _Reader(places)
    try:
        with collector_paused():
            reader.declare(text)
            reader.constrain(text)
            return Flat(reader.network(name, notices), reader.known.outputs)
    except InputError as error:
        line = error.line or reader.line
        if places is None:
            raise InputError(error.cause, line) from None
        if place := places.get(line):
            cause = re.sub(r"^X_INTRODUCED_\d+_", lambda _: place.text, error.cause)
            raise InputError(cause, place.line, place.statement.path) from None
        raise InputError(error.cause) from None


class _Reader:
    def __init__(self, places: Mapping[int, Place] | None) -> None:
        self.known = Declarations()
        self.line = 1
        """Of the item that is being read."""
        self._compiled, self._places = places is not None, places or {}
        self._entries: list[Entry] = []
        self._restated_bounds: list[int] = []
        """The entries in which the compiler gives a bound as a constraint."""
        self._goal: Objective | None = None
        self._decisions: list[str] = []
        self._solve = (0, "")
        self._half_reified = False

    def declare(self, text: str) -> None:
        known, constraints = self.known, 0
        for self.line, item in items(text):
            if self._solve[0]:
                raise InputError("nothing may follow the solve item")
            kind = _kind(item)
            if kind == "constraint":
                limits.CONSTRAINTS.check(constraints := constraints + 1)
            elif kind == "solve":
                self._solve = self.line, item
            elif not kind:
                known.read(Tokens(item, known.symbols), self.line)
            elif kind != "predicate":
                known.read_naming(item, self.line)
        if not self._solve[0]:
            raise InputError("the file has no solve item, so it may have been cut short")
        goal = self._read_solve()
        names = known.settle_names(goal)
        if self._goal is not None:
            self._goal = replace(
                self._goal, terms=(names[goal] if isinstance(goal, str) else goal,)
            )
        self._decisions = [names[name] for name in self._decisions]

    def _read_solve(self) -> Value:
        """Returns the objective's term, if there is one."""
        self.line, item = self._solve
        tokens = Tokens(item, self.known.symbols)
        tokens.next()
        notes = tokens.annotations()
        self._decisions = [n for name in notes for n in _searched(Annotation(name, notes[name]))]
        term, aim = None, tokens.next()
        if aim in ("minimize", "maximize"):
            if type(term := tokens.value()) not in (int, str):
                raise InputError("the objective must be an integer variable or a whole number")
            self._goal = Objective(aim == "minimize", (term,))
        elif aim != "satisfy":
            raise InputError(f"expected satisfy, minimize or maximize, found {quoted(aim)}")
        tokens.end()
        return term

    def constrain(self, text: str) -> None:
        symbols, variables, entries = self.known.symbols, self.known.variables, self._entries
        booleans = {name for name, variable in variables.items() if variable.boolean}
        calls = Calls(booleans, symbols.values())
        validator = Validator(dict.fromkeys(variables, Domain([0])))
        for name, other, line in self.known.equalities:
            equal = Intension.of(call("eq", name, other), line=None if self._compiled else line)
            entries.append(Entry(equal, "", None))
        for self.line, item in items(text):
            if _kind(item) != "constraint":
                continue
            name, arguments, notes = read_call(item, symbols)
            constraint = calls.constraint(name, arguments, self.line)
            validator.check(constraint)
            if name in ("int_le", "int_eq") and "domain_change_constraint" in notes:
                self._restated_bounds.append(len(entries))
            self._half_reified |= name.endswith("_imp")
            if self._compiled and self.line not in self._places:
                constraint = constraint.labelled(line=None)  # The user never sees that line.
            entries.append(Entry(constraint, _label(notes), self._places.get(self.line)))
        limits.CONSTRAINTS.check(len(entries))

    def network(self, name: str, notices: Sequence[str]) -> Network:
        declared, entries = self.known.variables, self._entries
        for variable in declared.values():
            place = self._places.get(variable.line)
            variable.note = _note(place) if place and variable.introduced else ""
        bounded = give_bounds(declared, [entry.constraint for entry in entries])
        check_sizes(declared)
        given = set(bounded)
        idle = {
            i for i in self._restated_bounds if _is_idle(entries[i].constraint, declared, given)
        }
        entries = [entry for i, entry in enumerate(entries) if i not in idle]
        if self._compiled:
            entries.sort(key=lambda entry: entry.place.statement[:3] if entry.place else (2**30,))
        ids, domain = count(), cache(domain_of)
        introduced = {name for name, variable in declared.items() if variable.introduced}
        tree = tuple(arranged(entries, introduced, ids))
        goals = (ObjectiveItem(next(ids), self._goal),) if self._goal else ()
        source = other_format("FlatZinc", "its annotations and the names of its predicates")
        return Network(
            tuple(
                Variable(v.name, domain(v.domain), v.note, None, INTRODUCED * v.introduced)
                for v in declared.values()
            ),
            members_of(tree),
            tuple(self.known.arrays),
            tuple(goal.objective for goal in goals),
            name,
            notices=(*notices, *self._notices(len(introduced), bounded, goals)),
            decisions=tuple(dict.fromkeys(self._decisions)),
            source=replace(source, items=tree, goals=goals, next_id=next(ids)),
        )

    def _notices(
        self, introduced: int, bounded: list[str], goals: tuple[ObjectiveItem, ...]
    ) -> Iterator[str]:
        variables = self.known.variables
        added = f", with {_counted(introduced)} that the compiler introduced"
        yield _FLATTENED.format(added if introduced else "")
        if own := [name for name in bounded if not variables[name].introduced]:
            more = f" and {len(own) - _MOST_NAMED:,} more" if own[_MOST_NAMED:] else ""
            said = f"The bounds of {', '.join(own[:_MOST_NAMED])}{more} come from the constraints."
            yield Notice(said, own)
        if any(v.introduced and (self._half_reified or not v.defined) for v in variables.values()):
            yield _NOT_DEFINED
        for goal in goals:
            where = "" if self._compiled else f" on line {self._solve[0]}"
            said = f"The objective{where} is ignored, unless you optimise or set a bound."
            yield Notice(said, [goal.id], OBJECTIVE_IGNORED)


def _kind(item: str) -> str | None:
    found = _KIND.match(item)
    return found[1] if found else None


def _label(notes: Mapping[str, tuple[Value, ...]]) -> str:
    given = notes.get("mzn_expression_name") or notes.get("mzn_constraint_name")
    return str(given[0]) if given and isinstance(given[0], Text) else ""


def _note(place: Place) -> str:
    where = ", ".join(filter(None, [f"{place.statement.file}line {place.line}", place.indexes]))
    return f"{place.text} ({where})"


def _searched(value: Value) -> Iterator[str]:
    """The variables that search annotations name, in order."""
    if isinstance(value, Annotation) and value.name.endswith("search") and value.arguments:
        yield from _searched(value.arguments[0])
    elif type(value) is tuple:
        yield from (name for each in value for name in _searched(each))
    elif type(value) is str:
        yield value


def _is_idle(bound: Constraint, declared: Mapping[str, Declared], worked_out: set[str]) -> bool:
    """Whether it only repeats the domain that was worked out for its variable."""
    if len(bound.scope) != 1 or (name := bound.scope[0]) not in worked_out:
        return False
    domain = declared[name].domain
    return isinstance(domain, range) and all(
        bound.holds({name: end}) for end in (domain.start, domain.stop - 1)
    )


def _counted(variables: int) -> str:
    return f"{variables:,} variable{'s' * (variables != 1)}"
