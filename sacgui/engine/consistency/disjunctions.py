"""DC, CC, EDC and ECC (Bessiere and Debruyne, 2008, section 5).

Each disjunct gets a 0/1 selector that implies it. While the selector is free the disjunct prunes
nothing, and AC takes away the selector's 1 once the disjunct is disentailed. Assuming the 1 adds
the disjunct to the network. In a disjunction over a whole domain, the values are the selectors.
"""

from dataclasses import dataclass

import numpy as np

from sacgui.engine.lowering.naming import constraint_label
from sacgui.engine.propagation.steps import Propagation, effective_constraints
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.trace import Cause
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import Call, Term, call
from sacgui.model.network import Network, Variable
from sacgui.model.notation import infix


@dataclass
class Disjunction:
    constraint: int
    """Its index in the network, or -1 for one that the expansion adds."""
    disjuncts: dict[int, Term]
    """By the value that selects each."""
    guards: dict[int, int]
    """For each selector's 1, the constraint that ties it to its disjunct. Empty over a domain."""


def dc(run: Run) -> bool:
    return _enforce(run, extended=False, constructive=False)


def cc(run: Run) -> bool:
    return _enforce(run, extended=False, constructive=True)


def edc(run: Run) -> bool:
    return _enforce(run, extended=True, constructive=False)


def ecc(run: Run) -> bool:
    return _enforce(run, extended=True, constructive=True)


def _enforce(run: Run, extended: bool, constructive: bool) -> bool:
    with run.phase(PREPARE):
        p, disjunctions = _with_selectors(run)
    if not p.establish():
        run.details["removed_disjuncts"] = []
        return False
    try:
        with run.phase("Checking disjuncts"):
            before = None
            while before is None or (before != p.domains).any():
                before = p.domains.copy()
                for done, disjunction in enumerate(disjunctions):
                    run.trace.progress = done / len(disjunctions)
                    if not _revise(p, disjunction, extended, constructive):
                        return False
        return True
    finally:
        p.leave_subproblems()
        _report(p, disjunctions)


def _revise(p: Propagation, disjunction: Disjunction, extended: bool, constructive: bool) -> bool:
    live = list(filter(p.alive, disjunction.disjuncts))
    p.checkpoint()
    if len(live) > 1 and (extended or (constructive and disjunction.guards)):
        survivors, failed = np.zeros_like(p.domains), []
        for value in live:
            mark = p.state.top
            if extended:
                consistent = p.assume(value)
            else:
                with p.only(disjunction.guards[value]):
                    consistent = p.assume(value)
            if consistent:
                survivors |= p.domains
            else:
                failed.append(value)
            p.leave(mark)
        if failed and not p.remove(failed):
            return False
        if constructive and len(failed) < len(live):
            to_remove = p.problem.values(p.domains & ~survivors)
            to_remove = to_remove[to_remove < p.run.network.value_count]
            cause, by = Cause.DISJUNCTION, disjunction.constraint
            if not disjunction.guards:
                cause, by = Cause.ONE_AC, p.problem.variable_of(live[0])
            if len(to_remove) and not p.remove(to_remove, cause, by):
                return False
        live = list(filter(p.alive, live))
    if len(live) == 1 and disjunction.guards and p.alive(live[0] - 1):
        return p.remove([live[0] - 1])  # The last disjunct becomes an ordinary constraint.
    return bool(live)


def _with_selectors(run: Run) -> tuple[Propagation, list[Disjunction]]:
    network, boolean = run.network, Domain([0, 1])
    selectors: list[Variable] = []
    constraints: dict[int, tuple[Constraint | None, int]] = {}
    disjunctions = []
    for index, constraint in enumerate(effective_constraints(network, run.options)):
        term = constraint.expression if isinstance(constraint, Intension) else None
        if run.options.expand or not (isinstance(term, Call) and term.op == "or" and constraint):
            constraints[len(constraints)] = constraint, index
        elif values := _whole_domain(network, term):
            disjunctions.append(Disjunction(index, values, {}))
        else:
            disjunctions.append(Disjunction(index, {}, {}))
            for part in term.args:
                chosen = network.value_count + 2 * len(selectors) + 1
                selectors.append(Variable(f"disjunct {len(selectors) + 1}", boolean))
                disjunctions[-1].disjuncts[chosen] = part
                disjunctions[-1].guards[chosen] = len(constraints)
                guarded = Intension.of(call("imp", selectors[-1].name, part), line=constraint.line)
                constraints[len(constraints)] = guarded, index
        run.checkpoint()
    for variable, first in zip(network.variables, network.offsets.tolist(), strict=False):
        if run.options.expand:
            values = {n: call("eq", variable.name, a) for n, a in enumerate(variable.domain, first)}
            disjunctions.append(Disjunction(-1, values, {}))
            run.checkpoint()
    origins = [origin for _, origin in constraints.values()]
    p = Propagation(
        run,
        network=Network(network.variables + tuple(selectors)),
        constraints=[constraint for constraint, _ in constraints.values()],
        origins=origins,
    )
    run.inexact = [network.constraints[i] for i in sorted({origins[k] for k in p.problem.inexact})]
    return p, disjunctions


def _whole_domain(network: Network, term: Call) -> dict[int, Term] | None:
    """The disjuncts by value, if they are x = a for each value a of one variable."""
    found: dict[int, Term] = {}
    names = set()
    for part in term.args:
        match part:
            case Call("eq", (str(x), int(a)) | (int(a), str(x))) if a in network.domain(x):
                found[network.value_number(x, a)] = part
                names.add(x)
            case _:
                return None
    return found if len(names) == 1 and len(found) == len(network.domain(*names)) else None


def _report(p: Propagation, disjunctions: list[Disjunction]) -> None:
    """List the removed disjuncts, and take them out of the pruned network's constraints."""
    run, alive = p.run, p.problem.alive(p.domains)
    constraints, removed = list(run.constraints), []
    for d in disjunctions:
        kept = tuple(part for value, part in d.disjuncts.items() if alive[value])
        if len(kept) == len(d.disjuncts):
            continue
        source = constraint_label(run.network, d.constraint) if d.constraint >= 0 else "expansion"
        gone = (part for value, part in d.disjuncts.items() if not alive[value])
        removed += [{"constraint": source, "disjunct": infix(part)} for part in gone]
        if d.constraint >= 0 and kept:
            rest = Call("or", kept) if kept[1:] else kept[0]
            constraints[d.constraint] = constraints[d.constraint].restated(rest)
    run.constraints = tuple(constraints)
    run.details["removed_disjuncts"] = removed
