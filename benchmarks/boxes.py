"""How near adaptive boxes come to the ray converse, and how long a design or a refusal takes."""

import time

import numpy as np

import hinf_lab as hl
from hinf_lab.classroom import two_state_example

_PLANTS = 20


def measure() -> list[tuple[str, str, str]]:
    """Rows of what, measured and target."""
    example = two_state_example()
    bits = hl.AdaptiveBoxes.for_gain(example, (1 + 1e-6) * example.gamma0).rate
    rows = [("Adaptive boxes, two-state example, ε = 1e-6", f"{bits:.2f} bits", "at most 15.5")]
    for d, target in ((2, 4.5), (3, 6.5)):
        problems = [_random_problem(d, seed) for seed in range(_PLANTS)]
        coarse, _ = np.transpose([_design(problem, 1e-3) for problem in problems])
        fine, seconds = np.transpose([_design(problem, 1e-5) for problem in problems])
        what = f"{_PLANTS} random plants, d = {d}, ε = 1e-5"
        rows += [
            (
                f"Bits above the converse, {what}",
                f"median {np.median(fine):.2f}, largest {fine.max():.2f}, "
                f"{(fine > target).sum()} over the target",
                f"at most {target}",
            ),
            (
                f"Change in that distance since ε = 1e-3, d = {d}",
                f"median {np.median(fine - coarse):+.2f}, largest {(fine - coarse).max():+.2f}",
                "no growth",
            ),
            (f"Slowest design, {what}", f"{seconds.max():.2f} s", "at most 5 s"),
        ]
    slowest = max(_refusal(d) for d in (2, 4, 8, 32))
    return [*rows, ("Slowest refusal of too many boxes, d ≤ 32", f"{slowest:.2f} s", "at most 1 s")]


def _random_problem(d: int, seed: int) -> hl.Problem:
    """Gaussian A and B, from one to d inputs, and a full Π₀."""
    random = np.random.default_rng(seed)
    A, B, root = (random.normal(size=(d, columns)) for columns in (d, 1 + seed % d, d))
    return hl.Problem(A, B, Pi0=np.eye(d) + root @ root.T, alpha=0.1, beta=2)


def _design(problem: hl.Problem, epsilon: float) -> tuple[float, float]:
    """Bits above the converse, and seconds."""
    gamma, start = (1 + epsilon) * problem.gamma0, time.perf_counter()
    rate = hl.AdaptiveBoxes.for_gain(problem, gamma).rate
    return rate - hl.converse_rate(problem, gamma), time.perf_counter() - start


def _refusal(d: int) -> float:
    problem = hl.Problem(2 * np.eye(d), np.eye(d), alpha=0.1, beta=2)
    start = time.perf_counter()
    try:
        _design(problem, 1e-6)
    except ValueError:
        return time.perf_counter() - start
    raise RuntimeError("an isotropic plant at ε = 1e-6 should need too many boxes")
