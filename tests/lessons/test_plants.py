from math import log

import numpy as np

from tests.lessons.harness import assert_mistakes_are_recognized


def radius(matrix):
    return max(abs(np.linalg.eigvals(matrix)))


def growth_rates(A):
    return np.maximum(np.linalg.eigvals(A).real, 0)


def test_mistakes_are_recognized():
    inv = np.linalg.inv
    assert_mistakes_are_recognized(
        "09_your_own_plant",
        [
            ("third_box", (0.125, 0.125), "unknown speed"),
            ("third_box", [0.125, 0.5], "leaks"),
            ("contraction", lambda A, Phi, L: radius(Phi @ A @ inv(Phi) / L), "Signs"),
            ("contraction", lambda A, Phi, L: radius(abs(inv(Phi) @ A @ Phi) / L), "which side"),
            ("upright_symbols", 9, "equally many"),
            ("upright_symbols", 4, "turning box"),
            ("bits_to_hold", lambda A: sum(growth_rates(A)), "base 2"),
            ("bits_to_hold", lambda A: max(growth_rates(A)) / log(2), "Every unstable pole"),
            ("bits_to_hold", lambda A: sum(np.linalg.eigvals(A).real) / log(2), "no bits back"),
            ("longest_period", 8 / 31.3, "base e"),
            ("settled_half_width", 0.01, "earlier ones"),
        ],
    )
