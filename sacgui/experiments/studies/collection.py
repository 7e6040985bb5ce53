"""Instances listed by name, as in a paper's table. Each is generated, or sought in a folder."""

import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

from sacgui.experiments.studies.instances import NAME_A_FOLDER, Folder, Generator, Instance, stored
from sacgui.formats import compression
from sacgui.model.errors import InputError

_SUFFIXES = (".xml", *compression.SUFFIXES)


@dataclass(frozen=True)
class Member:
    """With no `family`, it is a file."""

    name: str
    family: str = ""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    aliases: tuple[str, ...] = ()
    """Other names that its file may have."""


@dataclass(frozen=True)
class Collection:
    members: tuple[Member, ...]
    path: Path | None = None
    seeds: int = 1
    """For each generated member."""
    first_seed: int = 0

    @property
    def needs_files(self) -> bool:
        return not all(member.family for member in self.members)

    @property
    def count(self) -> int:
        return sum(self.seeds if member.family else 1 for member in self.members)

    def check(self) -> None:
        if not self.members:
            raise InputError("the list of named instances is empty")
        Generator("random", seeds=self.seeds, first_seed=self.first_seed).check()
        names = Counter(member.name for member in self.members)
        for member in self.members:
            if not _words(member.name):
                raise InputError("each named instance needs a name")
            if names[member.name] > 1:
                raise InputError(f"the instance {member.name} is listed twice")
            if member.aliases if member.family else member.parameters:
                cause = "takes a generator with its parameters, or a file's aliases"
                raise InputError(f"the instance {member.name} {cause}")
            try:
                if member.family:
                    self._generator(member).check()
            except InputError as error:
                raise InputError(f"{member.name}: {error.cause}") from error

    def files(self) -> dict[str, Path]:
        """The file of each member that has one, in the folder or else in a folder within it."""
        if self.path is None or not self.needs_files:
            return {}
        try:
            paths = sorted(self.path.iterdir())
        except OSError as error:
            raise InputError(error.strerror or str(error), path=str(self.path)) from error
        for inner in list(paths):
            with suppress(OSError):
                paths += sorted(inner.iterdir())
        present: dict[_Words, Path] = {}
        for path in paths:
            if (words := _file_words(path.name)) and path.is_file():
                present.setdefault(words, path)
        return {
            member.name: present[words]
            for member in self.members
            for words in map(_words, (*member.aliases, member.name))
            if not member.family and words in present
        }

    def listed(self) -> list[Instance]:
        """Seed by seed. An instance's x is its member's place among those that are not missing."""
        files, rounds = self.files(), list[tuple[int, Instance]]()
        for x, member in enumerate(m for m in self.members if m.family or m.name in files):
            if not member.family:
                rounds.append((0, replace(stored(files[member.name], x), member=member.name)))
                continue
            for turn, made in enumerate(self._generator(member).listed()):
                name = member.name + f" {made.name}" * (self.seeds > 1)
                rounds.append((turn, replace(made, name=name, x=x, member=member.name)))
        if not rounds:
            names = ", ".join(member.name for member in self.members)
            if self.path is None:
                raise InputError(
                    f"this plan needs a folder with the files of {names}. {NAME_A_FOLDER}"
                )
            raise InputError(f"this folder has none of {names}", path=str(self.path))
        return [instance for _, instance in sorted(rounds, key=lambda pair: pair[0])]

    def _generator(self, member: Member) -> Generator:
        return Generator(
            member.family, member.parameters, seeds=self.seeds, first_seed=self.first_seed
        )


Source: TypeAlias = Generator | Folder | Collection
_Words: TypeAlias = tuple[str, ...]


def _words(name: str) -> _Words:
    """Case, punctuation and leading zeros apart, so that fapp01-0200-4 is fapp1-200-4."""
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", name.lower()))


def _file_words(name: str) -> _Words:
    """Empty for a file that is no XML. The competitions add `normalized-` and `_ext` to names."""
    name = name.lower()
    if name.startswith(".") or not name.endswith(_SUFFIXES):
        return ()
    while name.endswith(_SUFFIXES):
        name = name.rpartition(".")[0]
    return _words(name.removeprefix("normalized-").removesuffix("_ext"))
