"""Where a study's networks come from: a generator or a folder."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from glob import glob
from pathlib import Path, PureWindowsPath
from typing import Any, Self, TypeAlias

from sacgui.experiments.generators import FAMILIES, generate
from sacgui.experiments.generators.families import SEED, stated
from sacgui.experiments.studies.model_files import (
    Input,
    digest_of,
    inputs_of,
    laid_out,
    read,
    unchanged,
)
from sacgui.formats.compression import plain_name
from sacgui.formats.files import ColoursNeededError, DataNeededError, load, loads
from sacgui.formats.suffixes import is_compiled, is_pycsp3
from sacgui.model.errors import ConsentNeededError, InputError
from sacgui.model.network import Network
from sacgui.model.source.parameters import Value, parameter_value

ALLOW = "If you trust it, give --run-models, or say so when the window asks."
NAME_A_FOLDER = "Name it with --folder, or under Instances in the window."


@dataclass(frozen=True)
class Generated:
    name: str
    x: float
    """Its position on the chart."""
    family: str
    parameters: tuple[tuple[str, Any], ...]
    seed: int
    grow: str = ""
    member: str = ""
    """Its name in a collection."""

    def identity(self) -> object:
        return self.family, self.parameters, self.seed, *([self.grow] if self.grow else [])

    def grown(self) -> Self | None:
        """With its parameter `grow` one higher, unless that is at its most."""
        values = dict(self.parameters)
        values[self.grow] += 1
        most = next(p.maximum for p in FAMILIES[self.family].parameters if p.name == self.grow)
        return replace(self, parameters=(*values.items(),)) if values[self.grow] <= most else None

    def with_content(self) -> Self:
        return self

    def load(self) -> Network:
        return generate(self.family, dict(self.parameters), self.seed)


@dataclass(frozen=True)
class Stored:
    name: str
    x: float
    path: str
    """Text, since it may travel to another kind of system."""
    digest: str
    colours: int | None = None
    content: bytes | None = field(default=None, compare=False, repr=False)
    member: str = ""
    """Its name in a collection."""
    parameters: tuple[tuple[str, Any], ...] = ()
    """Values for the model's own parameters. `name` then tells its instances apart."""
    file: str = ""
    """The file's name, if `name` says more."""
    compiled: bool = False
    """Whether it is a MiniZinc or PyCSP3 model."""
    inputs: tuple[Input, ...] = ()
    is_program: bool = False
    may_run: bool = False
    """Whether the user has allowed the programs of this study to run. No file ever says so."""

    def identity(self) -> object:
        given: list[object] = [self.parameters] if self.parameters else []
        given += [{"inputs": [(i.name, i.digest, i.is_data) for i in self.inputs]}] * bool(
            self.inputs
        )
        return self.file or self.name, self.digest, self.colours, *given

    def with_content(self) -> Self:
        """With the content of its files, for a machine that cannot see them."""
        content = unchanged(path := Path(self.path), self.digest, self.name)
        inputs = tuple(each.with_content(path.parent) for each in self.inputs)
        return replace(self, path="", content=content, inputs=inputs)

    def load(self) -> Network:
        if self.content is None:
            return self.with_content().load()
        if self.compiled:
            return self._compile(self.content)
        try:
            network = loads(self.content, colours=self.colours, parameters=dict(self.parameters))
        except ColoursNeededError as error:
            cause = "a DIMACS graph needs the number of colours: set colours in [instances]"
            raise InputError(cause, path=self.name) from error
        except InputError as error:
            raise InputError(error.cause, error.line, self.name) from error
        return network if network.name else replace(network, name=_stem(self.file or self.name))

    def _compile(self, content: bytes) -> Network:
        """From a copy, so that the model can read only the files that its key covers."""
        with laid_out(Path(self.file or self.name).name, content, self.inputs) as model:
            data = [model.parent / each.name for each in self.inputs if each.is_data]
            try:
                return load(
                    model, parameters=dict(self.parameters), data=data, run_code=self.may_run
                )
            except ConsentNeededError as error:
                raise InputError(f"this is a Python program, so it was not run. {ALLOW}") from error
            except DataNeededError as error:
                cause = f"{error.cause.partition('. ')[0]}: set data or parameters in [instances]"
                raise InputError(cause, error.line, error.path) from error


Instance: TypeAlias = Generated | Stored


@dataclass(frozen=True)
class Generator:
    family: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    sweep: str = ""
    """The parameter that takes each of `values` in turn."""
    values: tuple[float, ...] = ()
    seeds: int = 1
    first_seed: int = 0
    grow: str = ""
    """The parameter that a job raises by one, to try again, while there is no solution."""

    @property
    def count(self) -> int:
        return self.seeds * max(len(self.values), 1)

    def check(self) -> None:
        if self.family not in FAMILIES:
            raise InputError(f"there is no generator {self.family}; choose {', '.join(FAMILIES)}")
        if self.seeds < 1:
            raise InputError(f"the number of seeds must be 1 or more, not {self.seeds}")
        for seed in (self.first_seed, self.first_seed + self.seeds - 1):
            SEED.checked(seed)
        _check_sweep(self)
        whole = [p.name for p in FAMILIES[self.family].parameters if p.type is int]
        if self.grow and self.grow not in whole:
            raise InputError(f"{self.grow} cannot grow; choose {', '.join(whole)}")
        for swept in self._settings():
            self._complete(swept)

    def listed(self) -> list[Instance]:
        """Seed by seed, so that the whole curve shows early and its spread fills in."""
        return [
            Generated(
                " ".join(f"{name}={value}" for name, value in (swept | {"seed": seed}).items()),
                swept.get(self.sweep, seed - self.first_seed),
                self.family,
                self._complete(swept),
                seed,
                self.grow,
            )
            for seed in range(self.first_seed, self.first_seed + self.seeds)
            for swept in self._settings()
        ]

    def _settings(self) -> list[dict[str, float]]:
        return [{self.sweep: value} for value in self.values] or [{}]

    def _complete(self, swept: dict[str, float]) -> tuple[tuple[str, Any], ...]:
        return tuple(self._checked({**self.parameters, **swept}).items())

    def _checked(self, given: Mapping[str, Any]) -> dict[str, float]:
        known = {parameter.name: parameter for parameter in FAMILIES[self.family].parameters}
        if unknown := given.keys() - known.keys():
            takes = ", ".join(known)
            raise InputError(f"{self.family} has no parameter {min(unknown)}; it takes {takes}")
        return stated(
            self.family, {n: p.checked(given.get(n, p.default)) for n, p in known.items()}
        )


@dataclass(frozen=True)
class Folder:
    path: Path | None
    """A ready plan has none until the user names one."""
    pattern: str = "*"
    colours: int | None = None
    """For DIMACS graphs."""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """Values for parameters that each of the models has."""
    sweep: str = ""
    """The parameter that takes each of `values` in turn."""
    values: tuple[float, ...] = ()
    subfolders: bool = False
    """Whether to take the files of the folders directly within it too."""
    data: str = ""
    """A pattern for data files, from a model's folder. Each makes an instance of the model."""

    def check(self) -> None:
        if not self.pattern or re.search(r"[/\\]", self.pattern):
            raise InputError("the pattern matches names within the folder, as in *.xml*")
        if self.data and (PureWindowsPath(self.data).anchor or not re.search(r"[^./]", self.data)):
            raise InputError("data is a pattern from the model's folder, such as data/*.dzn")
        if self.colours is not None and self.colours < 1:
            raise InputError(f"the number of colours must be 1 or more, not {self.colours}")
        _check_sweep(self)
        for value in self.values:
            if value != int(value):
                raise InputError(f"a model's parameter takes whole numbers, not {value}")
        self._fixed()

    def listed(self) -> list[Instance]:
        """The matching files, with numbers in their names in counting order."""
        if self.path is None:
            raise InputError(f"this plan needs a folder of your own files. {NAME_A_FOLDER}")
        try:
            paths = list(self.path.iterdir())
            inner = [p for p in paths if self.subfolders and p.is_dir() and p.name[0] != "."]
            paths += (path for folder in inner for path in folder.iterdir())
            names = {p: p.relative_to(self.path).as_posix() for p in paths if self._matches(p)}
        except OSError as error:
            raise InputError(error.strerror or str(error), path=str(self.path)) from error
        if not names:
            raise InputError(f"no file in this folder matches {self.pattern}", path=str(self.path))
        paths = sorted(names, key=lambda path: (_counting_order(names[path]), path))
        found = [file for path in paths for file in self._instances_of(path, names[path])]
        taken = {os.path.normpath(Path(f.path).parent / i.name) for f in found for i in f.inputs}
        models = [file for file in found if os.path.normpath(file.path) not in taken] or found
        files, fixed = [replace(file, x=x) for x, file in enumerate(models)], self._fixed()
        if (fixed or self.sweep) and not files[0].compiled:
            _check_parameters(files[0], [*fixed, *filter(None, [self.sweep])])
        if not self.sweep:
            return [_with_parameters(file, fixed) for file in files]
        return [
            replace(
                _with_parameters(file, fixed | {self.sweep: int(value)}),
                name=f"{file.name} {self.sweep}={int(value)}",
                x=value,
                file=file.file or file.name,
            )
            for file in files
            for value in self.values
        ]

    def _instances_of(self, path: Path, name: str) -> list[Stored]:
        if not (self.data and is_compiled(path)):
            return [replace(stored(path, 0, self.colours), name=name)]
        matches = glob(self.data, root_dir=path.parent)  # noqa: PTH207 It takes any pattern.
        data = [each for each in matches if (path.parent / each).is_file() and each != path.name]
        if not data:
            raise InputError(f"no data file matches {self.data}", path=str(path))
        return [
            replace(
                stored(path, 0, data=[path.parent / each]),
                name=f"{name} {Path(each).as_posix()}",
                file=name,
            )
            for each in sorted(data, key=lambda each: (_counting_order(each), each))
        ]

    def _fixed(self) -> dict[str, Value]:
        return {name: parameter_value(name, given) for name, given in self.parameters.items()}

    def _matches(self, path: Path) -> bool:
        return fnmatch(path.name, self.pattern) and not path.name.startswith(".") and path.is_file()


def _counting_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name)


def _with_parameters(file: Stored, values: Mapping[str, Value]) -> Stored:
    """A PyCSP3 model may unpack its data by position, so for it the order counts."""
    return replace(
        file, parameters=tuple(values.items() if file.is_program else sorted(values.items()))
    )


def _check_sweep(source: Generator | Folder) -> None:
    if bool(source.sweep) != bool(source.values):
        raise InputError("a sweep needs both a parameter and its values")
    if source.sweep in source.parameters:
        raise InputError(f"{source.sweep} is both swept and fixed")
    if len(set(source.values)) < len(source.values):
        raise InputError(f"a value of {source.sweep} is listed twice")


def _check_parameters(file: Stored, names: list[str]) -> None:
    """A misspelt name would make every job fail, so the first file is read at once."""
    known = file.load().parameters
    for name in names:
        if name not in known:
            has = ", ".join(known) or "none"
            raise InputError(f"there is no parameter {name}: the model has {has}", path=file.name)


def stored(path: Path, x: int, colours: int | None = None, data: Sequence[Path] = ()) -> Stored:
    file = Stored(path.name, x, str(path.absolute()), digest_of(read(path)), colours)
    if not is_compiled(path):
        return file
    return replace(file, compiled=True, inputs=inputs_of(path, data), is_program=is_pycsp3(path))


def _stem(name: str) -> str:
    """What `load` calls a network whose file gives it no name."""
    return Path(plain_name(Path(name)).name.removesuffix(".b")).stem
