"""The groups of constraints, ranked by the work that they took."""

from collections import Counter
from typing import Any

from sacgui.engine.lowering.naming import constraint_text
from sacgui.engine.runtime.result import Outcome
from sacgui.reports.tables import Column, ReportTable, text_column
from sacgui.reports.text import shortened

_COLUMNS = (
    Column("rank", "Rank"),
    Column("share", "Share", "{:.1%}".format),
    Column("work", "Work"),
    Column("removals", "Removals"),
    Column("count", "Constraints"),
    Column("line", "Line", str),
    text_column("lowering", "Propagated by"),
    text_column("group", "Group"),
)
_CAPTION = (
    "Work is counted, in about processor cycles. Removals are those that a group made itself, "
    "outside any singleton check and before any decision. GAC means that every value with no "
    "support on the constraint is removed."
)


def profile_table(outcome: Outcome, most: int | None = None) -> ReportTable:
    """With `most`, just that many of the first by work, and as many of the first by removals."""
    groups = list(enumerate(outcome.profile, 1))
    pruning = sorted((g for g in groups if g[1].removals), key=lambda g: -g[1].removals)
    chosen = sorted(dict(groups[:most] + pruning[:most]).items())
    rows = []
    for rank, (members, work, share, removals) in chosen:
        first = outcome.original.constraints[members[0]]
        text = f"{constraint_text(first)}{', and so on' if members[1:] else ''}"
        named = shortened(first.note or first.name, 80)
        text = f"{named}: {text}" if named else text
        line = first.group.line if first.group else first.line
        rows.append(
            (rank, share, work, removals, len(members), line, _lowerings(outcome, members), text)
        )
    cut = f" These are {len(rows):,} of {len(groups):,} groups." if len(rows) < len(groups) else ""
    return ReportTable("Where the work went", _COLUMNS, rows, _CAPTION + cut)


def profile_json(outcome: Outcome) -> list[dict[str, Any]]:
    rows = zip(outcome.profile, profile_table(outcome).rows, strict=True)
    return [
        {"group": text, "line": line, **group._asdict(), "lowering": lowering}
        for group, (*_, line, lowering, text) in rows
    ]


def _lowerings(outcome: Outcome, members: list[int]) -> str:
    """The commonest first, since the members' domains may call for different ones."""
    counts = Counter(map(outcome.lowerings.__getitem__, members if outcome.lowerings else ()))
    if len(counts) < 2:
        return "".join(counts)
    return "; ".join(f"{name} ({count:,})" for name, count in counts.most_common())
