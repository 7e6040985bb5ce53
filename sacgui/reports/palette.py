"""The colours that the window and the reports share. One colour means one cause everywhere.

The hues follow Okabe and Ito's colour-blind-safe set. Causes that can meet in one run differ in
lightness as well as in hue.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from sacgui.engine.runtime.trace import Cause


@dataclass(frozen=True)
class Palette:
    """Colours as `#rrggbb`."""

    background: str
    text: str
    muted: str
    """Secondary text and axes."""
    grid: str
    under_test: str
    causes: Mapping[Cause, str]
    series: tuple[str, ...]
    """For the lines of a chart, in order."""

    def node_colour(self, shape: str) -> str:
        """As Gist has them: blue for a choice, red for failure, and green for a solution."""
        if shape == "skipped":
            return self.muted
        return self.series[
            {"failure": 1, "failed": 1, "solution": 2, "successful": 2}.get(shape, 0)
        ]

    @property
    def sac_mark(self) -> str:
        """The dot at a node where SAC ran, unlike any node's own colour."""
        return self.series[3]

    def fill(self, cause: Cause) -> str:
        """What fills a value: what is left stands out, and what has gone fades into the page."""
        if cause == Cause.ALIVE:
            return self.causes[cause]
        light = text_on(self.background) == "#000000"
        return blend(self.background, self.causes[cause], 0.26 if light else 0.34)

    def series_colour(self, index: int) -> str:
        return self.series[index % len(self.series)]


def _causes(
    alive: str, ac: str, singleton: str, after: str, stronger: str, gone: str, user: str
) -> dict[Cause, str]:
    # A run has one rule beyond SAC at most, so those rules share a colour.
    beyond = (Cause.ONE_AC, Cause.BISAC, Cause.PATH, Cause.DISJUNCTION, Cause.UNIT, Cause.OWN)
    return {
        Cause.ALIVE: alive,
        Cause.AC: ac,
        Cause.SINGLETON: singleton,
        Cause.PROPAGATION: after,
        **dict.fromkeys(beyond, stronger),
        Cause.WIPE_OUT: gone,
        Cause.USER: user,
        Cause.DECISION: gone,
        Cause.FORWARD: after,
        Cause.NOGOOD: stronger,
    }


LIGHT = Palette(
    background="#ffffff",
    text="#1c2430",
    muted="#5b6675",
    grid="#e1e5eb",
    under_test="#f0e442",
    causes=_causes("#41526b", "#0067a5", "#c74e00", "#f0a830", "#5b2a86", "#8c939d", "#1c2430"),
    series=("#0072b2", "#d55e00", "#009e73", "#b8568f", "#c98a00", "#3fa0d8", "#5b2a86", "#444b55"),
)

DARK = Palette(
    background="#1b1f26",
    text="#e6eaf0",
    muted="#9aa5b4",
    grid="#333a45",
    under_test="#f7ef5a",
    causes=_causes("#a9d6f0", "#2b7fc0", "#d95f0e", "#f0b040", "#8a4f9e", "#5c636e", "#ffffff"),
    series=("#4aa8e8", "#f07f3c", "#2fc79b", "#e08fbf", "#f0c030", "#a9d6f0", "#a585e0", "#c3c9d2"),
)


def text_on(colour: str) -> str:
    """Black or white, whichever reads better on this colour."""
    channels = (int(colour[i : i + 2], 16) / 255 for i in (1, 3, 5))
    red, green, blue = (channel**2.2 for channel in channels)
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else "#ffffff"


@lru_cache(maxsize=4096)
def blend(colour: str, other: str, share: float) -> str:
    """A colour moved part of the way to another."""
    pairs = ((int(colour[i : i + 2], 16), int(other[i : i + 2], 16)) for i in (1, 3, 5))
    return "#" + "".join(f"{round(a + (b - a) * share):02x}" for a, b in pairs)
