"""Who has the better answer in the same time, a solver of ours or ACE; and `msac` against `msac3`.

    python benchmarks/search.py ace FOLDER [--seconds 10] [--every 3] [-a auto] [--sac none]
    python benchmarks/search.py msac FILE ... [--seconds 2] [--own-trees]

A better answer is a proof against none, a solution against none, or a better objective. The two
run one after the other, and neither's time counts the start of its interpreter. Ours does not count
reading the file, so that is taken off its limit.

A node's cost varies a thousandfold within one tree. So `msac` and `msac3` take the ordering `dom`,
which gives them the same tree unless `msac` has a stronger propagator, and are timed to the same
node. With `--own-trees` each takes dom/wdeg, where their checks leave different weights, and its
rate is over all the nodes that it gets to.
"""

import argparse
import json
import re
import statistics
import tempfile
from collections import Counter
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import ace
from processes import SACGUI, STOPPED, attempt, print_head, print_row

import sacgui

_GRACE = 20
"""Seconds past the limit after which a process is killed."""

_TOO_SHORT = 0.05
"""A whole search that takes fewer seconds shows how long it takes to start, not its rate."""


class Answer(NamedTuple):
    proved: bool = False
    """Whether the question is settled: by a solution, an optimum, or that there is none."""
    solved: bool = False
    objective: int | None = None
    seconds: float = 0.0

    def rank(self, minimise: bool) -> tuple[bool, bool, int]:
        if self.proved:
            return True, True, 0
        return False, self.solved, (self.objective or 0) * (-1 if minimise else 1)

    def __str__(self) -> str:
        found = f"{self.objective:,}" if self.objective is not None else "a solution"
        found = found if self.solved else "no solution" if self.proved else "nothing"
        return f"{found}, proved in {self.seconds:.1f} s" if self.proved else found


def solve(path: Path, seconds: float, *options: str) -> dict[str, Any] | None:
    """None if the file is refused, or the process is killed."""
    command = [*SACGUI, "solve", path, "--json", "--timeout", str(seconds), *options]
    process = attempt(command, seconds + _GRACE)
    if process.status not in (0, STOPPED):
        return None
    result: dict[str, Any] = json.JSONDecoder().raw_decode(
        process.output, process.output.index("{")
    )[0]
    return result


def our_answer(path: Path, seconds: float, options: list[str]) -> Answer:
    reading = solve(path, 0.001, *options)
    left = reading and seconds - reading["seconds"]["load"]
    if not (left and left > 0 and (result := solve(path, left, *options))):
        return Answer()
    proved, solved = result["status"] != "stopped", result["solution"] is not None
    return Answer(proved, solved, result.get("objective"), sum(result["seconds"].values()))


def their_answer(jar: Path, path: Path, seconds: float) -> Answer:
    """A bound counts once it is printed, even if ACE then overruns its limit."""
    command = ["java", "-jar", jar, path, f"-t={round(1000 * seconds)}", "-npc"]
    process = attempt(command, seconds + 2)
    bounds = re.findall(r"^o (-?[\d,]+)", process.output, re.MULTILINE)
    verdict = "".join(re.findall(r"^s (.*)", process.output, re.MULTILINE)).strip()
    solved = bool(bounds) or verdict == "SATISFIABLE"
    proved = verdict in ("OPTIMUM FOUND", "UNSATISFIABLE") or (solved and not bounds)
    objective = int(bounds[-1].replace(",", "")) if bounds else None
    return Answer(proved, solved, objective, process.seconds)


def versus_ace(arguments: argparse.Namespace) -> None:
    jar, tally = arguments.ace or ace.find_jar(), Counter[str]()
    paths = sorted(arguments.folder.glob("*.xml*"))[arguments.every - 1 :: arguments.every]
    print_head("model", arguments.algorithm, "ACE", "better")
    for path in paths:
        with tempfile.TemporaryDirectory() as folder:
            ace.convert(path, plain := Path(folder, "plain.xml"))
            goal = re.search(rb"<(min|max)imize", plain.read_bytes())
            options = ["-a", arguments.algorithm, *["--optimise"] * bool(goal)]
            options += ["--sac", arguments.sac] if arguments.sac else []
            ours = our_answer(plain, arguments.seconds, options)
            theirs = their_answer(jar, plain, arguments.seconds)
        a, b = (answer.rank(bool(goal and goal[1] == b"min")) for answer in (ours, theirs))
        better = "ours" if a > b else "ACE" if a < b else "neither"
        if (ours.proved and theirs.proved) and ours[1:3] != theirs[1:3]:
            better = "they disagree"
        elif not (theirs.proved or theirs.solved) and theirs.seconds < arguments.seconds:
            better = "ACE gives an error"
        tally[better] += 1
        print_row(path.name.partition(".")[0], ours, theirs, better)
    print(f"\nOf {len(paths)}: {', '.join(f'{name} {n}' for name, n in sorted(tally.items()))}")


def seconds_to(result: sacgui.SearchResult, nodes: int) -> float:
    """When it made that decision, between the two nearest samples of its chart."""
    before, after = next(pair for pair in pairwise(result.trace.samples) if pair[1].nodes >= nodes)
    share = (nodes - before.nodes) / (after.nodes - before.nodes)
    return before.seconds + share * (after.seconds - before.seconds)


def rates(path: Path, seconds: float, own_trees: bool) -> tuple[int, float, float] | str:
    """The nodes of `msac3` and the two rates, or why there are none.

    Both list all solutions, so that neither ends at one that a branch has met. A rate counts the
    time at the root too.
    """
    try:
        search = partial(sacgui.solve, sacgui.load(path), all_solutions=True, timeout=seconds)
        ordering = "dom-wdeg" if own_trees else "dom"
        slow, fast = runs = [search(name, ordering=ordering) for name in ("msac3", "msac")]
    except sacgui.InputError:
        return "refused"
    finished = all(run.status != "stopped" for run in runs)
    if finished and slow.seconds.run < _TOO_SHORT:
        return f"both end at once: msac3 in under {1000 * _TOO_SHORT:.0f} ms"
    if not (nodes := min(run.counters.nodes for run in runs)):
        who = "only msac" if fast.counters.nodes else "only msac3" * bool(slow.counters.nodes)
        return f"{who or 'neither'} gets past the root"
    if own_trees or finished:
        ours, theirs = (run.counters.nodes / run.seconds.run for run in (fast, slow))
        return slow.counters.nodes, theirs, ours
    return nodes, nodes / seconds_to(slow, nodes), nodes / seconds_to(fast, nodes)


def versus_msac3(arguments: argparse.Namespace) -> None:
    """Every file is in the summary, with or without a ratio."""
    print_head("file", "nodes", "msac3, a second", "msac, a second", "ratio")
    ratios, others = [], Counter[str]()
    for path in arguments.files:
        name = path.name.partition(".")[0]
        if isinstance(found := rates(path, arguments.seconds, arguments.own_trees), str):
            others[found] += 1
            print_row(name, "", "", "", found)
        else:
            ratios.append(found[2] / found[1])
            print_row(name, *(f"{figure:,.0f}" for figure in found), f"{ratios[-1]:.1f}")
    print(f"\nOf {len(arguments.files)} files:")
    if ratios:
        print(
            f"{len(ratios)} have a ratio: geometric mean {statistics.geometric_mean(ratios):.1f}, "
            f"median {statistics.median(ratios):.1f}, least {min(ratios):.1f}; "
            f"20 or more on {sum(ratio >= 20 for ratio in ratios)}"
        )
    for verdict, count in others.most_common():
        print(f"{count}: {verdict}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    commands = parser.add_subparsers(required=True)
    first, second = commands.add_parser("ace"), commands.add_parser("msac")
    first.add_argument("folder", type=Path)
    first.add_argument("--seconds", type=float, default=10)
    first.add_argument("--every", type=int, default=1, help="take only every n-th file")
    first.add_argument("-a", "--algorithm", default="auto")
    first.add_argument("--sac", help="auto's option")
    first.add_argument("--ace", type=Path, help="ACE's jar")
    first.set_defaults(compare=versus_ace)
    second.add_argument("files", type=Path, nargs="+")
    second.add_argument("--seconds", type=float, default=2)
    second.add_argument("--own-trees", action="store_true")
    second.set_defaults(compare=versus_msac3)
    arguments = parser.parse_args()
    arguments.compare(arguments)


if __name__ == "__main__":
    main()
