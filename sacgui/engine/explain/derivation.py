"""Turns the premises of a reason into its argument, one step for each sentence.

The constraints are applied one at a time, in a sequence with nothing to spare. A backward pass
keeps only the removals that a later step needs, and a forward pass puts those into words.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from sacgui.engine.explain.claims import Claim, Fails, Removes
from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.explain.oracle import Masks, Oracle
from sacgui.engine.explain.reasons import Inference
from sacgui.engine.explain.wording.sentences import Narrator
from sacgui.engine.kernel.structs import Longs
from sacgui.model.constraints import Extension, Intension
from sacgui.model.globals import AllDifferent, Ordered

_MOST_STEPS = 100
"""A longer propagation, as when two bounds push each other along, is told in one sentence."""


class _Event(NamedTuple):
    step: int
    """A constraint that is applied, or the complement `~v` of a value that is refuted."""
    before: Longs
    removed: Masks
    """Empty for the constraint that fails."""
    inner: Sequence["_Event"] = ()
    """For a refuted value, what follows from supposing it."""


class _TooLongError(Exception):
    pass


def derive(
    narrator: Narrator, claim: Claim, constraints: list[int], words: Longs
) -> list[Inference]:
    """`words` are the declared domains less the reason's earlier removals."""
    o = claim.oracle
    if isinstance(claim, Removes):
        if Fails(o).holds(constraints, words):
            return [narrator.contradiction(constraints[0], words)]
        return narrator.deductions(constraints[0], words, claim.removed)
    if not isinstance(claim, Fails):
        return [narrator.by_algorithm(claim.test, constraints, claim.value)]
    if claim.value >= 0 and len(constraints) == 1:
        direct = Removes(o, o.masks([claim.value]))
        if direct.holds(constraints, words):
            removed = _up_to_the_bound(narrator, constraints[0], words, claim.value)
            return derive(narrator, Removes(o, removed), constraints, words)
    try:
        events = _needed(
            o, _events(claim, constraints, words), _supposing(o, words, claim.value), {}
        )
    except _TooLongError:
        return outline(narrator, claim, constraints, words)
    return narrator.without_repeats(_tell(narrator, events, words, claim.value, 0))


def outline(
    narrator: Narrator, claim: Claim, constraints: list[int], words: Longs
) -> list[Inference]:
    """The argument without its inner steps. It takes no propagation."""
    if claim.value < 0:
        return [narrator.in_short(constraints, claim.test, 0)]
    return [
        narrator.supposition(words, claim.value, 0),
        narrator.in_short(constraints, claim.test, 1),
        narrator.conclusion(words, claim.value, 0),
    ]


def _supposing(o: Oracle, words: Longs, value: int) -> Longs:
    return o.without(
        words, {x: ~mask for x, mask in o.masks([value]).items()} if value >= 0 else {}
    )


def _events(claim: Fails, constraints: list[int], words: Longs) -> list[_Event]:
    o, start = claim.oracle, _supposing(claim.oracle, words, claim.value)
    if not claim.holds(constraints, words, say=True) or len(claim.steps) > _MOST_STEPS:
        raise _TooLongError
    steps = claim.steps

    def fails(chosen: Sequence[int]) -> bool:
        """The minimiser passes a set, in any order. The steps keep their own."""
        o.load(start)
        return not all(_apply(o, steps[i], constraints) for i in sorted(chosen))

    if not fails(range(len(steps))):  # A propagator below GAC may depend on its history.
        raise _TooLongError
    events = []
    for step in [steps[i] for i in minimal_subset(range(len(steps)), fails)]:
        if step < 0:
            inner = _events(Fails(o, ~step), constraints, start)
            events.append(_Event(step, start, o.masks([~step]), inner))
        else:
            o.load(start)
            failed = not _apply(o, step, constraints)
            events.append(
                _Event(step, start, {} if failed else o.gone(o.domains, o.scope(step), start))
            )
        start = o.without(start, events[-1].removed)
    return events


def _apply(o: Oracle, step: int, constraints: list[int]) -> bool:
    """False on a wipe-out."""
    if step < 0 and o.is_alive(~step):
        mark = o.mark
        o.select(constraints)
        o.assign(~step)
        passed = o.propagate()
        o.undo(mark)
        if not passed:
            o.discard(~step)
    o.select([step] if step >= 0 else [])
    return o.propagate()


def _needed(o: Oracle, events: Sequence[_Event], given: Longs, needed: Masks) -> list[_Event]:
    """The events, with only the removals that a later one needs. Those are added to `needed`."""
    kept = []
    for event in reversed(events):
        removed = {x: m & needed[x] for x, m in event.removed.items() if m & needed.get(x, 0)}
        if event is events[-1] and event.step < 0:
            (x,) = removed = event.removed
            needed[x] = needed.get(x, 0) | o.gone(event.before, [x], given).get(x, 0)
        elif event is not events[-1] and not removed:
            continue
        if event.step < 0:
            inside = {x: m & ~o.mask(event.before, x) for x, m in needed.items()}
            inner = _needed(o, event.inner, _supposing(o, given, ~event.step), inside)
            for x, mask in inside.items():
                needed[x] = needed.get(x, 0) | mask & ~o.mask(event.before, x)
            kept.append(event._replace(inner=inner))
            continue
        gone = o.gone(event.before, o.scope(event.step), given)
        known = o.without(given, {x: m & needed.get(x, 0) for x, m in gone.items()})
        claim = Removes(o, removed) if removed else Fails(o)
        suffices = partial(claim.holds, [event.step])
        others = o.gone(event.before, gone, known)
        for x, mask in o.needed_removals(known, others, suffices, roughly=True).items():
            needed[x] = needed.get(x, 0) | mask
        kept.append(event._replace(removed=removed))
    return kept[::-1]


def _up_to_the_bound(narrator: Narrator, constraint: int, words: Longs, value: int) -> Masks:
    """The value; or all that go with it, if that can be said as "x must be at least 5"."""
    o = narrator.oracle
    ((x, own),) = o.masks([value]).items()
    if isinstance(o.constraint(constraint), AllDifferent) or not narrator.by_bounds(words, x):
        return {x: own}
    if not Fails(o).holds([constraint], words):
        left, live = o.mask(o.domains, x), o.mask(words, x)
        for beyond in (live & ((left & -left) - 1), live & -(1 << left.bit_length())):
            if beyond & own:
                return {x: beyond}
    return {x: own}


def _rounded_off(narrator: Narrator, constraint: int, words: Longs, removed: Masks) -> Masks:
    """All that a constraint removes from a variable is simpler to say than a part of it.

    Not so where a global constraint would need more arguments for it, unless the domain is large.
    """
    o = narrator.oracle
    whole = isinstance(o.constraint(constraint), Intension | Extension | Ordered)
    large = [x for x in removed if whole or narrator.by_bounds(words, x)]
    if not large or Fails(o).holds([constraint], words):
        return removed
    return removed | {x: removed[x] | m for x, m in o.gone(o.domains, large, words).items()}


def _tell(
    narrator: Narrator, events: Sequence[_Event], words: Longs, value: int, depth: int
) -> list[Inference]:
    """From supposing a value, if there is one, to ruling it out."""
    o, level = narrator.oracle, depth + (value >= 0)
    told = [narrator.supposition(words, value, depth)] if value >= 0 else []
    now = _supposing(o, words, value)
    for event in events:
        # An earlier sentence may have concluded more than was needed.
        removed = {x: m & o.mask(now, x) for x, m in event.removed.items() if m & o.mask(now, x)}
        if event.removed and not removed:
            continue
        if event.step >= 0 and removed:
            removed = _rounded_off(narrator, event.step, now, removed)
        emptied = [x for x, mask in removed.items() if mask == o.mask(now, x)]
        if event.step < 0:
            steps = _tell(narrator, event.inner, now, ~event.step, level)
            told += steps + [narrator.no_value_left(x, level) for x in emptied]
        elif emptied or not removed:
            told.append(narrator.contradiction(event.step, now)._replace(depth=level))
        else:
            steps = narrator.deductions(event.step, now, removed)
            told += [step._replace(depth=level) for step in steps]
            removed = o.masks(value for step in steps for value in step.removes)
        if told[-1].kind == "contradiction":
            break
        now = o.without(now, removed)
    return told + ([narrator.conclusion(words, value, depth)] if value >= 0 else [])
