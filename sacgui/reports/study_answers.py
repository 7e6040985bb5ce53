"""Puts into words and tables which of a study's solvers has the better answers."""

from sacgui.engine.runtime.result import count, duration
from sacgui.engine.runtime.solutions import score_text
from sacgui.experiments.studies.contest import (
    CHANCE,
    FASTER_BY,
    FASTER_SECONDS,
    Contest,
    contests,
    contradictions,
    has_contest,
    optimises,
    rank,
    rows_by_instance,
)
from sacgui.experiments.studies.results import Row
from sacgui.experiments.studies.study import Study
from sacgui.reports.content import Block, Listing, Notice
from sacgui.reports.outcomes import outcome_text
from sacgui.reports.tables import Cell, Column, ReportTable, text_column
from sacgui.reports.text import figure

_CAPTION = (
    "A finished search is a better answer than one that hit a limit; then a solution is better "
    "than none; then the better objective wins. Faster means by more than "
    f"{FASTER_BY - 1:.0%} and {FASTER_SECONDS * 1000:.0f} ms of CPU time. A ratio is a geometric "
    f"mean over the instances, with at least 1 decision and {FASTER_SECONDS * 1000:.0f} ms "
    "counted for each. A solver pays, or does not, if equally good solvers would split the "
    f"answers so unevenly less than {CHANCE:.0%} of the time (a sign test). If the answers do not "
    "settle it, the same test is put to the times, which cannot overrule the side that has "
    "more of the better answers."
)
_VERDICTS = {1: "pays", -1: "does not pay", 0: "no clear difference"}


def verdicts_table(study: Study) -> ReportTable:
    """It has no rows unless the study has several solvers that optimise."""
    columns = (
        text_column("solvers", "Solvers"),
        text_column("verdict", "This run"),
        text_column("evidence", "Measured"),
    )
    found = contests(study.plan.methods, study.records()) if has_contest(study.plan) else []
    rows = [
        (
            f"{c.method.title} against {c.first.title}",
            _VERDICTS[c.lead],
            _evidence(c),
        )
        for c in found
        if c.pairs
    ]
    return ReportTable("Which solver does better", columns, rows, _CAPTION)


def answers_table(study: Study) -> ReportTable:
    """For each instance, each solver's answer, decisions and time."""
    methods, rows, best = study.plan.methods, list[list[Cell]](), set[tuple[int, int]]()
    columns = [text_column("instance", "Instance"), text_column("method", "Method")]
    columns += text_column("answer", "Answer"), Column("objective", "Objective")
    columns += Column("nodes", "Decisions"), Column("cpu_seconds", "CPU time (s)")
    for name, own in rows_by_instance(study.records()).items():
        ranks = [rank(row) for row in own.values()]
        for method, row in own.items():
            if has_contest(study.plan) and min(ranks) < rank(row) == max(ranks):
                best.add((len(rows), 3 if row.objective and not row.finished else 2))
            figures = (row.figures.get(metric) for metric in ("nodes", "cpu_seconds"))
            rows.append([name, method.title, _answer(row), _objective(row), *figures])
    note = "Bold marks the best answers, where they differ. An optimum and no solution are proved."
    return ReportTable("Answers", columns, rows, "", best, 2, len(methods), note)


def answer_blocks(study: Study) -> list[Block]:
    blocks: list[Block] = [Notice(text) for text in [contradiction_sentence(study)] if text]
    if (verdicts := verdicts_table(study)).rows:
        blocks += verdicts, _totals_table(study)
    return blocks + [Listing(answers_table(study), "answers.csv")] * optimises(study.plan)


def contradiction_sentence(study: Study) -> str:
    names = ", ".join(contradictions(study.records()) if has_contest(study.plan) else ())
    return names and f"The solvers contradict each other, so one of them is wrong, on: {names}."


def _totals_table(study: Study) -> ReportTable:
    instances = rows_by_instance(study.records()).values()
    columns = [text_column("method", "Method"), Column("finished", "Finished")]
    columns += Column("solution", "A solution, not proved best"), Column("none", "No answer")
    columns += Column("best", "Best answer, or tied"), Column("nodes", "Decisions")
    shaving = ("sac_nodes", "sac_pruned_nodes")
    columns += Column(shaving[0], "Nodes with SAC"), Column(shaving[1], "Of those, pruned")
    rows: list[list[Cell]] = []
    for method in study.plan.methods:
        own = [each[method] for each in instances if method in each]
        finished, solved = sum(r.finished for r in own), sum(rank(r)[1] for r in own)
        best = sum(
            rank(each[method]) == max(map(rank, each.values())) and rank(each[method])[1]
            for each in instances
            if method in each
        )
        recorded = ([r.figures[m] for r in own if m in r.figures] for m in ("nodes", *shaving))
        totals = (sum(figures) if figures else None for figures in recorded)
        rows.append([method.title, finished, solved - finished, len(own) - solved, best, *totals])
    caption = "The first four figures count instances. The others add up over all of them."
    return ReportTable("Answers in all", columns, rows, caption)


def _evidence(contest: Contest) -> str:
    answers, times = contest.answers, contest.times
    text = (
        f"Of {count(len(contest.pairs), 'instance')}, it has the better answer on "
        f"{answers.better:,}, the worse on {answers.worse:,}, and the same on "
        f"{len(contest.pairs) - sum(answers):,}."
    )
    nodes, seconds = contest.ratio("nodes", 1), contest.ratio("cpu_seconds", FASTER_SECONDS)
    if nodes is None or seconds is None:
        return f"{text} There is none that both finished."
    both = contest.figures("cpu_seconds")
    own, other = (duration(sum(each)) for each in zip(*both, strict=True))
    return (
        f"{text} On the {len(both):,} that both finished, it makes {figure(nodes)} times the "
        f"decisions in {figure(seconds)} times the CPU time ({own} against {other} in all). It is "
        f"faster on {times.better:,} of them and slower on {times.worse:,}."
    )


def _answer(row: Row) -> str:
    if row.objective:
        return "optimum" if row.finished else "best found"
    words = {"satisfiable": "a solution", "unsatisfiable": "no solution"}
    return words.get(row.status) or (
        outcome_text(row.status) if row.finished else f"no answer ({row.status})"
    )


def _objective(row: Row) -> Cell:
    return (
        score_text(tuple(row.objective)) if row.objective[1:] else next(iter(row.objective), None)
    )
