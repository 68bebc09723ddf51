"""One timed run, the best of several, and where their tables go."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from numpy.typing import NDArray


@dataclass
class Run:
    settings: str
    seconds: float
    values: NDArray[Any]


def best_of(repeats: int, run: Callable[[], Run]) -> Run:
    return min((run() for _ in range(repeats)), key=lambda each: each.seconds)


def error_of(run: Run, reference: NDArray[Any]) -> float:
    return float(abs(run.values - reference).max() / abs(reference).max())


def fastest_within(error: float, reference: NDArray[Any], ladders: Iterable[Sequence[Callable[[], Run]]]) -> Run:
    """Each of the `ladders` has ever dearer settings, and is left once one is good enough or too slow."""
    best: tuple[Run, Callable[[], Run]] | None = None
    for ladder in ladders:
        for settings in ladder:
            run = settings()
            print(f"{run.settings}: {run.seconds:.3f} s, {error_of(run, reference):.1e}", flush=True)
            if best and run.seconds > best[0].seconds:
                break
            if error_of(run, reference) <= error:
                best = run, settings
                break
    if best is None:
        raise RuntimeError(f"no settings are within {error}")
    return best[0] if best[0].seconds > 5 else best_of(5, best[1])


def race(task: str, reference: NDArray[Any], ours: Run, peer: str, theirs: Run) -> str:
    """Two rows of a table."""
    rows = [("nlpml", ours, f"**{theirs.seconds / ours.seconds:.2g}×**"), (peer, theirs, "")]
    return "".join(
        f"| {task} | {name} | {run.settings} | {error_of(run, reference):.0e} | {run.seconds:.3f} | {lead} |\n"
        for name, run, lead in rows
    )


def publish(section: str, table: str) -> None:
    print(table, flush=True)
    page = Path(__file__).parents[1] / "docs" / "performance.md"
    before, rest = page.read_text().split(f"<!-- {section} -->\n")
    page.write_text(f"{before}<!-- {section} -->\n{table}{rest[rest.index('<!-- end -->') :]}")
