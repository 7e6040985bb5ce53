"""The inner loops of building a decision diagram, a layer at a time."""

from sacgui.engine.kernel.dialect import entry, part
from sacgui.engine.kernel.routines.words import rotate, shift_down
from sacgui.engine.kernel.structs import Ints, Longs


@entry
def number_rows(
    rows: Longs, count: int, width: int, table: Ints, bits: int, kind: Longs, examples: Longs
) -> int:
    """Give equal rows the same kind, from 0 on, and list one of each. Returns how many there are.

    `table` is 2**bits zeros, which is more than `count`.
    """
    kinds = 0
    for i in range(count):
        row, key = part(rows, i * width, width), 0
        for k in range(width):
            key = (rotate(key, 29) ^ row[k]) * -7046029254386353131
        slot = shift_down(key, 64 - bits)
        while table[slot]:
            other, differs = part(rows, examples[table[slot] - 1] * width, width), 0
            for k in range(width):
                differs |= row[k] ^ other[k]
            if not differs:
                break
            slot = slot + 1 & (1 << bits) - 1
        if not table[slot]:
            examples[kinds] = i
            kinds += 1
            table[slot] = kinds
        kind[i] = table[slot] - 1
    return kinds


@entry
def list_edges(target: Longs, position: Longs, nodes: int, fan: int, edges: Longs) -> int:
    """Turn `fan` steps from each node, with -1 for no target, into edges. Returns how many.

    An edge is its source, its target, and the first and the last of a run of positions.
    """
    end = 0
    for node in range(nodes):
        for step in range(node * fan, (node + 1) * fan):
            if target[step] < 0:
                continue
            alike = end > 0 and edges[end - 4] == node and edges[end - 3] == target[step]
            if not alike or edges[end - 1] + 1 != position[step]:
                edges[end], edges[end + 1], edges[end + 2] = node, target[step], position[step]
                end += 4
            edges[end - 1] = position[step]
    return end >> 2
