"""The exceptions."""

import numpy as np
from numpy.typing import NDArray

from .constants import ERROR_NOT_CONVERGED


class Error(RuntimeError):
    """A call failed. `status` is an ERROR_ constant."""

    status: int


class NotConverged(Error):
    """A call missed its tolerance. `best` is its best iterate, or what it found."""

    best: NDArray[np.complex128]


def failure(status: int, message: str) -> Error:
    error = (NotConverged if status == ERROR_NOT_CONVERGED else Error)(message)
    error.status = status
    return error
