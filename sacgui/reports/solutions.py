"""Solutions as a table, and as XCSP3 instantiations."""

from collections.abc import Sequence
from pathlib import Path

from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.solutions import named, score_text
from sacgui.formats.files import atomic_write
from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.legalising import Identifiers, legalised
from sacgui.formats.xcsp3.text_out import Node, list_text
from sacgui.model.errors import InputError
from sacgui.reports.tables import Cell, Column, ReportTable, write_table


def solutions_table(result: SearchResult, indexes: Sequence[int] | None = None) -> ReportTable:
    """A row for each solution, and a column for each variable. Optimising adds the objective."""
    network, found = result.original, result.trace.solutions
    names = list(network.index)
    if found.scores:
        names.append("objective")
        while names[-1] in network.index:
            names[-1] += "_"
    rows: list[list[Cell]] = []
    for index in range(len(found)) if indexes is None else indexes:
        rows.append([*named(network, found.values(index)).values()])
        rows[-1] += (
            s if isinstance(s, int) else score_text(s) for s in found.scores[index : index + 1]
        )
    return ReportTable("Solutions", [Column(name, name, str) for name in names], rows)


def instantiations(result: SearchResult, indexes: Sequence[int] | None = None) -> str:
    """With the names that the network has when it is saved. Several go in one <solutions>.

    The XCSP3 checker takes any tag that begins with `<instantiation` for a solution. It wants one
    number as the cost, so a lexicographic objective gets none.
    """
    network, found, extras = result.original, result.trace.solutions, Extras()
    legalised(network, Identifiers(), extras)
    names, symbols = ({old: new for new, old in m.items()} for m in (extras.names, extras.symbols))
    listed = Node("list", list_text(names.get(name, name) for name in network.index))
    nodes = []
    for index in range(len(found)) if indexes is None else indexes:
        values = named(network, found.values(index)).values()
        text = " ".join(symbols.get(v, v) if isinstance(v, str) else str(v) for v in values)
        score = found.scores[index] if found.scores else None
        attributes = {
            "type": "optimum" if result.optimal and index == len(found) - 1 else "solution",
            "cost": str(score) if isinstance(score, int) else "",
        }
        nodes.append(Node("instantiation", [listed, Node("values", text)], attributes))
    return "\n".join((nodes[0] if len(nodes) == 1 else Node("solutions", nodes)).lines()) + "\n"


def worth_writing(result: SearchResult) -> range:
    """The indexes of the solutions that go in XCSP3: all, or when optimising just the best."""
    kept = len(result.trace.solutions)
    return range(0 if result.objective is None else kept - 1, kept)


def solutions_format(path: str | Path) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (".xml", ".csv"):
        raise InputError("solutions are written as .xml or .csv", path=str(path))
    return suffix


def write_solutions(
    result: SearchResult, path: str | Path, indexes: Sequence[int] | None = None
) -> None:
    """All that were kept, unless some are named. When optimising, XCSP3 gets just the best."""
    if solutions_format(path) == ".csv":
        write_table(solutions_table(result, indexes), path)
        return
    indexes = worth_writing(result) if indexes is None else indexes
    with atomic_write(path) as file:
        file.write(instantiations(result, indexes).encode())
