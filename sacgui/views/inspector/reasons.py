"""An explanation or a what-if as rich text. Links are `step:N` and `value:N`."""

import html

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain import Explanation
from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.trace import Focus
from sacgui.model.network import Network
from sacgui.model.notation import domain_text
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import glued, shortened
from sacgui.workspace.display.captions import typeset, value_text

_MOST_LINES = 300
_MOST_LINKS = 40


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


def steps_html(explanation: Explanation, chosen: int) -> str:
    colours = theme().colours
    rows = []
    for number, step in enumerate(explanation.steps[:_MOST_LINES]):
        shade = f"bgcolor='{colours.tint}'" if number == chosen else ""
        style = f"color: {colours.text}; text-decoration: none"
        text = (
            f"<a href='step:{number}' style='{style}'>{html.escape(glued(typeset(step.text)))}</a>"
        )
        rows.append(
            f"<tr {shade}><td align='right' style='color: {colours.muted}; white-space: nowrap'>"
            f"{number + 1}</td><td width='100%' style='padding-left: {3 + 12 * step.depth}px'>"
            f"{text}{_earlier_html(explanation.network, step.leans_on)}</td></tr>"
        )
    if (hidden := len(explanation.steps) - _MOST_LINES) > 0:
        rows.append(f"<tr><td></td><td>{count(hidden, 'more step')}: see sacgui explain.</td></tr>")
    return f"<table cellspacing='0' cellpadding='3'>{''.join(rows)}</table>" if rows else ""


def _earlier_html(network: Network, values: tuple[int, ...]) -> str:
    """Such as "x = 1, 2; y = 3", with each value a link."""
    colours, links = theme().colours, dict[str, list[str]]()
    for number in values[:_MOST_LINKS]:
        name, value = network.value_at(number)
        own = links.setdefault(name, [])
        text = html.escape(str(value) if own else glued(f"{name} = {value}"))
        own.append(f"<a href='value:{number}' style='color: {colours.accent}'>{text}</a>")
    listed = "; ".join(", ".join(own) for own in links.values())
    more = f" and {len(values) - _MOST_LINKS:,} more" if len(values) > _MOST_LINKS else ""
    return listed and f"<br><span style='color: {colours.muted}'>Gone before: {listed}{more}</span>"
