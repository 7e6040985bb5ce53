"""The settings of a run or a search, each declared once, as a field of `Options`.

The command line's flags, the API's keywords, the window's fields and a plan's keys all derive from
these declarations. The registry says which options each algorithm takes.
"""

import re
from dataclasses import field, fields
from typing import Any, get_args, get_origin

from sacgui.model.domains import MAX_INTEGER
from sacgui.model.errors import InputError
from sacgui.model.frozen import frozen

AC_CHOICES = ("bitwise", "ac3", "ac3rm", "ac2001", "ac4", "ac6")
HEURISTICS = ("lifo", "fifo", "dom-wdeg")
SAC_CHOICES = ("adaptive", "none", "everywhere")
ORDERINGS = ("dom-wdeg", "dom-deg", "dom", "lexical")


@frozen
class Option:
    """What a front needs in order to offer an option and to check it."""

    name: str
    type: type
    """bool, str, int, float, or tuple for a list of numbers."""
    label: str
    """Its name in the window."""
    help: str
    choices: tuple[str, ...] = ()
    least: int = 0
    """The bounds of an int, or of each number of a tuple. A float must be above `least`."""
    most: int | None = None
    default: Any = None
    """What applies when it is not set: a value, or else a few words for the help."""
    metavar: str | None = None
    letter: str = ""
    """Its short flag, if it has one."""
    names_algorithm: bool = False
    """Its choices are the filtering algorithms, with whichever plugins have been loaded."""

    @property
    def description(self) -> str:
        return self.help if self.default is None else f"{self.help} (default: {self.default})"


def _option(label: str, help: str, **more: Any) -> Any:
    return field(default=None, metadata={"label": label, "help": help, **more})


def _switch(label: str, help: str) -> Any:
    return field(default=False, metadata={"label": label, "help": help})


@frozen
class Options:
    """None means the algorithm's default. Stored studies know a method by this order of fields."""

    ac: str | None = _option(
        "AC inside",
        "the AC algorithm under a published SAC algorithm or a solver",
        choices=AC_CHOICES,
    )
    heuristic: str | None = _option(
        "Heuristic", "how a SAC algorithm picks the next value to check", choices=HEURISTICS
    )
    merge: bool = _switch("Merge constraints", "join the constraints that have the same variables")
    expand: bool = _switch(
        "Expand domains", "treat each constraint as elementary, and add an 'or' over each domain"
    )
    threads: int | None = _option(
        "Threads",
        "the most threads to use",
        least=1,
        most=256,
        default="one for each core, up to 8; in a study, one",
        metavar="N",
    )
    timeout: float | None = _option(
        "Time limit (s)", "stop after this many seconds of preparing and running", metavar="SECONDS"
    )
    ordering: str | None = _option(
        "Ordering", "how a search picks its next variable", choices=ORDERINGS, default=ORDERINGS[0]
    )
    # The registry adds the choices.
    encoding: str | None = _option(
        "Encoding", "how the network is written as clauses", default="k-ac", letter="e"
    )
    k: int | None = _option(
        "k", "how many variables a premise of the k-AC encoding has", default=1, letter="k"
    )
    i: int | None = _option(
        "i", "how many variables the (i,j) encoding gives values", least=1, default=1, letter="i"
    )
    j: int | None = _option(
        "j", "how many more variables those i must extend to", least=1, default=2, letter="j"
    )
    thresholds: tuple[float, ...] | None = _option(
        "Thresholds",
        "in the mixed encoding, values for k variables get a clause if they have under Tk supports",
        default="half of the possible supports",
        metavar="T1,T2,...",
    )
    bound: int | None = _option(
        "Objective bound",
        "add the constraint that the objective is this or better",
        least=-MAX_INTEGER,
        most=MAX_INTEGER,
        metavar="N",
    )
    preprocess: str | None = _option(
        "Before search",
        "a filtering algorithm to run once, before the search",
        names_algorithm=True,
        default="none; sac+mac runs sac, or sac3 with a heuristic or a published AC",
        metavar="NAME",
    )
    radius: int | None = _option(
        "Radius",
        "how far from its variable a check of NSAC reaches",
        least=1,
        default=1,
        metavar="K",
    )
    backwards: bool = _switch(
        "First pass backwards", "SAC-SDS makes its first pass from the last value to the first"
    )
    decompose: bool = _switch(
        "Decompose", "write wide constraints as compact clauses, with auxiliary variables"
    )
    sac: str | None = _option(
        "SAC in search",
        "where auto runs SAC: where it has been paying, nowhere, or at every node",
        choices=SAC_CHOICES,
        default=SAC_CHOICES[0],
    )
    maintain: str | None = _option(
        "At each node",
        "a filtering algorithm that mac runs at every node, after AC",
        names_algorithm=True,
        metavar="NAME",
    )

    @property
    def preprocessor(self) -> str:
        """What sac+mac starts with. `sac` has no heuristic, and only the bitwise AC."""
        published = self.heuristic or self.ac not in (None, "bitwise")
        return self.preprocess or ("sac3" if published else "sac")

    @property
    def inner_algorithms(self) -> list[str]:
        """The filtering algorithms that a solver has been asked to run."""
        return [name for name in (self.preprocess, self.maintain) if name]

    def given(self) -> dict[str, Any]:
        """Those that are not left to their defaults."""
        return {k: v for k, v in vars(self).items() if v is not None and v is not False}


def declared_options() -> dict[str, Option]:
    def plain(annotation: Any) -> Any:
        first = (*get_args(annotation), annotation)[0]
        return get_origin(first) or first

    return {f.name: Option(f.name, plain(f.type), **f.metadata) for f in fields(Options)}


def parse_thresholds(text: str) -> tuple[float, ...]:
    if " " in text.strip() and (found := re.search(r"\d+,\d+", text)):
        raise InputError(f"in the thresholds, {found[0]} could be one number or two; write 20,2500")
    try:
        return tuple(float(word) for word in text.replace(",", " ").split())
    except ValueError:
        raise InputError(f"thresholds are numbers such as 20, 5, not {text!r}") from None
