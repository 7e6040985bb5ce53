"""How a chart is fitted to a paper. A plan's [chart] table and the export dialog both set this."""

from dataclasses import dataclass

from sacgui.model.errors import InputError

WIDTHS = {"column": 240, "page": 342, "wide": 498}
"""In points: one column of two, the text of an A4 `article`, and both columns of two."""


@dataclass(frozen=True)
class ChartStyle:
    width: str = "screen"
    """Or one of WIDTHS, at which the type is 8 pt."""
    title: bool = True
    bands: bool = True
    """Whether the spread over the seeds is drawn."""
    greyscale: bool = False
    x_range: tuple[float, ...] = ()
    """The least and the most along the axis. If empty, it fits the points."""
    y_range: tuple[float, ...] = ()

    def check(self) -> None:
        if self.width not in ("screen", *WIDTHS):
            raise InputError(f"there is no width {self.width}; choose screen, {', '.join(WIDTHS)}")
        for axis, ends in (("x", self.x_range), ("y", self.y_range)):
            sound = len(ends) == 2 and -1e18 < ends[0] < ends[1] < 1e18
            if ends and not (sound and ends[1] - ends[0] > 1e-9 * max(1e-9, *map(abs, ends))):
                raise InputError(f"the range of {axis} is two numbers, the lower first")
