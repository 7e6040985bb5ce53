"""The tables, charts and report of a comparison."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from sacgui.engine.catalogue.used_options import options_text, used_options
from sacgui.engine.explain.steps import assignment, in_words
from sacgui.engine.plugins.failure import PluginError
from sacgui.engine.runtime.result import Result, SearchResult, count, duration
from sacgui.engine.runtime.solutions import Aim, score_text
from sacgui.experiments.comparison import Comparison, Entry, only_removed_by
from sacgui.experiments.footprint import MEMORY_NOTE
from sacgui.experiments.provenance import machine
from sacgui.model.network import Network
from sacgui.reports.charts import Bar, Bars, Chart
from sacgui.reports.content import Block, Facts, Notice, Report, ReportPage
from sacgui.reports.level_map import level_map
from sacgui.reports.networks import by_variable, network_facts, network_title
from sacgui.reports.outcomes import NO_PROMISE, OUTCOME
from sacgui.reports.run_charts import CHECKS, FAILURES, NODES, VALUES_LEFT, Quantity, over_time
from sacgui.reports.run_tables import VARIABLE, removed_by_variable
from sacgui.reports.tables import Cell, Column, ReportTable, lowest, text_column
from sacgui.reports.text import figure
from sacgui.version import __version__

CHECKS_NOTE = "The bitwise AC tests many values at once, and counts no constraint checks."

TREE_NOTE = "A tree has a node for its root, for each decision x = a and for each x ≠ a."

_COSTS = ("nodes", "failures", "singleton_checks", "constraint_checks", "seconds", "memory_bytes")
_COLUMNS = (
    text_column("algorithm", "Algorithm"),
    OUTCOME,
    Column("removed", "Removed"),
    Column("objective", "Best value"),
    Column("solutions", "Solutions"),
    Column("nodes", "Decisions"),
    Column("failures", "Failures"),
    Column("tree_size", "Tree size"),
    Column("tree_depth", "Depth"),
    Column("singleton_checks", "Singleton checks"),
    Column("constraint_checks", "Constraint checks"),
    Column("prepare_seconds", "Prepare (s)"),
    Column("seconds", "Run (s)"),
    Column("memory_bytes", "Memory (MB)", lambda size: figure(size / 1e6)),
)


def comparison_report(
    comparison: Comparison, hidden: Mapping[Quantity, frozenset[int]] | None = None
) -> Report:
    """`hidden` has the lines that each chart leaves out."""

    def chart(quantity: Quantity) -> Chart:
        left_out = (hidden or {}).get(quantity, frozenset())
        return replace(comparison_chart(comparison, quantity), hidden=left_out)

    return Report(
        lambda: _page(comparison, chart),
        lambda: comparison_table(comparison),
        lambda: chart(quantities(comparison)[0]),
    )


def comparison_table(comparison: Comparison) -> ReportTable:
    entries = comparison.entries
    aims = {entry.method.aim for entry in entries if entry.method.kind == "solver"}
    filters = any(entry.method.kind == "algorithm" for entry in entries)
    wanted = {
        **dict.fromkeys(("removed", "constraint_checks"), filters),
        **dict.fromkeys(("nodes", "failures", "tree_size", "tree_depth"), bool(aims)),
        "objective": Aim.BEST in aims,
        "solutions": Aim.ALL in aims,
    }
    columns = [column for column in _COLUMNS if wanted.get(column.key, True)]
    rows = [tuple(cells.get(column.key) for column in columns) for cells in map(_cells, entries)]
    best = set[tuple[int, int]]()
    if len(comparison.closures()) + bool(aims) == 1:  # Only the same job done is worth ranking.
        for place, column in enumerate(columns):
            cells = {(n, place): row[place] for n, row in enumerate(rows) if entries[n].finished}
            if column.key in _COSTS:
                best |= lowest({at: v for at, v in cells.items() if isinstance(v, int | float)})
    notes = {
        NO_PROMISE: any(e.result and e.result.status == "consistent" for e in entries),
        CHECKS_NOTE: filters,
        TREE_NOTE: bool(aims),
        MEMORY_NOTE: any(entry.memory is not None for entry in entries),
    }
    return ReportTable(
        "Figures",
        columns,
        rows,
        " ".join(note for note in notes if notes[note]),
        best,
        best_note="Bold marks the lowest cost in a column.",
    )


def _options(result: Result | SearchResult) -> str:
    return options_text(used_options(result.algorithm, result.options)) or "defaults"


def _cells(entry: Entry) -> dict[str, Cell]:
    result, trace = entry.result, entry.trace
    cells: dict[str, Cell] = {"algorithm": entry.method.title}
    if trace is None or entry.error:
        failed = "failed" if isinstance(entry.error, PluginError) else "refused"
        return cells | {"status": failed if entry.error else "not run"}
    counters = trace.counters
    cells["singleton_checks"] = counters.singleton_checks
    cells["constraint_checks"] = counters.constraint_checks or None
    if entry.method.kind == "algorithm":
        cells["removed"] = trace.removed
    else:
        cells.update(nodes=counters.nodes, failures=counters.failures, solutions=counters.solutions)
        if trace.tree.size:
            cells.update(tree_size=trace.tree.size, tree_depth=trace.tree.depth)
        for best in trace.solutions.scores[-1:]:
            cells["objective"] = best if isinstance(best, int) else score_text(best)
    if result is None:
        seconds = trace.samples[-1].seconds if trace.samples else None
        return cells | {"status": "running", "seconds": seconds}
    status = result.status + ("" if result.exact else ", not exact")
    if _departures(result.original, entry):
        status += f", not {entry.claim}"
    return cells | {
        "status": status,
        "prepare_seconds": result.seconds.prepare,
        "seconds": result.seconds.run,
        "memory_bytes": entry.memory,
    }


def quantities(comparison: Comparison) -> tuple[Quantity, Quantity]:
    """What is worth a chart. The main one comes first."""
    kinds = {entry.method.kind for entry in comparison.entries}
    if "solver" not in kinds:
        return VALUES_LEFT, CHECKS
    return (VALUES_LEFT, NODES) if "algorithm" in kinds else (NODES, FAILURES)


def comparison_chart(comparison: Comparison, quantity: Quantity) -> Chart:
    return over_time(quantity, [(entry.method.title, entry.trace) for entry in comparison.entries])


def difference_table(network: Network, remover: Entry, keeper: Entry) -> ReportTable:
    numbers = only_removed_by(remover, keeper)
    rows = [(v.name, number, text) for v, number, text in by_variable(network, numbers)]
    columns = (VARIABLE, Column("count", "Count"), text_column("values", "Values"))
    names = f"{remover.method.title} removes and {keeper.method.title} keeps"
    return ReportTable(f"{count(len(numbers), 'value')} that {names}", columns, rows)


def difference_tables(comparison: Comparison) -> list[ReportTable]:
    """The differences between the closures, less those that follow through a closure between."""
    leaders = [group[0] for group in comparison.closures()]
    within = {
        (a, b)
        for a, weaker in enumerate(leaders)
        for b, stronger in enumerate(leaders)
        if not len(only_removed_by(weaker, stronger))
    }
    indices = range(len(leaders))
    return [
        difference_table(comparison.network, leaders[b], leaders[a])
        for a in indices
        for b in indices
        if (b, a) not in within
        and not any({(a, c), (c, b)} <= within for c in indices if c not in (a, b))
    ]


def verdict(comparison: Comparison) -> str:
    """Who removes how much, in a sentence for each distinct closure."""
    sentences = []
    for group in comparison.closures():
        *others, last = (entry.method.title for entry in group)
        result = group[0].result
        assert isinstance(result, Result)
        names, s = (f"{', '.join(others)} and {last}", "") if others else (last, "s")
        if result.status == "inconsistent":
            sentences.append(f"{names} prove{s} that {result.refuted}.")
        else:
            same = "the same " if others else ""
            amount = f"{same}{count(result.removed, 'value')}" if result.removed else "nothing"
            sentences.append(f"{names} remove{s} {amount}.")
    searches = [e.result for e in comparison.entries if isinstance(e.result, SearchResult)]
    if finished := [search for search in searches if search.status != "stopped"]:
        efforts = in_words([f"{s.title} {count(s.nodes, 'decision')}" for s in finished])
        sentences.append(f"{_answer(finished[0])}, which takes {efforts}.")
    return " ".join(sentences) or "No algorithm finished."


def _answer(search: SearchResult) -> str:
    if search.solution is None:
        return f"Search proves that {search.refuted}"
    if search.objective is not None:
        return f"Search proves that the optimum is {score_text(search.objective)}"
    return (
        f"Search finds {count(search.solutions, 'solution') if search.solutions else 'a solution'}"
    )


def refusals(comparison: Comparison) -> list[str]:
    """A sentence for each cause."""
    raised, refusers = [], defaultdict(list)
    for entry in comparison.entries:
        if isinstance(entry.error, PluginError):
            raised.append(f"{entry.error.summary}.")
        elif entry.error:
            refusers[str(entry.error).removesuffix(".")].append(entry.method.title)
    return raised + [f"{in_words(who)} could not run: {why}." for why, who in refusers.items()]


def tracebacks(comparison: Comparison) -> list[str]:
    errors = (entry.error for entry in comparison.entries)
    return [e.traceback.rstrip() for e in errors if isinstance(e, PluginError) and e.traceback]


def false_claims(comparison: Comparison) -> list[str]:
    """Where one's own algorithm does not leave the closure of the level that it claims."""
    notes = []
    for entry in comparison.entries:
        claims = f"{entry.method.title} claims {entry.claim}"
        if entry.reference and not entry.reference.finished:
            why = entry.reference.error or "it was stopped"
            notes.append(f"{claims}, which could not be checked: {why}.")
        elif faults := _departures(comparison.network, entry):
            notes.append(f"{claims}, but its closure differs: it {' and '.join(faults)}.")
    return notes


def _departures(network: Network, entry: Entry) -> list[str]:
    if not (entry.reference and entry.reference.finished):
        return []
    sides = (
        ("removes", "keeps", only_removed_by(entry, entry.reference)),
        ("keeps", "removes", only_removed_by(entry.reference, entry)),
    )
    return [
        f"{does} {count(len(values), 'value')} that {entry.claim} {should} "
        f"({'such as ' * (len(values) > 1)}{assignment(network, int(values[0]))})"
        for does, should, values in sides
        if len(values)
    ]


def caveats(comparison: Comparison) -> list[str]:
    notes = []
    for entry in comparison.entries:
        if entry.result and not entry.finished:
            notes.append(f"{entry.method.title} was stopped; its figures are those reached so far.")
        notes += entry.result.notices if entry.result else ()
    return list(dict.fromkeys(notes))


def _page(comparison: Comparison, chart: Callable[[Quantity], Chart]) -> ReportPage:
    entries, network = comparison.entries, comparison.network
    finished = [
        (i, e.method.title, e.result) for i, e in enumerate(entries) if e.result and e.finished
    ]
    totals = [(i, name, r.seconds.prepare + r.seconds.run) for i, name, r in finished]
    times = [Bar(name, seconds, duration(seconds), i) for i, name, seconds in totals]
    blocks: list[Block] = [
        *map(Notice, refusals(comparison) + false_claims(comparison) + caveats(comparison)),
        comparison_table(comparison),
    ]
    for text in tracebacks(comparison):
        lines = [(line,) for line in text.splitlines() if line.strip(" ~^")]
        blocks.append(ReportTable("What was raised", [text_column("line", "Traceback")], lines))
    if len((levels := level_map(comparison)).labels) > 1:
        blocks.append(levels)
    blocks += (chart(q) for q in quantities(comparison) if q is not CHECKS)
    if any(entry.trace and entry.trace.counters.singleton_checks for entry in entries):
        blocks.append(chart(CHECKS))
    blocks += [Bars("Time to prepare and run", times)] if times else []
    settings = [
        (
            entry.method.title,
            f"{entry.method.name}, {_options(entry.result)}",
        )
        for entry in entries
        if entry.result
    ]
    made = ("Made with", f"sacgui {__version__} on {machine()}")
    blocks += [network_facts(network), Facts("Options", [*settings, made])]
    blocks += _weakest(comparison) + difference_tables(comparison)
    highlights = [
        ("Algorithms finished", f"{len(finished)} of {len(entries)}"),
        ("Values", f"{network.value_count:,}"),
    ]
    if removed := [r.removed for *_, r in finished if isinstance(r, Result)]:
        highlights.append(("Most removed", f"{max(removed):,}"))
    if nodes := [r.nodes for *_, r in finished if isinstance(r, SearchResult)]:
        highlights.append(("Fewest nodes", f"{min(nodes):,}"))
    title = f"{count(len(entries), 'algorithm')} on {network_title(network)}"
    return ReportPage("Comparison report", title, verdict(comparison), highlights, blocks)


def _weakest(comparison: Comparison) -> list[ReportTable]:
    """What the weakest level removes; the differences build on it."""
    tables = []
    for entry, *_ in comparison.closures()[:1]:
        assert isinstance(entry.result, Result)
        table = removed_by_variable(entry.result)
        if table.rows:
            tables.append(replace(table, title=f"Values that {entry.method.title} removes"))
    return tables
