"""Runs this checkout and another side by side, to see whether any file got slower or weaker.

Each checkout has one process, which reads a file once and then runs it in turn with the other. The
time is `prepare` plus `run`, and the least of the repeats counts. On a busy machine, use `--cpu`.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

from processes import print_head, print_row

WORKER = """
import functools, gc, json, sys, time
import sacgui

load = functools.lru_cache(1)(sacgui.load)
for line in sys.stdin:
    path, algorithm, limit, cpu = json.loads(line)
    try:
        network = load(path)
        gc.collect()
        start = time.process_time()
        result = sacgui.enforce(network, algorithm, timeout=limit)
        spent = time.process_time() - start
    except sacgui.SacguiError as error:
        answer = {"status": "refused", "seconds": 0}
    else:
        answer = {key: getattr(result, key) for key in ("status", "removed", "exact")}
        answer["seconds"] = spent if cpu else result.seconds.prepare + result.seconds.run
        del result
    print(json.dumps(answer), flush=True)
"""
ENOUGH_SECONDS = 2
"""A file is not repeated once both checkouts together have spent this long on it."""


class Checkout:
    def __init__(self, folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", WORKER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": str(folder.resolve())},
        )

    def run(self, *job: object) -> dict[str, Any]:
        print(json.dumps(job), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("other", type=Path, help="the root of the other checkout")
    add("folders", type=Path, nargs="+")
    add("-a", "--algorithm", default="sac")
    add("--only", default="", metavar="REGEX", help="take only the files whose name matches")
    add("--limit", type=float, default=15, help="seconds for each run")
    add("--repeats", type=int, default=5)
    add("--cpu", action="store_true", help="take the processor time of all threads instead")
    arguments = parser.parse_args()
    both = [Checkout(Path(__file__).parents[1]), Checkout(arguments.other)]
    paths = [path for folder in arguments.folders for path in sorted(folder.glob("*.xml*"))]
    ratios, differing, unfinished = {}, [], []
    print_head("file", "this, ms", "other, ms", "ratio", "removed")
    for path in (path for path in paths if re.search(arguments.only, path.name)):
        name = path.name.split(".")[0]
        job = str(path), arguments.algorithm, arguments.limit, arguments.cpu
        rounds = [[checkout.run(*job) for checkout in both]]
        while len(rounds) < arguments.repeats and (
            sum(answer["seconds"] for pair in rounds for answer in pair) < ENOUGH_SECONDS
        ):
            rounds.append([checkout.run(*job) for checkout in both])
        ours, theirs = (min(runs, key=lambda a: a["seconds"]) for runs in zip(*rounds, strict=True))
        if {ours["status"], theirs["status"]} & {"stopped", "refused"}:
            unfinished.append(f"{name} ({ours['status']}, {theirs['status']})")
            continue
        if any(ours[key] != theirs[key] for key in ("removed", "exact")):
            differing.append(f"{name} ({ours['removed']:,} against {theirs['removed']:,})")
        ratios[name] = ours["seconds"] / theirs["seconds"]
        times = (f"{answer['seconds'] * 1000:.1f}" for answer in (ours, theirs))
        print_row(name, *times, f"{ratios[name]:.2f}", ours["removed"])
    slowest = sorted(ratios, key=ratios.get, reverse=True)[:10]
    mean = statistics.geometric_mean(ratios.values())
    print(
        f"\nOn {len(ratios)} files this checkout takes {mean:.2f} times as long (geometric mean)."
    )
    print("Highest ratios:", ", ".join(f"{name} {ratios[name]:.2f}" for name in slowest))
    print("Other removals or exactness:", ", ".join(differing) or "none")
    print("Not finished by both:", ", ".join(unfinished) or "none")


if __name__ == "__main__":
    main()
