"""Reasons not to trust an answer."""

import inspect
import warnings
from typing import NamedTuple

from .enums import WarningKind


class Doubt(NamedTuple):
    """A warning of the library. `kind` equals a WarningKind, and `message` says what to do."""

    kind: int
    message: str


class DoubtWarning(UserWarning):
    """A doubt, as it comes through `warnings.warn`. `kind` is its WarningKind."""

    kind: WarningKind


def _callers_level() -> int:
    """The `stacklevel` for this function's caller that names the first line outside the package."""
    frame = inspect.currentframe()
    level = 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    return level


def announce(doubt: Doubt) -> None:
    warning = DoubtWarning(doubt.message)
    warning.kind = WarningKind(doubt.kind)
    warnings.warn(warning, stacklevel=_callers_level())
