"""Makes the network of a CPMpy model."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from sacgui.formats.caveats import with_caveats
from sacgui.formats.cpmpy.translation import Translation, conjuncts
from sacgui.formats.cpmpy.variables import Variables
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.limits import NESTING
from sacgui.model.literals import shorten
from sacgui.model.network import Network

_DECOMPOSED = (
    "Some global constraints are decomposed into several constraints, which may remove fewer "
    "values than the whole would: {}."
)
_REPLACED = (
    "Auxiliary variables, named aux1, aux2..., stand for expressions inside other constraints: {}. "
    "Their values count in the results."
)


def read_cpmpy(model: Any, name: str, given: Mapping[str, Any]) -> Network:
    """`given` are variables and arrays under the names that they are to have."""
    from cpmpy.transformations.get_variables import get_variables  # It is an optional extra.

    builder = NetworkBuilder(name)
    variables, note = Variables(builder), ""
    constraints = list(conjuncts(model.constraints))
    goal = [] if model.objective_ is None else [model.objective_]
    with _within(""):
        variables.declare(get_variables([*(c for c, _ in constraints), *goal]), given)
    declared = dict(variables.names)

    def post(constraint: Constraint) -> None:
        builder.add(constraint.labelled(note=note) if note else constraint)

    translation = Translation(variables, post)
    for constraint, note in constraints:  # noqa: B007 (`post` reads the note)
        with _within("the constraint", constraint):
            translation.require(constraint)
    note = ""
    for each in goal:
        with _within("the objective", each):
            builder.objectives.append(translation.objective(each, bool(model.objective_is_min)))
    for sentence, tally in (_DECOMPOSED, translation.decomposed), (_REPLACED, translation.replaced):
        builder.notices += [sentence.format(_listed(tally))] * bool(tally)
    return with_caveats(replace(builder.build(), aliases=declared))


@contextmanager
def _within(what: str, expression: Any = None) -> Iterator[None]:
    """Makes an error say where it is."""
    try:
        yield
    except InputError as error:
        place = what and f"in {what} {shorten(repr(expression), 80)}: "
        raise InputError(place + error.cause) from None
    except RecursionError:
        raise InputError(f"an expression is {NESTING}") from None


def _listed(tally: Counter[str]) -> str:
    return ", ".join(f"{number:,} {kind}" for kind, number in tally.most_common())
