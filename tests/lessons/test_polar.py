from math import floor, log, pi, sqrt

import numpy as np

from tests.lessons.harness import assert_mistakes_are_recognized


def edges(x, alpha, beta, shells):
    i = min(floor(shells * log(abs(x) / alpha) / log(beta / alpha)), shells - 1)
    return np.geomspace(alpha, beta, shells + 1)[i : i + 2]


def fractional_shells(T, L):
    n = np.arange(3, L + 1)
    return sqrt(min(np.sin(pi / n) ** 2 + (np.tanh(T * n / (2 * L)) * np.cos(pi / n)) ** 2))


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "03_polar_quantizer",
        [
            ("reconstruct", lambda x, *grid: np.sign(x) * edges(x, *grid).mean(), "arithmetic"),
            ("reconstruct", lambda *case: 2 / (1 / edges(*case)).sum(), "sign"),
            ("shell_numbers", [0.6, 2, 2.5, 1.5], "geometric"),
            ("optimistic_angle", "a", "outside the ball"),
            ("least_delta", fractional_shells, "whole"),
            ("midpoint_error", 0.4616, "best point"),
        ],
    )
