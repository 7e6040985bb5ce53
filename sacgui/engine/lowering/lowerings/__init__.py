"""The table of lowerings: every way to turn a constraint into propagators, best first.

Each file holds the rows for some kinds of constraint, in order. `rows.py` says what a row is.
"""

from sacgui.engine.lowering.lowerings import (
    comparison,
    connection,
    counting,
    extension,
    general,
    intension,
    language,
    logic,
    objective,
    packing,
)

TABLE = (
    *intension.row,
    *extension.row,
    *comparison.row,
    *counting.row,
    *connection.row,
    *language.row,
    *packing.row,
    *logic.row,
    *objective.row,
    *general.row,
)
