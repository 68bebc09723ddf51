"""One timed run, and the best of several."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray


@dataclass
class Run:
    settings: str
    seconds: float
    values: NDArray[Any]


def best_of(repeats: int, run: Callable[[], Run]) -> Run:
    return min((run() for _ in range(repeats)), key=lambda each: each.seconds)
