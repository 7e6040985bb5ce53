"""The real MiniZinc and Gecode, which the tests of this folder compare with."""

import re
import shutil
import subprocess

import pytest

import sacgui

needs_minizinc = pytest.mark.skipif(
    not (shutil.which("minizinc") and shutil.which("fzn-gecode")),
    reason="needs Debian's packages minizinc and flatzinc",
)
# Debian's library for Gecode is older than its MiniZinc, and fails on globals.mzn.
GECODE = ("--solver", "gecode", "-G", "std")


def minizinc(*arguments):
    command = ["minizinc", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def parsed(printed):
    """Each solution as its values, in the order of the names."""
    solutions = []
    for block in printed.replace("true", "1").replace("false", "0").split("----------")[:-1]:
        lines = sorted(re.findall(r"^(\w+) =\s*(?:array\w+\(.*?\[)?([^;]*);", block, re.MULTILINE))
        solutions.append(tuple(int(v) for _, text in lines for v in re.findall(r"-?\d+", text)))
    return solutions


def gecode(flatzinc):
    """Every solution, or every better one. None if Gecode does not have a constraint."""
    command = ["fzn-gecode", "-a", "-"]
    done = subprocess.run(command, input=flatzinc, capture_output=True, text=True, timeout=120)
    if "not found" in done.stderr:
        return None
    assert "=====" in done.stdout, done.stdout[-300:] + done.stderr
    return parsed(done.stdout)


def solutions(network, names):
    found = sacgui.solve(network, all_solutions=True).each_solution()
    return sorted(tuple(solution[name] for name in names) for solution in found)
