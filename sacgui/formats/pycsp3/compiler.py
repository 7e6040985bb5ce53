"""Runs a PyCSP3 model in a process of its own, for the XCSP3 that it stands for."""

import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from sacgui.formats.programs import run_program
from sacgui.formats.pycsp3.sources import uses_data
from sacgui.formats.writing import reason
from sacgui.model.errors import InputError
from sacgui.model.limits import FILE_BYTES
from sacgui.model.literals import shorten
from sacgui.model.source.parameters import parameter_value
from sacgui.resources import resource

SETTING = "SACGUI_PYTHON"
_COMPILED = (
    "PyCSP3 compiled this model to XCSP3, and may have added variables or rewritten constraints. "
    "Results and line numbers are those of that XCSP3 text."
)
_NOT_INSTALLED = (
    "this needs PyCSP3, which {} does not have. Install it with `pip install pycsp3`, or set "
    f"{SETTING} to a Python that has it"
)
_MOST_WARNINGS = 3
_VALUES = re.compile(r"-?[0-9]+|\[.*\]|\w+=.+", re.DOTALL)


def is_values(text: str) -> bool:
    """Whether it is data as PyCSP3 takes them on its command line: `8`, `[3,4]` or `[n=3,m=4]`."""
    return bool(_VALUES.fullmatch(text))


def compile_model(
    model: Path,
    data: Sequence[Path] = (),
    parameters: Mapping[str, Any] | None = None,
    checkpoint: Callable[[], object] | None = None,
) -> tuple[bytes, list[str]]:
    """The XCSP3 and some notices.

    The parameter `variant` chooses the model's variant. The others are fields of its data.
    """
    given = dict(parameters or {})
    options = [f"-variant={variant}"] if (variant := given.pop("variant", "")) else []
    if (data or given) and not uses_data(model):
        raise InputError("this model never reads `data`, so it takes no data and no parameters")
    with tempfile.TemporaryDirectory(prefix="sacgui-") as folder:
        if data or given:
            options += _data_options(data, given, Path(folder, "data.json"))
        out, failure, python = Path(folder, "model.xml"), Path(folder, "failure"), _python()
        command = [python, "-B", "-X", "utf8", str(resource("compile_pycsp3.py")), folder]
        model = model.absolute()
        ended = run_program([*command, str(model), *options], checkpoint, model.parent)
        if failure.exists():
            raise _refusal(failure.read_text("utf-8"), python, model, bool(data or given))
        if ended.status:
            said = (ended.complaint or ended.printed).strip().rpartition("\n")[2]
            raise InputError(f"the model ended with status {ended.status}{said and ': '}{said}")
        if not out.exists():
            raise InputError("the model declares no variables")
        FILE_BYTES.check(out.stat().st_size)
        return out.read_bytes(), [_COMPILED, *_warnings(ended.printed)]


def _warnings(printed: str) -> list[str]:
    plain = re.sub(r"\x1b\[[0-9;]*m", "", printed)
    said = dict.fromkeys(re.findall(r"^ *Warning: *(.*\S)", plain, re.MULTILINE))
    return [f"PyCSP3 warns: {shorten(text, 200)}" for text in said][:_MOST_WARNINGS]


def _python() -> str:
    """The frozen bundle is no Python itself, so it uses the user's."""
    if chosen := os.environ.get(SETTING):
        if found := shutil.which(chosen):
            return str(Path(found).absolute())
        raise InputError(f"{SETTING} is {chosen}, which is not a program")
    if not getattr(sys, "frozen", False):
        return sys.executable
    if found := shutil.which("python3") or shutil.which("python"):
        return found
    raise InputError(_NOT_INSTALLED.format("this machine"))


def _data_options(data: Sequence[Path], given: Mapping[str, Any], merged: Path) -> list[str]:
    """All the fields go in one file, in the order given. A Python file is a parser of the rest."""
    if parser := next((file for file in data if file.suffix == ".py"), None):
        if given or len(data) != 2:
            raise InputError("a parser of data takes one data file, and no parameters")
        (parsed,) = (file for file in data if file is not parser)
        for file in data:
            _contents(file)
        return [f"-parser={parser.absolute()}", f"-data={parsed.absolute()}"]
    fields: dict[str, Any] = {}
    for file in data:
        literal = is_values(file.name) and not os.path.exists(file)  # noqa: PTH110 It never raises.
        fields |= _values(file.name, len(fields)) if literal else _fields(file)
    for name, value in given.items():
        if not str(name).isidentifier():
            raise InputError(f"{name} cannot be the name of a field of data")
        fields[name] = _value(name, value)
    try:
        merged.write_text(json.dumps(fields, default=lambda value: value.tolist()), "utf-8")
    except (AttributeError, TypeError, ValueError):
        raise InputError("a parameter must be a number, text, or a list or dict of those") from None
    return [f"-data={merged}"]


def _contents(file: Path) -> bytes:
    try:
        FILE_BYTES.check(file.stat().st_size)
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file: {reason(error)}", path=str(file)) from None


def _fields(file: Path) -> dict[str, Any]:
    try:
        fields = json.loads(_contents(file))
    except (ValueError, RecursionError) as error:
        cause = f"PyCSP3's data must be JSON, and this is not: {getattr(error, 'msg', error)}"
        raise InputError(cause, getattr(error, "lineno", None), str(file)) from None
    if not isinstance(fields, dict):
        raise InputError('the data must be named fields, as in {"n": 8}', path=str(file))
    return fields


def _values(text: str, first: int) -> dict[str, Any]:
    """A value with no name gets the name that PyCSP3 would give it."""
    pieces, depth = [""], 0
    for letter in text[1:-1] if text.startswith("[") else text:
        depth += (letter == "[") - (letter == "]")
        if letter == "," and not depth:
            pieces.append("")
        else:
            pieces[-1] += letter
    named = ((piece.rpartition("="), f"f{n}") for n, piece in enumerate(pieces, first))
    return {name.strip() or own: _value(own, value.strip()) for (name, _, value), own in named}


def _value(name: str, given: Any) -> Any:
    """Text is JSON, or else numbers as `--set` takes them, or else itself."""
    if isinstance(given, str):
        with suppress(ValueError):
            return None if given == "None" else json.loads(given)
        with suppress(InputError):
            return parameter_value(name, given)
    return list(given) if isinstance(given, range) else given


def _refusal(report: str, python: str, model: Path, has_data: bool) -> InputError:
    path, line, message = report.split("\n", 2)
    message = shorten(" ".join(message.split()), 200)
    if "No module named 'pycsp3'" in message:
        return InputError(_NOT_INSTALLED.format(python))
    if "NoneType" in message and not has_data and uses_data(model):
        message = (
            f"the model needs data: give it with --data or --set. Without, it fails: {message}"
        )
    return InputError(message, int(line) or None, path if path and Path(path) != model else None)
