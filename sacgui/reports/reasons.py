"""A reason as part of a report, and a worksheet of hints with its answers."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.explain import Reason
from sacgui.engine.explain.hints import DIFFICULTIES, FOLLOWS, Hints
from sacgui.engine.explain.playing import START, state_at
from sacgui.model.network import Network
from sacgui.model.titles import in_full, place, title_of
from sacgui.reports.content import Block, Notice, PageBreak, ReportPage
from sacgui.reports.document import write_page
from sacgui.reports.domain_pictures import DomainPictures, at_rest, is_grid
from sacgui.reports.networks import network_title
from sacgui.reports.tables import Cell, Column, ReportTable, text_column

_NARROW_GRID, _MOST_STEPS_DRAWN = 6, 24
_MOST_CONSTRAINTS = 60
_NUMBER = Column("step", "Step")
_KEY = (
    "Values in red go. The variables of a step's constraint are shaded, those that it argues from"
    " are marked in blue, and a supposed value is blue."
)


def reason_blocks(headline: str, reason: Reason | None, then: NDArray[np.bool_]) -> list[Block]:
    """The sentences, then a picture of each. `then` are the domains that the reason is about."""
    if reason is None:
        return [Notice(headline)]
    network, steps = reason.network, reason.steps
    rows = [(number, _indented(step.text, step.depth)) for number, step in enumerate(steps, 1)]
    table = ReportTable(
        "The reason",
        (_NUMBER, text_column("argument", "Argument")),
        rows,
        f"{headline} {reason.summary()}",
    )
    start = [("", state_at(reason, START, then))]
    blocks: list[Block] = [table, DomainPictures(network, start, "Where the argument starts", _KEY)]
    drawn = min(len(steps), _MOST_STEPS_DRAWN) if steps[1:] else 0
    states = [(f"Step {step + 1}", state_at(reason, step, then)) for step in range(drawn)]
    # Three large grids side by side would make their candidates too small to read.
    across = 2 if is_grid(network) and network.arrays[0].shape[1] > _NARROW_GRID else 3
    for first in range(0, drawn, across):
        cut = first + across >= drawn and drawn < len(steps)
        caption = f"Only the first {drawn} steps are drawn." if cut else ""
        blocks.append(DomainPictures(network, states[first : first + across], "", caption, across))
    return blocks


def write_reason(headline: str, reason: Reason, then: NDArray[np.bool_], path: str | Path) -> None:
    """A page of the reason alone."""
    title, blocks = network_title(reason.network), reason_blocks(headline, reason, then)
    write_page(ReportPage("Reason", title, headline, (), blocks), path)


def write_worksheet(hints: Hints, alive: NDArray[np.bool_] | None, path: str | Path) -> None:
    """`alive` are the domains that the hints start from, if not the declared ones."""
    write_page(worksheet(hints, alive), path)


def worksheet(hints: Hints, alive: NDArray[np.bool_] | None = None) -> ReportPage:
    network, steps = hints.network, list(enumerate(hints.steps, 1))
    start = np.ones(network.value_count, dtype=bool) if alive is None else alive
    end = start.copy()
    end[[value for hint in hints.steps for value in hint.reason.removes]] = False
    columns = [
        _NUMBER,
        text_column("difficulty", "Difficulty"),
        text_column("where", "Where to look"),
    ]
    questions = [(n, hint.difficulty, hint.where, "_" * 34) for n, hint in steps]
    answers: list[tuple[Cell, Cell]] = []
    conclusions = []
    for number, hint in steps:
        told = [_indented(step.text, step.depth) for step in hint.reason.steps]
        if told[1:] or not told[0].endswith(hint.conclusion.removeprefix(FOLLOWS)):
            conclusions += [(len(answers), 1)] * bool(told[1:])
            told.insert(0, hint.conclusion)
        answers += [("" if line else number, text) for line, text in enumerate(told)]
    met = {name: number for name, number in hints.difficulties.items() if number}
    levels = " ".join(f"{name.capitalize()}: {DIFFICULTIES[name]}." for name in met)
    blocks: list[Block] = [*map(Notice, hints.notices)]
    blocks.append(DomainPictures(network, [("", at_rest(start))], "The values at the start"))
    blocks += _constraints(network)
    if steps:
        blocks += [
            ReportTable(
                "Questions", [*columns, text_column("answer", "What follows?")], questions, levels
            ),
            PageBreak(),
            ReportTable(
                "Answers",
                (_NUMBER, text_column("answer", "What follows, and why")),
                answers,
                best=frozenset(conclusions),
                best_note="",
            ),
            DomainPictures(
                network, [("", at_rest(end))], "The values at the end", hints.sentence()
            ),
        ]
    lead = (
        "Take the steps in order, and cross out the values that go. Each step uses only the"
        f" ones before it, and is the easiest that {ALGORITHMS[hints.algorithm].title} can make."
    )
    highlights = [(f"{name.capitalize()} steps", f"{number:,}") for name, number in met.items()]
    return ReportPage(
        "Worksheet", network_title(network), lead if steps else hints.sentence(), highlights, blocks
    )


def _constraints(network: Network) -> list[Block]:
    """A grid shows its own rows, columns and boxes, so those are not listed."""
    shown, grid = range(min(len(network.constraints), _MOST_CONSTRAINTS)), is_grid(network)
    rows = [
        (in_full(network, c),)
        for c in shown
        if not grid or title_of(network, c) != place(network, network.constraints[c].scope)
    ]
    more = len(network.constraints) - len(shown)
    rows += [(f"and {more:,} more",)] * bool(more)
    return [
        ReportTable(
            "The constraints", [text_column("constraint", "Constraint")], rows, network.note
        )
    ] * bool(rows)


def _indented(text: str, depth: int) -> str:
    return "\N{NO-BREAK SPACE}" * 4 * depth + text
