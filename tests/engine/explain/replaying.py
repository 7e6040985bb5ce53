"""Checks a reason with naive propagation that is given only what the reason lists."""

import re

from sacgui.model.titles import title_of
from tests.engine import naive

NUMBERS = r"(?:in )?(?:-?\d+(?:\.\.-?\d+)?(?:, | or )?)+"
STATEMENT = re.compile(
    r"(?:^|, |and |so |when |that |Since |So )((?:[a-z]\d*(?:, | and )?)+) "
    r"(must be|cannot be|is not|are not|is|are|starts?(?: at)?|cannot start at) (?:already |both )?"
    rf"(at least -?\d+|at most -?\d+|between -?\d+ and -?\d+"
    rf"|-?\d+ or later|-?\d+ or earlier|{NUMBERS})"
)


def domains_less(network, removed):
    domains = {v.name: set(v.domain) for v in network.variables}
    for name, value in map(network.value_at, removed):
        domains[name].discard(value)
    return {name: frozenset(values) for name, values in domains.items()}


def suffices(reason, constraints, uses):
    network = reason.network
    tables = naive.relations(network, [network.constraints[c] for c in constraints])
    domains, test = domains_less(network, uses), getattr(naive, reason.test.replace("-", "_"))
    cases = [{**domains, x: domains[x] & {a}} for x, a in map(network.value_at, reason.removes)]
    if reason.test not in ("ac", "sac"):
        left, (x, a) = test(tables, domains), network.value_at(reason.removes[0])
        return left is None or a not in left[x]
    return all(not all(case.values()) or test(tables, case) is None for case in cases or [domains])


def check(reason):
    constraints, uses = set(reason.constraints), set(reason.uses)
    assert suffices(reason, constraints, uses), reason.lines()
    if reason.minimal:
        assert not any(suffices(reason, constraints - {c}, uses) for c in constraints)
        assert not any(suffices(reason, constraints, uses - {v}) for v in uses)
    for value in set(reason.known) - uses:
        tables = naive.relations(
            reason.network, [reason.network.constraints[c] for c in constraints]
        )
        x, a = reason.network.value_at(value)
        assert a not in naive.ac(tables, domains_less(reason.network, uses))[x]
    if reason.test in ("ac", "sac"):
        check_steps(reason)


def check_steps(reason):
    network, supposed = reason.network, []
    for number, step in enumerate(reason.steps):
        gone = [v for v, alive in enumerate(reason.alive_before(number)) if not alive]
        before, after = domains_less(network, gone), domains_less(network, [*gone, *step.removes])
        assert set(step.constraints) <= set(reason.constraints)
        tables = naive.relations(network, [network.constraints[c] for c in step.constraints])
        if step.kind == "assume":
            (x,) = (network.variables[i].name for i in step.variables)
            supposed.append(network.value_number(x, *after[x]))
        elif step.kind == "conclude":
            assert reason.steps[number - 1].kind == "contradiction"
            assert step.removes == (supposed.pop(),)
        elif step.kind == "contradiction":
            assert not all(before.values()) or naive.ac(tables, before) is None, step.text
        else:
            left = naive.ac(tables, before)
            assert step.removes and before != after
            assert left is None or all(left[x] <= after[x] for x in left), step.text
        titles = (f"In {title_of(network, c)}, " for c in step.constraints)
        check_words(step._replace(text=step.text.removeprefix(next(titles, ""))), before, after)
    assert not supposed
    last = reason.steps[-1]
    assert last.kind == "contradiction" or {*reason.removes} <= {
        value
        for step in reason.steps
        if step.depth == 0 and step.kind != "assume"
        for value in step.removes
    }


def check_words(step, before, after):
    """Whatever the sentence says that a variable is, or must be, is true of its domain."""
    text = step.text
    if step.argument:  # These parts speak of totals and of terms.
        text = re.sub(r"(no entry that|which makes|the total).*?(, so |: a)", r"\2", text)
    for names, verb, what in STATEMENT.findall(text):
        domains = before if verb.startswith(("is", "are")) and step.kind != "assume" else after
        for name in set(re.split(", | and ", names)) & domains.keys():
            negative = "not" in verb
            assert all(describes(what, value) != negative for value in domains[name]), step.text


def describes(what, value):
    numbers = [int(number) for number in re.findall(r"-?\d+", what)]
    if "least" in what or "later" in what:
        return value >= numbers[0]
    if "most" in what or "earlier" in what:
        return value <= numbers[0]
    ranges = [numbers] if "between" in what else re.findall(r"(-?\d+)\.\.(-?\d+)", what)
    return value in numbers or any(int(low) <= value <= int(high) for low, high in ranges)
