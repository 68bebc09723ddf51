"""The exceptions."""

import numpy as np
from numpy.typing import NDArray

from .constants import ERROR_NOT_CONVERGED


class Error(RuntimeError):
    """A call failed. `status` equals a Status, and the text names the cause."""

    status: int


class NotConverged(Error):
    """A call missed its tolerance. `best` is its best iterate, or what it found."""

    best: NDArray[np.complex128]


def failure(status: int, message: str) -> Error:
    error = (NotConverged if status == ERROR_NOT_CONVERGED else Error)(message)
    error.status = status
    return error
