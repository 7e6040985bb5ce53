"""`sacgui info`: counts a network's variables, values and constraints."""

import argparse
import json
from collections import Counter

from sacgui.cli import common
from sacgui.engine.runtime.result import count
from sacgui.model.literals import shorten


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
                **({"parameters": network.parameters} if network.parameters else {}),
            }
        )
        return 0
    print(count(len(network.variables), "variable"))
    print(f"{count(network.value_count, 'value')}, at most {largest:,} in a domain")
    print(f"{count(len(network.constraints), 'constraint')}, of arity at most {widest:,}")
    lines = [f"  {number:,} {kind}" for kind, number in kinds.items()]
    lines += [
        f"parameter {n} = {shorten(json.dumps(v), 60)}" for n, v in network.parameters.items()
    ]
    for line in [*lines, *network.notices]:
        print(line)
    return 0
