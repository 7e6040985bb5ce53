"""`sacgui algorithms`: lists the registry."""

import argparse

from sacgui.cli import common
from sacgui.cli.plugins import add_plugin, load_plugins
from sacgui.engine.catalogue.registry import ALGORITHMS, ENCODINGS, SOLVERS

_USES = (
    ("algorithm", "run -a", ALGORITHMS),
    ("solver", "solve -a", SOLVERS),
    ("encoding", "encode -e", ENCODINGS),
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_plugin(parser)
    common.add_json(parser)


def execute(arguments: argparse.Namespace) -> int:
    load_plugins(arguments)
    if arguments.json:
        shown = ("name", "title", "level", "summary", "complexity", "source", "ac_choices")
        common.print_json(
            [
                {
                    "kind": kind,
                    **{key: getattr(entry, key) for key in shown},
                    "options": sorted(entry.options),
                }
                for kind, _, registry in _USES
                for entry in registry.values()
            ]
        )
        return 0
    blocks: dict[str, list[str]] = {}
    for _, use, registry in _USES:
        for entry in registry.values():
            lines = blocks.setdefault(f"{entry.level} ({use})", [])
            lines.append(f"  {entry.name:11} {entry.summary}")
    print(*("\n".join([heading, *lines]) for heading, lines in blocks.items()), sep="\n\n")
    return 0
