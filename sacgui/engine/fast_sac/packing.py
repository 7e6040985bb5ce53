"""Prepares a network again with only its live values, where AC has left very few.

Every pass over the domains, and every copy of them, takes a word for 64 declared values.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sacgui.engine.kernel.packing import unpack
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.lowering.bundles import bundle
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import PREPARE
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.network import Network


class Packed(NamedTuple):
    p: Propagation
    numbers: Ints
    """The number that each of its values has in the whole network."""


def packed(p: Propagation, least_words: int) -> Packed | None:
    """None unless it saves so many words for each propagator, and seven words in eight.

    Below GAC, the closure may depend on the declared domains, so every constraint must be exact.
    """
    s, run = p.state, p.run
    if s.words < least_words * s.propagators or s.words <= s.variables * 8 or p.problem.inexact:
        return None
    needed = int((s.size + 63 >> 6).sum())
    if s.words - needed < max(least_words * s.propagators, 7 * needed):
        return None
    with run.phase(PREPARE):
        variables, numbers = list(run.network.variables), []
        for x, variable in enumerate(variables):
            words = p.domains[s.first_word[x] : s.first_word[x + 1]]
            used = np.flatnonzero(words)
            rows, bits = np.nonzero(unpack(words[used, None], 64))
            numbers.append(p.offsets[x] + (live := 64 * used[rows] + bits))
            if len(live) < len(domain := variable.domain):
                own = [domain[a] for a in live] if domain.symbols else domain.codes[live]
                variables[x] = replace(variable, domain=Domain(own))
    constraints, inexact = p.problem.constraints, run.inexact
    network = Network(tuple(variables), run.network.constraints)
    with suppress(InputError):
        small = Propagation(run, network, constraints, range(len(constraints)), fast_sac=True)
        run.inexact = inexact
        if not small.problem.inexact:
            with run.phase(PREPARE):
                small.kernel.schedule_everything(small.state)
                small.propagate()  # Only helpers have values to lose.
                bundle(small.state, run.control)
            return Packed(small, np.concatenate(numbers).astype(np.int32))
    return None
