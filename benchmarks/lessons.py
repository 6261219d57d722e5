"""The lessons, one after another, each in a new kernel and with live explorers."""

from functools import partial

from _kernel import LESSONS, run_lesson
from _timing import best_seconds


def measure() -> list[tuple[str, str, str]]:
    times = best_seconds(*(partial(run_lesson, path) for path in LESSONS), rounds=1)
    slowest = LESSONS[times.index(max(times))].stem
    return [
        (f"All {len(times)} lessons, kernel starts included", f"{sum(times):.0f} s", "under 120 s"),
        (f"The slowest lesson, `{slowest}`", f"{max(times):.0f} s", "under 30 s"),
    ]
