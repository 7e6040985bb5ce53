"""The mean CPU time of the published SAC algorithms, on AC2001 and the papers' random networks.

Each class has a loose tightness and that of the peak. Two networks are run at a time.
"""

import argparse
import gc
import statistics
from concurrent.futures import ProcessPoolExecutor
from time import process_time

from processes import print_head, print_row

import sacgui

ALGORITHMS = ("sac1", "sac2", "sac-opt", "sac-sds", "sac3", "sac3-sds")
CLASSES = {
    "sparse, 0.4": (0.05, 0.4),
    "sparse, 0.71": (0.05, 0.71),
    "dense, 0.05": (1, 0.05),
    "dense, 0.42": (1, 0.42),
}
"""The density and the tightness."""


def seconds(name: str, seed: int) -> list[float]:
    density, tightness = CLASSES[name]
    parameters = {"variables": 100, "values": 20, "density": density, "tightness": tightness}
    network, times = sacgui.generate("random", parameters, seed=seed), []
    for algorithm in ALGORITHMS:
        sacgui.enforce(sacgui.generate("queens"), algorithm, ac="ac2001")  # Loads the code.
        gc.collect()
        began = process_time()
        sacgui.enforce(network, algorithm, ac="ac2001")
        times.append(process_time() - began)
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sparse", type=int, nargs="+", default=range(10), metavar="SEED")
    parser.add_argument("--dense", type=int, nargs="+", default=[1], metavar="SEED")
    seeds = vars(parser.parse_args())
    with ProcessPoolExecutor(2) as pool:
        runs = {
            name: [pool.submit(seconds, name, seed) for seed in seeds[name.partition(",")[0]]]
            for name in reversed(CLASSES)  # The longest first.
        }
    print_head("", *CLASSES)
    for n, algorithm in enumerate(ALGORITHMS):
        means = (statistics.fmean(run.result()[n] for run in runs[name]) for name in CLASSES)
        print_row(algorithm, *(f"{mean:.3g}" for mean in means))


if __name__ == "__main__":
    main()
