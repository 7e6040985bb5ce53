"""The options that a run used, with each default spelled out, so that its result can state them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import (
    ALGORITHMS,
    ENTRIES,
    OPTIONS,
    Algorithm,
    inner_options,
    own_options,
)

_HEURISTICS = {
    "sac1": "fifo",
    "sac-sds": "fifo",
    "sac3": "lifo",
    "sac3-sds": "lifo",
    "msac1": "fifo",
    "msac3": "dom-wdeg",
    "mesac3": "dom-wdeg",
}
"""The default of each algorithm that takes a heuristic."""


def taken_options(entry: Algorithm, options: Options) -> frozenset[str]:
    """Its own, and those of the algorithms that these options make it run."""
    named = (o for o in entry.options if OPTIONS[o].names_algorithm)
    return entry.options | inner_options([getattr(options, option) for option in named])


def settled(entry: Algorithm, options: Options) -> Options:
    """With what the entry's name settles, and the defaults that a run must know."""
    if entry.ac_choices:
        maintained = ALGORITHMS[options.maintain].presets if options.maintain else {}
        options = replace(options, ac=options.ac or maintained.get("ac", entry.ac_choices[0]))
    if "radius" in taken_options(entry, options):
        options = replace(options, radius=options.radius or 1)
    return replace(options, **entry.presets)


def share_of(entry: Algorithm, options: Options) -> Options:
    """What an algorithm runs with inside a solver that has these options."""
    return settled(entry, Options(**{k: v for k, v in vars(options).items() if k in entry.options}))


def used_options(name: str, options: Options) -> dict[str, Any]:
    """Those that were given, and the defaults that have one value. Passing them repeats the run."""
    takes = ENTRIES[name].options if name in ENTRIES else frozenset()
    defaults: dict[str, Any] = {}
    if "ordering" in takes:
        defaults["ordering"] = OPTIONS["ordering"].default
    if "sac" in takes:
        defaults["sac"] = OPTIONS["sac"].default
    if name == "sac+mac":
        defaults["preprocess"] = options.preprocessor
        defaults["heuristic"] = {"sac1": "fifo", "sac3": "dom-wdeg"}.get(options.preprocessor)
    elif "heuristic" in takes:
        defaults["heuristic"] = _HEURISTICS.get(name)
    if "encoding" in takes or options.encoding:
        encoding = defaults["encoding"] = options.encoding or OPTIONS["encoding"].default
        whole = (OPTIONS[each] for each in own_options(encoding) if OPTIONS[each].type is int)
        defaults |= {option.name: option.default for option in whole}
    used = defaults | options.given()
    return {option: used[option] for option in OPTIONS if used.get(option) is not None}


def options_text(options: Options | Mapping[str, Any]) -> str:
    """As in `ac=ac3, merge`. Stored studies know a method by this text."""

    def part(name: str, value: Any) -> str:
        shown = " ".join(map(str, value)) if isinstance(value, tuple) else value
        return name if value is True else f"{name}={shown}"

    given = options.given() if isinstance(options, Options) else options
    return ", ".join(part(name, value) for name, value in given.items())
