"""The global constraints of XCSP3, a frozen dataclass each, whose `_holds` is its definition.

Start with `description`: each field of a kind says what it holds and means. From that, a `Global`
(in `base`) finds its scope and copies itself, and `placeholders` makes the members of a template.
The kinds are grouped as XCSP3 groups them, in `comparison`, `counting`,
`connection`, `language` and `packing`. `hybrid` has tables of conditions, and `logic` has
connectives and reification over whole constraints.
"""

from sacgui.model.globals.base import Global
from sacgui.model.globals.comparison import (
    AllDifferent,
    AllDifferentLists,
    AllDifferentMatrix,
    AllEqual,
    AllEqualLists,
    Lex,
    LexMatrix,
    Ordered,
    Precedence,
)
from sacgui.model.globals.conditions import Condition, HybridRows, Rows, Terms
from sacgui.model.globals.connection import (
    ArgExtremum,
    Channel,
    ChannelValue,
    Circuit,
    Element,
    ElementMatrix,
    IndexedExtremum,
    IndexedMaximum,
    IndexedMinimum,
    Maximum,
    MaximumArg,
    Minimum,
    MinimumArg,
    RankedElement,
)
from sacgui.model.globals.counting import Cardinality, Count, NValues, Sum
from sacgui.model.globals.hybrid import HybridTable
from sacgui.model.globals.language import Clause, Instantiation, Mdd, Regular, Stretch
from sacgui.model.globals.logic import Logic
from sacgui.model.globals.packing import BinPacking, Cumulative, Flow, Knapsack, NoOverlap

__all__ = [
    "AllDifferent",
    "AllDifferentLists",
    "AllDifferentMatrix",
    "AllEqual",
    "AllEqualLists",
    "ArgExtremum",
    "BinPacking",
    "Cardinality",
    "Channel",
    "ChannelValue",
    "Circuit",
    "Clause",
    "Condition",
    "Count",
    "Cumulative",
    "Element",
    "ElementMatrix",
    "Flow",
    "Global",
    "HybridRows",
    "HybridTable",
    "IndexedExtremum",
    "IndexedMaximum",
    "IndexedMinimum",
    "Instantiation",
    "Knapsack",
    "Lex",
    "LexMatrix",
    "Logic",
    "Maximum",
    "MaximumArg",
    "Mdd",
    "Minimum",
    "MinimumArg",
    "NValues",
    "NoOverlap",
    "Ordered",
    "Precedence",
    "RankedElement",
    "Regular",
    "Rows",
    "Stretch",
    "Sum",
    "Terms",
]
