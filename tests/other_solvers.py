"""ACE and the XCSP3 solution checker, which the pycsp3 package ships."""

import atexit
import os
import shutil
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest

CHECKER = "org.xcsp.parser.callbacks.SolutionChecker"
QUICK_START = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Xlog:disable",
]


def java(*arguments):
    """Runs Java with ACE's jar, which holds the checker too."""
    package = find_spec("pycsp3")
    if package is None or shutil.which("java") is None:
        pytest.skip("needs Java and the pycsp3 package, which ships ACE and the solution checker")
    jar = max(Path(package.origin).parent.glob("solvers/ace/ACE-*.jar"))
    launch = ["-cp", jar] if arguments[0] == CHECKER else ["-jar", jar]
    # The first run stores the classes that it loaded, and later ones start twice as fast.
    classes = Path(tempfile.gettempdir(), f"sacgui-java-{os.getpid()}.jsa")
    atexit.register(classes.unlink, missing_ok=True)
    stored = f"-XX:{'SharedArchiveFile' if classes.exists() else 'ArchiveClassesAtExit'}={classes}"
    command = ["java", *QUICK_START, stored, *launch, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def checker_verdict(path, solution):
    """What the checker prints. It keeps the solution beside the instance."""
    names, values = " ".join(solution), " ".join(map(str, solution.values()))
    claim = path.with_name("solution.xml")
    claim.write_text(
        f"<instantiation><list>{names}</list><values>{values}</values></instantiation>"
    )
    return java(CHECKER, path, claim)
