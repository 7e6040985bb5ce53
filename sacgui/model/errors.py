"""The errors and warnings whose message is meant for the user."""

import sys
import warnings
from types import FrameType


class SacguiError(Exception):
    """A job cannot be done. `str(error)` is a whole message that names the cause."""


class InputError(SacguiError):
    """A file, network or option is wrong, unsupported or past a stated limit."""

    def __init__(self, cause: str, line: int | None = None, path: str | None = None) -> None:
        super().__init__(cause, line, path)
        self.cause = cause
        self.line = line
        self.path = path

    def __str__(self) -> str:
        place = [part for part in (self.path, self.line and f"line {self.line}") if part]
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class ConsentNeededError(InputError):
    """A model is a program, and the user has not said that it may be run."""


class DataNeededError(InputError):
    """A model was given no data file, and cannot be compiled without one."""


class TooLargeError(SacguiError):
    """A job would not fit in memory. The message gives the estimate."""


def warn_user(message: str) -> None:
    """Gives a UserWarning at the line of the user's program that called sacgui."""
    warnings.warn(message, stacklevel=users_frame()[1])


def users_frame() -> tuple[FrameType, int]:
    """The frame that called sacgui, and its stack level as seen from this function's caller."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sacgui."):
        frame, level = frame.f_back, level + 1
    return frame, level
