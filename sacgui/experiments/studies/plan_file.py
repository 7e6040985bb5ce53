"""Plans as TOML files."""

import os
import re
import tomllib
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import tomli_w

from sacgui.engine.catalogue.options import Options
from sacgui.engine.runtime.solutions import Aim
from sacgui.experiments.chart_style import ChartStyle
from sacgui.experiments.methods import KINDS, OPTION_TYPES, Method
from sacgui.experiments.studies.claims import Claim
from sacgui.experiments.studies.collection import Collection, Member, Source
from sacgui.experiments.studies.instances import Folder, Generator
from sacgui.experiments.studies.plan import Limits, StudyPlan, View
from sacgui.experiments.studies.plan_keys import (
    Tables,
    Texts,
    about,
    typed,
    with_backslashes,
    written,
)
from sacgui.experiments.studies.published import Entry, Published
from sacgui.experiments.studies.sweeps import numbers_text
from sacgui.formats.decoding import to_utf8
from sacgui.formats.files import atomic_write
from sacgui.model.errors import InputError
from sacgui.model.literals import quoted
from sacgui.resources import resource

PLAN_VERSION = 3
_STYLE_KEYS: dict[str, type] = {
    "width": str,
    "title": bool,
    "bands": bool,
    "greyscale": bool,
    "x_range": tuple,
    "y_range": tuple,
}
_CLAIM_KEYS: dict[str, type] = {
    "text": str,
    "metric": str,
    "lower": Texts,
    "higher": Texts,
    "factor": tuple,
    "between": tuple,
    "at_peak": bool,
    "instances": Texts,
    "share": float,
    "peak": float,
    "cause": str,
}
_NEW_KEYS: dict[int, dict[str, tuple[str, ...]]] = {
    2: {"": ("paper", "published"), "instances": ("named", "grow"), "chart": ("plot", "pair")},
    3: {
        "": ("claims",),
        "chart": ("hidden", *_STYLE_KEYS),
        "instances": ("subfolders", "data"),
        "methods": ("backwards", "decompose", "sac", "maintain", "optimise"),
    },
}
"""The keys that each version added, by table."""
_MOST_BYTES = 1_000_000

_BACKSLASH = "write a path with / in place of \\, or in 'single quotes'"


def ready_plans() -> dict[str, Path]:
    """The plans that ship with the product, by name."""
    return dict(sorted((path.stem, path) for path in resource("plans").glob("*.toml")))


def load_plan(path: str | Path, notices: list[str] | None = None) -> StudyPlan:
    """A checked plan. Its folder of instances is taken relative to the file.

    `notices` gains a sentence for each thing that had to be guessed, such as the encoding.
    """
    notices = [] if notices is None else notices
    try:
        with Path(path).open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise InputError(f"a plan holds {_MOST_BYTES:,} bytes at most")
        # A folder's name must keep its accents as the file system has them.
        text = to_utf8(data, notices, compose=False).decode()
        plan = _plan(with_backslashes(_document(text), notices), Path(path).absolute())
        _check(plan)
    except OSError as error:
        raise InputError(error.strerror or str(error), path=str(path)) from error
    except InputError as error:
        raise InputError(error.cause, error.line, str(path)) from error
    return plan


def save_plan(plan: StudyPlan, path: str | Path) -> None:
    """Writes the lowest version that holds the plan, so that earlier releases can read it."""
    view = plan.view
    chart: dict[str, Any] = {"metric": view.metric, "average": view.average, "log": view.log}
    chart |= _changed(replace(view, style=ChartStyle()), View()) | _changed(
        view.style, ChartStyle()
    )
    document: dict[str, Any] = {
        **_unless_empty(title=plan.title, note=plan.note, paper=plan.paper),
        "measure_memory": plan.measure_memory,
        "instances": _instances_table(plan.instances, Path(path).absolute().parent),
        "limits": asdict(plan.limits),
        "chart": chart,
        **_unless_empty(published=plan.published and _published_table(plan.published)),
    }
    methods: list[dict[str, Any]] = [
        {method.kind: method.name, **method.options.given()}
        | _unless_empty(optimise=method.aim is Aim.BEST, label=method.label)
        for method in plan.methods
    ]
    claims = [_changed(claim, Claim("", "")) for claim in plan.claims]
    lists = _unless_empty(methods=methods, claims=claims)
    version = max(_needed_versions(document | lists).values(), default=1)
    parts = [tomli_w.dumps({"version": version} | document)]
    parts += (f"[[{name}]]\n{tomli_w.dumps(table)}" for name in lists for table in lists[name])
    with atomic_write(path) as file:
        file.write("\n".join(parts).encode(errors="replace"))


def _unless_empty(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


def _changed(settings: Any, defaults: Any) -> dict[str, Any]:
    return {k: v for k, v in vars(settings).items() if v != getattr(defaults, k)}


def _needed_versions(document: dict[str, Any]) -> dict[str, int]:
    """The plan's keys that version 1 did not have, each with the version that added it."""

    def tables(name: str) -> list[Any]:
        found = document.get(name, {}) if name else document
        return found if type(found) is list else [found]

    files = [t for t in tables("instances") if type(t) is dict and "generator" not in t]
    late = [key for key in ("sweep", "parameters") if any(key in t for t in files)]
    if any(type(t) is dict and t.get("metric") == "sat_cpu_seconds" for t in tables("chart")):
        late.append('metric = "sat_cpu_seconds"')
    if any("pattern" in t and "folder" not in t for t in files):
        late.append("pattern without a folder")
    return dict.fromkeys(late, 3) | {
        key: version
        for version, added in _NEW_KEYS.items()
        for name, keys in added.items()
        for key in keys
        if any(type(table) is dict and key in table for table in tables(name))
    }


def _published_table(published: Published) -> dict[str, Any]:
    figures = {
        name: {**entry.figures, **_unless_empty(note=entry.note)}
        for name, entry in published.entries.items()
    }
    return _unless_empty(source=published.source, note=published.note, figures=figures)


def _folder_text(path: Path, base: Path) -> str:
    folder = Path(os.path.normpath(path.absolute()))
    return (folder.relative_to(base) if folder.is_relative_to(base) else folder).as_posix()


def _instances_table(source: Source, base: Path) -> dict[str, Any]:
    if isinstance(source, Collection):
        named = [
            _unless_empty(
                name=m.name, generator=m.family, parameters=dict(m.parameters), aliases=m.aliases
            )
            for m in source.members
        ]
        folder = source.path and _folder_text(source.path, base)
        return _unless_empty(
            folder=folder, seeds=source.seeds, first_seed=source.first_seed, named=named
        )
    if isinstance(source, Folder):
        return {
            **_unless_empty(folder=source.path and _folder_text(source.path, base)),
            "pattern": source.pattern,
            **_unless_empty(subfolders=source.subfolders, data=source.data),
            **_unless_empty(
                colours=source.colours, sweep=source.sweep, values=numbers_text(source.values)
            ),
            **_unless_empty(parameters=dict(source.parameters)),
        }
    return {
        "generator": source.family,
        **_unless_empty(sweep=source.sweep, values=numbers_text(source.values)),
        "seeds": source.seeds,
        **_unless_empty(
            first_seed=source.first_seed, grow=source.grow, parameters=dict(source.parameters)
        ),
    }


def _document(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"this is not a TOML plan: {error}"
        if place := re.search(r"at line (\d+)", cause):
            line = text.split("\n")[int(place[1]) - 1]
            cause += f". The line is {quoted(line)}"
            if re.search(r"=\s*[“”„\u2018\u2019]", line):
                cause += ': write straight quotes, "like these"'
            elif re.match(r"\s*folder\b.*\\", line):
                cause += f": {_BACKSLASH}"
            elif re.search(r'".*\\.', line):
                cause += ": write text that has a backslash in 'single quotes'"
        raise InputError(cause) from error


def _plan(document: dict[str, Any], path: Path) -> StudyPlan:
    version = document.get("version")
    if version is None:
        raise InputError(f"the plan must begin with version = {PLAN_VERSION}")
    if type(version) is not int:
        raise InputError(f"write version = {PLAN_VERSION}, not version = {written(version)}")
    if not 1 <= version <= PLAN_VERSION:
        raise InputError(f"this plan has version {version}; this sacgui reads up to {PLAN_VERSION}")
    texts = {"version": int, "title": str, "note": str, "paper": str, "measure_memory": bool}
    tables = {"instances": dict, "methods": list, "limits": dict, "chart": dict, "published": dict}
    top = typed(document, "the plan", **texts, **tables, claims=Tables)
    for key, needed in _needed_versions(top).items():
        if needed > version:
            raise InputError(f"the key {key} needs version = {needed}")
    return StudyPlan(
        top.get("title", path.stem),
        _instances(top.get("instances", {}), path.parent),
        tuple(_method(table, number) for number, table in enumerate(top.get("methods", []), 1)),
        Limits(**typed(top.get("limits", {}), "[limits]", seconds=float, megabytes=int)),
        _view(top.get("chart", {})),
        top.get("note", ""),
        top.get("measure_memory", False),
        top.get("paper", ""),
        _published(top["published"]) if "published" in top else None,
        tuple(
            replace(Claim(""), **typed(table, f"claim {number}", **_CLAIM_KEYS))
            for number, table in enumerate(top.get("claims", ()), 1)
        ),
    )


def _view(table: dict[str, Any]) -> View:
    keys = {"metric": str, "average": str, "log": bool, "plot": str, "pair": Texts, "hidden": Texts}
    fields = typed(table, "[chart]", **keys, **_STYLE_KEYS)
    style = ChartStyle(**{key: fields.pop(key) for key in _STYLE_KEYS if key in fields})
    return View(**fields, style=style)


def _published(table: dict[str, Any]) -> Published:
    fields = typed(table, "[published]", source=str, note=str, figures=dict)
    figures, entries = fields.get("figures", {}), {}
    for name, entry in typed(
        figures, "[published.figures]", **dict.fromkeys(figures, dict)
    ).items():
        note = typed({"note": entry.pop("note", "")}, f"the figures of {name}", note=str)
        entries[name] = Entry(entry, **note)
    return Published(fields.get("source", ""), entries, fields.get("note", ""))


def _folder(text: str, base: Path) -> Path:
    if re.search(r"[\0-\x1f]", text):
        raise InputError(f"in [instances], folder holds an escape such as \\t: {_BACKSLASH}")
    return base / os.path.expanduser(text)  # noqa: PTH111


def _member(table: dict[str, Any], number: int) -> Member:
    keys = {"name": str, "generator": str, "parameters": dict, "aliases": Texts}
    fields = typed(table, f"named instance {number}", **keys)
    return Member(fields.pop("name", ""), fields.pop("generator", ""), **fields)


def _instances(table: dict[str, Any], base: Path) -> Source:
    if "named" in table:
        fields = typed(table, "[instances]", named=Tables, folder=str, seeds=int, first_seed=int)
        members = tuple(_member(each, n) for n, each in enumerate(fields.pop("named"), 1))
        folder = _folder(fields.pop("folder"), base) if "folder" in fields else None
        return Collection(members, folder, **fields)
    stored = "folder" in table or ("pattern" in table and "generator" not in table)
    if stored == ("generator" in table):
        raise InputError("[instances] needs either a folder or a generator, or a named list")
    sweep = {"sweep": str, "values": tuple}
    if stored:
        keys = {"folder": str, "pattern": str, "colours": int, "parameters": dict, **sweep}
        keys |= {"subfolders": bool, "data": str}
    else:
        keys = {"generator": str, "parameters": dict, "grow": str, **sweep}
        keys |= {"seeds": int, "first_seed": int}
    fields = typed(table, "[instances]", **keys)
    for key, other in (("sweep", "values"), ("values", "sweep")):
        if fields.get(key) and not fields.get(other):
            raise InputError(f"in [instances], {key} needs {other} beside it")
    if stored:
        return Folder(_folder(fields.pop("folder"), base) if "folder" in table else None, **fields)
    return Generator(fields.pop("generator"), **fields)


def _method(table: Any, number: int) -> Method:
    place = f"method {number}"
    # An encoding stands for the SAT solver on it, and is an option beside another kind.
    kind = next((kind for kind in KINDS if kind in table), None) if type(table) is dict else None
    if kind is None:
        raise InputError(f"{place} must name an algorithm, a solver or an encoding")
    fields = typed(table, place, **{kind: str, "label": str, "optimise": bool, **OPTION_TYPES})
    name, label = fields.pop(kind), fields.pop("label", "")
    aim = Aim.of(False, fields.pop("optimise", False))
    return Method(kind, name, Options(**fields), label, aim)


def _check(plan: StudyPlan) -> None:
    """Checks one part after another, so that an error names the table and key at fault."""
    source = plan.instances
    with about("[instances]"):
        (source if isinstance(source, Folder) else replace(source, first_seed=0)).check()
    with about("[instances]", "first_seed"):
        source.check()
    for number, method in enumerate(plan.methods, 1):
        with about(f"method {number}"):
            method.check()
    if not plan.methods:
        raise InputError("the plan has no [[methods]]: add an algorithm, a solver or an encoding")
    bare = replace(plan, limits=Limits(), view=View(), published=None, claims=())
    bare.check()
    for key, value in asdict(plan.limits).items():
        with about("[limits]", key):
            replace(bare, limits=Limits(**{key: value})).check()
    with about("[chart]"):
        replace(plan, published=None, claims=()).check()
    for number, claim in enumerate(plan.claims, 1):
        with about(f"claim {number}"):
            plan.check_claim(claim)
    with about("[published]"):
        plan.check()
