"""The exceptions."""

from typing import Any

from .constants import ERROR_INACCURATE, ERROR_NOT_CONVERGED


class Error(RuntimeError):
    """A call failed. `status` equals a Status, and the text names the cause."""

    status: int


class NotConverged(Error):
    """A call missed its tolerance. `best` is its best iterate, or what it found."""

    best: Any


class Inaccurate(Error):
    """A result's estimated error is above the accuracy. `best` is that result."""

    best: Any


def failure(status: int, message: str) -> Error:
    error = {ERROR_NOT_CONVERGED: NotConverged, ERROR_INACCURATE: Inaccurate}.get(status, Error)(message)
    error.status = status
    return error
