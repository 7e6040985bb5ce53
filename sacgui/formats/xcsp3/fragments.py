"""One constraint as XCSP3 text, over the variables of a network that exists."""

from itertools import count

from sacgui.formats import markup
from sacgui.formats.xcsp3.children import Aliases
from sacgui.formats.xcsp3.constraints_in import ConstraintReader
from sacgui.formats.xcsp3.constraints_out import ConstraintWriter
from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.items_in import ItemReader
from sacgui.formats.xcsp3.legalising import Identifiers
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.model.source.items import members_of


def write_constraint(constraint: Constraint, network: Network) -> str:
    """Its element as it stands: without its labels, and not rewritten for other tools."""
    return "\n".join(ConstraintWriter(network, Identifiers(), Extras()).alone(constraint).lines())


def read_constraint(text: str, network: Network) -> Constraint:
    """An error's line is a line of `text`."""
    builder = NetworkBuilder()
    builder.domains.update((variable.name, variable.domain) for variable in network.variables)
    builder.arrays.update((array.name, array) for array in network.arrays)
    root = markup.parse(f"<constraints>{text}</constraints>".encode(errors="replace"))
    constraints = ConstraintReader(builder, Vocabulary(builder), Aliases(root))
    found = members_of(ItemReader(builder, constraints, count()).read(root))
    if len(found) != 1:
        raise InputError(f"this text states {len(found)} constraints, and one is wanted")
    return found[0].labelled(line=None, group=None)
