"""Gives every variable a finite domain, or refuses it by name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import isinf

import numpy as np

from sacgui.formats.flatzinc.bounds import ANY, Interval, narrow
from sacgui.formats.flatzinc.declarations import Declared
from sacgui.formats.flatzinc.syntax import Set, common, size_of
from sacgui.model import limits
from sacgui.model.constraints import Constraint
from sacgui.model.domains import MAX_INTEGER, Domain
from sacgui.model.errors import InputError

_WIDE = 1000
"""More values than this are worth the search for tighter bounds."""


def give_bounds(variables: Mapping[str, Declared], constraints: Sequence[Constraint]) -> list[str]:
    """Returns the variables whose domains now depend on the constraints.

    A declared domain stays as it is, unless the network would be past a limit on values.
    """
    sizes = {name: size_of(v.domain) for name, v in variables.items() if v.domain is not None}
    fits = sum(sizes.values()) <= limits.VALUES.most
    most = limits.DOMAIN_SIZE.most if fits else _WIDE
    if not (too_large := [name for name in variables if sizes.get(name, most + 1) > most]):
        return []
    bounds = {name: _interval(variable.domain) for name, variable in variables.items()}
    possible = narrow(bounds, constraints, set(too_large))
    if possible and (wide := [n for n in too_large if bounds[n][1] - bounds[n][0] >= _WIDE]):
        tighter = dict(bounds)
        possible = narrow(tighter, constraints, None)
        bounds.update((name, tighter[name]) for name in wide)
    for name in too_large:
        variable, (low, high) = variables[name], bounds[name]
        if not possible and high - low >= _WIDE:  # No domain can then lose a solution.
            low = high = max(min(high, 0), low)
        if isinf(low) or isinf(high):
            side = "bounds" if isinf(low) and isinf(high) else "lower bound"
            side = "upper bound" if isinf(high) and not isinf(low) else side
            cause = f"{variable.note or name} has no {side}, and its constraints imply none"
            raise InputError(f"{cause}. Declare it with a range, such as var 0..100", variable.line)
        found = range(low, high + 1)
        variable.domain = found if variable.domain is None else common(variable.domain, found)
    return too_large


def check_sizes(variables: Mapping[str, Declared]) -> None:
    """Before any domain is made."""
    total = 0
    for name, variable in variables.items():
        assert variable.domain is not None
        size = size_of(variable.domain)
        total += size
        if size > limits.DOMAIN_SIZE.most:
            raise InputError(
                f"{variable.note or name} has {size:,} values, {limits.DOMAIN_SIZE}", variable.line
            )
        if total > limits.VALUES.most:
            raise InputError(f"with {name}, the network is {limits.VALUES}", variable.line)
        if max(map(abs, _interval(variable.domain))) > MAX_INTEGER:
            cause = f"{name} is past the limit of ±{MAX_INTEGER:,} on integers"
            raise InputError(cause, variable.line)


def domain_of(members: Set) -> Domain:
    if isinstance(members, range):
        return Domain(np.arange(members.start, members.stop, dtype=np.int64))
    return Domain(members)


def _interval(domain: Set | None) -> Interval:
    if domain is None:
        return ANY
    if not domain:
        return 0, 0
    return (domain[0], domain[-1]) if isinstance(domain, range) else (min(domain), max(domain))
