"""Tuned Fu–Xie designs on the paper's example, and how far their sampled gains can be trusted."""

import numpy as np

import hinf_lab as hl
from hinf_lab.classroom import paper_example

N, STATES = 50, 200_001


def measure() -> list[tuple[str, str, str]]:
    problem, rows = paper_example(), []
    depths = [np.random.default_rng(seed).uniform(size=STATES) for seed in range(4)]
    grids = [
        *(space(problem.alpha, problem.beta, STATES) for space in (np.geomspace, np.linspace)),
        *(problem.alpha * np.exp(problem.T * depth) for depth in depths),
    ]
    for L in (10, 12, 16, 24, 32):
        scheme = hl.FuXie.tune(problem, L)
        reported = hl.worst_case(scheme, N).gain
        fresh = np.array([hl.simulate(scheme, grid, N).gain.max() for grid in grids]) / reported - 1
        measured = (
            f"sampled {reported:.3f}, certified {scheme.certified_gain:.3f}, "
            f"fresh grids {fresh.min():+.1%} to {fresh.max():+.1%}"
        )
        rows.append((f"`FuXie.tune` with L = {L}", measured, "fresh grids within 3%"))
    return rows
