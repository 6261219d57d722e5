"""The exact scalar worst case, for every alphabet up to 256."""

from collections.abc import Callable
from functools import partial

from _timing import best_seconds

import hinf_lab as hl
from hinf_lab.classroom import paper_example

SCHEMES: dict[str, Callable[[hl.Problem, int], hl.Scheme]] = {
    "`PolarLog`": hl.PolarLog,
    "`Uniform` on the annulus": hl.Uniform,
    "`Uniform` on the interval": partial(hl.Uniform, span="interval"),
}


def measure() -> list[tuple[str, str, str]]:
    rows, problem = [], paper_example()
    for name, build in SCHEMES.items():
        tasks = [partial(hl.worst_case, build(problem, L), 50) for L in range(5, 257)]
        assert all(task().exact for task in tasks)
        slowest = max(best_seconds(*tasks, rounds=5))
        what = f"Exact `worst_case` of {name}, N = 50, the slowest of L = 5 to 256"
        rows.append((what, f"{slowest * 1e3:.1f} ms", "under 10 ms"))
    return rows
