"""Compares expanding a rule with reading the same constraints from XCSP3.

    python benchmarks/rules.py

Each rule makes about 10,000 constraints. Then come rules that are past a limit. Times are of the
processor, the best of five, and include parsing and validation.
"""

import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import sacgui
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.rule import Rule

EACH_CELL = "for i in 0..99, j in 0..99"
RULES = {
    "queens": "abs(q[i] - q[j]) != j - i for i in 0..n-1, j in 0..n-1 where i < j",
    "own constants": f"x[i][j] + q[i] != 100 * i + j {EACH_CELL}",
    "tables": f"table([x[i][j], q[i]], [(v, v + 1) for v in 0..9]) {EACH_CELL}",
    "sums": f"sum(x[i][j], q[i], q[j + 1]) <= j {EACH_CELL}",
    "weighted sums": f"sum(k * x[i][j + k] for k in 1..4) <= j {EACH_CELL}",
    "allDifferent": f"allDifferent(x[i][j..j+4]) {EACH_CELL}",
    "elements": f"element(x[i][j..j+4], q[i]) = j {EACH_CELL}",
    "reified sums": f"q[i] = j => sum(x[i][j..j+2]) <= j {EACH_CELL}",
}
TOO_LARGE = (
    "q[0] != i for i in 1..1000000000",
    "q[0] != i for i in 1..3000, j in 1..3000 where i != j",
    "q[0] != i for i in 1..3000, j in 1..3000, k in 1..3000 where i + j = k",
    "q[0] != i for i in 1..3000, j in 1..4000 where (i * j) mod 7 + i ^ 2 = j",
    "allDifferent(x[i mod 100][]) for i in 1..900000",
    "allDifferent(x[0][j] + i for j in 0..4) for i in 1..900000",
)


def milliseconds(job, *arguments):
    times = []
    for _ in range(5):
        start = time.process_time()
        job(*arguments)
        times.append(time.process_time() - start)
    return 1000 * min(times)


def main():
    builder = sacgui.NetworkBuilder()
    builder.array("q", 142, "0..141")
    builder.array("x", (100, 104), "0..9")
    bare = builder.build()
    known = Declarations.of(bare, {"n": 142})

    def refuse(text):
        with suppress(sacgui.InputError):
            Rule(text).expand(known)
            raise SystemExit(f"not refused: {text}")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.xml")
        sacgui.save(bare, path)
        variables = milliseconds(sacgui.load, path)
        print(f"{'rule':16}{'members':>8}{'count, ms':>11}{'expand, ms':>12}{'read, ms':>10}")
        for name, text in RULES.items():
            counting = milliseconds(lambda text: Rule(text).count(known), text)
            expanding = milliseconds(lambda text: Rule(text).expand(known), text)
            members = Rule(text).expand(known).constraints
            sacgui.save(replace(bare, constraints=tuple(members)), path)
            reading = milliseconds(sacgui.load, path) - variables
            print(f"{name:16}{len(members):8,}{counting:11.1f}{expanding:12.1f}{reading:10.1f}")
    for text in TOO_LARGE:
        print(f"refused in {milliseconds(refuse, text):4.0f} ms: {text}")


if __name__ == "__main__":
    main()
