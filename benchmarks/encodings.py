"""Encodes real models with --decompose, and prints each formula's size and time.

    python benchmarks/encodings.py FOLDER [-e NAME] [--check] [PATTERN ...]

FOLDER has XCSP3 files and an `answers.json`, which gives their values and some solutions. The time
is the processor's, from the loaded network to the last byte of DIMACS, which is not kept.
"""

import argparse
import json
import math
import os
import time
from fnmatch import fnmatch
from pathlib import Path

from pysat.solvers import Minisat22

import sacgui
from sacgui.engine.encodings.clauses import split
from sacgui.engine.encodings.dimacs import write_dimacs
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.strength import below_gac
from sacgui.model.errors import SacguiError

MOST_VALUES, MOST_SECONDS, MOST_CLAUSES = 20_000, 30, 10_000_000


def accepts(encoding: Encoding, solution: dict[str, int | str]) -> bool:
    values = [encoding.network.value_number(*pair) + 1 for pair in solution.items()]
    with Minisat22(bootstrap_with=[[value] for value in values]) as solver:
        for block in encoding.blocks():
            solver.append_formula(split(block))
        return bool(solver.solve())


def values_of(path: Path) -> float:
    try:
        return sacgui.load(path).value_count
    except SacguiError:
        return math.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"], help="only the files that match")
    parser.add_argument("-e", "--encoding", default=Scheme.name)
    parser.add_argument("--check", action="store_true", help="the known solution must be a model")
    arguments = parser.parse_intermixed_args()
    answers = json.loads((arguments.folder / "answers.json").read_text())
    names = [
        name
        for name, answer in answers.items()
        if any(fnmatch(name, p) for p in arguments.patterns)
        and (answer.get("values") or values_of(arguments.folder / name)) <= MOST_VALUES
    ]
    print("| model | variables | clauses | literals | GAC | seconds |\n| --- |" + " ---: |" * 5)
    encoded = within = 0
    for name in names:
        network, title = sacgui.load(arguments.folder / name), name.split(".")[0]
        began = time.process_time()
        try:
            encoding = Encoding(network, Scheme(arguments.encoding, decompose=True))
            with Path(os.devnull).open("wb") as nowhere:
                size = write_dimacs(encoding, nowhere)
        except SacguiError as error:
            print(f"| {title} | refused: {error} |")
            continue
        seconds = time.process_time() - began
        strong = 1 - len(below_gac(encoding)) / max(1, len(network.constraints))
        figures = " | ".join(f"{number:,}" for number in size[:3])
        print(f"| {title} | {figures} | {strong:.0%} | {seconds:.1f} |", flush=True)
        encoded += 1
        within += seconds <= MOST_SECONDS and size.clauses <= MOST_CLAUSES
        solution = answers[name].get("solution")
        if arguments.check and solution and not accepts(encoding, solution):
            raise SystemExit(f"{name}: the formula rejects a known solution")
    print(
        f"\n{encoded} of {len(names)} models have a formula, "
        f"{within} within {MOST_SECONDS} s and {MOST_CLAUSES:,} clauses."
    )


if __name__ == "__main__":
    main()
