"""Reads and writes lists of numbers such as `0.1, 0.5 to 0.7 by 0.02`."""

import re
from collections.abc import Sequence
from decimal import Decimal

from sacgui.model.errors import InputError

MOST_VALUES = 10_000

NUMBER = r"([-+]?(?:\d{1,18}(?:\.\d{0,18})?|\.\d{1,18}))"
_PART = re.compile(rf"{NUMBER}(?:\s+to\s+{NUMBER}(?:\s+by\s+{NUMBER})?)?")


def parse_numbers(text: str) -> tuple[float, ...]:
    """Whole numbers come back as ints. Steps are added in decimal, so 0.1 by 0.1 meets 0.3."""
    _check_commas(text)
    numbers: list[Decimal] = []
    for part in filter(None, map(str.strip, text.split(","))):
        found = _PART.fullmatch(part)
        if found is None:
            raise InputError(f'"{part}" is neither a number nor a range like 0.5 to 0.7 by 0.02')
        first, last, step = Decimal(found[1]), Decimal(found[2] or found[1]), Decimal(found[3] or 1)
        if step <= 0 or last < first:
            raise InputError(f'the range "{part}" must go upward')
        if len(numbers) + (last - first) / step >= MOST_VALUES:
            raise InputError(f"a list holds {MOST_VALUES:,} numbers at most")
        numbers += (first + step * i for i in range(int((last - first) / step) + 1))
    return tuple(int(number) if number == int(number) else float(number) for number in numbers)


def _check_commas(text: str) -> None:
    """Refuses a comma that may be inside a number, as in 2,500 or 0,5. The list 5,10,20 passes."""
    spaced = re.search(r",\s|to", text)
    for found in re.finditer(r"(?<![\d.])(\d{1,18}),(?=(\d{1,18}))", text):
        before, after = found.groups()
        alone = text.count(",") == 1
        thousands = len(after) == 3 and (len(before) == 1 or (alone and len(before) <= 3))
        if spaced or thousands or after[0] == "0" or (alone and before == "0"):
            raise InputError(
                f'"{before},{after}" could be one number or two. Write one number as 2500 or 0.5, '
                "and put a space after each comma of a list"
            )


def numbers_text(numbers: Sequence[float]) -> str:
    """The text that `parse_numbers` reads back. Four or more even steps make a range."""
    exact = [Decimal(repr(number)).normalize() for number in numbers]
    parts, start = [], 0
    while start < len(exact):
        end = start + 1
        step = exact[end] - exact[start] if end < len(exact) else Decimal(0)
        while step > 0 and end < len(exact) and exact[end] - exact[end - 1] == step:
            end += 1
        if end - start < 4:
            parts.append(f"{exact[start]:f}")
            start += 1
        else:
            parts.append(f"{exact[start]:f} to {exact[end - 1]:f} by {step.normalize():f}")
            start = end
    return ", ".join(parts)
