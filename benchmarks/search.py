"""Who has the better answer in the same time, a solver of ours or ACE; and `msac` against `msac3`.

    python benchmarks/search.py ace FOLDER [--seconds 10] [--every 3] [-a auto] [--sac none]
    python benchmarks/search.py msac FILE ... [--seconds 2]

A better answer is a proof against none, a solution against none, or a better objective. The two
run one after the other, and neither's time counts the start of its interpreter. Ours does not count
reading the file, so that is taken off its limit.
"""

import argparse
import json
import re
import statistics
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import ace
from processes import SACGUI, STOPPED, attempt, print_head, print_row

_GRACE = 20
"""Seconds past the limit after which a process is killed."""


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


def versus_msac3(arguments: argparse.Namespace) -> None:
    """Both list all solutions, so that neither ends at one that a branch has met."""
    print_head("file", "msac3, nodes a second", "msac", "ratio")
    ratios = []
    for path in arguments.files:
        runs = [solve(path, arguments.seconds, "-a", name, "--all") for name in ("msac3", "msac")]
        slow, fast = (
            run["nodes"] / run["seconds"]["run"] if run and run["nodes"] else 0 for run in runs
        )
        ratios += [fast / slow] if slow and fast else []
        ratio = f"{fast / slow:.1f}" if slow else "no node by msac3"
        print_row(path.name.partition(".")[0], f"{slow:,.0f}", f"{fast:,.0f}", ratio)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nOn {len(ratios)} files: geometric mean {mean:.1f}, least {min(ratios):.1f}")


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
    second.set_defaults(compare=versus_msac3)
    arguments = parser.parse_args()
    arguments.compare(arguments)


if __name__ == "__main__":
    main()
