"""Finds the files that ship with the product."""

from functools import cache
from pathlib import Path


def resource(*parts: str) -> Path:
    """The path of a file or folder under `resources/`, in a wheel or in a checkout."""
    return _folder().joinpath(*parts)


@cache
def _folder() -> Path:
    package = Path(__file__).parent
    installed = package / "_resources"
    return installed if installed.is_dir() else package.parent / "resources"
