"""A workbench for constraint networks. What this module exports is public; the rest is internal.

The names are imported on first use, so that the command line starts quickly. None loads Qt.
"""

from typing import TYPE_CHECKING

from sacgui.version import __version__

__all__ = [
    "ALGORITHMS",
    "ENCODINGS",
    "SOLVERS",
    "Conflict",
    "Control",
    "Explanation",
    "Hints",
    "InputError",
    "Network",
    "NetworkBuilder",
    "PluginError",
    "Reason",
    "Result",
    "SacguiError",
    "SearchResult",
    "Steps",
    "TooLargeError",
    "Value",
    "ValueSet",
    "__version__",
    "algorithm",
    "compare",
    "conflict",
    "dumps",
    "enforce",
    "explain",
    "from_cpmpy",
    "generate",
    "hint",
    "load",
    "load_plugin",
    "loads",
    "save",
    "save_minizinc",
    "show",
    "solve",
]

if TYPE_CHECKING:
    from sacgui.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'sacgui' has no attribute '{name}'")
        import sacgui.api

        if name == "ALGORITHMS":
            sacgui.api.include_installed()
        return getattr(sacgui.api, name)

    def __dir__() -> list[str]:
        return __all__
