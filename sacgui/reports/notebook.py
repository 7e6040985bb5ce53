"""What a notebook shows of a network, a result, an explanation, a conflict or a comparison."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain import Explanation, Reason
from sacgui.engine.explain.conflict import Conflict
from sacgui.engine.explain.hints import Hints
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.experiments.comparison import Comparison
from sacgui.model.network import Network
from sacgui.model.titles import in_full
from sacgui.reports import comparison_report as compared
from sacgui.reports.content import Block, Listing, Notice, ReportPage
from sacgui.reports.domain_pictures import DomainPictures, at_rest, is_grid
from sacgui.reports.html import fill
from sacgui.reports.level_map import level_map
from sacgui.reports.networks import network_summary, network_title
from sacgui.reports.outcomes import NO_PROMISE
from sacgui.reports.pictures import picture_svg
from sacgui.reports.reasons import reason_blocks
from sacgui.reports.run_report import STOPPED
from sacgui.reports.run_tables import domains_left, removed_beyond_ac, solution_table
from sacgui.reports.tables import Column, ReportTable, text_column
from sacgui.reports.tree import tree_picture
from sacgui.reports.value_map import ValueMap

_MOST_ROWS, _MOST_LETTERS = 200, 400
"""A notebook stores what it shows, so a longer table or cell is cut, and says so."""
_OPEN_ROWS = 12


def notebook_html(shown: object) -> str:
    """A piece of a page. It loads nothing, runs nothing and styles only itself."""
    title, lead, blocks = _content(shown)
    return fill(
        "notebook.html",
        ReportPage("", title, lead, (), blocks),
        svg=picture_svg,
        folding=True,
        open_rows=_OPEN_ROWS,
        most_rows=_MOST_ROWS,
        most_letters=_MOST_LETTERS,
    )


def _content(shown: object) -> tuple[str, str, list[Block]]:
    match shown:
        case Network():
            return network_title(shown), shown.note, _network(shown)
        case Result():
            unsettled = shown.status == "consistent" and shown.solution is None
            return "", shown.sentence() + f" {NO_PROMISE}" * unsettled, _result(shown)
        case SearchResult():
            return "", shown.sentence(), _search(shown)
        case Explanation():
            return "", shown.headline, _reason(shown.reason, shown.before) if shown.reason else []
        case Reason():
            return "", "", _reason(shown)
        case Hints():
            return "", shown.sentence(), _hints(shown)
        case Conflict():
            return "", shown.sentence(), _conflict(shown)
        case Comparison():
            return "", compared.verdict(shown), _comparison(shown)
    raise TypeError(f"a notebook cannot show a {type(shown).__name__}")


def _network(network: Network) -> list[Block]:
    blocks: list[Block] = [*map(Notice, network.notices), network_summary(network)]
    if network.variables:
        everything = np.ones(network.value_count, dtype=bool)
        blocks.append(DomainPictures(network, [("", at_rest(everything))], "Domains"))
    listed = _constraints(network, range(len(network.constraints)))
    return [*blocks, *_folded(listed, "The window lists them all: call sacgui.show(network).")]


def _result(result: Result) -> list[Block]:
    network = result.original
    blocks: list[Block] = [*_notices(result)]
    if is_grid(network) and result.status != "inconsistent":
        blocks.append(DomainPictures(network, [("", at_rest(result.trace.alive()))], "Values left"))
    elif result.values:
        blocks.append(ValueMap(network, result.trace.causes()))
    blocks += _folded(removed_beyond_ac(result), "A report as CSV lists every removed value.")
    if result.status != "inconsistent":
        blocks += _folded(domains_left(result), "result.domains has them all.")
    return blocks


def _search(result: SearchResult) -> list[Block]:
    network = result.original
    blocks: list[Block] = [*_notices(result)]
    if result.solution and is_grid(network):
        chosen = np.zeros(network.value_count, dtype=bool)
        chosen[[network.value_number(*pair) for pair in result.solution.items()]] = True
        blocks.append(DomainPictures(network, [("", at_rest(chosen))], "Solution"))
    else:
        blocks += _folded(solution_table(result), "result.solution has them all.")
    return [*blocks, tree_picture(result)] if result.tree.size > 1 else blocks


def _notices(result: Result | SearchResult) -> list[Notice]:
    return [*map(Notice, [STOPPED] * (result.status == "stopped") + [*result.notices])]


def _reason(reason: Reason, before: NDArray[np.bool_] | None = None) -> list[Block]:
    return reason_blocks("", reason, reason.alive_before(0) if before is None else before)


def _hints(hints: Hints) -> list[Block]:
    columns = [Column("step", "Step")]
    columns += (text_column(t, t) for t in ("Difficulty", "Where to look", "What follows"))
    rows = [(n, h.difficulty, h.where, h.conclusion) for n, h in enumerate(hints.steps, 1)]
    blocks: list[Block] = [*map(Notice, hints.notices)]
    blocks += _folded(ReportTable("Hints", columns, rows), "hints.steps has them all.")
    return blocks + _reason(hints.steps[0].reason) if len(rows) == 1 else blocks


def _conflict(conflict: Conflict) -> list[Block]:
    title = "The constraints to drop" if conflict.goal == "repair" else "The constraints that clash"
    table = replace(_constraints(conflict.original, conflict.constraints), title=title)
    return [*map(Notice, conflict.notices), *_folded(table, "conflict.constraints has them all.")]


def _comparison(comparison: Comparison) -> list[Block]:
    checks = (compared.refusals, compared.false_claims, compared.caveats)
    blocks: list[Block] = [Notice(text) for check in checks for text in check(comparison)]
    figures = compared.comparison_table(comparison)
    if all(entry.memory is None for entry in comparison.entries):  # Memory is the last column.
        rows = [row[:-1] for row in figures.rows]
        figures = replace(figures, columns=figures.columns[:-1], rows=rows)
    blocks.append(figures)
    if len((levels := level_map(comparison)).labels) > 1:
        blocks.append(levels)
    for table in compared.difference_tables(comparison):
        blocks += _folded(table, "comparison.results has every domain.")
    return blocks


def _constraints(network: Network, indexes: Sequence[int]) -> ReportTable:
    """Only the rows that will be shown are put in words."""
    rows = [(c, in_full(network, c) if n < _MOST_ROWS else "") for n, c in enumerate(indexes)]
    columns = (Column("index", "Index", str), text_column("constraint", "Constraint"))
    return ReportTable("Constraints", columns, rows)


def _folded(table: ReportTable, elsewhere: str) -> list[Block]:
    return [Listing(table, elsewhere)] if table.rows else []
