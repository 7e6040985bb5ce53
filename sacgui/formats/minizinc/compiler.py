"""Flattens a MiniZinc model with as little rewriting as the compiler allows, and reads it."""

from __future__ import annotations

import json
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sacgui.formats.flatzinc.declarations import ENUM_INDEXED, NAMING
from sacgui.formats.flatzinc.reader import read_flatzinc
from sacgui.formats.minizinc.includes import included_files, text_of
from sacgui.formats.minizinc.places import Places
from sacgui.formats.minizinc.program import Answer, run_minizinc
from sacgui.formats.minizinc.registration import write_solver
from sacgui.formats.minizinc.settings import assignments, copies_without, identifier
from sacgui.formats.saving import other_format
from sacgui.formats.suffixes import MINIZINC_DATA
from sacgui.formats.writing import reason
from sacgui.model.errors import DataNeededError, InputError
from sacgui.model.literals import shorten
from sacgui.model.network import Network

_PLAIN = ("--no-chain-compression", "--no-half-reifications", "--output-mode", "dzn")
_AS_WRITTEN, _UNOPTIMISED = "-g", "-O0"
"""Under -g, `x = 3` stays a constraint. Under -O0 it narrows the domain of x and goes."""
_NARROWED = (
    "MiniZinc could flatten this model only by turning its constraints on single variables into "
    "smaller domains, so those constraints are not listed."
)
_OF_THE_TEXT = ("syntax error", "type error", "include error")
_MOST_WARNINGS = 3
_OUTPUT_ONLY = re.compile(rb"(\w+)\s*(?:::\s*\w+\s*)*::\s*output_only")
_MOST_DIMENSIONS = 6
"""MiniZinc has no `index_set_1of7`."""


def read_minizinc(
    model: Path,
    data: Sequence[Path] = (),
    parameters: Mapping[str, Any] | None = None,
    checkpoint: Callable[[], object] | None = None,
) -> Network:
    for file in (model, *data):
        try:
            file.open("rb").close()
        except OSError as error:
            raise InputError(f"cannot read the file: {reason(error)}", path=str(file)) from None
        if file is not model and file.suffix not in MINIZINC_DATA:
            raise InputError("MiniZinc's data files end in .dzn or .json", path=str(file))
    with tempfile.TemporaryDirectory(prefix="sacgui-") as folder:
        return _Compilation(model, data, Path(folder), checkpoint).network(parameters or {})


class _Compilation:
    def __init__(
        self,
        model: Path,
        data: Sequence[Path],
        folder: Path,
        checkpoint: Callable[[], object] | None,
    ) -> None:
        self._model, self._data, self._folder, self._checkpoint = model, data, folder, checkpoint
        self._own = [model, *included_files(model)]
        self._read = [file.absolute() for file in (*self._own, *data)]
        """What the compiler is given for each of the model's files and then the data files."""
        self._common = ["--solver", str(write_solver(folder)), "--json-stream"]

    def network(self, parameters: Mapping[str, Any]) -> Network:
        types, flat = self._types(), self._folder / "flat.fzn"
        naming, settings = self._folder / "names.mzn", self._folder / "settings.dzn"
        hidden = {n.decode() for file in self._own for n in _OUTPUT_ONLY.findall(text_of(file))}
        naming.write_text("".join(_naming(types, hidden)), "utf-8")
        settings.write_text(assignments(parameters, types), "utf-8")
        if parameters:
            self._read = copies_without(parameters, self._read, self._folder / "copies")
        arguments = ["--compile", "--no-output-ozn", "--fzn", str(flat), *_PLAIN, "--keep-paths"]
        arguments += ["--output-paths-to-file", str(self._folder / "flat.paths"), str(naming)]
        arguments += map(str, [*self._read[len(self._own) :], *[settings] * bool(parameters)])
        answer, notices = self._run([*arguments, _AS_WRITTEN]), []
        if not answer.succeeded and _first_error(answer).get("what") not in _OF_THE_TEXT:
            answer, notices = self._run([*arguments, _UNOPTIMISED]), [_NARROWED]
        if not answer.succeeded:
            raise self._refusal(answer, types)
        notices += self._warnings(answer)
        places = Places(self._own, self._read)
        with flat.open(encoding="utf-8", errors="replace") as file:
            text = places.stripped(file)
        network = read_flatzinc(text, self._model.stem, notices, places.found).network
        if len(network.constraints) == 1 and not network.variables:
            lines = [self._where(m)[1] for m in answer.messages if _is_inconsistency(m)]
            never = network.constraints[0].labelled(line=lines[0] if lines else None)
            network = replace(network, constraints=(never,))
        original = other_format("MiniZinc", "the model as it was written").original
        return replace(network, source=replace(network.current_source, original=original))

    def _run(self, arguments: list[str]) -> Answer:
        return run_minizinc([*self._common, str(self._read[0]), *arguments], self._checkpoint)

    def _types(self) -> dict[str, dict[str, Any]]:
        """Of each parameter and variable that the model declares."""
        answer = self._run(["--model-types-only"])
        if not answer.succeeded:
            raise self._refusal(answer, {})
        listed = (m["var_types"].get("vars", {}) for m in answer.messages if "var_types" in m)
        return {name.strip("'"): kind for each in listed for name, kind in each.items()}

    def _refusal(self, answer: Answer, types: Mapping[str, Any]) -> InputError:
        error = _first_error(answer)
        if not error:
            said = shorten(answer.complaint, 200) or "it gave no reason"
            return InputError(f"MiniZinc failed, and sacgui needs version 2.6 or later: {said}")
        message = " ".join(str(error.get("message", "")).split())
        path, line = self._where(error)
        if missing := re.search(r"variable `(.+?)' must be defined", message):
            name = missing[1]
            cause = f"{name} has no value. Give a data file with --data, or --set {name}=VALUE"
            if self._data:
                return InputError(f"{name} has no value in the model or its data", line, path)
            return DataNeededError(cause, line, path)
        what = str(error.get("what", "error"))
        cause = message if message.startswith(what) else f"{what}: {message}"
        if path is None and (setting := self._setting_at(error)):
            return InputError(f"{setting} cannot take that value. MiniZinc says: {cause}")
        return InputError(f"MiniZinc says: {cause}", line, path)

    def _setting_at(self, error: Mapping[str, Any]) -> str:
        settings = self._folder / "settings.dzn"
        for place in _locations(error):
            if Path(place.get("filename", "")).name == settings.name:
                rows = settings.read_text("utf-8").split("\n")
                return rows[min(place.get("firstLine", 1), len(rows)) - 1].partition(" =")[0]
        return ""

    def _where(self, message: Mapping[str, Any]) -> tuple[str | None, int | None]:
        """The innermost place that is in a file of the user's."""
        pairs = zip(self._read, (*self._own, *self._data), strict=True)
        own = {read.resolve(): str(file) for read, file in pairs}
        for place in _locations(message):
            if path := own.get(Path(place.get("filename", "")).resolve()):
                return path, place.get("firstLine") or None
        return None, None

    def _warnings(self, answer: Answer) -> Iterator[str]:
        """Only the first of each text, since a loop may repeat one."""
        seen = set()
        for message in answer.messages:
            text = " ".join(str(message.get("message", "")).split())
            if message.get("type") != "warning" or text in seen:
                continue
            seen.add(text)
            path, line = self._where(message)
            place = f" on line {line} of {Path(path).name}" if path and line else ""
            if _is_inconsistency(message):
                yield (
                    f"MiniZinc found{place} that the model has no solution. It then writes only a "
                    "constraint that is always false."
                )
            elif place and len(seen) <= _MOST_WARNINGS:
                yield f"MiniZinc warns{place}: {shorten(text, 200)}"


def _first_error(answer: Answer) -> dict[str, Any]:
    return next((message for message in answer.messages if message.get("type") == "error"), {})


def _is_inconsistency(message: Mapping[str, Any]) -> bool:
    return "inconsistency" in str(message.get("message"))


def _locations(message: Mapping[str, Any]) -> list[dict[str, Any]]:
    frames = [message, *reversed(message.get("stack", []))]
    return [frame["location"] for frame in frames if "location" in frame]


def _naming(types: Mapping[str, Mapping[str, Any]], hidden: set[str]) -> Iterator[str]:
    """FlatZinc names only the arrays that the model prints, so these calls carry every name."""
    for kind in ("int", "bool"):
        arguments = (
            f"string: n, string: c, array[int] of set of int: r, array[int] of var {kind}: x"
        )
        yield f"predicate {NAMING}_{kind}({arguments});\n"
    for name, declared in types.items():
        kind, size, own = declared["type"], declared.get("dim", 0), identifier(name)
        plain = kind in ("int", "bool") and not (declared.get("set") or declared.get("optional"))
        if plain and name not in hidden and 0 <= size <= _MOST_DIMENSIONS:
            endings = [f"_{i}of{size}" for i in range(1, size + 1)] if size != 1 else [""]
            ranges = ", ".join(f"index_set{ending}({own})" for ending in endings)
            classes = ENUM_INDEXED * bool(set(declared.get("dims", ())) - {"int"})
            cells = f"array1d({own})" if size else f"[{own}]"
            told = f'{json.dumps(name, ensure_ascii=False)}, "{classes}", [{ranges}], {cells}'
            yield f"constraint if is_fixed({own}) then true else {NAMING}_{kind}({told}) endif;\n"
