"""The clauses that keep a permutation to one cycle. Its root is the first node that is in it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import repeat

from sacgui.engine.encodings.compact.formula import FALSE, TRUE, Formula
from sacgui.engine.encodings.compact.numbers import negated

Arcs = Sequence[dict[int, int]]
"""For each node, the literal of each other node that may follow it."""


def one_cycle(f: Formula, arcs: Arcs, inside: Sequence[int], required: bool) -> int:
    """A literal for: all the nodes that are `inside` are on the root's cycle, and there is one."""
    roots, some = [], FALSE
    for node in inside:
        roots.append(f.all_of([node, -some]))
        some = f.any_of([some, node])
    if required and len(arcs) * sum(map(len, arcs)) > f.limits.walk_steps:
        _require_numbering(f, arcs, inside, roots)
        return some
    return f.all_of([some, _all_visited(f, arcs, inside, roots)])


def _all_visited(f: Formula, arcs: Arcs, inside: Sequence[int], roots: Sequence[int]) -> int:
    """Walks from the root, with a literal for each node at each step."""
    here, visits = dict(enumerate(roots)), [[root] for root in roots]
    for _ in arcs[1:]:
        steps = defaultdict[int, list[int]](list)
        for node, present in here.items():
            for following, arc in arcs[node].items():
                steps[following].append(f.all_of([present, arc]))
        here = {node: at for node, ways in steps.items() if (at := f.any_of(ways)) != FALSE}
        for node, present in here.items():
            visits[node].append(present)
    return f.all_of(f.any_of([-node, *times]) for node, times in zip(inside, visits, strict=True))


def _require_numbering(f: Formula, arcs: Arcs, inside: Sequence[int], roots: Sequence[int]) -> None:
    """The root is number 0, and any other node of a cycle is one more than the node before it."""
    numbers = [f.several(len(arcs).bit_length()) for _ in arcs]
    for node, bits in enumerate(numbers):
        for zero in (roots[node], -inside[node]):
            f.add_each(repeat(-zero), negated(bits))
        carry, next_bits = TRUE, []
        for bit in bits:
            next_bits.append(f.differ(bit, carry))
            carry = f.all_of([bit, carry])
        for following, arc in arcs[node].items():
            for a, b in ((next_bits, numbers[following]), (numbers[following], next_bits)):
                f.add_each(repeat(-arc), repeat(roots[following]), negated(a), b)
