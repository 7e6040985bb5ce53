"""Times short reasons and hints, and sets the reasons beside CPMpy's smallest subsets.

    python benchmarks/explaining.py cpmpy FILE ...     needs `pip install cpmpy`
    python benchmarks/explaining.py models FOLDER
    python benchmarks/explaining.py puzzles FILE ...   every removal's reason, and all the hints

Our time is the whole answer to one question: compiling the network, shortening and wording.
Each question is asked once. `--cpu` counts processor time instead, for a machine that is busy.
"""

import argparse
import operator
import statistics
import time
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from processes import print_head, print_row

import sacgui
from sacgui.engine.explain import Reason, explain
from sacgui.engine.explain.hints import hints
from sacgui.engine.runtime.trace import Cause
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.expressions import Term
from sacgui.model.globals import AllDifferent

_OPERATORS = {
    "dist": lambda a, b: abs(a - b),
    "in": lambda a, members: reduce(operator.or_, (a == member for member in members)),
    "set": lambda *members: members,
    "add": lambda *terms: sum(terms),
    **{name: getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge", "sub")},
}


clock = time.perf_counter


def questions(result: sacgui.Result, count: int) -> list[int]:
    """Places in the log, evenly spread: of failed singleton checks, or else of any removals."""
    causes = result.trace.log["cause"]
    places = np.flatnonzero(causes == Cause.SINGLETON)
    places = places if len(places) else np.flatnonzero(causes != Cause.WIPE_OUT)
    return [int(part[0]) for part in np.array_split(places, count) if len(part)]


def timed_reason(result: sacgui.Result, place: int) -> tuple[Reason | None, float]:
    value, began = int(result.trace.log["value"][place]), clock()
    found = explain(result.trace, result.original, value, result.options, with_log=False)
    return found.reason, clock() - began


def smallest_by_cpmpy(result: sacgui.Result, place: int) -> tuple[int, float]:
    """The domains before the removal, and the assignment, are hard. The constraints are soft."""
    import cpmpy
    from cpmpy.tools.explain import smus

    network, alive = result.original, result.trace.alive(place)
    variables = {v.name: cpmpy.intvar(*v.domain.bounds) for v in network.variables}

    def term(t: Term) -> Any:
        if isinstance(t, int | str):
            return variables.get(t, t)
        return _OPERATORS[t.op](*map(term, t.args))

    def translated(c: Constraint) -> Any:
        assert isinstance(c, Intension | AllDifferent), f"{c.kind} is not translated"
        if isinstance(c, Intension):
            return term(c.expression)
        return cpmpy.AllDifferent([term(t) for t in c.terms])

    hard = [
        variables[v.name] != value
        for v in network.restricted(alive).variables
        for value in range(variables[v.name].lb, variables[v.name].ub + 1)
        if value not in v.domain
    ]
    name, value = network.value_at(int(result.trace.log["value"][place]))
    soft, began = list(map(translated, network.constraints)), clock()
    return len(smus(soft, [*hard, variables[name] == value])), clock() - began


def versus_cpmpy(paths: list[Path], count: int) -> None:
    print_head("removal", "ours, ms", "CPMpy, ms", "times faster", "ours", "CPMpy's")
    rows = []
    for path in paths:
        result = sacgui.enforce(sacgui.load(path))
        for place in questions(result, count):
            reason, ours = timed_reason(result, place)
            size, theirs = smallest_by_cpmpy(result, place)
            rows.append((ours, theirs, len(reason.constraints) / size))
            name = "{} = {}".format(*result.original.value_at(reason.removes[0]))
            times = f"{ours * 1000:.0f}", f"{theirs * 1000:.0f}", f"{theirs / ours:.0f}"
            print_row(f"{path.name.split('.')[0]}: {name}", *times, len(reason.constraints), size)
    ours, theirs, sizes = zip(*rows, strict=True)
    mean = statistics.geometric_mean(map(operator.truediv, theirs, ours))
    print(
        f"\nTimes faster: {sum(theirs) / sum(ours):.0f} in all, {mean:.0f} by the geometric mean."
    )
    print(f"The least for one removal: {min(map(operator.truediv, theirs, ours)):.0f}.")
    print(f"Our constraints ÷ CPMpy's: {statistics.mean(sizes):.2f} on average.")


def on_models(folder: Path, count: int, limit: float) -> None:
    print_head("model", "slowest reason, s", "constraints", "sentences", "minimal")
    slowest, skipped = [], []
    for path in sorted(folder.glob("*.xml*")):
        name = path.name.split(".")[0]
        try:
            result = sacgui.enforce(sacgui.load(path), timeout=limit, threads=1)
        except sacgui.SacguiError:
            skipped.append(f"{name} (refused)")
            continue
        if not (answers := [timed_reason(result, place) for place in questions(result, count)]):
            skipped.append(name)
            continue
        reason, seconds = max(answers, key=lambda answer: answer[1])
        slowest.append(seconds if all(answer[0] for answer in answers) else float("inf"))
        told = (len(reason.constraints), len(reason.steps), reason.minimal) if reason else [""] * 3
        print_row(name, f"{slowest[-1]:.3f}", *told)
    quick, middle = sum(seconds < 2 for seconds in slowest), statistics.median(slowest)
    print(f"\nUnder 2 s on {quick} of {len(slowest)} models; median {middle:.3f} s.")
    print(f"With no removal to explain: {', '.join(skipped) or 'none'}.")


def on_puzzles(paths: list[Path]) -> None:
    print_head("file", "removals", "median reason, ms", "slowest, ms", "all hints, s", "steps")
    for path in paths:
        result = sacgui.enforce(network := sacgui.load(path))
        times = [1000 * timed_reason(result, place)[1] for place in range(len(result.trace.log))]
        began, steps = clock(), hints(network, everything=True).steps
        figures = f"{statistics.median(times):.0f}", f"{max(times):.0f}", f"{clock() - began:.2f}"
        print_row(path.name.split(".")[0], len(times), *figures, len(steps))


def main() -> None:
    global clock
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["cpmpy", "models", "puzzles"])
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--removals", type=int, default=3, help="how many to ask about in a file")
    parser.add_argument("--limit", type=float, default=1, help="seconds of SAC on each model")
    parser.add_argument("--cpu", action="store_true", help="count processor time")
    arguments = parser.parse_args()
    clock = time.process_time if arguments.cpu else clock
    sacgui.hint(sacgui.generate("queens"))  # Loads the compiled code.
    if arguments.part == "cpmpy":
        versus_cpmpy(arguments.paths, arguments.removals)
    elif arguments.part == "models":
        on_models(arguments.paths[0], arguments.removals, arguments.limit)
    else:
        on_puzzles(arguments.paths)


if __name__ == "__main__":
    main()
