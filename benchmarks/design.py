"""``design`` for the three plants of lesson 09, five percent above the least gain."""

from functools import partial

from _timing import best_seconds

import hinf_lab as hl
from hinf_lab.classroom.plants import models

PLANTS = {
    "magnetic ball": (models.magnetic_ball(), 0.01),
    "cart-pole": (models.cart_pole(), 0.01),
    "batch reactor": (models.batch_reactor(), 0.1),
}


def measure() -> list[tuple[str, str, str]]:
    rows = []
    for name, (system, dt) in PLANTS.items():
        problem = hl.Problem.from_system(system, dt, alpha=0.1, beta=2)
        task = partial(hl.design, problem, 1.05 * problem.gamma0)
        [seconds] = best_seconds(task, rounds=3)
        what = f"`design` for the {name}, held for {dt} s, at γ = 1.05 γ₀"
        rows.append((what, f"{seconds:.2f} s, for {task().rate:.2f} bits a step", "under 10 s"))
    return rows
