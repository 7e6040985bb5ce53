"""The tables of runs and searches."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.result import Outcome, Result
from sacgui.engine.runtime.trace import CAUSE_LABELS, Cause
from sacgui.model.domains import plain
from sacgui.reports import beyond_ac
from sacgui.reports.domain_text import short_domain
from sacgui.reports.networks import by_variable
from sacgui.reports.tables import Cell, Column, ReportTable, text_column

VARIABLE = text_column("variable", "Variable")
_VALUE = Column("value", "Value", str)
_VALUES = text_column("values", "Values")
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
    return _grouped(result, "Removed values", result.trace.log)


def removed_beyond_ac(result: Result) -> ReportTable:
    log = result.trace.log
    return _grouped(result, beyond_ac.TITLE, log[_rows_beyond_ac(result)])


def other_removals(result: Result) -> ReportTable:
    log = np.delete(result.trace.log, _rows_beyond_ac(result))
    by_ac = np.isin(log["cause"], (Cause.AC, Cause.WIPE_OUT)).all() and Cause.AC in log["cause"]
    rest = "Other removed values" if len(log) < result.removed else "Removed values"
    return _grouped(result, CAUSE_LABELS[Cause.AC] if by_ac else rest, log)


def domains_left(result: Result) -> ReportTable:
    network, alive = result.original, result.trace.alive()
    offsets = network.offsets.tolist()
    whole = cache(lambda d: short_domain(d, np.ones(len(d), bool)))
    rows: list[tuple[Cell, ...]] = []
    for variable, first, end in zip(network.variables, offsets, offsets[1:], strict=False):
        left = int(np.count_nonzero(kept := alive[first:end]))
        text = whole(variable.domain) if left == len(kept) else short_domain(variable.domain, kept)
        rows.append((variable.name, left, len(kept), text))
    columns = (VARIABLE, Column("left", "Left"), Column("declared", "Declared"), _VALUES)
    return ReportTable("Domains left", columns, rows)


def _rows_beyond_ac(result: Result) -> NDArray[np.intp]:
    return beyond_ac.rows_beyond_ac(result.trace.log, len(result.trace.given))


def _grouped(result: Result, title: str, log: NDArray[np.void]) -> ReportTable:
    """By variable, but with what AC removed afterwards last."""
    network, last = result.original, Cause.PROPAGATION
    found: list[tuple[bool, int, tuple[Cell, ...]]] = [
        (cause == last, network.index[v.name], (v.name, CAUSE_LABELS[cause], number, text))
        for cause in Cause
        if cause != Cause.WIPE_OUT
        for v, number, text in by_variable(network, np.sort(log["value"][log["cause"] == cause]))
    ]
    gone = np.count_nonzero(log["cause"] == Cause.WIPE_OUT)
    caption = f"Values that went only because a domain became empty are not listed: {gone:,}."
    rows = [row for *_, row in sorted(found, key=lambda each: each[:2])]
    columns = (VARIABLE, _CAUSE, Column("count", "Count"), _VALUES)
    return ReportTable(title, columns, rows, caption if gone else "")


def solution_table(outcome: Outcome) -> ReportTable:
    return ReportTable("Solution", (VARIABLE, _VALUE), list((outcome.solution or {}).items()))


def disjuncts_table(result: Result) -> ReportTable:
    removed = result.details.get("removed_disjuncts", ())
    columns = (text_column("constraint", "Constraint"), text_column("disjunct", "Disjunct"))
    return ReportTable(
        "Removed disjuncts", columns, [[row[c.key] for c in columns] for row in removed]
    )
