"""Where a study's networks come from: a generator or a folder."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, Self, TypeAlias

from sacgui.experiments.generators import FAMILIES, generate
from sacgui.experiments.generators.families import SEED, stated
from sacgui.formats.compression import plain_name
from sacgui.formats.files import ColoursNeededError, loads
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.model.source.parameters import Value, parameter_value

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

    def identity(self) -> object:
        given = [self.parameters] if self.parameters else []
        return self.file or self.name, self.digest, self.colours, *given

    def with_content(self) -> Self:
        """With the file's content, for a machine that cannot see the file."""
        content = _read(Path(self.path))
        if _digest(content) != self.digest:
            raise InputError("the file changed during the study", path=self.name)
        return replace(self, path="", content=content)

    def load(self) -> Network:
        content = self.with_content().content if self.content is None else self.content
        try:
            network = loads(content or b"", colours=self.colours, parameters=dict(self.parameters))
        except ColoursNeededError as error:
            cause = "a DIMACS graph needs the number of colours: set colours in [instances]"
            raise InputError(cause, path=self.name) from error
        except InputError as error:
            raise InputError(error.cause, error.line, self.name) from error
        return network if network.name else replace(network, name=_stem(self.file or self.name))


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

    def check(self) -> None:
        if not self.pattern or re.search(r"[/\\]", self.pattern):
            raise InputError("the pattern matches names within the folder, as in *.xml*")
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
        paths = sorted(names, key=lambda p: (re.sub(r"\d+", lambda n: n[0].zfill(20), names[p]), p))
        files = [replace(stored(p, x, self.colours), name=names[p]) for x, p in enumerate(paths)]
        fixed = self._fixed()
        if fixed or self.sweep:
            _check_parameters(files[0], [*fixed, *filter(None, [self.sweep])])
        if not self.sweep:
            return [replace(file, parameters=tuple(fixed.items())) for file in files]
        return [
            replace(
                file,
                name=f"{file.name} {self.sweep}={int(value)}",
                x=value,
                parameters=tuple(sorted((fixed | {self.sweep: int(value)}).items())),
                file=file.name,
            )
            for file in files
            for value in self.values
        ]

    def _fixed(self) -> dict[str, Value]:
        return {
            name: parameter_value(name, self.parameters[name]) for name in sorted(self.parameters)
        }

    def _matches(self, path: Path) -> bool:
        return fnmatch(path.name, self.pattern) and not path.name.startswith(".") and path.is_file()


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


def stored(path: Path, x: int, colours: int | None = None) -> Stored:
    return Stored(path.name, x, str(path.absolute()), _digest(_read(path)), colours)


def _stem(name: str) -> str:
    """What `load` calls a network whose file gives it no name."""
    return Path(plain_name(Path(name)).name.removesuffix(".b")).stem


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(error.strerror or str(error), path=str(path)) from error
