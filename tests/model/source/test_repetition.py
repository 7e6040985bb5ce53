"""The rules that repeat a constraint, against the sets of cells that their titles name."""

from dataclasses import replace
from itertools import combinations, product

import pytest

from sacgui.model.domains import Domain
from sacgui.model.network import Array, Network, Variable
from sacgui.model.notation import describe
from sacgui.model.source.array_edits import add_array
from sacgui.model.source.axes import cells_text, plus
from sacgui.model.source.parameter_edits import set_parameters
from sacgui.model.source.repetition import repetitions
from sacgui.model.source.rule_edits import add_rule, replace_rule


def grid(*sizes, **parameters):
    return add_array(set_parameters(Network(), parameters), "x", sizes, "1..9")


def offers(network, line):
    network = add_rule(network, line)
    found = repetitions(network, network.current_source.items[-1])
    for each in found:
        assert any(member.says(network.constraints[-1]) for member in each.members.constraints)
    return {each.title: each for each in found}


def names(cells):
    return tuple("x" + "".join(f"[{i}]" for i in cell) for cell in cells)


@pytest.mark.parametrize(("height", "width", "first"), [(4, 4, 0), (4, 6, 0), (3, 3, 1), (6, 2, 1)])
def test_every_offer_has_the_members_that_it_names(height, width, first):
    array = Array("x", (height, width), starts=(first, first) * first)
    variables = tuple(Variable(name, Domain(range(30))) for name in array.cell_names())
    network, (rows, columns) = Network(variables, arrays=(array,)), array.ranges
    cells = list(product(rows, columns))

    def check(title, sets):
        sets = [names(each) for each in sets]
        for chosen in (sets[0], sets[len(sets) // 2]):
            offer = offers(network, f"allDifferent({cells_text(network, chosen)})")[title]
            assert [member.scope for member in offer.members.constraints] == sets

    def by(key):
        sets = ([c for c in cells if key(*c) == k] for k in sorted({key(*c) for c in cells}))
        return [each for each in sets if each[1:]]

    check("every row", by(lambda i, j: i))
    check("every column", by(lambda i, j: j))
    check("every diagonal ↘", by(lambda i, j: j - i))
    check("every diagonal ↙", by(lambda i, j: j + i))
    corners = product(rows[:-1], columns[:-1])
    check("every shift", [list(product((i, i + 1), (j, j + 1))) for i, j in corners])
    if height % 2 == 0:
        check("every block", by(lambda i, j: ((i - first) // 2, (j - first) // 2)))
    if height == width:
        check(
            "both diagonals",
            [zip(rows, columns, strict=True), zip(rows, columns[::-1], strict=True)],
        )


def test_rules_use_the_parameters_of_the_array_and_of_the_constraint():
    network = grid("k*k", "k*k", k=2)
    offer = offers(network, "sum(x[1][]) = 5*k")["every row"]
    assert (offer.text, offer.name) == ("sum(x[i][]) = 5*k for i in 0..k*k-1", "row {i}")
    pair = offers(network, "sum([x[0][0], x[0][1]]) > k")["every row"]
    assert pair.text == "sum([x[i][0], x[i][1]]) > k for i in 0..k*k-1"
    block = offers(network, "allDifferent(x[2..3][0..1])")["every block"]
    network = replace_rule(add_rule(network, "x[0][0] = 1"), 0, block.text, block.name)
    larger = set_parameters(network, {"k": 3})
    assert larger.constraints[-1].scope == names(product((6, 7, 8), repeat=2))
    assert larger.current_source.label(5) == "block 1, 2"


def test_a_relation_moves_with_the_arrays_of_its_shape_and_leaves_other_variables():
    network = add_array(add_array(grid("n", n=4), "d", ["n"], "1..2"), "i", [], "0..20")
    found = offers(network, "x[1] + d[1] <= x[2] + i")
    assert found["every shift"].text == "x[j] + d[j] <= x[j+1] + i for j in 0..n-2"
    pairs = offers(network, "x[3] != x[1]")["every pair"].members.constraints
    assert list(map(describe, pairs)) == [f"x[{b}] != x[{a}]" for a, b in combinations(range(4), 2)]


def test_a_table_keeps_its_tuples():
    found = offers(grid(2, 4), "table([x[0][0], x[1][2]], [(1, 2), (3, 4)])")
    assert found["every shift"].members.constraints[1].scope == ("x[0][1]", "x[1][3]")


def test_nothing_is_offered_that_could_not_be_made():
    assert not offers(grid(2, 2), "allDifferent(x[][])")
    assert not offers(grid(2, 2), "allDifferent(x[i][]) for i in 0..1")
    holed = grid(2, 2)
    holed = replace(holed, variables=holed.variables[:-1], source=None)
    assert not offers(holed, "x[0][0] < x[0][1]")


def test_a_number_is_added_as_one_would_write_it():
    sums = [("4", -1), ("n", -1), ("n + 1", -1), ("2*-1", 3), ("-3", 1), ("i", 0)]
    assert [plus(*each) for each in sums] == ["3", "n-1", "n", "2*-1+3", "-2", "i"]


@pytest.mark.parametrize("sizes", [(2, 3, 3), (2, 2, 3, 3)])
def test_a_constraint_is_repeated_in_every_grid(sizes):
    network, grids = grid(*sizes), list(product(*map(range, sizes[:-2])))

    def scopes(title, cells):
        line = f"allDifferent({cells_text(network, names(grids[1] + cell for cell in cells))})"
        return sorted(member.scope for member in offers(network, line)[title].members.constraints)

    def in_every_grid(*sets):
        return sorted(names(outer + cell for cell in cells) for outer in grids for cells in sets)

    rows = [[(i, j) for j in range(3)] for i in range(3)]
    diagonals = [(0, 0), (1, 1), (2, 2)], [(0, 2), (1, 1), (2, 0)]
    assert scopes("every grid", rows[1]) == in_every_grid(rows[1])
    assert scopes("every row of every grid", rows[1]) == in_every_grid(*rows)
    assert scopes("both diagonals of every grid", diagonals[0]) == in_every_grid(*diagonals)
