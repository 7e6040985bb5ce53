"""Solves a network by handing its encoding to a SAT solver."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from time import thread_time

import numpy as np
from pysat.solvers import Minisat22

from sacgui.engine.encodings.clauses import split
from sacgui.engine.encodings.coverage import likeness
from sacgui.engine.encodings.decomposition import Forms, changes_anything
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import Assignment
from sacgui.engine.runtime.solutions import Aim, Improvement, Score
from sacgui.engine.runtime.trace import Counters, Trace
from sacgui.engine.search.objective import Goal, extended
from sacgui.model.constraints import Extension
from sacgui.model.domains import plain
from sacgui.model.errors import InputError, SacguiError, TooLargeError
from sacgui.model.network import Network

MOST_LITERALS, MOST_TUPLES = 10_000_000, 2**24
"""A formula is huge if it has more literals, or if more tuples must be tried to make it."""

_POLL_SECONDS = 0.02


def sat(run: Run, aim: Aim) -> None:
    """Decisions count as nodes, and conflicts as failures. Each better bound is encoded anew.

    The solver is MiniSat because it looks for an interruption at every decision. In python-sat,
    Glucose looks only when it restarts, which can be seconds apart, and CaDiCaL never does.
    """
    run.details.update(encoding=Scheme.of(run.options).tag, sat_solver="MiniSat 2.2", conflicts=0)
    goal, network = Goal(run.network) if aim is Aim.BEST else None, run.network
    made = Forms()
    while (score := _solve(run, network, aim, goal, made)) is not None:
        assert goal
        network = extended(run.network, goal.better_than(score))


def _solve(run: Run, network: Network, aim: Aim, goal: Goal | None, made: Forms) -> Score | None:
    """When optimising, it ends at the first solution, and returns its objective."""
    solutions, before = run.trace.solutions, replace(run.counters)
    with Minisat22() as solver, ThreadPoolExecutor(1, "sat-solver") as thread:
        with run.phase(PREPARE):
            _load(solver, _encoding(run, network, made), run)
            if run.preprocessed:
                solver.append_formula([[-1 - value] for value in run.trace.log["value"].tolist()])
        run.inexact = []
        with run.phase("SAT solver"):
            while _search(solver, thread, run, before):
                model = np.array(solver.get_model()[: network.value_count], dtype=np.int32)
                true = model[model > 0]
                solution = _decode(network, true.tolist())
                if goal is None:
                    run.counters.solutions += 1
                    solutions.add(true - 1, -1)
                    if aim is Aim.FIRST:
                        break
                    if solutions.batch_is_due:
                        with run.untimed():
                            solutions.check_waiting()
                elif (score := goal.score(solution)) is not None:
                    run.counters.solutions += 1
                    solutions.improve(true - 1, Improvement(score, run.seconds, -1))
                    return score
                solver.add_clause((-true).tolist())
    return None


def _encoding(run: Run, network: Network, made: Forms) -> Encoding:
    """Where the user has chosen no encoding, one that is huge or refused is decomposed."""
    options = run.options
    chosen = options.encoding or options.k is not None or options.decompose
    if not chosen and changes_anything(network, Scheme()):
        with suppress(InputError, TooLargeError):
            if _tuples(network, run.control) <= MOST_TUPLES:
                encoding = Encoding.of(network, options, run.control)
                if encoding.estimate.literals <= MOST_LITERALS:
                    return encoding
        run.options = replace(options, decompose=True)
        run.notices.append(
            "The published encoding would be huge, so wide constraints were given compact forms, "
            "as with --decompose. To keep the published clauses, name the encoding: -e k-ac."
        )
    encoding = Encoding.of(network, run.options, run.control, made)
    # The next bound on the objective needs every form again, but that of this bound.
    made.pop(likeness(network, network.constraints[-1]) if network.constraints else None, None)
    return encoding


def _tuples(network: Network, control: Control) -> int:
    """How many tuples tabulating would try. A table of supports lists its own."""
    distinct = {}
    for c in network.constraints:
        control.checkpoint()
        if not (isinstance(c, Extension) and c.relation.supports):
            distinct[likeness(network, c)] = math.prod(len(network.domain(x)) for x in c.scope)
    return sum(distinct.values())


def _load(solver: Minisat22, encoding: Encoding, run: Run) -> None:
    encoding.check_size()
    size = encoding.estimate
    # MiniSat's arrays grow by copying, and it aborts the process when an allocation fails.
    needed = 10 * size.literals + 48 * size.clauses + 160 * size.variables
    encoding.require_memory(needed)
    loaded = 0
    for block in encoding.blocks():
        solver.append_formula(split(block))
        loaded += len(block)
        run.trace.progress = min(1.0, loaded / (size.literals + size.clauses))


def _search(solver: Minisat22, thread: ThreadPoolExecutor, run: Run, before: Counters) -> bool:
    """Whether there is a model. The solver works on its own thread while this one watches."""
    answer = None
    while answer is None:
        run.checkpoint()
        solver.clear_interrupt()
        search = thread.submit(_timed_search, solver, run.trace)
        try:
            while not wait([search], _POLL_SECONDS).done:
                _count(solver, run, before)
                if run.control.paused:
                    break
                run.checkpoint()
        finally:
            solver.interrupt()
            answer = search.result()
            _count(solver, run, before)
    return bool(answer)


def _timed_search(solver: Minisat22, trace: Trace) -> bool | None:
    """None if it was interrupted."""
    began = thread_time()
    answer: bool | None = solver.solve_limited(expect_interrupt=True)
    trace.sat_cpu_seconds = (trace.sat_cpu_seconds or 0.0) + thread_time() - began
    return answer


def _count(solver: Minisat22, run: Run, before: Counters) -> None:
    statistics = solver.accum_stats()
    run.counters.nodes = before.nodes + statistics["decisions"]
    run.counters.failures = run.details["conflicts"] = before.failures + statistics["conflicts"]


def _decode(network: Network, true: list[int]) -> Assignment:
    pairs = [network.value_at(variable - 1) for variable in true]
    if len(pairs) != len(network.variables) or not network.is_solution(dict(pairs)):
        raise SacguiError("the SAT solver's model is not a solution; this is a fault in sacgui")
    return {name: plain(value) for name, value in pairs}
