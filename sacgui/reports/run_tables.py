"""The tables of runs and searches."""

import numpy as np

from sacgui.engine.runtime.result import Outcome, Result
from sacgui.engine.runtime.trace import CAUSE_LABELS, Cause
from sacgui.model.domains import plain
from sacgui.reports.networks import by_variable
from sacgui.reports.tables import Cell, Column, ReportTable, text_column

VARIABLE = text_column("variable", "Variable")
_VALUE = Column("value", "Value", str)
_CAUSE = text_column("cause", "Cause")


def removed_table(result: Outcome) -> ReportTable:
    """Every removal, in order."""
    network = result.original
    numbers = result.trace.log["value"]
    owners = np.searchsorted(network.offsets, numbers, side="right") - 1
    places = zip(owners.tolist(), (numbers - network.offsets[owners]).tolist(), strict=True)
    values = ((network.variables[x].name, plain(network.variables[x].domain[i])) for x, i in places)
    log = result.trace.log[["cause", "step", "seconds"]].tolist()
    columns = (
        Column("removal", "Removal"),
        VARIABLE,
        _VALUE,
        _CAUSE,
        Column("singleton_checks", "Singleton checks"),
        Column("seconds", "Time (s)"),
    )
    rows = [
        (order, *value, CAUSE_LABELS[cause], step, seconds)
        for order, (value, (cause, step, seconds)) in enumerate(zip(values, log, strict=True), 1)
    ]
    return ReportTable("Removals", columns, rows)


def removed_by_variable(result: Result) -> ReportTable:
    """The removed values, grouped by variable and cause. A wipe-out's are summed up instead."""
    network, causes = result.original, result.trace.causes()
    found: list[tuple[int, int, tuple[Cell, ...]]] = [
        (network.index[v.name], cause, (v.name, CAUSE_LABELS[cause], number, text))
        for cause in Cause
        if cause not in (Cause.ALIVE, Cause.WIPE_OUT)
        for v, number, text in by_variable(network, np.flatnonzero(causes == cause))
    ]
    gone = int((causes == Cause.WIPE_OUT).sum())
    caption = f"Values that went only because a domain became empty are not listed: {gone:,}."
    columns = (VARIABLE, _CAUSE, Column("count", "Count"), text_column("values", "Values"))
    rows = [row for *_, row in sorted(found)]
    return ReportTable("Removed values", columns, rows, caption if gone else "")


def solution_table(outcome: Outcome) -> ReportTable:
    return ReportTable("Solution", (VARIABLE, _VALUE), list((outcome.solution or {}).items()))


def disjuncts_table(result: Result) -> ReportTable:
    removed = result.details.get("removed_disjuncts", ())
    columns = (text_column("constraint", "Constraint"), text_column("disjunct", "Disjunct"))
    return ReportTable(
        "Removed disjuncts", columns, [[row[c.key] for c in columns] for row in removed]
    )
