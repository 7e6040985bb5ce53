"""`sacgui info`: counts a network's variables, values and constraints."""

import argparse
from collections import Counter

from sacgui.cli import common
from sacgui.engine.runtime.result import count


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_file(parser)
    common.add_json(parser)


def execute(arguments: argparse.Namespace) -> int:
    network, _ = common.load_file(arguments)
    kinds = dict(Counter(constraint.kind for constraint in network.constraints).most_common())
    largest = max((len(variable.domain) for variable in network.variables), default=0)
    widest = max((len(constraint.scope) for constraint in network.constraints), default=0)
    if arguments.json:
        common.print_json(
            {
                "variables": len(network.variables),
                "values": network.value_count,
                "constraints": len(network.constraints),
                "constraints_by_kind": kinds,
                "largest_domain": largest,
                "largest_arity": widest,
                "notices": list(network.notices),
            }
        )
        return 0
    print(count(len(network.variables), "variable"))
    print(f"{count(network.value_count, 'value')}, at most {largest:,} in a domain")
    print(f"{count(len(network.constraints), 'constraint')}, of arity at most {widest:,}")
    for line in [*(f"  {number:,} {kind}" for kind, number in kinds.items()), *network.notices]:
        print(line)
    return 0
