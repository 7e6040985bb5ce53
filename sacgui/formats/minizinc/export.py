"""Writes pruned domains as MiniZinc constraints, to give to any solver beside the model."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from sacgui.formats.flatzinc.declarations import ENUM_INDEXED
from sacgui.formats.minizinc.settings import identifier
from sacgui.formats.suffixes import MINIZINC_EXPORT_MARK
from sacgui.model.domains import Domain
from sacgui.model.literals import runs
from sacgui.model.network import Network

_ADVICE = (
    "% They hold for the data and the options of that run only. Use this file with its model:\n"
    "%   minizinc MODEL.mzn DATA.dzn THIS.mzn\n"
)


def pruning_constraints(network: Network) -> bytes:
    """One for each of the model's own variables that has lost a value."""
    emptied = any(not len(variable.domain) for variable in network.variables)
    stated = ["false"] if emptied else _memberships(network)
    lines = "".join(f"constraint {text};\n" for text in stated)
    return f"{MINIZINC_EXPORT_MARK}\n{_ADVICE}{lines}".encode()


def _memberships(network: Network) -> Iterator[str]:
    for variable in network.variables:
        pruned = variable.unpruned is not None and len(variable.domain) < len(variable.unpruned)
        if pruned and not variable.introduced:
            yield f"{_reference(network, variable.name)} {_within(variable.domain)}"


def _reference(network: Network, name: str) -> str:
    """A number cannot index an array over an enum, and FlatZinc does not say which those are."""
    if name not in network.cell_of:
        return identifier(name)
    array, indexes = network.cell_of[name]
    original = network.source.original if network.source else None
    if ENUM_INDEXED in array.classes.split() or (original and original.format == "FlatZinc"):
        offsets = [index - each.start for index, each in zip(indexes, array.ranges, strict=True)]
        position = int(np.ravel_multi_index(offsets, array.shape)) + 1
        return f"array1d({identifier(array.name)})[{position}]"
    return f"{identifier(array.name)}[{', '.join(map(str, indexes))}]"


def _within(domain: Domain) -> str:
    words = [identifier(symbol.name) for symbol in domain.symbols] or runs(domain.codes)
    if len(domain) == 1:
        return f"= {words[0]}"
    parts = [f"({word})" if words[1:] else word for word in words if ".." in word]
    if singles := [word for word in words if ".." not in word]:
        parts.append(f"{{{', '.join(singles)}}}")
    return f"in {' union '.join(parts)}"
