"""What a person would call a constraint: by its label, its place in an array, or what it says."""

import math
from collections.abc import Sequence

from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.expressions import Term
from sacgui.model.globals import AllDifferent
from sacgui.model.literals import shorten
from sacgui.model.network import Array, Network
from sacgui.model.notation import describe, infix
from sacgui.model.slices import Slice, sliced

_LONGEST_LABEL, _LONGEST_SAID = 70, 60
_NAMED = 2
"""How many of its variables stand for a constraint that is too long to write in a sentence."""


def title_of(network: Network, index: int) -> str:
    """The title of one of the network's constraints. It fits inside a sentence."""
    source, neighbours = (
        network.current_source,
        range(len(network.constraints))[max(index - 1, 0) : index + 2],
    )
    labels = list(map(source.label, neighbours))
    # A label that a whole group shares does not tell its members apart.
    label = source.label(index) if labels.count(source.label(index)) == 1 else ""
    return title(network, network.constraints[index], label)


def in_full(network: Network, index: int) -> str:
    """The title and what the constraint says, for a list."""
    constraint = network.constraints[index]
    text, said = title_of(network, index), describe(constraint, network)
    if text.startswith(f"{_noun(constraint)} on") and not place(network, constraint.scope):
        text = said
    text += "" if text.startswith(said) else f": {said}"
    return text + (f", named {constraint.name}" if constraint.name not in text else "")


def title(network: Network, constraint: Constraint, label: str = "") -> str:
    label = shorten(label, _LONGEST_LABEL)
    # A label such as "row 3" reads as part of the sentence. Other words need quotes.
    is_name = " " not in label or (label[0].islower() and label[-1].isdigit() and len(label) < 30)
    named = label if is_name else f"“{label}”"
    if isinstance(constraint, Intension):
        return describe(constraint) + (f" ({label})" if label else "")
    if label:
        return named
    if not (where := place(network, constraint.scope)):
        if len(said := describe(constraint, network)) <= _LONGEST_SAID:
            return said
        where = first_pieces(slices_text(constraint.scope, network.arrays), _NAMED)
        return f"{_noun(constraint)} on {where}"
    plain = isinstance(constraint, AllDifferent) and constraint.terms == constraint.scope
    return where if plain and "the whole" not in where else f"{_noun(constraint)} on {where}"


def slices_text(terms: Sequence[Term], arrays: Sequence[Array]) -> list[tuple[str, int]]:
    """A list as slices and single terms, each with the number of terms that it stands for."""
    return [
        (piece.array.name + piece.subscripts(), math.prod(piece.shape))
        if isinstance(piece, Slice)
        else (infix(piece), 1)
        for piece in sliced(terms, {array.name: array for array in arrays})
    ]


def first_pieces(pieces: Sequence[tuple[str, int]], most: int) -> str:
    """Such as "x[0][], y and 12 more"."""
    texts = [text for text, _ in pieces]
    if len(pieces) > most + 1:
        texts[most:] = [f"{sum(size for _, size in pieces[most:]):,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def _noun(constraint: Constraint) -> str:
    return "the table" if isinstance(constraint, Extension) else f"the {constraint.kind} constraint"


def place(network: Network, names: Sequence[str]) -> str:
    """Such as "row 3", if the variables make up a row, a column, a box or a diagonal."""
    cells = [network.cell_of.get(name) for name in names]
    array = cells[0].array if len(cells) > 1 and cells[0] else None
    indexes = [cell.indexes for cell in cells if cell and cell.array is array]
    if not array or len(indexes) < len(names) or len(array.shape) != 2:
        return ""
    (top, bottom), (left, right) = ((min(side), max(side)) for side in zip(*indexes, strict=True))
    size = bottom - top + 1, right - left + 1
    grids = sum(len(other.shape) == 2 for other in network.arrays)
    of = f" of {array.name}" if grids > 1 else ""
    if len(indexes) == math.prod(size):
        if size == array.shape:
            return f"the whole of {array.name}"
        if size == (1, array.shape[1]):
            return f"row {top}{of}"
        if size == (array.shape[0], 1):
            return f"column {left}{of}"
        rows, columns = _span("row", top, bottom), _span("column", left, right)
        return f"the {'box' if min(size) > 1 else 'cells'} at {rows}, {columns}{of}"
    if len(indexes) == size[0] == size[1] > 2:
        for first, last, step in ((left, right, 1), (right, left, -1)):
            if all(j == first + step * (i - top) for i, j in indexes):
                ends = (f"{array.name}[{i}][{j}]" for i, j in ((top, first), (bottom, last)))
                return "the diagonal from {} to {}".format(*ends)
    return ""


def _span(noun: str, first: int, last: int) -> str:
    return f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"
