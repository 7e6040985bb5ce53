"""The rules that state one constraint again for every row, column, block, diagonal or shift."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.model.notation import infix
from sacgui.model.rules.text import constraint_text
from sacgui.model.slices import as_slice, subscript
from sacgui.model.source.axes import Axes, box_of, cells_text, free_indexes, operand, plus
from sacgui.model.source.declaring import words_in
from sacgui.model.source.items import ConstraintItem, Item, RuleItem
from sacgui.model.source.rule_edits import Preview, preview

MOST_SHOWN = 400
_MOST_TERMS = 5000
"""A larger constraint is not repeated, and an offer's members list no more variables than this."""
_MOST_PAIRED = 200
"""The pairs of a longer array take too long to count after each edit."""
_HOLE = "cell_to_move_{}_"

Moves = Mapping[int, Callable[[int], str]]
"""For some dimensions, counted from the last, what a rule writes in the place of an index."""


class Repetition(NamedTuple):
    title: str
    """It follows "The same for", as in "every row"."""
    text: str
    name: str
    """Empty where a member's formula says more than a name could, as for a shift."""
    members: Preview


def repetitions(network: Network, item: Item) -> list[Repetition]:
    """For an item that is one constraint on cells. Each rule has that constraint as a member."""
    alone = isinstance(item, RuleItem) and not item.rule.indexes and not item.changed
    if not (alone or isinstance(item, ConstraintItem)) or len(item.members) != 1:
        return []
    (c,) = item.members
    size = c.relation.tuples.size if isinstance(c, Extension) else len(c.scope)
    if size > _MOST_TERMS or network.cell_of.keys().isdisjoint(c.scope):
        return []
    found: dict[object, Repetition] = {}
    most = max(2, min(MOST_SHOWN, _MOST_TERMS // len(c.scope)))
    for title, text, name in _Pattern(network, item).rules():
        try:
            members = preview(network, text, name, most=most)
        except InputError:  # It would meet an undefined cell, or pass a limit.
            continue
        if members.total > 1:
            key = members.total, frozenset(member.scope for member in members.constraints)
            found.setdefault(key, Repetition(title, text, name, members))
    return list(found.values())


class _Pattern:
    """The cells of the first array move, and those of arrays of its shape. The rest stays."""

    def __init__(self, network: Network, item: Item) -> None:
        self._network, (c,) = network, item.members
        cells = [(name, network.cell_of[name]) for name in c.scope if name in network.cell_of]
        self._axes = Axes(network, cells[0][1].array)
        self._moving = {name: at for name, at in cells if at.array.ranges == self._axes.ranges}
        self._cells = [cell.indexes for cell in self._moving.values()]
        self._box = box_of(self._cells)
        self._i, self._j, *self._outer_indexes = islice(free_indexes(network), len(self._box) + 2)
        self._outer_moves: Moves = {}
        typed = item.rule.text if isinstance(item, RuleItem) else ""
        self._with_cells = self._text_with_holes(c)
        self._around_list = self._text_around_list(c, typed)

    def rules(self) -> Iterator[tuple[str, str, str]]:
        """The title, the text and the name of each, the likeliest first.

        An array of three dimensions or more is drawn as several grids.
        """
        self._outer_moves = {}
        yield from self._within_grid()
        outer = range(-len(self._box), -2)
        if not outer or any(len(self._box[axis]) > 1 for axis in outer):
            return
        indexes = dict(zip(outer, self._outer_indexes, strict=False))
        self._outer_moves = {a: self._by_shifts(a, index)[0] for a, index in indexes.items()}
        loops = ", ".join(f"{index} in {self._axes.whole(a)}" for a, index in indexes.items())
        grid = "grid " + ", ".join(f"{{{index}}}" for index in indexes.values())
        for title, text, name in islice(self._within_grid(), 1):
            yield f"{title} of every grid", f"{text}, {loops}", name and f"{name} of {grid}"
        yield "every grid", f"{self._moved({})} for {loops}", grid

    def _within_grid(self) -> Iterator[tuple[str, str, str]]:
        axes, box, i, j = self._axes, self._box, self._i, self._j
        dimensions = (-2, -1) if len(box) > 1 else (-1,)
        if len(box) > 1:
            for noun, axis, index in (("row", -2, i), ("column", -1, j)):
                if len(box[axis]) == 1:
                    text = self._moved({axis: self._by_shifts(axis, index)[0]})
                    loop = f"{index} in {axes.whole(axis)}"
                    yield f"every {noun}", f"{text} for {loop}", f"{noun} {{{index}}}"
            yield from self._diagonals()
        loose = [axis for axis in dimensions if box[axis] != axes.ranges[axis]]
        if not loose:
            return
        indexes = dict(zip(loose, (i, j), strict=False))
        where = ", ".join(f"{{{index}}}" for index in indexes.values())
        if all(len(box[axis]) > 1 for axis in dimensions) and all(map(self._tiles, loose)):
            yield "every block", self._rule(indexes, self._by_blocks), f"block {where}"
        noun = "cell" if len(self._cells) == 1 else "shift"
        yield f"every {noun}", self._rule(indexes, self._by_shifts), ""
        if len(box) == 1 and len(set(self._cells)) == 2 and len(axes.ranges[0]) <= _MOST_PAIRED:
            text = self._listed({-1: lambda at: i if at == box[0].start else j})
            loops = f"{i} in {axes.whole(0)}, {j} in {i}+1..{axes.last(0)}"
            yield "every pair", f"{text} for {loops}", ""

    def _rule(
        self, indexes: Mapping[int, str], by: Callable[[int, str], tuple[Callable[[int], str], str]]
    ) -> str:
        ways = {axis: by(axis, index) for axis, index in indexes.items()}
        loops = ", ".join(f"{indexes[axis]} in {values}" for axis, (_, values) in ways.items())
        return f"{self._moved({axis: way[0] for axis, way in ways.items()})} for {loops}"

    def _by_shifts(self, axis: int, index: str) -> tuple[Callable[[int], str], str]:
        span = self._box[axis]
        return lambda at: plus(index, at - span.start), self._axes.whole(axis, len(span) - 1)

    def _tiles(self, axis: int) -> bool:
        span, whole = self._box[axis], self._axes.ranges[axis]
        return len(whole) % len(span) == (span.start - whole.start) % len(span) == 0

    def _by_blocks(self, axis: int, index: str) -> tuple[Callable[[int], str], str]:
        """A block's side is a parameter if the array's size uses one of that value, as `k*k`."""
        span, first, size = self._box[axis], self._axes.ranges[axis].start, self._axes.sizes[axis]
        parameters = self._network.parameters
        named = (name for name in sorted(words_in(size)) if parameters.get(name) == len(span))
        side = next(named, str(len(span)))
        corner = f"{side}*{index}"

        def move(at: int) -> str:
            if at == span[-1] and side in parameters and self._is_slice():
                return plus(f"{corner}+{side}", first - 1)
            return plus(corner, first + at - span.start)

        blocks = f"{operand(size)}/{side}"
        if size.isdigit() or size.replace(" ", "") == f"{side}*{side}":
            blocks = str(int(size) // len(span)) if size.isdigit() else side
        return move, f"0..{plus(blocks, -1)}"

    def _diagonals(self) -> Iterator[tuple[str, str, str]]:
        """They differ in length, so the cells must be one list of the constraint."""
        axes, d, i = self._axes, self._i, self._j
        slope, first = axes.slope(self._cells), enumerate(self._cells[0][:-2], -len(self._box))
        outer = [self._outer_moves.get(axis, str)(at) for axis, at in first]
        if not slope or not self._around_list:
            return
        before, after = self._around_list
        top, left = axes.ranges[-2].start, axes.ranges[-1].start
        if axes.long_diagonal(self._cells, i):
            column = f"if({d} = 0, {plus(i, left - top)}, {axes.last(-1, -top)}-{i})"
            cells = f"[{axes.cell([*outer, i, column])} for {i} in {axes.whole(-2)}]"
            yield "both diagonals", f"{before}{cells}{after} for {d} in 0..1", f"diagonal {{{d}}}"
        if slope > 0:  # The index is the column less the row, or else their sum.
            column, low = f"{i}+{d}", _sum(str(left + 1), axes.last(-2), "-")
            high = axes.last(-1, top + 1)
        else:
            column, low = f"{d}-{i}", str(top + left + 1)
            high = _sum(axes.last(-2), axes.last(-1, 1), "+")
        inside = f"{column} >= {left} and {column} <= {axes.last(-1)}"
        cells = f"[{axes.cell([*outer, i, column])} for {i} in {axes.whole(-2)} where {inside}]"
        arrow, noun = ("↘", "diagonal") if slope > 0 else ("↙", "antidiagonal")
        text = f"{before}{cells}{after} for {d} in {low}..{high}"
        yield f"every diagonal {arrow}", text, f"{noun} {{{d}}}"

    def _is_slice(self) -> bool:
        array = self._axes.array
        return bool(self._around_list and as_slice(list(self._moving), {array.name: array}))

    def _moved(self, moves: Moves) -> str:
        moves = {**self._outer_moves, **moves}
        if not self._around_list or not self._is_slice():
            return self._listed(moves)
        subscripts = []
        for axis, span in enumerate(self._box, -len(self._box)):
            if move := moves.get(axis):
                subscripts.append("..".join(dict.fromkeys((move(span[0]), move(span[-1])))))
            else:
                subscripts.append(subscript(span, self._axes.ranges[axis]))
        return self._axes.cell(subscripts).join(self._around_list)

    def _listed(self, moves: Moves) -> str:
        text, cells = self._with_cells, []
        for array, indexes in self._moving.values():
            moved = (moves.get(axis, str)(at) for axis, at in enumerate(indexes, -len(indexes)))
            cells.append(infix(array.name) + "".join(f"[{each}]" for each in moved))
        if self._around_list:
            return f"[{', '.join(cells)}]".join(self._around_list)
        for number, cell in enumerate(cells):
            text = text.replace(_HOLE.format(number), cell)
        return text

    def _text_with_holes(self, c: Constraint) -> str:
        holes = {name: _HOLE.format(number) for number, name in enumerate(self._moving)}
        names = {hole: name for name, hole in holes.items()}
        return constraint_text(c.renamed(holes), lambda n: self._network.domain(names.get(n, n)))

    def _text_around_list(self, c: Constraint, typed: str) -> tuple[str, str] | None:
        """What stands before and after the cells, if they occur only as one list of one array.

        The text that was typed comes first, since it may use parameters.
        """
        arrays = {cell.array.name for cell in self._moving.values()}
        if len(arrays) > 1 or len(self._cells) < 2 or isinstance(c, Intension):
            return None
        parts = typed.split(cells_text(self._network, list(self._moving)))
        if len(parts) == 2 and arrays.isdisjoint(words_in(" ".join(parts))):
            return parts[0], parts[1]
        listed = re.escape(", ".join(map(_HOLE.format, range(len(self._cells)))))
        parts = re.split(rf"\[{listed}\]|(?<=\w\(){listed}", self._with_cells)
        alone = len(parts) == 2 and _HOLE.partition("{")[0] not in "".join(parts)
        return (parts[0], parts[1]) if alone else None


def _sum(left: str, right: str, sign: str) -> str:
    if right.isdigit():
        return plus(left, int(sign + right))
    return f"{left}{sign}{operand(right) if sign == '-' else right}"
