from math import floor, tanh

import numpy as np

from tests.lessons.harness import assert_mistakes_are_recognized


def unclipped(x, p, h, L):
    return p - h + (2 * floor((x - p + h) / (2 * h) * L) + 1) * h / L


def converse_count(A, T, budget):
    return min(L for L in range(2, 999, 2) if abs(A) < L and tanh(T / L) ** 2 < budget)


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "04_achievability",
        [
            ("midpoint", unclipped, "upper end"),
            ("wrong_centre", "b", "harmonic mean"),
            ("least_even", converse_count, "first error only"),
            ("steps_to_disaster", 28, "Nearly"),
            ("next_half_widths", lambda A, h, counts: np.abs(A) @ h / counts, "cut first"),
        ],
    )
