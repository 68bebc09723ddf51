"""A progress bar on the standard error stream."""

import sys
import time

from .enums import Stage

# A call that ends within the first of these, in seconds, shows nothing. Then the bar is drawn this often.
QUIET_SECONDS = 1.0
SECONDS_A_FRAME = 0.1
WIDTH = 30
LABELS = {Stage.ASSEMBLE: "assembling", Stage.FACTOR: "factorising", Stage.SOLVE: "solving"}


def is_watched() -> bool:
    """Whether the stream goes to a terminal or a notebook, and not into a log."""
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):
        return False


def _write(text: str) -> None:
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except (AttributeError, OSError, ValueError):
        pass  # A stream that is closed or missing must not cost the solve.


class Bar:
    """A progress callback. `wipe` must follow each call of the library."""

    def __init__(self) -> None:
        self._started: float | None = None
        self._due = QUIET_SECONDS
        self._length = 0

    def __call__(self, stage: int, fraction: float) -> None:
        if self._started is None:
            self._started = time.monotonic()
        seconds = time.monotonic() - self._started
        if seconds < self._due:
            return
        self._due = seconds + SECONDS_A_FRAME
        filled = "#" * round(WIDTH * fraction)
        line = f"nlpml: {LABELS[Stage(stage)]:11} [{filled:{WIDTH}}] {fraction:4.0%} {seconds:.0f} s"
        self._length = len(line)
        _write(f"\r{line}")

    def wipe(self) -> None:
        if self._length:
            _write(f"\r{' ' * self._length}\r")
        self._started = None
        self._due = QUIET_SECONDS
        self._length = 0
