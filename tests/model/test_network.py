from itertools import product

import numpy as np
import pytest

from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.network import Network, Variable


@pytest.mark.parametrize("sizes", [(), (0,), (2, 1, 2), (2, 0, 1), (1, 2, 0)])
def test_the_first_variable_with_no_marked_value(sizes):
    variables = tuple(Variable(f"x{i}", Domain(range(size))) for i, size in enumerate(sizes))
    network = Network(variables, ())
    for marks in product([False, True], repeat=sum(sizes)):
        left = iter(marks)
        empty = [i for i, size in enumerate(sizes) if not sum(next(left) for _ in range(size))]
        assert network.first_emptied(np.array(marks, dtype=bool)) == [*empty, -1][0]


def test_the_missing_solution_of_an_unsatisfiable_run_is_refused():
    with pytest.raises(InputError, match="not None"):
        Network().is_solution(None)
