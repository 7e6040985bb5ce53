"""The tables that set a paper's figures beside a study's."""

from collections import defaultdict
from collections.abc import Sequence

from sacgui.engine.runtime.result import count
from sacgui.experiments.studies.agreement import FigurePair, published_pairs
from sacgui.experiments.studies.metrics import METRICS
from sacgui.experiments.studies.study import Study
from sacgui.reports.content import Block, Facts
from sacgui.reports.tables import Cell, Column, ReportTable, text_column
from sacgui.reports.text import figure

_TIMES = "The paper's times are from another machine and program, so only their ratios compare."


def agreement_sentence(study: Study) -> str:
    """Empty when no count can be compared."""
    gaps = [pair.difference for pair in published_pairs(study) if pair.difference is not None]
    if not gaps:
        return ""
    differing = sum(map(bool, gaps))
    return (
        f"Of {count(len(gaps), 'count')} compared with the paper's, "
        f"{len(gaps) - differing:,} the same and {differing:,} different"
    )


def published_table(study: Study) -> ReportTable:
    """A row for each published figure. An instance's note is on its first."""
    published = study.plan.published
    columns = (
        text_column("instance", "Instance"),
        Column("figure", "Figure", None, _heading),
        text_column("method", "Method"),
        Column("paper", "Paper", _as_printed),
        Column("here", "Here"),
        Column("difference", "Difference", _signed),
        text_column("note", "Note"),
    )
    notes = {name: entry.note for name, entry in published.entries.items()} if published else {}
    rows = [
        (
            p.instance,
            p.metric,
            p.method or "all",
            p.paper,
            p.here,
            p.difference,
            notes.pop(p.instance, ""),
        )
        for p in published_pairs(study)
    ]
    credit = f"The paper's figures are from {published.source}. {_TIMES}" if published else ""
    return ReportTable("Beside the paper", columns, rows, credit, naming_columns=2)


def published_blocks(study: Study) -> list[Block]:
    """Tables shaped as a paper's are, with the counts first and the times last."""
    published = study.plan.published
    if published is None:
        return []
    groups: dict[str, list[FigurePair]] = defaultdict(list)
    for pair in sorted(published_pairs(study), key=lambda pair: pair.timed):
        shared = not isinstance(published.entries[pair.instance].figures[pair.metric], dict)
        groups["Counts for each instance" if shared else _heading(pair.metric)].append(pair)
    methods = [method.title for method in study.plan.methods]
    tables = [
        _wide(title, pairs, methods, f"The paper's figures are from {published.source}.")
        for title, pairs in groups.items()
    ]
    notes = [("In general", published.note)]
    notes += ((name, entry.note) for name, entry in published.entries.items())
    facts = [(name, note) for name, note in notes if note]
    return [*([Facts("On the paper's figures", facts)] if facts else []), *tables]


def _wide(
    title: str, pairs: Sequence[FigurePair], methods: Sequence[str], credit: str
) -> ReportTable:
    """For each instance, the paper's line, then ours, then the differences if there are any."""
    one_metric = _heading(pairs[0].metric) == title
    cells: dict[str, dict[str, FigurePair]] = defaultdict(dict)
    ranks: dict[str, int] = {}
    for pair in pairs:
        parts = ("" if one_metric else _heading(pair.metric), pair.method)
        heading = ", ".join(filter(None, parts))
        cells[pair.instance][heading] = pair
        ranks[heading] = methods.index(pair.method) if pair.method else -1
    headings = sorted(ranks, key=ranks.__getitem__)
    rows: list[list[Cell]] = []
    for name, found in cells.items():
        line = [found.get(heading) for heading in headings]
        gaps = [pair and pair.difference for pair in line]
        rows.append([name, "paper", *(pair and _as_printed(pair.paper) for pair in line)])
        same = None not in gaps and not any(gaps)
        rows.append(["", "here, the same" if same else "here", *(p and p.here for p in line)])
        if any(gaps):
            rows.append(["", "DIFFERS by", *(None if g is None else _signed(g) for g in gaps)])
    columns = [*(text_column(h, h) for h in ("Instance", "")), *(Column(h, h) for h in headings)]
    caption = f"{credit} {_TIMES}" if any(pair.timed for pair in pairs) else credit
    return ReportTable(f"{title}, beside the paper", columns, rows, caption, naming_columns=2)


def _heading(metric: str) -> str:
    return METRICS[metric].heading if metric in METRICS else metric.capitalize()


def _as_printed(printed: float | str) -> str:
    """With no digit added or rounded away."""
    return printed if isinstance(printed, str) else f"{printed:,}"


def _signed(difference: float) -> str:
    return f"{'+' if difference > 0 else '−'}{figure(abs(difference))}" if difference else "same"
