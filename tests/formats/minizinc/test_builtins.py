"""Each built-in, plain, reified and half-reified, has the solutions that Gecode finds."""

from itertools import product

import pytest

import sacgui
from sacgui.formats.flatzinc.builtins import PREDICATES
from tests.formats.minizinc.gecode import gecode, needs_minizinc, solutions

pytestmark = needs_minizinc

DOMAINS = {"x": (-3, -1, 0, 2), "y": (-2, -1, 0, 1, 2), "z": (-1, 0, 1, 2, 4), "w": (1, 2)}
DOMAINS |= dict.fromkeys("abcdr", (0, 1))
ORDERS = ("eq", "ne", "le", "lt", "ge", "gt")
CALLS = [
    *(f"int_{op}({pair})" for op in ORDERS for pair in ("x, y", "1, y")),
    *(f"bool_{op}(a, b)" for op in ORDERS),
    *(f"int_lin_{op}([2, -1, 1, -1], [x, y, w, z], 0)" for op in ORDERS),
    *(f"int_lin_{op}([-1, -2], [x, y], 1)" for op in ORDERS),
    *(f"bool_lin_{op}([2, -1, 1], [a, b, c], 1)" for op in ORDERS),
    *(f"int_{op}(x, y, z)" for op in ("plus", "minus", "times", "div", "mod", "min", "max")),
    *(f"bool_{op}(a, b, c)" for op in ("and", "or", "xor")),
    "int_lin_le([1, -1], [x, y], -1)",
    "int_lin_le([1, -3], [x, y], -2)",
    "int_lin_eq([1, -1, -1], [x, y, z], 1)",
    "int_lin_eq([-2, -1, -1], [x, y, z], -1)",
    "int_lin_ne([3, 0, -1], [2, y, z], 4)",
    "bool_lin_eq([2, -1, 1], [a, b, true], z)",
    "int_abs(x, z)",
    "int_negate(x, z)",
    "bool2int(a, z)",
    "bool_not(a, b)",
    "bool_xor(a, b, true)",
    "bool_eq(a, false)",
    "bool_clause([a, b], [c, d])",
    "bool_clause([false], [a, true])",
    "bool_clause([], [a])",
    "array_bool_and([a, b, true], c)",
    "array_bool_and([a, b], false)",
    "array_bool_and([], c)",
    "array_bool_or([a, b, c], d)",
    "array_bool_or([a, false], true)",
    "array_bool_xor([a, b, c])",
    "set_in(y, {-2, 1, 7})",
    "set_in(y, 0..1)",
    "array_int_element(y, [4, -1, 0], z)",
    "array_var_int_element(z, [x, y, 1], w)",
    "array_bool_element(y, [true, false], a)",
    "array_var_bool_element(z, [a, b, true], c)",
    "array_int_maximum(z, [x, y, -1])",
    "array_int_minimum(z, [x, y, 1])",
]
# Debian's Gecode has these only under another form, which is given beside each.
POWERS = "array_int_element(i, {}, z); constraint int_lin_eq([1, -1], [i, y], 3)"
RESTATED = {
    "bool_xor(a, b)": "bool_xor(a, b, true)",
    "bool_and(a, b)": "bool_and(a, b, true)",
    "bool_or(a, b)": "bool_or(a, b, true)",
    "array_bool_and([a, b])": "array_bool_and([a, b], true)",
    "array_bool_or([a, b])": "array_bool_or([a, b], true)",
    "int_pow(2, y, z)": POWERS.format("[0, 0, 1, 2, 4]"),
    "int_pow(-1, y, z)": POWERS.format("[1, -1, 1, -1, 1]"),
    "int_pow(0, y, z)": POWERS.format("[9, 9, 1, 0, 0]"),
    "int_pow_fixed(y, 2, z)": "int_times(y, y, z)",
}
# Gecode 6.2 takes bool_clause_imp for bool_clause_reif, so only the definition judges that.
STANDARD_REIFIED = ("int_eq", "int_ne", "int_l", "bool_eq", "bool_l", "set_in")


def names_in(call):
    return sorted(set(DOMAINS) & set(call.translate(str.maketrans("()[],", "     ")).split()))


def model(call, names, solve="satisfy"):
    lines = ["var 1..5: i :: var_is_introduced;"] * ("[i, " in call)
    for name in names:
        kind = "bool" if name in "abcdr" else str(set(DOMAINS[name]))
        lines.append(f"var {kind}: {name} :: output_var;")
    return "\n".join([*lines, f"constraint {call};", f"solve {solve};"])


def extended(call, ending, truth):
    return call.replace("(", f"_{ending}(", 1)[:-1] + f", {truth})"


def satisfying(call, names):
    network = sacgui.loads(model(call, names))
    rows = product(*(DOMAINS[name] for name in names))
    return [row for row in rows if network.is_solution(dict(zip(names, row, strict=True)))]


def test_every_built_in_is_compared():
    compared = {call.partition("(")[0] for call in [*CALLS, *RESTATED]}
    assert {name for name, _ in PREDICATES if not name.startswith(("fzn", "sacgui"))} == compared


@pytest.mark.parametrize("call", [*CALLS, *RESTATED])
def test_a_built_in_has_the_solutions_of_gecode(call):
    names = names_in(call)
    expected = sorted(gecode(model(RESTATED.get(call, call), names)))
    assert solutions(sacgui.loads(model(call, names)), names) == expected
    every = list(product(*(DOMAINS[name] for name in names)))
    assert satisfying(extended(call, "reif", "false"), names) == sorted({*every} - {*expected})
    assert satisfying(extended(call, "imp", "false"), names) == every
    both = sorted([*names, "r"])
    at = both.index("r")
    for ending, allowed in (("reif", lambda r, t: r == t), ("imp", lambda r, t: r <= t)):
        rows = (
            (*row[:at], r, *row[at:])
            for row in every
            for r in (0, 1)
            if allowed(r, row in expected)
        )
        wanted, text = sorted(rows), model(extended(call, ending, "r"), both)
        assert solutions(sacgui.loads(text), both) == wanted
        if call.startswith(STANDARD_REIFIED) and (theirs := gecode(text)) is not None:
            assert sorted(theirs) == wanted


@pytest.mark.parametrize("aim", ["minimize", "maximize"])
@pytest.mark.parametrize("call", ["int_times(x, y, z)", "int_mod(x, w, z)", "int_lt(z, x)"])
def test_the_optimum_is_that_of_gecode(call, aim):
    text = model(call, names_in(call), f"{aim} z")
    best = sacgui.solve(sacgui.loads(text), optimise=True)
    assert (best.objective, best.optimal) == (gecode(text)[-1][-1], True)
