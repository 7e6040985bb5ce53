"""Writes a solution as MiniZinc expects it from a solver."""

from collections.abc import Callable, Iterable

from sacgui.formats.flatzinc.declarations import Shown

SEPARATOR, COMPLETE = "----------", "=========="
UNSATISFIABLE, UNKNOWN = "=====UNSATISFIABLE=====", "=====UNKNOWN====="


def solution_text(outputs: Iterable[Shown], value_of: Callable[[str], int]) -> str:
    lines = []
    for shown in outputs:
        values = (value_of(m) if isinstance(m, str) else m for m in shown.members)
        text = ", ".join(("false", "true")[v != 0] if shown.boolean else str(v) for v in values)
        if shown.ranges:
            ranges = "".join(f"{each.start}..{each.stop - 1}, " for each in shown.ranges)
            text = f"array{len(shown.ranges)}d({ranges}[{text}])"
        lines.append(f"{shown.name} = {text};\n")
    return f"{''.join(lines)}{SEPARATOR}"


def statistics_text(figures: dict[str, int | float]) -> str:
    lines = (f"%%%mzn-stat: {name}={round(figure, 6)}\n" for name, figure in figures.items())
    return f"{''.join(lines)}%%%mzn-stat-end"
