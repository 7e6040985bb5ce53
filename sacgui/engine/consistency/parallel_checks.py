"""Shares a long list of singleton checks among threads, each with its own copy of the domains."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from sacgui.engine.consistency.pending import Pending
from sacgui.engine.consistency.subproblems import Subproblems
from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.routines.singletons import Store
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.cores import Workers

_LEAST_VALUES = 512
"""A shorter list is not shared."""

_SLICE = 20_000_000
"""The work of each thread between two checkpoints."""


class ParallelChecks:
    def __init__(self, p: Propagation, workers: Workers) -> None:
        self._p, self._workers = p, workers
        self._states: list[State] = []

    def failing(self, checks: Subproblems, pending: Pending) -> Iterator[int]:
        """`checks.failing(pending)`, though a value may be given after later ones were checked."""
        p, count = self._p, self._workers.size
        while count > 1 and p.run.control.step_size is None:
            values = pending.live_values()
            if len(values) < _LEAST_VALUES:
                break
            pending.drop(0, p.offsets[-1])
            # A check writes words that belong to its variable, so one thread takes all its values.
            owners = p.problem.variables_of(values)
            cuts = np.searchsorted(owners, owners[len(values) * np.arange(1, count) // count])
            shares = np.split(values, cuts)
            while (left := sum(map(len, shares))) and p.run.control.step_size is None:
                p.run.trace.progress = 1 - left / len(values)
                yield from self._one_slice(checks.store, shares)
            pending.add(np.concatenate(shares))
        yield from checks.failing(pending)

    def _one_slice(self, store: Store, shares: list[Ints]) -> list[int]:
        """Check the first values of each share, and take them off it. Returns those that fail."""
        p, jobs, stores = self._p, [], [Store() for _ in shares]
        while len(self._states) < len(shares):
            self._states.append(new_state(p.state, p.domains, p.run.control))
        check = p.kernel.check_listed
        verdicts = [np.zeros(len(share), dtype=np.uint8) for share in shares]
        for state, own, share, failed in zip(self._states, stores, shares, verdicts, strict=True):
            own.share(store, Store)
            own.allocate(main=len(p.domains))
            p.kernel.load_domains(state, p.domains)
            jobs.append(partial(check, state, own, share, len(share), failed, _SLICE))
        done, failures = self._workers.run(jobs), []
        for k, state in enumerate(self._states):
            failures += shares[k][verdicts[k] > 0].tolist()
            shares[k] = shares[k][done[k] :]
            p.run.counters.singleton_checks += stores[k].checks
            p.state.revisions += state.revisions
            p.state.spent[:] += state.spent
            state.revisions = state.spent[:] = 0
        p.checkpoint()
        return failures
