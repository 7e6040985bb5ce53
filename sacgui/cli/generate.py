"""`sacgui generate`: writes a network of one of the families."""

import argparse
import sys

from sacgui.cli.saving import save_network
from sacgui.experiments.generators.families import FAMILIES, SEED, Parameter, generate
from sacgui.formats.files import dumps


def configure(parser: argparse.ArgumentParser) -> None:
    families = parser.add_subparsers(dest="family", metavar="FAMILY", required=True)
    for family in FAMILIES.values():
        options = families.add_parser(family.name, help=family.summary, description=family.summary)
        for parameter in family.parameters:
            _add(options, parameter, parameter.help)
        _add(options, SEED, SEED.help if family.seeded else "has no effect on this family")
        options.add_argument(
            "-o", "--output", metavar="OUT.xml", help="the file to write (default: standard output)"
        )


def _add(parser: argparse.ArgumentParser, parameter: Parameter, text: str) -> None:
    flag, default = f"--{parameter.name}", parameter.default
    text += f" (default: {parameter.unset or str(default).lower()})"
    if parameter.type is bool:
        parser.add_argument(flag, action=argparse.BooleanOptionalAction, help=text)
    else:
        metavar = "N" if parameter.type is int else "X"
        parser.add_argument(flag, type=parameter.type, metavar=metavar, help=text)


def execute(arguments: argparse.Namespace) -> int:
    family = FAMILIES[arguments.family]
    typed = {p.name: getattr(arguments, p.name) for p in family.parameters}
    given = {name: value for name, value in typed.items() if value is not None}
    network = generate(family.name, given, arguments.seed or 0)
    for name, setter in family.unused(given).items():
        if name in given:
            print(f"sacgui: --{name} has no effect, because --{setter} is given", file=sys.stderr)
    if arguments.output is None:
        sys.stdout.buffer.write(dumps(network))
        return 0
    save_network(network, arguments.output)
    sizes = f"{len(network.variables):,} variables, {len(network.constraints):,} constraints"
    print(f"Wrote {arguments.output}: {sizes}.")
    return 0
