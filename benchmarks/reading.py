"""Shows that reading takes time and memory in step with the file.

    python benchmarks/reading.py [--against CHECKOUT] [FILE ...]

Each form is read at the size of graph10 (680 variables, 3,907 constraints) and at ten times that.
Files named on the command line are timed as they are. With `--against`, another checkout of
sacgui reads the same files in turn, and each figure is followed by its ratio to that one's.
Needs Linux.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent.parent
VARIABLES, CONSTRAINTS = 680, 3907
VALUES = " ".join(str(16 + 14 * i) for i in range(40))

# Run in a fresh process, so that the peak of memory is the reader's own.
MEASURE = """
import re, sys, time
from sacgui.formats.files import load
def peak(): return int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1])
before, start = peak(), time.process_time()
load(sys.argv[1], colours=40)
print(time.process_time() - start, (peak() - before) / 1000)
"""


def xcsp3(n, body):
    variables = f'<array id="x" size="[{n}]"> {VALUES} </array>'
    sections = f"<variables>{variables}</variables><constraints>{body}</constraints>"
    return f'<instance format="XCSP3" type="CSP">{sections}</instance>'


def group(n, arcs):
    rows = "".join(f"<args> x[{a}] x[{b}] {k} </args>\n" for a, b, k in arcs)
    return xcsp3(n, f"<group><intension> gt(dist(%0,%1),%2) </intension>{rows}</group>")


def expressions(n, arcs):
    rows = (f"<intension> gt(dist(x[{a}],x[{b}]),{k}) </intension>\n" for a, b, k in arcs)
    return xcsp3(n, "".join(rows))


def tables(n, arcs):
    rows = (
        f"<extension><list> x[{a}] x[{b}] </list><conflicts>"
        f"{''.join(f'({a % 99 + i},{b + k})' for i in range(40))}</conflicts></extension>\n"
        for a, b, k in arcs
    )
    return xcsp3(n, "".join(rows))


def sums(n, arcs):
    rows = (
        f"<sum><list> x[{a}] x[{b}] </list><condition> (ne,{k}) </condition></sum>\n"
        for a, b, k in arcs
    )
    return xcsp3(n, "".join(rows))


def sum_group(n, arcs):
    rows = "".join(f"<args> x[{a}] x[{b}] {k} </args>\n" for a, b, k in arcs)
    template = "<sum><list> %0 %1 </list><condition> (ne,%2) </condition></sum>"
    return xcsp3(n, f"<group>{template}{rows}</group>")


def small_groups(n, arcs):
    pieces = (group(n, arcs[i : i + 4]) for i in range(0, len(arcs), 4))
    return xcsp3(
        n, "".join(piece[piece.index("<group>") : piece.index("</con")] for piece in pieces)
    )


def xcsp2(n, arcs):
    variables = "".join(f'<variable name="V{i}" domain="D"/>\n' for i in range(n))
    rows = "".join(
        f'<constraint name="C{i}" arity="2" scope="V{a} V{b}" reference="P">'
        f"<parameters>V{a} V{b} {k}</parameters></constraint>\n"
        for i, (a, b, k) in enumerate(arcs)
    )
    return f"""<instance><domains><domain name="D">{VALUES}</domain></domains>
        <variables>{variables}</variables>
        <predicates><predicate name="P"><parameters>int X int Y int K</parameters>
        <expression><functional>gt(abs(sub(X,Y)),K)</functional></expression></predicate>
        </predicates><constraints>{rows}</constraints></instance>"""


def dimacs(n, arcs):
    return f"p edge {n} {len(arcs)}\n" + "".join(f"e {a + 1} {b + 1}\n" for a, b, _ in arcs)


def flatzinc(n, rows):
    domain = VALUES.replace(" ", ",")
    names = [f"X_INTRODUCED_{i}_" for i in range(n)]
    lines = [f"var {{{domain}}}: {name};" for name in names]
    lines.append(f"array [1..{n}] of var int: x :: output_array([1..{n}]) = [{','.join(names)}];")
    lines += [f"constraint {call.format(names[a], names[b])};" for call, a, b in rows]
    return "\n".join([*lines, "solve satisfy;"])


def fzn_sums(n, arcs):
    """The network of `sums`."""
    return flatzinc(n, ((f"int_lin_ne([1,1],[{{}},{{}}],{k})", a, b) for a, b, k in arcs))


def fzn_tables(n, arcs):
    """As large as `tables`."""
    cells = (",".join(f"{a % 99 + i},{b + k}" for i in range(40)) for a, b, k in arcs)
    pairs = zip(cells, arcs, strict=True)
    return flatzinc(n, ((f"sacgui_table_int([{{}},{{}}],[{t}])", a, b) for t, (a, b, _) in pairs))


def measure(path, checkouts):
    """For each checkout, the least milliseconds and megabytes of three runs."""

    def run(checkout):
        command = [sys.executable, "-c", MEASURE, str(Path(path).resolve())]
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        seconds, megabytes = subprocess.check_output(command, cwd=checkout, env=environment).split()
        return float(seconds) * 1000, float(megabytes)

    rounds = [[run(checkout) for checkout in checkouts] for _ in range(3)]
    return [list(map(min, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]


def cells(figures):
    """The time and the memory as text, with their ratios to any other checkout's."""
    return [
        f"{own:.0f}" + "".join(f" ({own / max(other, 0.1):.2f})" for other in others)
        for own, *others in zip(*figures, strict=True)
    ]


def scaled(form, scale, folder, checkouts):
    rng, n = random.Random(0), VARIABLES * scale
    arcs = [(*rng.sample(range(n), 2), rng.randrange(400)) for _ in range(CONSTRAINTS * scale)]
    path = Path(folder, "network")
    path.write_text(form(n, arcs))
    return measure(path, checkouts)


def main():
    forms = (group, small_groups, sum_group, expressions, tables, sums, xcsp2, dimacs)
    forms += (fzn_sums, fzn_tables)
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--forms", nargs="*", choices=[form.__name__ for form in forms])
    arguments = parser.parse_args()
    checkouts = [HERE, *([arguments.against.resolve()] if arguments.against else [])]
    print("| form | ms at 1× | ms at 10× | ratio | MB at 1× | MB at 10× |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for form in forms:
            if arguments.forms is None or form.__name__ in arguments.forms:
                small, large = (scaled(form, scale, folder, checkouts) for scale in (1, 10))
                (time, memory), (time10, memory10) = cells(small), cells(large)
                times = f"{time} | {time10} | {large[0][0] / small[0][0]:.1f}"
                print(f"| {form.__name__} | {times} | {memory} | {memory10} |", flush=True)
    for path in arguments.files:
        time, memory = cells(measure(path, checkouts))
        print(f"{path}: {time} ms, {memory} MB")


if __name__ == "__main__":
    main()
