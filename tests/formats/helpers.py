"""Small files, and their meaning by brute force."""

from dataclasses import replace
from itertools import product

import pytest

from sacgui.formats.files import loads
from sacgui.model.errors import InputError
from tests.engine import naive

VARIABLES = '<array id="x" size="[4]"> 0..3 </array> <var id="n"> 0..3 </var>'


def xcsp3(constraints, variables=VARIABLES, rest=""):
    """A file with its variables on line 2 and its constraints from line 3."""
    return (
        f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
        f"<constraints>{constraints}</constraints>{rest}\n</instance>"
    )


def without_source(network):
    """As if built in code, so that saving makes every element afresh."""
    return replace(network, source=None)


def assignments(network):
    return product(*(variable.domain for variable in network.variables))


def solutions(network):
    """Each is a tuple of values, in the order of `assignments`."""
    return [tuple(solution.values()) for solution in naive.solutions(network)]


def refusal(text, **options):
    with pytest.raises(InputError) as caught:
        loads(text, **options)
    return caught.value
