"""Every algorithm, solver and encoding. The window, the command line, docs and tests read this."""

import importlib
from collections import ChainMap
from collections.abc import Callable, Container
from dataclasses import field, replace
from typing import Any

from sacgui.engine.catalogue.options import AC_CHOICES, Option, declared_options
from sacgui.model.frozen import frozen

GENERAL_OPTIONS = ("merge", "threads", "timeout", "bound")
"""Every entry takes these."""

SEARCH_ROUTINES = "sacgui.engine.search.routines"


@frozen
class Algorithm:
    """In complexities: n variables, d values each, e constraints, b branches, arity r."""

    name: str
    title: str
    level: str
    summary: str
    """A sentence for newcomers."""
    complexity: str
    source: str
    routine: str
    """`module:function` under `sacgui.engine`, imported on first use."""
    options: frozenset[str] = frozenset(GENERAL_OPTIONS)
    """The fields of Options that it takes."""
    ac_choices: tuple[str, ...] = ()
    """The default comes first."""
    presets: dict[str, Any] = field(default_factory=dict, hash=False)
    """Fields of Options that the name settles."""
    gac_on_disjunctions: bool = True
    """False for one that only drops the disjuncts of an 'or', which prunes less."""
    package: str = ""
    """Compiled routines that it needs besides the kernel's, and that the others do not load."""

    @property
    def built_in(self) -> bool:
        """If not, its `level` is only a claim."""
        return True

    def load(self) -> Callable[..., Any]:
        module, function = self.routine.split(":")
        routine: Callable[..., Any] = getattr(
            importlib.import_module(f"sacgui.engine.{module}"), function
        )
        return routine

    def at_nodes(self, p: Any) -> Callable[[], bool] | None:
        """For one's own algorithm: what runs it on the current domains of a `Propagation`."""
        return None


def _takes(*options: str) -> frozenset[str]:
    return frozenset(GENERAL_OPTIONS + options)


def _by_name(*algorithms: Algorithm) -> dict[str, Algorithm]:
    return {algorithm.name: algorithm for algorithm in algorithms}


def _ac(name: str, title: str, summary: str, complexity: str, source: str, ac: str) -> Algorithm:
    routine = "consistency.ac:arc_consistency"
    return Algorithm(name, title, "AC", summary, complexity, source, routine, presets={"ac": ac})


def _sac(
    name: str,
    title: str,
    summary: str,
    complexity: str,
    source: str,
    options: frozenset[str],
    default_ac: str = "bitwise",
) -> Algorithm:
    module = name.replace("-", "_")
    choices = tuple(dict.fromkeys([default_ac, *AC_CHOICES]))
    routine = f"consistency.{module}:{module}"
    return Algorithm(name, title, "SAC", summary, complexity, source, routine, options, choices)


def _disjunctive(name: str, summary: str, complexity: str, gac: bool) -> Algorithm:
    routine = f"consistency.disjunctions:{name}"
    return Algorithm(
        name,
        name.upper(),
        "Disjunctions",
        summary,
        complexity,
        _BD2008,
        routine,
        _takes("expand"),
        gac_on_disjunctions=gac,
    )


def _solver(
    name: str,
    title: str,
    summary: str,
    complexity: str,
    source: str,
    routine: str,
    *options: str,
) -> Algorithm:
    """AC4 and AC6 need to hear of every removal, which forward checking does not tell them."""
    choices = AC_CHOICES[:4] if routine.startswith("forward_checking") else AC_CHOICES
    takes, routine = _takes("ordering", "ac", "preprocess", *options), f"search.{routine}"
    return Algorithm(name, title, "Search", summary, complexity, source, routine, takes, choices)


def _encoding(
    name: str, title: str, summary: str, size: str, source: str, options: frozenset[str]
) -> Algorithm:
    routine = "encodings.propagation:unit_propagation"
    takes = options | {"decompose"}
    return Algorithm(name, title, "Encoding", summary, size, source, routine, takes)


_BD2005 = "Bessiere and Debruyne, 2005"
_BD2008 = "Bessiere and Debruyne, 2008"
_BCDL = "Bessiere, Cardon, Debruyne and Lecoutre, 2010"
_BHW = "Bessiere, Hebrard and Walsh, 2003"
_BMFL = "Bessiere, Meseguer, Freuder and Larrosa, 2002"

ENCODINGS = _by_name(
    _encoding(
        "direct",
        "Direct",
        "One clause forbids each tuple that a constraint does not allow.",
        "O(edʳ) literals",
        "Walsh, 2000",
        _takes(),
    ),
    _encoding(
        "support",
        "Support",
        "On a binary network, each value implies one of its supports: unit propagation is AC.",
        "O(ed²) literals",
        "Kasif, 1990",
        _takes(),
    ),
    _encoding(
        "k-ac",
        "k-AC",
        "Each assignment of k variables of a constraint implies one of its supports.",
        "O(edʳ) literals",
        _BHW,
        _takes("k"),
    ),
    _encoding(
        "ij",
        "(i,j)",
        "Each assignment of i variables implies a support on any j others.",
        "O(nⁱ⁺ʲdⁱ⁺ʲ) literals",
        _BHW,
        _takes("i", "j"),
    ),
    _encoding(
        "mixed",
        "Mixed",
        "Support clauses where supports are few, and conflict clauses elsewhere.",
        "O(edʳ) literals",
        _BHW,
        _takes("thresholds"),
    ),
)

OPTIONS = declared_options()
OPTIONS["encoding"] = replace(OPTIONS["encoding"], choices=tuple(ENCODINGS))


def own_options(encoding: str) -> list[str]:
    """The options that shape this encoding, and no other."""
    own = ENCODINGS[encoding].options - {*GENERAL_OPTIONS, "decompose"}
    return [option for option in OPTIONS if option in own]


def foreign_options(encoding: str) -> set[str]:
    """The options that shape the other encodings only."""
    return {o for other in ENCODINGS for o in own_options(other)} - ENCODINGS[encoding].options


ALGORITHMS = _by_name(
    _ac(
        "ac",
        "AC",
        "Removes each value that has no support on some constraint, the fastest way.",
        "O(ed³) time, 64 values a step",
        "Lecoutre and Vion, 2008",
        ac="bitwise",
    ),
    _ac(
        "ac3",
        "AC3",
        "Revises arcs from a queue, seeking each support from the start.",
        "O(ed³) time",
        "Mackworth, 1977",
        ac="ac3",
    ),
    _ac(
        "ac3rm",
        "AC3rm",
        "AC3 that first tries the support found last time, in either direction.",
        "O(ed³) time, O(ed) space",
        "Lecoutre and Hemery, 2007",
        ac="ac3rm",
    ),
    _ac(
        "ac2001",
        "AC2001",
        "AC3 that resumes each search for a support where it left off.",
        "O(ed²) time, O(ed) space",
        "Bessiere, Régin, Yap and Zhang, 2005",
        ac="ac2001",
    ),
    _ac(
        "ac4",
        "AC4",
        "Counts all supports first, then counts them down as values go.",
        "O(ed²) time and space",
        "Mohr and Henderson, 1986",
        ac="ac4",
    ),
    _ac(
        "ac6",
        "AC6",
        "Keeps one support for each value, and seeks the next when it goes.",
        "O(ed²) time, O(ed) space",
        "Bessiere, 1994",
        ac="ac6",
    ),
    Algorithm(
        "sac",
        "SAC",
        "SAC",
        "Removes each value that makes AC fail once it is assumed, the fastest way.",
        "O(en²d⁴) time at worst, bounded space",
        "sacgui",
        "fast_sac.rounds:sac",
    ),
    _sac(
        "sac1",
        "SAC1",
        "Checks every value, and starts again after any removal.",
        "O(en²d⁴) time, O(ed) space",
        "Debruyne and Bessiere, 1997",
        _takes("ac", "heuristic"),
    ),
    _sac(
        "sac2",
        "SAC2",
        "Checks a value again only when a value that it leant on is removed.",
        "O(en²d⁴) time, O(n²d²) space",
        "Barták and Erben, 2004",
        _takes("ac"),
    ),
    _sac(
        "sac-opt",
        "SAC-Opt",
        "Keeps a copy of the network for each value, so that no work is done twice.",
        "O(end³) time, O(end²) space",
        _BD2005,
        _takes("ac"),
        default_ac="ac2001",
    ),
    _sac(
        "sac-sds",
        "SAC-SDS",
        "Keeps the domains of each value's check, and shares the AC structures.",
        "O(end⁴) time, O(n²d²) space",
        _BD2005,
        _takes("ac", "heuristic", "backwards"),
    ),
    _sac(
        "sac3",
        "SAC3",
        "Assumes value after value in a greedy branch, which proves them all at once.",
        "O(bed²) time, O(ed) space",
        "Lecoutre and Cardon, 2005",
        _takes("ac", "heuristic"),
    ),
    _sac(
        "sac3-sds",
        "SAC3-SDS",
        "SAC3 that keeps its branches, and repairs them after a removal.",
        "O(bed³) time, O(bnd + ed) space",
        _BCDL,
        _takes("ac", "heuristic"),
    ),
    Algorithm(
        "bounds-sac",
        "Bounds SAC",
        "Bounds SAC",
        "SAC on the least and the greatest value of each domain only. Suits large domains.",
        "O(en²d³) time at worst, bounded space",
        "sacgui",
        "consistency.bounds_sac:bounds_sac",
    ),
    Algorithm(
        "nsac",
        "NSAC",
        "NSAC",
        "SAC, but a check propagates only the constraints within a radius of its variable.",
        "O(en²d⁴) time at worst, O(ed) space",
        "Wallace, 2015",
        "consistency.nsac:nsac",
        _takes("radius"),
    ),
    Algorithm(
        "1-ac",
        "1-AC",
        "1-AC",
        "SAC, and also removes a value that every choice for some variable rules out.",
        "O(en²d⁴) time, bounded space",
        "Bennaceur and Affane, 2001",
        "consistency.one_ac:one_ac",
    ),
    Algorithm(
        "bisac",
        "BiSAC",
        "BiSAC",
        "SAC, but a value is checked among only the values whose own singleton checks keep it.",
        "O(en²d⁴) time, O(n²d²) space",
        _BD2008,
        "consistency.bisac:bisac",
    ),
    Algorithm(
        "bisac1",
        "BiSAC1",
        "BiSAC",
        "BiSAC by brute force: every value is checked against every other.",
        "O(en³d⁵) time, O(ed) space",
        _BD2008,
        "consistency.bisac1:bisac1",
        _takes("ac"),
        AC_CHOICES,
    ),
    Algorithm(
        "scdc",
        "sCDC",
        "sCDC",
        "SAC, and a binary constraint loses each pair of which one value rules the other out.",
        "O(end³) time a pass, O(ed²) space",
        "Lecoutre, Cardon and Vion, 2007",
        "consistency.scdc:scdc",
    ),
    Algorithm(
        "strong-pc",
        "Strong PC",
        "Path",
        "Removes pairs of values that no value of a third variable fits. Binary networks only.",
        "O(n³d³) time a pass, O(n²d²) space",
        "Montanari, 1974",
        "consistency.strong_pc:strong_pc",
    ),
    Algorithm(
        "pic",
        "PIC",
        "Path",
        "Removes a value that cannot be extended to some two variables. Binary networks only.",
        "O(end³) time a pass",
        "Freuder and Elfe, 1996",
        "consistency.pic:path_inverse",
    ),
    Algorithm(
        "rpc",
        "RPC",
        "Path",
        "AC, and a sole support must extend to each common neighbour. Binary networks only.",
        "O(end²) time a pass",
        "Berlandier, 1995",
        "consistency.rpc:rpc",
    ),
    Algorithm(
        "max-rpc",
        "Max-RPC",
        "Path",
        "Some support on each neighbour must extend to each common one. Binary networks only.",
        "O(end³) time a pass",
        "Debruyne and Bessiere, 1997",
        "consistency.rpc:max_rpc",
    ),
    _disjunctive(
        "dc",
        "Drops each part of an 'or' that cannot hold, and propagates a part once it is the last.",
        "One AC on each disjunct",
        gac=False,
    ),
    _disjunctive(
        "cc",
        "Removes the values that every part of an 'or' rules out.",
        "One AC on each disjunct, a pass",
        gac=True,
    ),
    _disjunctive(
        "edc",
        "Drops each part of an 'or' that makes AC fail on the whole network.",
        "One AC on the network for each disjunct, a pass",
        gac=False,
    ),
    _disjunctive(
        "ecc",
        "Removes the values that every part of an 'or' rules out, through the whole network.",
        "One AC on the network for each disjunct, a pass",
        gac=True,
    ),
    *(
        Algorithm(
            f"up-{e.name}",
            f"UP on the {e.title[0].lower()}{e.title[1:]} encoding",
            "Unit propagation",
            e.summary,
            e.complexity,
            e.source,
            e.routine,
            e.options,
            presets={"encoding": e.name},
        )
        for e in ENCODINGS.values()
    ),
)

SOLVERS = _by_name(
    _solver(
        "mac",
        "MAC",
        "Searches, and restores arc consistency after each choice.",
        "O(ed³) a node",
        "Sabin and Freuder, 1994",
        "mac:mac",
        "maintain",
    ),
    Algorithm(
        "auto",
        "Auto",
        "Search",
        "The solver for large models: it restarts, learns, and runs SAC where that pays.",
        "O(ed³) a node, and SAC under a budget",
        "sacgui",
        "search.auto:auto",
        _takes("sac", "preprocess"),
        package=SEARCH_ROUTINES,
    ),
    Algorithm(
        "msac",
        "MSAC",
        "Search",
        "Searches, and runs the fast SAC after each choice.",
        "O(bed²) a node",
        "sacgui",
        "search.auto:msac",
        _takes("ordering", "preprocess"),
        package=SEARCH_ROUTINES,
    ),
    _solver(
        "fc",
        "FC",
        "Searches, and removes the values that conflict with each choice.",
        "O(nd) a node",
        "Haralick and Elliott, 1980",
        "forward_checking:fc",
    ),
    _solver(
        "nfc0",
        "nFC0",
        "Forward checking on any arity: a constraint prunes once one variable is left.",
        "O(ed) checks a node",
        _BMFL,
        "forward_checking:nfc0",
    ),
    _solver(
        "nfc5",
        "nFC5",
        "Keeps arc consistent every constraint that has an assigned variable.",
        "O(erdʳ⁻¹) a node",
        _BMFL,
        "forward_checking:nfc5",
    ),
    _solver(
        "sac+mac",
        "SAC then MAC",
        "Enforces SAC once, then searches with MAC. It runs sac by default; the paper runs SAC3.",
        "One SAC, then O(ed³) a node",
        _BCDL,
        "mac:sac_then_mac",
        "heuristic",
    ),
    _solver(
        "msac1",
        "MSAC1",
        "Searches, and runs SAC1 after each choice.",
        "O(en²d⁴) a node",
        _BCDL,
        "msac:msac1",
        "heuristic",
    ),
    _solver(
        "msac3",
        "MSAC3",
        "Searches, and runs SAC3 after each choice; a branch may find a solution.",
        "O(bed²) a node",
        _BCDL,
        "msac:msac3",
        "heuristic",
    ),
    _solver(
        "mesac3",
        "MESAC3",
        "MSAC3 that settles for one SAC value in each domain.",
        "O(bed²) a node",
        _BCDL,
        "msac:mesac3",
        "heuristic",
    ),
    Algorithm(
        "sat",
        "SAT",
        "Search",
        "Encodes the network as clauses, and hands them to a SAT solver.",
        "The size of the encoding",
        _BHW,
        "encodings.solver:sat",
        _takes("encoding", "k", "i", "j", "thresholds", "decompose", "preprocess"),
    ),
)

ENTRIES = ChainMap(SOLVERS, ALGORITHMS)
"""The algorithms, then the solvers. It follows ALGORITHMS as plugins are loaded."""


def choices_of(option: Option) -> tuple[str, ...]:
    return tuple(ALGORITHMS) if option.names_algorithm else option.choices


def inner_options(names: Container[str]) -> set[str]:
    """What a solver takes on behalf of these algorithms. The AC underneath is its own affair."""
    entries = [entry for entry in ALGORITHMS.values() if entry.name in names]
    return {option for entry in entries for option in entry.options} - {"ac"}
