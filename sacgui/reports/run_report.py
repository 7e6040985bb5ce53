"""The report of one run or search."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS
from sacgui.engine.catalogue.used_options import options_text
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.runtime.result import Result, SearchResult, duration, figure_name
from sacgui.experiments.provenance import machine
from sacgui.reports.beyond_ac import rows_beyond_ac
from sacgui.reports.content import Block, Facts, Listing, Notice, Report, ReportPage
from sacgui.reports.document import write_report
from sacgui.reports.networks import network_facts, network_title
from sacgui.reports.outcomes import NO_PROMISE, outcome_text
from sacgui.reports.profile import profile_table
from sacgui.reports.run_charts import run_charts
from sacgui.reports.run_tables import (
    disjuncts_table,
    domains_left,
    other_removals,
    removed_beyond_ac,
    removed_table,
    solution_table,
)
from sacgui.reports.tree import tree_picture
from sacgui.reports.value_map import ValueMap
from sacgui.version import __version__

_MOST_GROUPS = _PRINTED_ROWS = 25
_IN_CSV = "The report as CSV lists every removed value."
_IN_HTML = "The report as HTML has the whole list."
_IN_PRUNED = "The pruned network has every domain."
STOPPED = "This was stopped before its end. The figures are those reached so far."


def write_run_report(
    result: Result | SearchResult, path: str | Path, reason: Sequence[Block] = ()
) -> None:
    """Saves the page (.html, .pdf), the table (.csv, .json, .tex) or the chart (.svg, .png).

    The page starts with the blocks of a `reason`, if there is one.
    """
    table = removed_table if isinstance(result, Result) else solution_table
    report = Report(
        lambda: run_page(result, reason), lambda: table(result), lambda: run_charts(result)[0]
    )
    write_report(report, path)


def run_page(outcome: Result | SearchResult, reason: Sequence[Block] = ()) -> ReportPage:
    counters = outcome.counters
    notices = [*([STOPPED] if outcome.status == "stopped" else []), *outcome.notices]
    blocks: list[Block] = [*map(Notice, notices), *reason, *_what_was_found(outcome)]
    blocks += [network_facts(outcome.original), _facts(outcome), *run_charts(outcome)]
    if isinstance(outcome, Result):
        figures = {"Values removed": outcome.removed}
        beyond = len(rows_beyond_ac(outcome.trace.log, len(outcome.trace.given)))
        if beyond or counters.singleton_checks:
            figures["Beyond AC"] = beyond
        figures["Singleton checks"] = counters.singleton_checks
    else:
        figures = {"Decisions": counters.nodes}
        if isinstance(outcome.objective, int):
            figures["Best value"] = outcome.objective
        elif outcome.solutions is not None:
            figures["Solutions"] = outcome.solutions
        else:
            figures["Failures"] = counters.failures
    if outcome.spent.any():
        blocks.append(profile_table(outcome, _MOST_GROUPS))
    optimal = isinstance(outcome, SearchResult) and outcome.optimal
    highlights = [
        ("Outcome", "Optimal" if optimal else outcome_text(outcome.status).capitalize()),
        *((name, f"{number:,}") for name, number in figures.items()),
        ("Total time", duration(outcome.waited)),
    ]
    title = f"{outcome.title} on {network_title(outcome.original)}"
    kind = "Run report" if isinstance(outcome, Result) else "Search report"
    unsettled = outcome.status == "consistent" and outcome.solution is None
    lead = f"{outcome.sentence()} {NO_PROMISE}" if unsettled else outcome.sentence()
    return ReportPage(kind, title, lead, highlights, blocks)


def _what_was_found(outcome: Result | SearchResult) -> list[Block]:
    """A picture, then the lists, from the one that says most."""
    if isinstance(outcome, SearchResult):
        pictures: list[Block] = [tree_picture(outcome)] if outcome.trace.tree.size else []
        lists = [Listing(solution_table(outcome), "Export CSV for all of it.", _PRINTED_ROWS)]
    else:
        pictures = [ValueMap(outcome.original, outcome.trace.causes())] if outcome.values else []
        lists = [
            Listing(removed_beyond_ac(outcome), _IN_CSV, _PRINTED_ROWS),
            Listing(disjuncts_table(outcome), _IN_HTML, _PRINTED_ROWS),
        ]
        if outcome.status != "inconsistent":
            lists.append(Listing(domains_left(outcome), _IN_PRUNED, _PRINTED_ROWS))
        lists.append(Listing(other_removals(outcome), _IN_CSV))
        met = replace(solution_table(outcome), title="Solution met on the way")
        lists.append(Listing(met, _IN_HTML))
    return [*pictures, *(each for each in lists if each.table.rows)]


def _facts(outcome: Result | SearchResult) -> Facts:
    entry = (ALGORITHMS if isinstance(outcome, Result) else SOLVERS)[outcome.algorithm]
    seconds, counters = outcome.seconds, outcome.counters
    work = {
        "Constraint checks": counters.constraint_checks,
        "Revisions": counters.revisions,
        "Branches": counters.branches,
        "Failures": 0 if "conflicts" in outcome.details else counters.failures,
        "Nodes in the tree": outcome.trace.tree.size,
        "Tree depth": outcome.trace.tree.depth,
    }
    times = {
        "to read": seconds.load,
        "to start the engine": outcome.start_seconds,
        "to prepare": seconds.prepare,
        "to run": seconds.run,
    }
    details = dict(outcome.details)
    if "encoding" in details:
        details["encoding"] = Scheme.of(outcome.options).title
    facts = [
        ("Algorithm", f"{entry.title} ({entry.name}). {entry.summary}"),
        ("Source", entry.source),
        ("Options", options_text(outcome.used_options) or "Defaults"),
        ("Exact", _exactness(outcome)),
        *((name, f"{number:,}") for name, number in work.items() if number),
        *((figure_name(k), _detail(v)) for k, v in details.items()),
        ("Time", ", ".join(f"{duration(s)} {what}" for what, s in times.items() if s)),
        ("Made with", f"sacgui {__version__} on {machine()}"),
    ]
    return Facts("Run", [(name, fact) for name, fact in facts if fact])


def _exactness(outcome: Result | SearchResult) -> str:
    if outcome.exact or (isinstance(outcome, SearchResult) and outcome.prepared):
        return "Yes"
    return "No: see the notices above"


def _detail(value: object) -> str:
    if isinstance(value, list | tuple | dict):
        value = len(value)
    return f"{value:,}" if type(value) is int else str(value)
