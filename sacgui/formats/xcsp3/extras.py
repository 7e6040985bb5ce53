"""What XCSP3 cannot say, kept in one versioned comment that other solvers pass over.

A file means the same without its comment, so a damaged or newer one is ignored with a notice.
"""

from __future__ import annotations

import json
import math
import re
from collections import deque
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import product

import numpy as np

from sacgui.model.constraints import Constraint, Extension
from sacgui.model.domains import STAR
from sacgui.model.errors import InputError
from sacgui.model.network import Array, Network
from sacgui.model.source.tree import Original, expanded

VERSION = 1

_OPENING = re.compile(rb"<!--\s*sacgui\s+layout\s+([0-9]{1,9})(?![0-9])")
_FARTHEST = 1e9


@dataclass
class Extras:
    """Variables, symbols and constraints go by their ids in the file."""

    positions: dict[str, tuple[float, float]] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    """The true names of variables, where XCSP3 does not allow them. Likewise the next two."""
    symbols: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    """The notes on arrays' cells."""
    order: list[str] = field(default_factory=list)
    """All the variables, if an array's cells are not next to each other."""
    places: list[int] = field(default_factory=list)
    """Each constraint's true place, if they were gathered by table to keep the file small."""
    restrictions: list[str] = field(default_factory=list)
    """Unary tables that take back what was added to a domain to make the file valid."""

    def place(self, network: Network) -> None:
        """Takes the positions of a network that has the file's names."""
        positions = rounded(network.positions)
        self.positions = {name: at for name, at in positions.items() if name in network.index}

    def comment(self) -> list[str]:
        """The comment's lines, if there is anything to say."""
        entries = [f'"{key}": {json.dumps(held)}' for key, held in asdict(self).items() if held]
        body = ",\n    ".join(entries).replace("--", "-\\u002d").replace("<", "\\u003c")
        return [f"<!-- sacgui layout {VERSION}", f"  {{{body}}}", "-->"] if entries else []


def rounded(positions: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    pairs = ((name, float(x), float(y)) for name, (x, y) in positions.items())
    return {name: (round(x, 2), round(y, 2)) for name, x, y in pairs if math.isfinite(x + y)}


def restore(network: Network, data: bytes) -> Network:
    """The network as it was saved, given the text that it was read from."""
    found = _last_comment(data)
    if found is None:
        return network
    fault = "comes from a newer version of sacgui"
    if found[0] <= VERSION:
        try:
            return _applied(Extras(**json.loads(found[1])), network)
        except (ValueError, TypeError, AttributeError, OverflowError, RecursionError, InputError):
            fault = "is damaged"
    notice = f"The comment with the layout and names {fault}, and was ignored."
    loss = f"The comment with the layout and names {fault}. A new one may take its place."
    source = replace(network.current_source, original=Original("XCSP3", data, (loss,), False))
    return replace(network, notices=(*network.notices, notice), source=source)


def stored_extras(data: bytes) -> Extras:
    """The comment of a file that `restore` found no fault with."""
    found = _last_comment(data)
    return Extras(**json.loads(found[1])) if found else Extras()


def is_layout_comment(text: str) -> bool:
    return _OPENING.match(b"<!--" + text[:200].encode()) is not None


def _last_comment(data: bytes) -> tuple[int, bytes] | None:
    """Its version and its content."""
    for opening in deque(_OPENING.finditer(data), maxlen=1):
        end = data.find(b"-->", opening.end())
        return (int(opening[1]), data[opening.end() : end]) if end >= 0 else None
    return None


def _applied(extras: Extras, network: Network) -> Network:
    texts = (extras.names, extras.symbols, extras.labels, extras.notes)
    for text in (text for mapping in texts for text in mapping.values()):
        if not text.encode():
            raise ValueError
    known = {s.name for d in {v.domain for v in network.variables} for s in d.symbols}
    if len({extras.symbols.get(name, name) for name in known}) < len(known):
        raise ValueError
    positions = {name: (float(x), float(y)) for name, (x, y) in extras.positions.items()}
    if not all(math.hypot(*place) < _FARTHEST for place in positions.values()):
        raise ValueError

    # Most files have no such comment, and reading them should not wait for these.
    from sacgui.formats.xcsp3.renaming import renamed
    from sacgui.model.source.constraint_edits import with_members

    variables = {variable.name: variable for variable in network.variables}
    for name in extras.notes.keys() & variables.keys():
        variables[name] = replace(variables[name], note=extras.notes[name])
    restrictions = set(extras.restrictions)
    changes: dict[int, Constraint | None] = {}
    for i, c in enumerate(network.constraints if restrictions or extras.labels else ()):
        if c.name in restrictions and isinstance(c, Extension) and len(c.variables) == 1:
            variable, listed = variables[c.variables[0]], c.relation.tuples[:, 0]
            keep = (
                np.isin(variable.domain.codes, listed) | (STAR in listed)
            ) == c.relation.supports
            wide = variable.domain
            variables[variable.name] = replace(variable, domain=wide.subset(keep), unpruned=wide)
            changes[i] = None
        elif c.name in extras.labels:
            changes[i] = c.labelled(name=extras.labels[c.name])
    order = extras.order if sorted(extras.order) == sorted(variables) else variables
    restored = expanded(
        network,
        with_members(network.current_source, changes),
        variables=tuple(variables[name] for name in order),
        positions={name: place for name, place in positions.items() if name in variables},
    )
    if extras.places and sorted(extras.places) == list(range(len(restored.constraints))):
        ordered = tuple(restored.constraints[i] for i in np.argsort(extras.places))
        restored = replace(restored, constraints=ordered)
    arrays = tuple(_with_starts(array, extras.names) for array in restored.arrays)
    restored = renamed(restored, extras.names, extras.symbols)
    return restored if arrays == restored.arrays else replace(restored, arrays=arrays)


def _with_starts(array: Array, names: dict[str, str]) -> Array:
    """An array whose indexes do not start at 0 is written from 0, with its cells' true names."""
    cells = zip(array.cell_names(), product(*array.ranges), strict=True) if names else ()
    for cell, indexes in cells:
        stem, _, rest = names.get(cell, "").partition("[")
        true = [int(index) for index in re.findall(r"-?[0-9]+", rest)]
        if stem == array.name and len(true) == len(indexes):
            return replace(array, starts=tuple(a - b for a, b in zip(true, indexes, strict=True)))
    return array
