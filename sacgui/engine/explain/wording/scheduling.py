"""The arguments of cumulative and noOverlap: a stretch of time that is overloaded."""

from itertools import combinations, pairwise
from typing import NamedTuple

from sacgui.engine.explain.wording.terms import Argument, Situation
from sacgui.model import globals as g
from sacgui.model.expressions import Term
from sacgui.model.notation import infix

_MOST_TASKS = 120


class _Task(NamedTuple):
    """With the least length and height that it can have."""

    origin: Term
    earliest: int
    latest: int
    length: int
    height: int


def _task(s: Situation, origin: Term, length: Term, height: Term = 1) -> _Task:
    return _Task(origin, *s.bounds(origin), s.bounds(length)[0], s.bounds(height)[0])


def cumulative(c: g.Cumulative, s: Situation) -> Argument | None:
    room = s.allowed(c.condition)[1]
    tasks = [_task(s, *row) for row in zip(c.origins, c.lengths, c.heights, strict=True)]
    if any(task.height < 0 for task in tasks) or len(tasks) > _MOST_TASKS or room < 0:
        return None
    tasks = [task for task in tasks if task.length > 0 and task.height > 0]
    return _compulsory_parts(s, tasks, room) or _overloaded_window(s, tasks, room)


def no_overlap(c: g.NoOverlap, s: Situation) -> Argument | None:
    rows = zip(c.origins, c.lengths, strict=True)
    boxes = [[_task(s, *side) for side in zip(*row, strict=True)] for row in rows]
    boxes = [box for box in boxes if all(side.length > 0 for side in box)]
    if len(boxes) > _MOST_TASKS:
        return None
    for one, other in combinations(boxes, 2):
        if all(_overlap(a, b) and _overlap(b, a) for a, b in zip(one, other, strict=True)):
            if s.is_in(*(side.origin for side in other)):
                one, other = other, one
            terms = [side.origin for side in one + other]
            if len(one) > 1:
                at = [
                    "(" + ", ".join(infix(side.origin) for side in box) + ")"
                    for box in (one, other)
                ]
                verb = "would overlap" if s.subject else "overlap"
                return Argument("overlap", f"the boxes at {at[0]} and {at[1]} {verb}", terms)
            (a,), (b,) = one, other
            text = f"{_extent(b)}, and {_extent(a)}, so they overlap"
            if s.subject:
                own = f"{infix(a.origin)} (length {a.length})"
                text = f"{_extent(b)}, and {own} must fit before or after it"
            return Argument("overlap", text, terms)
    return (
        _overloaded_window(s, [box[0] for box in boxes], 1) if boxes and not boxes[0][1:] else None
    )


def _extent(task: _Task) -> str:
    end = task.earliest + task.length
    return f"{infix(task.origin)} starts by {task.latest} and ends at {end} or later"


def _overlap(a: _Task, b: _Task) -> bool:
    return a.earliest + a.length > b.latest


def _compulsory_parts(s: Situation, tasks: list[_Task], room: float) -> Argument | None:
    """A task surely runs from its latest start to its earliest end."""
    own = [task for task in tasks if task.origin == s.subject][:1]
    others = [task for task in tasks if not own or task is not own[0]]
    others = [task for task in others if task.latest < task.earliest + task.length]
    if own and (own[0].height > room or s.is_in(*(task.origin for task in others))):
        return None
    times = sorted({time for t in others for time in (t.latest, t.earliest + t.length)})
    starts = set(s.values(s.subject)) if own else {0}
    parts: list[str] = []
    terms: list[Term] = []
    for begin, end in pairwise(times):
        running = [task for task in others if task.latest <= begin < task.earliest + task.length]
        load = sum(task.height for task in running)
        hit = {t for t in starts if begin - own[0].length < t < end} if own else starts
        if hit and load + sum(task.height for task in own) > room:
            starts = starts - hit
            names = [task.origin for task in running]
            verb = "would use" if s.subject and not own else "use" if names[1:] else "uses"
            parts.append(f"from time {begin} to {end} {s.listed(names)} {verb} {load} of {room}")
            terms += names
    if starts or not parts:
        return None
    text = ", and ".join(parts) if len(parts) < 3 else f"{parts[0]}, and so on at later times"
    text += f", which leaves no room for {s.subject} (height {own[0].height})" if own else ""
    return Argument("overloaded time", text, terms)


def _overloaded_window(s: Situation, tasks: list[_Task], room: float) -> Argument | None:
    """Some tasks lie inside a window of time, and need more than it holds."""
    by_end = sorted(tasks, key=lambda task: task.latest + task.length)
    for begin in sorted({task.earliest for task in tasks}, reverse=True):
        energy, inside = 0, []
        for task in (task for task in by_end if task.earliest >= begin):
            energy, end = energy + task.length * task.height, task.latest + task.length
            inside.append(task.origin)
            if energy > room * (end - begin):
                verb = "would need" if s.subject else "need"
                text = (
                    f"between times {begin} and {end} {s.listed(inside)} {verb} {energy} units,"
                    f" and there are only {room * (end - begin)}"
                )
                return Argument("overloaded window", text, inside)
    return None
