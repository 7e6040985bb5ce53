"""1-AC written as a plugin, against the built-in one.

    python benchmarks/plugins.py [FILE ...] [--repeats N] [--timeout SECONDS]

Times are CPU seconds on one thread, preparing included: the least of runs made in turn.
"""

import argparse
import math
import statistics
import time
from pathlib import Path

import sacgui

GENERATED = {
    "queens 30": ("queens", {"size": 30}),
    "golomb 34, 8": ("golomb", {"length": 34, "marks": 8}),
    "random, loose": (
        "random",
        {"variables": 100, "values": 20, "density": 0.05, "tightness": 0.5},
    ),
    "random, peak": ("random", {"variables": 100, "values": 20, "density": 0.05, "tightness": 0.7}),
}


@sacgui.algorithm("kept-by")
def with_kept_by(p: sacgui.Steps) -> bool:
    before = None
    while before != p.live():
        before = p.live()
        for x in p.variables():
            if not p.remove(p.live() - p.kept_by(x)):
                return False
    return True


@sacgui.algorithm("survivors")
def with_pythons_sets(p: sacgui.Steps) -> bool:
    before = None
    while before != p.values():
        before = p.values()
        for x in p.variables():
            kept = set().union(*map(p.survivors, p.values(x)))
            if not p.remove(set(p.values()) - kept):
                return False
    return True


def seconds(network: sacgui.Network, name: str, timeout: float) -> tuple[float, object]:
    began = time.process_time()
    result = sacgui.enforce(network, name, threads=1, timeout=timeout)
    taken = time.process_time() - began
    return (math.inf, None) if result.status == "stopped" else (taken, result.domains)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, help="more networks")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=10)
    arguments = parser.parse_args()
    networks = {name: sacgui.generate(*made) for name, made in GENERATED.items()}
    networks |= {path.name.partition(".")[0]: sacgui.load(path) for path in arguments.files}
    print(f"{'network':24}{'1-ac':>9}{'kept_by':>9}{'ratio':>7}{'survivors':>11}{'ratio':>7}")
    ratios = []
    for title, network in networks.items():
        runs = [
            [seconds(network, name, arguments.timeout) for name in ("1-ac", "kept-by")]
            for _ in range(arguments.repeats)
        ]
        (ours, closure), (fast, same) = (
            min(each, key=lambda run: run[0]) for each in zip(*runs, strict=True)
        )
        slow, also = seconds(network, "survivors", arguments.timeout)
        if math.isfinite(ours):
            assert (same == closure or math.isinf(fast)) and (also == closure or math.isinf(slow))
            ratios.append(fast / ours)
        print(f"{title:24}{ours:9.3f}{fast:9.3f}{fast / ours:7.1f}{slow:11.3f}{slow / ours:7.0f}")
    print(f"With kept_by: {statistics.geometric_mean(ratios):.1f} times, at most {max(ratios):.1f}")


if __name__ == "__main__":
    main()
