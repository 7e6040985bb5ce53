"""`decompose` as users meet it: in the API, on the command line and in the SAT solver."""

from dataclasses import replace

import pytest
from pysat.formula import CNF

import sacgui
from sacgui.cli.main import main
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ENCODINGS
from sacgui.engine.catalogue.used_options import options_text
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.model import globals as g
from sacgui.model.network import Objective
from sacgui.resources import resource
from tests.engine.encodings.formulas import clauses_of, network_of, table, table_network

SUDOKU = resource("examples/sudoku.xml")


def wide(*more):
    """40 variables of which 39 are 1: far too many tuples, and 40 solutions."""
    domains = {f"x{i}": range(2) for i in range(40)}
    return network_of(domains, g.Sum(tuple(domains), (1,) * 40, g.Condition("eq", 39)), *more)


@pytest.mark.parametrize("name", ENCODINGS)
def test_the_sudoku_is_small(name):
    assert Encoding(sacgui.load(SUDOKU), Scheme(name, decompose=True)).size.clauses < 20_000


@pytest.mark.parametrize("name", ENCODINGS)
def test_narrow_constraints_keep_their_published_clauses(name):
    network = table_network(0, 2)
    assert clauses_of(network, Scheme(name, decompose=True)) == clauses_of(network, Scheme(name))


@pytest.mark.parametrize("merge", [False, True])
def test_compact_forms_and_support_variables_share_a_formula(merge):
    odd = table(["x0", "x1", "x2"], [(0, 1, 1), (1, 0, 1), (1, 1, 0)])
    twin = g.Count(tuple(f"x{i}" for i in range(40)), (0,), g.Condition("le", 2))
    result = sacgui.solve(wide(odd, twin), "sat", all_solutions=True, decompose=True, merge=merge)
    assert result.solutions == 3


def test_the_solver_decomposes_unasked_unless_an_encoding_is_named():
    result = sacgui.solve(wide(), "sat", all_solutions=True)
    assert (result.solutions, result.used_options["decompose"]) == (40, True)
    assert "compact forms" in result.notices[-1]
    assert not sacgui.solve(table_network(0, 3), "sat").options.decompose
    with pytest.raises(sacgui.InputError, match=r"too wide to tabulate.* With --decompose"):
        sacgui.solve(wide(), "sat", encoding="k-ac")


def test_a_compact_form_may_be_false_by_itself():
    never = g.Count(tuple(f"x{i}" for i in range(40)), (0,), g.Condition("gt", 40))
    assert sacgui.solve(wide(never), "sat").status == "unsatisfiable"
    result = sacgui.enforce(wide(never), "up-direct", decompose=True)
    assert sacgui.explain(result, "x0", 1).reason.constraints == (1,)


def test_the_solver_decomposes_a_bound_on_a_wide_objective():
    builder = sacgui.NetworkBuilder()
    builder.array("x", 17, range(3))
    builder.require("x[0] != x[1]")
    network = builder.build()
    total = Objective(minimize=False, kind="sum", terms=tuple(v.name for v in network.variables))
    result = sacgui.solve(replace(network, objectives=(total,)), "sat", optimise=True)
    assert (result.objective, result.optimal) == (33, True)


def test_unit_propagation_is_exact_only_on_forms_that_reach_gac():
    domains = dict.fromkeys("abcd", range(5))
    total = g.Sum(tuple(domains), (1, 2, 3, 4), g.Condition("ge", 37))
    result = sacgui.enforce(network_of(domains, total), "up-k-ac", decompose=True)
    assert (result.exact, result.domains) == (True, sacgui.enforce(result.original, "ac").domains)
    different = network_of(domains, g.AllDifferent(tuple(domains)))
    assert not sacgui.enforce(different, "up-k-ac", decompose=True).exact


def test_the_command_writes_the_formula(tmp_path):
    path = tmp_path / "sudoku.cnf"
    assert main(["encode", str(SUDOKU), "-e", "direct", "--decompose", "-o", str(path)]) == 0
    expected = clauses_of(sacgui.load(SUDOKU), Scheme("direct", decompose=True))
    assert CNF(str(path)).clauses == expected


def test_a_stored_method_keeps_its_text_unless_it_is_set():
    assert options_text(Options(encoding="direct")) == "encoding=direct"
    assert options_text(Options(encoding="direct", decompose=True)) == "encoding=direct, decompose"
