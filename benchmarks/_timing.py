"""Time several pieces of work side by side."""

import time
from collections.abc import Callable


def best_seconds(*tasks: Callable[[], object], rounds: int = 7) -> list[float]:
    """The least wall-clock time of each task. They take turns, so a busy spell slows them alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(rounds):
        for i, task in enumerate(tasks):
            start = time.perf_counter()
            task()
            best[i] = min(best[i], time.perf_counter() - start)
    return best
