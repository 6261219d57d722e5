from math import ceil, floor, sqrt

import numpy as np

from tests.lessons.harness import assert_mistakes_are_recognized


def unstable_product(A):
    return np.prod([abs(mode) for mode in np.linalg.eigvals(A) if abs(mode) > 1])


def swapped(x, u, W, Q, Pf, Pi0):
    return sqrt(Pi0 * (Q * sum(x[:-1] ** 2) + W * sum(u**2) + Pf * x[-1] ** 2) / x[0] ** 2)


def test_mistakes_are_recognized():
    assert_mistakes_are_recognized(
        "00_start_here",
        [
            ("first_step", 13, "Nearly"),
            ("least_alphabet", lambda A: ceil(unstable_product(A)), "strict"),
            ("least_alphabet", lambda A: floor(abs(np.linalg.det(A))) + 1, "stable mode"),
            ("gain", swapped, "swapped"),
            ("with_delay", "c", "first control"),
        ],
    )
