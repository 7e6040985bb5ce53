"""Times a preview and edits of a model of rules, and compares expanding with reading XCSP3.

    python benchmarks/rules.py

Each rule makes about 10,000 constraints. The preview is of the rule with its slips looked for, as
after a keystroke. The edit replaces it by one in which every member differs, and then n grows by
one. Last come rules that are past a limit. Times are of the processor, the best of five, and
include parsing and validation.
"""

import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import sacgui
from sacgui.model.rules.rule import Rule
from sacgui.model.slips.rules import TypedRule
from sacgui.model.source import rule_edits
from sacgui.model.source.parameter_edits import set_parameters

EACH_CELL = "for i in 0..n-43, j in 0..99"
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
    "q[0] != sum(x[0][j] * i for j in 0..99) for i in 1..45000",
    "sum(x[i mod 100][j] for j in 0..99 where i != j) > 0 for i in 1..90000",
    "sum(x[0][j mod 9] * q[i mod 9] for i in 1..3000, j in 1..3000) > 0",
    "or(x[0][j] = i for j in 0..i mod 100) for i in 1..90000",
)


def milliseconds(job, *arguments):
    times = []
    for _ in range(5):
        start = time.process_time()
        job(*arguments)
        times.append(time.process_time() - start)
    return 1000 * min(times)


def preview(network, text):
    TypedRule(network.declarations).as_meant(text)
    rule_edits.preview(network, text)


def main():
    builder = sacgui.NetworkBuilder()
    builder.parameter("n", 142)
    builder.array("q", "n", "0..n-1")
    builder.array("x", (101, 104), "0..9")
    bare = builder.build()
    known = bare.declarations

    def refuse(text):
        with suppress(sacgui.InputError):
            rule_edits.add_rule(bare, text)
            raise SystemExit(f"not refused: {text}")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "network.xml")
        sacgui.save(replace(bare, source=None), path)
        variables = milliseconds(sacgui.load, path)
        titles = ("members", "preview", "edit", "change n", "expand", "read")
        print(f"{'rule; times in ms':18}" + "".join(f"{title:>10}" for title in titles))
        for name, text in RULES.items():
            network = rule_edits.add_rule(bare, text, "at {i} and {j}")
            item, edited = network.source.items[0].id, text.replace("[i]", "[(i + 1) mod 100]")
            sacgui.save(replace(network, source=None), path)
            times = (
                milliseconds(preview, network, edited),
                milliseconds(rule_edits.replace_rule, network, item, edited),
                milliseconds(set_parameters, network, {"n": 143}),
                milliseconds(lambda text: Rule(text).expand(known), text),
                milliseconds(sacgui.load, path) - variables,
            )
            print(f"{name:18}{len(network.constraints):10,}" + "".join(f"{t:10.1f}" for t in times))
    for text in TOO_LARGE:
        print(f"refused in {milliseconds(refuse, text):4.0f} ms: {text}")


if __name__ == "__main__":
    main()
