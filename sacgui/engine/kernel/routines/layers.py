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


@entry
def greatest_node(edges: Longs, count: int) -> int:
    most = 0
    for e in range(count):
        most = max(most, edges[4 * e], edges[4 * e + 1])
    return most


@entry
def number_nodes(edges: Longs, ends: Longs, layers: int, numbers: Ints, degrees: Ints) -> int:
    """Number the nodes of all the layers in one series, and count each one's edges.

    The root is 0, and so is every target in the last layer. `numbers` and `degrees` are zeros.
    Returns how many nodes there are.
    """
    nodes = above = start = 0
    numbers[0] = 1
    for depth in range(layers):
        # The nodes at this depth are the targets of one layer and the sources of the next.
        most = 0
        for e in range(above, ends[depth]):
            node = edges[4 * e + (e < start)]
            numbers[node], most = 1, max(most, node)
        for node in range(most + 1):
            if numbers[node]:
                numbers[node] = nodes
                nodes += 1
        for e in range(above, ends[depth]):
            edges[4 * e + (e < start)] = numbers[edges[4 * e + (e < start)]]
            degrees[edges[4 * e]] += e >= start
        for node in range(most + 1):
            numbers[node] = 0
        above, start = start, ends[depth]
    for e in range(above, start):
        edges[4 * e + 1] = 0
    return nodes


@entry
def sort_edges(edges: Longs, count: int, nodes: int, first_edge: Ints, columns: Ints) -> None:
    """List the targets, then the first and then the last positions, by source.

    `first_edge` comes with each node's number of edges.
    """
    for node in range(nodes):
        first_edge[node + 1] += first_edge[node]
    for e in range(count - 1, -1, -1):
        first_edge[edges[4 * e]] -= 1
        for k in range(3):
            columns[k * count + first_edge[edges[4 * e]]] = edges[4 * e + 1 + k]
