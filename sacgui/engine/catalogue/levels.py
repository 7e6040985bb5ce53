"""The levels of consistency, and which is stronger than which."""

from sacgui.engine.catalogue.registry import Algorithm

LEVELS = {
    "AC": "ac",
    "RPC": "rpc",
    "PIC": "pic",
    "Max-RPC": "max-rpc",
    "Bounds SAC": "bounds-sac",
    "NSAC": "nsac",
    "SAC": "sac",
    "1-AC": "1-ac",
    "BiSAC": "bisac",
    "sCDC": "scdc",
    "Strong PC": "strong-pc",
}
"""The fastest algorithm for each level. No level comes before a weaker one."""

ORDER = (
    ("AC", "RPC"),
    ("RPC", "PIC"),
    ("PIC", "Max-RPC"),
    ("Max-RPC", "NSAC"),
    ("NSAC", "SAC"),
    ("AC", "Bounds SAC"),
    ("Bounds SAC", "SAC"),
    ("SAC", "1-AC"),
    ("1-AC", "BiSAC"),
    ("BiSAC", "Strong PC"),
    ("SAC", "sCDC"),
    ("sCDC", "Strong PC"),
)
"""Each level with those just above it, on binary networks with one constraint a pair at most."""


def level_of(entry: Algorithm) -> str | None:
    """The one of LEVELS that a built-in algorithm enforces, if any."""
    named = (level for level, name in LEVELS.items() if entry.name == name or entry.level == level)
    return next(named, None) if entry.built_in else None
