"""Runs each language's program on each feature. Each prints its best time, and a figure of its result."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from timing import publish

# The rows of the small grid. The large one has ten times its nodes.
ROWS = {
    "solves": 200,
    "shapes": 60,
    "refinement": 100,
    "far_fields": 200,
    "receivers": 200,
    "modes": 60,
    "bands": 8,
    "sweeps": 40,
    "resonances": 40,
    "pulses": 60,
    "gradients": 120,
    "files": 200,
}
COMMANDS = {
    "C": ["./features_c", "{0}", "{1}"],
    "C++": ["./features_cpp", "{0}", "{1}"],
    "Fortran": ["./features_fortran", "{0}", "{1}"],
    "Octave": ["octave-cli", "--quiet", "--norc", "--eval", "features('{0}', {1})"],
    "Python": [sys.executable, str(Path(__file__).with_name("features.py")), "{0}", "{1}"],
}


@dataclass
class Timing:
    seconds: float
    figure: float
    kilobytes: float = 0


def timed(command: list[str], feature: str, rows: int) -> Timing:
    print(feature, rows, command[0], file=sys.stderr, flush=True)
    printed = subprocess.check_output([word.format(feature, rows) for word in command])
    return Timing(*map(float, printed.split()))


def by_language(feature: str, rows: int) -> list[Timing]:
    best = [timed(command, feature, rows) for command in COMMANDS.values()]
    if any(abs(own.figure / best[0].figure - 1) > 1e-6 for own in best):
        raise RuntimeError(f"the languages differ in {feature}: {best}")
    return best


def main() -> None:
    text = f"| feature | rows | {' | '.join(COMMANDS)} | more time | more memory |\n{'|---' * (len(COMMANDS) + 4)}|\n"
    for feature, rows in ROWS.items():
        sizes = [rows, 2 * round(rows * 10**0.5 / 2)]
        small, large = (by_language(feature, size) for size in sizes)
        growth = f"{large[0].seconds / small[0].seconds:.0f}× | {large[0].kilobytes / small[0].kilobytes:.1f}×"
        for name, size, timings, last in [(feature, sizes[0], small, "|"), ("", sizes[1], large, growth)]:
            cells = " | ".join(f"{1e3 * own.seconds:.1f}" for own in timings)
            text += f"| {name.replace('_', ' ')} | {size} | {cells} | {last} |\n"
    publish("interfaces", text)


if __name__ == "__main__":
    main()
