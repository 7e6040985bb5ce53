"""A reason, a log or a what-if as rich text. Links are `step:N` and `value:N`."""

import html
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain import Explanation, Reason
from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.trace import Focus
from sacgui.model.network import Network
from sacgui.model.notation import domain_text
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import glued, shortened
from sacgui.workspace.display.captions import typeset, value_text

_MOST_LINES = 300
_MOST_VARIABLES_LINKED, _MOST_VALUES_LINKED = 5, 8


def preview_verdict(network: Network, preview: Focus, lost: NDArray[np.bool_]) -> str:
    assumed = f"With {value_text(network, preview.value)}"
    if preview.wiped >= 0:
        emptied = network.variables[preview.wiped].name
        return f"{assumed}, AC empties the domain of {emptied}, so it fails its singleton check."
    going = count(int(lost.sum()), "value")
    return f"{assumed}, {going} would go and no domain empties, so it passes its singleton check."


def losses_html(network: Network, lost: NDArray[np.bool_]) -> str:
    owners = np.unique(np.searchsorted(network.offsets, np.flatnonzero(lost), side="right") - 1)
    lines = []
    for i in owners[:_MOST_LINES].tolist():
        variable = network.variables[i]
        gone = variable.domain.subset(lost[network.offsets[i] : network.offsets[i + 1]])
        text = html.escape(shortened(domain_text(gone), 80))
        lines.append(f"<b>{html.escape(variable.name)}</b> loses {text}")
    if len(owners) > _MOST_LINES:
        lines.append(f"and so do {count(len(owners) - _MOST_LINES, 'more variable')}")
    return "".join(f"<p style='margin: 2px'>{line}</p>" for line in lines)


def reason_html(reason: Reason, chosen: int) -> str:
    sentences = [(step.text, step.depth, "") for step in reason.steps]
    if earlier := _earlier_html(reason.network, reason.uses):
        opening = f"This needs {count(len(reason.uses), 'earlier removal')}. Click one to ask why:"
        earlier = (
            f"<p style='color: {theme().colours.muted}; margin: 6px 3px'>{opening} {earlier}</p>"
        )
    return _numbered(sentences, chosen) + earlier


def log_html(explanation: Explanation, chosen: int) -> str:
    sentences, muted = [], theme().colours.muted
    for step in explanation.steps:
        earlier = _earlier_html(explanation.network, step.leans_on)
        note = earlier and f"<br><span style='color: {muted}'>Gone before: {earlier}</span>"
        sentences.append((step.text, step.depth, note))
    return _numbered(sentences, chosen) or "The engine kept no log of this removal."


def _numbered(sentences: Sequence[tuple[str, int, str]], chosen: int) -> str:
    """Each sentence has its depth, and some rich text to follow it."""
    colours, rows = theme().colours, []
    for number, (sentence, depth, note) in enumerate(sentences[:_MOST_LINES]):
        shade = f"bgcolor='{colours.tint}'" if number == chosen else ""
        style = f"color: {colours.text}; text-decoration: none"
        text = (
            f"<a href='step:{number}' style='{style}'>{html.escape(glued(typeset(sentence)))}</a>"
        )
        rows.append(
            f"<tr {shade}><td align='right' style='color: {colours.muted}; white-space: nowrap'>"
            f"{number + 1 if sentences[1:] else ''}</td>"
            f"<td width='100%' style='padding-left: {3 + 10 * depth}px'>{text}{note}</td></tr>"
        )
    if (hidden := len(sentences) - _MOST_LINES) > 0:
        rows.append(f"<tr><td></td><td>{count(hidden, 'more step')}: see sacgui explain.</td></tr>")
    return f"<table cellspacing='0' cellpadding='3'>{''.join(rows)}</table>" if rows else ""


def _earlier_html(network: Network, values: Sequence[int]) -> str:
    """Such as "x ≠ 1, 2; y ≠ 3", with each value a link. The views show them all."""
    accent, links = theme().colours.accent, dict[str, list[str]]()
    for number in values:
        name, value = network.value_at(number)
        if name not in links and len(links) == _MOST_VARIABLES_LINKED:
            break
        if len(own := links.setdefault(name, [])) < _MOST_VALUES_LINKED:
            text = html.escape(str(value) if own else glued(f"{name} ≠ {value}"))
            own.append(f"<a href='value:{number}' style='color: {accent}'>{text}</a>")
    listed, more = "; ".join(map(", ".join, links.values())), len(values)
    more -= sum(map(len, links.values()))
    return listed + (f"; and {more:,} more, struck out in the view" if more else "")
