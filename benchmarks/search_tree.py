"""What recording a search costs, and how a tree of a million nodes behaves.

    python benchmarks/search_tree.py [--queens N] [--repeats N] [--large N]

Times are CPU seconds. Each ratio is of the least times of runs made in turn.
"""

import argparse
import resource
import time
from collections.abc import Callable

import sacgui
from sacgui.engine.running import runner
from sacgui.engine.runtime.search_tree import SearchTree
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Trace
from sacgui.engine.search.replay import Replay
from sacgui.reports.tree import lay_out


class Unrecorded(SearchTree):
    def add(self, depth: int, step: int, marks: int) -> None:
        pass

    def note_solution(self, values: object = ()) -> None:
        pass


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def search_seconds(network: sacgui.Network, solver: str, recorded: bool) -> float:
    trace = Trace(network.value_count, lean=not recorded)
    if not recorded:
        trace.tree = Unrecorded()
    return seconds(lambda: runner.solve(network, solver, aim=Aim.ALL, trace=trace))


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--queens", type=int, default=10, help="the size for the ratios")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--large", type=int, default=14, help="the size for the large tree")
    arguments = parser.parse_args()

    network = sacgui.generate("queens", {"size": arguments.queens})
    sacgui.solve(network)
    for solver in ("mac", "fc"):
        pairs = [
            [search_seconds(network, solver, recorded) for recorded in (False, True)]
            for _ in range(arguments.repeats)
        ]
        bare, recorded = map(min, zip(*pairs, strict=True))
        print(
            f"{solver}: {bare:.3f} s bare, {recorded:.3f} s recorded: {recorded / bare:.2f} times"
        )

    network, before = sacgui.generate("queens", {"size": arguments.large}), peak_megabytes()
    result = sacgui.solve(network, all_solutions=True)
    tree = result.tree
    print(f"{result.nodes:,} nodes in a tree of {tree.size:,}, of which {len(tree):,} are kept")
    print(f"The peak memory grew by {peak_megabytes() - before:.0f} MB")
    replay, node = Replay(network, "mac", result.options, result.trace.log), len(tree) // 2
    print(f"Laying out: {1000 * seconds(lambda: lay_out(tree, network, revealed=[node])):.1f} ms")
    print(f"A node's domains: {1000 * seconds(lambda: replay.state(tree.path(node))):.1f} ms")


if __name__ == "__main__":
    main()
