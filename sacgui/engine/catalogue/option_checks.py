"""Refuses wrong options, naming each as the user wrote it."""

from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any

from sacgui.engine.catalogue.options import Option, Options
from sacgui.engine.catalogue.registry import (
    ALGORITHMS,
    OPTIONS,
    SOLVERS,
    Algorithm,
    choices_of,
    foreign_options,
)
from sacgui.engine.catalogue.used_options import taken_options
from sacgui.model.errors import InputError

Spelling = Callable[[Option], str]
"""How one front names an option."""


def as_flag(option: Option) -> str:
    return f"-{option.name}" if len(option.name) == 1 else f"--{option.name}"


def as_keyword(option: Option) -> str:
    return f"the keyword {option.name}"


def as_plan_key(option: Option) -> str:
    return f"the key {option.name}"


def as_label(option: Option) -> str:
    return option.label


def check_options(entry: Algorithm, options: Options, spell: Spelling = as_keyword) -> None:
    """Raise InputError for a setting that is wrong, or that the algorithm does not take."""
    taken, given = taken_options(entry, options), options.given()
    # A misspelt algorithm comes first, since it leaves its own options unexplained.
    for name, value in sorted(given.items(), key=lambda item: not OPTIONS[item[0]].names_algorithm):
        if name in taken:
            _check_value(OPTIONS[name], value, spell)
        elif value != entry.presets.get(name):
            everything = {**ALGORITHMS, **SOLVERS}.values()
            accepted_by = ", ".join(other.name for other in everything if name in other.options)
            reason = _why_no_ac(entry) if name == "ac" else "has no use for it"
            raise InputError(
                f"{entry.name} does not take {spell(OPTIONS[name])}: it {reason}. "
                f"It is for {accepted_by}"
            )
    if entry.ac_choices and options.ac not in (None, *entry.ac_choices):
        raise InputError(
            f"{spell(OPTIONS['ac'])} cannot be '{options.ac}' for {entry.name}, which does not "
            f"keep every constraint arc consistent. Choose from {', '.join(entry.ac_choices)}"
        )
    if entry.name == "sac+mac":
        _check_sac_before_mac(options, spell)
    if options.maintain and options.ac:
        own = ALGORITHMS[options.maintain].presets.get("ac", options.ac)
        if own != options.ac:
            raise InputError(
                f"{options.maintain} is an AC algorithm itself: leave out {spell(OPTIONS['ac'])}"
            )
    if "encoding" in entry.options:
        check_encoding(options, spell)


def _check_sac_before_mac(options: Options, spell: Spelling) -> None:
    first, unused = ALGORITHMS[options.preprocessor], ""
    if options.heuristic and "heuristic" not in first.options:
        unused = "heuristic"
    elif first.name == "sac" and options.ac not in (None, "bitwise"):
        unused = "ac"
    if unused:
        raise InputError(
            f"{first.name} does not take {spell(OPTIONS[unused])}: "
            f"set {spell(OPTIONS['preprocess'])} to sac1 or sac3"
        )


def check_encoding(options: Options, spell: Spelling = as_keyword) -> None:
    """Raise InputError for a wrong setting, or for one that belongs to another encoding."""
    encoding = options.encoding or OPTIONS["encoding"].default
    _check_value(OPTIONS["encoding"], encoding, spell)
    for name, value in options.given().items():
        if name in foreign_options(encoding):
            raise InputError(f"the {encoding} encoding does not take {spell(OPTIONS[name])}")
        _check_value(OPTIONS[name], value, spell)


def _check_value(option: Option, value: Any, spell: Spelling) -> None:
    if (choices := choices_of(option)) and value not in choices:
        raise InputError(f"{spell(option)} cannot be '{value}'. Choose from {', '.join(choices)}")
    if wanted := _unmet(option, value):
        raise InputError(f"{spell(option)} must be {wanted}, not {value!r}")


def _unmet(option: Option, value: Any) -> str:
    """What a number should have been, if it is not. NaN fails every comparison."""

    def within(number: Any, kind: type) -> bool:
        numeric: bool = isinstance(number, kind)
        return numeric and option.least <= number <= (option.most or number)

    bounds = f"from {option.least} to {option.most}" if option.most else f"{option.least} or more"
    if option.type is int and not within(value, Integral):
        return f"a whole number, {bounds}"
    if option.type is float and not (within(value, Real) and value > option.least):
        return f"more than {option.least}"
    if option.type is tuple and not (
        isinstance(value, Iterable) and all(within(each, Real) for each in value)
    ):
        return f"numbers, each {bounds}"
    return ""


def _why_no_ac(entry: Algorithm) -> str:
    if entry.level == "AC":
        return "is an AC algorithm itself"
    return "propagates clauses" if "encodings" in entry.routine else "is built on the bitwise AC"
